"""The commands on either side of a run: a modes table to fill in, and taking pins out again."""

from __future__ import annotations

from pathlib import Path

from mdfa_bridge._errors import InputError, about
from mdfa_bridge._modes.template import write_table
from mdfa_bridge._opened import PathLike, open_plan
from mdfa_bridge._results import Unpinned
from mdfa_bridge._rules.dates import recalculated
from mdfa_bridge._rules.network import build
from mdfa_bridge._write import pins
from mdfa_bridge._write.disk import check_targets, write_all
from mdfa_bridge._write.rewrite import rewritten


def write_modes(plan: PathLike, *, output: PathLike | None = None, encoding: str | None = None) -> Path:
    """Write a modes table (.xlsx or .csv) with the activities as planned. Raises `InputError`."""
    opened = open_plan(plan, encoding)
    table = opened.file.with_name(f"{opened.file.stem}.modes.xlsx") if output is None else Path(output)
    if table.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"{table.name} should end in .xlsx or .csv.")
    check_targets([table], [opened.file])
    if output is None and table.exists():
        raise InputError(
            f"{table} is already there, and may hold your modes. To replace it, name it with -o."
        )
    with about(opened.file.name):
        write_all({table: write_table(opened.plan, table.suffix.lower())})
    return table


def unpin(plan: PathLike, *, output: PathLike | None = None, encoding: str | None = None) -> Unpinned:
    """Write the plan without our pins, dated by its logic again. Modes stay. Raises `InputError`."""
    opened = open_plan(plan, encoding)
    target, count = opened.output(output, "unpinned"), pins.count(opened.plan)
    check_targets([target], [opened.file])
    data, stored = opened.source.data, opened.plan
    if count:
        with about(opened.file.name):
            data, _ = rewritten(
                opened.source, stored, recalculated(build(stored)), build(pins.lifted(stored))
            )
    write_all({target: data})
    return Unpinned(
        output=target, pins=count, warnings=(*opened.plan.warnings, *pins.unreadable(opened.plan))
    )
