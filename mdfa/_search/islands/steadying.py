"""Find schedules that change little, and take from a schedule the changes that gain little."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mdfa._problem.parts import Schedule
from mdfa._search.arrays.records import COST, LEVELLING, TIME, VIOLATION, Arrays, Floats, Records, new_scratch
from mdfa._search.arrays.tables import Tables
from mdfa._search.decoders.horizon import decoded, to_slots
from mdfa._search.moves.steady import Home, end_waits, steady

_MOVES_A_CHANGE = 150
_MOST_SWEEPS = 4
_PASSES_A_MOVE = 2


class _Found(NamedTuple):
    rank: tuple[float, float, float]  # its violation, changes and time
    schedule: Records


def home_of(tables: Tables, standing: Schedule, weights: Sequence[float]) -> Home:
    schedule, fixed = to_slots(tables, standing.modes, standing.starts), tables.activities["fixed"] > 0
    schedule["start"][fixed] = tables.modes["release"][schedule["mode"][fixed]]
    return Home(schedule, np.array(weights, dtype=np.float64)[tables.order])


class Steadying:
    def __init__(self, arrays: Arrays, node_count: int, home: Home) -> None:
        self._arrays, self._home = arrays, home
        # Each try for room splits steps for a while.
        self._scratch = new_scratch(arrays, 2 * node_count)

    def steadiest(self, seeds: Iterable[Records], evaluations: int) -> Records | None:
        """The feasible schedule with the fewest changes found, if any.

        It starts from the best of the seeds and of the plan as it stands, mended in two ways: by pushing
        later whatever has no room, and by moving only that into gaps.
        """
        home = self._home.schedule
        starts = [self._annealed(home, 0, push=True), self._annealed(home, 0)]
        starts += [self._annealed(seed, 0) for seed in seeds]
        starts.sort(key=lambda each: each.rank)
        best, moves = starts[0], evaluations // _PASSES_A_MOVE
        for start in (starts[0], starts[1], None):
            share = min(moves // (2 if start else 1), int(_MOVES_A_CHANGE * best.rank[1]))
            found, moves = self._annealed((start or best).schedule, share), moves - share
            best = min(best, found, key=lambda each: each.rank)
        return None if best.rank[0] else best.schedule

    def _annealed(self, seed: Records, moves: int, push: bool = False) -> _Found:
        schedules, scores = np.array([seed] * 3), np.zeros((2, 4))
        loose = np.full(len(seed), push, dtype=np.int64)
        changes = steady(self._arrays, self._scratch, self._home, schedules, loose, scores, push, moves)
        return _Found((scores[0, VIOLATION], changes, scores[0, TIME]), schedules[0])

    def earning(self, schedule: Records, price: float, evaluations: int) -> Records:
        """A feasible schedule with only the changes that save time, money or `price` of levelling."""
        schedule, score = self._decoded(schedule)
        schedule, score = self._in_own_modes(schedule, score, price, evaluations)
        for _ in range(_MOST_SWEEPS):
            trial, _ = self._decoded(schedule)
            if not end_waits(self._arrays, self._scratch, self._home, trial, price):
                break
            trial, after = self._decoded(trial)
            if not _no_worse(after, score, np.inf):
                break
            schedule = trial
        return schedule

    def _in_own_modes(
        self, schedule: Records, score: Floats, price: float, evaluations: int
    ) -> tuple[Records, Floats]:
        """Modes go back in groups. A group that cannot is halved."""
        own, costs = self._home.schedule["mode"], self._arrays.modes["cost"]
        extra = costs[schedule["mode"]] - costs[own]
        changed = np.flatnonzero((schedule["mode"] != own) & (extra > -1e-9))
        groups = [changed[np.argsort(-extra[changed], kind="stable")]] if len(changed) else []
        for _ in range(evaluations):
            if not groups:
                break
            group, trial = groups.pop(0), schedule.copy()
            trial["mode"][group] = own[group]
            trial, after = self._decoded(trial)
            if _no_worse(after, score, price * len(group)):
                schedule, score = trial, after
            elif len(group) > 1:
                groups += np.array_split(group, 2)
        return schedule, score

    def _decoded(self, schedule: Records) -> tuple[Records, Floats]:
        schedule = schedule.copy()
        return schedule, decoded(self._arrays, self._scratch, schedule, keep_dates=True, level=True)


def _no_worse(score: Floats, known: Floats, levelling: float) -> bool:
    columns = [VIOLATION, TIME, COST]
    holds = np.all(score[columns] <= known[columns] + 1e-12 * np.abs(known[columns]))
    return bool(holds and score[LEVELLING] <= known[LEVELLING] + levelling)
