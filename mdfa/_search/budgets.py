"""Choose among modes, and keep that choice within the budgets."""

from __future__ import annotations

from mdfa._search.chance import below
from mdfa._search.jit import kernel
from mdfa._search.model import Floats, Model, Record, Records, Work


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
