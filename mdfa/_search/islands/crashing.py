"""Bound the cost with the time-cost relaxation, and seed the front from it.

Both yield now and then, and stop where they are once a quarter of the search is done.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import fsum, inf

import numpy as np

from mdfa._search.arrays.records import Integers
from mdfa._search.decoders.horizon import schedule_of
from mdfa._search.decoders.relaxation import Relaxation
from mdfa._search.islands.search import Search

_MOST_SHARE = 0.25
_SEEDS_A_SECOND = 12  # of a time limit
_VISITS_A_ROUND = 10_000_000
_VISITS_EACH = 8
"""An evaluation is this many visits to an arc, for each mode and link."""


def crash(search: Search, seeds: bool) -> Iterator[None]:
    """Raise the bound where a deadline or an indirect cost lets it rise, and then make the `seeds`."""
    problem, tables, arrays, relaxation = search.problem, search.tables, search.context.arrays, None
    if problem.deadline is not None or problem.indirect_cost:
        relaxation = Relaxation(tables, arrays, bound=True)
        yield from _bound_cost(search, relaxation)
    if seeds and _affordable(search):
        # On one calendar the two relaxations are the same, so the sweep can go on from the deadline.
        if relaxation is None or len(tables.calendars) > 1 or problem.indirect_cost:
            relaxation = Relaxation(tables, arrays, bound=False)
        yield from _seed(search, relaxation)


def _bound_cost(search: Search, relaxation: Relaxation) -> Iterator[None]:
    """Raise the bound to the relaxation's least cost between the bound on time and the deadline."""
    problem, tables, shortest = search.problem, search.tables, search.bounds.time
    longest, price = max(shortest, search.deadline), float(problem.indirect_cost)
    yield from _shorten(search, relaxation, longest, inf)
    yield from _shorten(search, relaxation, shortest, price)
    time = min(max(relaxation.time, shortest), longest) if relaxation.slope >= price else shortest
    # The curve is convex, so wherever the work ran out it lies above its tangent.
    premium = relaxation.premium + (
        relaxation.slope * (relaxation.time - time) if time < relaxation.time else 0
    )
    if premium < inf:
        least = fsum([problem.base_cost, price * time, *tables.least(tables.least_costs)])
        cost = least + (1 - 1e-9) * premium  # the flows are rounded
        search.bounds = search.bounds._replace(cost=max(search.bounds.cost, cost))


def _seed(search: Search, relaxation: Relaxation) -> Iterator[None]:
    """Offer the archive the relaxation's modes, rounded, for as many times as it has room for."""
    arrays, stopping = search.context.arrays, search.stopping
    longest = min(relaxation.time, search.deadline)
    count = max(2, int(min(search.archive.capacity, stopping.budget / 20, _SEEDS_A_SECOND * stopping.limit)))
    for target in spread(search.bounds.time, longest, count, arrays.terms[0]["grain"])[::-1].tolist():
        yield from _shorten(search, relaxation, target, inf)
        if not _affordable(search):
            return
        search.add_seed(schedule_of(*relaxation.rounded()), keep_dates=False)
        yield
        if relaxation.time > target:
            return


def spread(low: int, high: int, count: int, grain: int, power: float = 1.0) -> Integers:
    """Up to `count` times that end with `high`, in whole grains from `low`.

    They are evenly spaced or, with a `power` above 1, closer near `low`.
    """
    grains = np.rint(max(0, -((low - high) // grain)) * np.linspace(1, 0, count) ** power).astype(np.int64)
    return np.unique(np.minimum(low + grain * grains, high))


def _shorten(search: Search, relaxation: Relaxation, target: int, price: float) -> Iterator[None]:
    arrays = search.context.arrays
    each = _VISITS_EACH * (len(arrays.modes) + len(arrays.links) // 2)
    while relaxation.time > target and relaxation.slope < price and (allowed := _affordable(search)):
        visits = relaxation.shorten(target, price, min(_VISITS_A_ROUND, allowed * each))
        search.stopping.used += min(allowed, -(-visits // each))
        yield


def _affordable(search: Search) -> int:
    stopping = search.stopping
    left = min(1e9, _MOST_SHARE * stopping.budget - stopping.used)
    return int(left) if stopping.done < _MOST_SHARE else 0
