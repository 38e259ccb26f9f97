"""Optimise MS Project and Primavera P6 plans. `__all__` is the public API."""

from mdfa_bridge._check import check
from mdfa_bridge._errors import InputError, NoFeasiblePlanError
from mdfa_bridge._optimise import optimise, select
from mdfa_bridge._results import Before, Check, CheckedActivity, Figures, Outcome, Unpinned
from mdfa_bridge._upkeep import unpin, write_modes

__all__ = [
    "Before",
    "Check",
    "CheckedActivity",
    "Figures",
    "InputError",
    "NoFeasiblePlanError",
    "Outcome",
    "Unpinned",
    "check",
    "optimise",
    "select",
    "unpin",
    "write_modes",
]
