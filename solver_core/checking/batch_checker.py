"""The independent checker for many plans at once, so that a curve of hundreds is checked in a blink.

It takes projects in which nothing takes turns, and no crew idles. Like `checker`, it reads only plain fields.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.checking.checker import CheckFailed
from solver_core.model.features import Feature, Support
from solver_core.model.project import Activity, Link, Option, Project

SUPPORT = Support(
    "The checker of curves",
    frozenset(
        {
            Feature.OPTIONS,
            Feature.CRASHING,
            Feature.CRASHING_BY_FRACTIONS,
            Feature.LINKS_TO_STARTS,
            Feature.LINKS_TO_FINISHES,
            Feature.PERCENTAGE_LAGS,
            Feature.NOT_BEFORE,
            Feature.FINISH_BY,
            Feature.UNITS,
            Feature.CREWS,
            Feature.STAGE_BUFFERS,
            Feature.ONE_OFF_WORK,
            Feature.DOWNWARD_CREWS,
            Feature.LINKS_BETWEEN_UNITS,
            Feature.DAILY_LIMITS,  # only where there is enough for everything at once
            Feature.TOTALS,
            # A curve is of direct cost, and these cut nothing off it.
            Feature.DEADLINE,
            Feature.BUDGET,
            Feature.OVERHEADS,
            Feature.CONTRACT,
            Feature.SHAPED_CHARGES,
            Feature.DATED_CHARGES,
            Feature.LATE_TIMING,
            Feature.DATES,
        }
    ),
)
Array = NDArray[Any]
_DAY = 1e-5


class Plans(NamedTuple):
    """The first three have a row for each activity. All have a column for each plan."""

    options: Array
    crashes: Array
    starts: Array
    durations: Array
    direct_costs: Array


class _Work(NamedTuple):
    """Each has a row for each activity."""

    starts: Array
    finishes: Array
    paces: Array
    staggers: Array


def require_all_valid(project: Project, plans: Plans) -> None:
    """Raises CheckFailed at the first rule that any of the plans breaks."""
    for violation in _violations(project, plans):
        raise CheckFailed(f"A plan failed the independent check: {violation}")


def _figures(option: Option) -> tuple[float, float, float, float]:
    """Duration and cost; the most days that a crash saves, and what that adds."""
    if option.crash_duration is None or option.crash_cost is None:
        return option.duration, option.cost, 0, 0
    saved = option.duration - option.crash_duration
    return option.duration, option.cost, saved, option.crash_cost - option.cost


def _violations(project: Project, plans: Plans) -> Iterator[str]:
    if not SUPPORT.covers(project) or not _never_short(project):
        yield "the project is not of the kind that can be checked in bulk."
    counts = np.array([len(activity.options) for activity in project.activities])
    if (plans.options < 0).any() or (plans.options >= counts[:, None]).any():
        yield "an option does not exist."
    figures = np.array([_figures(option) for activity in project.activities for option in activity.options])
    first_options = counts.cumsum() - counts
    taken = plans.options + first_options[:, None]
    costs = figures[taken, 1]
    if plans.crashes.any():
        most = figures[taken, 2]
        if not _crashes_allowed(plans.crashes, most, project.settings.crash_step):
            yield "a crash is too long, or not in steps."
        shares = plans.crashes / np.where(most > 0, most, 1)
        costs = costs + shares * figures[taken, 3]
    paces = figures[taken, 0] - plans.crashes
    finishes = plans.starts + paces
    staggers = paces  # from the start of one unit to that of the next
    if project.settings.units > 1:
        crews = np.array([option.crews for activity in project.activities for option in activity.options])
        staggers = paces / crews[taken]
        finishes = finishes + staggers * np.array(
            [[_units(project, each) - 1] for each in project.activities]
        )
    yield from _activities(project, plans, finishes)
    yield from _links(project, _Work(plans.starts, finishes, paces, staggers))
    if not np.allclose(finishes.max(axis=0), plans.durations, rtol=0, atol=_DAY):
        yield "the duration is wrong."
    if not np.allclose(costs.sum(axis=0), plans.direct_costs, rtol=1e-9, atol=1e-3):
        yield "the direct cost is wrong."


def _units(project: Project, activity: Activity) -> int:
    return 1 if activity.once else project.settings.units


def _never_short(project: Project) -> bool:
    """Whether each resource suffices for every activity at once, on whichever option needs most of it."""
    at_once: Counter[str] = Counter()
    in_all: Counter[str] = Counter()
    for activity in project.activities if project.resources else ():
        units = _units(project, activity)
        options = [each for at, each in enumerate(activity.options) if activity.fixed_option in (None, at)]
        at_once += _heaviest((option, min(option.crews, units)) for option in options)
        in_all += _heaviest((option, units) for option in options)
    return all(
        limit is None or needed[name] <= limit + _DAY
        for name, resource in project.resources.items()
        for needed, limit in ((at_once, resource.available), (in_all, resource.total))
    )


def _heaviest(options: Iterable[tuple[Option, int]]) -> Counter[str]:
    """Each option's needs count so many times."""
    heaviest: Counter[str] = Counter()
    for option, times in options:
        heaviest |= Counter({name: amount * times for name, amount in option.resources})
    return heaviest


def _crashes_allowed(crashes: Array, most: Array, step: float) -> bool:
    allowed = (crashes >= -_DAY) & (crashes <= most + _DAY)
    if step:
        in_steps = np.abs(crashes - (crashes / step).round() * step) <= _DAY
        in_full = np.abs(crashes - most) <= _DAY
        allowed &= in_steps | in_full
    return bool(allowed.all())


def _activities(project: Project, plans: Plans, finishes: Array) -> Iterator[str]:
    for row, activity in enumerate(project.activities):
        if activity.fixed_option is not None and (plans.options[row] != activity.fixed_option).any():
            yield f"{activity.id} does not take its fixed option."
        if plans.starts[row].min() < activity.not_before - _DAY:
            yield f"{activity.id} starts too early."
        if activity.finish_by is not None and finishes[row].max() > activity.finish_by + _DAY:
            yield f"{activity.id} finishes too late."


def _links(project: Project, work: _Work) -> Iterator[str]:
    for link in project.links:
        leader, follower = project.activities[link.predecessor], project.activities[link.successor]
        before, after = _linked(project, link, work)
        gaps = after[link.kind[1]] - before[link.kind[0]]
        if link.lag_share:
            gaps = gaps - link.lag_share * (before["F"] - before["S"])
        if (gaps < link.lag - _DAY).any():
            yield f"the link from {leader.id} to {follower.id} is broken."


def _linked(project: Project, link: Link, work: _Work) -> list[dict[str, Array]]:
    """The starts and the finishes at each end of the link, with a row for each unit at which it holds."""
    units, rows = project.settings.units, (link.predecessor, link.successor)
    if (units == 1 and not (link.shift or link.stage)) or any(project.activities[row].once for row in rows):
        return [{"S": work.starts[row], "F": work.finishes[row]} for row in rows]
    higher = link.shift + link.stage * (-1 if project.activities[link.predecessor].downward else 1)
    following = np.array([unit for unit in range(units) if 0 <= unit + higher < units])[:, None]
    ends = []
    for row, numbers in zip(rows, (following + higher, following)):
        turns = units - 1 - numbers if project.activities[row].downward else numbers
        starts = work.starts[row] + turns * work.staggers[row]
        ends.append({"S": starts, "F": starts + work.paces[row]})
    return ends
