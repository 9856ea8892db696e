"""In a large network, most paths never hold up the finish. Its core has only those that have been seen to."""

import math
from collections.abc import Iterable

import numpy as np

from solver_core.engines.events.graph import EventGraph
from solver_core.engines.events.staircase import Indexes, Pick, Staircase, trace, wait

_FEW_ARCS = 250  # these are all taken from the start


class Core:
    """The best plan of its `graph` is the block's too, if the other arcs then fit at their cheapest.

    `steps` have a row for each of the block's `stairs`, and a column for each plan.
    """

    def __init__(self, block: EventGraph) -> None:
        self._block = block
        place = {event: position for position, event in enumerate(block.order())}
        self._arcs = sorted(block.arcs(), key=lambda arc: place[arc[1]])
        self.stairs = [stair for _, _, stair in self._arcs]
        self._number = {(tail, head): number for number, (tail, head, _) in enumerate(self._arcs)}
        self._first_steps = np.cumsum([0, *map(len, self.stairs)])[:-1, None]
        self._durations = np.concatenate([stair.durations for stair in self.stairs])
        self._costs = np.concatenate([stair.costs for stair in self.stairs])
        self.cheapest = np.array([[len(stair) - 1] for stair in self.stairs])
        self._taken = set(range(len(self._arcs)) if len(self._arcs) <= _FEW_ARCS else ())
        self._take_path_to(block.last, self.times(self.cheapest), self.cheapest, 0)
        self.graph = self._shrunk()

    def _shrunk(self) -> EventGraph:
        block = self._block
        graph = EventGraph(block.first, block.last, math.inf, [])
        for number in sorted(self._taken):
            tail, head, stair = self._arcs[number]
            graph.add(tail, head, Staircase(stair.durations, stair.costs, activity=number))
        if block.due in graph.after:
            graph.due = block.due
            graph.add(block.due, block.last, wait(0))
        graph.shrink()
        return graph

    def steps_of(self, picks: Iterable[Pick], plans: int) -> Indexes:
        """From steps of the core's own arcs."""
        steps = self.cheapest.repeat(plans, axis=1)
        for number, own in trace([*picks, *((stair, np.zeros(1, np.intp)) for stair in self.graph.settled)]):
            steps[number] = own
        return steps

    def costs(self, steps: Indexes) -> list[float]:
        return [math.fsum(column) for column in self._costs[steps + self._first_steps].T.tolist()]

    def times(self, steps: Indexes) -> dict[int, Indexes]:
        """Each event's earliest, in each plan."""
        times = {self._block.first: np.zeros(steps.shape[1], np.int64)}
        for (tail, head, _), ticks in zip(self._arcs, self._durations[steps + self._first_steps]):
            arrival = times[tail] + ticks
            times[head] = np.maximum(times[head], arrival) if head in times else arrival
        return times

    def admit(self, steps: Indexes, limits: Indexes) -> tuple[Indexes, Indexes]:
        """Which plans keep their limits and the due dates, and all their finishes. Paths that do not join the core."""
        block, times = self._block, self.times(steps)
        late = {block.last: times[block.last] > limits}
        if block.due is not None:
            late[block.due] = times[block.due] > 0
        size = len(self._taken)
        for event, is_late in late.items():
            for plan in is_late.nonzero()[0].tolist():
                self._take_path_to(event, times, steps, plan)
        if len(self._taken) > size:
            self.graph = self._shrunk()
        return (~np.any(list(late.values()), axis=0)).nonzero()[0], times[block.last]

    def _take_path_to(self, event: int, times: dict[int, Indexes], steps: Indexes, plan: int) -> None:
        """The longest, in this plan."""
        while event != self._block.first:
            for tail, stair in self._block.before[event].items():
                number = self._number[tail, event]
                if times[tail][plan] + stair.durations[steps[number, plan]] == times[event][plan]:
                    break
            self._taken.add(number)
            event = tail
