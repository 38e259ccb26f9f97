"""What no schedule can beat, and the latest dates from which the first priorities come."""

from __future__ import annotations

from bisect import bisect_left
from math import fsum
from typing import NamedTuple

import numpy as np

from mdfa._search.clock import next_start, tick, worked
from mdfa._search.jit import entry
from mdfa._search.logic import due, final_start, finish_of, first_start, ready
from mdfa._search.model import NEVER, SLOT, Floats, Integers, Model, Records, Work, owners
from mdfa._search.network import Network
from mdfa._search.skyline import clear, fit, locate


class Bounds(NamedTuple):
    time: int
    cost: float
    hopeless: bool  # no schedule can be feasible
    latest: Records  # the latest dates that logic alone allows


def find_bounds(network: Network, model: Model, work: Work) -> Bounds:
    problem, terms = network.problem, model.terms[0]
    model = model._replace(links=_shortest_lags(model))
    early, late, loose = np.zeros((3, len(model.activities)), dtype=SLOT)
    missed = earliest_dates(model, work, early)
    critical = int(early["finish"].max())
    undated = model.modes.copy()
    undated["start_by"] = undated["finish_by"] = NEVER
    shares, needed = _least_work(model)
    spans = np.zeros((len(model.resources), 2), dtype=np.int64)

    def possible(end: int) -> bool:
        latest_dates(model._replace(modes=undated), loose, end)
        return enough_room(model, early, loose, shares, needed, spans)

    end = bisect_left(range(terms["horizon"]), True, lo=min(critical, terms["horizon"]), key=possible)
    latest_dates(model, late, critical)
    time = problem.calendars[0].between(problem.start, problem.start + end)
    cost = fsum([problem.base_cost, problem.indirect_cost * time, *network.least(network.least_costs)])
    overspent = np.any(network.least(model.consumes).sum(axis=0) > model.budgets[:, 0])
    return Bounds(
        time, cost, bool(missed or overspent or end > terms["deadline"] or cost > terms["cost_limit"]), late
    )


def _shortest_lags(model: Model) -> Records:
    links, activities = model.links.copy(), model.activities
    half = len(links) // 2
    predecessors = np.concatenate([links["other"][:half], owners(activities, "out")])
    shares = [
        np.floor(
            links["share"] * extreme.reduceat(model.modes["duration"], activities["first_mode"])[predecessors]
            + 0.5
        )
        for extreme in (np.minimum, np.maximum)
    ]
    links["lag"] += np.minimum(*shares).astype(np.int64)
    links["share"] = 0
    return links


def _least_work(model: Model) -> tuple[Integers, Floats]:
    """Pairs of a resource and a calendar on its axis (or -1 for any), and the work that each must carry."""
    modes, activities = model.modes, model.activities
    choices = activities["end_mode"] - activities["first_mode"]
    mode = np.repeat(np.arange(len(modes)), modes["end_leg"] - modes["first_hold"])[model.holds["units"] > 0]
    holds, tables = model.holds[model.holds["units"] > 0], model.holds["shifts"].max(initial=0) + 2
    codes = holds["resource"] * tables + [holds["shifts"] + 1, np.zeros_like(mode)]
    codes, share = np.unique(codes.ravel(), return_inverse=True)
    count = max(1, len(codes))
    pairs, which = np.unique(np.tile(mode, 2) * count + share, return_inverse=True)
    work = np.bincount(which, np.tile(holds["units"] * holds["length"].astype(np.float64), 2))
    activity = owners(activities, "mode")[pairs // count]
    pairs, which, found = np.unique(activity * count + pairs % count, return_inverse=True, return_counts=True)
    least = np.full(len(pairs), np.inf)
    np.minimum.at(least, which, work)
    certain = (found == choices[pairs // count]) & (activities["fixed"][pairs // count] == 0)
    needed = np.bincount(pairs % count, least * certain, minlength=len(codes)).astype(np.float64)
    return np.column_stack([codes // tables, codes % tables - 1]).astype(np.int64), needed


@entry
def earliest_dates(model: Model, work: Work, plan: Records) -> bool:
    """Each activity's least start and finish over its modes, as if alone. True if one must miss a date."""
    clock, holds, missed = model.clock, model.holds, False
    clear(model, work)
    for index in range(len(plan)):
        activity, slot = model.activities[index], plan[index]
        starts, finishes = ready(clock, model.links, model.modes, plan, activity)
        slot.mode, slot.start, slot.finish, late = activity.first_mode, NEVER, NEVER, True
        for row in range(activity.first_mode, activity.end_mode):
            mode = model.modes[row]
            start = mode.release if activity.fixed else first_start(clock, holds, mode, starts, finishes)
            if not activity.fixed and not mode.tangled and mode.expires == NEVER:
                start = fit(clock, holds, model.resources, work.nodes, work.blocked, mode, start, NEVER, 1)
            finish = finish_of(clock, holds, mode, start)
            slot.start, slot.finish = min(slot.start, start), min(slot.finish, finish)
            late &= start > mode.start_by or finish > mode.finish_by
        missed |= late
    return missed


@entry
def latest_dates(model: Model, plan: Records, end: int) -> None:
    """Each activity's greatest start and finish over its modes, with limits ignored."""
    clock, holds = model.clock, model.holds
    for index in range(len(plan) - 1, -1, -1):
        activity, slot = model.activities[index], plan[index]
        slot.mode, slot.start, slot.finish = activity.first_mode, -NEVER, -NEVER
        for row in range(activity.first_mode, activity.end_mode):
            mode = model.modes[row]
            starts, finishes = due(clock, model.links, model.modes, plan, activity, mode)
            start = final_start(clock, holds, mode, starts, min(finishes, end))
            finish = finish_of(clock, holds, mode, start)
            if activity.end_mode - activity.first_mode > 1:
                finish = next_start(clock, mode.calendar, finish)
            slot.start, slot.finish = max(slot.start, start), max(slot.finish, finish)


@entry
def enough_room(
    model: Model, early: Records, late: Records, shares: Integers, needed: Floats, spans: Integers
) -> bool:
    """Whether each resource has room for the work `needed`, between its first use and its last."""
    clock, nodes = model.clock, model.skyline
    for number in range(len(spans)):
        spans[number, 0], spans[number, 1] = NEVER, 0
    for index in range(len(early)):
        activity = model.activities[index]
        for row in range(
            model.modes[activity.first_mode].first_hold, model.modes[activity.end_mode - 1].end_leg
        ):
            hold = model.holds[row]
            if hold.units and not activity.fixed:
                begins = tick(clock, hold.shifts, worked(clock, hold.calendar, early[index].start))
                ends = tick(clock, hold.shifts, worked(clock, hold.calendar, late[index].finish) - 1) + 1
                spans[hold.resource, 0] = min(spans[hold.resource, 0], begins)
                spans[hold.resource, 1] = max(spans[hold.resource, 1], ends)
    for share in range(len(shares)):
        number, shifts = shares[share, 0], shares[share, 1]
        time, room = spans[number, 0], 0.0
        node = locate(nodes, model.resources[number], time)
        while time < spans[number, 1]:
            until = min(nodes[nodes[node].next].time, spans[number, 1])
            ticks = until - time if shifts < 0 else worked(clock, shifts, until) - worked(clock, shifts, time)
            room += float(max(0, nodes[node].free)) * ticks
            time, node = until, nodes[node].next
        if room < needed[share] * (1 - 1e-12):
            return False
    return True
