"""Find the float that a schedule's own modes leave each activity, and squeeze a schedule into less time."""

from __future__ import annotations

from mdfa._search.arrays.clock import next_start
from mdfa._search.arrays.records import Arrays, Integers, Records
from mdfa._search.chance import State, below
from mdfa._search.decoders.assess import last_finish
from mdfa._search.decoders.logic import finish_of
from mdfa._search.jit import kernel
from mdfa._search.moves.push import FASTER, bound

EARLY, LATE = range(2)
"""The rows of `floats`, each of which is a schedule."""


@kernel
def find_floats(arrays: Arrays, schedule: Records, floats: Records, end: int) -> None:
    """The earliest and the latest dates in the schedule's modes, with limits ignored."""
    size = len(schedule)
    for side in range(2):
        for turn in range(size):
            index = turn if side == EARLY else size - 1 - turn
            floats[side, index] = schedule[index]
            if not arrays.activities[index].fixed:
                slot = floats[side, index]
                slot.start = bound(arrays, floats[side], index, slot.mode, 1 - 2 * side, end)
                slot.finish = finish_of(arrays.clock, arrays.holds, arrays.modes[slot.mode], slot.start)


@kernel
def _crash_one(random: State, curve: Integers, schedule: Records, floats: Records) -> tuple[bool, bool]:
    """Whether any activity has negative float, and whether one of those, at random, took a faster mode."""
    negative, chosen, count = False, 0, 0
    for index in range(len(schedule)):
        if floats[LATE, index].start < floats[EARLY, index].start:
            negative = True
            if curve[schedule[index].mode, FASTER] >= 0:
                count += 1
                chosen = chosen if below(random, count) else index
    if count:
        schedule[chosen].mode = curve[schedule[chosen].mode, FASTER]
    return negative, count > 0


@kernel
def squeeze(
    arrays: Arrays, random: State, curve: Integers, schedule: Records, floats: Records, end: int
) -> bool:
    """Make a schedule keep its links and be done by `end`, whatever that overloads. False if it cannot be."""
    if last_finish(schedule) <= end:
        return True
    negative = crashed = True
    while crashed:
        find_floats(arrays, schedule, floats, end)
        negative, crashed = _crash_one(random, curve, schedule, floats)
    for index in range(0 if negative else len(schedule)):
        slot, mode = schedule[index], arrays.modes[schedule[index].mode]
        if not arrays.activities[index].fixed:
            start = next_start(arrays.clock, mode.calendar, min(slot.start, floats[LATE, index].start))
            slot.start = max(start, bound(arrays, schedule, index, slot.mode, 1, end))
            slot.finish = finish_of(arrays.clock, arrays.holds, mode, slot.start)
    return not negative
