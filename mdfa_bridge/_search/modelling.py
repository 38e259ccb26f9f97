"""Make the model of a plan: its modes, its limits and the planner's settings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import mdfa
from mdfa._logic import Timeline
from mdfa_bridge._clock import Minute
from mdfa_bridge._errors import InputError
from mdfa_bridge._load import loads
from mdfa_bridge._modes.gather import gather
from mdfa_bridge._modes.option import Option
from mdfa_bridge._modes.text import listed, quoted
from mdfa_bridge._modes.values import parse_crew_range
from mdfa_bridge._plan import Activity, Plan, Resource
from mdfa_bridge._rules.dates import recalculated
from mdfa_bridge._rules.modes import Limits, solver_resources
from mdfa_bridge._rules.network import Network, build, is_scheduled
from mdfa_bridge._search import limits as limiting
from mdfa_bridge._search.flags import deadline, money
from mdfa_bridge._search.holding import Holding, hold
from mdfa_bridge._search.model import Model, Options, own_work, with_dues
from mdfa_bridge._search.standing import as_it_stands, starts_by_uid, timeline_of
from mdfa_bridge._search.ways import in_mode
from mdfa_bridge._settings import Settings
from mdfa_bridge._write.pins import lifted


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
    network = build(free, ways)
    holding = hold(network, stands)
    movable = [uid for uid, node in network.nodes.items() if holding.activities[node].fixed_start is None]
    limits, raised = limiting.workable(
        (_stated(ways[uid], options.get(uid, ())) for uid in movable), given, flags
    )
    limiting.refuse_unfit((ways[uid] for uid in movable), limits)
    problem, lead = _problem(
        network, holding, settings, _resources(network, limits, flags), max(stood.finishes)
    )
    timeline = timeline_of(network, problem, {}, stands)
    by_given = replace(problem, resources=_resources(network, given, flags))
    as_given = loads(network, Timeline(by_given, [0] * len(network.ways), timeline.starts))
    return Model(
        plan=plan,
        recalculated=recalculated(current),
        network=network,
        problem=problem,
        options=options,
        wishes=holding.wishes,
        standing=mdfa.measure(problem, [0] * len(network.ways), timeline.starts),
        overloaded=tuple(resource for resource, load in as_given.items() if load.overloaded),
        lead=lead,
        warnings=(*warnings, *raised, *_unusable(ways, options, limits), *_overruled(holding)),
    )


def _stated(ways: Sequence[Activity], options: Sequence[Option]) -> Sequence[Activity]:
    """A smaller crew that we derived is no reason to rule out the crew that was planned."""
    return [way for way, option in zip(ways, options, strict=False) if not option.derived] or ways


def _resources(
    network: Network, limits: Mapping[Resource, Limits], flags: Mapping[Resource, float | None]
) -> tuple[mdfa.Resource, ...]:
    """One whose limit a flag takes away has no part in levelling."""
    pairs = zip(network.resources, solver_resources(network.resources, network.scales, limits), strict=True)
    return tuple(
        replace(each, weight=0.0) if flags.get(resource, 0) is None else each for resource, each in pairs
    )


def _overruled(holding: Holding) -> list[str]:
    return [
        "Constraints hold these before their predecessors or the status date allow, so the finish may be "
        f"optimistic: {listed(holding.overruled)}."
    ] * bool(holding.overruled)


def _problem(
    network: Network,
    holding: Holding,
    settings: Settings,
    resources: tuple[mdfa.Resource, ...],
    finish: Minute,
) -> tuple[mdfa.Problem, int]:
    """The problem, which starts where the remaining work can, and the working minutes before that."""
    plan, project = network.plan, network.plan.main_project
    begun = [each.actual_start for each in own_work(plan) if each.actual_start]
    start = min([holding.earliest, *(() if begun else _project_starts(network))])
    lead = project.calendar.between(min([start, *begun]), start)
    indirect = money("--indirect-cost", settings.indirect_cost, plan) or 0.0
    problem = replace(
        network.problem,
        activities=with_dues(holding.activities, holding.musts),
        links=holding.links,
        resources=resources,
        start=start,
        deadline=deadline(settings.deadline, finish),
        cost_limit=money("--budget", settings.budget, plan),
        base_cost=round(sum(each.cost for each in own_work(plan) if each.uid not in network.nodes), 4)
        + lead * indirect / project.lengths.day,
        indirect_cost=indirect / project.lengths.day,
    )
    return problem, lead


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
            'Project Information, set "Schedule from" to Project Start Date, save it, and give the old date '
            "as --deadline."
        )


def _gather(
    plan: Plan, settings: Settings, given: Mapping[Resource, Limits], flags: Iterable[Resource]
) -> tuple[Options, list[str]]:
    planned = ((each,) for each in filter(is_scheduled, plan.activities) if not (each.started or each.manual))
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
        if not (option.derived or limiting.fits(way, limits))
    ]
    return [
        f"These modes need more than a resource's limit, so they cannot be chosen unless it is raised "
        f"(--limit NAME=N): {listed(names)}."
    ] * bool(names)
