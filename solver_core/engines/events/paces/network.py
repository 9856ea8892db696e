"""The ticks from one activity's start to another's, for each pair of their paces."""

from itertools import product
from typing import NamedTuple

import numpy as np

from solver_core.engines.events.sieve.mesh import TooMuchWork
from solver_core.engines.events.translation import ticks_within, ways_of
from solver_core.model.graph import successor_lists, topological_order
from solver_core.model.plan import Choice
from solver_core.model.project import Activity, Link, Project
from solver_core.scheduling.batch import Array
from solver_core.scheduling.layout import Layout, layout_of
from solver_core.scheduling.ties import ties
from solver_core.scheduling.working_time import offset

_NO_LINK = -(2**40)
_MOST_STATES = 60


class Ways(NamedTuple):
    """An activity's states: the cheapest choice for each pace and number of crews. Paces are in ticks."""

    choices: list[Choice]
    paces: Array
    costs: Array
    layouts: dict[Layout, Array]  # with the states that have it

    @property
    def spans(self) -> Array:
        """From its start to its finish."""
        work = np.zeros(len(self.paces))
        for layout, states in self.layouts.items():
            work[states] = layout.end(layout.last_units[0])
        return _ticks(work * self.paces)


def _ticks(lengths: Array) -> Array:
    return np.rint(lengths).astype(np.int64)


def _ways(project: Project, activity: Activity, tick: float) -> Ways:
    cheapest: dict[tuple[float, int], tuple[float, Choice]] = {}
    for pace, cost, choice in ways_of(activity, project.settings.crash_step):
        state = round(pace / tick, 6), activity.options[choice.option].crews
        cheapest[state] = min((cost, choice), cheapest.get(state, (cost, choice)))
    if len(cheapest) > _MOST_STATES:
        raise TooMuchWork
    paces, crews = map(np.array, zip(*cheapest))
    costs, choices = zip(*cheapest.values())
    layouts = {
        layout_of(activity, count, project.units): (crews == count).nonzero()[0]
        for count in set(crews.tolist())
    }
    return Ways(list(choices), paces, np.array(costs, float), layouts)


def _lengths(link: Link, before: Ways, after: Ways, tick: float) -> Array:
    """The ticks from start to start, by the two states."""
    lengths = np.full((len(before.paces), len(after.paces)), _NO_LINK)
    for (leader, rows), (follower, columns) in product(before.layouts.items(), after.layouts.items()):
        for tie in ties(link, leader, follower):
            ticks = offset(
                tie.ahead, before.paces[rows, None], link.lag / tick, tie.behind, after.paces[columns]
            )
            at = np.ix_(rows, columns)
            lengths[at] = np.maximum(lengths[at], _ticks(ticks))
    return lengths


class PaceNetwork:
    """The activities are followed by two more nodes: the project's start, and its finish. A Finish by leads back to the start."""

    def __init__(self, project: Project, tick: float) -> None:
        self.tick = tick
        self.ways = [_ways(project, activity, tick) for activity in project.activities]
        self.first, self.last = len(self.ways), len(self.ways) + 1
        self.arcs: dict[tuple[int, int], Array] = {}
        for link in project.links:
            before, after = link.predecessor, link.successor
            self._add(before, after, _lengths(link, self.ways[before], self.ways[after], tick))
        self._add_ends(project)
        forwards = (pair for pair in self.arcs if pair[1] != self.first)
        self.order = topological_order(successor_lists(self.last + 1, forwards))

    def _add(self, tail: int, head: int, lengths: Array) -> None:
        if lengths.max() > _NO_LINK:
            self.arcs[tail, head] = np.maximum(lengths, self.arcs.get((tail, head), lengths))

    def _add_ends(self, project: Project) -> None:
        """Only where the links do not see to it that work starts after day 0, and ends before the project does."""
        spans = [own.spans for own in self.ways]
        held_back = {head for (_, head), lengths in self.arcs.items() if lengths.min() >= 0}
        outlasted = {
            tail
            for (tail, head), lengths in self.arcs.items()
            if (lengths + spans[head] >= spans[tail][:, None]).all()
        }
        for index, (activity, span) in enumerate(zip(project.activities, spans)):
            if activity.not_before or index not in held_back:
                self._add(self.first, index, _ticks(np.full((1, len(span)), activity.not_before / self.tick)))
            if index not in outlasted:
                self._add(index, self.last, span[:, None])
            if activity.finish_by is not None:
                due = ticks_within(activity.finish_by, self.tick)
                self._add(index, self.first, span[:, None] - due)
