"""Draw an annealing move: shift an activity, change its mode or swap it, and push others to make way."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mdfa._search.arrays.clock import next_start, tick, worked
from mdfa._search.arrays.records import Arrays, Integers, Record, Records
from mdfa._search.chance import State, below, uniform
from mdfa._search.jit import inlined
from mdfa._search.moves.floats import EARLY, LATE
from mdfa._search.moves.push import SLOWER, bound, place, push

_NEARBY = 20  # places in the order of starts


class Aim(NamedTuple):
    """What is minimised, and the time by which all must be done."""

    end: int
    per_cost: float
    per_levelling: float


class Moves(NamedTuple):
    """What moves are drawn from."""

    movers: Integers  # the activities that have modes or hold something, by start
    early: Records  # in no modes can a start be before these, or after the next
    late: Records
    curve: Integers  # [mode, (FASTER, SLOWER)]
    step: int  # the ticks that shifts are a multiple of
    mode_changes: float = 0.0  # the chances of each kind of move
    swaps: float = 0.0
    reinsertions: float = 0.0
    conflicts: float = 0.0  # the chance that an activity is drawn from those in an overload
    redraws: int = 0  # how often an activity in its cheapest mode is passed over
    funds: float = np.inf  # what a pushed activity may spend, beyond what the move saves


@inlined
def _later(arrays: Arrays, row: int, start: int, ticks: int) -> int:
    calendar = arrays.modes[row].calendar
    return tick(arrays.clock, calendar, worked(arrays.clock, calendar, start) + ticks)


@inlined
def _change_mode(
    arrays: Arrays, random: State, moves: Moves, schedule: Records, index: int, direction: int, end: int
) -> tuple[int, int]:
    """Another mode and its start. A longer one grows in the `direction`; a shorter one leaves room behind."""
    activity, slot = arrays.activities[index], schedule[index]
    row = moves.curve[slot.mode, SLOWER]
    if row < 0 or uniform(random) < 0.4:
        row = activity.first_mode + below(random, activity.end_mode - activity.first_mode - 1)
        row += row >= slot.mode
    saved = arrays.modes[slot.mode].duration - arrays.modes[row].duration
    start = _later(arrays, row, slot.start, saved if direction * saved > 0 else 0)
    start = min(direction * start, direction * bound(arrays, schedule, index, row, -direction, end))
    return row, direction * max(start, direction * bound(arrays, schedule, index, row, direction, end))


@inlined
def _shift(arrays: Arrays, random: State, step: int, slot: Record, edge: int, direction: int) -> int:
    """A start up to three steps away or, now and then, anywhere up to the `edge` of the activity's float."""
    clock, calendar = arrays.clock, arrays.modes[slot.mode].calendar
    count = worked(clock, calendar, slot.start)
    room = max(0, direction * (worked(clock, calendar, edge) - count))
    steps = 1 + int(uniform(random) * (3.0 if uniform(random) < 0.7 else room / step))
    return tick(clock, calendar, count + direction * min(room, steps * step))


@inlined
def _swap(arrays: Arrays, random: State, schedule: Records, index: int, other: int) -> tuple[int, int]:
    """The starts with which two activities take each other's place."""
    one, two = schedule[index], schedule[other]
    longer = arrays.modes[two.mode].duration - arrays.modes[one.mode].duration
    return (
        _later(arrays, one.mode, two.start, longer if uniform(random) < 0.5 else 0),
        _later(arrays, two.mode, one.start, -longer if uniform(random) < 0.5 else 0),
    )


@inlined
def draw_mover(random: State, moves: Moves, schedule: Records, conflicts: Integers) -> int:
    """Twice a mover's place, plus 1 to go forwards. One in an overload, or that could save, is preferred."""
    if len(conflicts) and uniform(random) < moves.conflicts:
        return int(2 * conflicts[below(random, len(conflicts))] + below(random, 2))
    draw = below(random, 2 * len(moves.movers))
    for _ in range(moves.redraws):
        if moves.curve[schedule[moves.movers[draw >> 1]].mode, SLOWER] >= 0:
            break
        draw = below(random, 2 * len(moves.movers))
    return draw


@inlined
def move(
    arrays: Arrays,
    random: State,
    moves: Moves,
    schedule: Records,
    floats: Records,
    changes: Records,
    draw: int,
    end: int,
) -> tuple[int, bool]:
    """Make a random move. Returns the count of its `changes`, and whether links and dates hold."""
    index, direction, kind = moves.movers[draw >> 1], 2 * (draw & 1) - 1, uniform(random)
    activity, row, other, other_start = arrays.activities[index], schedule[index].mode, -1, 0
    if kind < moves.mode_changes and activity.end_mode - activity.first_mode > 1:
        row, start = _change_mode(arrays, random, moves, schedule, index, direction, end)
    elif kind > 1 - moves.swaps:
        other = moves.movers[((draw >> 1) + direction * (1 + below(random, _NEARBY))) % len(moves.movers)]
        start, other_start = _swap(arrays, random, schedule, index, other)
        if not floats[EARLY, other].start <= other_start <= floats[LATE, other].start:
            other = -1
        direction = 1 if start > schedule[index].start else -1
    else:
        edge = floats[LATE if direction > 0 else EARLY, index].start
        start = _shift(arrays, random, moves.step, schedule[index], edge, direction)
    if not moves.early[index].start <= start <= moves.late[index].start or (
        row == schedule[index].mode and start == schedule[index].start
    ):
        return 0, False
    count, saved = 0, arrays.modes[schedule[index].mode].cost - arrays.modes[row].cost
    funds = (max(0.0, saved) + moves.funds) * 2 * (1 - uniform(random))
    while True:
        place(arrays, schedule, changes[count], index, row, start)
        count, holds = push(arrays, random, moves.curve, schedule, changes, count + 1, direction, end, funds)
        if not holds or other < 0:
            break
        index, row, other = other, schedule[other].mode, -1
        start = next_start(arrays.clock, arrays.modes[row].calendar, other_start)
        direction = 1 if start > schedule[index].start else -1
    return count, holds
