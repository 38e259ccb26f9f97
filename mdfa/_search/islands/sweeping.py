"""Shorten a large schedule by solving it again, one window of time after another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, inf

import numpy as np

from mdfa._search.arrays.records import TIME, VIOLATION, Records
from mdfa._search.decoders.horizon import modes_and_starts, to_slots
from mdfa._search.islands.cutting import Cut, Dates, window_of
from mdfa._search.islands.search import Search
from mdfa._search.islands.tasks import Island
from mdfa._search.islands.windows import Solved, Window
from mdfa._search.islands.workers import Workers

WINDOW, OVERLAP = 120, 30
"""The activities that may move in a window, and how many of them are in the next one too."""

LEAST_STRETCH = 400
"""The fewest activities that are worth an island's sweep."""

_FIRST_TURN, _LAST_TURN = 0.2, 0.85  # as shares of the shortening
_TRIAL_WINDOWS, _LEAST_SUCCESS = 8, 0.2  # after so many windows, at least this share must have got shorter

# Passes over a window.
_FIRST_PASSES, _MOST_PASSES, _LEAST_PASSES = 1000, 8000, 50
_GROWTH = 1.5  # from one sweep to the next
_SET_UP = 100  # take as long as cutting it out and making its arrays

_AT_THE_ENDS = 6
"""The evaluations that it takes to justify a schedule before a sweep, and to decode it afterwards."""


class Sweep:
    """One island's windows, over the places of the order from `first` to `end`. The first has `count`."""

    def __init__(self, dates: Dates, first: int, end: int, count: int) -> None:
        self._dates, self._next, self._end = dates, first, end
        self._done, self.moving, self._under_way = list[int](), list[int](), dates.order[:first]
        self._take(count)

    @property
    def order(self) -> list[int]:
        """Its activities as they are now listed."""
        return self._done + self.moving + self._dates.order[self._next : self._end]

    @property
    def visits(self) -> float:
        """About how many activities there are in all the windows that are left."""
        return len(self.moving) + _visits(self._end - self._next)

    def window(self, passes: int) -> Window:
        dates, now = self._dates, self._dates.now
        begins = min(now.starts[index] for index in self.moving)
        self._under_way = [
            index for index in self._under_way if now.finishes[index] > begins and now.modes[index].demands
        ]
        share = self._taken / len(dates.order)
        return window_of(
            dates, Cut(self.moving, self._under_way, begins, dates.edges[self._next], share), passes
        )

    def advance(self, solved: Solved) -> None:
        """Keep the window's solution, and go on to the next."""
        for index, mode, start in zip(self.moving, solved.modes, solved.starts, strict=False):
            self._dates.place(index, mode, start)
        listed = sorted(self.moving, key=self._dates.now.starts.__getitem__)
        count = len(listed) - (OVERLAP if self._next < self._end else 0)
        self._done += listed[:count]
        self._under_way += listed[:count]
        self.moving = listed[count:]
        self._take(WINDOW - len(self.moving))

    def _take(self, count: int) -> None:
        left = self._end - self._next
        self._taken = left if left < count + OVERLAP else count
        self.moving += self._dates.order[self._next : self._next + self._taken]
        self._next += self._taken


