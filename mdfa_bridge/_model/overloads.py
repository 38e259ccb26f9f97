"""What a schedule overloads. `check` and `optimise` both judge by this."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from typing import NamedTuple

from mdfa._toolkit import Hold, Profile, Timeline, holds, profiles
from mdfa_bridge._model.limited import Limited
from mdfa_bridge._plan.clock import Minute
from mdfa_bridge._plan.records import Activity, Resource
from mdfa_bridge._rules.loads import all_holds, holders


class Overload(NamedTuple):
    resource: Resource
    time: Minute  # when it first happens
    activities: list[Activity]  # those that hold the resource then
    leave: bool


def overloads(limited: Limited, modes: Sequence[int], starts: Sequence[Minute]) -> list[Overload]:
    """An activity that has a resource to itself is no overload, unless it has already started."""
    network, timeline = limited.network, Timeline(limited.problem, modes, starts)
    for node, number in limited.alone:
        if number == modes[node] and network.activity(node).started:
            timeline.modes[node] = network.problem.activities[node].modes[number]
    held, found = all_holds(network, timeline), []
    for index, profile in enumerate(profiles(timeline, min(starts), held)):
        if profile.overloaded.any():
            time, leave = int(profile.edges[profile.overloaded.argmax()]), index >= len(network.resources)
            found.append(Overload(limited.resource(index), time, holders(network, held[index], time), leave))
    return found


def overloaded_names(found: Iterable[Overload]) -> tuple[str, ...]:
    return tuple(each.name for each in dict.fromkeys(overload.resource for overload in found))


def true_profiles(
    limited: Limited,
    timeline: Timeline,
    held: Sequence[list[Hold]] | None = None,
    only: Iterable[int] | None = None,
) -> list[Profile]:
    """The full use of each of the network's resources, or `only` of some, against the limits in force.

    `timeline` is in the limited modes, and `held` are its holds if they are to hand.
    """
    network, whole = limited.network, copy(timeline)
    whole.problem, whole.modes = limited.problem, list(timeline.modes)
    alone = {
        node: number
        for node, number in limited.alone
        if timeline.modes[node] is limited.problem.activities[node].modes[number]
    }
    for node, number in alone.items():
        whole.modes[node] = network.problem.activities[node].modes[number]
    pairs = zip(holds(timeline) if held is None else held, holds(whole, alone), strict=True)
    own = [[each for each in capped if each.activity not in alone] + full for capped, full in pairs]
    wanted = range(len(network.resources)) if only is None else only
    return list(profiles(whole, min(whole.starts), all_holds(network, whole, own), wanted))
