"""Lists of activities in which each comes after its predecessors or, going backwards, its successors."""

from __future__ import annotations

import numpy as np

from mdfa._search.jit import kernel
from mdfa._search.model import NEVER, Integers, Model, Record, Records, Work


@kernel
def links_behind(activity: Record, way: int) -> tuple[int, int]:
    """The links to the activities that a pass going this `way` must place first."""
    if way > 0:
        return activity.first_in, activity.end_in
    return activity.first_out, activity.end_out


@kernel
def _sort(order: Integers, keys: Integers, spare: Integers, counts: Integers) -> None:
    """A stable radix sort of `order` by `keys[activity]`."""
    size = len(order)
    low, high = NEVER, -NEVER
    for index in range(size):
        low, high = min(low, keys[index]), max(high, keys[index])
    bits = 8 if size < 100 else 12
    mask, shift = (1 << bits) - 1, 0
    while (high - low) >> shift > 0:
        digits = min(mask, (high - low) >> shift) + 1
        for digit in range(digits + 1):
            counts[digit] = 0
        for place in range(size):
            spare[place] = order[place]
            counts[np.uint64(((keys[place] - low) >> shift & mask) + 1)] += 1
        for digit in range(digits):
            counts[digit + 1] += counts[digit]
        for place in range(size):
            slot = np.uint64((keys[np.uint64(spare[place])] - low) >> shift & mask)
            order[np.uint64(counts[slot])] = spare[place]
            counts[slot] += 1
        shift += bits


@kernel
def arrange(model: Model, work: Work, way: int, consistent: bool) -> None:
    """Sort a list by `work.keys`, as far as links allow. `consistent` keys are known to follow the links."""
    keys = work.keys
    if not consistent:
        for place in range(len(keys)):
            index = work.order[place]
            first, end = links_behind(model.activities[index], way)
            for row in range(first, end):
                keys[index] = max(keys[index], keys[model.links[row].other])
    _sort(work.order, keys, work.spare, work.counts)


@kernel
def turn(model: Model, work: Work, plan: Records, way: int, end: int) -> None:
    """Turn the list round to go this `way`: forwards by start, or backwards from `end` by finish."""
    order, size = work.order, len(plan)
    for place in range(size // 2):
        order[place], order[size - 1 - place] = order[size - 1 - place], order[place]
    for index in range(size):
        work.keys[index] = plan[index].start if way > 0 else end - plan[index].finish
    arrange(model, work, way, model.terms[0].plain != 0)


@kernel
def list_by_keys(model: Model, work: Work) -> None:
    """Make a forward list from any keys."""
    for index in range(len(work.order)):
        work.order[index] = index
    arrange(model, work, 1, False)


@kernel
def shift(model: Model, work: Work, source: int, target: int, way: int) -> None:
    """Move the activity at one place in the list to another, with those between that are tied to it."""
    order, tied, moved = work.order, work.marks, work.spare
    step = 1 if target > source else -1
    for place in range(source, target + step, step):
        tied[order[place]] = 0
    tied[order[source]] = 1
    count = 0
    for place in range(source, target + step, step):
        index = order[place]
        if tied[index]:
            moved[count] = index
            count += 1
            first, end = links_behind(model.activities[index], -way * step)
            for row in range(first, end):
                tied[model.links[row].other] = 1
        else:
            order[place - step * count] = index
    for place in range(count):
        order[target - step * (count - 1 - place)] = moved[place]
