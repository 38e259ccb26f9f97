"""Turn a problem's activities, modes and links into arrays. None of this depends on the horizon."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from math import inf

import numpy as np

from mdfa._calendar import Calendar
from mdfa._errors import InfeasibleError, ProblemError
from mdfa._graph import link_order
from mdfa._logic import finish_of, lag_of, start_to_finish_after
from mdfa._problem import Activity, Link, Mode, Problem
from mdfa._search.limits import Hold, holds_of, last_chance, limit_steps
from mdfa._search.model import (
    ACTIVITY,
    HOLD,
    LINK,
    MODE,
    NEVER,
    RATE,
    TERMS,
    Floats,
    Integers,
    Records,
    owners,
)

MOST_ACTIVITIES = 1_000_000


class Network:
    """The arrays, with what is needed to read a plan back.

    `order` gives each numbered activity's index in the problem, and `calendars` lists the distinct ones.
    """

    def __init__(self, problem: Problem) -> None:
        if len(problem.activities) > MOST_ACTIVITIES:
            raise ProblemError(f"the problem has more than {MOST_ACTIVITIES:,} activities: solve it in parts")
        self.problem = problem
        self.order = np.array(link_order(problem), dtype=np.int64)
        numbers: dict[Calendar, int] = {}
        self._calendar = [numbers.setdefault(calendar, len(numbers)) for calendar in problem.calendars]
        self.calendars = list(numbers)
        self.activities = np.zeros(len(self.order), dtype=ACTIVITY)
        self.links = self._links()
        self._usable: list[Mode] = []
        self.modes, self.holds, self.rates = self._modes()
        self.least_costs = np.array([_least_cost(mode) for mode in self._usable], dtype=np.float64)
        self.terms = self._terms()
        self.consumes, self.budgets = self._budgets()

    def least(self, values: Floats) -> Floats:
        """Each activity's least value, given one for each mode."""
        return np.minimum.reduceat(values, self.activities["first_mode"])

    def mode_rows(self) -> Integers:
        """The row of each activity's modes, by number. One that can never fit gives way to the first that can."""
        firsts = self.activities["first_mode"]
        rows = np.repeat(firsts[:, None], max(len(each.modes) for each in self.problem.activities), axis=1)
        rows[owners(self.activities, "mode"), self.modes["number"]] = np.arange(len(self.modes))
        return rows

    def _links(self) -> Records:
        """Links into fixed activities are left out: they become dates of their predecessors."""
        activities, rank = self.problem.activities, np.argsort(self.order)
        links = [link for link in self.problem.links if activities[link.successor].fixed_start is None]
        rows = np.array([self._link(link) for link in links], dtype=LINK)
        before = rank[np.array([link.predecessor for link in links], dtype=np.int64)]
        after = rank[np.array([link.successor for link in links], dtype=np.int64)]
        halves = []
        for side, near, far, offset in (("in", after, before, 0), ("out", before, after, len(links))):
            rows["other"] = far
            halves.append(rows[np.argsort(near, kind="stable")])
            counts = np.bincount(near, minlength=len(activities))
            self.activities[f"end_{side}"] = offset + counts.cumsum()
            self.activities[f"first_{side}"] = offset + counts.cumsum() - counts
        return np.concatenate(halves, dtype=LINK)

    def _link(self, link: Link) -> tuple[float, ...]:
        lag, share = link.lag, link.share
        if share and len(modes := self.problem.activities[link.predecessor].modes) == 1:
            lag, share = lag_of(link, modes[0]), 0.0
        return 0, link.kind[0] == "F", link.kind[1] == "F", lag, self._calendar[link.calendar], share

    def _modes(self) -> tuple[Records, Records, Records]:
        problem, start = self.problem, self.problem.start
        limits = [[limit for _, limit in limit_steps(resource, start)] for resource in problem.resources]
        matters = [
            each.weight > 0 or min(some) < NEVER for each, some in zip(problem.resources, limits, strict=True)
        ]
        most = [max(1, *some) for some in limits]
        chance = cache(lambda hold: last_chance(problem, hold, self.calendars[hold.calendar]))
        into_fixed = defaultdict(list)
        for link in problem.links:
            if problem.activities[link.successor].fixed_start is not None:
                into_fixed[link.predecessor].append(link)
        modes: list[tuple[float, ...]] = []
        holds: list[tuple[int, ...]] = []
        rates: list[tuple[int, float]] = []
        kinds: dict[tuple[int, tuple[Hold, ...]], int] = {}
        firsts = []
        for index in self.order.tolist():
            activity = problem.activities[index]
            firsts.append(len(modes))
            for number, mode in enumerate(activity.modes):
                held, calendar = holds_of(mode, self._calendar, matters), self._calendar[mode.calendar]
                chances = [chance(hold) for hold in held] if activity.fixed_start is None else []
                if None in chances:
                    lacking = held[chances.index(None)]
                    continue
                first_hold, first_rate = len(holds), len(rates)
                holds += [(*hold, 0) for hold in held]
                holds += self._legs(mode)
                rates += [(time - start, rate) for time, rate in mode.rate_changes]
                modes.append(
                    (
                        *(
                            mode.duration,
                            calendar,
                            *_dates(problem, activity, mode, into_fixed.get(index, [])),
                        ),
                        *(first_hold, first_hold + len(held), len(holds), first_rate, len(rates)),
                        min(chances, default=NEVER),
                        kinds.setdefault((calendar, held), len(kinds)),
                        len({hold.resource for hold in held}) < len({hold[::4] for hold in held}),
                        *(
                            number,
                            mode.cost,
                            sum(hold.units * hold.length / most[hold.resource] for hold in held),
                        ),
                    )
                )
                self._usable.append(mode)
            if firsts[-1] == len(modes):
                raise InfeasibleError(
                    f"{activity.name} needs {lacking.units} of {problem.resources[lacking.resource].name}, "
                    "and the limit never allows that for long enough: raise the limit or add a mode"
                )
        self.activities["first_mode"], self.activities["end_mode"] = firsts, [*firsts[1:], len(modes)]
        self.activities["fixed"] = [problem.activities[index].fixed_start is not None for index in self.order]
        return np.array(modes, dtype=MODE), np.array(holds, dtype=HOLD), np.array(rates, dtype=RATE)

    def _legs(self, mode: Mode) -> list[tuple[int, ...]]:
        return [
            (0, 0, 0, work, self._calendar[demand.calendar], 0)
            for demand in mode.demands
            if demand.calendar is not None
            and self._calendar[demand.calendar] != self._calendar[mode.calendar]
            and (work := mode.duration if demand.duration is None else demand.offset + demand.duration)
        ]

    def _terms(self) -> Records:
        problem, links = self.problem, self.links
        plain = np.all(
            (links["from_finish"] > links["to_finish"]) & (links["lag"] >= 0) & (links["share"] >= 0)
        )
        limit = inf if problem.cost_limit is None else problem.cost_limit + 5e-13 * abs(problem.cost_limit)
        row = (
            *(0, 0, NEVER if problem.deadline is None else problem.deadline - problem.start, plain),
            max(1, np.gcd.reduce(self.modes["duration"])),
            *(problem.base_cost, problem.indirect_cost, limit),
        )
        return np.array([row], dtype=TERMS)

    def _budgets(self) -> tuple[Floats, Floats]:
        """The budgets that can be overspent. A cost limit is the last, so that modes are chosen to suit it."""
        problem, firsts = self.problem, self.activities["first_mode"]
        nothing = (0,) * len(problem.budgets)
        consumes = np.array([mode.consumes or nothing for mode in self._usable], dtype=np.float64)
        limits = np.array([budget.limit for budget in problem.budgets], dtype=np.float64)
        binding = np.maximum.reduceat(consumes, firsts).sum(axis=0) > limits
        consumes, limits = consumes[:, binding], limits[binding]
        if problem.cost_limit is not None:
            slack = 1e-9 * (np.abs(self.least_costs).sum() + abs(problem.base_cost))
            consumes = np.column_stack([consumes, self.least_costs])
            limits = np.append(limits, self.terms["cost_limit"] - problem.base_cost + slack)
        spread = (np.maximum.reduceat(consumes, firsts) - self.least(consumes)).sum(axis=0)
        weights = (1.0 + self.modes["duration"].sum()) / np.where(spread > 0, spread, 1 + np.abs(limits))
        return np.ascontiguousarray(consumes), np.ascontiguousarray(np.column_stack([limits, weights]))


