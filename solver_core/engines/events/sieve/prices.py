"""Prices for time and for states, from a linear program in which each leg may take a blend of its steps.

They only move cost from one place to another. So poor prices make the sieve slow, and never make it wrong.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import highspy
import numpy as np

from solver_core.engines.events.sieve.mesh import Leg, Mesh, TooMuchWork
from solver_core.scheduling.batch import Array

_MOST_ROUNDS = 40
_NOISE = 1e-5


class Price(NamedTuple):
    """What a leg pays for each tick of its gap, and what it is credited for the state at each end."""

    per_tick: float
    at_tail: Array
    at_head: Array

    def charged(self, leg: Leg) -> Array:
        """The leg's costs at this price."""
        credit = self.at_tail[:, None] + self.at_head
        return leg.costs + self.per_tick * leg.gaps - credit[:, :, None]


class Pricing:
    """Its columns are the events' times, their states, the finishes, and those steps that have been of use so far."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("presolve", "off")
        self._listed = [np.zeros(leg.costs.shape, bool) for leg in mesh.legs]
        self._first_row: list[int] = []  # of each leg: its gap, and then the states at its two ends
        self._add_events()
        for leg in mesh.legs:
            self._add_rows_of(leg)
        self._finishes = self._add_finishes()
        for index, leg in enumerate(mesh.legs):
            quickest = leg.is_step & (leg.is_step.cumsum(axis=2) == 1)
            self._add_steps(index, quickest.nonzero())

    def _add_events(self) -> None:
        highs, states = self._highs, self._mesh.states
        reach = np.append(0.0, np.full(self._mesh.last, np.inf))
        highs.addVars(len(states), -reach, reach)
        self._first_state = list(accumulate(states, initial=len(states)))
        highs.addVars(sum(states), np.zeros(sum(states)), np.ones(sum(states)))
        for first, count in zip(self._first_state, states):
            highs.addRow(1, 1, count, np.arange(first, first + count), np.ones(count))

    def _add_rows_of(self, leg: Leg) -> None:
        highs = self._highs
        self._first_row.append(highs.getNumRow())
        highs.addRow(0, np.inf, 2, [leg.head, leg.tail], [1, -1])
        for event in (leg.tail, leg.head):
            for state in range(self._first_state[event], self._first_state[event + 1]):
                highs.addRow(0, 0, 1, [state], [-1])

    def _add_finishes(self) -> Array:
        highs, finishes = self._highs, self._mesh.finishes
        row = highs.getNumRow()
        highs.addRow(0, 0, 1, [self._mesh.last], [-1])
        highs.addRow(1, 1, 0, [], [])
        first = highs.getNumCol()
        self._add_columns(np.zeros(len(finishes)), [row, row + 1], [finishes, 1])
        return np.arange(first, first + len(finishes))

    def _add_steps(self, index: int, steps: tuple[Array, ...]) -> None:
        leg, row = self._mesh.legs[index], self._first_row[index]
        at_tail, at_head, position = steps
        self._listed[index][steps] = True
        rows: list[Array | int] = [row, row + 1 + at_tail, row + 1 + len(leg.costs) + at_head]
        self._add_columns(leg.costs[steps], rows, [-leg.gaps[position], 1, 1])

    def _add_columns(self, costs: Array, rows: Sequence[Array | int], weights: Sequence[Array | int]) -> None:
        def by_column(entries: Sequence[Array | int]) -> Array:
            return np.stack([np.broadcast_to(each, len(costs)) for each in entries], axis=1).ravel()

        count, each = len(costs), len(rows)
        limits = np.zeros(count), np.full(count, np.inf)
        starts = np.arange(count) * each
        self._highs.addCols(count, costs, *limits, count * each, starts, by_column(rows), by_column(weights))

    def prices(self, finish_costs: Array) -> list[Price] | None:
        """For each leg, where each finish costs this much more. None if not even a blend ends in time."""
        columns, is_open = self._finishes, finish_costs < np.inf
        if not is_open.any():
            return None
        costs = np.where(is_open, finish_costs - finish_costs.min(), 0.0)
        self._highs.changeColsCost(len(columns), columns, costs)
        self._highs.changeColsBounds(
            len(columns), columns, np.zeros(len(columns)), np.where(is_open, np.inf, 0.0)
        )
        for _ in range(_MOST_ROUNDS):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kInfeasible:
                return None
            if status != highspy.HighsModelStatus.kOptimal:
                raise TooMuchWork
            duals = np.array(self._highs.getSolution().row_dual)
            prices = [_price_in(duals[row:], leg) for row, leg in zip(self._first_row, self._mesh.legs)]
            if not sum(self._add_bargains(index, price) for index, price in enumerate(prices)):
                break
        return prices

    def _add_bargains(self, index: int, price: Price) -> int:
        """Lists the best step for each pair of states, if it would lower the cost. Gives their number."""
        charged = price.charged(self._mesh.legs[index])
        charged[self._listed[index]] = np.inf
        at_tail, at_head = (charged.min(axis=2) < -_NOISE).nonzero()
        if len(at_tail):
            self._add_steps(index, (at_tail, at_head, charged[at_tail, at_head].argmin(axis=1)))
        return len(at_tail)


def _price_in(duals: Array, leg: Leg) -> Price:
    tails, heads, _ = leg.costs.shape
    return Price(max(0.0, float(duals[0])), duals[1 : 1 + tails], duals[1 + tails : 1 + tails + heads])
