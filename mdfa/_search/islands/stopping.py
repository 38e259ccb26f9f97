"""How much of the search is done, and how large the next round may be."""

from __future__ import annotations

from collections.abc import Callable
from math import inf

from mdfa._search.arrays.records import NEVER


class Stopping:
    """`budget` is in evaluations and `limit` in seconds, which `elapsed` counts; either may be infinite."""

    def __init__(self, budget: float, limit: float, elapsed: Callable[[], float]) -> None:
        self.budget, self.limit, self.elapsed = budget, limit, elapsed
        self.used = 0
        self.reserved_evaluations = 0
        self.reserved_seconds = 0.0
        self._seconds_each: dict[type, float] = {}

    @property
    def done(self) -> float:
        by_time = self.elapsed() / max(self.limit - self.reserved_seconds, 1e-9)
        return min(1.0, max(self.used / self.budget, by_time))

    def cut(self, share: float) -> None:
        self.budget, self.limit = max(1.0, self.budget * share), self.limit * share

    def allow(self, kind: type, wanted: int, *, reserve: bool = True) -> int:
        """As many of the evaluations wanted as there is budget and time for, beside what is in `reserve`."""
        allowed = min(wanted, self.budget - reserve * self.reserved_evaluations - self.used)
        if self.limit < inf:
            left = self.limit - reserve * self.reserved_seconds - self.elapsed()
            known = self._seconds_each
            each = known[kind] if kind in known else 4 * max(known.values(), default=0.0)
            allowed = min(allowed, left / max(each, 1e-9))
        return max(0, int(allowed))

    def allow_until(self, kind: type, until: float) -> int:
        """As many evaluations as there is budget and time for, `until` that share of the search is done."""
        done = self.done
        return int(self.allow(kind, NEVER) * max(0.0, until - done) / max(1 - done, 1e-9))

    def spend(self, kind: type, evaluations: int, seconds: float) -> None:
        self.used += evaluations
        if evaluations:
            self._seconds_each[kind] = seconds / evaluations
