"""The search from start to end: seeds, rounds over the islands, and the final front."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import numpy as np

from mdfa._problem import Problem, Schedule
from mdfa._search import tactics
from mdfa._search.archive import Archive, unbeaten
from mdfa._search.bounds import find_bounds
from mdfa._search.flight import tidy
from mdfa._search.front import Front, Sky
from mdfa._search.grid import build_grid
from mdfa._search.islands import Course, Island, Outcome, Task, step
from mdfa._search.model import COST, LEVELLING, TIME, VIOLATION, Floats, Records, new_work
from mdfa._search.network import Network
from mdfa._search.pace import Pace
from mdfa._search.plans import best_modes, decoded, fit_horizon, modes_and_starts, plan_of, to_plan
from mdfa._search.workers import Workers
from mdfa._verify import measure, verify

_LEAST_EVALUATIONS = 8
"""Fewer are not worth handing to an island."""


class Search:
    """What both algorithms share. `columns` are the objectives, and `initial` is the plan as it stands."""

    def __init__(
        self, problem: Problem, columns: Sequence[int], initial: Schedule | None, pace: Pace, seed: int
    ) -> None:
        self.problem, self.pace = problem, pace
        self._seconds_to_measure = 0.0
        self.initial = initial = None if initial is None else self._measure(initial.modes, initial.starts)
        self.random = np.random.default_rng(seed)
        self.network = network = Network(problem)
        self._standing = None if initial is None else to_plan(network, initial)
        reach = (
            0 if initial is None else problem.calendars[0].add(problem.start, initial.time) - problem.start
        )
        model, node_count = fit_horizon(network, reach)
        self._work = new_work(model, node_count)
        self.bounds = find_bounds(network, model, self._work)
        self._asked = list(columns)
        varies = {
            TIME: True,
            COST: len(model.rates) > 0
            or np.any(network.least(model.modes["cost"]) != -network.least(-model.modes["cost"])),
            LEVELLING: model.resources["weight"].any(),
        }
        self.columns = [column for column in columns if varies[column]]
        size = len(model.activities)
        self.archive = Archive(size, self.columns, _capacity(size), problem.deadline is not None)
        if initial is not None:
            self.archive.standing = _score(initial)
        fastest, latest = best_modes(model, model.modes["duration"], model.modes["load"]), self.bounds.latest
        guides = [plan_of(fastest, latest["start"]), plan_of(fastest, latest["finish"])]
        guides += [] if self._standing is None else [self._standing]
        self.course = Course(
            model,
            build_grid(network, model),
            node_count,
            np.array(guides),
            tactics.TACTICS,
            LEVELLING in self.columns,
        )
        self._may_stand = initial is not None

    @property
    def feasible(self) -> bool:
        return len(self.archive.front.scores) > 0

    @property
    def shortest(self) -> bool:
        """Whether a plan is as short as the bound."""
        return bool(self.feasible and self.archive.front.scores[0, TIME] <= self.bounds.time)

    def sow(self, rules: bool) -> None:
        """Start the archive with the plan as it stands and, if `rules`, those of the usual priority rules."""
        model, guides = self.course.model, self.course.guides
        seeds = [] if self._standing is None else [(self._standing, True)]
        if rules:
            seeds += [(guide, False) for guide in guides]
            if COST in self.columns:
                cheapest = best_modes(model, model.modes["cost"], model.modes["duration"])
                seeds += [(plan_of(cheapest, guide["start"]), False) for guide in guides[::2]]
        elif not seeds:
            seeds = [(guides[0], False)]
        for guide, wait in seeds:
            if self.pace.used + 1 <= self.pace.budget and (self.pace.done < 1 or not self.pace.used):
                began, plan = self.pace.elapsed(), guide.copy()
                score = decoded(model, self._work, plan, wait=wait, level=self.course.level)
                self.pace.spend(Search, 1, self.pace.elapsed() - began)
                self.archive.add([Front(plan[None], score[None])])
                if wait and np.any(plan["start"] > guide["start"]):
                    self._may_stand = False
        waiting = self.archive.capacity if self.course.level else self.initial is not None
        self.pace.reserved_evaluations = int(min(self.pace.budget / 20, 2 * waiting))
        if self.pace.limit < inf:
            if self.initial is None:
                self._measured(plan)
            affordable = (0.5 + 0.15 * self.pace.limit) / max(self._seconds_to_measure, 1e-9)
            self.archive.shrink(int(min(self.archive.capacity, max(len(self.columns), affordable))))

    def warm(self, *tasks: Task) -> None:
        """Compile or load the tasks' kernels now, where that can be announced and kept out of the time."""
        for task in tasks:
            step(self.course, Island(0, 0, task))

    def sky(self, steps: int = 1) -> Sky:
        scores, scale = self.archive.front.scores, np.zeros(4)
        if not self.feasible:
            scale[self.columns] = 1.0
            return Sky(np.zeros(4), scale, inf, steps)
        ideal, longest = scores.min(axis=0), self.archive.longest(scores)
        spread = np.ptp(scores, axis=0)
        scale[self.columns] = (
            1 / np.where(spread > 1e-9 * np.abs(ideal), spread, 0.1 * np.abs(ideal) + 1e-9)[self.columns]
        )
        return Sky(ideal, scale, longest, steps)

    def round(self, workers: Workers, tasks: Sequence[Task], each: int) -> list[Outcome]:
        """Give each task up to `each` evaluations on an island. When they run short the last go without."""
        pace, kind = self.pace, type(tasks[0])
        pace.reserved_seconds = 1.2 * self._seconds_to_measure * (len(self.archive.front.scores) + 1)
        total = pace.allow(kind, max(each, _LEAST_EVALUATIONS) * len(tasks))
        count = min(len(tasks), total // _LEAST_EVALUATIONS)
        seeds = self.random.integers(2**63, size=len(tasks)).tolist()
        began = pace.elapsed()
        outcomes = workers.map(
            self.course, [Island(seeds[number], total // count, tasks[number]) for number in range(count)]
        )
        self.archive.add([outcome.found for outcome in outcomes])
        pace.spend(kind, sum(outcome.evaluations for outcome in outcomes), pace.elapsed() - began)
        return outcomes

    def front(self, waits: bool) -> tuple[Schedule, ...]:
        """The archive as schedules, measured apart from the kernels. `waits` says that some may be idle."""
        found = [
            self._measured(self._tidied(plan, score) if waits else plan)
            for plan, score in zip(*self.archive.front, strict=True)
        ]
        limit = self.problem.cost_limit
        found = [each for each in found if limit is None or each.cost <= limit + 1e-12 * abs(limit)]
        if self.initial is not None and self._may_stand:
            standing = _score(self.initial)[self._asked]
            if not any(np.all(_score(each)[self._asked] <= standing) for each in found) and not verify(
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
        return self._measured((self.archive.front if self.feasible else self.archive.nearest).plans[0])

    def _tidied(self, plan: Records, score: Floats) -> Records:
        if self.pace.used + 2 > self.pace.budget:
            return plan
        self.pace.used += 2
        model, tidied = self.course.model, plan.copy()
        after = decoded(model, self._work, tidied, wait=True, level=self.course.level)
        if after[VIOLATION] == 0:
            tidy(model, self._work, tidied, self.course.level, after)
        columns = [VIOLATION, *self.columns]
        return tidied if np.all(after[columns] <= score[columns] + 1e-12 * np.abs(score[columns])) else plan

    def _measured(self, plan: Records) -> Schedule:
        return self._measure(*modes_and_starts(self.network, plan))

    def _measure(self, modes: Sequence[int], starts: Sequence[int]) -> Schedule:
        began = self.pace.elapsed()
        schedule = measure(self.problem, modes, starts)
        self._seconds_to_measure = self.pace.elapsed() - began
        return schedule


def _score(schedule: Schedule) -> Floats:
    return np.array([0.0, schedule.time, schedule.cost, schedule.levelling])


def _capacity(size: int) -> int:
    """How many plans the front may hold."""
    return int(np.interp(np.log10(size), [2, 3, 3.7, 5], [250, 80, 60, 10]))
