"""Each activity's modes, from its fields, a table and a crew range."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from mdfa_bridge._modes.crews import crew_modes
from mdfa_bridge._modes.fields import has_modes, last_choice, read_fields
from mdfa_bridge._modes.option import AS_PLANNED, Option, Statement, standing, why_fixed
from mdfa_bridge._modes.table import read_table
from mdfa_bridge._modes.text import Findings, folded, listed, plain, quoted
from mdfa_bridge._modes.values import checked_crew_range
from mdfa_bridge._plan import Activity, Plan, Resource

_STALE = (
    'Where an "As planned" row of the table differs from the plan, the plan was used; to offer such a row '
    "as a mode, give it another name"
)
_OVERRIDDEN = "Where the table and an MDFA Mode field differ on a mode of the same name, the table was used"
_EDITED = "These were edited after a mode was chosen for them; check that their other modes still hold"

Remarks = dict[str, list[str]]
"""Each warning, and the activities or rows that it concerns."""


def gather(
    plan: Plan,
    *,
    table: Path | None,
    crew_range: tuple[float, float] | None,
    limits: Mapping[Resource, float | None],
    encoding: str | None = None,
) -> tuple[dict[int, tuple[Option, ...]], list[str]]:
    """The modes of each activity that has a choice, by uid, with the one it is in first; and warnings."""
    findings, remarks = Findings(), defaultdict[str, list[str]](list)
    crew_range = crew_range and checked_crew_range(*crew_range)
    rows = read_table(plan, table, encoding, findings) if table else {}
    found: dict[int, tuple[Option, ...]] = {}
    any_crews = False
    for activity in plan.activities:
        own_rows = rows.get(activity.uid, [])
        if reason := why_fixed(activity):
            in_table = any(not row.as_planned for row in own_rows)
            if not activity.finished and (in_table or (has_modes(activity) and not activity.started)):
                remarks[f"Modes are not used for what is {reason}"].append(plain(activity.label))
            continue
        planned, stated = _stated(
            activity, read_fields(plan, activity, findings), own_rows, findings, remarks
        )
        crews = crew_modes(activity, planned, crew_range, limits) if crew_range else []
        any_crews |= bool(crews)
        if len(options := _merged(activity, planned, stated + crews, remarks)) > 1:
            found[activity.uid] = options
    findings.raise_errors()
    warnings = findings.warnings + [f"{remark}: {listed(places)}." for remark, places in remarks.items()]
    if table and all(row.as_planned for some in rows.values() for row in some) and not found:
        warnings.append(f"{table.name} has no alternatives yet. Add a row for each under its activity.")
    if crew_range and not any_crews:
        warnings.append(
            "The crew range gave no modes: no activity has another crew size in it that is in whole people "
            "and within the resources' limits."
        )
    return found, warnings


def _stated(
    activity: Activity, fields: list[Statement], rows: list[Statement], findings: Findings, remarks: Remarks
) -> tuple[Option, list[Option]]:
    """The planned mode, and those that the fields and the table's rows state."""
    planned = standing(activity)
    if kept := next((each for each in fields if each.as_planned), None):
        planned = replace(kept.over(planned, activity), name=AS_PLANNED)

    def whole(statement: Statement) -> Option:
        option = statement.over(planned, activity)
        if (option.fixed_cost < 0 <= planned.fixed_cost) or any(
            amount < 0 <= planned.units.get(resource, 0) for resource, amount in option.units.items()
        ):
            findings.fail(statement.place, "A mode's cost cannot be negative.")
        return replace(option, name="") if statement.as_planned else option

    # A table outlives the plan that it was written from, and must not bring back last month's durations.
    copies = [row for row in rows if row.as_planned]
    if copies and not any(row.over(planned, activity).matches(planned) for row in copies):
        remarks[_STALE].append(copies[0].place)
        rows = [row for row in rows if row is not copies[0]]
    from_fields = [whole(each) for each in fields if each is not kept]
    from_table = [whole(row) for row in rows]
    for option in list(from_fields):
        namesakes = [each for each in from_table if each.name and folded(each.name) == folded(option.name)]
        if namesakes and not any(map(option.matches, from_table)):
            remarks[_OVERRIDDEN].append(f"{quoted(option.name)} of {plain(activity.label)}")
            from_fields.remove(option)
    return planned, from_fields + from_table


def _merged(
    activity: Activity, planned: Option, stated: list[Option], remarks: Remarks
) -> tuple[Option, ...]:
    """One of each, under different names, starting with the activity exactly as it is."""
    options: list[Option] = []
    for option in (*stated, replace(planned, name="", planned=True)):
        index = next((index for index, each in enumerate(options) if each.matches(option)), None)
        if index is None:
            options.append(option)
        else:
            name = options[index].name or option.name
            options[index] = replace(options[index], name=name, planned=option.planned)
    now = standing(activity)
    if not any(map(now.matches, options)):
        name = last_choice(activity) or "As it stood"
        if folded(name) in {folded(AS_PLANNED), *(folded(each.name) for each in options)}:
            remarks[_EDITED].append(plain(activity.label))
            name += " (edited)"
        options.append(replace(now, name=name, unrecorded=True))
    options = [replace(option, name=name) for option, name in zip(options, _names(options), strict=True)]
    current = next(filter(now.matches, options))
    others = (option for option in options if option is not current)
    return replace(current, fixed_cost=now.fixed_cost, units=now.units), *others


def _names(options: Sequence[Option]) -> list[str]:
    names: dict[str, str] = {}
    for option in options:
        if name := option.name or (AS_PLANNED if option.planned else ""):
            choices = (f"{name} ({number})" if number > 1 else name for number in count(1))
        else:
            choices = (f"Alternative {number}" for number in count(1))
        free = next(choice for choice in choices if folded(choice) not in names)
        names[folded(free)] = free
    return list(names.values())
