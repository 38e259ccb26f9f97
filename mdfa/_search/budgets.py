"""Choose among modes, and keep that choice within the budgets."""

from __future__ import annotations

from mdfa._search.chance import State, below, uniform
from mdfa._search.jit import kernel
from mdfa._search.model import Floats, Model, Record, Records, Work

KEEP, HURRY, SAVE = range(3)
"""What an activity may want of its other modes, once it has been tried in its own."""


@kernel
def intent(random: State, hurry: float, thrift: float, spare_time: int) -> int:
    if spare_time > 0:
        return SAVE if uniform(random) < thrift else KEEP
    return HURRY if uniform(random) < hurry else KEEP


@kernel
def needs_less(consumes: Floats, prices: Floats, modes: Records, one: int, other: int) -> bool:
    """Whether one mode takes less than another of the budgets and limits, at the prices given."""
    more = prices[len(prices) - 1] * (modes[one].load - modes[other].load)
    for budget in range(len(prices) - 1):
        more += prices[budget] * (consumes[one, budget] - consumes[other, budget])
    return bool(more < 0)


@kernel
def burden(mode: Record, haste: float) -> float:
    """How much a mode is likely to lengthen the plan; `haste` weighs its duration against its load."""
    return float(mode.load + haste * mode.duration)


@kernel
def tally(model: Model, work: Work, plan: Records) -> None:
    for budget in range(len(work.spent)):
        total = 0.0
        for index in range(len(plan)):
            total += model.consumes[plan[index].mode, budget]
        work.spent[budget] = total


@kernel
def excess(consumes: Floats, budgets: Floats, spent: Floats, old: int, new: int) -> float:
    """How far the budgets would be overspent with one mode changed, weighed as ticks of lateness."""
    total = 0.0
    for budget in range(len(spent)):
        over = spent[budget] + (consumes[new, budget] - consumes[old, budget]) - budgets[budget, 0]
        total += max(0.0, over) * budgets[budget, 1]
    return total


@kernel
def affordable(consumes: Floats, budgets: Floats, spent: Floats, old: int, new: int) -> bool:
    for budget in range(len(spent)):
        more = consumes[new, budget] - consumes[old, budget]
        if more > 0 and spent[budget] + more > budgets[budget, 0]:
            return False
    return True


@kernel
def respend(consumes: Floats, spent: Floats, old: int, new: int) -> None:
    for budget in range(len(spent)):
        spent[budget] += consumes[new, budget] - consumes[old, budget]


@kernel
def repair(model: Model, work: Work, plan: Records, haste: float, sample: int) -> None:
    """Tally the budgets, and change modes until they hold or a fair number of tries has failed.

    Each change is the one, of a random `sample`, that saves most for the burden that it adds.
    """
    tally(model, work, plan)
    consumes, budgets, spent, modes = model.consumes, model.budgets, work.spent, model.modes
    over, failures = excess(consumes, budgets, spent, 0, 0), 0
    while over > 0 and failures < 20 + len(plan) // sample:
        best, chosen, mode, left = 0.0, -1, 0, over
        for _ in range(sample):
            index = below(work.random, len(plan))
            activity, old = model.activities[index], plan[index].mode
            new = activity.first_mode + below(work.random, activity.end_mode - activity.first_mode)
            after = excess(consumes, budgets, spent, old, new)
            if new != old and after <= over:
                added = max(0.0, burden(modes[new], haste) - burden(modes[old], haste))
                gain = (over - after + 1e-9) / (added / model.terms[0].grain + 0.05)
                if gain > best:
                    best, chosen, mode, left = gain, index, new, after
        failures += left >= over
        if chosen >= 0:
            respend(consumes, spent, plan[chosen].mode, mode)
            plan[chosen].mode, over = mode, left
