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

Words = NDArray[np.uint64]

GRID = np.dtype(
    [(name, "i8") for name in ("cell", "cells", "deadline", "simple", "reversible")]
    + [("guards", "u8"), ("most", "u8")],
    align=True,
)
BLOCK = np.dtype(
    [("need", "u8")] + [(name, "i8") for name in ("length", "release", "start_by", "finish_by")], align=True
)
ARC = np.dtype([("lag", "i4"), ("to_end", "i4")], align=True)


class Packed(NamedTuple):
    """A model on a grid. It has no cells if the problem does not allow one."""

    grid: Records
    blocks: Records  # one for each mode
    sources: NDArray[np.uint32]  # for each link, the event that it comes from: 2 * activity, + 1 for its end
    arcs: Records
    room: Words


class Cells(NamedTuple):
    """One thread's scratch space."""

    free: Words
    events: Integers


def new_cells(model: Model, packed: Packed) -> Cells:
    return Cells(np.zeros_like(packed.room), np.zeros(2 * len(model.activities), dtype=np.int64))


@kernel
def _room(free: Words, guards: np.uint64, need: np.uint64, start: int, length: int) -> int:
    """The first cell from `start` with room for `length` cells. Looking from the far end skips further."""
    checked, cell = start, start + length - 1
    while cell >= checked:
        if (free[np.uint64(cell)] - need) & guards == guards:
            cell -= 1
        else:
            checked, start = start + length, cell + 1
            cell = start + length - 1
    return start


@kernel
def pack(
    model: Model, packed: Packed, work: Work, cells: Cells, plan: Records, way: int, end: int, trials: float
) -> int:
    """As `serial`, in cells. Returns the length of the schedule."""
    grid, free, events, sources = packed.grid[0], cells.free, cells.events, packed.sources
    if way > 0:
        for cell in range(len(free)):
            free[cell] = packed.room[cell]
    else:
        for cell in range(len(free)):
            free[cell] = grid.most
        for cell in range(0 if grid.reversible else min(end, grid.cells)):
            free[cell] = packed.room[min(end, grid.cells) - 1 - cell]
    span = 0
    for place in range(len(plan)):
        index = np.uint64(work.order[place])
        activity, slot = model.activities[index], plan[index]
        first, last = (
            (activity.first_in, activity.end_in) if way > 0 else (activity.first_out, activity.end_out)
        )
        begins = ends = 0
        if grid.simple:
            for row in range(np.uint64(first), np.uint64(last)):
                begins = max(begins, events[sources[row]])
        else:
            for row in range(np.uint64(first), np.uint64(last)):
                bound = events[sources[row]] + packed.arcs[row].lag
                begins = max(begins, 0 if packed.arcs[row].to_end else bound)
                ends = max(ends, bound if packed.arcs[row].to_end else 0)
        count = activity.end_mode - activity.first_mode
        tried = count if count > 1 and trials > 0 and uniform(work.random) < trials else 1
        old, chosen, done = slot.mode, slot.mode, NEVER
        for turn in range(tried):
            row = old + turn if old + turn < activity.end_mode else old + turn - count
            block = packed.blocks[np.uint64(row)]
            if way > 0:
                start = max(begins, ends - block.length, block.release)
            else:
                start = max(begins, end - block.finish_by, max(ends, end - block.start_by) - block.length)
            if turn > 0 and (
                start + block.length >= done
                or not affordable(model.consumes, model.budgets, work.spent, old, row)
            ):
                continue
            if block.need != 0 and start < grid.cells:
                start = _room(free, grid.guards, block.need, start, block.length)
            if start + block.length < done:
                chosen, done = row, start + block.length
        if chosen != old:
            respend(model.consumes, work.spent, old, chosen)
        block = packed.blocks[np.uint64(chosen)]
        start, need = done - block.length, block.need
        if need != 0 and start < grid.cells:
            for cell in range(np.uint64(start), np.uint64(done)):
                free[cell] -= need
        events[index + index], events[index + index + np.uint64(1)] = start, done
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
