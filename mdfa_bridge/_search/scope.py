"""Narrow a plan to the projects that the planner named."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mdfa_bridge._errors import InputError
from mdfa_bridge._modes.text import did_you_mean, folded, listed, quoted
from mdfa_bridge._plan import Plan


def only(plan: Plan, names: Sequence[str]) -> Plan:
    """The plan with all other projects' work made external: it keeps its dates and holds no resources."""
    if not names:
        return plan
    wanted = {_find(plan, name) for name in names}
    activities = (
        each if each.project in wanted else replace(each, external=True) for each in plan.activities
    )
    return replace(plan, activities=tuple(activities))


def _find(plan: Plan, name: str) -> int:
    for key in (lambda each: each.id, lambda each: str(each.uid), lambda each: each.name):
        found = [project.uid for project in plan.projects if folded(key(project)) == folded(name)]
        if len(found) == 1:
            return found[0]
    known = {folded(project.id): project.id for project in plan.projects}
    ids = listed([quoted(project.id) for project in plan.projects], most=20)
    raise InputError(
        f"--project {quoted(name)} names no one project.{did_you_mean(name, known)} The file has {ids}."
    )
