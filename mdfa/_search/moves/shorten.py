"""The fireflies that care only for time: first to meet every date and budget, then to finish soonest."""

from __future__ import annotations

from math import isqrt
from typing import NamedTuple

import numpy as np

from mdfa._search.arrays.grid import Packed
from mdfa._search.arrays.records import TIME, VIOLATION, Arrays, Floats, Records, Scratch
from mdfa._search.chance import State, below, scaled, uniform
from mdfa._search.decoders.assess import assess, last_finish, overspending
from mdfa._search.decoders.budgets import burden, repair, tally
from mdfa._search.decoders.lists import list_by_keys, reverse_list
from mdfa._search.decoders.packed import Cells, lateness, pack
from mdfa._search.decoders.serial import serial
from mdfa._search.jit import entry, inlined, kernel
from mdfa._search.moves.mutate import mutate
from mdfa._search.moves.operators import Operators

# A place in a list. `time` is how far along the pass its activity used to begin.
GENE = np.dtype([("activity", "i4"), ("mode", "i4"), ("time", "i4")], align=True)

INFEASIBLE = 2.0**32
"""Longer than any horizon. A firefly's fitness is its time plus this for each tick of violation.

The lower its fitness, the brighter it is.
"""

FEWEST_FIREFLIES = 4


class Swarm(NamedTuple):
    """Each firefly has a list to decode backwards (side 0) and, if time can be reversed, one forwards."""

    genes: Records  # [firefly, side, place]
    fitness: Floats  # [firefly, side]; infinite until it is born


def new_swarm(count: int, size: int) -> Swarm:
    return Swarm(np.zeros((count, 2, size), dtype=GENE), np.full((count, 2), np.inf))


