"""The two algorithms, as the rounds that they play. Each yields after every round."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

import numpy as np

from mdfa._search.front import new_front
from mdfa._search.grid import NO_GRID
from mdfa._search.islands import Flight, Iteration, Race
from mdfa._search.model import KNOBS, VIOLATION
from mdfa._search.paper import new_lattice
from mdfa._search.search import Search
from mdfa._search.swarm import INFEASIBLE, Swarm, new_swarm
from mdfa._search.workers import Workers

_ROUND_SECONDS = 0.03
T = dict(pop=0.3, rounds=30, share=None, steps=None, stall=0.3, islands=None)


def paper(search: Search, workers: Workers, islands: int | None, seconds_each: float) -> Iterator[None]:
    """Each island is a lattice of its own; they share only the archive."""
    lattices = [new_lattice(search.columns, len(search.network.order)) for _ in range(islands or 1)]
    search.warm(Iteration(lattices[0], search.archive.front.scores, search.sky()))
    search.sow(rules=False)
    while not (search.shortest and len(search.columns) == 1):
        known, sky = search.archive.front.scores, search.sky()._replace(longest=inf)
        tasks = [Iteration(lattice, known, sky) for lattice in lattices]
        outcomes = search.round(workers, tasks, int(_ROUND_SECONDS / seconds_each))
        if not outcomes:
            return
        lattices[: len(outcomes)] = [outcome.task.lattice for outcome in outcomes]
        yield


def mdfa(search: Search, workers: Workers, islands: int | None, seconds_each: float) -> Iterator[None]:
    """The swarm races for the shortest plan, and then fireflies fly out from the front."""
    size, pace, trading = len(search.network.order), search.pace, len(search.columns) > 1
    racing = float(np.interp(np.log10(size), [1, 2.5], [0.05, 0.4])) if trading else 1.0
    racing = T["share"] or racing
    speed = 5 if search.course.packed.grid[0]["cells"] else 1
    expected = min(pace.budget, 2 * pace.limit / seconds_each * (1 if trading else speed))
    islands = (
        islands
        or T["islands"]
        or int(np.clip(2 ** int(np.log2(max(1, expected * seconds_each / speed / 0.1))), 1, 8))
    )
    runners = Runners(search, islands, expected * racing)
    search.warm(Race(runners.swarm, inf, 0.0), *[Flight(new_front(0, size), search.sky())] * trading)
    search.sow(rules=True)
    each = int(
        min(_ROUND_SECONDS * max(1, size / 1000) ** 0.5 / seconds_each, expected / islands / T["rounds"])
    )
    rounds = 0
    while trading or not search.shortest:
        rounds += 1
        if search.feasible and trading and (search.shortest or pace.done > racing or rounds % 10 == 0):
            flight = Flight(
                search.archive.front, search.sky(T["steps"] or max(1, min(each // 8, 3000 // size)))
            )
            played = bool(search.round(workers, [flight] * islands, each))
        else:
            played = runners.race(workers, int(min(each * speed, expected * racing / islands / T["rounds"])))
        if not played:
            return
        yield


class Runners:
    """The swarm, dealt out afresh to the islands for each round."""

    def __init__(self, search: Search, islands: int, evaluations: float) -> None:
        self._search, self._islands = search, islands
        self._size = size = len(search.network.order)
        count = T["pop"] * evaluations**0.5 * (120 / max(size, 120)) ** 0.5
        self._count = islands * int(np.clip(min(count, 4e6 / size) / islands, 4, 250))
        self.swarm, self._record = new_swarm(self._count, size), inf

    def race(self, workers: Workers, each: int) -> bool:
        search, swarm = self._search, self.swarm
        hands = search.random.permutation(self._count).reshape(self._islands, -1)
        tasks = [
            Race(Swarm(swarm.genes[hand], swarm.dimness[hand]), self._record, float(search.bounds.time))
            for hand in hands
        ]
        outcomes = search.round(workers, tasks, max(each, min(4 * hands.shape[1], 2000)))
        for hand, outcome in zip(hands, outcomes, strict=False):
            swarm.genes[hand], swarm.dimness[hand] = outcome.task.swarm
            self._record = min(self._record, outcome.task.record)
        if (
            search.course.packed is not NO_GRID
            and self._record < INFEASIBLE
            and (not search.feasible or search.archive.front.scores[0, 1] > self._record)
        ):
            # The grid cannot tell Friday evening from Monday morning, and here a milestone's date does.
            search.course = search.course._replace(packed=NO_GRID)
            self.swarm, self._record = new_swarm(self._count, self._size), inf
        return bool(outcomes)
