"""A block as a mesh, and the mesh's solutions as a staircase."""

from collections.abc import Iterator

import numpy as np

from solver_core.engines.common.clock import Clock
from solver_core.engines.events.graph import EventGraph
from solver_core.engines.events.sieve.mesh import MOST_CELLS, Leg, Mesh, Solutions, TooMuchWork, is_thin
from solver_core.engines.events.sieve.search import Sifter, Stride
from solver_core.engines.events.staircase import Indexes, Pick, Staircase, falling

_SOLVES_OF_PATIENCE = 3


class BlockMesh:
    """Raises TooMuchWork if the block is too tangled or too finely timed."""

    def __init__(self, block: EventGraph) -> None:
        number = {event: position for position, event in enumerate(block.order())}
        self._arcs = [(number[tail], number[head], stair) for tail, head, stair in block.arcs()]
        cells = sum(stair.longest - stair.shortest for _, _, stair in self._arcs)
        if cells > MOST_CELLS or not is_thin(len(number), [arc[:2] for arc in self._arcs]):
            raise TooMuchWork
        legs = [_leg(*arc) for arc in self._arcs]
        if block.due is not None:
            legs.append(Leg(number[block.due], 0, 0, np.zeros((1, 1, 1))))
        self.mesh = Mesh([1] * len(number), sorted(legs, key=lambda leg: leg.head))
        self.sifter = Sifter(self.mesh, _SOLVES_OF_PATIENCE * block.solver_seconds)
        self._least_cost = sum(float(stair.costs[-1]) for _, _, stair in self._arcs)

    def picks_in(self, solutions: Solutions) -> Iterator[Pick]:
        """Each arc's step in each of them."""
        for tail, head, stair in self._arcs:
            yield stair, stair.step_within(solutions.times[head] - solutions.times[tail])

    def staircase_of(self, solutions: Solutions) -> Staircase:
        """Each must be the soonest at its cost."""

        def parts(own: Indexes) -> Iterator[Pick]:
            return self.picks_in(solutions.only(own))

        return Staircase(solutions.finishes, solutions.costs + self._least_cost, parts)

    def whole_staircase(self, clock: Clock) -> Staircase:
        """Band by band, from the slowest finish."""
        lowest, top = self.mesh.finishes[[0, -1]].tolist()
        bands, stride = [], Stride()
        while top >= lowest:
            bands.append(self.sifter.band(lowest, top, stride, clock))
            top -= len(bands[-1].costs)
        every = Solutions.joined(bands)
        return self.staircase_of(every.only(falling(every.costs)))


def _leg(tail: int, head: int, stair: Staircase) -> Leg:
    steps = stair.step_within(np.arange(stair.shortest, stair.longest + 1))
    return Leg(tail, head, stair.shortest, (stair.costs - stair.costs[-1])[steps][None, None])