class Sweeping:
    """Takes turns with the swarm, `until` that share of the search is done.

    Windows pay where the plan goes in phases. Where work can float from one end to the other they seldom get
    shorter, and the swarm has all but the last turn.
    """

    def __init__(self, search: Search, workers: Workers, islands: int, until: float) -> None:
        self._search, self._workers, self._until = search, workers, until
        self._size = len(search.tables.order)
        self._islands = min(islands, self._size // LEAST_STRETCH)
        useful = self._islands and search.limited and search.context.operators.windows
        self._turn, self._passes = _FIRST_TURN if useful else inf, float(_FIRST_PASSES)
        self._schedule, self._time = search.context.guides[0], inf

    @property
    def is_due(self) -> bool:
        search = self._search
        return search.feasible and not search.shortest and self._turn < search.stopping.done / self._until < 1

    def rounds(self) -> Iterator[None]:
        """One sweep of the shortest schedule, in which each island has a stretch."""
        search, (schedules, scores) = self._search, self._search.archive.front
        if self._affordable(_visits(self._size), Search) < _LEAST_PASSES:
            self._turn = inf
            return
        if scores[0, TIME] < self._time:
            self._schedule, self._time = schedules[0], scores[0, TIME]
        dates = Dates(
            search.problem, *modes_and_starts(search.tables, search.right_justified(self._schedule))
        )
        sweeps = self._sweeps(dates)
        yield from self._solve(sweeps)
        places = np.argsort([index for sweep in sweeps for index in sweep.order])
        listed = to_slots(search.tables, dates.modes, (search.problem.start + places).tolist())
        before = self._time
        self._offer(search.right_justified(self._offer(listed)))
        if self._time == before:
            self._turn = max(self._turn, _LAST_TURN)
        self._passes = min(_MOST_PASSES, _GROWTH * self._passes)

    def _sweeps(self, dates: Dates) -> list[Sweep]:
        """The edges of stretches and of windows differ from one sweep to the next."""
        random, edges = self._search.random, np.linspace(0, self._size, self._islands + 1).astype(int)
        edges[1:-1] += random.integers(-WINDOW // 2, WINDOW // 2)
        count = int(random.integers(WINDOW // 2, WINDOW))
        return [Sweep(dates, first, end, count) for first, end in pairwise(edges.tolist())]

    def _solve(self, sweeps: Sequence[Sweep]) -> Iterator[None]:
        """A window of each sweep to a round. Windows that are not reached stay as they are."""
        search, stopping = self._search, self._search.stopping
        work, outcomes = 0.0, list[bool]()
        while going := [sweep for sweep in sweeps if sweep.moving]:
            if not (passes := self._passes_for(going)):
                self._turn = inf
                return
            began, seeds = stopping.elapsed(), search.random.integers(2**63, size=len(going)).tolist()
            islands = [
                Island(seed, 0, sweep.window(passes)) for seed, sweep in zip(seeds, going, strict=True)
            ]
            visits = sum(len(sweep.moving) for sweep in going)
            had, work = work, work + visits * (passes + _SET_UP) / self._size
            for sweep, findings in zip(going, self._workers.map(search.context, islands), strict=True):
                sweep.advance(findings.task)
                outcomes.append(findings.task.shorter)
            stopping.spend(Window, ceil(work) - ceil(had), stopping.elapsed() - began)
            yield
            failing = len(outcomes) >= _TRIAL_WINDOWS and sum(outcomes) < _LEAST_SUCCESS * len(outcomes)
            if failing and stopping.done < _LAST_TURN * self._until:
                self._turn = _LAST_TURN
                return

    def _passes_for(self, going: Sequence[Sweep]) -> int:
        """For each window of the next round, or 0 if too little is left. A last sweep takes it all."""
        visits = sum(sweep.visits for sweep in going)
        is_last = self._affordable(visits + _visits(self._size)) < self._passes / 2
        passes = self._affordable(visits) if is_last else self._passes
        passes = int(min(max(passes, _LEAST_PASSES), _MOST_PASSES))
        return passes if passes <= self._affordable(sum(len(sweep.moving) for sweep in going)) else 0

    def _affordable(self, visits: float, kind: type = Window) -> float:
        """The passes for each of some windows that hold so many activities in all."""
        evaluations = self._search.stopping.allow_until(kind, self._until) - _AT_THE_ENDS
        return evaluations * self._size / visits - _SET_UP

    def _offer(self, seed: Records) -> Records:
        """A schedule that is only as short is the start of the next sweep, though the archive refuses it."""
        schedule, score = self._search.add_seed(seed, keep_dates=False)
        if not score[VIOLATION] and score[TIME] <= self._time:
            self._schedule, self._time = schedule, score[TIME]
        return schedule


def _visits(activities: int) -> float:
    return activities * WINDOW / (WINDOW - OVERLAP)
