"""The limits that a search may raise, and what a schedule then needs of them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from math import ceil, inf
from typing import NamedTuple

import mdfa
from mdfa._toolkit import Exclusive, amended, profiles
from mdfa_bridge._model.limited import highest_limits
from mdfa_bridge._model.limits import needs
from mdfa_bridge._model.model import Model
from mdfa_bridge._model.overloads import true_profiles
from mdfa_bridge._modes.resources import resource_names
from mdfa_bridge._plan.records import SLACK, Resource


class Staffed(NamedTuple):
    """A schedule, with the limit that it needs of each resource that must be raised, and by how much."""

    schedule: mdfa.Schedule
    limits: Mapping[Resource, float]
    extra: Mapping[Resource, int]
    price: float  # of the extra units, as the search weighs them

    @property
    def extra_units(self) -> int:
        return sum(self.extra.values())


def overloaded_by(model: Model, schedules: Iterable[mdfa.Schedule]) -> list[int]:
    """The network's resources that work which can move overloads in any of the schedules."""
    found = {
        index
        for schedule in schedules
        for index, profile in enumerate(profiles(model.timeline(schedule)))
        if index < len(model.network.resources) and (profile.overloaded & (profile.movable > 0)).any()
    }
    return sorted(found)


def with_supplies(
    model: Model, problem: mdfa.Problem, indices: Sequence[int]
) -> tuple[mdfa.Problem, list[mdfa.Supply]]:
    """A supply for each of these resources, in whole units.

    An activity that exceeds a limit alone has its demand cut to that limit. Under a raised one its whole
    demand counts, so such a resource gets a twin that carries the whole demands.
    """
    network, prices, largest = model.network, _prices(model, indices), _largest_alone(model)
    highest = highest_limits(network.plan, model.limited.limits)
    exceeded = [index for index in indices if network.resources[index] in largest]
    twins = {index: number for number, index in enumerate(exceeded, len(problem.resources))}
    supplies: list[mdfa.Supply] = []
    for index, price in zip(indices, prices, strict=True):
        resource, step = network.resources[index], network.scales[index]
        if index in twins:
            least = max(1, ceil(largest[resource] - highest[resource] - SLACK))
            supplies.append(Exclusive(twins[index], step=step, price=price, least=least, capped=index))
        else:
            supplies.append(mdfa.Supply(index, step=step, price=price))
    return _with_twins(problem, network.problem, twins) if twins else problem, supplies


def staffed(model: Model, indices: Sequence[int], found: mdfa.Staffing) -> Staffed:
    """A limit that is raised at all is raised to cover started work and level of effort too."""
    network, timeline = model.network, model.timeline(found.schedule)
    highest, usage = (
        highest_limits(network.plan, model.limited.limits),
        true_profiles(model.limited, timeline),
    )
    limits, extra = {}, {}
    for index in (index for index, steps in zip(indices, found.steps, strict=True) if steps):
        resource, profile, scale = network.resources[index], usage[index], network.scales[index]
        if (over := int((profile.used - profile.limit).max())) > 0:
            peak = int(profile.used.max()) / scale
            stated = highest[resource] if highest[resource] < inf else 0
            limits[resource] = round(stated + max(0, ceil(peak - stated - SLACK)), 6)
            extra[resource] = ceil(over / scale - SLACK)
    prices = dict(zip((network.resources[index] for index in indices), _prices(model, indices), strict=True))
    return Staffed(found.schedule, limits, extra, sum(prices[each] * units for each, units in extra.items()))


def differing_limits(model: Model, raised: Mapping[Resource, float]) -> dict[str, float]:
    """By name, the limits in force and those `raised`, where they are figures that the file does not have."""
    labels, used = resource_names(model.plan).labels, set(model.network.resources)
    firm = {each: limit.steps[0][1] for each, limit in model.limited.limits.items() if limit.firm}
    return {
        labels[resource]: units
        for resource, units in (firm | dict(raised)).items()
        if units is not None and resource in used and resource.limits != ((0, units),)
    }


def _prices(model: Model, indices: Collection[int]) -> list[float]:
    """Each resource's rate, if all have one, and otherwise 1."""
    now = model.problem.start
    tables = (model.network.resources[index].rates[:1] for index in indices)
    rates = [
        next((each.per_unit for table in some for each in reversed(table) if each.since <= now), 0.0)
        for some in tables
    ]
    return rates if all(rate > 0 for rate in rates) else [1.0] * len(rates)


def _largest_alone(model: Model) -> dict[Resource, float]:
    """For each resource that some activity has to itself, the most that one needs in its own mode."""
    found: dict[Resource, float] = {}
    for (node, number), resources in model.limited.alone.items():
        for resource in resources:
            need = 0.0 if number else needs(model.network.activity(node))[resource]
            found[resource] = max(found.get(resource, 0.0), need)
    return found


def _with_twins(problem: mdfa.Problem, whole: mdfa.Problem, twins: Mapping[int, int]) -> mdfa.Problem:
    def with_whole(mode: mdfa.Mode, own: mdfa.Mode) -> mdfa.Mode:
        more = [
            replace(each, resource=twins[each.resource]) for each in own.demands if each.resource in twins
        ]
        return replace(mode, demands=(*mode.demands, *more)) if more else mode

    activities = tuple(
        replace(each, modes=tuple(map(with_whole, each.modes, own.modes)))
        for each, own in zip(problem.activities, whole.activities, strict=True)
    )
    copies = (replace(problem.resources[index], weight=0.0) for index in twins)
    return amended(problem, activities=activities, resources=(*problem.resources, *copies))
