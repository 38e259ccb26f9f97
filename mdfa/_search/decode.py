"""Serial schedule generation, exact for every problem, and the score of the plan that it makes."""

from __future__ import annotations

from mdfa._search.budgets import affordable, excess, respend, tally
from mdfa._search.chance import uniform
from mdfa._search.clock import worked
from mdfa._search.jit import entry, kernel
from mdfa._search.logic import due, final_start, finish_of, first_start, ready
from mdfa._search.model import (
    COST,
    LEVELLING,
    NEVER,
    TIME,
    VIOLATION,
    Floats,
    Integers,
    Model,
    Record,
    Records,
    Work,
)
from mdfa._search.order import list_by_keys
from mdfa._search.skyline import book, clear, fit, levelling


@kernel
def serial(model: Model, work: Work, plan: Records, way: int, end: int, wait: bool, hurry: float) -> int:
    """Place the activities in `work.order`, each as early as it fits or, backwards, as near to `end`.

    With `wait`, none that holds a resource starts before it does in `plan`. `work.keys` says how far along
    the pass each used to begin. One that gets no further ahead has no float, and with the chance `hurry`
    takes the affordable mode that is done soonest.
    Returns the number that found no room and were placed regardless.
    """
    clock, modes, holds, resources, nodes = model.clock, model.modes, model.holds, model.resources, work.nodes
    clear(model, work)
    forced = 0
    for place in range(len(plan)):
        index = work.order[place]
        activity, slot = model.activities[index], plan[index]
        if activity.fixed:
            slot.start = modes[slot.mode].release
            slot.finish = finish_of(clock, holds, modes[slot.mode], slot.start)
            continue
        count = activity.end_mode - activity.first_mode
        old, release = slot.mode, slot.start if wait else 0
        done = 0
        for turn in range(count):
            row = old + turn if old + turn < activity.end_mode else old + turn - count
            if turn > 0 and not affordable(model.consumes, model.budgets, work.spent, old, row):
                continue
            mode = modes[row]
            holding = mode.first_hold < mode.end_hold
            if way > 0:
                starts, finishes = ready(clock, model.links, modes, plan, activity)
                start = first_start(clock, holds, mode, max(starts, release if holding else 0), finishes)
            else:
                starts, finishes = due(clock, model.links, modes, plan, activity, mode)
                start = final_start(clock, holds, mode, starts, min(finishes, end))
            penalty, stop = 0, mode.expires if way > 0 else -NEVER
            if holding:
                room = fit(clock, holds, resources, nodes, work.blocked, mode, start, stop, way)
                start, penalty = (room, 0) if way * room <= way * stop else (start, NEVER // 2)
            finish = finish_of(clock, holds, mode, start)
            begins, ends = (start, finish) if way > 0 else (end - finish, end - start)
            if turn == 0 or ends + penalty < done:
                done, slot.mode, slot.start, slot.finish = ends + penalty, row, start, finish
            if turn == 0 and (
                count == 1 or begins + penalty < work.keys[index] or uniform(work.random) >= hurry
            ):
                break
        if slot.mode != old:
            respend(model.consumes, work.spent, old, slot.mode)
        mode = modes[slot.mode]
        if mode.first_hold < mode.end_hold and book(clock, holds, resources, nodes, mode, slot.start, 1):
            forced += 1
    return forced


@kernel
def cost_of(clock: Integers, rates: Records, mode: Record, start: int, finish: int) -> float:
    cost = float(mode.cost)
    for row in range(mode.first_rate, mode.end_rate):
        since = worked(clock, mode.calendar, max(start, rates[row].time))
        cost += rates[row].rate * max(0, worked(clock, mode.calendar, finish) - since)
    return cost


@kernel
def last_finish(plan: Records) -> int:
    end = 0
    for index in range(len(plan)):
        end = max(end, plan[index].finish)
    return end


@kernel
def overspending(model: Model, work: Work, cost: float) -> float:
    """How far the budgets and the cost limit are passed, weighed as ticks of lateness: 0, or at least 1."""
    terms = model.terms[0]
    over = excess(model.consumes, model.budgets, work.spent, 0, 0)
    if cost > terms.cost_limit:
        over += (cost - terms.cost_limit) * model.budgets[len(work.spent) - 1, 1]
    return 1 + over if over > 0 else 0.0


@kernel
def assess(model: Model, work: Work, plan: Records, forced: int, level: bool, score: Floats) -> None:
    """Fill in `score` for the plan that is booked; its levelling only if `level` asks for it."""
    terms = model.terms[0]
    end, late, cost = last_finish(plan), 0.0, 0.0
    for index in range(len(plan)):
        slot = plan[index]
        mode = model.modes[slot.mode]
        late += max(0, slot.start - mode.start_by, slot.finish - mode.finish_by)
        cost += cost_of(model.clock, model.rates, mode, slot.start, slot.finish)
    time = worked(model.clock, terms.calendar, end)
    cost += terms.base_cost + terms.indirect_cost * time
    late += max(0, end - terms.deadline)
    # Beyond the horizon nothing is exact, so such a plan must lose to any other.
    late += float(len(plan) + 1) * terms.horizon * (forced + (len(plan) + 1 if end >= terms.horizon else 0))
    score[VIOLATION] = late + overspending(model, work, cost)
    score[TIME], score[COST] = time, cost
    score[LEVELLING] = levelling(model.clock, model.resources, work.nodes, work.means, time) if level else 0.0


@entry
def decode(model: Model, work: Work, plan: Records, wait: bool, level: bool, score: Floats) -> None:
    """Schedule the modes in `plan` by the priorities in `work.keys`, smallest first."""
    list_by_keys(model, work)
    tally(model, work, plan)
    assess(model, work, plan, serial(model, work, plan, 1, 0, wait, 0.0), level, score)
