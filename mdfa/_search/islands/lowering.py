"""One island's share of the search for the least limits that meet a deadline.

Each trial gives the swarm limits that cost less than the best so far. At first many are lowered at once.
When that no longer works, one limit is traded for another, in the direction in which lateness falls.
"""

from __future__ import annotations

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdfa._search.arrays.build import due_by
from mdfa._search.arrays.grid import NO_GRID
from mdfa._search.arrays.records import SLOT, VIOLATION, Arrays, Floats, Integers, Records, new_scratch
from mdfa._search.arrays.supplies import Supplies
from mdfa._search.decoders.horizon import decoded
from mdfa._search.decoders.packed import new_cells
from mdfa._search.moves.operators import Operators
from mdfa._search.moves.shorten import INFEASIBLE, Swarm, brightest, new_swarm, shorten

LEAST_TRIAL = 8
"""The evaluations of the shortest trial."""

_EVALUATIONS_A_FIREFLY = 250
_REBORN = 0.3  # the share of the swarm, for each trial
_SHORTEST_STRIDES = 0.3  # in all; below this, trading begins
_STRIDING_TRIAL = 0.25  # as a share of a whole trial
_UNTRIED = 1e300  # the fitness of a firefly whose list is from other limits

# The chances in trading.
_FROM_BEST = 0.4  # of starting from the best limits, and not the nearest
_BY_TWO = 0.2  # of raising a limit by two steps
_AS_DEAR = 0.35  # of settling for limits as dear as the best, to go on from somewhere else
_ALONE = 0.3  # of trying a limit with all the others raised, after a failure


class Walk(NamedTuple):
    """The search for one deadline, as it stands. Limits are counted in steps above the stated ones."""

    end: int  # the deadline
    time: int  # the working ticks before it
    floors: Integers  # no lower limit is worth a trial
    steps: Integers  # the best so far
    schedule: Records
    strides: Floats  # how far to try to lower each
    swarm: Swarm
    nearest: Integers | None = None  # cheaper limits with which the deadline was nearly met
    miss: float = inf  # by how much

    @property
    def is_least(self) -> bool:
        return bool(np.all(self.steps <= self.floors))


def begin(end: int, time: int, floors: Integers, steps: Integers, schedule: Records) -> Walk:
    return Walk(end, time, floors, steps, schedule, 0.5 * (steps - floors), new_swarm(0, len(schedule)))


class Trial(NamedTuple):
    swarm: Swarm
    schedule: Records | None  # if one met the deadline
    steps: Integers  # that it needs, or else that were tried


