"""Choose a plan from a front, and write it with its report and run file."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path

import mdfa
from mdfa._choice import Triple, choose
from mdfa_bridge import _run_file as run_file
from mdfa_bridge._clock import moment
from mdfa_bridge._opened import Opened
from mdfa_bridge._remarks import about_choice
from mdfa_bridge._report.page import render
from mdfa_bridge._results import Before, Figures, Outcome
from mdfa_bridge._search.model import Model
from mdfa_bridge._settings import Settings
from mdfa_bridge._study import Study
from mdfa_bridge._write import pins
from mdfa_bridge._write.chosen import pinned
from mdfa_bridge._write.disk import write_all
from mdfa_bridge._write.rewrite import not_as_meant, rewritten


def companions(output: Path) -> tuple[Path, Path, Path]:
    """The output, its report and its run file."""
    return output, output.with_suffix(".html"), output.with_suffix(".json")


def publish(
    opened: Opened,
    target: Path,
    settings: Settings,
    model: Model,
    result: mdfa.Result,
    reference: Triple,
    pick: int | None,
    warnings: tuple[str, ...],
) -> Outcome:
    """`warnings` are those that hold for the whole front."""
    chosen = choose(result.front, reference, rule=settings.rule) if pick is None else pick
    schedule, nodes = result.front[chosen], model.network.nodes
    if violations := mdfa.verify(model.problem, schedule):
        raise not_as_meant(opened.file.name, [each.message for each in violations])
    network, replaced = pinned(model, schedule, settings.pin)
    data, after = rewritten(opened.source, model.plan, model.recalculated, network)
    astray = [
        after.by_uid[uid] for uid, node in nodes.items() if after.by_uid[uid].resume != schedule.starts[node]
    ]
    if astray := [each for each in astray if not each.manual]:
        raise not_as_meant(opened.file.name, [f"{each.label} would not stay at its date" for each in astray])

    output, report, run = companions(target)
    study = Study(
        name=opened.file.name,
        output_name=output.name,
        run_name=run.name,
        settings=settings,
        model=model,
        result=result,
        reference=reference,
        chosen=chosen,
        picked=pick is not None,
        warnings=(*about_choice(model, result.front, schedule), *replaced, *warnings),
    )
    stored = run_file.dumps(study, opened.file, opened.digest, run, warnings)
    write_all({output: data, report: render(study).encode(), run: stored})
    return Outcome(
        output=output,
        report=report,
        run=run,
        before=Before(
            **asdict(_figures(model, model.standing)),
            overloaded=tuple(each.name for each in model.overloaded),
        ),
        front=tuple(_figures(model, each) for each in result.front),
        chosen=chosen,
        evaluations=result.evaluations,
        seconds=result.seconds,
        warnings=study.warnings,
        tool=after.tool.value,
        currency=after.currency,
        moved=sum(schedule.starts[node] != model.standing.starts[node] for node in nodes.values()),
        modes_changed=sum(map(bool, schedule.modes)),
        pins=pins.count(after),
    )


def _figures(model: Model, schedule: mdfa.Schedule) -> Figures:
    return Figures(
        finish=moment(model.finish(schedule)),
        time=model.hours(schedule.time),
        cost=round(schedule.cost, 4),
        levelling=round(schedule.levelling, 6),
    )
