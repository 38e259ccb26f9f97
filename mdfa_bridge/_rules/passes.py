"""The forward and backward passes, as the planner's tool makes them. Resource limits play no part."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

import mdfa
from mdfa._graph import link_order
from mdfa._logic import Timeline, lag_of, latest_start
from mdfa_bridge._clock import Minute
from mdfa_bridge._plan import ConstraintKind, Project, Tool
from mdfa_bridge._rules.network import Due, Network


class Passes:
    """Schedules a network whose nodes are in the given modes, by default as planned."""

    def __init__(self, network: Network, modes: Sequence[int] | None = None) -> None:
        self.network, self.problem = network, network.problem
        self.modes = modes or [0] * len(network.ways)
        self.order = link_order(self.problem)
        self.dues: dict[int, list[Due]] = defaultdict(list)
        for due in network.dues:
            self.dues[due.node].append(due)

    @cached_property
    def links_from(self) -> list[list[mdfa.Link]]:
        found: list[list[mdfa.Link]] = [[] for _ in self.order]
        for link in self.problem.links:
            found[link.predecessor].append(link)
        return found

    @cached_property
    def as_late_as_possible(self) -> list[int]:
        """The nodes that the tool puts late, each after its successors."""
        return [node for node in reversed(self.order) if self._runs_late(node)]

    def dates(self, held: Mapping[int, Minute] | None = None) -> Timeline:
        """The dates that the tool would show, with no node sooner than `held` has it."""
        timeline = self._forward(held or {})
        if not self.as_late_as_possible:
            return timeline
        if self.network.plan.tool is Tool.PROJECT:
            # It takes all its float, and so pushes its successors.
            late = self.late(timeline)
            anchored = self.network.plan.main_project.from_finish
            for node in self.as_late_as_possible:
                timeline.place(
                    node, late.starts[node] if anchored else max(late.starts[node], timeline.starts[node])
                )
            return timeline if anchored else self._forward(dict(enumerate(timeline.starts)))
        # In P6 it takes only the float that costs its successors nothing.
        ends = self._ends(timeline, by_dates=False)
        for node in self.as_late_as_possible:
            timeline.place(node, max(timeline.starts[node], self._latest(timeline, node, ends[node])))
        return timeline

    def start_by_logic(self, timeline: Timeline, node: int) -> Minute:
        """Where the tool starts a node, given its predecessors' dates."""
        start, mode = timeline.earliest(node), timeline.modes[node]
        if (
            (ways := self.network.ways[node])
            and ways[0].levelling_delay
            and not (ways[0].started or ways[0].manual)
        ):
            start = self.problem.calendars[mode.calendar].next_start(start + ways[0].levelling_delay)
        for due in self.dues.get(node, ()):
            if due.overrules:
                start = min(start, self._start_to_meet(mode, due.side, due.date))
        return start

    def late(self, early: Timeline) -> Timeline:
        """Each node's late dates."""
        late, ends = Timeline(self.problem, self.modes), self._ends(early, by_dates=True)
        for node in reversed(self.order):
            ways = self.network.ways[node]
            critical_end = ways and not self.links_from[node] and self._project(node).open_ends_critical
            late.place(node, self._latest(late, node, early.finishes[node] if critical_end else ends[node]))
        return late

    def free_starts(self, early: Timeline) -> list[Minute]:
        """The last start of each node that delays no other."""
        ends = self._ends(early, by_dates=False)
        return [self._latest(early, node, end) for node, end in enumerate(ends)]

    def _forward(self, held: Mapping[int, Minute]) -> Timeline:
        timeline = Timeline(self.problem, self.modes)
        for node in self.order:
            start = self.start_by_logic(timeline, node)
            timeline.place(node, max(start, held.get(node, start)))
        return timeline

    def _latest(self, timeline: Timeline, node: int, end: Minute) -> Minute:
        """The last start that suits `end`, the node's own dates and its successors as placed."""
        mode, calendars = timeline.modes[node], self.problem.calendars
        bounds = [("F", end), *((due.side, due.date) for due in self.dues.get(node, ()))]
        for link in self.links_from[node]:
            date = (timeline.starts if link.kind[1] == "S" else timeline.finishes)[link.successor]
            bounds.append((link.kind[0], calendars[link.calendar].add(date, -lag_of(link, mode))))
        return min(self._start_to_meet(mode, side, date) for side, date in bounds)

    def _start_to_meet(self, mode: mdfa.Mode, side: str, date: Minute) -> Minute:
        if side == "F" and mode.duration:
            return latest_start(self.problem, mode, date)
        return self.problem.calendars[mode.calendar].next_start(date)

    def _ends(self, timeline: Timeline, *, by_dates: bool) -> list[Minute]:
        """For each node, its project's finish or, if asked and set, the date it must finish by."""
        finishes: dict[int, Minute] = defaultdict(int)
        for node, finish in enumerate(timeline.finishes):
            finishes[self._project(node).uid] = max(finishes[self._project(node).uid], finish)
        return [
            (by_dates and self._project(node).must_finish_by) or finishes[self._project(node).uid]
            if self.network.ways[node] or self.network.plan.tool is Tool.PROJECT
            else max(finishes.values())
            for node in range(len(self.order))
        ]

    def _project(self, node: int) -> Project:
        plan, ways = self.network.plan, self.network.ways[node]
        return plan.project_by_uid[ways[0].project] if ways else plan.main_project

    def _runs_late(self, node: int) -> bool:
        ways = self.network.ways[node]
        if not ways or ways[0].started or ways[0].manual:
            return False
        kinds = [constraint.kind for constraint in ways[0].constraints]
        return ConstraintKind.AS_LATE_AS_POSSIBLE in kinds or (
            bool(kinds) and self._project(node).from_finish
        )
