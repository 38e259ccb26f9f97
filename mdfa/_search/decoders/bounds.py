"""What no schedule can beat, and the latest dates from which the first priorities come."""

from __future__ import annotations

from bisect import bisect_left
from math import fsum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdfa._search.arrays.clock import next_start, tick, worked
from mdfa._search.arrays.profiles import clear, fit, locate
from mdfa._search.arrays.records import NEVER, SLOT, Arrays, Floats, Integers, Records, Scratch, owners
from mdfa._search.arrays.tables import Tables
from mdfa._search.decoders.logic import earliest_bounds, final_start, finish_of, first_start, latest_bounds
from mdfa._search.jit import entry


class Bounds(NamedTuple):
    time: int
    cost: float
    hopeless: bool  # no schedule can be feasible
    earliest: Records  # each activity's, as if it were alone
    latest: Records  # the latest dates that logic alone allows


def find_bounds(tables: Tables, arrays: Arrays, scratch: Scratch) -> Bounds:
    problem, terms = tables.problem, arrays.terms[0]
    arrays = arrays._replace(links=shortest_lags(arrays))
    early, late = np.zeros((2, len(arrays.activities)), dtype=SLOT)
    missed = earliest_dates(arrays, scratch, early)
    critical, room = int(early["finish"].max()), Room(arrays, early)
    ends = range(terms["horizon"])
    end = bisect_left(
        ends, True, lo=min(critical, len(ends)), key=lambda end: not room.short(arrays, end).any()
    )
    latest_dates(arrays, late, critical)
    time = problem.calendars[0].between(problem.start, problem.start + end)
    cost = fsum([problem.base_cost, problem.indirect_cost * time, *tables.least(tables.least_costs)])
    overspent = np.any(tables.least(arrays.consumes).sum(axis=0) > arrays.budgets[:, 0])
    hopeless = missed or overspent or end > terms["deadline"] or cost > terms["cost_limit"]
    return Bounds(time, cost, bool(hopeless), early, late)


class Room:
    """Tests limits against the work that must be done by an end, from the `early` dates on."""

    def __init__(self, arrays: Arrays, early: Records) -> None:
        undated = arrays.modes.copy()
        undated["start_by"] = undated["finish_by"] = NEVER
        self._logic = arrays._replace(links=shortest_lags(arrays), modes=undated)
        self._early, (self._shares, self._needed) = early, _least_work(arrays)

    def short(self, arrays: Arrays, end: int) -> NDArray[np.bool_]:
        """For each resource, whether its limits in these arrays leave too little room for its least work."""
        late, count = np.zeros_like(self._early), len(arrays.resources)
        spans, short = np.zeros((count, 2), dtype=np.int64), np.zeros(count, dtype=np.bool_)
        latest_dates(self._logic, late, end)
        mark_short(arrays, self._early, late, self._shares, self._needed, spans, short)
        return short


def shortest_lags(arrays: Arrays) -> Records:
    """The links, with each lag that is a share of a duration at its least."""
    links, activities = arrays.links.copy(), arrays.activities
    half = len(links) // 2
    predecessors = np.concatenate([links["other"][:half], owners(activities, "out")])
    shares = [
        np.floor(
            links["share"]
            * extreme.reduceat(arrays.modes["duration"], activities["first_mode"])[predecessors]
            + 0.5
        )
        for extreme in (np.minimum, np.maximum)
    ]
    links["lag"] += np.minimum(*shares).astype(np.int64)
    links["share"] = 0
    return links


