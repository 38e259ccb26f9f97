"""The least limits that reach a date: for limits left to the search, and for dates that the limits miss."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import ceil

import mdfa
from mdfa._toolkit import Times, amended, earliest_dates
from mdfa_bridge._model.model import Model
from mdfa_bridge._model.overloads import true_profiles
from mdfa_bridge._model.supplies import Staffed, overloaded_by, staffed, with_supplies
from mdfa_bridge._model.targets import Targets, projects_due
from mdfa_bridge._plan.records import SLACK, Resource
from mdfa_bridge._solve.budget import SharedBudget
from mdfa_bridge._solve.freeze import held
from mdfa_bridge._solve.front import Found
from mdfa_bridge._solve.settle import settled

MOST_PLANS = 10
_ON_TIME_SHARE = 0.45


def least_auto_limits(
    model: Model, automatic: Sequence[Resource], budget: SharedBudget
) -> tuple[dict[Resource, float], mdfa.Schedule]:
    """The least whole limits for resources that the model leaves unlimited, and a schedule within them."""
    network, targets = model.network, Targets(model)
    indices = [index for index, each in enumerate(network.resources) if each in automatic]
    early = _unlimited(model, model.standing.modes, keep_dates=True)
    targets.allow(early)
    for problem in (targets.problem(), model.problem):
        resources = [
            replace(each, limit=0) if index in indices else each
            for index, each in enumerate(problem.resources)
        ]
        time = problem.calendars[0].between(problem.start, model.problem.deadline or 0)
        try:
            limited, supplies = with_supplies(model, amended(problem, resources=tuple(resources)), indices)
            schedule = budget.staff(model, limited, supplies, early, Times(time, time), 1.0)[0].schedule
            break
        except mdfa.InfeasibleError:  # the plan's own dates give way
            if problem is model.problem:
                raise
    usage = true_profiles(model.limited, model.timeline(schedule))
    peaks = {network.resources[each]: int(usage[each].used.max()) / network.scales[each] for each in indices}
    return {each: float(max(1, ceil(peak - SLACK))) for each, peak in peaks.items()}, schedule


def staffing_plans(found: Found, fastest: mdfa.Schedule, budget: SharedBudget) -> tuple[Staffed, ...]:
    """From the finish with limits ignored to the `fastest` within them; none if they cost no time."""
    model = found.model
    planned = _unlimited(model, model.standing.modes, keep_dates=True)
    modes = [
        min(enumerate(each.modes), key=lambda pair: pair[1].duration)[0] for each in model.problem.activities
    ]
    early = _unlimited(model, modes, keep_dates=False)
    early = min(early, planned, key=lambda each: each.time)
    if early.time >= fastest.time or not (indices := overloaded_by(model, {early, planned})):
        return ()
    on_time = _on_time(found, indices, planned, budget) if planned.time < fastest.time else []
    plans = list(on_time)
    with suppress(mdfa.InfeasibleError):
        problem, supplies = with_supplies(model, found.problem, indices)
        first = on_time[0].schedule if on_time and on_time[0].schedule.time <= early.time else early
        curve = budget.staff(
            model, problem, supplies, first, Times(first.time, fastest.time, MOST_PLANS - 1), 1.0
        )
        plans += [staffed(model, indices, each) for each in curve]
    # Only the plan that was searched for the planner's date keeps each project's date too.
    plans = [
        each
        for each in plans
        if each in on_time
        or not (on_time and each.schedule.time <= planned.time and each.price <= on_time[0].price)
    ]
    kept: list[Staffed] = []
    for each in sorted(
        [*plans, Staffed(fastest, {}, {}, 0.0)], key=lambda each: (each.schedule.time, each.price)
    ):
        if not kept or (
            each.price < kept[-1].price and (each in on_time or each.extra_units < kept[-1].extra_units)
        ):
            kept.append(each._replace(schedule=_in_place(model, each)))
    return tuple(kept)


def _on_time(
    found: Found, indices: Sequence[int], planned: mdfa.Schedule, budget: SharedBudget
) -> list[Staffed]:
    """The plan that keeps the planner's finish, each project's, and the dates that are met now."""
    model, targets = found.model, Targets(found.model)
    targets.allow(planned)
    problem = projects_due(
        model, held(model, targets.problem(), found.frozen), model.project_finishes(planned)
    )
    problem, supplies = with_supplies(
        model, amended(problem, deadline=_sooner(problem, model.finish(planned))), indices
    )
    try:
        times = Times(planned.time, planned.time)
        return [
            staffed(model, indices, budget.staff(model, problem, supplies, planned, times, _ON_TIME_SHARE)[0])
        ]
    except mdfa.InfeasibleError:
        return []


def _sooner(problem: mdfa.Problem, deadline: int) -> int:
    return min(deadline, problem.deadline or deadline)


def _unlimited(model: Model, modes: Sequence[int], keep_dates: bool) -> mdfa.Schedule:
    """Every activity as early as its logic allows or, with `keep_dates`, no sooner than it stands."""
    floors: Mapping[int, int] = {node: model.standing.starts[node] for node in model.network.nodes.values()}
    return mdfa.measure(
        model.problem, modes, earliest_dates(model.problem, modes, floors if keep_dates else {}).starts
    )


def _in_place(model: Model, plan: Staffed) -> mdfa.Schedule:
    """With its as-late-as-possible work where the tool will put it, if its limits allow."""
    network, resources = model.network, list(model.problem.resources)
    for resource, units in plan.limits.items():
        index = network.resources.index(resource)
        resources[index] = replace(resources[index], limit=round(units * network.scales[index]), changes=())
    if any(not plan.limits.keys().isdisjoint(each) for each in model.limited.alone.values()):
        return plan.schedule  # the cut demands could not tell whether it fits
    return settled(model, amended(model.problem, resources=tuple(resources)), plan.schedule)
