"""What a planner should know about a plan, and about the choice made for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import mdfa
from mdfa._logic import Timeline, earliest_dates
from mdfa._usage import holds, profiles
from mdfa_bridge._clock import spoken
from mdfa_bridge._modes.resources import resource_names
from mdfa_bridge._modes.text import listed, plain, quoted
from mdfa_bridge._plan import Activity, Plan, Resource, Tool
from mdfa_bridge._reasons import limiting_resources
from mdfa_bridge._rules.network import Network, is_scheduled
from mdfa_bridge._search.model import Model
from mdfa_bridge._search.wishes import Wishes
from mdfa_bridge._settings import Settings
from mdfa_bridge._write import pins


def about_plan(plan: Plan) -> Iterator[str]:
    """What is held fixed because it is not modelled."""
    live = [each for each in plan.activities if each.active and not each.finished]
    yield from _naming(
        "Manually scheduled tasks keep their dates; make them auto scheduled to let them move",
        [each for each in live if each.manual and not each.external],
    )
    yield from _naming(
        "Activities with an expected finish date keep their dates; clear it to let them move",
        [each for each in live if each.expected_finish and is_scheduled(each) and not each.started],
    )
    own = {each.uid for each in live if not each.external}
    outside = {
        uid
        for link in plan.links
        for uid in (link.predecessor, link.successor)
        if {link.predecessor, link.successor} & own
    }
    yield from _naming(
        "Work in other projects or files keeps its dates, and its resources are not counted",
        [each for each in live if each.external and (each.uid in outside or plan.tool is Tool.PROJECT)],
    )
    left_out = {each.project for each in live if each.external and each.assignments}
    apart = [each.id for each in plan.projects if each.uid in left_out]
    if apart and plan.tool is Tool.P6:
        yield f"The resource use of the projects left out is not counted: {listed(apart)}."
    yield from _naming(
        "Summaries and level of effort follow the new dates, but their work and cost are held, and are not "
        "levelled; --indirect-cost prices time",
        [each for each in live if each.spans_others and each.assignments and not each.external],
    )
    yield from _naming(
        "P6 levels on units per time, and so does this; the resource curves move with their activities",
        [each for each in live if not each.external and any(one.curved for one in each.assignments)],
    )
    yield from pins.unreadable(plan)


def about_dates(network: Network, timeline: Timeline) -> Iterator[str]:
    """The late dates that a plan misses as it stands."""
    missed = [
        due.cause
        for due in network.dues
        if (timeline.starts if due.side == "S" else timeline.finishes)[due.node] > due.date
    ]
    missed += [
        f"the date {spoken(each.must_finish_by)} that project {each.id} must finish by"
        for each in network.plan.projects
        if each.must_finish_by and each.finish and each.finish > each.must_finish_by
    ]
    if missed:
        yield f"The plan misses {listed(list(map(plain, missed)))}."


def about_search(model: Model, settings: Settings) -> Iterator[str]:
    plan = model.plan
    pairs = zip(plan.activities, model.recalculated.activities, strict=True)
    yield from _naming(
        "These stored dates do not follow from the plan's logic, as when it was levelled or not recalculated "
        "before it was saved (mdfa-bridge check lists them)",
        [old for old, new in pairs if is_scheduled(old) and old.finish not in (None, new.finish)],
    )
    theirs = pins.lifted(plan).by_uid
    yield from _naming(
        "Existing levelling delays were lifted before the search",
        [
            theirs[uid]
            for uid in model.network.nodes
            if theirs[uid].levelling_delay > model.network.plan.by_uid[uid].levelling_delay
        ],
    )
    status = plan.main_project.data_date
    if plan.tool is Tool.PROJECT and status:
        yield from _naming(
            f"Work left undone before the status date, {spoken(status)}, was moved after it",
            [
                plan.by_uid[uid]
                for uid, node in model.network.nodes.items()
                if model.standing.starts[node]
                < status
                <= (model.problem.activities[node].fixed_start or status)
            ],
        )
    if not (model.options or settings.modes or settings.crew_range):
        yield (
            "No activity has another mode, so only start dates could change. To trade time against cost, "
            "fill in the workbook from mdfa-bridge modes and pass it with --modes, or try --crew-range 0.5:2."
        )


def about_choice(model: Model, front: Sequence[mdfa.Schedule], chosen: mdfa.Schedule) -> Iterator[str]:
    wishes = Wishes(model)
    before = {due for due, _ in wishes.missed(model.standing)}
    missed = wishes.missed(chosen)
    for already in (True, False):
        dates = [
            f"{plain(due.cause)} (reaching {spoken(reached)})"
            for due, reached in missed
            if (due in before) == already
        ]
        if dates and already:
            yield f"The plan already missed {listed(dates)}."
        elif dates:
            yield f"No plan found within the limits meets {listed(dates)}."
    yield from _limits_costing_time(model, front[0])
    yield from _still_overloaded(model.timeline(chosen))


def _still_overloaded(timeline: Timeline) -> Iterator[str]:
    problem = timeline.problem
    for resource, profile, held in zip(problem.resources, profiles(timeline), holds(timeline), strict=True):
        if profile.overloaded.any():
            at = int(profile.edges[profile.overloaded.argmax()])
            names = dict.fromkeys(
                problem.activities[each.activity].name for each in held if each.start <= at < each.end
            )
            yield (
                f"{quoted(resource.name)} is still overloaded from {spoken(at)}, by work that cannot move: "
                f"{listed(list(map(plain, names)))}."
            )


def _relaxing_flags(plan: Plan, resources: Sequence[Resource]) -> str:
    labels = resource_names(plan).labels
    return " ".join(f'--limit "{labels[each]}=none"' for each in resources)


def _limits_costing_time(model: Model, fastest: mdfa.Schedule) -> Iterator[str]:
    by_logic = earliest_dates(model.problem, fastest.modes)
    unlimited = max(by_logic.finishes)
    lost = model.problem.calendars[0].between(unlimited, model.finish(fastest))
    if lost > 0 and (
        resources := (limiting_resources(model, fastest) or _most_overloaded(model, by_logic))[:3]
    ):
        days = lost / model.plan.main_project.lengths.day
        yield (
            f"Resource limits add {days:,.1f} working days to the fastest plan, which could otherwise finish "
            f"{spoken(unlimited)}. Most responsible: {listed([quoted(each.name) for each in resources])}. "
            f"Relax with {_relaxing_flags(model.plan, resources)}, or a number in place of none."
        )


def _most_overloaded(model: Model, timeline: Timeline) -> list[Resource]:
    """By how long each would need to work off its overload, leaving out the slight ones."""
    minutes = {}
    for resource, profile in zip(model.network.resources, profiles(timeline), strict=True):
        over = profile.overloaded
        excess = (profile.used[over] - profile.limit[over]) / profile.limit[over].clip(1)
        minutes[resource] = float(excess @ (profile.edges[1:] - profile.edges[:-1])[over])
    worst = max(minutes.values(), default=0)
    return sorted((each for each in minutes if minutes[each] > worst / 10), key=lambda each: -minutes[each])


def _naming(remark: str, activities: Sequence[Activity]) -> Iterator[str]:
    if activities:
        yield f"{remark}: {listed([plain(each.label) for each in activities])}."
