"""The search from start to end: seeds, rounds over the islands, and the final front."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from mdfa._checker.verify import measure, verify
from mdfa._problem.parts import Schedule
from mdfa._problem.problem import Problem
from mdfa._search.arrays.grid import build_grid
from mdfa._search.arrays.records import (
    COST,
    LEVELLING,
    NEVER,
    TIME,
    VIOLATION,
    Arrays,
    Floats,
    Records,
    new_scratch,
)
from mdfa._search.arrays.tables import Tables
from mdfa._search.decoders.bounds import find_bounds
from mdfa._search.decoders.horizon import decoded, elapsed, fit_horizon, modes_and_starts, to_slots
from mdfa._search.decoders.parallel import parallel
from mdfa._search.islands.archive import Archive, unbeaten
from mdfa._search.islands.priorities import Priorities
from mdfa._search.islands.seeds import by_rank, guides_for, parallel_rules, rule_seeds
from mdfa._search.islands.stopping import Stopping
from mdfa._search.islands.tasks import Context, Findings, Island, Task, run_island
from mdfa._search.islands.workers import Workers
from mdfa._search.moves import operators
from mdfa._search.moves.scores import Front, Scaling
from mdfa._search.moves.smooth import justify

_LEAST_EVALUATIONS = 8
"""Fewer are not worth handing to an island."""

_PARALLEL_PASSES = 60
"""The most evaluations that one seed by parallel generation may take."""


class Search:
    """What both algorithms share. `columns` are the objectives, and `initial` is the plan as it stands."""

    def __init__(
        self,
        problem: Problem,
        columns: Sequence[int],
        initial: Schedule | None,
        stopping: Stopping,
        seed: int,
    ) -> None:
        self.problem, self.stopping, self.random = problem, stopping, np.random.default_rng(seed)
        self._for_priorities = 0  # evaluations
        self._seconds_to_measure, self._asked, self._may_keep_initial = (
            0.0,
            list(columns),
            initial is not None,
        )
        self.initial = initial = None if initial is None else self._measure(initial.modes, initial.starts)
        self.tables = tables = Tables(problem)
        self._initial_slots = None if initial is None else to_slots(tables, initial.modes, initial.starts)
        arrays, node_count = fit_horizon(tables, elapsed(problem, initial.time if initial else 0))
        self._scratch = new_scratch(arrays, node_count)
        self.bounds = find_bounds(tables, arrays, self._scratch)
        self._priorities = Priorities(tables, arrays, self._scratch)
        self.columns = [column for column in columns if _varies(tables, arrays, column)]
        size = len(arrays.activities)
        self.limited = bool(np.any(arrays.profiles["free"][1:] < NEVER // 2))  # whether any resource is
        last = int(min(arrays.terms[0]["deadline"], arrays.terms[0]["horizon"] - 1))
        self.deadline = problem.calendars[0].between(problem.start, problem.start + last)  # in working ticks
        self.archive = Archive(size, self.columns, _capacity(size), problem.deadline is not None)
        self.archive.initial = None if initial is None else _score(initial)
        guides, level = guides_for(arrays, self.bounds.latest, self._initial_slots), LEVELLING in self.columns
        self.context = Context(
            arrays, build_grid(tables, arrays), node_count, guides, operators.OPERATORS, level
        )

    @property
    def feasible(self) -> bool:
        return len(self.archive.front.scores) > 0

    @property
    def shortest(self) -> bool:
        """Whether a schedule is as short as the bound."""
        return bool(self.feasible and self.archive.front.scores[0, TIME] <= self.bounds.time)

    def seed_archive(self, rules: bool) -> None:
        """Start with the initial schedule and, if `rules`, with those of the usual priority rules."""
        arrays, guides, stopping = self.context.arrays, self.context.guides, self.stopping
        seeds = [] if self._initial_slots is None else [(self._initial_slots, True)]
        if rules and self._priorities.count:
            seeds.append((by_rank(guides[0], self._priorities.ranks), False))
        if rules:
            seeds += [(each, False) for each in rule_seeds(arrays, guides, COST in self.columns)]
        for seed, keep_dates in seeds or [(guides[0], False)]:
            if stopping.used + 1 <= stopping.budget and (stopping.done < 1 or not stopping.used):
                schedule, _ = self.add_seed(seed, keep_dates)
        self._reserve_for_the_end(schedule)

    def seed_in_parallel(self) -> Iterator[None]:
        """Add seeds by parallel generation, for up to a twentieth of the search. The best becomes a guide."""
        arrays, guides, stopping = self.context.arrays, self.context.guides, self.stopping
        size, found = len(arrays.activities), []
        for priorities in parallel_rules(self.problem, arrays, guides):
            if self.shortest or stopping.done > 0.05 or stopping.allow(Search, NEVER) < 4 * _PARALLEL_PASSES:
                break
            schedule, self._scratch.keys[:] = guides[0].copy(), priorities
            stopping.used += parallel(arrays, self._scratch, schedule, (_PARALLEL_PASSES - 2) * size) // size
            found.append(self.add_seed(schedule, keep_dates=False)[0])
            yield
        if found:
            best = min(found, key=lambda schedule: schedule["finish"].max())
            self.context = self.context._replace(guides=np.concatenate([guides, best[None]]))

    def decode(self, seed: Records, keep_dates: bool) -> tuple[Records, Floats]:
        """A schedule and its score, for one evaluation."""
        began, schedule, context = self.stopping.elapsed(), seed.copy(), self.context
        score = decoded(context.arrays, self._scratch, schedule, keep_dates=keep_dates, level=context.level)
        self.stopping.spend(Search, 1, self.stopping.elapsed() - began)
        return schedule, score

    def add_seed(self, seed: Records, keep_dates: bool) -> tuple[Records, Floats]:
        schedule, score = self.decode(seed, keep_dates)
        self.archive.add([Front(schedule[None], score[None])])
        if keep_dates and np.any(schedule["start"] > seed["start"]):
            self._may_keep_initial = False
        return schedule, score

    def right_justified(self, schedule: Records) -> Records:
        """A schedule with each activity as late as it fits, for two evaluations."""
        late, score = self.decode(schedule, keep_dates=True)
        justify(self.context.arrays, self._scratch, late, -1, False, score)
        self.stopping.used += 1
        return late

    def _reserve_for_the_end(self, sample: Records) -> None:
        """Keep back the evaluations to justify the front, and the time to measure it."""
        stopping = self.stopping
        waiting = self.archive.capacity if self.context.level else self.initial is not None
        stopping.reserved_evaluations = int(min(stopping.budget / 20, 2 * waiting))
        if self._priorities.count:
            most = 20 * self._priorities.count * self.archive.capacity
            self._for_priorities = int(min(stopping.budget / 8, most))
            stopping.reserved_evaluations += self._for_priorities
        if stopping.limit < inf:
            if self.initial is None:
                self._measured(sample)
            affordable = (0.5 + 0.15 * stopping.limit) / max(self._seconds_to_measure, 1e-9)
            self.archive.shrink(int(min(self.archive.capacity, max(len(self.columns), affordable))))

    def compile(self, *tasks: Task) -> None:
        """Compile or load the tasks' kernels now, where that can be announced and kept out of the time."""
        for task in tasks:
            run_island(self.context, Island(0, 0, task))

    def scaling(self, steps: int = 1) -> Scaling:
        scores, scale = self.archive.front.scores, np.zeros(4)
        if not self.feasible:
            scale[self.columns] = 1.0
            return Scaling(np.zeros(4), scale, inf, steps)
        ideal, longest = scores.min(axis=0), self.archive.longest(scores)
        spread = np.ptp(scores, axis=0)
        scale[self.columns] = (
            1 / np.where(spread > 1e-9 * np.abs(ideal), spread, 0.1 * np.abs(ideal) + 1e-9)[self.columns]
        )
        return Scaling(ideal, scale, longest, steps)

    def round(self, workers: Workers, tasks: Sequence[Task], each: int) -> list[Findings]:
        """Give each task up to `each` evaluations on an island. When they run short the last go without."""
        stopping, kind = self.stopping, type(tasks[0])
        stopping.reserved_seconds = 1.2 * self._seconds_to_measure * (len(self.archive.front.scores) + 1)
        stopping.reserved_seconds += (
            stopping.limit / 8 if self._for_priorities and stopping.limit < inf else 0
        )
        total = stopping.allow(kind, max(each, _LEAST_EVALUATIONS) * len(tasks))
        count = min(len(tasks), total // _LEAST_EVALUATIONS)
        seeds = self.random.integers(2**63, size=len(tasks)).tolist()
        began = stopping.elapsed()
        returned = workers.map(
            self.context, [Island(seeds[number], total // count, tasks[number]) for number in range(count)]
        )
        self.archive.add([findings.found for findings in returned])
        stopping.spend(kind, sum(findings.evaluations for findings in returned), stopping.elapsed() - began)
        return returned

    def front(self, waits: bool) -> tuple[Schedule, ...]:
        """The archive as schedules, measured apart from the kernels. `waits` says that some may be idle."""
        pairs = self._prioritised() if self._priorities.count else zip(*self.archive.front, strict=True)
        found = [self._measured(self._justified(*pair) if waits else pair[0]) for pair in pairs]
        limit = self.problem.cost_limit
        found = [each for each in found if limit is None or each.cost <= limit + 1e-12 * abs(limit)]
        if self.initial is not None and self._may_keep_initial:
            initial = _score(self.initial)[self._asked]
            if not any(np.all(_score(each)[self._asked] <= initial) for each in found) and not verify(
                self.problem, self.initial
            ):
                found.append(self.initial)
        if not found:
            return ()
        found.sort(key=lambda each: (each.time, each.cost, each.levelling))
        scores = np.array([_score(each) for each in found])
        kept = unbeaten(scores[:, self._asked]) & (scores[:, TIME] <= self.archive.longest(scores))
        return tuple(each for each, keep in zip(found, kept, strict=True) if keep)

    def nearest(self) -> Schedule:
        return self._measured((self.archive.front if self.feasible else self.archive.nearest).schedules[0])

    def _prioritised(self) -> Iterator[tuple[Records, Floats]]:
        """The archive with its priorities obeyed. What one schedule leaves of the budget goes to the next."""
        context, (schedules, scores) = self.context, self.archive.front
        for row, (schedule, score) in enumerate(zip(schedules, scores, strict=True)):
            share = min(
                self._for_priorities // (len(scores) - row), self.stopping.allow(Search, NEVER, reserve=False)
            )
            better, used = self._priorities.improved(schedule, score, max(0, share - 1))
            if better is not schedule:
                score = decoded(context.arrays, self._scratch, better, keep_dates=True, level=context.level)
                used += 1
            self._for_priorities -= used
            self.stopping.used += used
            yield better, score

    def _justified(self, schedule: Records, score: Floats) -> Records:
        if self.stopping.used + 2 > self.stopping.budget:
            return schedule
        self.stopping.used += 2
        arrays, justified = self.context.arrays, schedule.copy()
        after = decoded(arrays, self._scratch, justified, keep_dates=True, level=self.context.level)
        if after[VIOLATION] == 0:
            justify(arrays, self._scratch, justified, 1, self.context.level, after)
        columns = [VIOLATION, *self.columns]
        return (
            justified
            if np.all(after[columns] <= score[columns] + 1e-12 * np.abs(score[columns]))
            else schedule
        )

    def _measured(self, schedule: Records) -> Schedule:
        return self._measure(*modes_and_starts(self.tables, schedule))

    def _measure(self, modes: Sequence[int], starts: Sequence[int]) -> Schedule:
        began = self.stopping.elapsed()
        schedule = measure(self.problem, modes, starts)
        self._seconds_to_measure = self.stopping.elapsed() - began
        return schedule


def _varies(tables: Tables, arrays: Arrays, column: int) -> bool:
    """Whether two schedules can differ on an objective."""
    if column == COST:
        costs = arrays.modes["cost"]
        return len(arrays.rates) + len(arrays.overheads) > 0 or bool(
            np.any(tables.least(costs) != -tables.least(-costs))
        )
    return column == TIME or bool(arrays.resources["weight"].any())


def _score(schedule: Schedule) -> Floats:
    return np.array([0.0, schedule.time, schedule.cost, schedule.levelling])


def _capacity(size: int) -> int:
    """How many schedules the front may hold."""
    return int(np.interp(np.log10(size), [2, 3, 3.7, 5], [250, 80, 60, 10]))
