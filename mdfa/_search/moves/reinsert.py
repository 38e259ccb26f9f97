"""Take a few activities out of a grid, and put each back in the mode and at the start that cost least.

Within tight limits one activity can seldom move alone, but two or three can share their room out afresh.
"""

from __future__ import annotations

import numpy as np

from mdfa._search.arrays.clock import tick, worked
from mdfa._search.arrays.records import Arrays, Floats, Integers, Record, Records, Scratch
from mdfa._search.chance import State, below, uniform
from mdfa._search.decoders.budgets import respend
from mdfa._search.jit import inlined
from mdfa._search.moves.draw import Aim
from mdfa._search.moves.loads import LIMIT, USED, WEIGHT, Loads, cell_at, in_cells, rebook
from mdfa._search.moves.push import bound, place

_REACH = 24  # cells, either way
_NEARBY = 10  # places in the order of starts
_MOST_RENT = 0.15  # for work, as a share of the penalty for as much overload


@inlined
def choose(random: State, movers: Integers, first: int, changes: Records) -> int:
    """Note the mover at the place `first` and up to two near it, in a random order. Returns how many."""
    count = 0
    for turn in range(2 + below(random, 2)):
        other = first + (below(random, 2 * _NEARBY + 1) - _NEARBY if turn else 0)
        index, new = movers[min(max(other, 0), len(movers) - 1)], True
        for number in range(count):
            new &= changes[number].activity != index
        if new:
            number = below(random, count + 1)
            changes[count].activity, changes[number].activity = changes[number].activity, index
            count += 1
    return count


@inlined
def _price_cells(arrays: Arrays, loads: Loads, mode: Record, begin: int, count: int, prices: Floats) -> None:
    """What the mode would add to the overload in each of `count` cells."""
    for cell in range(np.uint64(count)):
        prices[cell] = 0.0
    for line in range(np.uint64(mode.first_hold), np.uint64(mode.end_hold)):
        resource, units = np.uint64(arrays.holds[line].resource), float(arrays.holds[line].units)
        each = loads.per_overload[resource] * loads.cell
        for cell in range(np.uint64(count)):
            at = np.uint64(begin) + cell
            above = loads.cells[resource, USED, at] + units - loads.cells[resource, LIMIT, at]
            prices[cell] += min(max(above, 0.0), units) * each * loads.cells[resource, WEIGHT, at]


@inlined
def _least_stretch(prices: Floats, count: int, length: int, lean: float) -> tuple[float, int]:
    """The least sum of `length` prices in a row, and where it begins. Each cell further on adds `lean`."""
    total, least, chosen = 0.0, np.inf, 0
    for cell in range(np.uint64(length)):
        total += prices[cell]
    for first in range(np.uint64(count - length + 1)):
        chosen, least = (int(np.int64(first)), total) if total < least else (chosen, least)
        total += prices[first + np.uint64(length)] - prices[first] + lean
    return least, chosen


@inlined
def _base_price(
    arrays: Arrays, loads: Loads, budgets: Floats, row: int, per_cost: float, rent: float
) -> float:
    """What a mode costs wherever it is. The `rent` on its work leaves room for those that follow."""
    mode, price = arrays.modes[row], per_cost * arrays.modes[row].cost
    for budget in range(len(budgets)):
        price += budgets[budget, 1] * arrays.consumes[row, budget]
    for line in range(np.uint64(mode.first_hold), np.uint64(mode.end_hold)):
        hold = arrays.holds[line]
        price += rent * hold.units * mode.duration * loads.per_overload[np.uint64(hold.resource)]
    return float(price)


@inlined
def _open_cells(
    arrays: Arrays, cell: int, schedule: Records, index: int, row: int, end: int
) -> tuple[int, int]:
    """The first and the last cell within reach at which links and dates let a mode start."""
    clock, own = arrays.clock, cell_at(arrays.clock, cell, schedule[index].start)
    first, last = bound(arrays, schedule, index, row, 1, end), bound(arrays, schedule, index, row, -1, end)
    if last < first or arrays.modes[row].duration == 0:
        return 1, 0
    soonest = in_cells(worked(clock, 0, first) + cell - 1, cell)
    return max(own - _REACH, soonest), min(own + _REACH, cell_at(clock, cell, last))


@inlined
def _best_start(
    arrays: Arrays,
    loads: Loads,
    schedule: Records,
    prices: Floats,
    index: int,
    row: int,
    end: int,
    lean: float,
) -> tuple[float, int]:
    """The least overload that a mode can add, and its start. That is infinite if it has no place."""
    begin, last = _open_cells(arrays, loads.cell, schedule, index, row, end)
    if last < begin:
        return np.inf, 0
    length = in_cells(arrays.modes[row].duration, loads.cell)
    _price_cells(arrays, loads, arrays.modes[row], begin, last - begin + length, prices)
    added, later = _least_stretch(prices, last - begin + length, length, lean)
    return added, tick(arrays.clock, 0, (begin + later) * loads.cell)


@inlined
def reinsert(
    arrays: Arrays,
    scratch: Scratch,
    loads: Loads,
    schedule: Records,
    changes: Records,
    prices: Floats,
    budgets: Floats,
    aim: Aim,
    penalty: float,
) -> float:
    """Reinsert the activities that `changes` name, and book that. Returns what it adds to the overload.

    An activity that is out keeps its dates meanwhile, so links always hold.
    """
    random, overload = scratch.random, 0.0
    for change in changes:
        slot = schedule[change.activity]
        overload += rebook(arrays, loads, slot.mode, slot.start, -1, 0)[1]
    most_rent, lean = _MOST_RENT * penalty * uniform(random), 1e-6 * (2 * below(random, 2) - 1)
    for number in range(len(changes)):
        index, rent = changes[number].activity, most_rent * (number < len(changes) - 1)
        least, chosen, start = np.inf, schedule[index].mode, schedule[index].start
        for row in range(arrays.activities[index].first_mode, arrays.activities[index].end_mode):
            price = _base_price(arrays, loads, budgets, row, aim.per_cost, rent)
            if price < least:
                added, where = _best_start(arrays, loads, schedule, prices, index, row, aim.end, lean)
                if price + penalty * added < least:
                    least, chosen, start = price + penalty * added, row, where
        respend(arrays.consumes, scratch.spent, schedule[index].mode, chosen)
        place(arrays, schedule, changes[number], index, chosen, start)
        overload += rebook(arrays, loads, -1, 0, chosen, start)[1]
    return overload
