"""One island's share of a round. `run_island` is pure, and all that it takes and returns can be pickled."""

from __future__ import annotations

from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np

from mdfa._search.arrays.grid import Packed
from mdfa._search.arrays.records import SLOT, Arrays, Floats, Records, Scratch, new_scratch
from mdfa._search.arrays.supplies import Supplies
from mdfa._search.decoders.horizon import decoded
from mdfa._search.decoders.packed import new_cells
from mdfa._search.islands.chains import Chain, Setup, run_chain
from mdfa._search.islands.lowering import Lowering, Walk
from mdfa._search.islands.windows import Window, solved
from mdfa._search.moves.operators import Operators
from mdfa._search.moves.paper import Lattice, iterate
from mdfa._search.moves.scores import Front, Scaling, new_front
from mdfa._search.moves.shorten import Swarm, new_swarm, shorten, swarm_size
from mdfa._search.moves.trade_off import trade_off

_MOST_FOUND = 400


class Context(NamedTuple):
    """What every island needs, and none changes."""

    arrays: Arrays
    packed: Packed
    node_count: int
    guides: Records  # [guide, activity]: modes, and priorities as starts, near which fireflies are born
    operators: Operators
    level: bool  # whether levelling is an objective


class Shorten(NamedTuple):
    """Try to beat the `best` fitness with part of the swarm, stopping at `goal`."""

    swarm: Swarm
    best: float
    goal: float


class EpsilonConstraint(NamedTuple):
    """Search with a new swarm for the shortest schedule whose modes cost no more than the limit."""

    limit: float


class Anneal(NamedTuple):
    """Go on with a chain, from one temperature down to another."""

    setup: Setup
    chain: Chain
    temperatures: tuple[float, float]


class Lower(NamedTuple):
    """Go on with the search for the least limits, in trials of up to so many evaluations."""

    supplies: Supplies
    walk: Walk
    trial: int


class TradeOff(NamedTuple):
    """Look for schedules to add to the front."""

    known: Front
    scaling: Scaling


class Iteration(NamedTuple):
    """Go on with the paper's method."""

    lattice: Lattice
    known: Floats
    scaling: Scaling


Task = Shorten | Window | EpsilonConstraint | Anneal | Lower | TradeOff | Iteration


class Island(NamedTuple):
    seed: int
    evaluations: int
    task: Task


class Findings(NamedTuple):
    evaluations: int
    found: Front
    # A `Shorten`, a `Solved`, a `Chain`, a `Walk` or an `Iteration`, as it stands afterwards.
    task: Any = None


def run_island(context: Context, island: Island) -> Findings:
    context, (seed, evaluations, task) = _writable((context, island))
    if isinstance(task, Window):
        return Findings(evaluations, new_front(0, 0), solved(task, context.operators, seed))
    if isinstance(task, Anneal):
        chain, best = run_chain(context.arrays, context.node_count, *task, seed, evaluations, context.level)
        return Findings(evaluations, best, chain)
    if isinstance(task, Lower):
        lowering = Lowering(
            context.arrays, context.node_count, task.supplies, context.guides, context.operators, seed
        )
        walk = lowering.run(task.walk, task.trial, evaluations)
        return Findings(lowering.used, new_front(0, len(walk.schedule)), walk)
    if isinstance(task, EpsilonConstraint):
        return _constrained(context, task, seed, evaluations)
    arrays, size = context.arrays, len(context.arrays.activities)
    scratch = new_scratch(arrays, context.node_count, seed)
    if isinstance(task, Shorten):
        return _shorten(context, scratch, deepcopy(task), evaluations)
    found, candidates = new_front(min(_MOST_FOUND, evaluations + 2), size), new_front(3, size)
    if isinstance(task, TradeOff):
        used, count = trade_off(
            arrays,
            scratch,
            context.operators,
            task.scaling,
            task.known,
            found,
            candidates,
            np.zeros((2, 4)),
            evaluations,
        )
        task = None
    else:
        task = deepcopy(task)
        used, count = iterate(
            arrays, scratch, task.scaling, task.known, task.lattice, found, candidates, evaluations
        )
    return Findings(used, Front(found.schedules[:count], found.scores[:count]), task)


def _shorten(context: Context, scratch: Scratch, task: Shorten, evaluations: int) -> Findings:
    arrays, packed = context.arrays, context.packed
    schedules = np.zeros((2, len(arrays.activities)), dtype=SLOT)
    used, best = shorten(
        *(
            arrays,
            packed,
            scratch,
            new_cells(arrays, packed),
            context.operators,
            task.swarm,
            context.guides,
            schedules,
            np.zeros(4),
        ),
        *(task.best, task.goal, evaluations - 1),
    )
    if best == task.best:
        return Findings(used, new_front(0, len(arrays.activities)), task)
    score = decoded(arrays, scratch, schedules[1], level=context.level)
    return Findings(used + 1, Front(schedules[1:], score[None]), task._replace(best=best))


def _constrained(context: Context, task: EpsilonConstraint, seed: int, evaluations: int) -> Findings:
    # Here the modes matter as much as the order, so every move changes one.
    operators = context.operators._replace(mode_changes=1.0)
    arrays = _with_cost_limit(context.arrays, task.limit)
    swarm = new_swarm(swarm_size(evaluations), len(arrays.activities))
    scratch = new_scratch(arrays, context.node_count, seed)
    context = context._replace(arrays=arrays, operators=operators)
    return _shorten(context, scratch, Shorten(swarm, np.inf, 0.0), evaluations)._replace(task=None)


def _with_cost_limit(arrays: Arrays, limit: float) -> Arrays:
    """The arrays with one more budget, for the modes' costs."""
    costs = arrays.modes["cost"]
    weight = (1.0 + arrays.modes["duration"].mean()) / max(np.ptp(costs), 1e-9)
    consumes = np.ascontiguousarray(np.column_stack([costs, arrays.consumes]))
    return arrays._replace(consumes=consumes, budgets=np.vstack([[limit, weight], arrays.budgets]))


def _writable(value: Any) -> Any:
    """Arrays may arrive from another process read-only or unaligned, which to numba is another type."""
    if isinstance(value, np.ndarray):
        return value if value.flags.carray else value.copy()
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_writable, value))
    return value
