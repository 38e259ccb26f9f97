"""The problem that is searched for a plan and its settings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from pathlib import Path

import mdfa
from mdfa._logic import Timeline
from mdfa_bridge._clock import DAY, HOUR, Minute, minute
from mdfa_bridge._errors import InputError
from mdfa_bridge._load import loads
from mdfa_bridge._modes.gather import gather
from mdfa_bridge._modes.option import Option
from mdfa_bridge._modes.text import folded, listed, quoted
from mdfa_bridge._modes.values import parse_crew_range, parse_money
from mdfa_bridge._plan import Activity, Plan, Resource
from mdfa_bridge._rules.dates import recalculated
from mdfa_bridge._rules.modes import Limits
from mdfa_bridge._rules.network import Due, Network, build, is_scheduled
from mdfa_bridge._search import limits as limiting
from mdfa_bridge._search.holding import hold
from mdfa_bridge._search.standing import as_it_stands, starts_by_uid, timeline_of
from mdfa_bridge._search.ways import in_mode
from mdfa_bridge._settings import Settings
from mdfa_bridge._write.pins import lifted

Options = Mapping[int, tuple[Option, ...]]
"""By activity uid; the first is the mode that the activity is in."""


@dataclass(frozen=True)
class Model:
    """`problem` numbers its nodes as `network` does, and holds the rules that no plan may break."""

    plan: Plan  # as it stands
    recalculated: Plan  # the same, as the tool would date it
    network: Network  # of the plan without our pins and its levelling delays
    problem: mdfa.Problem
    options: Options
    musts: tuple[Due, ...]  # what `problem`'s late dates are
    wishes: tuple[Due, ...]
    standing: mdfa.Schedule
    overloaded: tuple[Resource, ...]  # as it stands, by the limits as given
    lead: int  # working minutes from the project's start to the problem's
    warnings: tuple[str, ...]

    def timeline(self, schedule: mdfa.Schedule) -> Timeline:
        return Timeline(self.problem, schedule.modes, schedule.starts)

    def hours(self, time: int) -> float:
        """A schedule's time, in working hours from the project's start."""
        return (self.lead + time) / HOUR

    def finish(self, schedule: mdfa.Schedule) -> Minute:
        return max(self._finished, *self.timeline(schedule).finishes)

    def schedule(self, modes: Mapping[int, int], starts: Mapping[int, Minute]) -> mdfa.Schedule:
        """From modes and starts by activity uid."""
        timeline = timeline_of(self.network, self.problem, modes, starts)
        numbers = [modes.get(ways[0].uid, 0) if ways else 0 for ways in self.network.ways]
        return mdfa.measure(self.problem, numbers, timeline.starts)

    @cached_property
    def _finished(self) -> Minute:
        return max((each.actual_finish or 0 for each in _own(self.plan)), default=0)


def make_model(plan: Plan, settings: Settings, options: Options | None = None) -> Model:
    """With `options`, as a run file has them, modes are not gathered again."""
    current = build(plan)
    _refuse_unworkable(current)
    stood = as_it_stands(current)
    stands = starts_by_uid(current, stood.starts)
    flags = limiting.stated(
        plan, settings.limits, {each: load.peak for each, load in loads(current, stood).items()}
    )
    given = {each: ((0, flags[each]),) if each in flags else each.limits for each in plan.resources}
    free = lifted(plan, delays=True)
    options, warnings = _gather(free, settings, given, flags) if options is None else (options, [])
    ways = {
        each.uid: (each, *(in_mode(each, option, plan.tool) for option in options.get(each.uid, ())[1:]))
        for each in filter(is_scheduled, free.activities)
    }
    limits, raised = limiting.workable(ways.values(), given, flags)
    network = build(free, ways, limits)
    holding = hold(network, stands)

    project = plan.main_project
    begun = [each.actual_start for each in _own(plan) if each.actual_start]
    start = min([holding.earliest, *(() if begun else _project_starts(network))])
    lead = project.calendar.between(min([start, *begun]), start)
    indirect = _money("--indirect-cost", settings.indirect_cost, plan) or 0.0
    unlevelled = {each for each, limit in flags.items() if limit is None}
    problem = replace(
        network.problem,
        activities=with_dues(holding.activities, holding.musts),
        links=holding.links,
        resources=tuple(
            replace(each, weight=0.0) if resource in unlevelled else each
            for resource, each in zip(network.resources, network.problem.resources, strict=True)
        ),
        start=start,
        deadline=_deadline(settings.deadline, max(stood.finishes)),
        cost_limit=_money("--budget", settings.budget, plan),
        base_cost=round(sum(each.cost for each in _own(plan) if each.uid not in ways), 4)
        + lead * indirect / project.lengths.day,
        indirect_cost=indirect / project.lengths.day,
    )
    timeline = timeline_of(network, problem, {}, stands)
    by_given = build(plan, limits=given) if flags else current
    as_given = loads(by_given, Timeline(by_given.problem, [0] * len(stood.starts), stood.starts))
    return Model(
        plan=plan,
        recalculated=recalculated(current),
        network=network,
        problem=problem,
        options=options,
        musts=holding.musts,
        wishes=holding.wishes,
        standing=mdfa.measure(problem, [0] * len(network.ways), timeline.starts),
        overloaded=tuple(resource for resource, load in as_given.items() if load.overloaded),
        lead=lead,
        warnings=(*warnings, *raised, *_unusable(ways, options, limits)),
    )


def with_dues(activities: Sequence[mdfa.Activity], dues: Iterable[Due]) -> tuple[mdfa.Activity, ...]:
    found = list(activities)
    for node, side, latest, *_ in dues:
        each = found[node]
        if side == "S":
            found[node] = replace(each, start_by=min(latest, each.start_by or latest))
        else:
            found[node] = replace(each, finish_by=min(latest, each.finish_by or latest))
    return tuple(found)


def _own(plan: Plan) -> Iterable[Activity]:
    return (each for each in plan.activities if each.active and not each.external)


def _project_starts(network: Network) -> Iterable[Minute]:
    plan = network.plan
    for uid in {plan.by_uid[uid].project for uid in network.nodes}:
        yield plan.project_by_uid[uid].start


def _refuse_unworkable(network: Network) -> None:
    if not network.nodes:
        raise InputError("there is no work left to schedule: the plan has no unfinished activities.")
    for link in network.plan.links:
        before, after = network.plan.by_uid[link.predecessor], network.plan.by_uid[link.successor]
        if link.share and before.spans_others and not (before.finished or before.manual or after.started):
            raise InputError(
                f"the lag from the summary task {before.label} to {after.label} is a percentage, so it would "
                "change with every move. Give that lag in days."
            )
    if network.plan.main_project.from_finish:
        raise InputError(
            "this plan is scheduled back from its finish date, so MS Project would undo any delay. In "
            "Project "
            'Information, set "Schedule from" to Project Start Date, save it, and give the old date as '
            "--deadline."
        )


def _gather(
    plan: Plan, settings: Settings, given: Mapping[Resource, Limits], flags: Iterable[Resource]
) -> tuple[Options, list[str]]:
    planned = ((each,) for each in filter(is_scheduled, plan.activities))
    raised = {**limiting.workable(planned, given, ())[0], **{each: given[each] for each in flags}}
    return gather(
        plan,
        table=Path(settings.modes) if settings.modes else None,
        crew_range=parse_crew_range(settings.crew_range) if settings.crew_range else None,
        limits={
            each: None if steps[0][1] is None else limiting.highest(steps) for each, steps in raised.items()
        },
        encoding=settings.encoding,
    )


def _unusable(
    ways: Mapping[int, Sequence[Activity]], options: Options, limits: Mapping[Resource, Limits]
) -> list[str]:
    names = [
        f"{quoted(option.name)} of {way.label}"
        for uid, some in options.items()
        for option, way in zip(some, ways[uid], strict=True)
        if not limiting.fits(way, limits)
    ]
    return [
        f"These modes need more than a resource's limit, so they cannot be chosen: {listed(names)}."
    ] * bool(names)


def _money(flag: str, text: str | None, plan: Plan) -> float | None:
    try:
        amount = None if text is None else parse_money(text, plan.currency)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
    if amount is not None and not 0 <= amount <= 1e15:
        raise InputError(f"{flag} {text}: give an amount of zero or more.")
    return amount


def _deadline(text: str | None, current: Minute) -> Minute | None:
    if text is None or folded(text) == "current":
        return None if text is None else current
    try:
        return minute(datetime.combine(date.fromisoformat(text.strip()), datetime.min.time())) + DAY
    except ValueError:
        pass
    try:
        return minute(datetime.fromisoformat(text.strip()).replace(tzinfo=None))
    except ValueError:
        raise InputError(
            f"--deadline {quoted(text)} is not a date with the year first. Write it as 2027-03-31, as "
            "2027-03-31T17:00, or as current."
        ) from None
