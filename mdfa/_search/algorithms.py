"""The two algorithms, as the rounds that they play. Each yields after every round."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import count
from math import inf

import numpy as np

from mdfa._effort import MOST_TO_PROBE
from mdfa._search.archive import unbeaten
from mdfa._search.front import new_front
from mdfa._search.grid import NO_GRID
from mdfa._search.islands import Flight, Iteration, Outcome, Probe, Race
from mdfa._search.model import COST, TIME
from mdfa._search.paper import new_lattice
from mdfa._search.search import Search
from mdfa._search.swarm import INFEASIBLE, Swarm, new_swarm
from mdfa._search.workers import Workers

_ROUND_SECONDS = 0.03
_PACKED_SPEED = 10
_FEWEST_ON_ISLAND = 4
_MOST_RUNNERS = 4000
_MOST_GENES = 4_000_000
_MOST_ISLANDS = 8
_PROBING = 0.1  # how far through the search probes begin
_PROBE_EVALUATIONS = 300  # for each activity
_FEWEST_PROBES = 4  # for each cost limit; a budget too small for that does more good in flights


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
    speed = _PACKED_SPEED if search.course.packed is not NO_GRID else 1
    racing = _racing_share(size, speed > 1) if trading else 1.0
    # Under a time limit the evaluations are guessed for two cores; they only set the size of the swarm.
    races = min(pace.budget, 2 * pace.limit / seconds_each * speed) * racing
    flights = min(pace.budget, 2 * pace.limit / seconds_each) * (1 - racing)
    seconds = (races / speed + flights) * seconds_each
    islands = islands or _default_islands(seconds)
    # Rounds are many where each can still be worth a millisecond, and short enough for Ctrl-C and progress.
    shares = islands * float(np.clip(seconds / 0.001, 5, 30))
    runners = Runners(search, islands, races)
    search.warm(Race(runners.swarm, inf, 0.0), *[Flight(new_front(0, size), search.sky())] * trading)
    search.sow(rules=True)
    each = _ROUND_SECONDS * max(1, size / 100) ** 0.25 / seconds_each
    prober = Prober(search, islands, flights)
    for number in count(1):
        if search.shortest and not trading:
            return
        if search.feasible and (probes := prober.probes()):
            outcomes = search.round(workers, probes, _PROBE_EVALUATIONS * size)
        elif search.feasible and trading and (search.shortest or pace.done > racing or number % 10 == 0):
            moves = int(min(each, flights / shares))
            flight = Flight(search.archive.front, search.sky(max(1, min(moves // 8, 3000 // size))))
            outcomes = search.round(workers, [flight] * islands, moves)
        else:
            outcomes = runners.race(workers, int(min(each * speed, races / shares)), pace.done / racing)
        if not outcomes:
            return
        yield


def _racing_share(size: int, packed: bool) -> float:
    """The share of the search that goes to the race: more where it is harder, and where it is cheaper."""
    return float(np.interp(np.log10(size), [1, 2, 3], [0.05, 0.2, 0.75 if packed else 0.5]))


def _default_islands(seconds: float) -> int:
    """A power of two, with a tenth of a second's work for each."""
    return min(_MOST_ISLANDS, 1 << int(np.log2(1 + seconds / 0.1)))


class Prober:
    """On a small problem, races for the shortest plan that costs less than each on the time-cost front."""

    def __init__(self, search: Search, islands: int, evaluations: float) -> None:
        self._search, self._islands, size = search, islands, len(search.network.order)
        useful = COST in search.columns and size <= MOST_TO_PROBE
        self._share = search.course.tactics.probing if useful else 0.0
        self._affordable = evaluations * self._share / (_PROBE_EVALUATIONS * size)
        self._tried = Counter[float]()

    def probes(self) -> list[Probe]:
        """The next round's, least tried first. None outside their turn, or if too few can be afforded."""
        search = self._search
        if not _PROBING < search.pace.done < _PROBING + self._share:
            return []
        (plans, scores), costs = search.archive.front, search.course.model.modes["cost"]
        spent = costs[plans["mode"][unbeaten(scores[:, [TIME, COST]])]].sum(axis=1)
        margin = 1e-9 * (1 + np.abs(costs).sum())
        limits = np.maximum(spent - margin, search.network.least(costs).sum() + margin).tolist()
        chosen = []
        for _ in range(self._islands if len(limits) * _FEWEST_PROBES <= self._affordable else 0):
            chosen.append(min(limits, key=self._tried.__getitem__))
            self._tried[chosen[-1]] += 1
        return list(map(Probe, chosen))


class Runners:
    """The swarm, dealt out afresh to the islands for each round. Its dimmest drop out as the race goes on."""

    def __init__(self, search: Search, islands: int, evaluations: float) -> None:
        self._search, self._islands = search, islands
        self._size = size = len(search.network.order)
        count = min(0.6 * (evaluations * 120 / max(size, 120)) ** 0.5, _MOST_GENES / size, _MOST_RUNNERS)
        self._each = max(_FEWEST_ON_ISLAND, int(count / islands))
        self.swarm, self._record = new_swarm(self._each * islands, size), inf

    def race(self, workers: Workers, evaluations: int, done: float) -> list[Outcome]:
        search = self._search
        self._thin(1 - min(1.0, done) * (1 - search.course.tactics.survivors))
        genes, dimness = self.swarm
        hands = search.random.permutation(len(genes)).reshape(self._islands, -1)
        tasks = [
            Race(Swarm(genes[hand], dimness[hand]), self._record, float(search.bounds.time)) for hand in hands
        ]
        outcomes = search.round(workers, tasks, evaluations)
        for hand, outcome in zip(hands, outcomes, strict=False):
            genes[hand], dimness[hand] = outcome.task.swarm
            self._record = min(self._record, outcome.task.record)
        shortest = search.archive.front.scores[:, TIME].min(initial=inf)
        if self._record < min(INFEASIBLE, shortest):
            # The grid cannot tell Friday evening from Monday morning, and here a milestone's date does.
            search.course = search.course._replace(packed=NO_GRID)
            self.swarm, self._record = new_swarm(len(genes), self._size), inf
        return outcomes

    def _thin(self, share: float) -> None:
        genes, dimness = self.swarm
        count = self._islands * max(_FEWEST_ON_ISLAND, int(self._each * share))
        if count < len(genes):
            kept = np.argsort(dimness.min(axis=1), kind="stable")[:count]
            self.swarm = Swarm(genes[kept], dimness[kept])
