"""The `MDFA Pin` field: what we put on an activity to hold it, and what that replaced.

Planners keep these in their files, so every later version must read these:

    format=1; constraint=Start On or After 2026-03-02T08:00; replaced=As Late As Possible
    format=1; second=Start On or After 2026-03-02T08:00
    format=1; delay=2880
    format=1; after=A1020,A1040

Format 2 is written only where one constraint gave way to two, the pin and its own late half:

    format=2; constraint=Start On or After 2026-03-04T08:00; second=Finish On or Before 2026-03-03T17:00;
        replaced=Finish On 2026-03-03T17:00
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from urllib.parse import quote, unquote

from mdfa_bridge._plan.clock import minute, moment
from mdfa_bridge._plan.records import Constraint, ConstraintKind

FIELD = "MDFA Pin"
LONGEST = 255


@dataclass(frozen=True)
class Mark:
    constraint: Constraint | None = None
    second: Constraint | None = None
    replaced: Constraint | None = None
    delay: int = 0  # elapsed minutes
    after: tuple[str, ...] = ()  # added predecessors: P6's activity IDs, MS Project's unique IDs

    @property
    def version(self) -> str:
        return "2" if self.constraint and self.second else "1"

    def __str__(self) -> str:
        parts = {
            "format": self.version,
            "constraint": _write(self.constraint),
            "second": _write(self.second),
            "replaced": _write(self.replaced),
            "delay": str(self.delay or ""),
            "after": ",".join(quote(each, safe="/ ") for each in self.after),
        }
        return "; ".join(f"{key}={value}" for key, value in parts.items() if value)


@lru_cache(maxsize=1 << 16)
def read_mark(text: str) -> Mark:
    """Raises ValueError for anything that we did not write."""
    parts = dict(part.strip().split("=", 1) for part in text.split(";"))
    version = parts.pop("format", None)
    mark = Mark(
        constraint=_read(parts.pop("constraint", "")),
        second=_read(parts.pop("second", "")),
        replaced=_read(parts.pop("replaced", "")),
        delay=int(parts.pop("delay", 0)),
        after=tuple(map(unquote, filter(None, parts.pop("after", "").split(",")))),
    )
    if parts or version != mark.version:
        raise ValueError(text)
    return mark


def _write(constraint: Constraint | None) -> str:
    if constraint is None:
        return ""
    date = "" if constraint.date is None else f" {moment(constraint.date).isoformat(timespec='minutes')}"
    return constraint.kind.value + date


def _read(text: str) -> Constraint | None:
    if text in ("", ConstraintKind.AS_LATE_AS_POSSIBLE.value):
        return Constraint(ConstraintKind.AS_LATE_AS_POSSIBLE, None) if text else None
    kind, _, date = text.rpartition(" ")
    return Constraint(ConstraintKind(kind), minute(datetime.fromisoformat(date).replace(tzinfo=None)))
