"""Optimise a plan file, and select another plan from a finished run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import get_args

import mdfa
from mdfa._choice import DEFAULT_REFERENCE, Triple, choose, parse_reference
from mdfa._result import Algorithm
from mdfa_bridge import _remarks as remarks
from mdfa_bridge import _run_file as run_file
from mdfa_bridge._errors import InputError, about
from mdfa_bridge._opened import PathLike, open_plan
from mdfa_bridge._plan import Tool
from mdfa_bridge._publish import companions, publish
from mdfa_bridge._results import Outcome
from mdfa_bridge._search.front import find_front
from mdfa_bridge._search.modelling import make_model
from mdfa_bridge._search.scope import only
from mdfa_bridge._settings import Pin, Settings
from mdfa_bridge._write.disk import check_targets

Reference = str | Sequence[float]


def optimise(
    plan: PathLike,
    *,
    output: PathLike | None = None,
    modes: PathLike | None = None,
    crew_range: str | tuple[float, float] | None = None,
    reference: Reference = DEFAULT_REFERENCE,
    limits: Mapping[str, float | str] | Iterable[str] = (),
    deadline: str | date | None = None,
    budget: str | float | None = None,
    indirect_cost: str | float | None = None,
    projects: Iterable[str] = (),
    pin: Pin = "constraint",
    encoding: str | None = None,
    algorithm: Algorithm = "mdfa",
    seed: int = 0,
    threads: int | None = None,
    islands: int | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    cluster: str | None = None,
    progress: Callable[[mdfa.Progress], None] | None = None,
) -> Outcome:
    """Search a plan file, and write the chosen plan with its report and run file.

    Each argument is the flag of the same name, and takes that flag's text as well as the types shown.
    Raises `InputError` or `NoFeasiblePlanError`, having written nothing.
    """
    if isinstance(limits, Mapping):
        limits = [f"{name}={_text(value)}" for name, value in limits.items()]
    if pin not in get_args(Pin):
        raise InputError(f"--pin is {pin!r}. Use constraint, delay or links.")
    settings = Settings(
        modes=None if modes is None else str(modes),
        crew_range=crew_range
        if isinstance(crew_range, str | None)
        else ":".join(map(str, map(_text, crew_range))),
        limits=_all(limits),
        deadline=deadline.isoformat() if isinstance(deadline, date) else deadline,
        budget=_text(budget),
        indirect_cost=_text(indirect_cost),
        projects=_all(projects),
        pin=pin,
        encoding=encoding,
        algorithm=algorithm,
        seed=seed,
        islands=islands,
        time_limit=time_limit,
        evaluations=evaluations,
    )
    levels, opened = _levels(reference), open_plan(plan, encoding)
    if pin == "delay" and opened.plan.tool is Tool.P6:
        raise InputError(
            "P6 stores no levelling delay, so F9 would undo it. Use --pin constraint or --pin links."
        )
    target = opened.output(output, "optimised")
    check_targets(companions(target), [opened.file, *([Path(modes)] if modes else [])])
    with about(opened.file.name):
        model = make_model(only(opened.plan, settings.projects), settings)
        result = find_front(model, settings, threads=threads, cluster=cluster, progress=progress)
    stopped = ["The search was stopped early; this is the best found until then."] * result.interrupted
    warnings = (
        *model.plan.warnings,
        *remarks.about_plan(model.plan),
        *model.warnings,
        *remarks.about_search(model, settings),
        *stopped,
    )
    return publish(opened, target, settings, model, result, levels, None, warnings)


def select(
    run: PathLike,
    *,
    reference: Reference | None = None,
    pick: int | None = None,
    output: PathLike | None = None,
    plan: PathLike | None = None,
) -> Outcome:
    """Write another plan of a finished run, by `reference` levels or by its number, counted from 0.

    `plan` says where the run's input is, if it has moved. Raises `InputError`, having written nothing.
    """
    if (reference is None) == (pick is None):
        raise InputError("Give either --reference or --pick.")
    levels, stored = _levels(DEFAULT_REFERENCE if reference is None else reference), run_file.load(Path(run))
    with run_file.reading(stored):
        settings, file = stored.settings, stored.plan_file if plan is None else Path(plan)
        if not file.exists():
            raise InputError(f"The plan of this run, {file}, is not there. Say where it is with --plan.")
        opened = open_plan(file, settings.encoding)
        if opened.digest != stored.digest:
            raise InputError(
                f"{file} has changed since this run, so its plans no longer fit. Run optimise again."
            )
        model = make_model(only(opened.plan, settings.projects), settings, stored.options(opened.plan))
        result, warnings = stored.result(model), stored.warnings
        chosen = choose(result.front, levels, rule=settings.rule) if pick is None else pick
    if not 0 <= chosen < len(result.front):
        raise InputError(f"--pick {pick}: this run has plans 0 to {len(result.front) - 1}.")
    target = opened.output(output, f"optimised-{chosen}")
    check_targets(companions(target), [opened.file])
    return publish(opened, target, settings, model, result, levels, pick, warnings)


def _levels(reference: Reference) -> Triple:
    try:
        return parse_reference(reference if isinstance(reference, str) else ",".join(map(str, reference)))
    except mdfa.ProblemError as error:
        raise InputError(f"--reference: {error}") from None


def _text(value: str | float | None) -> str | None:
    """Six places, so that 1.234 is not taken for a thousands separator."""
    return value if isinstance(value, str | None) else f"{value:.6f}"


def _all(texts: Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)
