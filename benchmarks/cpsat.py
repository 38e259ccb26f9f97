"""The shortest schedule of a PSPLIB-style instance, by OR-Tools' CP-SAT."""

from __future__ import annotations

from ortools.sat.python import cp_model

from benchmarks.setting import CORES, verified
from mdfa import Activity, Mode, Problem, Schedule, measure


def shortest(problem: Problem, seconds: float) -> Schedule | None:
    """The best verified schedule found in the time, which does not count building the model."""
    model = cp_model.CpModel()
    horizon = sum(max(mode.duration for mode in activity.modes) for activity in problem.activities)
    jobs = [_Job(model, problem, activity, horizon) for activity in problem.activities]
    makespan = model.new_int_var(0, horizon, "")
    for link in problem.links:
        model.add(jobs[link.successor].start >= jobs[link.predecessor].end)
    for index in set(range(len(jobs))) - {link.predecessor for link in problem.links}:
        model.add(makespan >= jobs[index].end)
    # An interval that fills each resource after the finish lets energy reasoning bound the makespan.
    afterwards = model.new_interval_var(makespan, model.new_int_var(1, horizon + 1, ""), horizon + 1, "")
    for index, resource in enumerate(problem.resources):
        users = [job for job in jobs if any(_units(mode, index) for mode in job.modes)]
        demands = [job.by_mode([_units(mode, index) for mode in job.modes]) for job in users]
        intervals = [job.interval for job in users]
        model.add_cumulative([*intervals, afterwards], [*demands, resource.limit], resource.limit)
    for index, budget in enumerate(problem.budgets):
        spent = (
            mode.consumes[index] * on for job in jobs for mode, on in zip(job.modes, job.on, strict=True)
        )
        model.add(sum(spent) <= budget.limit)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = CORES
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    modes = [job.usable[list(map(solver.boolean_value, job.on)).index(True)] for job in jobs]
    return verified(problem, [measure(problem, modes, [solver.value(job.start) for job in jobs])])[0]


class _Job:
    """One interval, whose length and demands follow a literal for each mode that fits the limits."""

    def __init__(self, model: cp_model.CpModel, problem: Problem, activity: Activity, horizon: int) -> None:
        self.model = model
        self.usable = [
            number
            for number, mode in enumerate(activity.modes)
            if not mode.duration
            or all(demand.units <= problem.resources[demand.resource].limit for demand in mode.demands)
        ]
        self.modes = [activity.modes[number] for number in self.usable]
        self.on = [model.new_bool_var("") for _ in self.modes]
        model.add_exactly_one(self.on)
        self.start, self.end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
        duration = self.by_mode([mode.duration for mode in self.modes])
        self.interval = model.new_interval_var(self.start, duration, self.end, "")

    def by_mode(self, values: list[int]) -> cp_model.IntVar | int:
        if len(set(values)) == 1:
            return values[0]
        variable = self.model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        for value, on in zip(values, self.on, strict=True):
            self.model.add(variable == value).only_enforce_if(on)
        return variable


def _units(mode: Mode, resource: int) -> int:
    return sum(demand.units for demand in mode.demands if demand.resource == resource)
