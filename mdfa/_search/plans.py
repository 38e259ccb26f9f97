"""Make, decode and read plans from Python, and find a horizon that holds them."""

from __future__ import annotations

import numpy as np

from mdfa._errors import ProblemError
from mdfa._problem import Schedule
from mdfa._search.build import build_model
from mdfa._search.decode import decode
from mdfa._search.model import NEVER, SLOT, Floats, Integers, Model, Records, Work, new_work
from mdfa._search.network import Network

LONGEST = 2**31
"""No schedule may take more ticks."""


def plan_of(modes: Integers, starts: Integers) -> Records:
    plan = np.zeros(len(modes), dtype=SLOT)
    plan["mode"], plan["start"] = modes, starts
    return plan


def best_modes(model: Model, *ranks: Floats | Integers) -> Integers:
    """Each activity's mode with the least of the first rank, then of the second."""
    activities = model.activities
    owner = np.repeat(np.arange(len(activities)), activities["end_mode"] - activities["first_mode"])
    return np.asarray(np.lexsort((*ranks[::-1], owner))[activities["first_mode"]])


def decoded(model: Model, work: Work, plan: Records, *, wait: bool = False, level: bool = False) -> Floats:
    """Schedule a plan in place, in the order of its starts, and return its score."""
    score = np.zeros(4)
    work.keys[:] = plan["start"]
    decode(model, work, plan, wait, level, score)
    return score


def fit_horizon(network: Network, reach: int = 0) -> tuple[Model, int]:
    """The model with a horizon well beyond its slowest modes and `reach`, and its count of skyline nodes."""
    modes = network.modes
    horizon = min(LONGEST, 4 * max(16, reach, int(modes["release"].max()), int(modes["duration"].max())))
    while True:
        model, node_count = build_model(network, horizon)
        work, ends = new_work(model, node_count), []
        for rank in (modes["duration"], -modes["duration"])[: 1 + (len(modes) > len(model.activities))]:
            plan = plan_of(best_modes(model, rank), np.zeros_like(work.keys))
            decoded(model, work, plan)
            ends.append(int(plan["finish"].max()))
        if horizon == LONGEST and min(ends) >= LONGEST:
            raise ProblemError(
                f"the work would take more than {LONGEST:,} ticks: "
                "look for a duration, lag or date that is far too large, or a limit that is far too low"
            )
        if max(ends) < horizon or horizon == LONGEST:
            break
        horizon = min(LONGEST, 4 * max(ends))
    end = max(reach, *ends) + 8
    dates = np.concatenate([modes["start_by"], modes["finish_by"], model.terms["deadline"]])
    wanted = min(LONGEST, max(2 * end, min(10 * end, int(dates[dates < NEVER].max(initial=0)) + end)))
    return (model, node_count) if wanted <= horizon <= 2 * wanted else build_model(network, wanted)


def to_plan(network: Network, schedule: Schedule) -> Records:
    """A schedule in the kernels' numbering."""
    modes = network.mode_rows()[np.arange(len(network.order)), np.array(schedule.modes)[network.order]]
    return plan_of(modes, (np.array(schedule.starts)[network.order] - network.problem.start).clip(0, LONGEST))


def modes_and_starts(network: Network, plan: Records) -> tuple[list[int], list[int]]:
    """A plan in the problem's own numbering and time."""
    modes, starts = np.zeros((2, len(plan)), dtype=np.int64)
    modes[network.order] = network.modes["number"][plan["mode"]]
    starts[network.order] = plan["start"] + network.problem.start
    return modes.tolist(), starts.tolist()
