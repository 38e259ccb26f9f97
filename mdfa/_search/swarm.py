"""The fireflies that care only for time: first to meet every date and budget, then to finish soonest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mdfa._search.budgets import repair
from mdfa._search.chance import below, scaled, uniform
from mdfa._search.decode import assess, last_finish, overspending, serial
from mdfa._search.jit import entry, kernel
from mdfa._search.model import TIME, VIOLATION, Floats, Model, Records, Work
from mdfa._search.order import list_by_keys, shift, turn
from mdfa._search.packed import Cells, Packed, lateness, pack

GENE = np.dtype([("activity", "i4"), ("mode", "i4"), ("time", "i8")], align=True)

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
    trials: float,
    score: Floats,
) -> float:
    """One pass of the faster decoder. Returns the dimness, which backwards needs time to be reversible."""
    grid, terms = packed.grid[0], model.terms[0]
    if grid.cells == 0:
        forced = serial(model, work, plan, way, end, False, trials)
        if way > 0:
            assess(model, work, plan, forced, False, score)
        return float(score[TIME] + INFEASIBLE * score[VIOLATION])
    span = pack(model, packed, work, cells, plan, way, end, trials)
    cost = terms.base_cost + terms.indirect_cost * span * grid.cell
    if terms.cost_limit < np.inf:
        cost += work.spent[len(work.spent) - 1]
    return float(
        span * grid.cell
        + INFEASIBLE * (lateness(packed, plan, span) * grid.cell + overspending(model, work, cost))
    )


@kernel
def _hatch(model: Model, work: Work, plan: Records, guide: Records) -> None:
    """A forward list and modes, at a random distance from a guide's."""
    noise = scaled(work.random, work.knobs[0], work.knobs[1])
    low = high = guide[0].start
    for index in range(len(plan)):
        low, high = min(low, guide[index].start), max(high, guide[index].start)
    for index in range(len(plan)):
        activity = model.activities[index]
        work.keys[index] = 16 * guide[index].start + int(noise * 16 * (high - low + 1) * uniform(work.random))
        plan[index].mode = guide[index].mode
        if uniform(work.random) < noise * work.knobs[13]:
            plan[index].mode = activity.first_mode + below(
                work.random, activity.end_mode - activity.first_mode
            )
    list_by_keys(model, work)


@kernel
def _stretch(model: Model, work: Work, genes: Records) -> tuple[int, int]:
    """The places of a stretch of the list; the best packed of a few."""
    size = len(genes)
    length = max(1, int(size * (work.knobs[2] + work.knobs[3] * uniform(work.random))))
    best, chosen = -1.0, 0
    for _ in range(int(work.knobs[4])):
        first, load = below(work.random, size - length + 1), 0.0
        for place in range(first, first + length):
            load += model.modes[genes[place].mode].load
        density = load / (genes[first + length - 1].time - genes[first].time + model.terms[0].grain)
        if density > best:
            best, chosen = density, first
    return chosen, chosen + length


@kernel
def _attract(model: Model, work: Work, plan: Records, own: Records, other: Records) -> None:
    """Keep a stretch of one's own list, and take the order and modes of the rest from the other firefly."""
    first, end = _stretch(model, work, own)
    part, size = work.keys, len(plan)
    if work.knobs[5] == 0:
        for place in range(size):
            part[own[place].activity] = (place >= first) + (place >= end)
        work.counts[0], work.counts[1], work.counts[2] = 0, first, end
        for place in range(size):
            gene = other[place]
            work.order[work.counts[part[gene.activity]]] = gene.activity
            work.counts[part[gene.activity]] += 1
            plan[gene.activity].mode = gene.mode
        for place in range(first, end):
            work.order[place] = own[place].activity
            plan[own[place].activity].mode = own[place].mode
    else:
        for place in range(size):
            part[own[place].activity] = (place >= first) + (place >= end)
            work.order[place] = own[place].activity
            plan[own[place].activity].mode = own[place].mode
        for place in range(size):
            gene = other[place]
            if part[gene.activity] == 1:
                work.order[first] = gene.activity
                plan[gene.activity].mode = gene.mode
                first += 1


@kernel
def wander(model: Model, work: Work, plan: Records, way: int, shifts: int, changes: int) -> None:
    """The random part of a move: shift some activities along the list, and change the modes of some."""
    size = len(plan)
    for _ in range(shifts):
        source = below(work.random, size)
        reach = min(size, int(work.knobs[6]))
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
        index = work.order[place]
        genes[place].activity, genes[place].mode, genes[place].time = (
            index,
            plan[index].mode,
            work.keys[index],
        )


@entry
def race(
    model: Model,
    packed: Packed,
    work: Work,
    cells: Cells,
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
    plan, champion = plans[0], plans[1]
    genes, dimness = swarm
    count, reversible, knobs = len(genes), packed.grid[0].reversible, work.knobs
    used, firefly, side = 0, -1, 0
    while used + 3 <= evaluations and record > goal:
        firefly += 1
        if firefly == count:
            firefly, side = 0, 1 - side if reversible else 0
        unborn = dimness[firefly, 0] == np.inf
        if unborn:
            _hatch(model, work, plan, guides[below(work.random, len(guides))])
            way, passes = 1, 2 if reversible else 3
        else:
            other = below(work.random, count)
            for _ in range(int(knobs[7])):
                rival = below(work.random, count)
                if other == firefly or (rival != firefly and dimness[rival, side] < dimness[other, side]):
                    other = rival
            if dimness[other, side] == np.inf:
                other = firefly
            way, passes = 2 * side - 1, (2 if uniform(work.random) < knobs[8] else 1) if reversible else 2
            _attract(model, work, plan, genes[firefly, side], genes[other, side])
            wander(
                model,
                work,
                plan,
                way,
                int(knobs[9] + uniform(work.random)),
                int(knobs[10] + uniform(work.random)),
            )
        repair(model, work, plan)
        end = -genes[firefly, 0, 0].time
        while passes > 0:
            dim = _sweep(model, packed, work, cells, plan, way, end, knobs[11], score)
            used, passes = used + 1, passes - 1
            if dim < record and way > 0:
                record = dim
                for place in range(len(plan)):
                    index = work.order[place]
                    champion[index].mode, champion[index].start = plan[index].mode, place
            elif dim < record:
                passes = max(passes, 1)
            end, way = last_finish(plan), -way
            turn(model, work, plan, way)
            target = (way + 1) // 2
            if reversible or target == 0:
                if knobs[12] == 0:
                    if dim <= dimness[firefly, target]:
                        dimness[firefly, target] = dim
                        _keep(work, plan, genes[firefly, target])
                elif knobs[12] == 1:
                    worst = firefly
                    if not unborn:
                        for rival in range(count):
                            if (
                                dimness[rival, target] > dimness[worst, target]
                                and dimness[rival, target] < np.inf
                            ):
                                worst = rival
                    if dim <= dimness[worst, target]:
                        dimness[worst, target] = dim
                        _keep(work, plan, genes[worst, target])
    return used, record
