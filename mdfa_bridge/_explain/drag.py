"""The activities that drive the finish, and what shortening each alone could gain: its critical path drag."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import replace
from heapq import heappop, heappush

from mdfa._toolkit import Timeline, links_from, links_into
from mdfa_bridge._pins.pins import lifted
from mdfa_bridge._rules.build import build
from mdfa_bridge._rules.network import Network
from mdfa_bridge._rules.passes import Passes


def drag(current: Network) -> dict[int, float]:
    """In working days, by uid. It follows links and constraints, but no resource limits or earlier pins.

    An activity gains 0 if another path drives the finish just as much.
    """
    plan = lifted(current.plan, delays=True)
    # A lag that is a percentage follows the duration only where there is a choice of modes.
    sharing = [plan.by_uid[link.predecessor] for link in plan.links if link.share]
    same = plan == current.plan and not sharing
    network = current if same else build(plan, {each.uid: (each, each) for each in sharing})
    passes, timeline = Passes(network), Timeline(network.problem, [0] * network.size)
    for node in passes.order:
        timeline.place(node, passes.start_by_logic(timeline, node))
    finish, calendar = max(timeline.finishes), network.problem.calendars[0]
    last = [node for node, each in enumerate(timeline.finishes) if each == finish]

    def drivers(node: int) -> list[int]:
        if network.problem.activities[node].fixed_start is not None:
            return []
        next_start = network.problem.calendars[timeline.modes[node].calendar].next_start
        links = links_into(network.problem)[node]
        start = timeline.starts[node]
        return [each.predecessor for each in links if next_start(timeline.start_by_link(each)) >= start]

    # Only what lies on every driving path can gain anything, so it is enough to try one path.
    driving, one_path = _reached(last, drivers), _reached(last[:1], lambda node: drivers(node)[:1])
    places = {node: place for place, node in enumerate(passes.order)}
    sooner = {
        node: _finish_if_shortest(passes, places, timeline, node)
        for node in one_path
        if timeline.modes[node].duration
    }
    return {
        uid: round(
            max(0, calendar.between(sooner.get(node, finish), finish)) / plan.main_project.lengths.day, 2
        )
        for uid, node in network.nodes.items()
        if node in driving
    }


def _reached(nodes: Iterable[int], before: Callable[[int], list[int]]) -> set[int]:
    found, queue = set(), list(nodes)
    while queue:
        if (node := queue.pop()) not in found:
            found.add(node)
            queue += before(node)
    return found


def _finish_if_shortest(passes: Passes, places: dict[int, int], early: Timeline, node: int) -> int:
    timeline, mode = copy(early), early.modes[node]
    timeline.modes = list(early.modes)
    timeline.starts, timeline.finishes = list(early.starts), list(early.finishes)
    timeline.modes[node] = replace(mode, duration=1, demands=())
    timeline.place(node, passes.start_by_logic(timeline, node))
    # Where a link holds its finish, a shorter duration than this would only put off its start.
    timeline.starts[node] = start = min(early.starts[node], timeline.starts[node])
    duration = passes.problem.calendars[mode.calendar].between(start, timeline.finishes[node])
    timeline.modes[node] = replace(timeline.modes[node], duration=duration)
    queue, seen = [places[node]], {node}
    while queue:
        each = passes.order[heappop(queue)]
        if each != node:
            if (start := passes.start_by_logic(timeline, each)) == timeline.starts[each]:
                continue
            timeline.place(each, start)
        for successor in {link.successor for link in links_from(passes.problem)[each]} - seen:
            seen.add(successor)
            heappush(queue, places[successor])
    return max(timeline.finishes)
