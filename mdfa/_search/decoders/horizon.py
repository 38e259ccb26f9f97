"""Make, decode and read schedules from Python, and find a horizon that holds them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mdfa._problem.errors import ProblemError
from mdfa._problem.problem import Problem
from mdfa._search.arrays.build import build_arrays
from mdfa._search.arrays.records import NEVER, SLOT, Arrays, Floats, Integers, Records, Scratch, new_scratch
from mdfa._search.arrays.tables import Tables
from mdfa._search.decoders.serial import decode

LONGEST = 2**31
"""No schedule may take more ticks."""


def schedule_of(modes: Integers, starts: Integers) -> Records:
    schedule = np.zeros(len(modes), dtype=SLOT)
    schedule["mode"], schedule["start"] = modes, starts
    return schedule


def best_modes(arrays: Arrays, *ranks: Floats | Integers) -> Integers:
    """Each activity's mode with the least of the first rank, then of the second."""
    activities = arrays.activities
    owner = np.repeat(np.arange(len(activities)), activities["end_mode"] - activities["first_mode"])
    return np.asarray(np.lexsort((*ranks[::-1], owner))[activities["first_mode"]])


def decoded(
    arrays: Arrays, scratch: Scratch, schedule: Records, *, keep_dates: bool = False, level: bool = False
) -> Floats:
    """Schedule a schedule in place, in the order of its starts, and return its score."""
    score = np.zeros(4)
    scratch.keys[:] = schedule["start"]
    decode(arrays, scratch, schedule, keep_dates, level, score)
    return score


def elapsed(problem: Problem, time: int) -> int:
    """The ticks, working or not, from the problem's start to the end of so many working ones."""
    return problem.calendars[0].add(problem.start, time) - problem.start


def fit_horizon(tables: Tables, reach: int = 0) -> tuple[Arrays, int]:
    """The arrays with a horizon well beyond the slowest modes and `reach`, and a count of profile nodes."""
    modes = tables.modes
    horizon = min(LONGEST, 4 * max(16, reach, int(modes["release"].max()), int(modes["duration"].max())))
    while True:
        arrays, node_count = build_arrays(tables, horizon)
        scratch, ends = new_scratch(arrays, node_count), []
        for rank in (modes["duration"], -modes["duration"])[: 1 + (len(modes) > len(arrays.activities))]:
            schedule = schedule_of(best_modes(arrays, rank), np.zeros_like(scratch.keys))
            decoded(arrays, scratch, schedule)
            ends.append(int(schedule["finish"].max()))
        if horizon == LONGEST and min(ends) >= LONGEST:
            raise ProblemError(
                f"the work would take more than {LONGEST:,} ticks: "
                "look for a duration, lag or date that is far too large, or a limit that is far too low"
            )
        if max(ends) < horizon or horizon == LONGEST:
            break
        horizon = min(LONGEST, 4 * max(ends))
    end = max(reach, *ends) + 8
    dates = np.concatenate([modes["start_by"], modes["finish_by"], arrays.terms["deadline"]])
    wanted = min(LONGEST, max(2 * end, min(10 * end, int(dates[dates < NEVER].max(initial=0)) + end)))
    return (arrays, node_count) if wanted <= horizon <= 2 * wanted else build_arrays(tables, wanted)


def to_slots(tables: Tables, modes: Sequence[int], starts: Sequence[int]) -> Records:
    """A schedule in the kernels' numbering."""
    rows = tables.mode_rows()[np.arange(len(tables.order)), np.array(modes)[tables.order]]
    return schedule_of(rows, (np.array(starts)[tables.order] - tables.problem.start).clip(0, LONGEST))


def modes_and_starts(tables: Tables, schedule: Records) -> tuple[list[int], list[int]]:
    """A schedule in the problem's own numbering and time."""
    modes, starts = np.zeros((2, len(schedule)), dtype=np.int64)
    modes[tables.order] = tables.modes["number"][schedule["mode"]]
    starts[tables.order] = schedule["start"] + tables.problem.start
    return modes.tolist(), starts.tolist()
