"""Why no plan is feasible, and what would make one so."""

from __future__ import annotations

from collections.abc import Iterator

import mdfa
from mdfa._usage import holds, profiles
from mdfa_bridge._clock import iso, spoken
from mdfa_bridge._modes.resources import resource_names
from mdfa_bridge._modes.text import listed, quoted
from mdfa_bridge._reasons import driving_chain, limiting_resources
from mdfa_bridge._search.model import Model


def explain(model: Model, nearest: mdfa.Schedule | None, error: mdfa.InfeasibleError) -> str:
    violations = mdfa.verify(model.problem, nearest) if nearest else []
    if nearest is None or not violations:
        return f"No feasible plan was found: {error}. A longer search (--time-limit) may find one."
    lines = [line for violation in violations[:5] for line in _lines(model, nearest, violation)]
    if len(violations) > 5:
        lines.append(f"There are {len(violations) - 5} more conflicts.")
    heading = (
        "The search was stopped before it found a feasible plan."
        if error.interrupted
        else "No feasible plan was found."
    )
    return "\n  ".join([heading, *lines])


def _lines(model: Model, nearest: mdfa.Schedule, violation: mdfa.Violation) -> Iterator[str]:
    problem, index, timeline = model.problem, violation.index or 0, model.timeline(nearest)
    if violation.rule == "deadline" and problem.deadline is not None:
        finish = model.finish(nearest)
        yield f"The deadline is {spoken(problem.deadline)}; the nearest plan finishes {spoken(finish)}."
        yield from _what_drives(model, nearest, None)
        yield f"Try --deadline {iso(finish)[:16]}, or add faster modes."
    elif violation.rule == "cost_limit":
        yield f"The budget is {problem.cost_limit:,.2f}; the nearest plan costs {nearest.cost:,.2f}."
        yield f"Try --budget {-(-nearest.cost // 1):.0f}, or add cheaper modes."
    elif violation.rule == "late":
        causes = listed([due.cause for due in model.musts if due.node == index])
        dates = f"{spoken(timeline.starts[index])} to {spoken(timeline.finishes[index])}"
        yield f"The nearest plan has it from {dates}, which misses {causes}. Move or remove that constraint."
        yield from _what_drives(model, nearest, index)
    elif violation.rule == "link":
        link = problem.links[index]
        before, after = problem.activities[link.predecessor], problem.activities[link.successor]
        yield (
            f"{after.name} must start {spoken(timeline.starts[link.successor])}, but its {link.kind} link "
            "from "
            f"{before.name} allows {spoken(timeline.start_by_link(link))} at the nearest. Move or remove "
            "its date."
        )
        yield from _what_drives(model, nearest, link.predecessor)
    elif violation.rule == "limit":
        profile = list(profiles(timeline))[index]
        at = int(profile.edges[(profile.overloaded & (profile.movable > 0)).argmax()])
        names = [
            problem.activities[each.activity].name
            for each in holds(timeline)[index]
            if each.start <= at < each.end
        ]
        name = quoted(problem.resources[index].name)
        yield (
            f"{name} has too little availability on {spoken(at)} for {listed(names)}. Extend it, or use "
            "--limit."
        )
    else:
        yield f"{violation.message}."


def _what_drives(model: Model, nearest: mdfa.Schedule, node: int | None) -> Iterator[str]:
    chain = [each for each in driving_chain(model, nearest, node) if model.network.ways[each]]
    names = [model.problem.activities[each].name for each in chain]
    shown = names if len(names) <= 8 else [*names[:4], f"({len(names) - 8} more)", *names[-4:]]
    yield f"That is driven by {' -> '.join(shown)}."
    if resources := limiting_resources(model, nearest, node)[:3]:
        labels = resource_names(model.plan).labels
        yield (
            f"It waits for {listed([quoted(labels[each]) for each in resources])}: --limit can raise a limit."
        )
