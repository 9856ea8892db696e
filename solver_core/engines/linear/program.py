"""The program's columns are the starts of the activities that can matter, their crashes, and the project's end.

It goes to HiGHS without PuLP, which would build it anew for every deadline.
"""

import math
from typing import NamedTuple

import highspy
import numpy as np

from solver_core.engines.linear.arcs import Arc, arcs_of, binding
from solver_core.model.project import TOLERANCE, Project
from solver_core.scheduling.batch import Array


class NotExact(Exception):
    """There is no answer, or its crashes are not in whole steps. Another method has to take over."""


class Crashed(NamedTuple):
    """The least direct cost that ends by `deadline`."""

    deadline: float
    cost: float
    crashes: Array


class CrashProgram:
    """It lets a crash be any fraction. With whole figures, its corners are whole all the same."""

    def __init__(self, project: Project) -> None:
        options = [activity.candidates[0] for activity in project.activities]
        not_before = [activity.not_before for activity in project.activities]
        most = [option.most_crash for option in options]
        arcs = binding(list(arcs_of(project, [option.duration for option in options])), not_before, most)
        slopes = np.array([option.slope for option in options])
        matters = np.isin(np.arange(len(options)), [node for arc in arcs for node in arc[:2]]) | (slopes < 0)
        self._step = project.settings.crash_step
        self._normal_cost = math.fsum(option.cost for option in options)
        self._matters = matters
        self._count = int(matters.sum())
        self._end = 2 * self._count
        self._most, self._slopes = np.array(most, float)[matters], slopes[matters]
        self._costs = np.concatenate((np.zeros(self._count), self._slopes, [0.0]))
        self._highs = highspy.Highs()
        self._highs.silent()
        self._add_columns(np.array(not_before, float)[matters])
        self._add_rows(arcs)

    def _add_columns(self, not_before: Array) -> None:
        lows = np.concatenate((not_before, np.zeros(self._count + 1)))
        highs = np.concatenate((np.full(self._count, np.inf), self._most, [np.inf]))
        self._highs.addVars(len(lows), lows, highs)
        self._aim_at(self._costs)

    def _add_rows(self, arcs: list[Arc]) -> None:
        tails, heads, days, ahead, behind = map(np.array, zip(*arcs))
        day_0 = -1  # which needs no column
        starts = np.append(self._matters.cumsum() - 1, [self._end, day_0])
        tails, heads = starts[tails], starts[heads]
        columns = np.column_stack((heads, tails, tails + self._count, heads + self._count))
        weights = np.column_stack((heads != day_0, -np.ones(len(arcs)), ahead, -behind))
        used = weights != 0
        firsts = np.append(0, used.sum(axis=1).cumsum())[:-1]
        ceilings = np.full(len(arcs), np.inf)
        self._highs.addRows(len(arcs), days, ceilings, used.sum(), firsts, columns[used], weights[used])

    def _aim_at(self, costs: Array) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def _solved(self, deadline: float) -> Array:
        self._highs.changeColBounds(self._end, 0.0, deadline)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise NotExact
        return np.array(self._highs.getSolution().col_value)

    def shortest(self) -> float:
        """The duration of the fastest plan."""
        self._aim_at(np.arange(self._end + 1) // self._end * 1.0)
        end = float(self._solved(math.inf)[self._end])
        self._aim_at(self._costs)
        return end

    def shortest_of_cheapest(self) -> float:
        """The duration beyond which more time saves nothing."""
        extra = float(self._costs @ self._solved(math.inf))
        priced = self._costs.nonzero()[0]
        self._highs.addRow(-np.inf, extra, len(priced), priced, self._costs[priced])
        end = self.shortest()
        self._highs.deleteRows(1, np.array([self._highs.getNumRow() - 1]))
        return end

    def cheapest_within(self, deadline: float) -> Crashed:
        """Raises NotExact unless every crash is one that a plan may take."""
        found = self._solved(deadline)[self._count : self._end]
        step = self._step
        in_steps = ((found / step).round() * step if step else found).round(9)
        crashes = np.where(found >= self._most - TOLERANCE, self._most, in_steps.clip(0))
        if np.abs(crashes - found).max() > TOLERANCE:
            raise NotExact
        of_all = np.zeros(len(self._matters))
        of_all[self._matters] = crashes
        return Crashed(deadline, self._normal_cost + float(self._slopes @ crashes), of_all)
