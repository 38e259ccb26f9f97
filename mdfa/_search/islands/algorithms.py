"""The two algorithms, as the rounds that they play. Each yields after every round."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import inf

import numpy as np

from mdfa._search.arrays.grid import NO_GRID
from mdfa._search.arrays.records import COST, TIME
from mdfa._search.effort import MOST_FOR_EPSILON_CONSTRAINT, PACKED_SPEED
from mdfa._search.islands.annealing import Annealing
from mdfa._search.islands.constraining import EVALUATIONS_EACH, EpsilonConstraints
from mdfa._search.islands.crashing import crash
from mdfa._search.islands.search import Search
from mdfa._search.islands.sweeping import Sweeping
from mdfa._search.islands.tasks import Findings, Iteration, Shorten, TradeOff
from mdfa._search.islands.workers import Workers
from mdfa._search.moves.paper import new_lattice
from mdfa._search.moves.scores import new_front
from mdfa._search.moves.shorten import FEWEST_FIREFLIES, INFEASIBLE, Swarm, brightest, new_swarm

_ROUND_SECONDS = 0.03
_MOST_FIREFLIES = 4000
_MOST_GENES = 4_000_000
_MOST_ISLANDS = 8
_MOST_SLOTS = 250_000  # in all the schedules of a dense time-cost front


def paper(search: Search, workers: Workers, islands: int | None, seconds_each: float) -> Iterator[None]:
    """Each island is a lattice of its own; they share only the archive."""
    lattices = [new_lattice(search.columns, len(search.tables.order)) for _ in range(islands or 1)]
    search.compile(Iteration(lattices[0], search.archive.front.scores, search.scaling()))
    search.seed_archive(rules=False)
    while not (search.shortest and len(search.columns) == 1):
        known, scaling = search.archive.front.scores, search.scaling()._replace(longest=inf)
        tasks = [Iteration(lattice, known, scaling) for lattice in lattices]
        returned = search.round(workers, tasks, int(_ROUND_SECONDS / seconds_each))
        if not returned:
            return
        lattices[: len(returned)] = [findings.task.lattice for findings in returned]
        yield


def mdfa(search: Search, workers: Workers, islands: int | None, seconds_each: float) -> Iterator[None]:
    """The swarm looks for the shortest schedule, and then fireflies trade the objectives off."""
    size, stopping, trading = len(search.tables.order), search.stopping, len(search.columns) > 1
    speed = 1 if search.context.packed is NO_GRID else PACKED_SPEED
    shortening = _shortening_share(size, speed > 1) if trading else 1.0
    # Under a time limit the evaluations are guessed for two cores; they only set the size of the swarm.
    to_shorten = min(stopping.budget, 2 * stopping.limit / seconds_each * speed) * shortening
    to_trade = min(stopping.budget, 2 * stopping.limit / seconds_each) * (1 - shortening)
    seconds = (to_shorten / speed + to_trade) * seconds_each
    islands = islands or _default_islands(seconds)
    # Rounds are many where each can still be worth a millisecond, and short enough for Ctrl-C and progress.
    shares = islands * float(np.clip(seconds / 0.001, 5, 30))
    population = Population(search, islands, to_shorten)
    search.compile(
        Shorten(population.swarm, inf, 0.0), *[TradeOff(new_front(0, size), search.scaling())] * trading
    )
    each = _ROUND_SECONDS * max(1, size / 100) ** 0.25 / seconds_each
    share = search.context.operators.annealing if trading and size > MOST_FOR_EPSILON_CONSTRAINT else 0.0
    annealing = Annealing(search, workers, islands, int(each), seconds_each) if share else None
    yield from _seed(search)
    constraints = EpsilonConstraints(search, islands, to_trade)
    sweeping = Sweeping(search, workers, islands, shortening)
    for number in count(1):
        if search.shortest and not trading:
            return
        if sweeping.is_due:
            yield from sweeping.rounds()
            continue
        if annealing and search.feasible and (search.shortest or stopping.done > shortening):
            yield from annealing.rounds(share)
            annealing = None
        if search.feasible and (runs := constraints.runs()):
            returned = search.round(workers, runs, EVALUATIONS_EACH * size)
        elif (
            search.feasible
            and trading
            and (search.shortest or stopping.done > shortening or number % 10 == 0)
        ):
            moves = int(min(each, to_trade / shares))
            task = TradeOff(search.archive.front, search.scaling(max(1, min(moves // 8, 3000 // size))))
            returned = search.round(workers, [task] * islands, moves)
        else:
            returned = population.shorten(
                workers, int(min(each * speed, to_shorten / shares)), stopping.done / shortening
            )
        if not returned:
            return
        yield


def _seed(search: Search) -> Iterator[None]:
    """The swarm and the epsilon-constraint runs cover a small problem without the costlier seeds."""
    size, operators, archive = len(search.tables.order), search.context.operators, search.archive
    large, choice = size > MOST_FOR_EPSILON_CONSTRAINT, len(search.tables.modes) > size
    if search.columns == [TIME, COST]:
        # The cost of a deadline is read from the point before it, so this front must be dense.
        archive.capacity = max(archive.capacity, min(3 * archive.capacity, _MOST_SLOTS // size))
    search.seed_archive(rules=True)
    if large and operators.parallel and search.limited:
        yield from search.seed_in_parallel()
    if choice and COST in search.columns:
        yield from crash(search, seeds=large and bool(operators.relaxation))


def _shortening_share(size: int, packed: bool) -> float:
    """The share of the search that goes to shortening: more where it is harder, and where it is cheaper."""
    return float(np.interp(np.log10(size), [1, 2, 3], [0.05, 0.2, 0.75 if packed else 0.5]))


def _default_islands(seconds: float) -> int:
    """A power of two, with a tenth of a second's work for each."""
    return min(_MOST_ISLANDS, 1 << int(np.log2(1 + seconds / 0.1)))


