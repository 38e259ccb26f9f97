"""The limits that the search keeps to: the plan's, the planner's flags, and those that had to be raised."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import inf

from mdfa_bridge._clock import spoken
from mdfa_bridge._errors import InputError, NoFeasiblePlanError
from mdfa_bridge._modes.resources import find_resource
from mdfa_bridge._modes.text import folded, quoted
from mdfa_bridge._modes.values import parse_units
from mdfa_bridge._plan import Activity, Plan, Resource
from mdfa_bridge._rules.modes import Limits

_SLACK = 1e-5


def stated(plan: Plan, flags: Sequence[str], peaks: Mapping[Resource, float]) -> dict[Resource, float | None]:
    """What each `--limit NAME=VALUE` sets. A name wins over `*`, whichever comes first."""
    found: dict[Resource, float | None] = {}
    for flag in sorted(flags, key=lambda flag: flag.rpartition("=")[0].strip() != "*"):
        name, _, value = (part.strip() for part in flag.rpartition("="))
        try:
            if not name:
                raise InputError("write it as NAME=N, NAME=none or NAME=peak.")
            for resource in _named(plan, name):
                found[resource] = _limit(value, peaks.get(resource))
        except InputError as error:
            raise InputError(f"--limit {quoted(flag)}: {error}") from None
    return found


def highest(limits: Limits) -> float:
    return max(inf if units is None else units for _, units in limits)


def needs(activity: Activity) -> dict[Resource, float]:
    """The most of each resource that the activity holds at once."""
    steps: dict[Resource, list[tuple[int, float]]] = defaultdict(list)
    for each in activity.assignments:
        for piece in each.pieces:
            steps[each.resource] += [(piece.offset, piece.units), (piece.offset + piece.length, -piece.units)]
    found = {}
    for resource, changes in steps.items():
        level = found[resource] = 0.0
        for _, change in sorted(changes):
            level += change
            found[resource] = max(found[resource], level)
    return found


def workable(
    ways: Iterable[Sequence[Activity]], limits: Mapping[Resource, Limits], by_flag: Iterable[Resource]
) -> tuple[dict[Resource, Limits], list[str]]:
    """The limits, raised where one activity alone breaks them in every mode, and a warning for each.

    A limit given by a flag is meant, so it is not raised.
    """
    meant, worst = set(by_flag), dict[Resource, tuple[float, Activity]]()
    beyond_end: dict[Resource, float] = defaultdict(float)
    for group in ways:
        way = _least_over(group, limits, meant)
        for resource, units in needs(way).items():
            since, last = limits[resource][-1]
            if units > highest(limits[resource]) + _SLACK and resource not in meant:
                worst[resource] = max(worst.get(resource, (0, way)), (units, way), key=lambda pair: pair[0])
            if since and last is not None and units > last + _SLACK and (way.finish or 0) > since:
                beyond_end[resource] = max(beyond_end[resource], units)
    raised, warnings = dict(limits), []
    for resource, (units, activity) in worst.items():
        top = highest(limits[resource])
        raised[resource] = tuple((time, units if limit == top else limit) for time, limit in limits[resource])
        warnings.append(
            f"{activity.label} alone needs {units:g} of {quoted(resource.name)}, whose limit is "
            f"{highest(limits[resource]):g}. No move mends that, so the limit is raised to {units:g} for the "
            "search. Set the real one in the plan or with --limit."
        )
    for resource, units in beyond_end.items():
        since, last = raised[resource][-1]
        if last is not None and units > last:
            raised[resource] = (*raised[resource][:-1], (since, units))
            warnings.append(
                f"The limit of {quoted(resource.name)} falls to {last:g} for good on {spoken(since)}, yet "
                "work "
                f"planned after that needs {units:g}, so that was allowed. Correct its availability."
            )
    return raised, warnings


def refuse_unfit(ways: Iterable[Sequence[Activity]], limits: Mapping[Resource, Limits]) -> None:
    for group in ways:
        if not any(fits(way, limits) for way in group):
            resource = next(iter(_over(group[0], limits)))
            least = min(needs(way)[resource] for way in group if resource in _over(way, limits))
            raise NoFeasiblePlanError(
                f"{group[0].label} has no mode within the limits: it needs {least:g} of "
                f"{quoted(resource.name)}, whose limit is {highest(limits[resource]):g}. Raise that with "
                "--limit, or add a mode that needs less."
            )


def fits(activity: Activity, limits: Mapping[Resource, Limits]) -> bool:
    return not _over(activity, limits)


def _over(activity: Activity, limits: Mapping[Resource, Limits]) -> dict[Resource, float]:
    return {each: units for each, units in needs(activity).items() if units > highest(limits[each]) + _SLACK}


def _least_over(
    ways: Sequence[Activity], limits: Mapping[Resource, Limits], meant: set[Resource]
) -> Activity:
    """The first way that fits, or else the first that breaks only limits which may be raised."""
    return min(ways, key=lambda way: (not meant.isdisjoint(over := _over(way, limits)), bool(over)))


def _named(plan: Plan, name: str) -> list[Resource]:
    if name == "*":
        return [resource for resource in plan.resources if resource.works]
    resource = find_resource(plan, name)
    if not resource.works:
        raise InputError(
            f"{quoted(resource.name)} is a material or a cost, which has no limit. See --budget."
        )
    return [resource]


def _limit(value: str, peak: float | None) -> float | None:
    if folded(value) in ("none", "peak"):
        return peak or None if folded(value) == "peak" else None
    units = parse_units(value)
    if units < 0:
        raise InputError("a limit cannot be negative.")
    return units or None
