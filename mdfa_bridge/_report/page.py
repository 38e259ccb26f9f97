"""Put the page together: one file, with nothing fetched."""

from __future__ import annotations

import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from jinja2.utils import htmlsafe_json_dumps

from mdfa._choice import NAMED_REFERENCES
from mdfa_bridge._modes.text import plain
from mdfa_bridge._plan import Tool
from mdfa_bridge._report.data import page_data
from mdfa_bridge._report.wording import day_in_words
from mdfa_bridge._study import Study

_SCRIPTS = ("common", "axes", "choice", "summary", "front", "gantt", "histograms", "changes", "main")


def render(study: Study) -> str:
    model, chosen = study.model, study.result.front[study.chosen]
    script = "\n".join(['"use strict";', *(_asset(f"{name}.js") for name in _SCRIPTS)])
    data = {**page_data(study), "command": f"mdfa-bridge select {_argument(study.run_name)}"}
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return jinja.from_string(_asset("page.html")).render(
        title=plain(model.plan.main_project.name) or plain(study.name),
        subtitle=" · ".join(map(plain, _facts(study))),
        headline=f"The plan ends on {day_in_words(model.finish(chosen))} and costs {chosen.cost:,.0f}.",
        warnings=list(map(plain, study.warnings)),
        chosen=study.chosen,
        presets=NAMED_REFERENCES,
        style=_asset("page.css"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        data=htmlsafe_json_dumps(data, separators=(",", ":"), allow_nan=False),
    )


def _asset(name: str) -> str:
    return (files("mdfa_bridge._report") / "assets" / name).read_text(encoding="utf-8")


def _facts(study: Study) -> list[str]:
    plan, problem, settings = study.model.plan, study.model.problem, study.settings
    data_date, choices = plan.main_project.data_date, len(study.model.options)
    facts = [
        study.name,
        f"{len(study.model.network.nodes):,} activities with work left",
        f"{choices:,} with a choice of modes" if choices else "no modes to choose from, so levelled only",
        data_date and f"{'data' if plan.tool is Tool.P6 else 'status'} date {day_in_words(data_date)}",
        problem.deadline and f"deadline {day_in_words(problem.deadline - 1)}",
        settings.budget and f"budget {settings.budget}",
        settings.indirect_cost and f"indirect cost {settings.indirect_cost} a day",
    ]
    return [fact for fact in facts if fact]


def _argument(name: str) -> str:
    """Quoted for any shell where that can be done, and else for PowerShell and those of Unix."""
    name = f"./{name}" if name.startswith("-") else name
    if re.fullmatch(r"[\w./-]+", name):
        return name
    if not re.search(r'["$`!\\]', name):
        return f'"{name}"'
    return "'" + name.replace("'", "'\"'\"'") + "'"
