"""A mode as the planner states it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from mdfa_bridge._plan import Resource


@dataclass(frozen=True)
class Option:
    """One way to do an activity, with nothing left out: a resource that is not in `units` is not assigned.

    `duration` is in minutes of the activity's own kind, working or elapsed. `units` is the total over the
    resource's assignments: 1 for 100%, a quantity of a material, or the amount of a cost resource.
    """

    name: str
    duration: int
    fixed_cost: float
    units: Mapping[Resource, float] = field(default_factory=dict)
