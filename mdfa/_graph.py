"""Order activities by their links."""

from __future__ import annotations

from graphlib import CycleError as GraphCycle
from graphlib import TopologicalSorter
from typing import TYPE_CHECKING

from mdfa._errors import CycleError

if TYPE_CHECKING:
    from mdfa._problem import Problem


def link_order(problem: Problem) -> list[int]:
    """Every activity's index, each after its predecessors."""
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(problem.activities)), ()))
    for link in problem.links:
        sorter.add(link.successor, link.predecessor)
    try:
        return list(sorter.static_order())
    except GraphCycle as error:
        loop = error.args[1]
        names = " -> ".join(problem.activities[index].name for index in loop)
        raise CycleError(f"the links form a loop: {names}. Remove one of these links.", loop[:-1]) from None
