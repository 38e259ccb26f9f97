"""A plan's unfinished work as a `Problem`: the one statement of its logic, for checking and for searching."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from math import floor
from typing import Literal, NamedTuple

import mdfa
from mdfa._logic import earliest_dates
from mdfa._problem import LinkKind
from mdfa_bridge._calendars import ROUND_THE_CLOCK, with_closing_times
from mdfa_bridge._clock import Minute, spoken
from mdfa_bridge._errors import InputError
from mdfa_bridge._plan import Activity, Kind, LagCalendar, Link, Plan, Resource, Tool
from mdfa_bridge._plan import ConstraintKind as C
from mdfa_bridge._rules.links import binding_links, leaves_by_summary, passing_delay_on
from mdfa_bridge._rules.modes import Modes, solver_resources

Side = Literal["S", "F"]

_NO_SOONER: dict[C, Side] = {
    **dict.fromkeys((C.START_ON_OR_AFTER, C.START_ON, C.MANDATORY_START), "S"),
    **dict.fromkeys((C.FINISH_ON_OR_AFTER, C.FINISH_ON, C.MANDATORY_FINISH), "F"),
}
_NO_LATER: dict[C, Side] = {
    **dict.fromkeys((C.START_ON_OR_BEFORE, C.START_ON, C.MANDATORY_START), "S"),
    **dict.fromkeys((C.FINISH_ON_OR_BEFORE, C.FINISH_ON, C.MANDATORY_FINISH), "F"),
}


class Due(NamedTuple):
    """A date that a node's start or finish should not pass. If it `overrules` links, the tool enforces it."""

    node: int
    side: Side
    date: Minute
    cause: str
    overrules: bool = False


@dataclass(frozen=True)
class Network:
    """`problem` has a node for each activity with work left, and some more that only carry links."""

    plan: Plan
    problem: mdfa.Problem
    ways: tuple[tuple[Activity, ...], ...]  # for each node, its activity in each mode; else empty
    nodes: Mapping[int, int]  # by activity uid
    dues: tuple[Due, ...]
    resources: tuple[Resource, ...]  # as the problem numbers them
    scales: tuple[int, ...]  # the problem's units in one of each resource's


def is_scheduled(activity: Activity) -> bool:
    """Whether it has work left that its own logic places."""
    return activity.active and not (activity.finished or activity.external or activity.spans_others)


def build(plan: Plan, ways: Mapping[int, tuple[Activity, ...]] | None = None) -> Network:
    """The network, with other `ways` to do some activities."""
    builder = _Builder(plan, ways or {}, {})
    network = builder.network()
    if not builder.first_leaves:
        return network
    # A summary starts with its first task, and only a schedule can tell which that is.
    starts = earliest_dates(network.problem, [0] * len(network.ways)).starts

    def start(leaf: Activity) -> Minute:
        return leaf.actual_start or (
            starts[network.nodes[leaf.uid]] if leaf.uid in network.nodes else leaf.start or 0
        )

    firsts = {uid: min(builder.leaves[uid], key=start) for uid in builder.first_leaves}
    return _Builder(plan, ways or {}, firsts).network()


