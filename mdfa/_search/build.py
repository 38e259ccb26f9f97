"""Complete a network's arrays with the calendars and limits up to a horizon."""

from __future__ import annotations

import numpy as np

from mdfa._errors import ProblemError
from mdfa._search.clock import build_clock, counts_at, edges_of, seen_on, union
from mdfa._search.jit import entry
from mdfa._search.limits import limit_steps
from mdfa._search.model import NEVER, NODE, RESOURCE, Integers, Model, Records, Work, new_work
from mdfa._search.network import Network
from mdfa._search.skyline import book, clear

MOST_NODES = 100_000_000


def build_model(network: Network, horizon: int) -> tuple[Model, int]:
    """The model, and how many skyline nodes a pass over it can need."""
    problem, holds = network.problem, network.holds.copy()
    edges = [edges_of(calendar, problem.start, horizon) for calendar in network.calendars]
    tables = [(some, horizon) for some in edges]
    axes: dict[tuple[int, ...], tuple[Integers, dict[int, int]]] = {}
    resources = np.zeros(len(problem.resources), dtype=RESOURCE)
    lists = [np.array([(2 * NEVER, 0, 0, 0, 0)], dtype=NODE)]
    first, spare = 1, 0
    held = np.flatnonzero(holds["units"])
    held = held[np.argsort(holds["resource"][held], kind="stable")]
    cuts = np.searchsorted(holds["resource"][held], np.arange(len(resources) + 1))
    for number in np.flatnonzero(np.diff(cuts)).tolist():
        rows, resource = held[cuts[number] : cuts[number + 1]], problem.resources[number]
        used = tuple(np.unique(holds["calendar"][rows]).tolist())
        if used not in axes:
            axes[used] = _add_axis(tables, used, horizon)
        axis, seen = axes[used]
        holds["shifts"][rows] = [seen[calendar] for calendar in holds["calendar"][rows].tolist()]
        length = tables[seen[0]][1]
        spacing = (length // (len(rows) // 2 + 1)).bit_length()
        reach = length >> spacing
        times, limits = np.array(limit_steps(resource, problem.start), dtype=np.int64).T
        times = counts_at(axis, np.minimum(times - problem.start, horizon))
        lists.append(_steps(np.arange(-reach, reach + 1) << spacing, times, limits, length, first))
        resources[number] = (first + reach + 1, reach, spacing, seen[0], resource.weight)
        first += len(lists[-1])
        # A hold is booked up to three times between clearings, and once more on trial.
        spare += 8 * len(rows) + sum(len(tables[seen[calendar]][0]) + 2 for calendar in used)
    if first + spare > MOST_NODES:
        raise ProblemError(
            "too many resources are shared between calendars for too long: solve the problem in parts"
        )
    lists[0]["next"] = first
    terms = network.terms.copy()
    terms["horizon"] = horizon
    model = Model(
        *(terms, build_clock(tables), network.activities, network.modes, network.links, holds, network.rates),
        *(resources, np.concatenate(lists, dtype=NODE), network.consumes, network.budgets),
    )
    work = new_work(model, first + spare)
    book_fixed(model, work)
    return model._replace(skyline=work.nodes[: work.nodes[0]["next"]].copy()), first + spare


def _add_axis(
    tables: list[tuple[Integers, int]], used: tuple[int, ...], horizon: int
) -> tuple[Integers, dict[int, int]]:
    """The axis of a resource held on these calendars, and where each, and the first, is as seen on it."""
    axis = union([tables[calendar][0] for calendar in used])
    length = int(counts_at(axis, np.array([horizon]))[0])
    seen = {}
    for calendar in sorted({0, *used}):
        seen[calendar] = len(tables)
        tables.append((seen_on(axis, tables[calendar][0]), length))
    return axis, seen


def _steps(markers: Integers, changes: Integers, limits: Integers, length: int, first: int) -> Records:
    """An empty resource's nodes, numbered from `first`: the head, the markers, then the changes of limit.

    There is no limit further than `length` from 0, so every search for room comes to an end.
    """
    others = np.setdiff1d(np.concatenate([changes, [-length, length]]), markers)
    nodes = np.zeros(1 + len(markers) + len(others), dtype=NODE)
    times = nodes["time"] = np.concatenate([[-2 * NEVER], markers, others])
    limit = np.where(times < 0, limits.max(), limits[np.searchsorted(changes, times, side="right") - 1])
    nodes["free"] = np.where((times < -length) | (times >= length), NEVER, limit)
    order = np.argsort(times)
    nodes["next"][order[:-1]] = first + order[1:]
    nodes["previous"][order[1:]] = first + order[:-1]
    return nodes


@entry
def book_fixed(model: Model, work: Work) -> None:
    clear(model, work)
    for index in range(len(model.activities)):
        if model.activities[index].fixed:
            mode = model.modes[model.activities[index].first_mode]
            book(model.clock, model.holds, model.resources, work.nodes, mode, mode.release, 1)
