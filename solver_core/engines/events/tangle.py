"""The cheapest way through a block that is too tangled to eliminate, under one limit after another."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.engines.common.clock import Clock
from solver_core.engines.events.block_mesh import BlockMesh
from solver_core.engines.events.block_model import BlockModel
from solver_core.engines.events.core import Core
from solver_core.engines.events.graph import EventGraph
from solver_core.engines.events.sieve.mesh import TooMuchWork
from solver_core.engines.events.sieve.search import Stride
from solver_core.engines.events.staircase import Indexes, Pick, Staircase


class Answer(NamedTuple):
    """`proven`: nothing within the limit is cheaper."""

    ticks: int
    cost: float
    proven: bool
    steps: Indexes


class _Tries(NamedTuple):
    """The core's plans for some limits."""

    limits: Indexes
    picks: list[Pick]
    proven: bool


class Tangle:
    """Its due dates must be within reach. With `in_bands`, neighbouring limits are answered together."""

    def __init__(self, block: EventGraph, in_bands: bool) -> None:
        self.shortest = block.earliest()[block.last]
        self.longest = block.earliest(longest=True)[block.last]
        self._core = Core(block)
        self._solver = _Solver(self._core.graph)
        self._stride = Stride()
        self._in_bands = in_bands
        self.answers: dict[int, Answer] = {}  # by limit

    def within(self, limit: int, clock: Clock) -> Answer | None:
        """None if there is no time to find any."""
        limit = min(limit, self.longest)
        if limit == self.longest and limit not in self.answers:
            self._take(self._core.cheapest, np.array([limit]), proven=True)
        while not (clock.expired or self._is_settled(limit)):
            if self._solver.graph is not self._core.graph:
                self._solver = _Solver(self._core.graph)
            tries = self._solver.tries(self._lowest_open(limit), limit, self._stride, clock)
            self._take(self._core.steps_of(tries.picks, len(tries.limits)), tries.limits, tries.proven)
            if not tries.proven:
                break
        return self.answers.get(limit)

    def at_full_speed(self) -> Answer:
        """It takes no search, and keeps any limit that can be kept."""
        steps = np.zeros_like(self._core.cheapest)
        return Answer(self.shortest, self._core.costs(steps)[0], False, steps[:, 0])

    def _is_settled(self, limit: int) -> bool:
        return limit in self.answers and self.answers[limit].proven

    def _lowest_open(self, limit: int) -> int:
        below = [each for each in self.answers if each < limit and self._is_settled(each)]
        return max(below, default=self.shortest - 1) + 1 if self._in_bands else limit

    def _take(self, steps: Indexes, limits: Indexes, proven: bool) -> None:
        fitting, finishes = self._core.admit(steps, limits)
        for plan, cost in zip(fitting.tolist(), self._core.costs(steps[:, fitting])):
            self.answers[int(limits[plan])] = Answer(int(finishes[plan]), cost, proven, steps[:, plan])

    def staircase_of(self, answers: Sequence[Answer]) -> Staircase:
        """Each must be slower and cheaper than the last."""
        durations, costs, _, steps = map(np.array, zip(*answers))

        def parts(own: Indexes) -> Iterator[Pick]:
            return zip(self._core.stairs, steps[own].T)

        return Staircase(durations, costs, parts)


class _Solver:
    """Sifts for as long as that is quick, and otherwise takes the mixed-integer program."""

    def __init__(self, graph: EventGraph) -> None:
        self.graph = graph
        self._mesh: BlockMesh | None = None
        with suppress(TooMuchWork):
            self._mesh = BlockMesh(graph)

    @cached_property
    def _model(self) -> BlockModel:
        return BlockModel([self.graph])

    def tries(self, lowest: int, top: int, stride: Stride, clock: Clock) -> _Tries:
        if self._mesh:
            with suppress(TooMuchWork):
                found = self._mesh.sifter.band(lowest, top, stride, clock)
                return _Tries(found.finishes, list(self._mesh.picks_in(found)), True)
        plan = self._model.best(0.0, clock, top)
        return _Tries(np.array([top]), plan.picks, plan.settled)