def _least_work(arrays: Arrays) -> tuple[Integers, Floats]:
    """Pairs of a resource and a calendar on its axis (or -1 for any), and the work that each must carry."""
    modes, activities = arrays.modes, arrays.activities
    choices = activities["end_mode"] - activities["first_mode"]
    mode = np.repeat(np.arange(len(modes)), modes["end_leg"] - modes["first_hold"])[arrays.holds["units"] > 0]
    holds, stride = arrays.holds[arrays.holds["units"] > 0], arrays.holds["shifts"].max(initial=0) + 2
    codes = holds["resource"] * stride + [holds["shifts"] + 1, np.zeros_like(mode)]
    codes, share = np.unique(codes.ravel(), return_inverse=True)
    count = max(1, len(codes))
    pairs, which = np.unique(np.tile(mode, 2) * count + share, return_inverse=True)
    amounts = np.bincount(which, np.tile(holds["units"] * holds["length"].astype(np.float64), 2))
    activity = owners(activities, "mode")[pairs // count]
    pairs, which, found = np.unique(activity * count + pairs % count, return_inverse=True, return_counts=True)
    least = np.full(len(pairs), np.inf)
    np.minimum.at(least, which, amounts)
    certain = (found == choices[pairs // count]) & (activities["fixed"][pairs // count] == 0)
    needed = np.bincount(pairs % count, least * certain, minlength=len(codes)).astype(np.float64)
    return np.column_stack([codes // stride, codes % stride - 1]).astype(np.int64), needed


@entry
def earliest_dates(arrays: Arrays, scratch: Scratch, schedule: Records) -> bool:
    """Each activity's least start and finish over its modes, as if alone. True if one must miss a date."""
    clock, holds, missed = arrays.clock, arrays.holds, False
    clear(arrays, scratch)
    for index in range(len(schedule)):
        activity, slot = arrays.activities[index], schedule[index]
        starts, finishes = earliest_bounds(clock, arrays.links, arrays.modes, schedule, activity)
        slot.mode, slot.start, slot.finish, late = activity.first_mode, NEVER, NEVER, True
        for row in range(activity.first_mode, activity.end_mode):
            mode = arrays.modes[row]
            start = mode.release if activity.fixed else first_start(clock, holds, mode, starts, finishes)
            if not activity.fixed and not mode.multi_calendar and mode.expires == NEVER:
                start = fit(
                    clock, holds, arrays.resources, scratch.nodes, scratch.blocked, mode, start, NEVER, 1
                )
            finish = finish_of(clock, holds, mode, start)
            slot.start, slot.finish = min(slot.start, start), min(slot.finish, finish)
            late &= start > mode.start_by or finish > mode.finish_by
        missed |= late
    return missed


@entry
def latest_dates(arrays: Arrays, schedule: Records, end: int) -> None:
    """Each activity's greatest start and finish over its modes, with limits ignored."""
    clock, holds = arrays.clock, arrays.holds
    for index in range(len(schedule) - 1, -1, -1):
        activity, slot = arrays.activities[index], schedule[index]
        slot.mode, slot.start, slot.finish = activity.first_mode, -NEVER, -NEVER
        for row in range(activity.first_mode, activity.end_mode):
            mode = arrays.modes[row]
            starts, finishes = latest_bounds(clock, arrays.links, arrays.modes, schedule, activity, mode)
            start = final_start(clock, holds, mode, starts, min(finishes, end))
            finish = finish_of(clock, holds, mode, start)
            if activity.end_mode - activity.first_mode > 1:
                finish = next_start(clock, mode.calendar, finish)
            slot.start, slot.finish = max(slot.start, start), max(slot.finish, finish)


@entry
def mark_short(
    arrays: Arrays,
    early: Records,
    late: Records,
    shares: Integers,
    needed: Floats,
    spans: Integers,
    short: NDArray[np.bool_],
) -> None:
    """Mark each resource that has no room for the work `needed`, between its first use and its last."""
    clock, nodes = arrays.clock, arrays.profiles
    for number in range(len(spans)):
        spans[number, 0], spans[number, 1] = NEVER, 0
    for index in range(len(early)):
        activity = arrays.activities[index]
        for row in range(
            arrays.modes[activity.first_mode].first_hold, arrays.modes[activity.end_mode - 1].end_leg
        ):
            hold = arrays.holds[row]
            if hold.units and not activity.fixed:
                begins = tick(clock, hold.shifts, worked(clock, hold.calendar, early[index].start))
                ends = tick(clock, hold.shifts, worked(clock, hold.calendar, late[index].finish) - 1) + 1
                spans[hold.resource, 0] = min(spans[hold.resource, 0], begins)
                spans[hold.resource, 1] = max(spans[hold.resource, 1], ends)
    for share in range(len(shares)):
        number, shifts = shares[share, 0], shares[share, 1]
        time, room = spans[number, 0], 0.0
        node = locate(nodes, arrays.resources[number], time)
        while time < spans[number, 1]:
            until = min(nodes[nodes[node].next].time, spans[number, 1])
            ticks = until - time if shifts < 0 else worked(clock, shifts, until) - worked(clock, shifts, time)
            room += float(max(0, nodes[node].free)) * ticks
            time, node = until, nodes[node].next
        short[number] |= room < needed[share] * (1 - 1e-12)
