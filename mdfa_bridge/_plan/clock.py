"""The bridge's one clock: whole minutes of local time since a Monday midnight."""

from __future__ import annotations

from datetime import datetime, timedelta
from functools import lru_cache

Minute = int
HOUR = 60
DAY = 24 * HOUR
WEEK = 7 * DAY

_EPOCH = datetime(1900, 1, 1)
_MINUTE = timedelta(minutes=1)


def minute(when: datetime) -> Minute:
    return round((when - _EPOCH) / _MINUTE)


def moment(time: Minute) -> datetime:
    return _EPOCH + time * _MINUTE


def iso(time: Minute) -> str:
    return moment(time).isoformat()


@lru_cache(maxsize=1 << 16)
def spoken(time: Minute) -> str:
    """A date as messages give it, the same in every locale."""
    return moment(time).isoformat(" ", "minutes")
