"""Plans with their scores, and how the kernels compare them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mdfa._search.jit import kernel
from mdfa._search.model import COST, LEVELLING, SLOT, TIME, VIOLATION, Floats, Records

OWN, OTHER, NEW = range(3)
"""The plans that a firefly has in hand: where it is, what attracts it, and where it might go."""


class Front(NamedTuple):
    plans: Records  # [plan, activity]
    scores: Floats  # [plan, column]


def new_front(count: int, size: int) -> Front:
    return Front(np.zeros((count, size), dtype=SLOT), np.full((count, 4), np.inf))


class Sky(NamedTuple):
    """How scores are compared. Each array has a score's columns."""

    ideal: Floats
    scale: Floats  # one over the front's range; 0 for what is not an objective
    longest: float  # a plan may take longer only if it is the cheapest yet
    steps: int  # the moves in a flight


@kernel
def tchebycheff(sky: Sky, weights: Floats, score: Floats) -> float:
    """The Tchebycheff value, with a little of the sum so that every gain counts."""
    worst, total = -np.inf, 0.0
    for column in range(TIME, LEVELLING + 1):
        if weights[column] > 0:
            part = weights[column] * (score[column] - sky.ideal[column]) * sky.scale[column]
            worst, total = max(worst, part), total + part
    return worst + 0.05 * total


@kernel
def _covers(sky: Sky, one: Floats, other: Floats) -> bool:
    """Whether one score is as good as another on every objective, rounding aside."""
    if one[VIOLATION] != other[VIOLATION]:
        return bool(one[VIOLATION] < other[VIOLATION])
    for column in range(TIME, LEVELLING + 1):
        if sky.scale[column] > 0 and one[column] > other[column] + 1e-12 * abs(other[column]):
            return False
    return True


@kernel
def copy_plan(source: Front, row: int, target: Front, to: int) -> None:
    for index in range(source.plans.shape[1]):
        target.plans[to, index] = source.plans[row, index]
    for column in range(4):
        target.scores[to, column] = source.scores[row, column]


@kernel
def allowed(sky: Sky, score: Floats) -> bool:
    return bool(score[VIOLATION] == 0 and (score[TIME] <= sky.longest or score[COST] < sky.ideal[COST]))


@kernel
def offer(sky: Sky, known: Floats, found: Front, count: int, hand: Front) -> int:
    """Add the new plan to the `count` found, unless one found or known is as good. Returns the count."""
    score = hand.scores[NEW]
    if not allowed(sky, score):
        return count
    for row in range(len(known)):
        if _covers(sky, known[row], score):
            return count
    for row in range(count):
        if _covers(sky, found.scores[row], score):
            return count
    for row in range(count - 1, -1, -1):
        if _covers(sky, score, found.scores[row]):
            count -= 1
            copy_plan(found, count, found, row)
    copy_plan(hand, NEW, found, count)
    return count + 1
