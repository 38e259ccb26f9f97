"""Large plans that go in phases, made by putting instances one after another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mdfa import Activity, Link, Mode, Problem, Resource


def in_series(phases: Sequence[Problem]) -> Problem:
    """Each problem after the last, with resources of its own. So the least makespan is the sum of theirs."""
    activities: list[Activity] = []
    links: list[Link] = []
    resources: list[Resource] = []
    for phase in phases:
        first, end = len(activities), len(activities) + len(phase.activities)
        activities += [
            replace(each, modes=tuple(_on_resources_from(len(resources), mode) for mode in each.modes))
            for each in phase.activities
        ]
        activities.append(Activity("Handover", (Mode(0),)))
        resources += phase.resources
        links += [Link(first + each.predecessor, first + each.successor) for each in phase.links]
        links += [Link(first - 1, index) for index in range(first, end) if first]
        links += [Link(index, end) for index in range(first, end)]
    return Problem(tuple(activities), tuple(links), tuple(resources))


def _on_resources_from(first: int, mode: Mode) -> Mode:
    demands = tuple(replace(each, resource=first + each.resource) for each in mode.demands)
    return replace(mode, demands=demands, consumes=())
