"""What the summary and the report both say of the staffing plans."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Sized
from datetime import datetime
from typing import TypeVar

from mdfa_bridge._plan.clock import Minute
from mdfa_bridge._plan.notes import Note

Date = TypeVar("Date", Minute, datetime)


def offers_choice(plans: Sized) -> bool:
    """The last plan is within the limits, so it takes two to show what more people would gain."""
    return len(plans) > 1


def leading_plan(finishes: Sequence[Date], own: Date) -> int:
    """By its number: the last on time if the limits cost the planner's `own` date, or else the soonest."""
    on_time = [number for number, finish in enumerate(finishes) if finish <= own]
    return on_time[-1] if on_time and finishes[-1] > own else 0


def more_people(extra: int) -> str:
    return f"{extra:,} more {'person or machine' if extra == 1 else 'people or machines'}"


def notes_beside(plans: Sized, notes: Iterable[Note]) -> list[Note]:
    """Without the note that limits cost time, where the plans say it better."""
    return [each for each in notes if not (each.kind == "limits_cost_time" and offers_choice(plans))]