class _Builder:
    def __init__(
        self,
        plan: Plan,
        ways: Mapping[int, tuple[Activity, ...]],
        first_leaves: dict[int, Activity],
    ) -> None:
        self.plan, self.first_leaves = plan, first_leaves
        live = sorted(filter(is_scheduled, plan.activities), key=lambda activity: activity.uid)
        self.ways = [ways.get(each.uid) or (each,) for each in live]
        self.modes = Modes(plan.tool, plan.main_project.calendar, (way for each in self.ways for way in each))
        self.names = [activity.label for activity in live]
        self.nodes = {activity.uid: index for index, activity in enumerate(live)}
        self.leaves = leaves_by_summary(plan)
        self.binding = binding_links(plan)
        self.passing = passing_delay_on(plan, self.binding)
        self.carriers: dict[tuple[int, Side], int] = {}
        self.after: dict[tuple[int, str], list[Minute]] = defaultdict(list)
        self.links: list[mdfa.Link] = []
        self.dues: list[Due] = []

    def network(self) -> Network:
        plan = self.plan
        driven = {link.successor for link in self.binding if link.kind != "FF"}
        for activity in plan.activities:
            if activity.uid in self.nodes:
                self._release(activity, driven.isdisjoint((activity.uid, *activity.outline)))
            if activity.uid in self.nodes or (activity.uid in self.leaves and not activity.finished):
                self._constrain(activity)
        for link in self.binding:
            self._link(link)
        if not self.names:
            self._new_node("the end")
        activities = tuple(map(self._activity, range(len(self.names))))
        links = sorted(
            set(self.links), key=lambda link: (link.successor, link.predecessor, link.kind, link.lag)
        )
        try:
            problem = mdfa.Problem(
                activities,
                tuple(links),
                solver_resources(self.modes.resources, self.modes.scales, {}),
                calendars=tuple(self.modes.calendars),
            )
        except mdfa.ProblemError as error:
            raise InputError(str(error)) from None
        resources, scales = tuple(self.modes.resources), tuple(self.modes.scales)
        return Network(plan, problem, tuple(self.ways), self.nodes, tuple(self.dues), resources, scales)

    def _activity(self, node: int) -> mdfa.Activity:
        ways = self.ways[node]
        after = self.after[node, "S"] + self.after[node, "F"]
        if ways and ways[0].kind is Kind.FINISH_MILESTONE:
            self.after[node, "S"] = [with_closing_times(ways[0].calendar).next_start(max(after))]
        return mdfa.Activity(
            self.names[node],
            tuple(map(self.modes.of, ways)) or (self.modes.instant(),),
            start_after=max(self.after[node, "S"], default=None),
            finish_after=max(self.after[node, "F"], default=None),
            fixed_start=ways[0].resume if ways and ways[0].manual else None,
        )

    def _release(self, activity: Activity, undriven: bool) -> None:
        """The dates before which no remaining work starts."""
        project = self.plan.project_by_uid[activity.project]
        if self.plan.tool is Tool.P6:
            dates = [project.data_date or project.start, activity.not_before]
            dates.append(None if activity.started else project.start)
        elif activity.started:
            dates = [activity.resume]
        else:
            # In MS Project a link or a constraint can put a task before the project's start.
            dated = activity.constraint is not None and activity.constraint.kind in _NO_SOONER
            dates = [project.start if undriven and not dated else None]
            summaries = (self.plan.by_uid.get(uid) for uid in activity.outline)
            dates += [each.start for each in summaries if each and each.manual and undriven]
        self.after[self.nodes[activity.uid], "S"] += filter(None, dates)

    def _constrain(self, activity: Activity) -> None:
        honoured = self.plan.project_by_uid[activity.project].honours_constraints
        for kind, date in () if activity.manual else activity.constraints:
            sooner, later = _NO_SOONER.get(kind), _NO_LATER.get(kind)
            if date is None or (activity.started and "S" in (sooner, later) and not activity.spans_others):
                continue
            if sooner and (sooner == "S" or not activity.spans_others):
                self.after[self._node(activity, sooner), sooner].append(date)
            if later and (later == "F" or not activity.spans_others):
                overrules = honoured or (self.plan.tool is Tool.P6 and kind.name.startswith("MANDATORY"))
                cause = f"{kind.called(self.plan.tool)} {spoken(date)} on {activity.label}"
                overrules = overrules and not (activity.started or activity.spans_others)
                self.dues.append(Due(self._node(activity, later), later, date, cause, overrules))
        for date in filter(None, (activity.deadline, activity.not_after)):
            cause = f"the deadline {spoken(date)} on {activity.label}"
            self.dues.append(Due(self._node(activity, "F"), "F", date, cause))

    def _link(self, link: Link) -> None:
        before, after = self.plan.by_uid[link.predecessor], self.plan.by_uid[link.successor]
        calendar = self._lag_calendar(link, before, after)
        lag, share = link.lag + floor(link.share * before.duration + 0.5), 0.0
        if link.share and before.uid in self.nodes and len(self.ways[self.nodes[before.uid]]) > 1:
            lag, share = link.lag, link.share
        kind = link.kind
        if self.plan.tool is Tool.P6 and kind == "SF" and not lag and after.remaining:
            lag = 1  # P6 ends the successor in its predecessor's first minute, not the evening before
        if before.uid in self.leaves and kind[0] == "S" and not before.manual:
            before = self.first_leaves.setdefault(before.uid, self.leaves[before.uid][0])
        if after.external:
            self._due_outside(before, after, kind, lag, calendar)
        elif after.uid in self.leaves and kind[1] == "F":
            last = max(self.leaves[after.uid], key=lambda leaf: leaf.finish or 0)
            if last.uid in self.nodes:
                self._connect(before, self.nodes[last.uid], kind, lag, share, calendar)
        else:
            self._connect(before, self._node(after, "S"), kind, lag, share, calendar)

    def _connect(
        self, before: Activity, node: int, kind: LinkKind, lag: int, share: float, calendar: mdfa.Calendar
    ) -> None:
        """Link to a node, or bound it by a date where the predecessor's own is settled."""
        project = self.plan.project_by_uid[before.project]
        if before.external or (before.manual and before.spans_others):
            settled, moves = before.start if kind[0] == "S" else before.finish, False
        elif before.spans_others:
            settled, moves = None, True
        else:
            settled = (
                (before.actual_start or before.actual_finish) if kind[0] == "S" else before.actual_finish
            )
            moves = before.uid in self.passing or not (
                before.finished or (settled and project.lag_from_actual_start)
            )
        if settled is not None:
            self.after[node, kind[1]].append(calendar.add(settled, lag))
            lag = max(0, lag - max(0, calendar.between(settled, project.data_date or settled)))
        if moves:
            index = self.modes.calendar(calendar) if lag or share else 0
            self.links.append(
                mdfa.Link(self._node(before, "F"), node, kind, lag, share=share, calendar=index)
            )

    def _due_outside(
        self, before: Activity, after: Activity, kind: str, lag: int, calendar: mdfa.Calendar
    ) -> None:
        date = after.start if kind[1] == "S" else after.finish
        if date is not None and before.uid in self.nodes and not (before.started and kind[0] == "S"):
            cause = f"the link from {before.label} to {after.label}, which is not being optimised"
            side: Side = "S" if kind[0] == "S" else "F"
            self.dues.append(Due(self.nodes[before.uid], side, calendar.add(date, -lag), cause))

    def _node(self, activity: Activity, side: Side) -> int:
        """An activity's node, made on demand for a summary's start or finish and for finished work."""
        if activity.uid in self.nodes:
            return self.nodes[activity.uid]
        key = activity.uid, side if activity.spans_others else "F"
        if key not in self.carriers:
            node = self.carriers[key] = self._new_node(activity.label)
            for leaf in self.leaves.get(activity.uid, ()):
                if side == "F":
                    self._connect(leaf, node, "FS", 0, 0.0, ROUND_THE_CLOCK)
                elif leaf.uid in self.nodes and not leaf.started:
                    self.links.append(mdfa.Link(node, self.nodes[leaf.uid]))
        return self.carriers[key]

    def _new_node(self, name: str) -> int:
        self.names.append(name)
        self.ways.append(())
        return len(self.names) - 1

    def _lag_calendar(self, link: Link, before: Activity, after: Activity) -> mdfa.Calendar:
        project = self.plan.project_by_uid[after.project]
        if link.elapsed or project.lag_calendar is LagCalendar.ALWAYS:
            return ROUND_THE_CLOCK
        if project.lag_calendar is LagCalendar.PROJECT:
            return project.calendar
        return (before if project.lag_calendar is LagCalendar.PREDECESSOR else after).lag_calendar
