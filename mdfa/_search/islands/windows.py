"""One island's share of a sweep: a new swarm solves a window of time, as a problem of its own."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

import numpy as np

from mdfa._problem.problem import Problem
from mdfa._search.arrays.build import build_arrays
from mdfa._search.arrays.grid import NO_GRID, Packed, build_grid
from mdfa._search.arrays.records import TIME, VIOLATION, Integers, Records, new_scratch
from mdfa._search.arrays.tables import Tables
from mdfa._search.decoders.bounds import latest_dates
from mdfa._search.decoders.horizon import LONGEST, decoded, modes_and_starts, to_slots
from mdfa._search.decoders.packed import new_cells
from mdfa._search.islands.seeds import guides_for
from mdfa._search.moves.operators import Operators
from mdfa._search.moves.shorten import FEWEST_FIREFLIES, brightest, new_swarm, shorten, swarm_size
from mdfa._search.moves.smooth import justify

_SURVIVORS = (1.0, 0.75, 0.5, 0.25)  # the share of the swarm in each part of the search


class Window(NamedTuple):
    """A problem with a deadline, and the modes and starts that the swarm is to beat in so many passes."""

    problem: Problem
    modes: list[int]
    starts: list[int]
    passes: int


class Solved(NamedTuple):
    modes: list[int]
    starts: list[int]
    shorter: bool  # than the window's own schedule, with nothing waiting


def solved(window: Window, operators: Operators, seed: int) -> Solved:
    tables = Tables(window.problem)
    end = int(tables.terms[0]["deadline"])
    arrays, node_count = build_arrays(tables, min(LONGEST, 2 * end + 16))
    packed, scratch = build_grid(tables, arrays), new_scratch(arrays, node_count, seed)
    own = to_slots(tables, window.modes, window.starts)
    score, late, schedules = decoded(arrays, scratch, own), own.copy(), np.array([own] * 2)
    count = swarm_size(window.passes)
    swarm = new_swarm(count, len(own))
    if not score[VIOLATION]:
        justify(arrays, scratch, late, -1, False, np.zeros(4))
        swarm.genes[0, 0] = _backward_list(window.problem, packed, late, scratch.order)
        swarm.fitness[0, 0] = score[TIME]
    latest_dates(arrays, late, end)
    best, cells, guides = inf, new_cells(arrays, packed), guides_for(arrays, late, own)
    for share in _SURVIVORS:
        swarm = brightest(swarm, max(FEWEST_FIREFLIES, int(share * count)))
        _, best = shorten(
            *(arrays, packed, scratch, cells, operators, swarm, guides),
            *(schedules, np.zeros(4), best, 0.0, window.passes // len(_SURVIVORS)),
        )
    new, old = (tuple(each[[VIOLATION, TIME]]) for each in (decoded(arrays, scratch, schedules[1]), score))
    if min(new, old)[0]:
        return Solved(window.modes, window.starts, False)
    # A schedule that is only as short is taken too, since the next window may gain from it.
    return Solved(*modes_and_starts(tables, schedules[1] if new <= old else own), new < old)


def _backward_list(problem: Problem, packed: Packed, late: Records, order: Integers) -> list[tuple[int, ...]]:
    """The genes of a schedule that was justified to the right in this order."""
    finishes = late["finish"][order].tolist()
    if packed is not NO_GRID:
        calendar, cell = problem.calendars[0], int(packed.grid[0]["cell"])
        finishes = [calendar.between(problem.start, problem.start + each) // cell for each in finishes]
    return list(zip(order, late["mode"][order], max(finishes) - np.array(finishes), strict=True))
