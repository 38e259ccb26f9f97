"""What holds back the finish, or one activity."""

from __future__ import annotations

from mdfa import Schedule
from mdfa_bridge._plan import Resource
from mdfa_bridge._reasons.explain import Explainer
from mdfa_bridge._search.model import Model


def explainer_for(model: Model) -> Explainer:
    return Explainer(model.problem, {node for node, ways in enumerate(model.network.ways) if not ways})


def driving_chain(model: Model, schedule: Schedule, node: int | None = None) -> list[int]:
    """The activities' nodes that each hold up the next, ending with `node` or the last to finish."""
    return explainer_for(model).explain(schedule).chain(node)


def limiting_resources(model: Model, schedule: Schedule, node: int | None = None) -> list[Resource]:
    """Those whose limits hold that chain back, the one that costs it the most time first."""
    explanation = explainer_for(model).explain(schedule)
    return [model.network.resources[index] for index, _ in explanation.time_lost(explanation.chain(node))]
