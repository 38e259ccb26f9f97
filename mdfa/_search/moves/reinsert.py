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
_LEAN = 1e-6  # breaks ties between starts, one way or the other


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
def _price_cells(
    arrays: Arrays, loads: Loads, aim: Aim, penalty: float, mode: Record, begin: int, prices: Floats
) -> None:
    """What the mode would add to the levelling and the penalty in each cell from `begin` on."""
    for cell in range(np.uint64(len(prices))):
        prices[cell] = 0.0
    for line in range(np.uint64(mode.first_hold), np.uint64(mode.end_hold)):
        resource, units = np.uint64(arrays.holds[line].resource), float(arrays.holds[line].units)
        per_overload = penalty * loads.per_overload[resource] * loads.cell
        per_use = aim.per_levelling * arrays.resources[resource].weight * loads.cell * 2 * units
        mean = (loads.work[resource] + units * mode.duration / 2) * loads.per_time
        for cell in range(np.uint64(len(prices))):
            at = np.uint64(begin) + cell
            used, weight = loads.cells[resource, USED, at], loads.cells[resource, WEIGHT, at]
            above = min(max(used + units - loads.cells[resource, LIMIT, at], 0.0), units)
            prices[cell] += per_overload * above * weight + per_use * (used + units / 2 - mean)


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
def _best_place(
    arrays: Arrays,
    loads: Loads,
    aim: Aim,
    schedule: Records,
    prices: Floats,
    budgets: Floats,
    index: int,
    penalty: float,
    rent: float,
    lean: float,
) -> tuple[int, int]:
    """The mode and the start that cost an activity least."""
    least, chosen, start = np.inf, schedule[index].mode, schedule[index].start
    for row in range(arrays.activities[index].first_mode, arrays.activities[index].end_mode):
        price, mode = _base_price(arrays, loads, budgets, row, aim.per_cost, rent), arrays.modes[row]
        if price >= least and aim.per_levelling == 0:
            continue
        begin, last = _open_cells(arrays, loads.cell, schedule, index, row, aim.end)
        if begin <= last:
            length = in_cells(mode.duration, loads.cell)
            count = last - begin + length
            _price_cells(arrays, loads, aim, penalty, mode, begin, prices[:count])
            added, later = _least_stretch(prices, count, length, lean)
            if price + added < least:
                least, chosen, start = price + added, row, tick(arrays.clock, 0, (begin + later) * loads.cell)
    return chosen, start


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
) -> tuple[float, float]:
    """Reinsert and book the activities that `changes` name. Returns what that adds to levelling and overload.

    An activity that is out keeps its dates meanwhile, so links always hold.
    """
    random, uneven, overload = scratch.random, 0.0, 0.0
    for change in changes:
        added = rebook(arrays, loads, schedule[change.activity].mode, schedule[change.activity].start, -1, 0)
        uneven, overload = uneven + added[0], overload + added[1]
    most_rent, lean = _MOST_RENT * penalty * uniform(random), _LEAN * penalty * (2 * below(random, 2) - 1)
    for number in range(len(changes)):
        index, rent = changes[number].activity, most_rent * (number < len(changes) - 1)
        row, start = _best_place(arrays, loads, aim, schedule, prices, budgets, index, penalty, rent, lean)
        respend(arrays.consumes, scratch.spent, schedule[index].mode, row)
        place(arrays, schedule, changes[number], index, row, start)
        added = rebook(arrays, loads, -1, 0, row, start)
        uneven, overload = uneven + added[0], overload + added[1]
    return uneven, overload
