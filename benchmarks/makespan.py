"""The shortest schedule, on the standard sets."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks import cpsat
from benchmarks.setting import CORES, Instance, Setting, search
from benchmarks.table import Table, verdict

NAMES = {
    "j30sm": "j30",
    "j120sm": "j120",
    "rg300": "RG300",
    "j20mm": "j20mm",
    "j30mm": "j30mm",
    "mmlib50": "MMLIB50",
    "mmlib100": "MMLIB100",
}
SECONDS = 5
METHOD = "Mean makespan over the best known, with seed 0. Instances are evenly spaced through each set."

Met = Callable[[float, float], bool]
AGAINST_CPSAT: Sequence[tuple[str, int, str, Met]] = (
    ("j120sm", 60, "at most 0.9%, and a fifth of CP-SAT's", lambda ours, peer: ours <= min(0.9, peer / 5)),
    ("rg300", 6, "at most a third of CP-SAT's", lambda ours, peer: ours <= peer / 3),
    ("mmlib50", 11, "all feasible; at most 1.0%, and below CP-SAT's", lambda ours, peer: 1.0 >= ours < peer),
    ("mmlib100", 11, "all feasible; at most 2.0%, and below CP-SAT's", lambda ours, peer: 2.0 >= ours < peer),
)
"""Each set's folder, its usual sample, and its target in words and as a test."""

ALONE: Sequence[tuple[str, int, str, dict[str, Any], float]] = (
    ("j120sm", 60, "5,000 schedules", {"evaluations": 5_000}, 3.0),
    ("j120sm", 60, "50,000 schedules", {"evaluations": 50_000}, 1.5),
    ("j30sm", 48, "1 s", {"time_limit": 1}, 0.05),
    ("j20mm", 55, "1 s", {"time_limit": 1}, 0.1),
    ("j30mm", 55, "1 s", {"time_limit": 1}, 0.4),
)
"""Each set's folder, its usual sample, its budget in words and as settings, and its target."""


class Gap(NamedTuple):
    """The mean over the instances that were solved, and how many were not."""

    percent: float
    unsolved: int

    def __str__(self) -> str:
        return f"{self.percent:.2f}%" + (f", with {self.unsolved} unsolved" if self.unsolved else "")


def against_cpsat(setting: Setting) -> Table:
    rows = []
    for folder, usual, target, met in AGAINST_CPSAT:
        instances, taken = setting.instances(folder, usual)
        ours = _ours(instances, time_limit=SECONDS)
        found = [cpsat.shortest(instance.problem, SECONDS) for instance in instances]
        peer = _gap(instances, [schedule.time if schedule else None for schedule in found])
        outcome = verdict(not ours.unsolved and met(ours.percent, peer.percent))
        rows.append((NAMES[folder], taken, ours, peer, target, outcome))
    method = f"{METHOD} Each solver has {SECONDS} s on {CORES} cores."
    return Table("Makespan beside CP-SAT", method, ("Set", "Instances", "mdfa", "CP-SAT", "Target", ""), rows)


def alone(setting: Setting) -> Table:
    rows = []
    for folder, usual, budget, settings, target in ALONE:
        instances, taken = setting.instances(folder, usual)
        gap = _ours(instances, **settings)
        outcome = verdict(not gap.unsolved and gap.percent <= target)
        rows.append((NAMES[folder], budget, taken, gap, f"at most {target}%", outcome))
    return Table(
        "Makespan on small budgets", METHOD, ("Set", "Budget", "Instances", "mdfa", "Target", ""), rows
    )


def _ours(instances: list[Instance], **settings: Any) -> Gap:
    fronts = [search(instance.problem, objectives=("time",), **settings).front for instance in instances]
    return _gap(instances, [front[0].time if front else None for front in fronts])


def _gap(instances: list[Instance], times: list[int | None]) -> Gap:
    pairs = zip(instances, times, strict=True)
    gaps = [100 * (time / instance.best_known - 1) for instance, time in pairs if time is not None]
    return Gap(fmean(gaps) if gaps else inf, len(times) - len(gaps))
