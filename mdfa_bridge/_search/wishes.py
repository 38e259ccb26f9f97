"""The plan's own late dates: met where a plan can meet them, and otherwise missed by the least found."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import mdfa
from mdfa_bridge._clock import Minute, spoken
from mdfa_bridge._rules.network import Due
from mdfa_bridge._search.model import Model, with_dues


class Wishes:
    """`asked` are the planner's dates and `dues` those in force. Nodes past the last are projects."""

    def __init__(self, model: Model) -> None:
        self._model, self._nodes = model, len(model.network.ways)
        self._members: list[list[int]] = []
        dues = list(model.wishes)
        by_project = defaultdict(list)
        for uid, node in model.network.nodes.items():
            by_project[model.plan.by_uid[uid].project].append(node)
        for uid, nodes in sorted(by_project.items()):
            project = model.plan.project_by_uid[uid]
            if project.must_finish_by is not None:
                cause = f"the date {spoken(project.must_finish_by)} that project {project.id} must finish by"
                dues.append(Due(self._nodes + len(self._members), "F", project.must_finish_by, cause))
                self._members.append(nodes)
        self.asked = tuple(dues)
        self.dues = self.asked
        self.allow(model.standing)

    def allow(self, schedule: mdfa.Schedule) -> None:
        """Move each date that the schedule misses to where the schedule has it."""
        reached = self._reached(schedule)
        self.dues = tuple(
            due._replace(date=max(due.date, at)) for due, at in zip(self.dues, reached, strict=True)
        )

    def missed(self, schedule: mdfa.Schedule) -> list[tuple[Due, Minute]]:
        """The dates that the planner set and the schedule misses, each with the date it reaches."""
        pairs = zip(self.asked, self._reached(schedule), strict=True)
        return [(due, reached) for due, reached in pairs if due.cause and reached > due.date]

    def problem(self) -> mdfa.Problem:
        """The model's problem, with the dates as they now are."""
        problem = self._model.problem
        activities = with_dues(problem.activities, self._by_activity())
        deadline = _implied_deadline(problem, activities)
        if problem.deadline is not None:
            deadline = min(problem.deadline, deadline or problem.deadline)
        # One deadline is quicker to search under than the same date on many activities.
        activities = tuple(
            replace(each, finish_by=None)
            if deadline and each.finish_by and each.finish_by >= deadline
            else each
            for each in activities
        )
        return replace(problem, activities=activities, deadline=deadline)

    def _by_activity(self) -> list[Due]:
        problem = self._model.problem
        dues = [due for due in self.dues if due.node < self._nodes]
        for due in self.dues[len(dues) :]:
            members = set(self._members[due.node - self._nodes])
            inside = [link for link in problem.links if link.successor in members]
            dues += [due._replace(node=node) for node in sorted(members - _followed(inside))]
        return dues

    def _reached(self, schedule: mdfa.Schedule) -> list[Minute]:
        timeline = self._model.timeline(schedule)
        finishes = timeline.finishes + [
            max(timeline.finishes[node] for node in each) for each in self._members
        ]
        return [(timeline.starts if due.side == "S" else finishes)[due.node] for due in self.asked]


def _followed(links: Iterable[mdfa.Link]) -> set[int]:
    """The nodes that must finish no later than some other does."""
    return {link.predecessor for link in links if link.kind == "FS" and link.lag >= 0 and link.share >= 0}


def _implied_deadline(problem: mdfa.Problem, activities: tuple[mdfa.Activity, ...]) -> Minute | None:
    """The latest possible finish, if every open end has a date to finish by."""
    followed = _followed(problem.links)
    dates = [each.finish_by for node, each in enumerate(activities) if node not in followed]
    return None if None in dates else max(filter(None, dates))
