"""How much use the search makes of each operator. benchmarks/ablation.py turns them off one at a time."""

from typing import NamedTuple


class Operators(NamedTuple):
    """Each is a chance unless it says otherwise."""

    # Shortening the schedule.
    attraction: float = 1.0  # of moving towards a brighter firefly
    well_packed: float = 3.0  # how many more stretches are drawn, to keep the one that is best packed
    shifts: float = 0.8  # of shifting an activity along the list
    mode_changes: float = 0.2  # of changing a mode at random
    mode_improvement: float = 0.4  # that an activity with no float tries a faster mode; halved in trading off
    survivors: float = 0.1  # the share of the swarm that is left at the end
    epsilon_constraint: float = 0.8  # the share of a small problem's search for runs under a cost limit

    parallel: float = 1.0  # whether parallel generation makes seeds
    windows: float = 1.0  # whether a large schedule is swept by windows

    # Annealing.
    relaxation: float = 1.0  # whether the time-cost relaxation makes seeds
    annealing: float = 0.85  # the share of what is left after shortening
    swaps: float = 0.25  # of two activities taking each other's place
    reinsertions: float = 0.22  # of a few activities being taken out and put back where they cost least
    conflicts: float = 0.7  # of moving an activity that is in an overload; with none, no cell gains weight
    squeezing: float = 1.0  # whether a run may start from a schedule that is a little too long

    # Trading the objectives off.
    time_cost: float = 0.35  # that a firefly leaves levelling aside, to work on the time-cost front
    neighbour_attraction: float = 0.1  # of taking part of a neighbour's schedule
    keep_dates: float = 0.75  # of keeping the schedule's dates, rather than closing up
    rescale: float = 0.2  # of stretching or squeezing the dates that are kept
    smoothing: float = 0.8  # of smoothing the new schedule


OPERATORS = Operators()