class Population:
    """The swarm, dealt out afresh to the islands for each round. The dimmest drop out as time goes on."""

    def __init__(self, search: Search, islands: int, evaluations: float) -> None:
        self._search, self._islands = search, islands
        self._size = size = len(search.tables.order)
        count = min(0.6 * (evaluations * 120 / max(size, 120)) ** 0.5, _MOST_GENES / size, _MOST_FIREFLIES)
        self._each = max(FEWEST_FIREFLIES, int(count / islands))
        self.swarm, self._best = new_swarm(self._each * islands, size), inf
        if len(search.tables.modes) == size:  # a long search needs the variety that modes would give
            operators = search.context.operators
            shifts = operators.shifts * float(np.interp(evaluations / size, [300, 1200], [1.0, 1.9]))
            search.context = search.context._replace(operators=operators._replace(shifts=shifts))

    def shorten(self, workers: Workers, evaluations: int, done: float) -> list[Findings]:
        search = self._search
        self._thin(1 - min(1.0, done) * (1 - search.context.operators.survivors))
        genes, fitness = self.swarm
        groups = search.random.permutation(len(genes)).reshape(self._islands, -1)
        tasks = [
            Shorten(Swarm(genes[members], fitness[members]), self._best, float(search.bounds.time))
            for members in groups
        ]
        returned = search.round(workers, tasks, evaluations)
        for members, findings in zip(groups, returned, strict=False):
            genes[members], fitness[members] = findings.task.swarm
            self._best = min(self._best, findings.task.best)
        shortest = search.archive.front.scores[:, TIME].min(initial=inf)
        if self._best < min(INFEASIBLE, shortest):
            # The grid cannot tell Friday evening from Monday morning, and here a milestone's date does.
            search.context = search.context._replace(packed=NO_GRID)
            self.swarm, self._best = new_swarm(len(genes), self._size), inf
        return returned

    def _thin(self, share: float) -> None:
        count = self._islands * max(FEWEST_FIREFLIES, int(self._each * share))
        if count < len(self.swarm.genes):
            self.swarm = brightest(self.swarm, count)
