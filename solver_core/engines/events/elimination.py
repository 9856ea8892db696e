"""A block's whole staircase, by eliminating its events one by one."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.engines.common.clock import Clock
from solver_core.engines.events.graph import EventGraph
from solver_core.engines.events.sieve.mesh import TooMuchWork
from solver_core.engines.events.staircase import Indexes, Pick, Staircase, falling
from solver_core.engines.events.tables import Counting, Tables

_MOST_SUMS = 1_000_000
_QUICK = 0.3  # seconds; sifting a whole staircase takes about that long


def whole_staircase(block: EventGraph, tick: float, clock: Clock) -> Staircase | None:
    """None if there is no time for it, or if one solve for each day would be quicker."""
    if block.only_arc is not None:
        return block.only_arc
    elimination = Elimination(block, tick)
    if elimination.seconds > _QUICK:
        from solver_core.engines.events.block_mesh import BlockMesh

        with suppress(TooMuchWork):
            return BlockMesh(block).whole_staircase(clock.share(0.5))
    ticks = block.earliest(longest=True)[block.last] - block.earliest()[block.last]
    sweep_seconds = (ticks + 1) * block.solver_seconds
    if elimination.seconds > min(sweep_seconds, clock.remaining / 2):
        return None
    return elimination.run(clock.share(0.8))


def _times_of(block: EventGraph, tick: float, limit: float) -> dict[int, Indexes]:
    """Each event's possible times. Of fine ticks, only those that some path adds up to, which may be few."""
    low, slowest, latest = block.earliest(), block.earliest(longest=True), block.latest(limit)
    times: dict[int, Indexes] = {}
    for event in block.order():
        high = max(low[event], int(min(slowest[event], latest[event])))
        arcs = block.before[event].items()
        if event == block.due:
            times[event] = np.zeros(1, np.intp)
        elif tick < 1 and 0 < sum(len(times[tail]) * len(stair) for tail, stair in arcs) < _MOST_SUMS:
            sums = np.concatenate(
                [np.add.outer(times[tail], stair.durations).ravel() for tail, stair in arcs]
            )
            times[event] = np.unique(sums[(sums >= low[event]) & (sums <= high)])
        else:
            times[event] = np.arange(low[event], high + 1)
    return times


class Elimination:
    """Its `seconds` are known before starting. `limit` caps the ticks."""

    def __init__(self, block: EventGraph, tick: float, limit: float = math.inf) -> None:
        self._arcs, self._last = block.arcs(), block.last
        self._times = _times_of(block, tick, limit)
        size = {event: len(times) for event, times in self._times.items()}
        self._tables = Tables(size, [(tail, head) for tail, head, _ in self._arcs], block.last)
        self.seconds = self._tables.seconds

    def run(self, clock: Clock) -> Staircase | None:
        """None if the clock runs out."""
        if clock.expired:
            return None
        counting = Counting([stair.costs - stair.costs[-1] for _, _, stair in self._arcs])
        extra = self._tables.least((self._table_of(*arc, counting) for arc in self._arcs), clock)
        if extra is None:
            return None
        costs = extra * counting.unit + math.fsum(stair.costs[-1] for _, _, stair in self._arcs)
        ends = falling(costs)
        return Staircase(self._times[self._last][ends], costs[ends], lambda own: self._trace(ends[own]))

    def _table_of(self, tail: int, head: int, stair: Staircase, counting: Counting) -> NDArray[Any]:
        """An arc costs its cheapest step that fits between its two events."""
        tails, heads = self._times[tail], self._times[head]
        gaps = np.arange(heads[0] - tails[-1], heads[-1] - tails[0] + 1)
        by_gap = counting.of(stair.costs - stair.costs[-1])[stair.step_within(gaps)]
        costs = np.lib.stride_tricks.sliding_window_view(by_gap, heads[-1] - heads[0] + 1)[::-1]
        is_dense = costs.size == len(tails) * len(heads)
        return costs if is_dense else costs[np.ix_(tails - tails[0], heads - heads[0])]

    def _trace(self, ends: Indexes) -> Iterator[Pick]:
        ends, plan_of = np.unique(ends, return_inverse=True)
        times = {event: self._times[event][at] for event, at in self._tables.best_times(ends).items()}
        for tail, head, stair in self._arcs:
            yield stair, stair.step_within(times[head] - times[tail])[plan_of]
