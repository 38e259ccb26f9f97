"""The starts that links, dates and calendars leave an activity, exact to the tick."""

from __future__ import annotations

from math import floor

from mdfa._search.arrays.clock import add, last_start, next_start, take_back, tick, worked
from mdfa._search.arrays.records import NEVER, Integers, Record, Records
from mdfa._search.jit import kernel


@kernel
def finish_of(clock: Integers, holds: Records, mode: Record, start: int) -> int:
    finish = add(clock, mode.calendar, start, mode.duration)
    for leg in range(mode.end_hold, mode.end_leg):
        finish = max(finish, add(clock, holds[leg].calendar, start, holds[leg].length))
    return finish


@kernel
def start_to_finish_by(clock: Integers, holds: Records, mode: Record, finish: int) -> int:
    """The last time, working or not, from which the mode is done by `finish`."""
    start = take_back(clock, mode.calendar, finish, mode.duration)
    for leg in range(mode.end_hold, mode.end_leg):
        start = min(start, take_back(clock, holds[leg].calendar, finish, holds[leg].length))
    return start


@kernel
def lag_of(link: Record, predecessor: Record) -> int:
    if link.share == 0:
        return int(link.lag)
    return int(link.lag + floor(link.share * predecessor.duration + 0.5))


@kernel
def first_start(clock: Integers, holds: Records, mode: Record, start: int, finish: int) -> int:
    """The mode's first start, given bounds on its start and on its finish."""
    if finish > 0 and mode.duration > 0:
        too_soon = tick(clock, mode.calendar, worked(clock, mode.calendar, finish) - 1)
        finish = start_to_finish_by(clock, holds, mode, too_soon) + 1
    return next_start(clock, mode.calendar, max(start, finish, mode.release))


@kernel
def earliest_bounds(
    clock: Integers, links: Records, modes: Records, schedule: Records, activity: Record
) -> tuple[int, int]:
    """The bounds that an activity's predecessors set on its start and on its finish."""
    start = finish = 0
    for row in range(activity.first_in, activity.end_in):
        link = links[row]
        other = schedule[link.other]
        bound = other.finish if link.from_finish else other.start
        if link.lag != 0 or link.share != 0:
            bound = add(clock, link.calendar, bound, lag_of(link, modes[other.mode]))
        if link.to_finish:
            finish = max(finish, bound)
        else:
            start = max(start, bound)
    return start, finish


@kernel
def latest_bounds(
    clock: Integers, links: Records, modes: Records, schedule: Records, activity: Record, mode: Record
) -> tuple[int, int]:
    """The latest start and finish that an activity's dates and its successors allow."""
    start, finish = mode.start_by, mode.finish_by
    for row in range(activity.first_out, activity.end_out):
        link = links[row]
        other = schedule[link.other]
        bound = other.start
        if link.to_finish and modes[other.mode].duration > 0:
            bound = next_start(clock, modes[other.mode].calendar, other.finish)
        if link.lag != 0 or link.share != 0:
            bound = take_back(clock, link.calendar, bound, lag_of(link, mode))
        if link.from_finish:
            finish = min(finish, bound)
        else:
            start = min(start, bound)
    return start, finish


@kernel
def final_start(clock: Integers, holds: Records, mode: Record, start: int, finish: int) -> int:
    """The mode's last start, given the latest start and finish."""
    start = min(start, start_to_finish_by(clock, holds, mode, finish))
    return last_start(clock, mode.calendar, max(start, -NEVER))
