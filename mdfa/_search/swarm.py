"""The fireflies that care only for time: first to meet every date and budget, then to finish soonest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mdfa._search.budgets import burden, repair, tally
from mdfa._search.chance import State, below, scaled, uniform
from mdfa._search.decode import assess, last_finish, overspending, serial
from mdfa._search.jit import entry, kernel
from mdfa._search.model import TIME, VIOLATION, Floats, Model, Records, Work
from mdfa._search.order import list_by_keys, shift, turn
from mdfa._search.packed import Cells, Packed, lateness, pack
from mdfa._search.tactics import Tactics

# A place in a list. `time` is how far along the pass its activity used to begin.
GENE = np.dtype([("activity", "i4"), ("mode", "i4"), ("time", "i4")], align=True)

INFEASIBLE = 2.0**32
"""Longer than any horizon. A firefly's dimness is its time plus this for each tick of violation."""


class Swarm(NamedTuple):
    """Each firefly has a list to decode backwards (side 0) and, if time can be reversed, one forwards."""

    genes: Records  # [firefly, side, place]
    dimness: Floats  # [firefly, side]; infinite until it is born


def new_swarm(count: int, size: int) -> Swarm:
    return Swarm(np.zeros((count, 2, size), dtype=GENE), np.full((count, 2), np.inf))


@kernel
def _sweep(
    model: Model,
    packed: Packed,
    work: Work,
    cells: Cells,
    plan: Records,
    way: int,
    end: int,
    hurry: float,
    score: Floats,
) -> float:
    """One pass of the faster decoder. Returns the dimness, which backwards needs time to be reversible."""
    grid, terms = packed.grid[0], model.terms[0]
    if grid.cells == 0:
        forced = serial(model, work, plan, way, end, False, hurry)
        if way > 0:
            assess(model, work, plan, forced, False, score)
        return float(score[TIME] + INFEASIBLE * score[VIOLATION])
    span = pack(model, packed, work, cells, plan, way, end, hurry)
    cost = terms.base_cost + terms.indirect_cost * span * grid.cell
    if terms.cost_limit < np.inf:
        cost += work.spent[len(work.spent) - 1]
    return float(
        span * grid.cell
        + INFEASIBLE * (lateness(packed, plan, span) * grid.cell + overspending(model, work, cost))
    )


@kernel
def _hatch(model: Model, work: Work, plan: Records, guide: Records, haste: float) -> None:
    """A forward list and modes, at a random distance from a guide's."""
    noise = scaled(work.random, 0.02 * min(1.0, 100 / len(plan)), 1.0)
    low = high = guide[0].start
    for index in range(len(plan)):
        low, high = min(low, guide[index].start), max(high, guide[index].start)
    for index in range(len(plan)):
        activity = model.activities[index]
        work.keys[index] = 16 * guide[index].start + int(noise * 16 * (high - low + 1) * uniform(work.random))
        plan[index].mode = guide[index].mode
        best = np.inf
        for row in range(activity.first_mode, activity.end_mode):
            value = burden(model.modes[row], haste) * (1 + 0.1 * uniform(work.random))
            if value < best:
                best, plan[index].mode = value, row
    list_by_keys(model, work)


@kernel
def _attract(work: Work, plan: Records, own: Records, other: Records) -> None:
    """Keep a stretch of one's own list; what lies before and after it takes the other's order and modes."""
    size = len(plan)
    length = max(1, int(size * (0.5 + (0.5 if size < 500 else 0.9) * (uniform(work.random) - 0.5))))
    first = below(work.random, size - length + 1)
    end = first + length
    part, order = work.marks, work.order
    for place in range(len(plan)):
        part[np.uint32(own[place].activity)] = (place >= end) - (place < first)
    before, after = 0, end
    for gene in other:
        index = np.uint32(gene.activity)
        early, late = part[index] < 0, part[index] > 0
        order[np.uint64(first + early * (before - first) + late * (after - first))] = index
        before, after = before + early, after + late
        plan[index].mode, work.keys[index] = gene.mode, gene.time
    for place in range(first, end):
        order[place] = own[place].activity
        plan[order[place]].mode, work.keys[order[place]] = own[place].mode, own[place].time


