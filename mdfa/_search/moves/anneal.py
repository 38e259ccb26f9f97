"""Simulated annealing of cost and levelling within a given time, with each move priced on what it touches."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mdfa._search.arrays.profiles import clear, levelling, unsplit
from mdfa._search.arrays.records import Arrays, Floats, Integers, Records, Scratch
from mdfa._search.chance import uniform
from mdfa._search.decoders.assess import cost_of
from mdfa._search.decoders.budgets import excess, respend, tally
from mdfa._search.jit import entry, inlined
from mdfa._search.moves.draw import Aim, Moves, draw_mover, move
from mdfa._search.moves.floats import find_floats, squeeze
from mdfa._search.moves.loads import Loads, fill_cells, find_conflicts, rebook, reweigh
from mdfa._search.moves.penalties import PERIOD, Penalties, adapt
from mdfa._search.moves.push import undo
from mdfa._search.moves.reinsert import choose, reinsert

_ROUNDING = 1e-7
_PLACEMENTS_TO_REINSERT = 2


class MoveSpace(NamedTuple):
    """One thread's scratch space for moves."""

    changes: Records
    floats: Records
    conflicts: Integers  # places among the movers
    prices: Floats  # of the cells within an activity's reach


@inlined
def _added_cost(arrays: Arrays, changes: Records, count: int) -> float:
    clock, rates, modes, added = arrays.clock, arrays.rates, arrays.modes, 0.0
    for number in range(count):
        change = changes[number]
        old, new = modes[change.old_mode], modes[change.mode]
        if len(rates):
            added += cost_of(clock, rates, new, change.start, change.finish)
            added -= cost_of(clock, rates, old, change.old_start, change.old_finish)
        else:
            added += new.cost - old.cost
    return added


@inlined
def _book(
    arrays: Arrays, spent: Floats, loads: Loads, changes: Records, count: int, back: bool
) -> tuple[float, float]:
    """Book the changes, or take them `back`. Returns what that adds to the levelling and the overload."""
    uneven = overload = 0.0
    for number in range(count):
        change = changes[count - 1 - number if back else number]
        old, new = (change.old_mode, change.old_start), (change.mode, change.start)
        old, new = (new, old) if back else (old, new)
        added = rebook(arrays, loads, old[0], old[1], new[0], new[1])
        uneven, overload = uneven + added[0], overload + added[1]
        if old[0] != new[0]:
            respend(arrays.consumes, spent, old[0], new[0])
    return uneven, overload


@inlined
def _book_all(
    arrays: Arrays, scratch: Scratch, loads: Loads, aim: Aim, schedule: Records
) -> tuple[float, float]:
    """Book a schedule afresh. Returns its value, less a constant, and its overload."""
    clear(arrays, scratch)
    fill_cells(arrays, loads)
    tally(arrays, scratch, schedule)
    levelling(arrays.clock, arrays.resources, scratch.nodes, loads.work, 1)
    value = overload = 0.0
    for index in range(len(schedule)):
        slot = schedule[index]
        if not arrays.activities[index].fixed:
            uneven, added = rebook(arrays, loads, -1, 0, slot.mode, slot.start)
            cost = cost_of(arrays.clock, arrays.rates, arrays.modes[slot.mode], slot.start, slot.finish)
            value, overload = value + aim.per_cost * cost + aim.per_levelling * uneven, overload + added
    return value, overload


