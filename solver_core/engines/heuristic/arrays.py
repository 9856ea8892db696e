"""The jobs as flat arrays, for the compiled search.

A *variant* is a job in one mode. Arrays with a first axis of two hold the project forwards and mirrored in time.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from solver_core.engines.common.horizon import safe_horizon
from solver_core.engines.heuristic.packing import Packing
from solver_core.engines.ticks.jobs import Dip, Jobs
from solver_core.model.charges import Band, Bend, Charge, Tariff
from solver_core.model.project import Project
from solver_core.scheduling.batch import Array

_SHARE_OF_TIME_ON_HIRE = 0.5
NEVER = 2**55  # more ticks than any project takes
RANDOM_STATE, EFFORT, STEPS, MEMBERS, STOP = range(5)  # the counters of a draft


class Net(NamedTuple):
    owner: Array
    first_variant: Array  # by job
    alone: Array  # by job: whether it is its activity's only one
    span: Array  # by variant; 0 if it works no unit
    works: Array
    release: Array
    due: Array
    waits: Array  # by variant: how its start counts towards the waiting
    first_piece: Array
    pieces: Array  # offset forwards, offset mirrored, length, first need, end of needs
    needs: Array  # packed: word, amounts, guards
    capacities: Array  # packed
    first_arc: Array  # by direction and job
    arcs: Array  # by direction: the other job, and where its gaps and this job's begin
    gaps: Array  # by direction
    first_mode: Array  # by activity
    choosers: Array  # the activities that have more than one mode
    cost: Array  # by mode
    busy: Array  # by mode: ticks between a crew's first and last start that are not waiting
    uses: Array  # by mode and total
    totals: Array
    idle_cost: Array  # by activity, for a tick
    late: Array  # by job: the tick after which its finish costs, and what each tick then costs
    dips: Array  # start, finish, word, packed amount


class Terms(NamedTuple):
    """Times are in ticks, and rates for a tick. The charges are taken as a tariff with one bend."""

    cost_first: bool
    deadline: float
    budget: float  # less the tariff's fixed part
    rate: float
    bend: float
    rise: float


def terms_of(project: Project, jobs: Jobs, cost_first: bool, hired: Mapping[str, int]) -> Terms:
    """The goal, the limits and the charges. Exact for format 1, and beyond it only a guide: plans are priced again."""
    tick, deadline = jobs.tick, project.settings.deadline
    to_the_end = [charge for charge in project.charges if not charge.until and charge.closes_on is None]
    tariffs = [_in_working_days(charge) for charge in to_the_end]
    tariff = Tariff.sum_of(tariffs)
    bend = next(iter(tariff.bends), Bend(0.0, 0.0, 0.0))
    hire = sum(project.hires[name].per_day * number for name, number in hired.items())
    last_day = safe_horizon(project) if _has_dips(project) else math.inf
    limit = min(last_day, math.inf if deadline is None else deadline)
    return Terms(
        cost_first,
        deadline=limit if limit == math.inf else float(tick.down(limit)),
        budget=project.most_cost - tariff.fixed,
        rate=(tariff.first_rate + _SHARE_OF_TIME_ON_HIRE * hire) * tick.size,
        bend=bend.day / tick.size,
        rise=bend.rise * tick.size,
    )


def _has_dips(project: Project) -> bool:
    return any(resource.changes for resource in project.resources.values())


def _in_working_days(charge: Charge) -> Tariff:
    """Roughly, for one with a meter."""
    meter = charge.meter
    scale = 7 / len(meter.calendar.weekdays) if meter and meter.every_day else 1.0
    bands = (Band(rate * scale, start / scale, end / scale) for rate, start, end, _ in charge.tariff.bands)
    return Tariff(charge.tariff.fixed, tuple(bands))


def _late_costs(jobs: Jobs) -> Array:
    """Each section's first penalty, on the last job of its activity."""
    late = np.zeros((len(jobs.owner), 2))
    for charge in jobs.project.charges:
        rising = (band for band in _in_working_days(charge).bands if band.rate)
        if len(charge.until) == 1 and not charge.since and (band := next(rising, None)):
            job = jobs.jobs_of[charge.until[0]][-1]
            if not late[job, 1]:
                late[job] = band.start / jobs.tick.size, band.rate * jobs.tick.size
    return late


