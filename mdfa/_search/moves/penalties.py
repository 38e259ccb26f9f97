"""What an annealing run pays to break limits and budgets. A penalty rises while it fails, else it falls."""

from __future__ import annotations

from typing import NamedTuple

from mdfa._search.arrays.records import Arrays, Floats
from mdfa._search.jit import kernel

PERIOD = 5
"""Penalties change when each activity has been placed about this often."""

_BUDGET_RISE, _BUDGET_FALL = 1.04, 0.95


class Penalties(NamedTuple):
    """How they change."""

    per_excess: float  # turns overspending into overload
    rise: float = 1.05  # the factors for one period
    fall: float = 0.55
    least: float = 1.0  # as a multiple of the temperature


@kernel
def adapt(
    arrays: Arrays,
    spent: Floats,
    penalties: Penalties,
    budgets: Floats,
    penalty: float,
    overloaded: bool,
    temperature: float,
) -> float:
    """The next penalty for overload. Each of the `budgets` has its own, which settles near a unit's worth."""
    least, most = penalties.least * temperature, 1e6 * temperature
    for budget in range(len(budgets)):
        unit = penalties.per_excess * arrays.budgets[budget, 1]
        change = max(_BUDGET_RISE, penalties.rise) if spent[budget] > budgets[budget, 0] else _BUDGET_FALL
        budgets[budget, 1] = min(max(change * budgets[budget, 1], least * unit), most * unit)
    return min(max(penalty * (penalties.rise if overloaded else penalties.fall), least), most)
