"""Why each activity of a schedule starts when it does, and the chain that drives the finish.

A reason is worked out from the schedule alone, with every other activity where it is.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from mdfa import Link, Problem, Schedule
from mdfa._graph import link_order
from mdfa._logic import Timeline, finish_of
from mdfa._usage import Hold, holds, profiles
from mdfa_bridge._reasons.loads import Load, Need, needs_of, remembering

_NOTHING = 1e-6
_ENDS_TRIED = 50  # of the activities that finish last, in search of the longest chain


class Cause(Enum):
    FIXED = auto()
    LINK = auto()
    DATE = auto()  # its own, a carrier's, or the problem's start
    HELD = auto()  # `activity` has `resource` until `time`
    SUPPLY = auto()  # the limit of `resource` is too low until `time`
    SMOOTH = auto()  # it could start at `sooner`, but `resource` and the plan would be less level
    PRICE = auto()  # it could start at `sooner`, at a higher cost
    SPARE = auto()  # it could start at `sooner`


class Reason(NamedTuple):
    cause: Cause
    link: Link | None = None  # unless it comes by way of a carrier
    activity: int | None = None  # that it comes straight after
    resource: int | None = None
    time: int | None = None
    sooner: int | None = None  # the first start that its logic and the limits allow, if it starts later


class Explainer:
    """Explains the schedules of one problem. `carriers` only pass links on, so reasons look through them."""

    def __init__(self, problem: Problem, carriers: Set[int] = frozenset()) -> None:
        self.problem, self._carriers = remembering(problem), carriers
        self._carriers_in_order = [index for index in link_order(problem) if index in carriers]
        self._needs = [[needs_of(mode) for mode in activity.modes] for activity in problem.activities]

    def explain(self, schedule: Schedule) -> Explanation:
        timeline = Timeline(self.problem, schedule.modes, schedule.starts)
        for index in self._carriers_in_order:
            timeline.place(index, timeline.earliest(index))
        needs = [by_mode[mode] for by_mode, mode in zip(self._needs, schedule.modes, strict=True)]
        return Explanation(timeline, needs, self._carriers)


class Explanation:
    def __init__(self, timeline: Timeline, needs: Sequence[tuple[Need, ...]], carriers: Set[int]) -> None:
        self.timeline, self.problem = timeline, timeline.problem
        self.profiles = list(profiles(timeline))
        self._needs, self._carriers = needs, carriers
        self._loads: dict[tuple[int, int], Load] = {}
        self._reasons: dict[int, Reason] = {}

    def reason(self, index: int) -> Reason:
        if index not in self._reasons:
            self._reasons[index] = self._reason(index)
        return self._reasons[index]

    def chain(self, end: int | None = None) -> list[int]:
        """The activities that each hold up the next, ending with `end` or the last to finish."""
        if end is not None:
            return self._chain_to(end)
        last = max(self.timeline.finishes)
        ends = [index for index, finish in enumerate(self.timeline.finishes) if finish == last]
        return max(map(self._chain_to, ends[:_ENDS_TRIED]), key=len)

    def _chain_to(self, index: int | None) -> list[int]:
        chain: dict[int, None] = {}
        while index is not None and index not in chain:
            chain[index] = None
            index = self.reason(index).activity
        return [index for index in reversed(chain) if index not in self._carriers]

    def _reason(self, index: int) -> Reason:
        timeline = self.timeline
        if self.problem.activities[index].fixed_start is not None:
            return Reason(Cause.FIXED)
        start, earliest = timeline.starts[index], timeline.earliest(index)
        if start <= earliest:
            return self._logic(index, earliest)
        sooner = earliest
        while sooner < start and (obstacle := self._obstacle(index, sooner)):
            sooner = obstacle[0]
        if sooner < start and (reason := self._benefit(index, sooner)):
            return reason
        just_before = self.problem.calendars[timeline.modes[index].calendar].last_finish(start) - 1
        room = sooner if sooner < start else None
        if obstacle := self._obstacle(index, just_before):
            return self._shortage(index, *obstacle[1:])._replace(sooner=room)
        return Reason(Cause.SPARE, sooner=room)

    def _logic(self, index: int, earliest: int) -> Reason:
        calendar = self.problem.calendars[self.timeline.modes[index].calendar]
        for link in self.problem._links_into[index]:
            if calendar.next_start(self.timeline.start_by_link(link)) == earliest:
                if link.predecessor not in self._carriers:
                    return Reason(Cause.LINK, link, link.predecessor)
                beyond = self.reason(link.predecessor)
                return (
                    Reason(Cause.DATE)
                    if beyond.activity is None
                    else Reason(Cause.LINK, None, beyond.activity)
                )
        return Reason(Cause.DATE)

    def _load(self, need: Need) -> Load:
        key = need.resource, need.calendar
        if key not in self._loads:
            self._loads[key] = Load(self.profiles[need.resource], self.problem.calendars[need.calendar])
        return self._loads[key]

    def _obstacle(self, index: int, start: int) -> tuple[int, Need, int] | None:
        """What stops it starting then: the next start worth trying, the need, and the count that frees it."""
        calendars, needs = self.problem.calendars, self._needs[index]
        for need in needs:
            calendar, load = calendars[need.calendar], self._load(need)
            begin = calendar.worked(start) + need.offset
            if sum(other.resource == need.resource for other in needs) > 1:
                own = tuple(hold for hold in self._holds[need.resource] if hold.activity == index)
                free = load.full_until(begin, begin + need.length, need.units, own)
            else:
                # From where it holds the resource already, there is room.
                held = calendar.worked(self.timeline.starts[index]) + need.offset
                free = load.full_until(begin, min(begin + need.length, held), need.units)
                free = None if free is None else min(free, held)
            if free is not None:
                own_calendar = calendars[self.timeline.modes[index].calendar]
                return own_calendar.next_start(calendar.tick(free - need.offset - 1) + 1), need, free
        return None

    def _shortage(self, index: int, need: Need, free: int) -> Reason:
        """Who, or what, stops the resource being had before the count `free`."""
        calendars = self.problem.calendars
        last, then = calendars[need.calendar].tick(free - 1), calendars[need.calendar].tick(free)
        holder = next(self._holders(need.resource, last, besides=index), None)
        if holder and holder.end <= then:
            return Reason(Cause.HELD, activity=holder.activity, resource=need.resource, time=holder.end)
        changes = self.problem.resources[need.resource].changes
        rises = [time for time, _ in changes if last < time <= then]
        if rises or not holder:
            return Reason(Cause.SUPPLY, resource=need.resource, time=rises[-1] if rises else then)
        # It is freed by the end of a shift, not of the work.
        holders = self._holders(need.resource, last, besides=index)
        holder = next((each for each in holders if calendars[each.calendar].next_start(then) > then), holder)
        return Reason(Cause.HELD, activity=holder.activity, resource=need.resource, time=last + 1)

    def _holders(self, resource: int, time: int, besides: int) -> Iterator[Hold]:
        """Those at work at a time, the soonest to end first."""
        group, calendars = self._holds[resource], self.problem.calendars
        for position in range(bisect_right(group, time, key=lambda hold: hold.end), len(group)):
            hold = group[position]
            if hold.start <= time == calendars[hold.calendar].next_start(time) and hold.activity != besides:
                yield hold

    @cached_property
    def _holds(self) -> list[list[Hold]]:
        return [sorted(group, key=lambda hold: hold.end) for group in holds(self.timeline)]

    def _benefit(self, index: int, sooner: int) -> Reason | None:
        """What is gained by not starting at `sooner`."""
        problem, start = self.problem, self.timeline.starts[index]
        moves = defaultdict(list)
        for need in self._needs[index]:
            for time, units in ((start, -need.units), (sooner, need.units)):
                begin = problem.calendars[need.calendar].worked(time) + need.offset
                moves[need.resource, self._load(need)].append((begin, begin + need.length, units))
        harm: dict[int, float] = defaultdict(float)
        for (resource, load), changes in moves.items():
            harm[resource] += problem.resources[resource].weight * load.roughening(changes)
        if sum(harm.values()) > _NOTHING:
            return Reason(Cause.SMOOTH, resource=max(harm, key=harm.__getitem__), sooner=sooner)
        if self._surcharge(index, sooner) > self._surcharge(index, start) + _NOTHING:
            return Reason(Cause.PRICE, sooner=sooner)
        return None

    def _surcharge(self, index: int, start: int) -> float:
        mode = self.timeline.modes[index]
        calendar, finish = self.problem.calendars[mode.calendar], finish_of(self.problem, mode, start)
        return sum(
            rate * max(0, calendar.between(max(start, time), finish)) for time, rate in mode.rate_changes
        )
