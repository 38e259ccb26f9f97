"""How much work an evaluation is, judged from the problem alone so that budgets are the same everywhere."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import pairwise

from mdfa._problem.calendar import Calendar
from mdfa._problem.problem import Problem

PACKED_SPEED = 10
"""Roughly how many passes of the packed decoder take as long as one of the exact one."""

TRADING_PASSES = 1.5
"""Roughly how many passes of the exact decoder take as long as an evaluation in trading off."""

MOST_FOR_EPSILON_CONSTRAINT = 30
"""Problems of up to this many activities get many epsilon-constraint runs, whose evaluations are cheap."""


def default_evaluations(problem: Problem) -> int:
    """A budget for a few seconds' search on two cores, rising to half a minute at 1,200 activities."""
    activities = problem.activities
    seconds = min(30.0, 2.0 + len(activities) / 43)
    cheap = len(activities) <= MOST_FOR_EPSILON_CONSTRAINT and any(
        len(activity.modes) > 1 for activity in activities
    )
    # There are two cores, but smoothing a schedule takes about twice as long as decoding it.
    return max(200, min(1_500_000, int(seconds / seconds_each(problem) * (12 if cheap else 1))))


def seconds_each(problem: Problem) -> float:
    """Roughly what a pass of the exact decoder takes on one core."""
    holds, work = 0.0, Counter[tuple[int, int]]()
    for activity in problem.activities:
        for mode in activity.modes:
            holds += len(mode.demands)
            for demand in mode.demands:
                calendar = mode.calendar if demand.calendar is None else demand.calendar
                work[demand.resource, calendar] += mode.duration // len(activity.modes)
    users = defaultdict(set)
    for resource, calendar in work:
        users[resource].add(calendar)
    shared = Counter[tuple[int, frozenset[int]]]()
    for (resource, calendar), ticks in work.items():
        shared[calendar, frozenset(users[resource])] += ticks
    breaks = sum(
        ticks
        * _breaks(problem.calendars[calendar], [problem.calendars[other] for other in others], problem.start)
        for (calendar, others), ticks in shared.items()
        if len(others) > 1
    )
    return 1e-9 * (
        3000 + 130 * len(problem.activities) + 10 * len(problem.links) + 200 * holds + 450 * breaks
    )


def _breaks(calendar: Calendar, others: Collection[Calendar], start: int) -> float:
    """How often, for each working tick, a calendar rests while another works. Each break splits a hold."""
    end = start + 8 * calendar.cycle
    rests = pairwise(calendar.periods(start, end))
    count = sum(any(other.between(before[1], after[0]) for other in others) for before, after in rests)
    return count / max(1, calendar.between(start, end))
