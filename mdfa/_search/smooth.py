"""Improve a feasible plan in place, moving each activity to the best spot and mode within its float."""

from __future__ import annotations

import numpy as np

from mdfa._search.budgets import affordable, respend
from mdfa._search.chance import below, uniform
from mdfa._search.clock import next_start, tick, worked
from mdfa._search.decode import cost_of
from mdfa._search.jit import kernel
from mdfa._search.logic import due, final_start, finish_of, first_start, ready
from mdfa._search.model import Integers, Model, Record, Records, Work
from mdfa._search.skyline import book, crowding, fit, forget, locate, overloads


@kernel
def _abutting(
    clock: Integers,
    nodes: Records,
    resource: Record,
    hold: Record,
    low: int,
    high: int,
    draw: float,
    at_end: bool,
) -> int:
    """A time near the window at which to start, so that the hold begins or ends where the use changes."""
    lead = hold.offset + (hold.length if at_end else 0)
    first, last = worked(clock, hold.calendar, low) + lead, worked(clock, hold.calendar, high) + lead
    node = locate(nodes, resource, tick(clock, hold.shifts, first + int(draw * (last - first + 1))))
    floor = tick(clock, hold.shifts, first)
    while nodes[node].time > floor and nodes[nodes[node].previous].used == nodes[node].used:
        node = nodes[node].previous
    return tick(clock, hold.calendar, worked(clock, hold.shifts, max(floor, nodes[node].time)) - lead)


@kernel
def smooth(
    model: Model,
    work: Work,
    plan: Records,
    way: int,
    end: int,
    per_cost: float,
    per_levelling: float,
    spots: int,
    recast: float,
) -> None:
    """Take each activity of `work.order` out of the booked plan and put it back, done by `end`.

    It tries the furthest start that fits, its own, and `spots` others; a share `recast` try every mode too.
    The lowest weighted cost and levelling wins, and ties go furthest: earliest forwards, latest backwards.
    """
    clock, modes, holds, resources, nodes = model.clock, model.modes, model.holds, model.resources, work.nodes
    forget(work.blocked)
    for place in range(len(plan)):
        index = work.order[place]
        activity, slot = model.activities[index], plan[index]
        if activity.fixed:
            continue
        old, was, best, edge = slot.mode, slot.start, np.inf, 0
        book(clock, holds, resources, nodes, modes[old], was, -1)
        starts, finishes = ready(clock, model.links, modes, plan, activity)
        count = activity.end_mode - activity.first_mode
        for turn in range(count if count > 1 and uniform(work.random) < recast else 1):
            row = old + turn if old + turn < activity.end_mode else old + turn - count
            if turn > 0 and not affordable(model.consumes, model.budgets, work.spent, old, row):
                continue
            mode = modes[row]
            start_by, finish_by = due(clock, model.links, modes, plan, activity, mode)
            low = first_start(clock, holds, mode, starts, finishes)
            high = final_start(clock, holds, mode, start_by, min(finish_by, end))
            held = mode.end_hold - mode.first_hold
            for spot in range(0 if low > high else 1 if held == 0 or low == high else 3 + spots):
                near, far = (low, high) if way > 0 else (high, low)
                if spot == 0:
                    start = fit(clock, holds, resources, nodes, work.blocked, mode, near, far, way)
                elif spot == 1:
                    start = next_start(clock, mode.calendar, was)
                elif spot == 2:
                    if spots == 0:
                        continue
                    start = far
                else:
                    hold = holds[mode.first_hold + below(work.random, held)]
                    draw = uniform(work.random)
                    start = _abutting(
                        clock, nodes, resources[hold.resource], hold, low, high, draw, spot % 2 == 0
                    )
                    start = next_start(clock, mode.calendar, start)
                if not low <= start <= high:
                    continue
                added = crowding(clock, holds, resources, nodes, work.means, mode, start)
                if added == np.inf or (
                    mode.tangled and overloads(clock, holds, resources, nodes, mode, start)
                ):
                    continue
                finish = finish_of(clock, holds, mode, start)
                value = per_cost * cost_of(clock, model.rates, mode, start, finish) + per_levelling * added
                reach, noise = finish if way > 0 else -start, 1e-12 * abs(value)
                if value < best - noise or (value <= best + noise and reach < edge):
                    best, edge = value, reach
                    slot.mode, slot.start, slot.finish = row, start, finish
        respend(model.consumes, work.spent, old, slot.mode)
        book(clock, holds, resources, nodes, modes[slot.mode], slot.start, 1)
