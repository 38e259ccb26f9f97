"""Let activities of a higher priority go first, wherever that costs neither time nor money."""

from __future__ import annotations

import numpy as np

from mdfa._search.arrays.records import COST, TIME, VIOLATION, Arrays, Floats, Integers, Records, Scratch
from mdfa._search.arrays.tables import Tables
from mdfa._search.decoders.logic import earliest_bounds, first_start
from mdfa._search.decoders.serial import decode
from mdfa._search.jit import entry


class Priorities:
    """`ranks` order the activities: by the highest priority that waits on each, and then by its own."""

    def __init__(self, tables: Tables, arrays: Arrays, scratch: Scratch) -> None:
        self._arrays, self._scratch = arrays, scratch
        own = np.array([tables.problem.activities[index].priority for index in tables.order], dtype=np.int64)
        self.count = int(np.count_nonzero(own))  # of activities that have one
        inherited = _inherited(arrays, own) if self.count else own
        self.ranks = np.unique(np.column_stack([inherited, own]), axis=0, return_inverse=True)[1].ravel()
        self._prompt, self._movable = own > 0, arrays.activities["fixed"] == 0

    def improved(self, schedule: Records, score: Floats, evaluations: int) -> tuple[Records, int]:
        """A feasible schedule improved from the highest rank down, and the evaluations used."""
        used, changed = 0, True
        while changed:
            changed = False
            for index in np.lexsort((schedule["start"], -self.ranks)).tolist():
                for start in self._sooner_starts(schedule, index):
                    if used == evaluations:
                        return schedule, used
                    used += 1
                    if (trial := self._trial(schedule, score, index, start)) is not None:
                        schedule, changed = trial, True
                        break
        return schedule, used

    def _sooner_starts(self, schedule: Records, index: int) -> list[int]:
        """Those of the first and last activities of a lower rank that use its resources while it waits."""
        arrays, start = self._arrays, int(schedule["start"][index])
        if not self._movable[index] or start <= (earliest := earliest_start(arrays, schedule, index)):
            return []
        ahead = (self.ranks < self.ranks[index]) & self._movable
        ahead &= (schedule["start"] < start) & (schedule["finish"] > earliest)
        own = self._resources(schedule, index)
        rivals = [each for each in np.flatnonzero(ahead).tolist() if own & self._resources(schedule, each)]
        starts = np.sort(schedule["start"][rivals]).tolist()
        return list(dict.fromkeys([*starts[:1], *[earliest] * bool(self._prompt[index]), *starts[-1:]]))

    def _resources(self, schedule: Records, index: int) -> set[int]:
        mode = self._arrays.modes[schedule["mode"][index]]
        return set(self._arrays.holds["resource"][mode["first_hold"] : mode["end_hold"]].tolist())

    def _trial(self, schedule: Records, score: Floats, index: int, start: int) -> Records | None:
        """The schedule with one activity listed sooner, if the highest rank that it changes gains by that."""
        trial, after = schedule.copy(), np.zeros(4)
        trial["start"][index] = start
        self._scratch.keys[:] = trial["start"]
        self._scratch.keys[index] -= 1
        decode(self._arrays, self._scratch, trial, True, False, after)
        delays = np.bincount(self.ranks, trial["start"] - schedule["start"])
        gains = delays.any() and delays[np.flatnonzero(delays)[-1]] < 0
        columns = [VIOLATION, TIME, COST]
        return (
            trial
            if gains and np.all(after[columns] <= score[columns] + 1e-12 * np.abs(score[columns]))
            else None
        )


def _inherited(arrays: Arrays, priorities: Integers) -> Integers:
    """For each activity, the highest priority among it and all that follow it."""
    found, successors = priorities.tolist(), arrays.links["other"].tolist()
    for index, (first, end) in reversed(
        list(enumerate(arrays.activities[["first_out", "end_out"]].tolist()))
    ):
        found[index] = max([found[index], *(found[other] for other in successors[first:end])])
    return np.array(found)


@entry
def earliest_start(arrays: Arrays, schedule: Records, index: int) -> int:
    """The first start that an activity's dates and its predecessors, as placed, allow."""
    start, finish = earliest_bounds(
        arrays.clock, arrays.links, arrays.modes, schedule, arrays.activities[index]
    )
    return first_start(arrays.clock, arrays.holds, arrays.modes[schedule[index].mode], start, finish)
