"""How much use the search makes of each operator. benchmarks/ablation.py turns them off one at a time."""

from typing import NamedTuple


class Tactics(NamedTuple):
    """Each is a chance unless it says otherwise."""

    # The race for the shortest plan.
    attraction: float = 1.0  # of moving towards a brighter firefly
    stretches: int = 3  # how many stretches of a list are compared for the best packed
    shifts: float = 0.8  # of shifting an activity along the list
    changes: float = 0.3  # of changing a mode at random
    hurry: float = 0.4  # that an activity with no float tries for a mode that ends sooner
    thrift: float = 0.2  # that an activity with float tries for a mode that needs less
    echo: float = 1.0  # that a move which gains is decoded the other way too
    survivors: float = 0.1  # the share of the swarm that is left at the end

    # The flights from the front.
    pull: float = 0.1  # of taking part of a neighbour's plan
    reprice: float = 0.1  # of choosing modes by a price for time
    wait: float = 0.5  # of keeping the plan's dates, rather than closing up
    rescale: float = 0.2  # of stretching or squeezing the dates that are kept
    justify: float = 0.3  # of a backward pass before closing up
    smoothing: float = 0.5  # of smoothing the new plan
    push: float = 0.5  # that smoothing first pushes some activities late
    heat: float = 0.3  # how much worse a plan a flight may move to, as it sets out


TACTICS = Tactics()
