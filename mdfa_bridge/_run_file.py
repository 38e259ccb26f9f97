"""The run file: a search's settings and front, from which `select` writes another plan.

Planners keep these, so every later version must read this one. Schedules are stored by activity uid,
never by the solver's numbering.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import Any

import mdfa
from mdfa_bridge._clock import iso, minute
from mdfa_bridge._errors import InputError
from mdfa_bridge._files import limits
from mdfa_bridge._modes.option import Option
from mdfa_bridge._plan import Plan
from mdfa_bridge._search.model import Model, Options
from mdfa_bridge._settings import Settings
from mdfa_bridge._study import Study

FORMAT = "mdfa-bridge run"
VERSION = 1


def digest(data: bytes) -> str:
    return sha256(data).hexdigest()


def dumps(study: Study, plan_file: Path, plan_digest: str, run_file: Path, kept: tuple[str, ...]) -> bytes:
    """`kept` are the warnings that `select` could not work out again."""
    model, result = study.model, study.result
    nodes, origin = model.network.nodes, model.problem.start
    run = {
        "format": FORMAT,
        "version": VERSION,
        "input": {"path": _relative(plan_file, run_file.parent), "sha256": plan_digest},
        "settings": asdict(study.settings),
        "reference": study.reference,
        "chosen": study.chosen,
        "evaluations": result.evaluations,
        "time_bound": result.time_bound,
        "cost_bound": result.cost_bound,
        "warnings": kept,
        "modes": {str(uid): list(map(_from_option, options)) for uid, options in model.options.items()},
        "activities": list(nodes),
        "origin": iso(origin),
        "front": [
            {
                "modes": [each.modes[node] for node in nodes.values()],
                "starts": [each.starts[node] - origin for node in nodes.values()],
                "finish": iso(model.finish(each)),
                "time": model.hours(each.time),
                "cost": each.cost,
                "levelling": each.levelling,
            }
            for each in result.front
        ],
    }
    return json.dumps(run, separators=(",", ":")).encode()


@dataclass(frozen=True)
class Run:
    """Its parts are to be read within `reading`."""

    file: Path
    stored: dict[str, Any]

    @property
    def plan_file(self) -> Path:
        return self.file.parent / str(self.stored["input"]["path"])

    @property
    def digest(self) -> str:
        return str(self.stored["input"]["sha256"])

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.stored["warnings"]))

    @property
    def settings(self) -> Settings:
        stored = self.stored["settings"]
        return Settings(**stored | {key: tuple(stored[key]) for key in ("limits", "projects")})

    def options(self, plan: Plan) -> Options:
        resources = {f"{each.kind.name} {each.uid}": each for each in plan.resources}
        return {
            int(uid): tuple(
                Option(**each | {"units": {resources[key]: units for key, units in each["units"].items()}})
                for each in options
            )
            for uid, options in self.stored["modes"].items()
        }

    def result(self, model: Model) -> mdfa.Result:
        stored, origin = self.stored, minute(datetime.fromisoformat(self.stored["origin"]))
        front = []
        for each in stored["front"]:
            modes = dict(zip(stored["activities"], each["modes"], strict=True))
            starts = {
                uid: origin + start for uid, start in zip(stored["activities"], each["starts"], strict=True)
            }
            front.append(model.schedule(modes, starts))
        bounds = int(stored["time_bound"]), float(stored["cost_bound"])
        return mdfa.Result(tuple(front), *bounds, int(stored["evaluations"]), 0.0)


@contextmanager
def reading(run: Run) -> Iterator[None]:
    """Blame the run file for whatever its values break."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError(
            f"{run.file.name} is damaged or was edited ({error!r}). Run optimise again."
        ) from None


def load(file: Path) -> Run:
    try:
        limits.check_size(file.name, file.stat().st_size)
        stored = json.loads(file.read_bytes())
    except OSError as error:
        raise InputError(f"{file} cannot be read ({error.strerror}). Check its name and folder.") from None
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError(f"{file.name} is not a whole run file. Name the .json file that optimise wrote.")
    if stored.get("version") != VERSION:
        raise InputError(
            f"{file.name} is from a later mdfa-bridge (format {stored.get('version')}). Upgrade to open it."
        )
    return Run(file, stored)


def _from_option(option: Option) -> dict[str, Any]:
    return {
        "name": option.name,
        "duration": option.duration,
        "fixed_cost": option.fixed_cost,
        "units": {f"{each.kind.name} {each.uid}": units for each, units in option.units.items()},
        "planned": option.planned,
        "derived": option.derived,
        "unrecorded": option.unrecorded,
    }


def _relative(file: Path, folder: Path) -> str:
    """So that the two can be moved or mailed together."""
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(file.resolve())
