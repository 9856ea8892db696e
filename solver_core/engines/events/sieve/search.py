"""A mesh's best plan, or a stretch of its curve, by sifting within ever wider margins."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver_core.engines.common.best_so_far import BestSoFar
from solver_core.engines.common.clock import Clock
from solver_core.engines.common.goals import DURATION
from solver_core.engines.events.sieve.excess import Excess
from solver_core.engines.events.sieve.mesh import Mesh, Solutions, TooMuchWork
from solver_core.engines.events.sieve.prices import Pricing
from solver_core.engines.events.sieve.sifting import cheapest_within
from solver_core.engines.events.staircase import SAME_COST
from solver_core.scheduling.batch import Array

_WIDENING = 1.6
_LEAST_MARGIN = 0.01
_WIDEST_BAND = 24


@dataclass
class Stride:
    """What one band of finishes teaches for the next: how many to seek at once, and the margin that it needed."""

    width: int = _WIDEST_BAND
    margin: float = math.inf
    margin_in_ticks: float = 1.0

    def first_margin(self, rate: float) -> float:
        """Too small a margin is refuted quickly, so it errs on that side."""
        return max(min(self.margin, self.margin_in_ticks * rate), _LEAST_MARGIN)

    def learn(self, margin: float, rate: float) -> None:
        self.margin = margin
        self.margin_in_ticks = margin / max(rate, _LEAST_MARGIN)

    def shorten(self, width: int) -> None:
        self.width = width // 2
        self.margin /= 2


def can_sift_for(best: BestSoFar) -> bool:
    """The fastest plan within a Budget may lie anywhere on the curve."""
    return best.goals[0] is not DURATION or best.project.settings.budget is None


class Sifter:
    """Raises TooMuchWork when the clock runs out, or where eliminating would take more seconds than its `patience`."""

    def __init__(self, mesh: Mesh, patience: float = math.inf) -> None:
        self.mesh = mesh
        self._patience = patience
        self._pricing = Pricing(mesh)

    def best_for(self, best: BestSoFar, tick: float, clock: Clock) -> Solutions:
        """By the search's own goals, charges and Deadline, if the mesh is its whole project."""
        if best.goals[0] is DURATION:
            return self.fastest(clock)
        days = self.mesh.finishes * tick
        return self.best(
            np.where(days <= best.project.most_days, best.project.indirect_cost(days), np.inf), clock
        )

    def fastest(self, clock: Clock) -> Solutions:
        """The cheapest of the fastest; none if the due dates cannot be met."""
        mesh = self.mesh
        soonest = mesh.finishes[:1]
        if max(mesh.states) > 1:  # otherwise every leg can be at its shortest at once
            free = mesh.without_costs()
            soonest = Sifter(free, self._patience).best(1.0 * free.finishes, clock).finishes
        return self.best(np.where(np.isin(mesh.finishes, soonest), 0.0, np.inf), clock)

    def best(self, finish_costs: Array, clock: Clock) -> Solutions:
        """The cheapest with the cost of its finish, and of those the soonest; none if nothing ends in time."""
        prices = self._pricing.prices(finish_costs)
        if prices is None:
            return self.mesh.no_solutions
        excess = Excess(self.mesh, prices, finish_costs)
        widest = self.mesh.most_cost + finish_costs[finish_costs < np.inf].max() - excess.floor
        margin = max(excess.tick_price / 4, _LEAST_MARGIN)
        while True:
            found = cheapest_within(excess, margin, clock, self._patience)
            over = excess.of_solutions(found)
            least = over.min(initial=np.inf)
            if least <= margin or margin >= widest:
                return found.only((over <= least + SAME_COST).nonzero()[0][:1])
            margin = min(margin * _WIDENING, least)

    def band(self, lowest: int, top: int, stride: Stride, clock: Clock) -> Solutions:
        """The cheapest plan for the finish `top`, and for some below it. All from `lowest` up must be within reach."""
        while True:
            finishes = np.arange(max(lowest, top - stride.width + 1), top + 1)
            try:
                found = Solutions.joined(list(self._each_of(finishes, stride, clock)))
            except TooMuchWork:
                if len(finishes) == 1 or clock.expired:
                    raise
                stride.shorten(len(finishes))
            else:
                stride.width = min(stride.width + 1, _WIDEST_BAND)
                return found

    def _each_of(self, finishes: Array, stride: Stride, clock: Clock) -> Iterator[Solutions]:
        """At the prices of the middle one, under which no finish is much dearer than another."""
        mesh = self.mesh
        prices = self._pricing.prices(np.where(mesh.finishes == finishes[len(finishes) // 2], 0.0, np.inf))
        if prices is None:
            raise TooMuchWork
        rate = sum(price.per_tick for leg, price in zip(mesh.legs, prices) if leg.head == mesh.last)
        margin, needed = stride.first_margin(rate), rate / 4
        while len(finishes):
            excess = Excess(
                mesh, prices, np.where(np.isin(mesh.finishes, finishes), rate * mesh.finishes, np.inf)
            )
            found = cheapest_within(excess, margin, clock, self._patience)
            over = excess.of_solutions(found)
            is_sure = over <= margin
            yield found.only(is_sure)
            needed = over[is_sure].max(initial=needed)
            enough = over.max() + _LEAST_MARGIN if len(over) == len(finishes) else np.inf
            finishes = np.setdiff1d(finishes, found.finishes[is_sure])
            margin = min(margin * _WIDENING, enough)
        stride.learn(needed, rate)
