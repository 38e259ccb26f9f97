"""Large plans that go in phases, made by putting instances one after another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from benchmarks.makespan import NAMES
from benchmarks.parallel_rule import by_latest_finish
from benchmarks.setting import CORES, Setting, search
from benchmarks.table import Table
from mdfa import Activity, Link, Mode, Problem, Resource

SETS = {"j30sm": 48, "j120sm": 60, "rg300": 24}
"""Each set's folder, and its usual sample."""
SECONDS = 10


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


def series(setting: Setting) -> Table:
    rows = []
    for folder, usual in SETS.items():
        instances, taken = setting.instances(folder, usual)
        problem = in_series([each.problem for each in instances])
        best = sum(each.best_known for each in instances)
        ours = search(problem, objectives=("time",), time_limit=SECONDS).front[0]
        gaps = (f"{100 * (each.time / best - 1):.2f}%" for each in (ours, by_latest_finish(problem)))
        rows.append((NAMES[folder], taken, f"{len(problem.activities):,}", *gaps))
    return Table(
        "Plans in phases",
        "The instances of a set follow one another in one problem. The figures are the makespan over the "
        f"sum of their best known. The search has {SECONDS} s on {CORES} cores. The rule is one pass of "
        "parallel generation by latest finish.",
        ("Set", "Phases", "Activities", "mdfa", "Parallel rule"),
        rows,
    )
