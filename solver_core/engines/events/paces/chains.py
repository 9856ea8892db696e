"""Each chain of activities as one leg, so that the mesh's events are those where paths part or meet."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver_core.engines.events.paces.network import PaceNetwork
from solver_core.engines.events.sieve.mesh import MOST_CELLS, Leg, Mesh, Solutions, TooMuchWork, is_thin
from solver_core.model.graph import successor_lists
from solver_core.model.plan import Choice
from solver_core.scheduling.batch import Array


class _Merged(NamedTuple):
    """An activity in a chain: the leg up to it, and the ticks from it to the next, by both their states."""

    activity: int
    leg: Leg
    onward: Array


class PaceMesh:
    """Raises TooMuchWork if the mesh would be too tangled or too large. Its costs are those above `least_cost`."""

    def __init__(self, network: PaceNetwork) -> None:
        self._network = network
        self._heads = successor_lists(network.last + 1, network.arcs)
        entries = np.bincount([head for _, head in network.arcs])
        self._junctions = [
            node
            for node in network.order
            if node >= network.first or (entries[node], len(self._heads[node])) != (1, 1)
        ]
        self._event_of = {node: event for event, node in enumerate(self._junctions)}
        if not is_thin(len(self._junctions), list(self._pairs())):
            raise TooMuchWork
        self.least_cost = sum(float(own.costs.min()) for own in network.ways)
        self._extras = [*(own.costs - own.costs.min() for own in network.ways), np.zeros(1), np.zeros(1)]
        self._cells = 0
        self._chains = sorted(self._all_chains(), key=lambda chain: chain[0].head)
        states = [len(self._extras[node]) for node in self._junctions]
        self.mesh = Mesh(states, [leg for leg, _ in self._chains])

    def _path_from(self, node: int) -> list[int]:
        """Up to the next junction."""
        path = [node]
        while path[-1] not in self._event_of:
            path += self._heads[path[-1]]
        return path

    def _pairs(self) -> Iterator[tuple[int, int]]:
        for tail, junction in enumerate(self._junctions):
            for node in self._heads[junction]:
                yield tail, self._event_of[self._path_from(node)[-1]]

    def _all_chains(self) -> Iterator[tuple[Leg, list[_Merged]]]:
        """The first that leaves a junction pays for it."""
        for junction in self._junctions:
            for turn, node in enumerate(self._heads[junction]):
                yield self._chain([junction, *self._path_from(node)], self._extras[junction] * (turn == 0))

    def _chain(self, path: list[int], paid: Array) -> tuple[Leg, list[_Merged]]:
        """`paid` is by the state of the path's first node."""
        at_rest = np.where(np.eye(len(paid)), paid, np.inf)[:, :, None]
        leg = Leg(self._event_of[path[0]], self._event_of[path[-1]], 0, at_rest)
        merged = []
        for node, following in pairwise(path):
            onward = self._network.arcs[node, following]
            self._cells += len(paid) * onward.shape[1] * (leg.costs.shape[2] + int(np.ptp(onward)))
            if self._cells > MOST_CELLS:
                raise TooMuchWork
            if node == path[0]:
                leg = _extended(leg, np.zeros(len(paid)), onward)
            else:
                merged.append(_Merged(node, leg, onward))
                leg = _extended(leg, self._extras[node], onward)
        return leg, merged

    def choices_in(self, solutions: Solutions) -> list[list[Choice]]:
        """For each of them."""
        ways = self._network.ways
        return [
            [own.choices[state] for own, state in zip(ways, column)]
            for column in self._states_in(solutions).T.tolist()
        ]

    def _states_in(self, solutions: Solutions) -> Array:
        """A row for each activity. Each chain is traced back from its head."""
        states = np.zeros((self._network.last + 1, len(solutions.costs)), np.intp)
        states[self._junctions] = solutions.states
        for whole, merged in self._chains:
            at_tail, at_head = solutions.states[whole.tail], solutions.states[whole.head]
            gaps = solutions.times[whole.head] - solutions.times[whole.tail]
            for activity, leg, onward in reversed(merged):
                left = gaps - onward[:, at_head]
                costs = leg.costs[at_tail, np.arange(len(onward))[:, None], leg.position_of(left)]
                costs = np.where(left < leg.shortest, np.inf, costs + self._extras[activity][:, None])
                states[activity] = costs.argmin(axis=0)
                gaps, at_head = gaps - onward[states[activity], at_head], states[activity]
        return states[: self._network.first]


def _extended(leg: Leg, extras: Array, onward: Array) -> Leg:
    """By one more activity, which costs `extras` and leads `onward` to the next."""
    tails, _, count = leg.costs.shape
    shifts = onward - onward.min()
    costs = np.full((tails, onward.shape[1], count + shifts.max()), np.inf)
    for state, extra in enumerate(extras):
        paid = leg.costs[:, state] + extra
        for following, shift in enumerate(shifts[state].tolist()):
            window = costs[:, following, shift : shift + count]
            np.minimum(window, paid, out=window)
    costs = np.minimum.accumulate(costs, axis=2)
    first = int(np.isfinite(costs).any(axis=(0, 1)).argmax())
    last = int((costs == costs[:, :, -1:]).all(axis=(0, 1)).argmax())
    return replace(
        leg, shortest=leg.shortest + int(onward.min()) + first, costs=costs[:, :, first : last + 1]
    )
