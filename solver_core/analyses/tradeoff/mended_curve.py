"""A curve from a quick method that may leave some deadlines open. Each of those takes a search of its own."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Protocol

import numpy as np

from solver_core.analyses.tradeoff.bulk import Claims, as_columns, checked_points, portions
from solver_core.analyses.tradeoff.deadlines import Deadlines
from solver_core.analyses.tradeoff.points import Curve
from solver_core.analyses.tradeoff.sweep import Found, sweep
from solver_core.engines.common.clock import Clock
from solver_core.model.project import Project


class QuickMethod(Protocol):
    """Each `Found.plan` is a column of options and one of crashes. None leaves the question open."""

    def fastest(self, clock: Clock) -> Found | None: ...

    def cheapest_within(self, deadline: float | None, clock: Clock) -> Found | None: ...

    def known(self, deadline: float | None) -> Found | None:
        """Without any more work."""


def mended_curve(project: Project, quick: QuickMethod, clock: Clock) -> Curve:
    """For a project that the checker of curves takes."""
    searches = cache(lambda: Deadlines(project))

    def within(deadline: float | None, clock: Clock) -> Found | None:
        if found := quick.cheapest_within(deadline, clock):
            return found
        searched = None if clock.expired else searches().cheapest_within(deadline, clock)
        return searched and _as_column(searched)

    fastest = quick.fastest(clock.share(0.3)) or _as_column(searches().fastest(clock))
    cheapest = within(None, clock.share(0.2))
    found, complete = sweep(
        fastest, cheapest or fastest._replace(proven=False), within, clock, known=quick.known
    )
    points = checked_points(project, _claims(project, found[::-1]))
    return Curve(project, points, "optimal" if complete else "feasible")


def _as_column(searched: Found) -> Found:
    options, crashes = as_columns([searched.plan.choices])
    return searched._replace(plan=(options[:, 0], crashes[:, 0]))


def _claims(project: Project, found: Sequence[Found]) -> Iterator[Claims]:
    for portion in portions(project, len(found)):
        durations, costs, proven, plans = zip(*found[portion])
        options, crashes = (np.array(each).T for each in zip(*plans))
        yield Claims(options, crashes, np.array(durations), np.array(costs), proven)
