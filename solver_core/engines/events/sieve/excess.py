"""A mesh's cost, restated at some prices as a floor and parts that are never negative.

A plan within some margin of the floor has no part above that margin, which leaves each event few times.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver_core.engines.events.sieve.mesh import Leg, Mesh, Points, Solutions
from solver_core.engines.events.sieve.prices import Price
from solver_core.scheduling.batch import Array


class _Gaps(NamedTuple):
    """Those of a leg that are within the margin: its shortest and longest step, and the longest with a wait."""

    shortest: int
    longest: int
    with_wait: float


class Excess:
    """`finish_costs` has an entry for each of the mesh's finishes."""

    def __init__(self, mesh: Mesh, prices: Sequence[Price], finish_costs: Array) -> None:
        self.mesh = mesh
        self._finish_costs = finish_costs
        self._rates = [price.per_tick for price in prices]
        self._of_legs = [price.charged(leg) for leg, price in zip(mesh.legs, prices)]
        self._of_states = [np.zeros(count) for count in mesh.states]
        self._drifts = np.zeros(len(mesh.states))  # for each tick of an event's time
        for leg, price in zip(mesh.legs, prices):
            self._of_states[leg.tail] += price.at_tail
            self._of_states[leg.head] += price.at_head
            self._drifts[leg.tail] += price.per_tick
            self._drifts[leg.head] -= price.per_tick
        self._of_finishes = finish_costs + self._drifts[-1] * mesh.finishes
        self.floor = 0.0
        for part in (*self._of_legs, *self._of_states, self._of_finishes):
            self.floor += (least := float(part.min()))
            part -= least
        self._calmest = self._cheapest_times()
        self.floor += float(self._drifts[:-1] @ self._calmest[:-1])

    def _cheapest_times(self) -> Array:
        """The prices into an event and out of it differ only by the solver's rounding, but even that is counted."""
        legs = self.mesh.legs
        soonest = self.mesh.earliest([leg.shortest for leg in legs])
        latest = self.mesh.earliest([leg.longest for leg in legs])
        return np.where(self._drifts > 0, soonest, latest)

    @property
    def tick_price(self) -> float:
        """The most that any leg pays for a tick."""
        return max(self._rates)

    def of_solutions(self, found: Solutions) -> Array:
        """By how much each lies above the floor, with the cost of its finish."""
        return found.costs + self._finish_costs[found.finishes - self.mesh.finishes[0]] - self.floor

    def of_points(self, event: int, points: Points) -> Array:
        if event == self.mesh.last:
            return self._of_finishes[points.times - self.mesh.finishes[0]]
        return self._of_states[event][points.states] + self._drifts[event] * (
            points.times - self._calmest[event]
        )

    def of_leg(self, index: int, tails: Points, heads: Points) -> Array:
        """A row for each point of its tail."""
        leg = self.mesh.legs[index]

        def by_gap(gaps: Array) -> Array:
            waits = self._rates[index] * (gaps - leg.longest).clip(0)
            return (self._of_legs[index][:, :, leg.position_of(gaps)] + waits).astype(np.float32)

        return leg.table(by_gap, tails, heads)

    def points_within(self, margin: float) -> list[Points] | None:
        """For each event. None if no plan is within the margin."""
        mesh = self.mesh
        is_open = self._open_states(margin)
        ends = mesh.finishes[self._of_finishes <= margin]
        gaps = []
        for leg, parts, rate in zip(mesh.legs, self._of_legs, self._rates):
            between = np.ix_(is_open[leg.tail], is_open[leg.head])
            steps = np.where(leg.is_step[between], parts[between], np.inf).min(axis=(0, 1), initial=np.inf)
            if not (steps <= margin).any():
                return None
            gaps.append(_gaps_within(leg, steps, rate, margin))
        lows, highs = _windows(mesh, gaps, int(ends[0]), int(ends[-1]))
        if any(low > high for low, high in zip(lows, highs)):
            return None
        return [_every_pair(own.nonzero()[0], low, high) for own, low, high in zip(is_open, lows, highs)]

    def _open_states(self, margin: float) -> list[Array]:
        least = [own.copy() for own in self._of_states]
        for leg, parts in zip(self.mesh.legs, self._of_legs):
            by_states = parts.min(axis=2)
            least[leg.tail] += by_states.min(axis=1)
            least[leg.head] += by_states.min(axis=0)
        return [own <= margin for own in least]


def _gaps_within(leg: Leg, steps: Array, rate: float, margin: float) -> _Gaps:
    gaps, room = leg.gaps[steps <= margin], margin - steps[steps <= margin]
    return _Gaps(int(gaps[0]), int(gaps[-1]), (gaps + room / rate).max() // 1 if rate > 1e-9 else np.inf)


def _windows(mesh: Mesh, gaps: Sequence[_Gaps], soonest: int, latest: int) -> tuple[list[int], list[int]]:
    """Each event's first and last time. Only the finish is ever later than its legs make it."""
    lows = mesh.earliest([each.shortest for each in gaps])
    highs = mesh.earliest([each.longest for each in gaps])
    lows[-1], highs[-1] = max(lows[-1], soonest), latest
    backwards = list(zip(mesh.legs, gaps))[::-1]
    for legs in (backwards, backwards[::-1], backwards):
        for leg, (shortest, _, with_wait) in legs:
            tail, head = leg.tail, leg.head
            highs[tail] = min(highs[tail], highs[head] - shortest)
            lows[head] = max(lows[head], lows[tail] + shortest)
            highs[head] = int(min(highs[head], highs[tail] + with_wait))
            lows[tail] = int(max(lows[tail], lows[head] - with_wait))
    return lows, highs


def _every_pair(states: Array, low: int, high: int) -> Points:
    times = np.arange(low, high + 1)
    return Points(states.repeat(len(times)), np.tile(times, len(states)))