def _numbers_to_try(jobs: Jobs, hired: Mapping[str, int]) -> dict[str, int]:
    """Those hired, or as many as some mode needs on its own."""
    needs = [need for own in jobs.work for work in own for piece in work.pieces for need in piece.needs]
    numbers = {}
    for name, number in hired.items():
        if found := jobs.resource(name):
            position, step = found
            most = max((amount for resource, amount in needs if resource == position), default=0)
            numbers[name] = max(number, math.ceil(most * step.size - 1e-9))
    return numbers


def _capacities(jobs: Jobs, numbers: Mapping[str, int]) -> list[int]:
    capacities = list(jobs.capacities)
    for name, number in numbers.items():
        if found := jobs.resource(name):
            position, step = found
            capacities[position] = min(capacities[position], step.down(number))
    return capacities


def _whole(values: Any, *shape: int) -> Array:
    return np.array(values, np.int64).reshape(shape or -1)


def _positions(values: Any, *shape: int) -> Array:
    """Unsigned, which spares the compiled code a test for a negative index at each use."""
    return _whole(values, *shape).astype(np.uint32)


def _packing(jobs: Jobs, dips: Sequence[Dip]) -> Packing:
    most = list(jobs.capacities)
    for dip in dips:  # which may overlap once rounded to ticks
        most[dip.resource] += dip.amount
    return Packing(most)


def net_of(jobs: Jobs, hired: Mapping[str, int]) -> Net:
    """With these numbers of the hired resources. Work that waits out a resource's last dip misses the deadline."""
    activities, tick = jobs.project.activities, jobs.tick
    first_variant = [0, *accumulate(map(len, jobs.work))]
    first_mode = [0, *accumulate(map(len, jobs.modes))]
    variants = [work for own in jobs.work for work in own]
    numbers = _numbers_to_try(jobs, hired)
    has_dips = _has_dips(jobs.project)
    dips = list(jobs.dips(tick.up(safe_horizon(jobs.project)) + 1, numbers)) if has_dips else []
    packing = _packing(jobs, dips)
    pieces: list[tuple[int, ...]] = []
    needs: list[tuple[int, int, int]] = []
    for work in variants:
        for offset, length, plain in work.pieces:
            packed = packing.needs(plain)
            pieces.append(
                (offset, (work.span or 0) - offset - length, length, len(needs), len(needs) + len(packed))
            )
            needs += packed
    waits, busy = np.zeros(len(variants), np.int64), np.zeros(first_mode[-1], np.int64)
    for index, modes in enumerate(jobs.modes):
        for position, mode in enumerate(modes):
            for first, last, ticks in jobs.stints(index, mode):
                waits[first_variant[first] + position] -= 1
                waits[first_variant[last] + position] += 1
                busy[first_mode[index] + position] += ticks
    uses = np.zeros((first_mode[-1], len(jobs.totals)), np.int64)
    for column, total in enumerate(jobs.totals):
        for index, amounts in total.uses.items():
            uses[first_mode[index] : first_mode[index + 1], column] = amounts
    due = [NEVER if a.finish_by is None else tick.down(a.finish_by) for a in activities]
    first_arc, arcs, gaps = _arcs(jobs)
    return Net(
        owner=_positions(jobs.owner),
        first_variant=_positions(first_variant),
        alone=np.bincount(jobs.owner)[jobs.owner] == 1,
        span=_whole([work.span or 0 for work in variants]),
        works=np.array([work.span is not None for work in variants]),
        release=_whole([ticks for job in range(len(jobs.owner)) for ticks in jobs.release(job)]),
        due=_whole(
            [due[i] if w.span is not None else NEVER for i, own in zip(jobs.owner, jobs.work) for w in own]
        ),
        waits=waits,
        first_piece=_positions([0, *accumulate(len(work.pieces) for work in variants)]),
        pieces=_whole(pieces, -1, 5),
        needs=_whole(needs, -1, 3),
        capacities=_whole(packing.free(_capacities(jobs, numbers))),
        first_arc=first_arc,
        arcs=arcs,
        gaps=gaps,
        first_mode=_positions(first_mode),
        choosers=_whole([index for index, own in enumerate(jobs.modes) if len(own) > 1]),
        cost=np.array([mode.cost for own in jobs.modes for mode in own], float),
        busy=busy,
        uses=uses,
        totals=_whole([total.limit for total in jobs.totals]),
        idle_cost=np.array([activity.idle_cost * tick.size for activity in activities], float),
        late=_late_costs(jobs),
        dips=_whole([(*dip[:2], *packing.needs([dip[2:]])[0][:2]) for dip in dips], -1, 4),
    )