class Lowering:
    """`guides` and `operators` are the swarm's. `used` counts the evaluations."""

    def __init__(
        self,
        arrays: Arrays,
        node_count: int,
        supplies: Supplies,
        guides: Records,
        operators: Operators,
        seed: int,
    ) -> None:
        self._arrays, self._supplies, self._guides, self._operators = arrays, supplies, guides, operators
        self._scratch, self._random = new_scratch(arrays, node_count, seed), np.random.default_rng(seed)
        self.used = 0

    def run(self, walk: Walk, trial: int, evaluations: int) -> Walk:
        """Go on with trials of up to `trial` evaluations."""
        while (left := evaluations - self.used) >= LEAST_TRIAL and not walk.is_least:
            if walk.strides.sum() > _SHORTEST_STRIDES:
                short = max(LEAST_TRIAL, int(trial * _STRIDING_TRIAL))
                walk = self._after(walk, self._try(walk, self._stride(walk), min(short, left)))
                continue
            found = self._try(walk, self._trade(walk), min(trial, left))
            walk = self._after(walk, found)
            if found.schedule is None and self._random.random() < _ALONE and left >= 2 * trial:
                walk = self._with_floor(walk, found.steps, trial)
        return walk

    def _stride(self, walk: Walk) -> Integers:
        """Each limit lowered by its stride, rounded at random; and at least one."""
        above = walk.steps > walk.floors
        lower = np.floor(walk.strides + self._random.random(len(above))).astype(np.int64) * above
        lower[self._draw((walk.strides + 1e-9) * above)] += not lower.any()
        return self._supplies.allowed(np.maximum(walk.floors, walk.steps - lower), upwards=False)

    def _trade(self, walk: Walk) -> Integers:
        """Limits near the nearest or the best, that cost just less than the best or now and then as much."""
        supplies, random, margin = self._supplies, self._random, -1e-12
        nearest = None if random.random() < _FROM_BEST else walk.nearest
        steps, spared = (walk.steps if nearest is None else nearest).copy(), -1
        if random.random() < (0.5 if nearest is None else 0.9):
            spared = self._draw((steps < supplies.most) / supplies.prices)
            steps[spared] += 1 + (random.random() < _BY_TWO)
            steps, margin = supplies.allowed(steps), 1e-12 if random.random() < _AS_DEAR else margin
        while supplies.price(steps) > supplies.price(walk.steps) * (1 + margin):
            steps[self._draw((steps > walk.floors) * np.where(np.arange(len(steps)) == spared, 1e-9, 1))] -= 1
            steps = supplies.allowed(steps, upwards=False)
        return steps

    def _draw(self, weights: Floats | NDArray[np.bool_]) -> int:
        totals = np.cumsum(weights + 1e-300)
        return int(np.searchsorted(totals, self._random.random() * totals[-1]))

    def _after(self, walk: Walk, trial: Trial) -> Walk:
        (swarm, schedule, steps), lowered = trial, trial.steps < walk.steps
        if schedule is not None:
            strides = np.minimum(np.where(lowered, 1.2, 1.0) * walk.strides, 0.5 * (steps - walk.floors))
            floors = np.minimum(walk.floors, steps)
            return Walk(walk.end, walk.time, floors, steps, schedule, strides.clip(0), swarm)
        # The more that were lowered, the less each is to blame.
        strides = walk.strides * (1 - 0.5 * lowered / max(1, lowered.sum()) ** 0.25)
        walk = walk._replace(swarm=swarm, strides=strides)
        miss = float(np.mean(np.sort(swarm.fitness.min(axis=1))[: 1 + len(swarm.fitness) // 4]))
        cheaper = self._supplies.price(steps) < self._supplies.price(walk.steps)
        again = walk.nearest is not None and np.array_equal(steps, walk.nearest)
        return walk._replace(nearest=steps, miss=miss) if cheaper and (again or miss <= walk.miss) else walk

    def _with_floor(self, walk: Walk, failed: Integers, evaluations: int) -> Walk:
        """If one of the limits that were lowered fails even with all the others raised, give it a floor."""
        index, steps = self._draw(failed < walk.steps), self._supplies.most.copy()
        steps[index] = failed[index]
        if failed[index] >= walk.steps[index] or self._try(walk, steps, evaluations).schedule is not None:
            return walk
        steps[index] += 1
        floors = walk.floors.copy()
        floors[index] = self._supplies.allowed(steps)[index]
        return walk._replace(floors=floors, nearest=None, miss=inf)

    def _try(self, walk: Walk, steps: Integers, evaluations: int) -> Trial:
        supplies, scratch = self._supplies, self._scratch
        arrays = due_by(supplies.arrays(self._arrays, steps), walk.end)
        packed = supplies.packed(arrays, steps, walk.time) or NO_GRID
        swarm, schedules = self._swarm(walk.swarm, evaluations), np.zeros((2, len(walk.schedule)), dtype=SLOT)
        guides = np.concatenate([self._guides, walk.schedule[None]])
        used, fitness = shorten(
            *(arrays, packed, scratch, new_cells(arrays, packed), self._operators, swarm, guides),
            *(schedules, np.zeros(4), inf, INFEASIBLE - 1, evaluations - 1),
        )
        self.used += used + 1
        if fitness < INFEASIBLE:
            if not decoded(arrays, scratch, schedules[1])[VIOLATION]:
                return Trial(swarm, schedules[1], supplies.needed(arrays, steps, scratch.nodes))
            # The grid cannot tell Friday evening from Monday morning, and here a milestone's date does.
            self._supplies = supplies._replace(grid=None)
        return Trial(swarm, None, steps)

    def _swarm(self, last: Swarm, evaluations: int) -> Swarm:
        """The brightest of the last trial's fireflies, and some that are yet to be born."""
        swarm = new_swarm(max(2, evaluations // _EVALUATIONS_A_FIREFLY), last.genes.shape[2])
        genes, fitness = brightest(last, int(len(swarm.genes) * (1 - _REBORN) + self._random.random()))
        swarm.genes[: len(genes)] = genes
        swarm.fitness[: len(genes)] = np.where(fitness < inf, _UNTRIED, inf)
        return swarm
