"""What the planner asked for, as a run file keeps it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from mdfa._result import Algorithm

Pin = Literal["constraint", "delay", "links"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Those in text are as typed, and are understood once the plan is known."""

    modes: str | None = None
    crew_range: str | None = None
    limits: tuple[str, ...] = ()
    deadline: str | None = None
    budget: str | None = None
    indirect_cost: str | None = None
    projects: tuple[str, ...] = ()
    pin: Pin = "constraint"
    encoding: str | None = None
    algorithm: Algorithm = "mdfa"
    seed: int = 0
    islands: int | None = None
    time_limit: float | None = None
    evaluations: int | None = None

    @property
    def rule(self) -> Literal["shortfall", "absolute"]:
        """How reference levels choose from the front."""
        return "absolute" if self.algorithm == "paper" else "shortfall"
