"""The least sum of tables over pairs of events, for each time of the last event, by eliminating the others."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.engines.common.clock import Clock
from solver_core.engines.events.staircase import Indexes

Pair = tuple[int, int]  # (tail, head)

_ADDITIONS_PER_SECOND = 1.5e9
_MOST_CELLS_HELD = 1.5e8
_SLICE_CELLS = 150_000  # stays in the processor's cache
_MOST_EVENTS = 3_000
_EXACT_IN_FLOAT32 = 2**24


class _Table(NamedTuple):
    """A cost for each combination of the events' times, by their positions among each one's own."""

    events: tuple[int, ...]
    costs: NDArray[Any]


class Tables:
    """Plans the work on creation, so that `seconds` is known before starting. `size` counts each event's times."""

    def __init__(self, size: Mapping[int, int], pairs: Sequence[Pair], last: int, tries: int = 12) -> None:
        self._size, self._pairs, self._last = size, pairs, last
        self._order: list[int] = []
        self._buckets: list[list[_Table]] = []
        work = math.inf
        dice = random.Random(0)
        for attempt in range(tries):
            order, tried = self._greedy_order(dice if attempt else None, work)
            if tried < work:
                self._order, work = order, tried
            if not 2e7 * (attempt + 1) < work < 1e12:
                break
        self.seconds = work / _ADDITIONS_PER_SECOND

    def _greedy_order(self, dice: random.Random | None, to_beat: float) -> tuple[list[int], float]:
        """Smallest table first. Infinite work means that the tables would not fit in memory."""
        size = self._size
        near: dict[int, set[int]] = {event: set() for event in size if size[event] > 1}
        if len(near) > _MOST_EVENTS:
            return [], math.inf
        for tail, head in self._pairs:
            if tail in near and head in near:
                near[tail].add(head)
                near[head].add(tail)

        def rating(event: int) -> float:
            return math.prod(size[other] for other in near[event]) * (dice.uniform(1, 8) if dice else 1)

        ratings = {event: rating(event) for event in sorted(near.keys() - {self._last})}
        order, work = [], 0.0
        held = sum(size[tail] * size[head] for tail, head in self._pairs)
        while ratings:
            event = min(ratings, key=ratings.__getitem__)
            cells = math.prod(size[other] for other in near[event])
            work, held = work + cells * size[event], held + cells
            if held > _MOST_CELLS_HELD or work >= to_beat:
                return [], math.inf
            order.append(event)
            del ratings[event]
            for other in near[event]:
                near[other] = (near[other] | near[event]) - {event, other}
                if other in ratings:
                    ratings[other] = rating(other)
        return (order, work) if held <= _MOST_CELLS_HELD else ([], math.inf)

    def least(self, costs: Iterable[NDArray[Any]], clock: Clock) -> NDArray[np.float64] | None:
        """`costs` has, for each pair, a row for each time of its tail. None if the clock runs out."""
        rank = {event: position for position, event in enumerate([*self._order, self._last])}
        self._buckets = [[] for _ in rank]
        buckets = self._buckets

        def file(table: _Table) -> None:
            buckets[rank[table.events[0]] if table.events else -1].append(table)

        for (tail, head), own in zip(self._pairs, costs):
            events = tuple(event for event in (tail, head) if self._size[event] > 1)
            if len(events) == 2 and rank[tail] > rank[head]:
                file(_Table((head, tail), own.T.copy()))
            else:
                file(_Table(events, own.reshape([self._size[event] for event in events]).copy()))
        for event, bucket in zip(self._order, buckets):
            others = {other for table in bucket for other in table.events} - {event}
            rest = tuple(sorted(others, key=rank.__getitem__))
            least = _least_over_first([self._spread(table, (event, *rest)) for table in bucket], clock)
            if least is None:
                return None
            file(_Table(rest, least))
        return sum((table.costs.astype(float) for table in buckets[-1]), np.zeros(self._size[self._last]))

    def _spread(self, table: _Table, events: Sequence[int]) -> NDArray[Any]:
        return table.costs.reshape([self._size[event] if event in table.events else 1 for event in events])

    def best_times(self, ends: Indexes) -> dict[int, Indexes]:
        """After `least`: each event at the position that is best, given those that were eliminated after it."""
        times = dict.fromkeys(self._size, np.zeros(len(ends), np.intp)) | {self._last: ends}
        for event, bucket in reversed(list(zip(self._order, self._buckets))):
            costs = np.zeros((self._size[event], len(ends)))
            for table in bucket:
                at = (times[other] for other in table.events[1:])
                costs += table.costs[(slice(None), *at)].reshape(len(costs), -1)
            times[event] = costs.argmin(axis=0)
        return times


class Counting:
    """Half-size numbers are twice as fast, and exact if every sum is a small whole number of some `unit`."""

    def __init__(self, extras: Sequence[NDArray[np.float64]]) -> None:
        self.unit = 1.0
        self._precision: type = np.float64
        cents = np.concatenate(extras) * 100
        if np.abs(cents - cents.round()).max() < 1e-5 and cents.max() < 2**53:
            unit = max(1, int(np.gcd.reduce(cents.round().astype(np.int64)))) / 100
            if sum(extra.max() for extra in extras) / unit < _EXACT_IN_FLOAT32:
                self.unit, self._precision = unit, np.float32

    def in_units(self, extra: NDArray[np.float64]) -> NDArray[Any]:
        units = extra / self.unit
        return (units.round() if self._precision is np.float32 else units).astype(self._precision)

    def of(self, extra: NDArray[np.float64]) -> NDArray[Any]:
        """In units, with infinity after the last, for where nothing fits."""
        return self.in_units(np.append(extra, np.inf))


def _least_over_first(tables: list[NDArray[Any]], clock: Clock) -> NDArray[Any] | None:
    """The least sum of the tables along their first axis, without ever holding the whole sum."""
    tables = _small_ones_added(tables)
    steps, *shape = np.broadcast_shapes(*(table.shape for table in tables))
    if not shape or steps * math.prod(shape) <= _SLICE_CELLS:
        return sum(tables[1:], tables[0]).min(axis=0)
    least = np.full(shape, np.inf, tables[0].dtype)
    rows = max(1, _SLICE_CELLS // math.prod(shape[1:]))
    for row in range(0, shape[0], rows):
        if clock.expired:
            return None
        best = least[row : row + rows]
        parts = [table[:, row : row + rows] if table.shape[1] > 1 else table for table in tables]
        summed = np.empty_like(best)
        for step in range(steps):
            total = parts[0][step]
            for part in parts[1:]:
                total = np.add(total, part[step], out=summed)
            np.minimum(best, total, out=best)
    return least


def _small_ones_added(tables: list[NDArray[Any]]) -> list[NDArray[Any]]:
    """Adds up, once, the tables whose sum is far smaller than that of them all."""
    whole = math.prod(np.broadcast_shapes(*(table.shape for table in tables)))
    tables = list(tables)
    while len(tables) > 2:
        cells, a, b = min(
            (math.prod(map(max, tables[a].shape, tables[b].shape)), a, b)
            for b in range(len(tables))
            for a in range(b)
        )
        if cells == whole or cells > _MOST_CELLS_HELD / 4:
            break
        tables[a] = tables[a] + tables.pop(b)
    return tables
