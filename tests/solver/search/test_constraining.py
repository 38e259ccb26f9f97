"""Epsilon-constraint runs along the front, against dynamic programming."""

from math import inf
from random import Random

import pytest

from mdfa import Activity, Demand, Mode, Problem, Resource, verify
from mdfa._search.arrays.records import COST, TIME
from mdfa._search.islands.constraining import along_the_front
from mdfa._search.islands.crashing import crash
from mdfa._search.islands.search import Search
from mdfa._search.islands.stopping import Stopping
from mdfa._search.islands.workers import Threads


def one_crane(seed):
    """Every mode needs the crane, so the makespan is the sum of the durations."""
    random = Random(seed)

    def modes():
        durations, costs = sorted(random.sample(range(1, 10), 3)), sorted(random.sample(range(30), 3))[::-1]
        return tuple(Mode(*pair, (Demand(0, 1),)) for pair in zip(durations, costs, strict=True))

    return Problem(tuple(Activity("A", modes()) for _ in range(40)), (), (Resource("Crane", 1),))


def least_costs(problem):
    least = {0: 0}
    for activity in problem.activities:
        pairs = [
            (time + mode.duration, cost + mode.cost)
            for time, cost in least.items()
            for mode in activity.modes
        ]
        least = dict(sorted(pairs, reverse=True))
    return least


def followed(problem, evaluations):
    """The search after its runs, and the evaluations that they took."""
    search = Search(problem, [TIME, COST], None, Stopping(evaluations, inf, float), 0)
    search.seed_archive(rules=True)
    list(crash(search, seeds=True))
    seeds = search.stopping.used
    list(along_the_front(search, Threads(1), 2, 1.0))
    return search, search.stopping.used - seeds


@pytest.mark.parametrize("seed", range(3))
def test_runs_find_points_near_the_exact_front(seed):
    problem = one_crane(seed)
    search, _ = followed(problem, 6000)
    front, least = search.front(waits=False), least_costs(problem)
    spread = least[min(least)] - min(least.values())
    excess = [(each.cost - least[each.time]) / spread for each in front]
    assert search.stopping.used <= 6000
    assert not any(verify(problem, each) for each in front)
    assert sum(0 <= each <= 0.02 for each in excess) >= 16


def test_runs_that_would_be_too_short_are_left_out():
    assert followed(one_crane(0), 400)[1] == 0
