"""Windows of time, each solved as a problem of its own."""

import pickle
from contextlib import suppress
from dataclasses import replace
from math import inf

import pytest

import mdfa
from benchmarks.phases import in_series
from mdfa._search.arrays.records import TIME
from mdfa._search.decoders.horizon import modes_and_starts
from mdfa._search.islands import sweeping
from mdfa._search.islands.cutting import Dates
from mdfa._search.islands.search import Search
from mdfa._search.islands.stopping import Stopping
from mdfa._search.islands.windows import solved
from mdfa._search.moves import operators
from tests.solver.random_problems import packing, untidy


@pytest.fixture
def small_windows(monkeypatch):
    monkeypatch.setattr(sweeping, "WINDOW", 12)
    monkeypatch.setattr(sweeping, "OVERLAP", 3)
    monkeypatch.setattr(sweeping, "LEAST_STRETCH", 20)


def simpler(activity, start):
    """Fixed work is near the start. Demands begin with their activity, or else a window is not exact."""
    modes = tuple(
        replace(mode, demands=tuple(replace(each, offset=0) for each in mode.demands))
        for mode in activity.modes
    )
    fixed = None if activity.fixed_start is None else start + (activity.fixed_start - start) // 15
    return replace(activity, modes=modes, fixed_start=fixed)


def feasible_problems(count, **features):
    """Untidy problems whose limits decide the finish, each with a schedule that leaves much to gain."""
    for seed in range(count):
        problem = untidy(seed, 200, dates=0.004 * (seed % 2), **features)
        activities = tuple(simpler(each, problem.start) for each in problem.activities)
        resources = tuple(
            replace(each, limit=3, changes=(*each.changes, (problem.start + 30, 3)))
            for each in problem.resources
        )
        problem = replace(problem, activities=activities, resources=resources)
        with suppress(mdfa.InfeasibleError):
            yield problem, mdfa.solve(problem, objectives=("time",), evaluations=12).front[0]


def in_its_modes(problem, schedule):
    pairs = zip(problem.activities, schedule.modes, strict=True)
    problem = replace(
        problem, activities=tuple(replace(each, modes=(each.modes[mode],)) for each, mode in pairs)
    )
    return problem, mdfa.measure(problem, [0] * len(schedule.modes), schedule.starts)


def right_justified(problem, schedule):
    search = Search(problem, [TIME], schedule, Stopping(inf, inf, float), 0)
    return modes_and_starts(search.tables, search.right_justified(search.context.guides[-1]))


@pytest.mark.parametrize("one_calendar", [False, True])
def test_each_window_is_a_valid_problem_and_its_solution_fits_the_rest(small_windows, one_calendar):
    moved = 0
    for found in feasible_problems(16, one_calendar=one_calendar):
        problem, schedule = in_its_modes(*found)
        problem = replace(problem, cost_limit=None)  # waiting can cost more
        dates = Dates(problem, *right_justified(problem, schedule))
        sweep = sweeping.Sweep(dates, 0, len(dates.order), 8)
        while sweep.moving:
            window = pickle.loads(pickle.dumps(sweep.window(60)))
            assert not mdfa.verify(
                replace(window.problem), mdfa.measure(window.problem, window.modes, window.starts)
            )
            sweep.advance(solution := solved(window, operators.OPERATORS, 0))
            whole = mdfa.measure(problem, dates.modes, dates.now.starts)
            assert not mdfa.verify(problem, whole)
            assert whole.time <= schedule.time
            moved += solution.starts[:-1] != window.starts[:-1]
        assert sorted(sweep.order) == list(range(len(problem.activities)))
    assert moved > 50


def test_a_search_with_windows_keeps_to_every_rule_and_its_budget(small_windows, monkeypatch):
    windows = []
    monkeypatch.setattr(
        "mdfa._search.islands.tasks.solved", lambda *task: windows.append(task) or solved(*task)
    )
    for problem, first in feasible_problems(8):
        result = mdfa.solve(problem, initial=first, evaluations=3000, islands=2)
        assert result.evaluations <= 3000
        assert result.front[0].time <= first.time
        assert not any(mdfa.verify(problem, each) for each in result.front)
    assert len(windows) > 20


@pytest.fixture(scope="module")
def phases():
    return in_series([packing(seed) for seed in range(60)])


def test_windows_at_least_halve_the_gap_to_the_optimum_of_a_plan_in_phases(phases, monkeypatch):
    def gap():
        return mdfa.solve(phases, objectives=("time",), evaluations=4000).front[0].time - 60 * 30

    with_windows = gap()
    monkeypatch.setattr(operators, "OPERATORS", operators.OPERATORS._replace(windows=0.0))
    assert 0 <= with_windows <= gap() / 2


def test_sweeps_give_the_same_front_on_any_number_of_threads(phases):
    one, two = (mdfa.solve(phases, evaluations=2000, islands=2, threads=count) for count in (1, 2))
    assert one.front == two.front
