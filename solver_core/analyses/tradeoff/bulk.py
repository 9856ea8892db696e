"""From many plans at once to the points of a curve."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver_core.analyses.tradeoff.points import CurvePoint, point_at
from solver_core.checking.batch_checker import Plans, require_all_valid
from solver_core.model.plan import Choice, normal_choices
from solver_core.model.project import Project
from solver_core.scheduling.batch import Array, Batch
from solver_core.scheduling.schedule import network_of
from solver_core.scheduling.working_time import tidy

_CELLS_AT_ONCE = 4_000_000


class Claims(NamedTuple):
    """Plans, slowest first, with the figures that their method gives. The first two have a row for each activity."""

    options: Array
    crashes: Array
    durations: Array
    costs: Array
    proven: Sequence[bool]
    starts: Array | None = None  # where the links alone do not settle them


def portions(project: Project, count: int) -> Iterator[slice]:
    """As many plans at a time as fit in memory with ease."""
    at_once = max(16, _CELLS_AT_ONCE // len(project.activities))
    return (slice(first, first + at_once) for first in range(0, count, at_once))


class Timed(NamedTuple):
    """Plans at their earliest starts. `on_time`: whether each keeps every Finish by."""

    starts: Array
    durations: Array
    on_time: Array


class Timing:
    """Times many plans at once on the project's own links."""

    def __init__(self, project: Project) -> None:
        self._project = project
        options = [option for activity in project.activities for option in activity.options]
        self._days = np.array([option.duration for option in options], float)
        self._crews = np.array([option.crews for option in options])
        self._first_options = np.cumsum([0, *(len(each.options) for each in project.activities)])[:-1, None]
        self._remanned = [
            index
            for index, each in enumerate(project.activities)
            if len({option.crews for option in each.options}) > 1
        ]
        self._batches: dict[bytes, Batch] = {}

    def paces(self, options: Array, crashes: Array) -> Array:
        return self._days[options + self._first_options] - crashes

    def of(self, options: Array, crashes: Array) -> Timed:
        """Both have a row for each activity, and a column for each plan."""
        taken = options + self._first_options
        all_paces, count = self.paces(options, crashes), options.shape[1]
        timed = Timed(np.empty(options.shape), np.empty(count), np.ones(count, bool))
        by_crews = defaultdict(list)
        for column, crews in enumerate(self._crews[taken[self._remanned]].T):
            by_crews[crews.tobytes()].append(column)
        for crews, columns in by_crews.items():
            if crews not in self._batches:
                choices = list(map(Choice, options[:, columns[0]].tolist()))
                self._batches[crews] = Batch(network_of(self._project, choices))
            batch, paces = self._batches[crews], all_paces.take(columns, axis=1)
            timed.starts[:, columns] = starts = batch.earliest(paces)
            timed.durations[columns] = batch.durations(paces, starts)
            timed.on_time[columns] = batch.keeps_finish_by(paces, starts)
        return timed


def checked_points(project: Project, portions: Iterable[Claims]) -> list[CurvePoint]:
    """Fastest first. Every plan is timed and checked."""
    timing = Timing(project)
    options_before, crashes_before = as_columns([normal_choices(project)])
    points = []
    for options, crashes, claimed, costs, proven, starts in portions:
        durations = claimed
        if starts is None:
            starts, durations, _ = timing.of(options, crashes)
        require_all_valid(project, Plans(options, crashes, starts, claimed, costs))
        changed = options != np.hstack((options_before, options[:, :-1]))
        changed |= crashes != np.hstack((crashes_before, crashes[:, :-1]))
        options_before, crashes_before = options[:, -1:], crashes[:, -1:]
        for column, (duration, cost) in enumerate(zip(durations.tolist(), costs.tolist())):
            rows = changed[:, column].nonzero()[0]
            choices = map(Choice, options[rows, column].tolist(), crashes[rows, column].tolist())
            changes = list(zip(rows.tolist(), choices))
            points.append(point_at(project, tidy(duration), round(cost, 6), proven[column], changes))
    return points[::-1]


def as_columns(plans: Sequence[Sequence[Choice]]) -> tuple[Array, Array]:
    """Their options, and their crashes."""
    options = np.array([[choice.option for choice in choices] for choices in plans])
    crashes = np.array([[choice.crash for choice in choices] for choices in plans], float)
    return options.T, crashes.T
