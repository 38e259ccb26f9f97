"""Money and dates as planners type them after a flag."""

from __future__ import annotations

from datetime import date, datetime

from mdfa_bridge._clock import DAY, Minute, minute
from mdfa_bridge._errors import InputError
from mdfa_bridge._modes.text import folded, quoted
from mdfa_bridge._modes.values import parse_money
from mdfa_bridge._plan import Plan


def money(flag: str, text: str | None, plan: Plan) -> float | None:
    try:
        amount = None if text is None else parse_money(text, plan.currency)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
    if amount is not None and not 0 <= amount <= 1e15:
        raise InputError(f"{flag} {text}: give an amount of zero or more.")
    return amount


def deadline(text: str | None, current: Minute) -> Minute | None:
    if text is None or folded(text) == "current":
        return None if text is None else current
    try:
        return minute(datetime.combine(date.fromisoformat(text.strip()), datetime.min.time())) + DAY
    except ValueError:
        pass
    try:
        return minute(datetime.fromisoformat(text.strip()).replace(tzinfo=None))
    except ValueError:
        raise InputError(
            f"--deadline {quoted(text)} is not a date with the year first. Write it as 2027-03-31, as "
            "2027-03-31T17:00, or as current."
        ) from None
