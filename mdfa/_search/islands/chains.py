"""One island's share of an annealing run: set the kernel up, and decode what it finds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mdfa._search.arrays.grid import Packed
from mdfa._search.arrays.records import SLOT, Arrays, Floats, Integers, Records, new_scratch, owners
from mdfa._search.decoders.bounds import latest_dates, shortest_lags
from mdfa._search.decoders.horizon import decoded
from mdfa._search.effort import TRADING_PASSES
from mdfa._search.moves.anneal import MoveSpace, anneal
from mdfa._search.moves.draw import Aim, Moves
from mdfa._search.moves.loads import Loads
from mdfa._search.moves.penalties import Penalties
from mdfa._search.moves.push import CHANGE, FASTER, SLOWER
from mdfa._search.moves.scores import Front

PASSES = 3
"""The evaluations that it takes to find the latest dates, book the schedule and decode the result."""

_MOST_CELLS = 1_000_000


class Chain(NamedTuple):
    """An annealing run as it stands."""

    aim: Aim
    time: int  # the working ticks before the aim's end
    schedule: Records
    penalty: float  # for overload
    budgets: Floats  # as `Arrays.budgets`, but with the chain's own penalties
    value: float = np.inf


class Setup(NamedTuple):
    """What all chains on a problem share."""

    moves: Moves
    penalties: Penalties
    per_overload: Floats
    cell: int
    placements: float  # in one evaluation
    most_pushed: int = 16  # by one move


def run_chain(
    arrays: Arrays,
    node_count: int,
    setup: Setup,
    chain: Chain,
    temperatures: tuple[float, float],
    seed: int,
    evaluations: int,
    level: bool,
) -> tuple[Chain, Front]:
    """The chain afterwards, and the best schedule on its way."""
    changes, moves, modes = np.zeros(setup.most_pushed + 1, dtype=CHANGE), setup.moves, arrays.modes
    # Each change may split two steps for each of its holds, and split steps are left for a while.
    spare = 2 * len(changes) * int(np.max(modes["end_hold"] - modes["first_hold"])) + len(arrays.holds) + 16
    scratch, late = new_scratch(arrays, node_count + spare, seed), np.zeros(len(chain.schedule), dtype=SLOT)
    latest_dates(arrays._replace(links=shortest_lags(arrays)), late, chain.aim.end)
    movers = moves.movers[np.argsort(chain.schedule["start"][moves.movers], kind="stable")]
    shape = (len(arrays.resources), 3, chain.time // setup.cell + 2) if setup.cell else (0, 3, 0)
    loads = Loads(
        *(scratch.nodes, np.zeros(shape), setup.cell),
        *(np.zeros(len(arrays.resources)), setup.per_overload, 1 / max(1, chain.time)),
    )
    space = MoveSpace(changes, np.array([late] * 2), np.zeros_like(movers), np.zeros(shape[2] + 1))
    moves = moves._replace(movers=movers, late=late)
    schedules, budgets = np.array([chain.schedule] * 2), chain.budgets.copy()
    value, penalty, feasible = anneal(
        *(arrays, scratch, loads, space, moves, setup.penalties, chain.aim, schedules, budgets),
        *(*temperatures, chain.penalty, int((evaluations - PASSES) * setup.placements)),
    )
    best = schedules[int(feasible)].copy()
    score = decoded(arrays, scratch, best, keep_dates=True, level=level)
    chain = chain._replace(schedule=schedules[0], penalty=penalty, budgets=budgets, value=value)
    return chain, Front(best[None], score[None])


def set_up(arrays: Arrays, packed: Packed, early: Records, seconds_each: float) -> Setup:
    activities, modes, holds = arrays.activities, arrays.modes, arrays.holds[arrays.holds["units"] > 0]
    holding = np.maximum.reduceat(modes["end_hold"] - modes["first_hold"], activities["first_mode"]) > 0
    choosing = activities["end_mode"] - activities["first_mode"] > 1
    movers = np.flatnonzero((holding | choosing) & (activities["fixed"] == 0))
    durations = modes["duration"][np.isin(owners(activities, "mode"), movers) & (modes["duration"] > 0)]
    durations = durations if len(durations) else np.ones(1, dtype=np.int64)
    moves = Moves(movers, early, early, _curve(arrays), _step(durations))
    penalties = Penalties(len(movers) / int(durations.sum()))
    work = np.bincount(
        holds["resource"], holds["units"] * holds["length"].astype(float), len(arrays.resources)
    )
    per_overload = np.bincount(holds["resource"], minlength=len(work)) / np.maximum(work, 1)
    grid = packed.grid[0]
    cell = int(grid["cell"]) if 0 < grid["cells"] * len(work) <= _MOST_CELLS else 0
    return Setup(moves, penalties, per_overload, cell, _placements(arrays, cell, len(movers), seconds_each))


def _placements(arrays: Arrays, cell: int, movers: int, seconds_each: float) -> float:
    """How many take as long as an evaluation in trading off."""
    holds = len(arrays.holds) / len(arrays.modes)
    seconds = 1e-9 * (85 + 1.5 * len(arrays.links) / len(arrays.activities) + 24 * holds)
    seconds += 0 if arrays.terms[0]["simple"] else 1e-7
    seconds += 0 if cell or not holds else seconds_each / max(1, movers)
    return TRADING_PASSES * seconds_each / seconds


def _step(durations: Integers) -> int:
    """The longest time that divides most durations. One odd duration should not make all shifts tiny."""
    values, counts = np.unique(durations, return_counts=True)
    steps = np.gcd.accumulate(values[np.argsort(-counts, kind="stable")])
    return next(int(step) for step in np.unique(steps)[::-1] if np.mean(durations % step == 0) >= 0.8)


def _curve(arrays: Arrays) -> Integers:
    """For each mode, the cheapest that is faster, and the fastest that is slower and cheaper."""
    curve = np.full((len(arrays.modes), 2), -1, dtype=np.int64)
    points = arrays.modes[["duration", "cost"]].tolist()
    for first, end in arrays.activities[["first_mode", "end_mode"]].tolist():
        for row in range(first, end if end - first > 1 else 0):
            duration, cost = points[row]
            others = [(*points[other], other) for other in range(first, end)]
            faster = [(price, -time, other) for time, price, other in others if time < duration]
            slower = [
                (time, price, other) for time, price, other in others if time > duration and price < cost
            ]
            curve[row, FASTER], curve[row, SLOWER] = (
                min(some, default=(-1,))[-1] for some in (faster, slower)
            )
    return curve
