"""The fireflies that trade the objectives against each other, each by its own weights."""

from __future__ import annotations

import numpy as np

from mdfa._search.arrays.clock import tick, worked
from mdfa._search.arrays.records import COST, LEVELLING, TIME, VIOLATION, Arrays, Floats, Records, Scratch
from mdfa._search.chance import below, scaled, uniform
from mdfa._search.decoders.assess import assess, last_finish
from mdfa._search.decoders.budgets import repair
from mdfa._search.decoders.lists import list_by_keys, reverse_list
from mdfa._search.decoders.serial import serial
from mdfa._search.jit import entry, kernel
from mdfa._search.moves.mutate import mutate
from mdfa._search.moves.operators import Operators
from mdfa._search.moves.scores import (
    CURRENT,
    NEIGHBOUR,
    TRIAL,
    Front,
    Scaling,
    allowed,
    copy_schedule,
    offer,
    tchebycheff,
)
from mdfa._search.moves.smooth import Smoothing, smooth


@kernel
def _take_brightest(
    scaling: Scaling, weights: Floats, known: Front, found: Front, count: int, candidates: Front, to: int
) -> None:
    best, chosen = np.inf, 0
    for row in range(len(known.scores) + count):
        value = tchebycheff(
            scaling, weights, known.scores[row - count] if row >= count else found.scores[row]
        )
        if value < best:
            best, chosen = value, row
    copy_schedule(
        known if chosen >= count else found, chosen - count if chosen >= count else chosen, candidates, to
    )


@kernel
def _draw_weights(scratch: Scratch, scaling: Scaling, known: Floats, weights: Floats, level: bool) -> None:
    """Draw a firefly's weights, at random or to suit a known schedule, and then a neighbour's."""
    row, anywhere, total = below(scratch.random, len(known)), uniform(scratch.random) < 0.5, 0.0
    for column in range(TIME, LEVELLING + 1):
        if scaling.scale[column] == 0 or (column == LEVELLING and not level):
            weight = 0.0
        elif anywhere:
            weight = 1e-3 if uniform(scratch.random) < 0.2 else -np.log(1 - uniform(scratch.random)) + 1e-3
        else:
            weight = 1 / (0.02 + (known[row, column] - scaling.ideal[column]) * scaling.scale[column])
        weights[CURRENT, column] = weight
        total += weight
    for column in range(TIME, LEVELLING + 1):
        weights[CURRENT, column] /= total
        weights[NEIGHBOUR, column] = weights[CURRENT, column] + 0.3 * uniform(scratch.random)


@kernel
def _attract(scratch: Scratch, schedule: Records, other: Records) -> None:
    """Take the modes and dates of the activities that the other firefly starts in some stretch of time."""
    one, two = (
        other[below(scratch.random, len(schedule))].start,
        other[below(scratch.random, len(schedule))].start,
    )
    for index in range(len(schedule)):
        if min(one, two) <= other[index].start <= max(one, two):
            schedule[index] = other[index]


@kernel
def _rescale(arrays: Arrays, schedule: Records, factor: float) -> None:
    terms = arrays.terms[0]
    for index in range(len(schedule)):
        grains = int(worked(arrays.clock, terms.calendar, schedule[index].start) * factor / terms.grain + 0.5)
        schedule[index].start = tick(arrays.clock, terms.calendar, grains * terms.grain - 1) + 1


@kernel
def _move(
    arrays: Arrays,
    scratch: Scratch,
    operators: Operators,
    scaling: Scaling,
    candidates: Front,
    keep_dates: bool,
) -> None:
    """Make the new schedule's modes, dates and list from the firefly's own."""
    schedule, random, size = candidates.schedules[TRIAL], scratch.random, candidates.schedules.shape[1]
    copy_schedule(candidates, CURRENT, candidates, TRIAL)
    if uniform(random) < operators.neighbour_attraction:
        _attract(scratch, schedule, candidates.schedules[NEIGHBOUR])
    if keep_dates and uniform(random) < operators.rescale:
        factor = 1 + scaled(random, 0.005, 0.3) * (1 if uniform(random) < 0.5 else -1)
        _rescale(arrays, schedule, min(factor, scaling.longest / max(candidates.scores[CURRENT, TIME], 1.0)))
    for index in range(size):
        scratch.keys[index] = schedule[index].start
    list_by_keys(arrays, scratch)
    mutate(
        arrays,
        scratch,
        schedule,
        1,
        0 if keep_dates else int(2 * uniform(random) + 0.5),
        int(2 * uniform(random) + 0.5),
    )
    repair(arrays, scratch, schedule, 0.3, 8)


