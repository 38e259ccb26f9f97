"""How much use the search makes of each operator. benchmarks/ablation.py turns them off one at a time."""

from typing import NamedTuple


class Tactics(NamedTuple):
    """Each is a chance unless it says otherwise."""

    # The race for the shortest plan.
    attraction: float = 1.0  # of moving towards a brighter firefly
    shifts: float = 0.8  # of shifting an activity along the list
    changes: float = 0.2  # of changing a mode at random
    hurry: float = 0.4  # that an activity with no float tries for a mode that ends sooner
    survivors: float = 0.1  # the share of the swarm that is left at the end

    probing: float = 0.8  # the share of the search for races under a cost limit, where there can be enough

    # The flights from the front.
    edge: float = 0.35  # that a flight leaves levelling aside, to work on the time-cost front
    pull: float = 0.1  # of taking part of a neighbour's plan
    wait: float = 0.75  # of keeping the plan's dates, rather than closing up
    rescale: float = 0.2  # of stretching or squeezing the dates that are kept
    smoothing: float = 0.8  # of smoothing the new plan


TACTICS = Tactics()
