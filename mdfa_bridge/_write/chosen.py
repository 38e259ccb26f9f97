"""The plan that a schedule makes: its modes, and pins wherever the tool would give other dates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import mdfa
from mdfa_bridge._clock import Minute
from mdfa_bridge._modes.fields import fields_after
from mdfa_bridge._modes.text import listed
from mdfa_bridge._plan import Activity, Link, Plan, Tool
from mdfa_bridge._rules.dates import moved
from mdfa_bridge._rules.network import Network, build
from mdfa_bridge._rules.passes import Passes
from mdfa_bridge._search.model import Model
from mdfa_bridge._search.standing import starts_by_uid, timeline_of
from mdfa_bridge._settings import Pin
from mdfa_bridge._write import pins
from mdfa_bridge._write.handovers import Handovers


def pinned(model: Model, schedule: mdfa.Schedule, pin: Pin) -> tuple[Network, list[str]]:
    """A network for which the tool calculates the schedule's dates, and warnings."""
    network = build(_in_modes(model, schedule)) if model.options else model.network
    starts = starts_by_uid(model.network, schedule.starts)
    late = {network.ways[node][0].uid for node in Passes(network).as_late_as_possible}
    held: set[int] = set()
    while True:
        result = build(_with_pins(network, starts, pin, late - held, held))
        if not late - held:
            break
        # As Late As Possible stays wherever it gives the chosen date by itself.
        dates = starts_by_uid(result, Passes(result).dates().starts)
        if not (astray := {uid for uid in late - held if dates[uid] != starts[uid]}):
            break
        held |= astray
    labels = [model.plan.by_uid[uid].label for uid in sorted(held)]
    warning = (
        f"As Late As Possible would break a limit, so a pin replaces it on {listed(labels)}; unpin "
        "restores it."
    )
    return result, [warning] * bool(held)


def _in_modes(model: Model, schedule: mdfa.Schedule) -> Plan:
    plan, nodes = model.network.plan, model.network.nodes

    def chosen(activity: Activity) -> Activity:
        if activity.uid not in model.options:
            return activity
        mode = schedule.modes[nodes[activity.uid]]
        fields = fields_after(plan, activity, model.options[activity.uid], mode)
        return replace(model.network.ways[nodes[activity.uid]][mode], fields=fields)

    return replace(plan, activities=tuple(map(chosen, plan.activities)))


def _with_pins(
    network: Network, starts: Mapping[int, Minute], pin: Pin, free: set[int], held: set[int]
) -> Plan:
    """Pin what waits for something other than its logic, but none of `free` and all of `held`."""
    plan, passes = network.plan, Passes(network)
    timeline = timeline_of(network, network.problem, {}, starts)
    handovers = Handovers(network, timeline) if pin == "links" else None
    changed, links = {}, list(plan.links)
    for uid, node in network.nodes.items():
        activity, start = plan.by_uid[uid], starts[uid]
        wait = start - passes.start_by_logic(timeline, node)
        if uid in held or (wait > 0 and uid not in free):
            if activity.started and plan.tool is Tool.PROJECT:
                changed[uid] = moved(activity, start, timeline.finishes[node])  # its resume date holds it
            elif uid in held or activity.started:
                changed[uid] = pins.by_constraint(activity, start, timeline.finishes[node])
            elif handovers and (givers := handovers.before(node)):
                changed[uid] = pins.by_links(activity, givers, plan.tool)
                links += [Link(giver.uid, uid) for giver in givers]
            elif pin == "delay" or not pins.has_slot(activity, plan.tool):
                changed[uid] = pins.by_delay(activity, wait)
            else:
                changed[uid] = pins.by_constraint(activity, start, timeline.finishes[node])
    return replace(
        plan, activities=tuple(changed.get(each.uid, each) for each in plan.activities), links=tuple(links)
    )