def _least_cost(mode: Mode) -> float:
    """What the mode costs at the least, whenever it is done."""
    if not mode.rate_changes:
        return mode.cost
    lowest = min(0.0, *np.cumsum([rate for _, rate in sorted(mode.rate_changes)]))
    drawn_out = any(demand.calendar not in (None, mode.calendar) for demand in mode.demands)
    return float(mode.cost + lowest * (2**32 if drawn_out else mode.duration))


def _dates(problem: Problem, activity: Activity, mode: Mode, into_fixed: list[Link]) -> tuple[int, int, int]:
    """The mode's first start, latest start and latest finish."""
    release = problem.start if activity.start_after is None else max(problem.start, activity.start_after)
    if activity.finish_after is not None:
        release = max(release, start_to_finish_after(problem, mode, activity.finish_after))
    if activity.fixed_start is not None:
        release = activity.fixed_start
    latest = {"S": activity.start_by, "F": activity.finish_by}
    for link in into_fixed:
        bound, known = _latest_before_fixed(problem, link, mode), latest[link.kind[0]]
        latest[link.kind[0]] = bound if known is None else min(bound, known)
    start_by, finish_by = (NEVER if time is None else time - problem.start for time in latest.values())
    return release - problem.start, start_by, finish_by


def _latest_before_fixed(problem: Problem, link: Link, predecessor: Mode) -> int:
    """The last time at which the predecessor's end of a link into a fixed activity may fall."""
    successor = problem.activities[link.successor]
    bound, mode = successor.fixed_start, successor.modes[0]
    assert bound is not None
    if link.kind[1] == "F":
        own = problem.calendars[mode.calendar]
        bound = own.next_start(finish_of(problem, mode, own.last_finish(bound + 1) - 1))
    calendar, lag = problem.calendars[link.calendar], lag_of(link, predecessor)
    begins = int(lag < 0)
    return calendar.tick(calendar.worked(bound + begins) - begins - lag) if lag else bound
