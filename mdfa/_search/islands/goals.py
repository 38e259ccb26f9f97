"""What an annealing run aims at, and the moves and temperatures that suit that."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mdfa._search.arrays.records import COST, LEVELLING, TIME, VIOLATION, Records
from mdfa._search.islands.chains import Chain, Setup, set_up
from mdfa._search.islands.search import Search
from mdfa._search.moves.draw import Aim
from mdfa._search.moves.penalties import PERIOD, Penalties
from mdfa._search.moves.push import SLOWER
from mdfa._search.moves.scores import Front

# The first and last temperatures, as shares of what one activity usually adds to the objective.
_FOR_COST = np.array([0.22, 0.03])
_FOR_COST_WITHIN_LIMITS = np.array([0.4, 0.008])
_FOR_LEVELLING = np.array([1.0, 0.002])
_FOR_LEVELLING_WITHIN_LIMITS = np.array([0.5, 0.003])

# With many activities or little time to spare, a run that passes the limits freely may never get back.
_MANY = 200
_LITTLE_TO_SPARE = 1.12
_STRICT_PENALTY = 300.0

_LEAST_STRETCH = 1.005  # of a schedule, before it is levelled within limits

# A run for cost gains most while it is overloaded. So its penalty starts at a few usual savings, and at fewer
# with over 100 activities. It then rises slowly: by e ** _RISE in a run that is overloaded throughout.
_FIRST_PENALTY = 5.0
_RISE, _FALL = 14.0, 0.8


class Goal(NamedTuple):
    """The least weighted cost and levelling within so many working ticks."""

    time: int
    per_cost: float
    per_levelling: float
    strict: bool = True  # whether a problem of many activities is to keep within its limits all the way
    heat: float = 1.0  # the share of the usual first temperature
    squeeze: int = 0  # by how many working ticks a schedule that it starts from may be too long


class Run(NamedTuple):
    setup: Setup
    chain: Chain
    hot: float
    cold: float

    def temperature(self, done: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** done)


class Runs:
    """Makes the run for a goal."""

    def __init__(self, search: Search, seconds_each: float) -> None:
        self._search, arrays = search, search.context.arrays
        self.setup = set_up(arrays, search.context.packed, search.bounds.earliest, seconds_each)
        holds, modes = arrays.holds[arrays.holds["units"] > 0], arrays.modes
        squares = arrays.resources["weight"][holds["resource"]] * holds["units"] ** 2.0 * holds["length"]
        self._usual_levelling = squares.sum() / max(
            1, np.count_nonzero(modes["end_hold"] > modes["first_hold"])
        )

    def towards(self, goal: Goal, known: Front, sweeps: float) -> Run:
        """From the best schedule known for the goal. Each activity will be placed about `sweeps` times."""
        values = goal.per_cost * known.scores[:, COST] + goal.per_levelling * known.scores[:, LEVELLING]
        in_time = known.scores[:, TIME] <= goal.time + goal.squeeze
        schedule = known.schedules[np.where(in_time, values, np.inf).argmin()]
        saving, limited = self._usual_saving(schedule), self._search.limited
        strict = limited and goal.strict and len(self.setup.moves.movers) > _MANY
        if limited and goal.per_levelling:
            schedule = self._stretched(schedule, goal.time)
            strict |= goal.time < _LITTLE_TO_SPARE * known.scores[0, TIME]
        hot, cold = np.maximum(
            goal.per_cost * saving * (_FOR_COST_WITHIN_LIMITS if limited else _FOR_COST)
            + goal.per_levelling
            * self._usual_levelling
            * (_FOR_LEVELLING_WITHIN_LIMITS if limited else _FOR_LEVELLING),
            1e-200,
        ).tolist()
        # A short run could not win back what a hot start would lose.
        hot = cold * (goal.heat * hot / cold) ** float(np.interp(np.log10(1 + sweeps), [1, 3], [0, 1]))
        aim = Aim(self._end(goal.time), float(goal.per_cost), float(goal.per_levelling))
        penalties, penalty = self._penalties_for(goal, saving, strict, hot, sweeps)
        setup = self._setup_for(goal, saving)._replace(penalties=penalties)
        budgets = self._search.context.arrays.budgets * [1, penalty * penalties.per_excess]
        return Run(setup, Chain(aim, goal.time, schedule, penalty, budgets), hot, cold)

    def _stretched(self, schedule: Records, time: int) -> Records:
        """The schedule spread over nearly all the time, if that is feasible. Moves are slow to do so."""
        search, step = self._search, self.setup.moves.step
        calendar, start = search.problem.calendars[0], search.problem.start
        origin, had = calendar.worked(start), calendar.between(start, start + int(schedule["finish"].max()))
        if time < _LEAST_STRETCH * had or not had or not search.stopping.allow(Search, 1):
            return schedule
        counts = np.array([calendar.worked(start + each) - origin for each in schedule["start"].tolist()])
        counts += (counts * 0.95 * (time / had - 1)).astype(np.int64) // step * step
        stretched = schedule.copy()
        stretched["start"] = [calendar.tick(origin + count) - start for count in counts.tolist()]
        stretched, score = search.decode(stretched, keep_dates=True)
        return stretched if score[VIOLATION] == 0 and score[TIME] <= time else schedule

    def _end(self, time: int) -> int:
        """The last moment before any more working time has passed."""
        problem, terms = self._search.problem, self._search.context.arrays.terms[0]
        end = problem.calendars[0].tick(problem.calendars[0].worked(problem.start) + time) - problem.start
        return int(min(end, terms["deadline"], terms["horizon"] - 1))

    def _penalties_for(
        self, goal: Goal, saving: float, strict: bool, hot: float, sweeps: float
    ) -> tuple[Penalties, float]:
        """How the penalties change, and the first one for overload."""
        penalties = self.setup.penalties._replace(least=_STRICT_PENALTY if strict else 1.0)
        if goal.per_levelling or not self._search.limited:
            return penalties, 3 * hot
        rise = float(np.exp(np.clip(_RISE * PERIOD / max(sweeps, 1), 0.005, 0.1)))
        first = _FIRST_PENALTY * goal.per_cost * saving * min(1.0, 100 / len(self.setup.moves.movers))
        return penalties._replace(rise=rise, fall=_FALL), first

    def _setup_for(self, goal: Goal, saving: float) -> Setup:
        operators, moves = self._search.context.operators, self.setup.moves
        # Only on a grid can overloads be found, and a mode be priced at many starts at once.
        reinsertions = operators.reinsertions if self.setup.cell else 0.0
        conflicts = operators.conflicts if self.setup.cell and self._search.limited else 0.0
        if goal.per_levelling:
            moves, most_pushed = moves._replace(mode_changes=0.3, swaps=operators.swaps), 24
            moves = moves._replace(reinsertions=reinsertions, conflicts=conflicts / 2)
        elif self._search.limited:
            moves, most_pushed = moves._replace(mode_changes=0.6, redraws=3, funds=0.3 * saving), 24
            swaps = 0.0 if reinsertions else operators.swaps
            moves = moves._replace(swaps=swaps, reinsertions=reinsertions, conflicts=conflicts)
        else:  # only links stand in the way, so a saving is paid for further along a critical path
            moves = moves._replace(mode_changes=0.7, redraws=3, funds=0.3 * saving)
            most_pushed = 40
        return self.setup._replace(moves=moves, most_pushed=most_pushed)

    def _usual_saving(self, schedule: Records) -> float:
        """What the next slower mode saves, on average over the activities that have one."""
        costs, slower = self._search.context.arrays.modes["cost"], self.setup.moves.curve[:, SLOWER]
        savings = np.where(slower >= 0, costs - costs[slower], 0.0)
        savings = savings[schedule["mode"]] if savings[schedule["mode"]].any() else savings
        return float(savings.sum() / np.count_nonzero(savings) if savings.any() else np.ptp(costs))
