"""The fireflies that trade the objectives against each other, each by its own weights."""

from __future__ import annotations

import numpy as np

from mdfa._search.budgets import repair
from mdfa._search.chance import below, scaled, uniform
from mdfa._search.clock import tick, worked
from mdfa._search.decode import assess, last_finish, serial
from mdfa._search.front import NEW, OTHER, OWN, Front, Sky, allowed, copy_plan, offer, tchebycheff
from mdfa._search.jit import entry, kernel
from mdfa._search.model import COST, LEVELLING, TIME, VIOLATION, Floats, Model, Records, Work
from mdfa._search.order import list_by_keys, turn
from mdfa._search.smooth import smooth
from mdfa._search.swarm import wander


@kernel
def _take_brightest(
    sky: Sky, weights: Floats, known: Front, found: Front, count: int, hand: Front, to: int
) -> None:
    best, chosen = np.inf, 0
    for row in range(len(known.scores) + count):
        dim = tchebycheff(sky, weights, known.scores[row - count] if row >= count else found.scores[row])
        if dim < best:
            best, chosen = dim, row
    copy_plan(known if chosen >= count else found, chosen - count if chosen >= count else chosen, hand, to)


@kernel
def _aim(work: Work, sky: Sky, known: Floats, weights: Floats) -> None:
    """Draw a firefly's weights (row `OWN`) and a neighbour's (row `OTHER`)."""
    row, anywhere, total = below(work.random, len(known)), uniform(work.random) < work.knobs[16], 0.0
    for column in range(TIME, LEVELLING + 1):
        if sky.scale[column] == 0:
            weight = 0.0
        elif anywhere:
            weight = (
                1e-3 if uniform(work.random) < work.knobs[17] else -np.log(1 - uniform(work.random)) + 1e-3
            )
        else:
            weight = 1 / (0.02 + (known[row, column] - sky.ideal[column]) * sky.scale[column])
        weights[OWN, column] = weight
        total += weight
    for column in range(TIME, LEVELLING + 1):
        weights[OWN, column] /= total
        weights[OTHER, column] = weights[OWN, column] + 0.3 * uniform(work.random)


@kernel
def _attract(work: Work, plan: Records, other: Records) -> None:
    """Take the modes and dates of the activities that the other firefly starts in some stretch of time."""
    one, two = other[below(work.random, len(plan))].start, other[below(work.random, len(plan))].start
    for index in range(len(plan)):
        if min(one, two) <= other[index].start <= max(one, two):
            plan[index] = other[index]


@kernel
def _rescale(model: Model, plan: Records, factor: float) -> None:
    terms = model.terms[0]
    for index in range(len(plan)):
        grains = int(worked(model.clock, terms.calendar, plan[index].start) * factor / terms.grain + 0.5)
        plan[index].start = tick(model.clock, terms.calendar, grains * terms.grain - 1) + 1


@kernel
def _reprice(model: Model, work: Work, plan: Records, share: float, price: float) -> None:
    """Give a share of the activities the mode that is cheapest when each tick of duration has a price."""
    for index in range(len(plan)):
        activity, best = model.activities[index], np.inf
        if activity.end_mode - activity.first_mode > 1 and uniform(work.random) < share:
            for row in range(activity.first_mode, activity.end_mode):
                value = model.modes[row].cost + price * model.modes[row].duration
                if value < best:
                    best, plan[index].mode = value, row


