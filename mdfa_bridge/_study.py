"""A finished search and the choice made from it: all that the report, the run file and the summary show."""

from __future__ import annotations

from dataclasses import dataclass

import mdfa
from mdfa._choice import Triple
from mdfa_bridge._search.model import Model
from mdfa_bridge._settings import Settings


@dataclass(frozen=True, kw_only=True)
class Study:
    name: str  # the plan file's
    output_name: str
    run_name: str  # the run file's, which lies beside the report
    settings: Settings
    model: Model
    result: mdfa.Result  # its schedules number their nodes as `model.problem` does
    reference: Triple
    chosen: int
    picked: bool  # by its number, not by the reference
    warnings: tuple[str, ...]
