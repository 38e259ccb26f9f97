"""Multi-objective project scheduling by a discrete firefly algorithm. `__all__` is the public API."""

from mdfa._calendar import Calendar
from mdfa._errors import CycleError, InfeasibleError, ProblemError
from mdfa._problem import Activity, Budget, Demand, Link, Mode, Problem, Resource, Schedule
from mdfa._result import Progress, Result
from mdfa._verify import Violation, measure, verify

__all__ = [
    "Activity",
    "Budget",
    "Calendar",
    "CycleError",
    "Demand",
    "InfeasibleError",
    "Link",
    "Mode",
    "Problem",
    "ProblemError",
    "Progress",
    "Resource",
    "Result",
    "Schedule",
    "Violation",
    "measure",
    "verify",
]
