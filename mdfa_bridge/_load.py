"""How heavily a schedule loads each resource."""

from __future__ import annotations

from typing import NamedTuple

from mdfa._logic import Timeline
from mdfa._usage import profiles
from mdfa_bridge._plan import Resource
from mdfa_bridge._rules.network import Network


class Load(NamedTuple):
    peak: float
    overloaded: bool


def loads(network: Network, timeline: Timeline) -> dict[Resource, Load]:
    """Against the limits of the timeline's own problem."""
    return {
        resource: Load(int(profile.used.max(initial=0)) / scale, bool(profile.overloaded.any()))
        for resource, scale, profile in zip(
            network.resources, network.scales, profiles(timeline, min(timeline.starts)), strict=True
        )
    }
