"""The best plan of a repetitive project, or of one whose links can make a faster activity start later."""

from contextlib import suppress

from solver_core.engines.common.best_so_far import BestSoFar
from solver_core.engines.common.clock import Clock
from solver_core.engines.events.paces.chains import PaceMesh
from solver_core.engines.events.paces.network import PaceNetwork
from solver_core.engines.events.search import offer_the_best
from solver_core.engines.events.sieve.mesh import TooMuchWork
from solver_core.engines.events.sieve.search import Sifter, can_sift_for
from solver_core.engines.events.translation import tick_of
from solver_core.model.project import Project


class PaceSearch:
    """Exact. It does nothing where the network is too tangled, or the paces too many."""

    def __init__(self, project: Project) -> None:
        self.tick = tick_of(project)
        self.parts: tuple[PaceMesh, Sifter] | None = None
        if self.tick:
            with suppress(TooMuchWork):
                paces = PaceMesh(PaceNetwork(project, self.tick))
                self.parts = paces, Sifter(paces.mesh)

    def search(self, best: BestSoFar, clock: Clock) -> None:
        """Settles the search, or leaves it as it was."""
        if self.parts is None or not can_sift_for(best):
            return
        paces, sifter = self.parts
        with suppress(TooMuchWork):
            found = sifter.best_for(best, self.tick, clock)
            days, costs = found.finishes * self.tick, found.costs + paces.least_cost
            offer_the_best(best, days, costs, lambda _: paces.choices_in(found)[0])
