"""Epsilon-constraint runs: the swarm looks for the shortest schedule within a limit on its modes' cost."""

from __future__ import annotations

from collections import Counter

import numpy as np

from mdfa._search.arrays.records import COST, TIME, Floats
from mdfa._search.effort import MOST_FOR_EPSILON_CONSTRAINT
from mdfa._search.islands.archive import unbeaten
from mdfa._search.islands.search import Search
from mdfa._search.islands.tasks import EpsilonConstraint

EVALUATIONS_EACH = 300
"""Of a run, for each activity."""

_FROM = 0.1  # how far through the search those runs begin
_FEWEST_RUNS = 4  # for each cost limit; a budget too small for that does more good in trading off


class EpsilonConstraints:
    """On a small problem, the runs that look for a schedule cheaper than each of the front's."""

    def __init__(self, search: Search, islands: int, evaluations: float) -> None:
        self._search, self._islands, size = search, islands, len(search.tables.order)
        useful = COST in search.columns and size <= MOST_FOR_EPSILON_CONSTRAINT
        self._share = search.context.operators.epsilon_constraint if useful else 0.0
        self._affordable = evaluations * self._share / (EVALUATIONS_EACH * size)
        self._tried = Counter[float]()

    def runs(self) -> list[EpsilonConstraint]:
        """The next round's, least tried first. None outside their turn, or if too few can be afforded."""
        if not _FROM < self._search.stopping.done < _FROM + self._share:
            return []
        limits, chosen = _limits(self._search).tolist(), []
        for _ in range(self._islands if len(limits) * _FEWEST_RUNS <= self._affordable else 0):
            chosen.append(min(limits, key=self._tried.__getitem__))
            self._tried[chosen[-1]] += 1
        return [EpsilonConstraint(limit) for limit in chosen]


def _limits(search: Search) -> Floats:
    """Just less than the modes cost in each schedule of the time-cost front, from the shortest on."""
    (schedules, scores), costs = search.archive.front, search.context.arrays.modes["cost"]
    spent = costs[schedules["mode"][unbeaten(scores[:, [TIME, COST]])]].sum(axis=1)
    margin = 1e-9 * (1 + np.abs(costs).sum())
    return np.asarray(np.maximum(spent - margin, search.tables.least(costs).sum() + margin))