def swarm_size(passes: int) -> int:
    """For a short search on one island."""
    return max(FEWEST_FIREFLIES, isqrt(passes) // 3)


def brightest(swarm: Swarm, count: int) -> Swarm:
    kept = np.argsort(swarm.fitness.min(axis=1), kind="stable")[:count]
    return Swarm(swarm.genes[kept], swarm.fitness[kept])


@kernel
def _generate(
    arrays: Arrays,
    packed: Packed,
    scratch: Scratch,
    cells: Cells,
    schedule: Records,
    direction: int,
    end: int,
    mode_improvement: float,
    score: Floats,
) -> float:
    """One pass of the faster decoder. Returns the fitness, which backwards needs time to be reversible."""
    grid, terms = packed.grid[0], arrays.terms[0]
    if grid.cells == 0:
        forced = serial(arrays, scratch, schedule, direction, end, False, mode_improvement)
        if direction > 0:
            assess(arrays, scratch, schedule, forced, False, score)
        return float(score[TIME] + INFEASIBLE * score[VIOLATION])
    span = pack(arrays, packed, scratch, cells, schedule, direction, end, mode_improvement)
    cost = terms.base_cost + terms.indirect_cost * span * grid.cell
    if terms.cost_limit < np.inf:
        cost += scratch.spent[len(scratch.spent) - 1]
    return float(
        span * grid.cell
        + INFEASIBLE * (lateness(packed, schedule, span) * grid.cell + overspending(arrays, scratch, cost))
    )


@kernel
def _initialise(
    arrays: Arrays, scratch: Scratch, schedule: Records, guide: Records, duration_weight: float
) -> None:
    """A forward list and modes, at a random distance from a guide's."""
    noise = scaled(scratch.random, 0.02 * min(1.0, 100 / len(schedule)), 1.0)
    low = high = guide[0].start
    for index in range(len(schedule)):
        low, high = min(low, guide[index].start), max(high, guide[index].start)
    for index in range(len(schedule)):
        activity = arrays.activities[index]
        scratch.keys[index] = 16 * guide[index].start + int(
            noise * 16 * (high - low + 1) * uniform(scratch.random)
        )
        schedule[index].mode = guide[index].mode
        best = np.inf
        for row in range(activity.first_mode, activity.end_mode):
            value = burden(arrays.modes[row], duration_weight) * (1 + 0.1 * uniform(scratch.random))
            if value < best:
                best, schedule[index].mode = value, row
    list_by_keys(arrays, scratch)


@kernel
def _well_packed(modes: Records, random: State, genes: Records, length: int, draws: int) -> int:
    """Where a stretch of the list begins: of those drawn, the one that does most work for its time."""
    chosen, best = below(random, len(genes) - length + 1), -1.0
    for draw in range(draws if draws > 1 else 0):
        first, load = below(random, len(genes) - length + 1) if draw else chosen, 0.0
        for place in range(first, first + length):
            load += modes[np.uint32(genes[np.uint64(place)].mode)].load
        density = load / max(1, genes[first + length - 1].time - genes[first].time)
        if density > best:
            chosen, best = first, density
    return chosen


@kernel
def _attract(
    modes: Records, scratch: Scratch, schedule: Records, own: Records, other: Records, draws: int
) -> None:
    """Keep a stretch of one's own list; what lies before and after it takes the other's order and modes."""
    size = len(schedule)
    length = max(1, int(size * (0.5 + (0.5 if size < 500 else 0.9) * (uniform(scratch.random) - 0.5))))
    first = _well_packed(modes, scratch.random, own, length, draws)
    end = first + length
    part, order = scratch.marks, scratch.order
    for place in range(len(schedule)):
        part[np.uint32(own[place].activity)] = (place >= end) - (place < first)
    before, after = 0, end
    for gene in other:
        index = np.uint32(gene.activity)
        early, late = part[index] < 0, part[index] > 0
        order[np.uint64(first + early * (before - first) + late * (after - first))] = index
        before, after = before + early, after + late
        schedule[index].mode, scratch.keys[index] = gene.mode, gene.time
    for place in range(first, end):
        order[place] = own[place].activity
        schedule[order[place]].mode, scratch.keys[order[place]] = own[place].mode, own[place].time


@kernel
def _keep(scratch: Scratch, schedule: Records, genes: Records) -> None:
    for place in range(len(schedule)):
        index, gene = np.uint64(scratch.order[place]), genes[place]
        gene.activity, gene.mode, gene.time = index, schedule[index].mode, min(scratch.keys[index], 2**31 - 1)


@kernel
def _brighter(random: State, fitness: Floats, firefly: int, side: int) -> int:
    """The brighter of two other fireflies, drawn at random."""
    count = len(fitness)
    one, two = (
        (firefly + 1 + below(random, count - 1)) % count,
        (firefly + 1 + below(random, count - 1)) % count,
    )
    other = one if fitness[one, side] <= fitness[two, side] else two
    return other if fitness[other, side] < np.inf else firefly


@inlined
def _move(
    arrays: Arrays,
    scratch: Scratch,
    operators: Operators,
    swarm: Swarm,
    guides: Records,
    schedule: Records,
    firefly: int,
    side: int,
) -> None:
    """Make a firefly's next list and modes: by attraction and mutation or, at its birth, near a guide."""
    (genes, fitness), random, size = swarm, scratch.random, len(schedule)
    born, choice = fitness[firefly, side] < np.inf, len(arrays.modes) > size
    duration_weight = scaled(random, 0.05, 2.0) if choice else 0.0
    if born:
        other = (
            _brighter(random, fitness, firefly, side) if uniform(random) < operators.attraction else firefly
        )
        # Among modes, the most work for the time would only mean the most wasteful ones.
        draws = 1 if choice else 1 + int(operators.well_packed)
        _attract(arrays.modes, scratch, schedule, genes[firefly, side], genes[other, side], draws)
        shifts = int(operators.shifts * scaled(random, 1.0, max(1.0, size / 500)) + uniform(random))
        mutate(arrays, scratch, schedule, 2 * side - 1, shifts, int(operators.mode_changes + uniform(random)))
    else:
        _initialise(arrays, scratch, schedule, guides[below(random, len(guides))], duration_weight)
    if choice:
        repair(arrays, scratch, schedule, duration_weight, 8 if born else 32)
    else:
        tally(arrays, scratch, schedule)


@inlined
def _remember(scratch: Scratch, schedule: Records, best: Records) -> None:
    """Save the modes, and the list as the starts."""
    for place in range(len(schedule)):
        index = scratch.order[place]
        best[index].mode, best[index].start = schedule[index].mode, place


@inlined
def _forward_backward(
    arrays: Arrays,
    packed: Packed,
    scratch: Scratch,
    cells: Cells,
    operators: Operators,
    swarm: Swarm,
    schedules: Records,
    score: Floats,
    firefly: int,
    side: int,
    best: float,
) -> tuple[int, float]:
    """Decode a move in alternate directions, keeping each list that is no worse than the firefly's own.

    Returns the passes made and the best fitness so far.
    """
    (genes, fitness), schedule, reversible = swarm, schedules[0], packed.grid[0].reversible != 0
    born, end = fitness[firefly, side] < np.inf, max(0, genes[firefly, side, len(schedule) - 1].time)
    direction, mode_improvement = (2 * side - 1, operators.mode_improvement) if born else (1, 0.0)
    made, passes = 0, 3 - born - reversible
    while passes > 0:
        found = _generate(arrays, packed, scratch, cells, schedule, direction, end, mode_improvement, score)
        made, passes = made + 1, passes - 1
        if found < best and direction > 0:
            best = found
            _remember(scratch, schedule, schedules[1])
        elif found < best:
            passes = max(passes, 1)  # only a forward list can be reported
        end, direction, mode_improvement = last_finish(schedule), -direction, operators.mode_improvement
        target = (direction + 1) // 2
        kept = (reversible or target == 0) and found <= fitness[firefly, target]
        if kept or passes:
            reverse_list(arrays, scratch, schedule, direction, end)
        if kept:
            fitness[firefly, target] = found
            _keep(scratch, schedule, genes[firefly, target])
    return made, best


@entry
def shorten(
    arrays: Arrays,
    packed: Packed,
    scratch: Scratch,
    cells: Cells,
    operators: Operators,
    swarm: Swarm,
    guides: Records,
    schedules: Records,
    score: Floats,
    best: float,
    goal: float,
    evaluations: int,
) -> tuple[int, float]:
    """Move each firefly in turn, until the evaluations are spent or the `best` fitness reaches `goal`.

    The first of `schedules` is scratch. The second gets the modes of a new best, with its list as the starts.
    Returns the evaluations used and the best fitness.
    """
    reversible = packed.grid[0].reversible != 0
    used, firefly, side = 0, -1, below(scratch.random, 2) if reversible else 0
    while used + 3 <= evaluations and best > goal:
        firefly += 1
        if firefly == len(swarm.genes):
            firefly, side = 0, 1 - side if reversible else 0
        _move(arrays, scratch, operators, swarm, guides, schedules[0], firefly, side)
        passes, best = _forward_backward(
            arrays, packed, scratch, cells, operators, swarm, schedules, score, firefly, side, best
        )
        used += passes
    return used, best
