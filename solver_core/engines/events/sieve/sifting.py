"""Every plan within a margin of the floor: the events' points are sifted, and those that are left eliminated.

Sifting passes excess from event to event, forwards and back (Kolmogorov's sequential tree-reweighted message passing).
What gathers at a point is a least excess of any plan through it.
"""

from typing import NamedTuple

import numpy as np

from solver_core.engines.common.clock import Clock
from solver_core.engines.events.sieve.excess import Excess
from solver_core.engines.events.sieve.mesh import MOST_CELLS, Leg, Points, Solutions, TooMuchWork
from solver_core.engines.events.tables import Counting, Tables
from solver_core.scheduling.batch import Array

_ROOM_FOR_ROUNDING = 1.001  # excess is in half-size numbers
_NOISE_OF_SUMS = 1e-11
_SECONDS_A_CELL, _SECONDS_A_LEG = 6e-9, 6e-5  # of one sweep each way
_MOST_SWEEPS = 12


def cheapest_within(excess: Excess, margin: float, clock: Clock, patience: float) -> Solutions:
    """Exact for each finish at which some plan is within the margin. At any other, it may give a dearer plan."""
    if clock.expired:
        raise TooMuchWork
    room = margin * _ROOM_FOR_ROUNDING + _NOISE_OF_SUMS * abs(excess.floor)
    points = excess.points_within(room)
    if points is None:
        return excess.mesh.no_solutions
    sieve = _Sieve(excess, points, room)
    pairs = [(leg.tail, leg.head) for leg in excess.mesh.legs]
    seconds = np.inf
    for _ in range(_MOST_SWEEPS):
        if not sieve.sweep():
            return excess.mesh.no_solutions
        sizes = {event: len(own.times) for event, own in enumerate(sieve.points)}
        tables = Tables(sizes, pairs, excess.mesh.last, tries=1)
        gain, seconds = seconds - tables.seconds, tables.seconds
        if min(gain, seconds) < 2 * sieve.seconds_a_sweep or clock.expired:
            break
    tables = Tables(sizes, pairs, excess.mesh.last)
    if tables.seconds > min(patience, clock.remaining):
        raise TooMuchWork
    return _eliminated(excess, sieve.points, tables, clock)


class _End(NamedTuple):
    """Where a leg meets an event: the event's axis in the leg's table, and the event at the other end."""

    leg: int
    axis: int
    other: int


class _Sieve:
    """A leg's table is laid out when it is first needed, by when its tail has been sifted."""

    def __init__(self, excess: Excess, points: list[Points], room: float) -> None:
        self.points = points
        self._excess = excess
        self._room = room
        self._legs = excess.mesh.legs
        self._own = [excess.of_points(event, own).astype(np.float32) for event, own in enumerate(points)]
        self._tables: dict[int, Array] = {}
        self._ends: list[list[_End]] = [[] for _ in points]
        for index, leg in enumerate(self._legs):
            self._ends[leg.tail].append(_End(index, 0, leg.head))
            self._ends[leg.head].append(_End(index, 1, leg.tail))

    @property
    def _cells(self) -> int:
        return sum(table.size for table in self._tables.values())

    @property
    def seconds_a_sweep(self) -> float:
        return _SECONDS_A_CELL * self._cells + _SECONDS_A_LEG * len(self._legs)

    def sweep(self) -> bool:
        """False once an event has no point left."""
        events = range(1, len(self.points))
        visits = [*((event, 1) for event in events), *((event, -1) for event in reversed(events))]
        return all(self._visit(*visit) for visit in visits)

    def _visit(self, event: int, direction: int) -> bool:
        """Gathers the excess of the event's legs, and shares it among those that lead on."""
        ends = [end for end in self._ends[event] if end.other]
        onward = [end for end in ends if (end.other - event) * direction > 0]
        for end in self._ends[event]:
            if end.leg in self._tables or end not in onward:
                self._gather(event, end)
        if not self._sift(event):
            return False
        share = self._own[event] / max(len(onward), len(ends) - len(onward), 1)
        for end in onward:
            self._add(end, share)
            self._own[event] -= share
        return True

    def _table(self, index: int) -> Array:
        if index not in self._tables:
            tails, heads = self.points[self._legs[index].tail], self.points[self._legs[index].head]
            if self._cells + len(tails.times) * len(heads.times) > MOST_CELLS:
                raise TooMuchWork
            self._tables[index] = self._excess.of_leg(index, tails, heads)
        return self._tables[index]

    def _add(self, end: _End, amounts: Array) -> None:
        table = self._table(end.leg)
        table += amounts if end.axis else amounts[:, None]

    def _gather(self, event: int, end: _End) -> None:
        least = self._table(end.leg).min(axis=1 - end.axis)
        self._own[event] += least
        self._add(end, -np.minimum(least, self._room))

    def _sift(self, event: int) -> bool:
        """What every point has gathered is sure to be spent, and leaves that much less room."""
        kept = (self._own[event] <= self._room).nonzero()[0]
        if not len(kept):
            return False
        if len(kept) < len(self._own[event]):
            self._keep(event, kept)
        sure = self._own[event].min()
        self._own[event] -= sure
        self._room -= float(sure)
        return True

    def _keep(self, event: int, kept: Array) -> None:
        self.points[event] = self.points[event].only(kept)
        self._own[event] = self._own[event][kept]
        for leg, axis, _ in self._ends[event]:
            if leg in self._tables:
                self._tables[leg] = self._tables[leg].take(kept, axis)


def _eliminated(excess: Excess, points: list[Points], tables: Tables, clock: Clock) -> Solutions:
    mesh = excess.mesh
    costs = (_costs_between(leg, points[leg.tail], points[leg.head], mesh.counting) for leg in mesh.legs)
    extra = tables.least(costs, clock)
    if extra is None:
        raise TooMuchWork
    ends = np.isfinite(extra).nonzero()[0]
    if not len(ends):
        return mesh.no_solutions
    best = tables.best_times(ends)
    states, times = zip(*(own.only(best[event]) for event, own in enumerate(points)))
    return Solutions(extra[ends] * mesh.counting.unit, np.array(states), np.array(times))


def _costs_between(leg: Leg, tails: Points, heads: Points, counting: Counting) -> Array:
    def by_gap(gaps: Array) -> Array:
        return counting.in_units(leg.costs[:, :, leg.position_of(gaps)])

    return leg.table(by_gap, tails, heads)
