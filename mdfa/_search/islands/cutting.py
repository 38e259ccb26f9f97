"""Cut a window of time out of a schedule, as a problem of its own.

Work before the window stays where it is. Work after it is as late as it can be, and comes forward as one
block by whatever the window saves. So each activity in the window has a due date, and the aim is to beat them
all by as much as possible. Lags to one last milestone stand for the due dates, so that the aim is a makespan.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

from mdfa._checker.timeline import Timeline, link_bound
from mdfa._problem.parts import Activity, Budget, Link, LinkKind, Mode, Resource
from mdfa._problem.problem import Problem, link_order, links_from, links_into
from mdfa._search.islands.windows import Window

_UNUSED = Resource("", weight=0.0)


class Dates:
    """A schedule during a sweep: as it is `now`, and as it began, which is `late` and in `order`."""

    def __init__(self, problem: Problem, modes: list[int], starts: list[int]) -> None:
        self.problem, self.modes = problem, modes
        self.late, self.now = Timeline(problem, modes, starts), Timeline(problem, modes, starts)
        self.order = sorted(link_order(problem), key=starts.__getitem__)
        self.edges = [*sorted(starts), max(self.late.finishes)]  # where the work from each place on begins
        spent = _consumed(problem, self.late.modes)
        self.unspent = [budget.limit - each for budget, each in zip(problem.budgets, spent, strict=True)]

    def place(self, index: int, mode: int, start: int) -> None:
        self.modes[index], self.now.modes[index] = mode, self.problem.activities[index].modes[mode]
        self.now.place(index, start)


class Cut(NamedTuple):
    """Where a window lies in a schedule."""

    moving: list[int]
    under_way: list[int]  # earlier activities that still hold resources
    begins: int
    ends: int  # where the work after it begins
    share: float  # of what is unspent of the budgets


def window_of(dates: Dates, cut: Cut, passes: int) -> Window:
    """Its activities are those that move, then those under way, and then the milestone."""
    problem, now, calendar = dates.problem, dates.now, dates.problem.calendars[0]
    numbers, members = {index: number for number, index in enumerate(cut.moving)}, cut.moving + cut.under_way
    dues = {index: _due_dates(dates, index, numbers, cut.ends) for index in cut.moving}
    activities = [_bounded(dates, index, numbers, cut, dues[index]) for index in cut.moving]
    activities += [
        Activity("", (now.modes[index],), fixed_start=now.starts[index]) for index in cut.under_way
    ]
    # Fixed work cannot come forward, so the milestone must stay clear of it.
    fixed = max((now.finishes[index] for index in members if not dues.get(index)), default=cut.begins)
    clear = calendar.add(fixed, max(0, calendar.between(cut.begins, cut.ends)))
    last = calendar.next_start(max(clear, *(dates.late.finishes[index] for index in cut.moving), cut.ends))
    links = []
    for index, number in numbers.items():
        inside = (link for link in links_into(problem)[index] if link.predecessor in numbers)
        links += [replace(link, predecessor=numbers[link.predecessor], successor=number) for link in inside]
        links += [
            Link(number, len(members), kind, calendar.between(due, last)) for kind, due in dues[index].items()
        ]
    modes, starts = [now.modes[index] for index in members], [now.starts[index] for index in members]
    budgets = zip(_consumed(problem, modes), dates.unspent, strict=True)
    part = _unchecked(
        problem,
        activities=(*activities, Activity("", (Mode(0),))),
        links=tuple(links),
        budgets=tuple(Budget("", spent + int(cut.share * unspent)) for spent, unspent in budgets),
        start=min(starts),
        deadline=last,
        cost_limit=None if problem.cost_limit is None else sum(mode.cost for mode in modes),
        base_cost=0.0,
        indirect_cost=0.0,
        overheads=(),
        **_in_use(problem, activities, links),
    )
    chosen = [dates.modes[index] for index in cut.moving] + [0] * (len(cut.under_way) + 1)
    return Window(part, chosen, [*starts, last], passes)


def _due_dates(dates: Dates, index: int, inside: Container[int], ends: int) -> dict[LinkKind, int]:
    """When an activity must finish ("FS") and start ("SS") to hold up no later work. A fixed one has none."""
    if dates.problem.activities[index].fixed_start is not None:
        return {}
    start, finish = dates.late.starts[index], dates.late.finishes[index]
    dues: dict[LinkKind, int] = {"FS": max(ends, finish)}
    for link in links_from(dates.problem)[index]:
        if link.successor not in inside and (link.lag > 0 or link.share > 0):
            dues.update({"SS": start} if link.kind[0] == "S" else {"FS": finish})
    return dues


def _bounded(
    dates: Dates, index: int, inside: Container[int], cut: Cut, dues: dict[LinkKind, int]
) -> Activity:
    """An activity with the dates that keep it clear of the work outside its window."""
    problem, now, activity = dates.problem, dates.now, dates.problem.activities[index]
    if activity.fixed_start is not None:
        return activity
    after = {"S": [cut.begins, activity.start_after], "F": [activity.finish_after]}
    for link in links_into(problem)[index]:
        if (other := link.predecessor) not in inside:
            bound = link_bound(problem, link, now.modes[other], now.starts[other], now.finishes[other])
            after[link.kind[1]].append(bound)
    by = {"S": [activity.start_by, dues.get("SS")], "F": [activity.finish_by, dues["FS"]]}
    for link in links_from(problem)[index]:
        if link.successor not in inside and now.starts[link.successor] < cut.ends:  # it has started already
            by[link.kind[0]].append((now.starts if link.kind[0] == "S" else now.finishes)[index])
    start_after, finish_after = (max(_given(times), default=None) for times in after.values())
    start_by, finish_by = (min(_given(times), default=None) for times in by.values())
    return replace(
        activity, start_after=start_after, finish_after=finish_after, start_by=start_by, finish_by=finish_by
    )


def _given(times: list[int | None]) -> list[int]:
    return [time for time in times if time is not None]


def _consumed(problem: Problem, modes: Sequence[Mode]) -> list[int]:
    places = range(len(problem.budgets))
    return [sum(mode.consumes[place] for mode in modes if mode.consumes) for place in places]


def _in_use(problem: Problem, activities: Sequence[Activity], links: Sequence[Link]) -> dict[str, Any]:
    """The resources and calendars, with blanks for those that are not used. A plan may have thousands."""
    modes = [mode for activity in activities for mode in activity.modes]
    demands = [demand for mode in modes for demand in mode.demands]
    resources, calendars = [_UNUSED] * len(problem.resources), [problem.calendars[0]] * len(problem.calendars)
    for index in {demand.resource for demand in demands}:
        resources[index] = replace(problem.resources[index], weight=0.0)
    for index in {part.calendar or 0 for parts in (modes, demands, links) for part in parts}:
        calendars[index] = problem.calendars[index]
    return {"resources": tuple(resources), "calendars": tuple(calendars)}


def _unchecked(problem: Problem, **changes: Any) -> Problem:
    """As `replace`, for parts that are known to be valid. Checking them would take as long as solving."""
    result = copy(problem)
    vars(result).update(changes)
    return result