@inlined
def _try(
    arrays: Arrays,
    scratch: Scratch,
    loads: Loads,
    space: MoveSpace,
    moves: Moves,
    aim: Aim,
    schedule: Records,
    budgets: Floats,
    draw: int,
    penalty: float,
    overload: float,
    temperature: float,
) -> tuple[int, float, float]:
    """Make a move, and keep it if the temperature allows what it adds with its penalties.

    Returns the placements that it took, and what was added to the value and to the `overload`.
    """
    changes, random, nodes, uneven, more = space.changes, scratch.random, scratch.nodes[0].next, 0.0, 0.0
    reinserting = moves.reinsertions > 0 and uniform(random) < moves.reinsertions
    if reinserting:
        count, holds = choose(random, moves.movers, draw >> 1, changes), True
    else:
        count, holds = move(arrays, random, moves, schedule, space.floats, changes, draw, aim.end)
    placements = _PLACEMENTS_TO_REINSERT * count if reinserting else 1 + count
    if holds:
        allowance = excess(arrays.consumes, budgets, scratch.spent, 0, 0)
        allowance -= temperature * np.log(1 - uniform(random))
        if reinserting:
            uneven, more = reinsert(
                arrays, scratch, loads, schedule, changes[:count], space.prices, budgets, aim, penalty
            )
        added = aim.per_cost * _added_cost(arrays, changes, count) if aim.per_cost > 0 else 0.0
        # A move that would cost too much even if it ended all overload is not worth booking.
        if reinserting or aim.per_levelling > 0 or added - penalty * overload <= allowance:
            if not reinserting:
                uneven, more = _book(arrays, scratch.spent, loads, changes, count, False)
            added += aim.per_levelling * uneven
            if added + penalty * more + excess(arrays.consumes, budgets, scratch.spent, 0, 0) <= allowance:
                return placements, added, more
            _book(arrays, scratch.spent, loads, changes, count, True)
            unsplit(scratch.nodes, nodes)
    undo(schedule, changes, count)
    return placements, 0.0, 0.0


@entry
def anneal(
    arrays: Arrays,
    scratch: Scratch,
    loads: Loads,
    space: MoveSpace,
    moves: Moves,
    penalties: Penalties,
    aim: Aim,
    schedules: Records,
    budgets: Floats,
    hot: float,
    cold: float,
    penalty: float,
    placements: int,
) -> tuple[float, float, bool]:
    """Move the first of `schedules` while the temperature falls, for so many `placements` of an activity.

    Links and dates always hold. Limits may be broken at a `penalty`, and `budgets` at theirs. The second
    schedule gets the best that breaks none. Returns the first one's value with its penalties, the penalty,
    and whether there is such a best.
    """
    schedule, random, size, spent = schedules[0], scratch.random, schedules.shape[1], scratch.spent
    if not squeeze(arrays, random, moves.curve, schedule, space.floats, aim.end):
        return np.inf, penalty, False
    value = overload = temperature = 0.0
    best, used, adapt_at, save_at, most_nodes, conflicts = np.inf, 0, 0, 0, 0, 0
    upkeep = size // 2 + (loads.cells.size // 100 if moves.conflicts else 0)  # in placements
    while used < placements:
        if used == 0 or scratch.nodes[0].next > most_nodes:  # steps are split but never joined
            value, overload = _book_all(arrays, scratch, loads, aim, schedule)
            most_nodes = scratch.nodes[0].next + len(arrays.holds) // 2 + 16
        if used >= adapt_at:
            temperature = hot * (cold / hot) ** (used / placements)
            penalty = adapt(arrays, spent, penalties, budgets, penalty, overload > _ROUNDING, temperature)
            if used == 0 or len(arrays.modes) > size:
                find_floats(arrays, schedule, space.floats, aim.end)
                used += upkeep
            if moves.conflicts:
                overload = reweigh(loads)
                conflicts = find_conflicts(arrays, loads, moves.movers, schedule, space.conflicts)
            adapt_at = used + max(PERIOD * len(moves.movers), 8 * upkeep)
        draw = draw_mover(random, moves, schedule, space.conflicts[:conflicts])
        placed, added, more = _try(
            arrays, scratch, loads, space, moves, aim, schedule, budgets, draw, penalty, overload, temperature
        )
        used, value, overload = used + placed, value + added, overload + more
        better = value < best and overload <= _ROUNDING and used >= save_at
        if better and excess(arrays.consumes, arrays.budgets, spent, 0, 0) <= _ROUNDING:
            best, save_at = value, used + size // 8
            for index in range(size):
                schedules[1, index] = schedule[index]
    return value + penalty * overload + excess(arrays.consumes, budgets, spent, 0, 0), penalty, best < np.inf