@kernel
def _smooth_both_ways(
    arrays: Arrays,
    scratch: Scratch,
    operators: Operators,
    scaling: Scaling,
    schedule: Records,
    weights: Floats,
    time: float,
) -> None:
    """Smooth a booked schedule backwards and forwards, now and then with a little more time."""
    terms, random, end = arrays.terms[0], scratch.random, last_finish(schedule)
    if uniform(random) < 0.3:
        more = terms.grain * int(1 + scaled(random, 0.002, 0.2) * time / terms.grain)
        later = tick(arrays.clock, terms.calendar, int(min(time + more, scaling.longest)) - 1) + 1
        end = max(end, min(later, terms.deadline, terms.horizon - 1))
    per_cost = weights[COST] * scaling.scale[COST] * scaled(random, 0.3, 3.0)
    per_levelling, samples = weights[LEVELLING] * scaling.scale[LEVELLING], 4 if weights[LEVELLING] > 0 else 0
    how = Smoothing(per_cost, per_levelling, samples, scaled(random, 0.2, 1.0))
    for direction in range(-1, 2, 2):
        reverse_list(arrays, scratch, schedule, direction, end)
        smooth(arrays, scratch, schedule, direction, end, how)


@entry
def trade_off(
    arrays: Arrays,
    scratch: Scratch,
    operators: Operators,
    scaling: Scaling,
    known: Front,
    found: Front,
    candidates: Front,
    weights: Floats,
    evaluations: int,
) -> tuple[int, int]:
    """Improve the archive's schedules by one set of weights after another.

    It ends when the evaluations are spent or `found` is full. `candidates` has room for three schedules and
    `weights` for two sets. Returns the evaluations used and the count of schedules found.
    """
    schedule, score, random, level = (
        candidates.schedules[TRIAL],
        candidates.scores[TRIAL],
        scratch.random,
        scaling.scale[LEVELLING] > 0,
    )
    used = count = left = 0
    value, weighs_levelling = 0.0, False
    while used + 3 <= evaluations and count + 2 <= len(found.scores):
        if left == 0:
            weighs_levelling = level and (scaling.scale[COST] == 0 or uniform(random) >= operators.time_cost)
            _draw_weights(scratch, scaling, known.scores, weights, weighs_levelling)
            for role in (CURRENT, NEIGHBOUR):
                _take_brightest(scaling, weights[role], known, found, count, candidates, role)
            value, left = tchebycheff(scaling, weights[CURRENT], candidates.scores[CURRENT]), scaling.steps
        left -= 1
        keep_dates = weighs_levelling and uniform(random) < operators.keep_dates
        _move(arrays, scratch, operators, scaling, candidates, keep_dates)
        mode_improvement = (
            scaled(random, 1 / len(schedule), 1.0)
            if uniform(random) < operators.mode_improvement / 2
            else 0.0
        )
        assess(
            arrays,
            scratch,
            schedule,
            serial(arrays, scratch, schedule, 1, 0, keep_dates, mode_improvement),
            level,
            score,
        )
        used, count = used + 1, offer(scaling, known.scores, found, count, candidates)
        if score[VIOLATION] == 0 and uniform(random) < operators.smoothing * (
            1.0 if weighs_levelling else 0.4
        ):
            _smooth_both_ways(arrays, scratch, operators, scaling, schedule, weights[CURRENT], score[TIME])
            assess(arrays, scratch, schedule, 0, level, score)
            used, count = used + 2, offer(scaling, known.scores, found, count, candidates)
        after = tchebycheff(scaling, weights[CURRENT], score)
        if allowed(scaling, score) and after <= value:
            value = after
            copy_schedule(candidates, TRIAL, candidates, CURRENT)
    return used, count
