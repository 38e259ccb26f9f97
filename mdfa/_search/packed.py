"""A much faster decoder for problems on one calendar, with every limit packed into one word for each cell.

Time is counted in cells of working time. Each resource has a field of the word, topped by a guard bit that
survives a subtraction only if there was enough. The swarm uses this decoder to look for short plans; the
exact one then schedules the same list again, so nothing that is reported rests on it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdfa._search.budgets import affordable, respend
from mdfa._search.chance import uniform
from mdfa._search.jit import kernel
from mdfa._search.model import NEVER, Integers, Model, Records, Work
from mdfa._search.vectors import LOOK, TAKE, Words, first_bit, fitting, take

# `cell` is in ticks. `simple` links all run from an end to a beginning, with no lag. Time is `reversible` if
# nothing has a date and no limit changes. `most` is the word for a cell with all the room there ever is.
GRID = np.dtype(
    [(name, "i8") for name in ("cell", "cells", "deadline", "simple", "reversible")]
    + [("guards", "u8"), ("most", "u8")],
    align=True,
)
BLOCK = np.dtype(
    [("need", "u8")] + [(name, "i8") for name in ("length", "release", "start_by", "finish_by")], align=True
)
ARC = np.dtype([("lag", "i4"), ("to_end", "i4")], align=True)

ABREAST = 4
"""Links come in rows of this many, so that most activities need one. Blanks name an event that stays 0."""


class Packed(NamedTuple):
    """A model on a grid. It has no cells if the problem does not allow one."""

    grid: Records
    blocks: Records  # one for each mode
    firsts: NDArray[np.uint32]  # each activity's first row of links, going forwards and then backwards
    sources: NDArray[np.uint32]  # [row, link]: twice the activity that it comes from, plus 1 for its end
    arcs: Records
    room: Words


class Cells(NamedTuple):
    """One thread's scratch space."""

    free: Words
    events: Integers


def new_cells(model: Model, packed: Packed) -> Cells:
    return Cells(np.zeros_like(packed.room), np.zeros(2 * len(model.activities) + 1, dtype=np.int64))


@kernel
def _room(free: Words, guards: np.uint64, need: np.uint64, start: int, length: int) -> int:
    """The first cell from `start` with room for `length` cells."""
    while length <= LOOK // 2:
        runs, known = fitting(free, start, need, guards), 1
        for _ in range(4):
            more = min(known, length - known)
            runs, known = runs & runs >> more, known + more
        if runs:
            return start + first_bit(runs)
        start += LOOK + 1 - length
    # Looking from the far end, a cell without room rules out the most starts.
    checked, cell = start, start + length - 1
    while cell >= checked:
        if (free[cell] - need) & guards == guards:
            cell -= 1
        else:
            checked, start = start + length, cell + 1
            cell = start + length - 1
    return start


@kernel
def _empty(packed: Packed, free: Words, way: int, end: int) -> None:
    grid = packed.grid[0]
    for cell in range(len(free)):
        free[cell] = grid.most
    for cell in range(0 if grid.reversible else grid.cells if way > 0 else min(end, grid.cells)):
        free[cell] = packed.room[cell if way > 0 else min(end, grid.cells) - 1 - cell]


@kernel
def pack(
    model: Model,
    packed: Packed,
    work: Work,
    cells: Cells,
    plan: Records,
    way: int,
    end: int,
    hurry: float,
) -> int:
    """As `serial`, in cells; a backward pass is a forward one in a mirror. Returns the schedule's length.

    Indices are cast to unsigned, which spares the test for a negative one.
    """
    grid, free, events, sources = packed.grid[0], cells.free, cells.events, packed.sources
    _empty(packed, free, way, end)
    span, side, one = 0, np.uint64(0 if way > 0 else len(plan)), np.uint64(1)
    for place in range(len(plan)):
        index = np.uint64(work.order[place])
        activity, slot = model.activities[index], plan[index]
        begins = ends = 0
        for row in range(packed.firsts[side + index], packed.firsts[side + index + one]):
            if grid.simple:
                pair = max(events[sources[row, 0]], events[sources[row, 1]])
                begins = max(begins, pair, max(events[sources[row, 2]], events[sources[row, 3]]))
                continue
            for column in range(ABREAST):
                arc = packed.arcs[row, column]
                bound = events[sources[row, column]] + arc.lag
                begins = max(begins, 0 if arc.to_end else bound)
                ends = max(ends, bound if arc.to_end else 0)
        count = activity.end_mode - activity.first_mode
        old, chosen, done = slot.mode, slot.mode, NEVER
        for turn in range(count):
            mode = old + turn if old + turn < activity.end_mode else old + turn - count
            block = packed.blocks[np.uint64(mode)]
            if way > 0:
                start = max(begins, ends - block.length, block.release)
            else:
                start = max(begins, end - block.finish_by, max(ends, end - block.start_by) - block.length)
            if turn > 0 and (
                start + block.length >= done
                or not affordable(model.consumes, model.budgets, work.spent, old, mode)
            ):
                continue
            if block.need != 0 and start < grid.cells:
                start = _room(free, grid.guards, block.need, start, block.length)
            if start + block.length < done:
                chosen, done = mode, start + block.length
            if turn == 0 and (count == 1 or start < work.keys[index] or uniform(work.random) >= hurry):
                break
        if chosen != old:
            respend(model.consumes, work.spent, old, chosen)
        block = packed.blocks[np.uint64(chosen)]
        start = done - block.length
        if block.need != 0 and start < grid.cells:
            for cell in range(start, done, TAKE):
                take(free, cell, block.need, done - cell)
        events[index + index], events[index + index + one] = start, done
        slot.mode = chosen
        slot.start, slot.finish = (start, done) if way > 0 else (end - done, end - start)
        span = max(span, done)
    return span


@kernel
def lateness(packed: Packed, plan: Records, span: int) -> float:
    """By how many cells a forward schedule misses its dates."""
    grid = packed.grid[0]
    late = float(max(0, span - grid.deadline))
    if not grid.reversible:
        for index in range(len(plan)):
            block = packed.blocks[plan[index].mode]
            late += max(0, plan[index].start - block.start_by, plan[index].finish - block.finish_by)
    return late + (float(len(plan) + 1) * span if span >= grid.cells else 0.0)
