"""One island's share of a round. `step` is pure, and all that it takes and returns can be pickled."""

from __future__ import annotations

from copy import deepcopy
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from mdfa._search.flight import fly
from mdfa._search.front import Front, Sky, new_front
from mdfa._search.model import SLOT, Floats, Model, Records, Work, new_work
from mdfa._search.packed import Packed, new_cells
from mdfa._search.paper import Lattice, iterate
from mdfa._search.plans import decoded
from mdfa._search.swarm import Swarm, new_swarm, race
from mdfa._search.tactics import Tactics

_MOST_FOUND = 400


class Course(NamedTuple):
    """What every island needs, and none changes."""

    model: Model
    packed: Packed
    node_count: int
    guides: Records  # [guide, activity]: modes, and priorities as starts, near which fireflies are born
    tactics: Tactics
    level: bool  # whether levelling is an objective


class Race(NamedTuple):
    """Try to beat the `record` of dimness with part of the swarm, stopping at `goal`."""

    swarm: Swarm
    record: float
    goal: float


class Probe(NamedTuple):
    """Run a whole race, with a new swarm, for the shortest plan whose modes cost no more than `limit`."""

    limit: float


class Flight(NamedTuple):
    """Look for plans to add to the front."""

    known: Front
    sky: Sky


class Iteration(NamedTuple):
    """Go on with the paper's method."""

    lattice: Lattice
    known: Floats
    sky: Sky


Task = Race | Probe | Flight | Iteration


class Island(NamedTuple):
    seed: int
    evaluations: int
    task: Task


class Outcome(NamedTuple):
    evaluations: int
    found: Front
    task: Any = None  # a race or an iteration, as it stands afterwards


def step(course: Course, island: Island) -> Outcome:
    course, (seed, evaluations, task) = _writable((course, island))
    if isinstance(task, Probe):
        # Here the modes matter as much as the order, so every move changes one.
        tactics = course.tactics._replace(changes=1.0)
        course = course._replace(model=_with_allowance(course.model, task.limit), tactics=tactics)
        task = Race(new_swarm(max(4, isqrt(evaluations) // 3), len(course.model.activities)), np.inf, 0.0)
    model, size = course.model, len(course.model.activities)
    work = new_work(model, course.node_count, seed)
    if isinstance(task, Race):
        return _race(course, work, deepcopy(task), evaluations)
    found, hand = new_front(min(_MOST_FOUND, evaluations + 2), size), new_front(3, size)
    if isinstance(task, Flight):
        used, count = fly(
            model, work, course.tactics, task.sky, task.known, found, hand, np.zeros((2, 4)), evaluations
        )
        task = None
    else:
        task = deepcopy(task)
        used, count = iterate(model, work, task.sky, task.known, task.lattice, found, hand, evaluations)
    return Outcome(used, Front(found.plans[:count], found.scores[:count]), task)


def _race(course: Course, work: Work, task: Race, evaluations: int) -> Outcome:
    model, packed = course.model, course.packed
    plans = np.zeros((2, len(model.activities)), dtype=SLOT)
    used, record = race(
        *(
            model,
            packed,
            work,
            new_cells(model, packed),
            course.tactics,
            task.swarm,
            course.guides,
            plans,
            np.zeros(4),
        ),
        *(task.record, task.goal, evaluations - 1),
    )
    if record == task.record:
        return Outcome(used, new_front(0, len(model.activities)), task)
    score = decoded(model, work, plans[1], level=course.level)
    return Outcome(used + 1, Front(plans[1:], score[None]), task._replace(record=record))


def _with_allowance(model: Model, limit: float) -> Model:
    """The model with one more budget, for the modes' costs."""
    costs = model.modes["cost"]
    weight = (1.0 + model.modes["duration"].mean()) / max(np.ptp(costs), 1e-9)
    consumes = np.ascontiguousarray(np.column_stack([costs, model.consumes]))
    return model._replace(consumes=consumes, budgets=np.vstack([[limit, weight], model.budgets]))


def _writable(value: Any) -> Any:
    """Arrays may arrive from another process read-only or unaligned, which to numba is another type."""
    if isinstance(value, np.ndarray):
        return value if value.flags.carray else value.copy()
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_writable, value))
    return value