@kernel
def wander(model: Model, work: Work, plan: Records, way: int, shifts: int, changes: int) -> None:
    """The random part of a move: shift some activities along the list, and change the modes of some."""
    size = len(plan)
    for _ in range(shifts):
        source = below(work.random, size)
        reach = min(size, max(40, size // 8))
        shift(
            model,
            work,
            source,
            min(max(source + below(work.random, 2 * reach + 1) - reach, 0), size - 1),
            way,
        )
    for _ in range(changes if len(model.modes) > size else 0):
        for _ in range(20):
            index = below(work.random, size)
            activity = model.activities[index]
            if activity.end_mode - activity.first_mode > 1:
                row = activity.first_mode + below(work.random, activity.end_mode - activity.first_mode - 1)
                plan[index].mode = row + (row >= plan[index].mode)
                break


@kernel
def _keep(work: Work, plan: Records, genes: Records) -> None:
    for place in range(len(plan)):
        index, gene = np.uint64(work.order[place]), genes[place]
        gene.activity, gene.mode, gene.time = index, plan[index].mode, min(work.keys[index], 2**31 - 1)


@kernel
def _brighter(random: State, dimness: Floats, firefly: int, side: int) -> int:
    """The brighter of two other fireflies, drawn at random."""
    count = len(dimness)
    one, two = (
        (firefly + 1 + below(random, count - 1)) % count,
        (firefly + 1 + below(random, count - 1)) % count,
    )
    other = one if dimness[one, side] <= dimness[two, side] else two
    return other if dimness[other, side] < np.inf else firefly


@entry
def race(
    model: Model,
    packed: Packed,
    work: Work,
    cells: Cells,
    tactics: Tactics,
    swarm: Swarm,
    guides: Records,
    plans: Records,
    score: Floats,
    record: float,
    goal: float,
    evaluations: int,
) -> tuple[int, float]:
    """Move the swarm until the evaluations are spent or the `record` of dimness reaches `goal`.

    The first of `plans` is scratch. The second gets the modes of a new record, with its list as the starts.
    Returns the evaluations used and the record.
    """
    (genes, dimness), plan, champion, random = swarm, plans[0], plans[1], work.random
    size, reversible, choice = len(plan), packed.grid[0].reversible != 0, len(model.modes) > len(plan)
    used, firefly, side = 0, -1, below(random, 2) if reversible else 0
    while used + 3 <= evaluations and record > goal:
        firefly += 1
        if firefly == len(genes):
            firefly, side = 0, 1 - side if reversible else 0
        own, born = genes[firefly, side], dimness[firefly, side] < np.inf
        haste = scaled(random, 0.05, 2.0) if choice else 0.0
        if born:
            other = (
                _brighter(random, dimness, firefly, side) if uniform(random) < tactics.attraction else firefly
            )
            way, passes = 2 * side - 1, 1 if reversible else 2
            _attract(work, plan, own, genes[other, side])
            shifts = int(tactics.shifts * scaled(random, 1.0, max(1.0, size / 500)) + uniform(random))
            wander(model, work, plan, way, shifts, int(tactics.changes + uniform(random)))
        else:
            _hatch(model, work, plan, guides[below(random, len(guides))], haste)
            way, passes = 1, 2 if reversible else 3
        if choice:
            repair(model, work, plan, haste, 8 if born else 32)
        else:
            tally(model, work, plan)
        end, hurry = max(0, own[size - 1].time), tactics.hurry if born else 0.0
        while passes > 0:
            dim = _sweep(model, packed, work, cells, plan, way, end, hurry, score)
            used, passes = used + 1, passes - 1
            if dim < record and way > 0:
                record = dim
                for place in range(size):
                    index = work.order[place]
                    champion[index].mode, champion[index].start = plan[index].mode, place
            elif dim < record:
                passes = max(passes, 1)
            end, way, hurry = last_finish(plan), -way, tactics.hurry
            target = (way + 1) // 2
            kept = (reversible or target == 0) and dim <= dimness[firefly, target]
            if kept or passes:
                turn(model, work, plan, way, end)
            if kept:
                dimness[firefly, target] = dim
                _keep(work, plan, genes[firefly, target])
    return used, record
