"""Turn off each operator in turn: python -m benchmarks.ablation DATA [shorten | anneal | trade-off]

Runs are by evaluations, so the tables are the same on any machine.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from statistics import fmean, geometric_mean
from unittest.mock import patch

import moocore
import numpy as np

from benchmarks.cost import STRETCHES, least_cost
from benchmarks.levelling import unlimited
from benchmarks.phases import in_series
from benchmarks.scaffolding import exact_time_cost, rows, scaffolding
from mdfa import Problem, read_instance, solve
from mdfa._search.moves import operators

SHORTENING = {"attraction": 0.0, "well_packed": 0.0, "shifts": 0.0, "survivors": 1.0}
PARALLEL = {"parallel": 0.0}
WINDOWS = {"windows": 0.0}
MODES = {"mode_changes": 0.0, "mode_improvement": 0.0}
TRADING = dict.fromkeys(
    [
        "epsilon_constraint",
        "annealing",
        "time_cost",
        "neighbour_attraction",
        "keep_dates",
        "rescale",
        "smoothing",
    ],
    0.0,
)


def instances(data: Path, name: str, every: int) -> list[tuple[Problem, int]]:
    best = rows(data / name / "best_known.csv")[::every]
    return [(read_instance(data / name / row["instance"]), int(row["makespan"])) for row in best]


def costed(problem: Problem) -> Problem:
    """The problem with its first budget as the cost too."""
    activities = (
        replace(
            activity,
            modes=tuple(replace(mode, cost=float(sum(mode.consumes[:1]))) for mode in activity.modes),
        )
        for activity in problem.activities
    )
    return replace(problem, activities=tuple(activities))


def variants(off: dict[str, float], run: Callable[[], object]) -> dict[str, object]:
    results = {"nothing": run()}
    for name, value in off.items():
        with patch.object(operators, "OPERATORS", operators.OPERATORS._replace(**{name: value})):
            results[name] = run()
    return results


def shortening(
    title: str, cases: Sequence[tuple[Problem, int]], off: dict[str, float], evaluations: int = 20_000
) -> None:
    def gap() -> float:
        return fmean(
            100 * (solve(problem, objectives=("time",), evaluations=evaluations).front[0].time / best - 1)
            for problem, best in cases
        )

    print(
        f"{title}, % over best known:",
        *(f"{name} {value:.2f};" for name, value in variants(off, gap).items()),
    )


def crashing(title: str, cases: Sequence[tuple[Problem, list[dict[str, str]]]]) -> None:
    def gap() -> float:
        gaps = []
        for problem, known in cases:
            front = solve(problem).front
            for row in known:
                cost, least = least_cost(front, int(row["deadline"])), float(row["cheapest_modes"])
                gaps.append(100 * ((cost - least) / (float(row["best_cost"]) - least) - 1))
        return fmean(gaps)

    found = variants(dict.fromkeys(["relaxation", "annealing"], 0.0), gap)
    print(
        f"{title}, % over the best known premium:", *(f"{name} {value:.1f};" for name, value in found.items())
    )


def within_limits(title: str, cases: Sequence[tuple[Problem, int]]) -> None:
    def cost() -> float:
        costs = []
        for problem, best in cases:
            front = solve(problem, objectives=("time", "cost")).front
            deadlines = range(round(STRETCHES[1] * best), round(STRETCHES[-1] * best) + 1)
            costs.append(geometric_mean(least_cost(front, deadline) for deadline in deadlines))
        return geometric_mean(costs)

    found = variants(dict.fromkeys(["annealing", "reinsertions", "conflicts", "squeezing"], 0.0), cost)
    shares = (f"{name} {100 * (value / found['nothing'] - 1):.2f};" for name, value in found.items())
    print(f"{title}, % over the full search's cost:", *shares)


def smoothing(title: str, cases: Sequence[tuple[Problem, float]], evaluations: int) -> None:
    def gap() -> float:
        ratios = (
            solve(problem, evaluations=evaluations).front[0].levelling / best for problem, best in cases
        )
        return 100 * (geometric_mean(ratios) - 1)

    found = variants(dict.fromkeys(["annealing", "swaps", "reinsertions"], 0.0), gap)
    print(f"{title}, % over 80 million steps:", *(f"{name} {value:.1f};" for name, value in found.items()))


def annealing(data: Path) -> None:
    known, folder = rows(data / "time-cost-large" / "best_known.csv"), data / "time-cost-large"
    networks = groupby(known, itemgetter("instance"))
    crashing("Cost", [(read_instance(folder / name), list(some)) for name, some in networks][:2])
    within_limits("Cost within limits", instances(data, "mmlib100", 11))
    known = rows(data / "levelling" / "best_known.csv")[::3]
    cases = [(unlimited(read_instance(data / row["instance"])), float(row["annealed_80m"])) for row in known]
    smoothing("Levelling", cases, 6000)


def trading(title: str, problems: Sequence[Problem], evaluations: int) -> None:
    def fronts() -> list[np.ndarray]:
        results = (
            solve(problem, evaluations=evaluations, seed=seed) for seed, problem in enumerate(problems)
        )
        return [
            np.array([(each.time, each.cost, each.levelling) for each in result.front]) for result in results
        ]

    found = variants(TRADING, fronts)
    volumes = []
    for rivals in zip(*found.values(), strict=True):
        low, spread = np.vstack(rivals).min(axis=0), np.ptp(np.vstack(rivals), axis=0).clip(1e-9)
        volumes.append([moocore.hypervolume((front - low) / spread, ref=[1.1] * 3) for front in rivals])
    shares = 100 * np.mean(volumes, axis=0) / np.mean(volumes, axis=0)[0]
    print(
        f"{title}, % of hypervolume:",
        *(f"{name} {share:.1f};" for name, share in zip(found, shares, strict=True)),
    )


def exact_points() -> None:
    exact = set(exact_time_cost())

    def count() -> float:
        fronts = (solve(scaffolding(), evaluations=66_000, seed=seed).front for seed in range(16))
        return fmean(len(exact & {(each.time, round(each.cost)) for each in front}) for front in fronts)

    found = variants(dict.fromkeys(["time_cost", "neighbour_attraction"], 0.0), count)
    print("Scaffolding, exact time-cost points:", *(f"{name} {value:.1f};" for name, value in found.items()))


def main(folder: str, part: str = "") -> None:
    data = Path(folder)
    if part in ("", "shorten"):
        shortening("j120", instances(data, "j120sm", 2), SHORTENING | PARALLEL)
        shortening("j30mm", instances(data, "j30mm", 1), MODES)
        shortening("MMLIB100", instances(data, "mmlib100", 5), MODES)
        shortening("MPLIB", instances(data, "mplib1", 3), PARALLEL | WINDOWS, 10_000)
        phases, best = zip(*instances(data, "j120sm", 2), strict=True)
        shortening("Phases", [(in_series(phases), sum(best))], WINDOWS, 5_000)
    if part in ("", "anneal"):
        annealing(data)
    if part in ("", "trade-off"):
        exact_points()
        trading("Scaffolding", [scaffolding()] * 2, 400_000)
        trading("MMLIB100", [costed(problem) for problem, _ in instances(data, "mmlib100", 19)], 6000)
        trading("j120", [problem for problem, _ in instances(data, "j120sm", 13)], 4000)


if __name__ == "__main__":
    main(*sys.argv[1:])
