"""The method as Hou et al. (2016) give it, with the errata that docs/search.md lists."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mdfa._problem import Problem, Schedule
from mdfa._search.budgets import tally
from mdfa._search.chance import below, uniform
from mdfa._search.decode import assess, serial
from mdfa._search.front import NEW, OTHER, Front, Sky, copy_plan, offer
from mdfa._search.jit import entry, kernel
from mdfa._search.model import (
    LEVELLING,
    SLOT,
    TIME,
    VIOLATION,
    Floats,
    Integers,
    Model,
    Records,
    Work,
    new_work,
)
from mdfa._search.network import Network
from mdfa._search.plans import fit_horizon, modes_and_starts
from mdfa._verify import measure

FIREFLIES = 66
ITERATIONS = 1000
_NEIGHBOURS = 6
_NOISE = 0.25
_ABSORPTION = 0.5
_FLOOR = 1e-6


class Lattice(NamedTuple):
    """A firefly for each weight vector. A position is priorities, then modes, each scaled from 0 to 1."""

    weights: Floats  # [firefly, column]
    neighbours: Integers
    positions: Floats  # [firefly, (priorities, modes), activity]; the last row is scratch
    scores: Floats
    ideal: Floats
    moves: Integers  # how many have been made, as the only element


def new_lattice(columns: Sequence[int], size: int) -> Lattice:
    weights = np.zeros((FIREFLIES, 4))
    if len(columns) == 3:
        weights[:, columns] = [point for point in product(range(11), repeat=3) if sum(point) == 10]
    else:
        weights[:, TIME] = np.linspace(10, 0, FIREFLIES)
        weights[:, columns[1:]] = 10 - weights[:, [TIME]]
    neighbours = np.argsort(np.linalg.norm(weights[:, None] - weights, axis=2), axis=1, kind="stable")
    weights[:, columns] = np.maximum(weights[:, columns] / 10, _FLOOR)
    return Lattice(
        weights,
        neighbours[:, :_NEIGHBOURS].astype(np.int64, order="C"),
        np.zeros((FIREFLIES + 1, 2, size)),
        np.full((FIREFLIES, 4), np.inf),
        np.full(4, np.inf),
        np.zeros(1, dtype=np.int64),
    )


@kernel
def _sink(heap: Integers, size: int, priorities: Floats, index: int) -> None:
    """Put an activity in a heap whose top place is empty."""
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and priorities[heap[child + 1]] < priorities[heap[child]]:
            child += 1
        if priorities[heap[child]] >= priorities[index]:
            break
        heap[place], place = heap[child], child
    heap[place] = index


@kernel
def _push(heap: Integers, size: int, priorities: Floats, index: int) -> None:
    while size > 0 and priorities[heap[(size - 1) // 2]] > priorities[index]:
        heap[size], size = heap[(size - 1) // 2], (size - 1) // 2
    heap[size] = index


@kernel
def _generate(
    model: Model, work: Work, priorities: Floats, plan: Records, level: bool, score: Floats
) -> None:
    """Serial generation: of the activities whose predecessors are placed, the smallest priority goes next."""
    heap, waiting, size = work.spare, work.keys, 0
    for index in range(len(plan)):
        waiting[index] = model.activities[index].end_in - model.activities[index].first_in
        if waiting[index] == 0:
            _push(heap, size, priorities, index)
            size += 1
    for place in range(len(plan)):
        work.order[place], size = heap[0], size - 1
        _sink(heap, size, priorities, heap[size])
        activity = model.activities[work.order[place]]
        for row in range(activity.first_out, activity.end_out):
            other = model.links[row].other
            waiting[other] -= 1
            if waiting[other] == 0:
                _push(heap, size, priorities, other)
                size += 1
    tally(model, work, plan)
    assess(model, work, plan, serial(model, work, plan, 1, 0, False, 0.0), level, score)


@kernel
def _brighter(weights: Floats, ideal: Floats, worst: Floats, one: Floats, other: Floats) -> bool:
    """Whether one score has less violation than another or, failing that, a lower value by Eq. 23."""
    if one[VIOLATION] != other[VIOLATION]:
        return bool(one[VIOLATION] < other[VIOLATION])
    first = second = 0.0
    for column in range(TIME, LEVELLING + 1):
        scale = weights[column] / max(worst[column] - ideal[column], _FLOOR)
        first = max(first, scale * (one[column] - ideal[column]))
        second = max(second, scale * (other[column] - ideal[column]))
    return first < second


@kernel
def _move(work: Work, own: Floats, other: Floats, new: Floats) -> None:
    """Eq. 18 for the priorities, and Eqs. 19 to 21 to mark the modes that are copied."""
    distance = 0.0
    for index in range(own.shape[1]):
        distance += (other[0, index] - own[0, index]) ** 2 + (other[1, index] - own[1, index]) ** 2
    attraction = np.exp(-_ABSORPTION * distance)
    for index in range(own.shape[1]):
        pull = attraction * abs(other[1, index] - own[1, index]) + _NOISE * (uniform(work.random) - 0.5)
        new[0, index] = own[0, index] + attraction * (other[0, index] - own[0, index])
        new[1, index] = other[1, index] if uniform(work.random) < 1 / (1 + np.exp(-pull)) else own[1, index]
        for part in range(2):
            normal = np.sqrt(-2 * np.log(1 - uniform(work.random))) * np.cos(2 * np.pi * uniform(work.random))
            new[part, index] = min(max(new[part, index] + _NOISE * normal, 0.0), 1.0)


@entry
def iterate(
    model: Model,
    work: Work,
    sky: Sky,
    known: Floats,
    lattice: Lattice,
    found: Front,
    hand: Front,
    evaluations: int,
) -> tuple[int, int]:
    """Move each firefly in turn. Returns the evaluations used and the count of plans found."""
    weights, neighbours, positions, scores, ideal, moves = lattice
    new, plan, score, worst = positions[FIREFLIES], hand.plans[NEW], hand.scores[NEW], hand.scores[OTHER]
    used = count = 0
    while used < evaluations and count < len(found.scores):
        firefly, born = moves[0] % FIREFLIES, moves[0] >= FIREFLIES
        if born:
            for column in range(TIME, LEVELLING + 1):
                worst[column] = -np.inf
                for other in range(FIREFLIES):
                    worst[column] = max(worst[column], scores[other, column])
            target, seen = firefly, 0
            for other in neighbours[firefly]:
                if _brighter(weights[firefly], ideal, worst, scores[other], scores[firefly]):
                    seen += 1
                    target = other if below(work.random, seen) == 0 else target
            _move(work, positions[firefly], positions[target], new)
        else:
            for index in range(len(plan)):
                new[0, index], new[1, index] = uniform(work.random), uniform(work.random)
        for index in range(len(plan)):
            activity = model.activities[index]
            plan[index].mode = activity.first_mode + int(
                new[1, index] * (activity.end_mode - activity.first_mode - 1) + 0.5
            )
        _generate(model, work, new[0], plan, sky.scale[LEVELLING] > 0, score)
        used, moves[0] = used + 1, moves[0] + 1
        if score[VIOLATION] == 0:
            count = offer(sky, known, found, count, hand)
        elif len(known) == 0 and (count == 0 or score[VIOLATION] < found.scores[0, VIOLATION]):
            count = 1
            copy_plan(hand, NEW, found, 0)
        for column in range(TIME, LEVELLING + 1):
            ideal[column] = min(ideal[column], score[column])
        for other in neighbours[firefly]:
            if _brighter(weights[other], ideal, worst, score, scores[other]) if born else other == firefly:
                for index in range(len(plan)):
                    positions[other, 0, index], positions[other, 1, index] = new[0, index], new[1, index]
                for column in range(4):
                    scores[other, column] = score[column]
    return used, count


@entry
def generate_all(
    model: Model, work: Work, priorities: Floats, modes: Integers, plan: Records, scores: Floats
) -> None:
    for row in range(len(scores)):
        for index in range(len(plan)):
            plan[index].mode = modes[row, index]
        _generate(model, work, priorities[row], plan, True, scores[row])


class Decoder:
    """The paper's decoder, for other algorithms to use. Activities and modes are the problem's own."""

    def __init__(self, problem: Problem) -> None:
        self._network = network = Network(problem)
        self._model, node_count = fit_horizon(network)
        self._work = new_work(self._model, node_count)
        self._plan = np.zeros(len(network.order), dtype=SLOT)
        self._rows = network.mode_rows()

    def evaluate(self, priorities: ArrayLike, modes: ArrayLike) -> tuple[Floats, Floats]:
        """The three objectives for each row of priorities and modes, and its violation: 0 if feasible."""
        order = self._network.order
        rows = self._rows[np.arange(len(order)), np.asarray(modes, dtype=np.int64)[:, order]]
        keys = np.ascontiguousarray(np.asarray(priorities, dtype=np.float64)[:, order])
        if keys.shape != rows.shape:
            raise ValueError("priorities and modes must have the same shape")
        scores = np.zeros((len(rows), 4))
        generate_all(self._model, self._work, keys, np.ascontiguousarray(rows), self._plan, scores)
        return scores[:, TIME:], scores[:, VIOLATION]

    def schedule(self, priorities: ArrayLike, modes: ArrayLike) -> Schedule:
        self.evaluate(np.atleast_2d(priorities), np.atleast_2d(modes))
        return measure(self._network.problem, *modes_and_starts(self._network, self._plan))