def _arcs(jobs: Jobs) -> tuple[Array, Array, Array]:
    """A job starts no earlier than the other's start plus the gaps of both their modes."""
    arriving: list[list[list[tuple[int, int, int]]]] = [[[] for _ in jobs.owner] for _ in range(2)]
    forwards: list[int] = []
    mirrored: list[int] = []
    for tail, head, ahead, behind in jobs.arcs:
        of_tail, of_head = len(forwards), len(forwards) + len(ahead)
        arriving[0][head].append((tail, of_tail, of_head))
        arriving[1][tail].append((head, of_head, of_tail))
        for job, own, sign in ((tail, ahead, 1), (head, behind, -1)):
            for ticks, work in zip(own, jobs.work[job]):
                forwards.append(-NEVER if ticks is None else sign * ticks)
                mirrored.append(forwards[-1] - sign * (work.span or 0))
    return (
        _positions([[0, *accumulate(map(len, side))] for side in arriving], 2, -1),
        _positions([[arc for own in side for arc in own] for side in arriving], 2, len(jobs.arcs), 3),
        _whole([forwards, mirrored], 2, len(forwards)),
    )


class Draft(NamedTuple):
    """The schedule being worked on, and the scratch space for it."""

    counters: Array
    keys: Array  # by job: the lowest is placed first
    order: Array
    spare_order: Array
    buckets: Array
    starts: Array
    modes: Array
    latest: Array  # by job: the finish up to which it delays nothing
    used: Array  # by total
    score: Array  # broken limits, first goal, second goal, waiting, duration
    times: Array  # at which the use of resources changes
    free: Array  # by word, from each of those times


class Pool(NamedTuple):
    """Row 0 is the best schedule ever found, and the rest are the population."""

    starts: Array
    modes: Array
    scores: Array
    urgency: Array  # by job: its latest start by links alone
    tabu: Array


def draft_of(net: Net) -> Draft:
    def by_job() -> Array:
        return np.zeros(len(net.owner), np.int64)

    steps = 2 * int(np.maximum.reduceat(np.diff(_whole(net.first_piece)), net.first_variant[:-1]).sum()) + 2
    steps += 2 * len(net.dips)
    return Draft(
        counters=np.zeros(5, np.int64),
        keys=by_job(),
        order=_positions(by_job()),
        spare_order=_positions(by_job()),
        buckets=np.zeros(257, np.uint32),
        starts=by_job(),
        modes=np.zeros(len(net.idle_cost), np.uint32),
        latest=by_job(),
        used=np.zeros(len(net.totals), np.int64),
        score=np.zeros(5),
        times=np.zeros(steps, np.int64),
        free=np.zeros((len(net.capacities), steps), np.int64),
    )


def pool_of(net: Net, most_members: int) -> Pool:
    return Pool(
        starts=np.zeros((most_members + 1, len(net.owner)), np.int64),
        modes=np.zeros((most_members + 1, len(net.idle_cost)), np.int64),
        scores=np.full((most_members + 1, 5), np.inf),
        urgency=np.zeros(len(net.owner), np.int64),
        tabu=np.zeros(1 << 14, np.int64),
    )
