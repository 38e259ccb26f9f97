"""Multi-objective project scheduling by a discrete firefly algorithm. `__all__` is the public API."""

from mdfa._calendar import Calendar
from mdfa._choice import choose, memberships
from mdfa._errors import CycleError, InfeasibleError, ProblemError
from mdfa._instances import read_instance, write_instance
from mdfa._metrics import generational_distance, hypervolume, quality_metric, spacing
from mdfa._problem import Activity, Budget, Demand, Link, Mode, Problem, Resource, Schedule
from mdfa._result import Progress, Result
from mdfa._solve import solve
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
    "choose",
    "generational_distance",
    "hypervolume",
    "measure",
    "memberships",
    "quality_metric",
    "read_instance",
    "solve",
    "spacing",
    "verify",
    "write_instance",
]
