"""MPXJ's calendars, with what they inherit, as the solver's."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from mdfa import Calendar
from mdfa._toolkit import Period, merged
from mdfa_bridge._plan.calendars import Hours, weekly
from mdfa_bridge._plan.clock import DAY, HOUR, spoken
from mdfa_bridge._plan.errors import InputError
from mdfa_bridge._plan.note_kinds import NoteKind
from mdfa_bridge._plan.notes import Note, note
from mdfa_bridge._plan.records import Lengths
from mdfa_bridge._read.jvm import java
from mdfa_bridge._read.values import any_date, name_of, number

_OFFICE_DAY: Hours = ((8 * HOUR, 12 * HOUR), (13 * HOUR, 17 * HOUR))


@dataclass(frozen=True)
class _Days:
    """A calendar by day. Exceptions win over work weeks, and those over the usual week."""

    week: tuple[Hours, ...]
    work_weeks: dict[int, Hours]
    exceptions: dict[int, Hours]

    @cached_property
    def calendar(self) -> Calendar | None:
        return weekly(self.week, self.work_weeks | self.exceptions)


class Calendars:
    """Converts each of a file's calendars once."""

    def __init__(self, notes: list[Note]) -> None:
        self._notes = notes
        self._days: dict[Any, _Days] = {}
        self._lengths: dict[Any, Lengths] = {}
        self._known: dict[Calendar, Calendar] = {}
        self._standard = _Days((_OFFICE_DAY,) * 5 + ((),) * 2, {}, {})

    def optional(self, source: Any) -> Calendar | None:
        """None if there is no calendar or it never works."""
        calendar = None if source is None else self._read(source).calendar
        return calendar and self._known.setdefault(calendar, calendar)

    def required(self, source: Any) -> Calendar:
        if source is None:
            self._notes.append(note(NoteKind.NO_CALENDAR))
        days = self._standard if source is None else self._read(source)
        if days.calendar is None:
            raise InputError(f'the calendar "{source.getName()}" has no working time. Give it working hours.')
        if not any(days.week):
            last = spoken(days.calendar.extra[-1][1])
            self._notes.append(note(NoteKind.CALENDAR_ENDS, [str(source.getName())], date=last))
        return self._known.setdefault(days.calendar, days.calendar)

    def leave(self, source: Any) -> tuple[Period, ...]:
        """What its exceptions take off the time that its weeks would work: whole days, or some hours."""
        days, found = self._standard if source is None else self._read(source), []
        for day, hours in days.exceptions.items():
            usual = days.work_weeks.get(day, days.week[day % 7])
            lost = _without(usual, hours) if hours else [(0, DAY)] * bool(usual)
            found += [(day * DAY + start, day * DAY + end) for start, end in lost]
        return merged(found)

    def lengths(self, source: Any) -> Lengths:
        """Of a calendar, or of a project's properties."""
        if (found := self._lengths.get(source)) is None:
            day = number(source.getMinutesPerDay()) or 8 * HOUR
            week, month = number(source.getMinutesPerWeek()), number(source.getMinutesPerMonth())
            found = self._lengths[source] = Lengths(day, week or 5 * day, month or 20 * day)
        return found

    def _read(self, source: Any, depth: int = 0) -> _Days:
        if depth > 50:
            raise InputError(f'the calendar "{source.getName()}" is based on itself. Give it another base.')
        if (days := self._days.get(source)) is None:
            parent = source.getParent()
            base = self._standard if parent is None else self._read(parent, depth + 1)
            days = self._days[source] = _derive(source, base)
        return days


def _derive(source: Any, base: _Days) -> _Days:
    week = tuple(base.week[day] if hours is None else hours for day, hours in enumerate(_week(source)))
    work_weeks: dict[int, Hours] = {}
    for work_week in source.getWorkWeeks():
        days, span = _week(work_week), work_week.getDateRange()
        for day in _day_numbers(span.getStart(), span.getEnd()):
            if (hours := days[day % 7]) is not None:
                work_weeks[day] = hours
    exceptions: dict[int, Hours] = {}
    for exception in source.getExpandedCalendarExceptions():
        exceptions |= dict.fromkeys(
            _day_numbers(exception.getFromDate(), exception.getToDate()), _hours(exception)
        )
    if week == base.week and not work_weeks and not exceptions:
        return base
    return _Days(week, base.work_weeks | work_weeks, base.exceptions | exceptions)


def _without(hours: Hours, others: Hours) -> list[Period]:
    def within(some: Hours, time: int) -> bool:
        return any(opens <= time < closes for opens, closes in some)

    edges = sorted({edge for period in hours + others for edge in period})
    return [each for each in pairwise(edges) if within(hours, each[0]) and not within(others, each[0])]


def _week(source: Any) -> list[Hours | None]:
    """Each day's hours from Monday on; None where the day is inherited."""
    kinds = {day: name_of(source.getCalendarDayType(day)) for day in java("java.time.DayOfWeek").values()}
    return [
        _hours(source.getCalendarHours(day) or ())
        if kind == "WORKING"
        else ()
        if kind == "NON_WORKING"
        else None
        for day, kind in kinds.items()
    ]


def _hours(ranges: Any) -> Hours:
    times = [(each.getStart(), each.getEnd()) for each in ranges]
    spans = [[round(time.toSecondOfDay() / 60) for time in pair] for pair in times if None not in pair]
    return tuple(
        (opens, closes if closes > opens or 0 < closes == opens else closes + DAY) for opens, closes in spans
    )


def _day_numbers(first: Any, last: Any) -> range:
    if first is None or last is None:
        return range(0)
    return range(any_date(first.atStartOfDay()) // DAY, any_date(last.atStartOfDay()) // DAY + 1)
