"""What holds back the finish, or one activity."""

from __future__ import annotations

from collections import Counter

from mdfa import Schedule
from mdfa_bridge._plan import Resource
from mdfa_bridge._reasons.explain import Cause, Explainer, Explanation
from mdfa_bridge._search.model import Model


def explainer_for(model: Model) -> Explainer:
    return Explainer(model.problem, {node for node, ways in enumerate(model.network.ways) if not ways})


def driving_chain(model: Model, schedule: Schedule, node: int | None = None) -> list[int]:
    """The activities' nodes that each hold up the next, ending with `node` or the last to finish."""
    return explainer_for(model).explain(schedule).chain(node)


def limiting_resources(model: Model, schedule: Schedule, node: int | None = None) -> list[Resource]:
    """Those whose limits hold that chain back, the one that costs it the most time first."""
    explanation = explainer_for(model).explain(schedule)
    minutes = Counter[int]()
    for index in explanation.chain(node):
        reason = explanation.reason(index)
        if reason.cause in (Cause.HELD, Cause.SUPPLY) and reason.resource is not None:
            minutes[reason.resource] += _time_lost(explanation, index)
    return [model.network.resources[resource] for resource, _ in minutes.most_common()]


def _time_lost(explanation: Explanation, index: int) -> int:
    """The wait, less what the activity that it waits for had to wait itself."""
    timeline, holder = explanation.timeline, explanation.reason(index).activity
    since = max(timeline.earliest(index), 0 if holder is None else timeline.starts[holder])
    return timeline.problem.calendars[0].between(since, timeline.starts[index])