@entry
def fly(
    model: Model,
    work: Work,
    sky: Sky,
    known: Front,
    found: Front,
    hand: Front,
    weights: Floats,
    evaluations: int,
) -> tuple[int, int]:
    """Send fireflies out from the front until the evaluations are spent or `found` is full.

    `hand` has room for three plans and `weights` for two sets. Returns the evaluations used and plans found.
    """
    terms, random, knobs = model.terms[0], work.random, work.knobs
    plan, score, level = hand.plans[NEW], hand.scores[NEW], sky.scale[LEVELLING] > 0
    size, choice = len(plan), len(model.modes) > len(plan)
    used = count = left = 0
    dim = heat = 0.0
    while used + 5 <= evaluations and count + 2 <= len(found.scores):
        if left == 0:
            _aim(work, sky, known.scores, weights)
            _take_brightest(sky, weights[OWN], known, found, count, hand, OWN)
            _take_brightest(sky, weights[OTHER], known, found, count, hand, OTHER)
            dim, left = tchebycheff(sky, weights[OWN], hand.scores[OWN]), sky.steps
            heat = scaled(random, 0.05, 1.0) * knobs[18] / size
        left -= 1
        copy_plan(hand, OWN, hand, NEW)
        if uniform(random) < knobs[19]:
            _attract(work, plan, hand.plans[OTHER])
        if choice and sky.scale[COST] > 0 and uniform(random) < knobs[20]:
            price = weights[OWN, TIME] * sky.scale[TIME] / (weights[OWN, COST] * sky.scale[COST])
            _reprice(model, work, plan, scaled(random, 1 / size, 1.0), price * scaled(random, 0.01, 1.0))
        wait = level and uniform(random) < knobs[21]
        time = hand.scores[OWN, TIME]
        if wait and uniform(random) < knobs[22]:
            _rescale(
                model,
                plan,
                min(
                    1 + scaled(random, 0.005, 0.3) * (1 if uniform(random) < 0.5 else -1),
                    sky.longest / max(time, 1.0),
                ),
            )
        for index in range(size):
            work.keys[index] = plan[index].start
        list_by_keys(model, work)
        shifts = 0 if wait else int(knobs[23] * uniform(random) + 0.5)
        wander(model, work, plan, 1, shifts, int(knobs[24] * uniform(random) + 0.5))
        repair(model, work, plan)
        trials = scaled(random, 1 / size, 1.0) if choice and uniform(random) < knobs[25] else 0.0
        if not wait and uniform(random) < knobs[26]:
            turn(model, work, plan, -1)
            serial(model, work, plan, -1, last_finish(plan), False, trials)
            turn(model, work, plan, 1)
            used += 1
        assess(model, work, plan, serial(model, work, plan, 1, 0, wait, trials), level, score)
        used += 1
        count = offer(sky, known.scores, found, count, hand)
        if score[VIOLATION] == 0 and uniform(random) < knobs[27]:
            end = last_finish(plan)
            if uniform(random) < knobs[28]:
                more = terms.grain * int(1 + scaled(random, 0.002, 0.2) * score[TIME] / terms.grain)
                later = tick(model.clock, terms.calendar, int(min(score[TIME] + more, sky.longest)) - 1) + 1
                end = max(end, min(later, terms.deadline, terms.horizon - 1))
            per_cost = weights[OWN, COST] * sky.scale[COST] * scaled(random, 0.3, 3.0)
            per_levelling = weights[OWN, LEVELLING] * sky.scale[LEVELLING]
            push = uniform(random) if uniform(random) < knobs[29] else 0.0
            recast = scaled(random, knobs[31], 1.0)
            for way in range(-1, 2, 2):
                turn(model, work, plan, way)
                smooth(
                    model,
                    work,
                    plan,
                    way,
                    end,
                    per_cost,
                    per_levelling,
                    int(knobs[30]) if level else 0,
                    recast,
                    push if way < 0 else 0.0,
                )
            assess(model, work, plan, 0, level, score)
            used += 2
            count = offer(sky, known.scores, found, count, hand)
        after = tchebycheff(sky, weights[OWN], score)
        if allowed(sky, score) and after <= dim - heat * left / sky.steps * np.log(1 - uniform(random)):
            dim = after
            copy_plan(hand, NEW, hand, OWN)
    return used, count


@entry
def tidy(model: Model, work: Work, plan: Records, level: bool, score: Floats) -> None:
    """Bring forward each activity of a decoded plan that waits for no gain."""
    smooth(model, work, plan, 1, last_finish(plan), 0.0, 1.0 if level else 0.0, 0, 0.0, 0.0)
    assess(model, work, plan, 0, level, score)
