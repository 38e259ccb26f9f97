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
from mdfa._search.tactics import Tactics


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
def _aim(work: Work, sky: Sky, known: Floats, weights: Floats, level: bool) -> None:
    """Draw a firefly's weights, at random or to suit a known plan, and then a neighbour's."""
    row, anywhere, total = below(work.random, len(known)), uniform(work.random) < 0.5, 0.0
    for column in range(TIME, LEVELLING + 1):
        if sky.scale[column] == 0 or (column == LEVELLING and not level):
            weight = 0.0
        elif anywhere:
            weight = 1e-3 if uniform(work.random) < 0.2 else -np.log(1 - uniform(work.random)) + 1e-3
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
def _vary(model: Model, work: Work, tactics: Tactics, sky: Sky, hand: Front, wait: bool) -> None:
    """Make the new plan's modes, dates and list from the firefly's own."""
    plan, random, size = hand.plans[NEW], work.random, hand.plans.shape[1]
    copy_plan(hand, OWN, hand, NEW)
    if uniform(random) < tactics.pull:
        _attract(work, plan, hand.plans[OTHER])
    if wait and uniform(random) < tactics.rescale:
        factor = 1 + scaled(random, 0.005, 0.3) * (1 if uniform(random) < 0.5 else -1)
        _rescale(model, plan, min(factor, sky.longest / max(hand.scores[OWN, TIME], 1.0)))
    for index in range(size):
        work.keys[index] = plan[index].start
    list_by_keys(model, work)
    wander(
        model, work, plan, 1, 0 if wait else int(2 * uniform(random) + 0.5), int(2 * uniform(random) + 0.5)
    )
    repair(model, work, plan, 0.3, 8)


@kernel
def _settle(
    model: Model, work: Work, tactics: Tactics, sky: Sky, plan: Records, weights: Floats, time: float
) -> None:
    """Smooth a booked plan backwards and forwards, now and then with a little more time."""
    terms, random, end = model.terms[0], work.random, last_finish(plan)
    if uniform(random) < 0.3:
        more = terms.grain * int(1 + scaled(random, 0.002, 0.2) * time / terms.grain)
        later = tick(model.clock, terms.calendar, int(min(time + more, sky.longest)) - 1) + 1
        end = max(end, min(later, terms.deadline, terms.horizon - 1))
    per_cost = weights[COST] * sky.scale[COST] * scaled(random, 0.3, 3.0)
    per_levelling, spots = weights[LEVELLING] * sky.scale[LEVELLING], 4 if weights[LEVELLING] > 0 else 0
    recast = scaled(random, 0.2, 1.0)
    for way in range(-1, 2, 2):
        turn(model, work, plan, way, end)
        smooth(model, work, plan, way, end, per_cost, per_levelling, spots, recast)


@entry
def fly(
    model: Model,
    work: Work,
    tactics: Tactics,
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
    plan, score, random, level = hand.plans[NEW], hand.scores[NEW], work.random, sky.scale[LEVELLING] > 0
    used = count = left = 0
    dim, even = 0.0, False
    while used + 3 <= evaluations and count + 2 <= len(found.scores):
        if left == 0:
            even = level and (sky.scale[COST] == 0 or uniform(random) >= tactics.edge)
            _aim(work, sky, known.scores, weights, even)
            for role in (OWN, OTHER):
                _take_brightest(sky, weights[role], known, found, count, hand, role)
            dim, left = tchebycheff(sky, weights[OWN], hand.scores[OWN]), sky.steps
        left -= 1
        wait = even and uniform(random) < tactics.wait
        _vary(model, work, tactics, sky, hand, wait)
        hurry = scaled(random, 1 / len(plan), 1.0) if uniform(random) < tactics.hurry / 2 else 0.0
        assess(model, work, plan, serial(model, work, plan, 1, 0, wait, hurry), level, score)
        used, count = used + 1, offer(sky, known.scores, found, count, hand)
        if score[VIOLATION] == 0 and uniform(random) < tactics.smoothing * (1.0 if even else 0.4):
            _settle(model, work, tactics, sky, plan, weights[OWN], score[TIME])
            assess(model, work, plan, 0, level, score)
            used, count = used + 2, offer(sky, known.scores, found, count, hand)
        after = tchebycheff(sky, weights[OWN], score)
        if allowed(sky, score) and after <= dim:
            dim = after
            copy_plan(hand, NEW, hand, OWN)
    return used, count


@entry
def tidy(model: Model, work: Work, plan: Records, level: bool, score: Floats) -> None:
    """Bring forward each activity of a decoded plan that waits for no gain."""
    smooth(model, work, plan, 1, last_finish(plan), 0.0, 1.0 if level else 0.0, 0, 0.0)
    assess(model, work, plan, 0, level, score)
