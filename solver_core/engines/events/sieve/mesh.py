"""Events joined by legs. An event has a time, and may have a *state* as well, such as the pace of a crew."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver_core.engines.events.tables import Counting, Pair, Tables
from solver_core.scheduling.batch import Array

MOST_CELLS = 60_000_000  # held at once
_FAR = 2**40
_FEW_POINTS = 8  # that sifting may hope to leave to each event
_SECONDS_IF_THIN = 0.2


class TooMuchWork(Exception):
    """For the time that there is, or for the memory. Another method has to take over."""


def is_thin(events: int, pairs: Sequence[Pair]) -> bool:
    """Whether legs between these pairs are so little tangled that sifting has a chance."""
    sizes = dict.fromkeys(range(events), _FEW_POINTS) | {0: 1}
    return Tables(sizes, pairs, events - 1, tries=1).seconds < _SECONDS_IF_THIN


class Points(NamedTuple):
    """What is still open to an event: pairs of a state and a time, in order."""

    states: Array
    times: Array

    def only(self, kept: Array) -> "Points":
        return Points(self.states[kept], self.times[kept])


@dataclass(frozen=True, eq=False)
class Leg:
    """`costs[tail's state, head's state, gap - shortest]` falls with the gap. The last holds for any longer gap."""

    tail: int
    head: int
    shortest: int
    costs: Array

    @property
    def longest(self) -> int:
        return self.shortest + self.costs.shape[2] - 1

    @property
    def gaps(self) -> Array:
        return np.arange(self.shortest, self.longest + 1)

    @cached_property
    def is_step(self) -> Array:
        """Where the cost drops. Any other gap is one of these and a wait."""
        before = np.full_like(self.costs, np.inf)
        before[:, :, 1:] = self.costs[:, :, :-1]
        return self.costs < before

    def position_of(self, gaps: Array) -> Array:
        """In `costs`; -1 for a gap that is too short."""
        return np.clip(gaps - self.shortest, -1, self.longest - self.shortest)

    def table(self, by_gap: Callable[[Array], Array], tails: Points, heads: Points) -> Array:
        """A row for each point of its tail. `by_gap` gives some figure for each pair of states at these gaps."""
        gaps = np.arange(heads.times.min() - tails.times.max(), heads.times.max() - tails.times.min() + 1)
        figures = by_gap(gaps)
        figures[:, :, gaps < self.shortest] = np.inf
        soonest, latest = heads.times.min(), heads.times.max()
        windows = sliding_window_view(figures, latest - soonest + 1, axis=2)
        rows = windows[
            tails.states[:, None], np.unique(heads.states), (tails.times.max() - tails.times)[:, None]
        ]
        table = rows.reshape(len(rows), -1)
        if table.shape[1] == len(heads.times):
            return table
        states = np.unique(heads.states, return_inverse=True)[1]
        return table.take(states * rows.shape[2] + heads.times - soonest, axis=1)


@dataclass(frozen=True)
class Mesh:
    """Event 0 is at tick 0, and the last event is the finish. Both have one state.

    Legs run from lower events to higher, and are in the order of their heads. A leg back to event 0 is a due date.
    """

    states: Sequence[int]  # how many each event has
    legs: Sequence[Leg]

    @property
    def last(self) -> int:
        return len(self.states) - 1

    def earliest(self, lengths: Sequence[int]) -> list[int]:
        """With each leg this long, and without the due dates."""
        times = [0] + [-_FAR] * self.last
        for leg, length in zip(self.legs, lengths):
            if leg.head:
                times[leg.head] = max(times[leg.head], times[leg.tail] + length)
        return times

    @cached_property
    def finishes(self) -> Array:
        """Every tick at which a plan at its earliest times could end, and maybe some more."""
        soonest = self.earliest([leg.shortest for leg in self.legs])[-1]
        latest = self.earliest([leg.longest for leg in self.legs])[-1]
        return np.arange(soonest, latest + 1)

    @cached_property
    def counting(self) -> Counting:
        return Counting([leg.costs[leg.is_step] for leg in self.legs])

    @cached_property
    def most_cost(self) -> float:
        return sum(float(leg.costs[leg.is_step].max()) for leg in self.legs)

    @property
    def no_solutions(self) -> "Solutions":
        nothing = np.zeros((len(self.states), 0), np.intp)
        return Solutions(np.zeros(0), nothing, nothing)

    def without_costs(self) -> "Mesh":
        """Only what can be done in how long."""
        legs = [replace(leg, costs=np.where(leg.costs < np.inf, 0.0, np.inf)) for leg in self.legs]
        return Mesh(self.states, legs)


class Solutions(NamedTuple):
    """The cheapest for each of some finishes. `states` and `times` have a row for each event, and a column for each."""

    costs: Array
    states: Array
    times: Array

    @property
    def finishes(self) -> Array:
        return self.times[-1]

    @staticmethod
    def joined(parts: Sequence["Solutions"]) -> "Solutions":
        """In the order of their finishes."""
        whole = Solutions(*(np.concatenate(each, axis=-1) for each in zip(*parts)))
        return whole.only(whole.finishes.argsort())

    def only(self, columns: Array) -> "Solutions":
        return Solutions(*(each[..., columns] for each in self))
