"""The compiled heart of the heuristic: place, justify, cross and select.

It is one file because numba renews its cache only when the file of the function called has changed.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np

from solver_core.engines.heuristic.arrays import (
    EFFORT,
    MEMBERS,
    NEVER,
    RANDOM_STATE,
    STEPS,
    STOP,
    Draft,
    Net,
    Pool,
    Terms,
)
from solver_core.engines.heuristic.lives import Stage
from solver_core.scheduling.batch import Array

_DURATION = 4  # in a score
_MOVED = 7  # the most jobs that a crossing moves at random
_URGENT = 1e12  # a price for a tick that outweighs any cost
# Nothing here allocates, and without reference counts it compiles and runs much faster.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy"}
_at = np.uint64  # an index that need not be tested for being negative
_whole = np.int64  # for an argument that would otherwise have its function compiled a second time
_ONLY_FROM_COMPILED_CODE: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _compiled(function: Callable[..., Any], inline: bool = False) -> Callable[..., Any]:
    return numba.njit(**_OPTIONS, **_ONLY_FROM_COMPILED_CODE, forceinline=inline)(function)


def _inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    return _compiled(function, inline=True)


def _pasted(function: Callable[..., Any]) -> Callable[..., Any]:
    """Into its only caller. Each level of calls would compile all that lies below it again."""
    return numba.njit(**_OPTIONS, inline="always")(function)


@_compiled
def _chance(counters: Array) -> float:
    counters[RANDOM_STATE] = counters[RANDOM_STATE] * 48271 % 2147483647
    return counters[RANDOM_STATE] / 2147483647


@_compiled
def _sort(net: Net, draft: Draft, back: int) -> None:
    """Orders the jobs by key, each after those that it must follow. A radix sort, which keeps ties in order."""
    keys, order, spare, buckets = draft.keys, draft.order, draft.spare_order, draft.buckets
    count, low, high = len(keys), NEVER, -NEVER
    for position in range(count):
        job = order[position] = count - 1 - position if back else position
        for arc in range(net.first_arc[back, job], net.first_arc[back, job + 1]):
            keys[job] = max(keys[job], keys[net.arcs[back, arc, 0]])
        low, high = min(low, keys[job]), max(high, keys[job])
    shift = 0
    while (high - low) >> shift:
        for digit in range(257):
            buckets[digit] = 0
        for job in range(count):
            buckets[((keys[job] - low) >> shift & 255) + 1] += 1
            spare[job] = order[job]
        for digit in range(256):
            buckets[digit + 1] += buckets[digit]
        for position in range(count):
            digit = (keys[spare[position]] - low) >> shift & 255
            order[buckets[digit]] = spare[position]
            buckets[digit] += 1
        shift += 8


@_inlined
def _step_at(times: Array, steps: int, time: int) -> int:
    step = 0
    while steps > 1:
        half = steps >> 1
        step += half if times[_at(step + half)] <= time else 0
        steps -= half
    return step


@_inlined
def _first_fit(net: Net, draft: Draft, job: int, mode: int, back: int, horizon: int) -> int:
    variant, times, steps = net.first_variant[job] + mode, draft.times, draft.counters[STEPS]
    start = max(0, horizon - net.due[variant]) if back else net.release[variant]
    for arc in range(net.first_arc[back, job], net.first_arc[back, job + 1]):
        other = net.arcs[back, arc, 0]
        gap = net.gaps[back, net.arcs[back, arc, 1] + draft.modes[net.owner[other]]]
        start = max(start, draft.starts[other] + gap + net.gaps[back, net.arcs[back, arc, 2] + mode])
    first, end = net.first_piece[variant], net.first_piece[variant + 1]
    piece, fitting, effort = first, 0, 30
    while fitting < end - first:
        offset, length = net.pieces[piece, back], net.pieces[piece, 2]
        step = _step_at(times, steps, start + offset)
        while times[_at(step)] < start + offset + length:
            short = False
            for need in range(net.pieces[piece, 3], net.pieces[piece, 4]):
                word, amounts, guards = (
                    net.needs[_at(need), 0],
                    net.needs[_at(need), 1],
                    net.needs[_at(need), 2],
                )
                short |= (draft.free[_at(word), _at(step)] - amounts) & guards != guards
            step += 1
            effort += 1
            start = times[_at(step)] - offset if short else start
            fitting = 0 if short else fitting
        fitting += 1
        piece = piece + 1 if piece + 1 < end else first
    draft.counters[EFFORT] += effort
    return start


@_inlined
def _split(draft: Draft, step: int, time: int) -> int:
    """The step that begins at this time within `step`, made if need be."""
    times, free, steps = draft.times, draft.free, draft.counters[STEPS]
    if times[_at(step)] == time:
        return step
    for later in range(steps, step, -1):
        times[_at(later + 1)] = times[_at(later)]
    times[_at(step + 1)] = time
    for word in range(len(free)):
        for later in range(steps, step, -1):
            free[word, _at(later)] = free[word, _at(later - 1)]
    draft.counters[STEPS] += 1
    return step + 1


@_inlined
def _steps_between(draft: Draft, begins: int, ends: int) -> tuple[int, int]:
    first = last = _split(draft, _step_at(draft.times, draft.counters[STEPS], begins), begins)
    while draft.times[_at(last + 1)] <= ends:
        last += 1
    return first, _split(draft, last, ends)


@_compiled
def _switch(net: Net, draft: Draft, activity: int, mode: int) -> bool:
    """Takes the mode, unless that overdraws the totals further."""
    old, new = net.first_mode[activity] + draft.modes[activity], net.first_mode[activity] + mode
    worse = 0.0
    for total in range(len(net.totals)):
        over = draft.used[total] - net.totals[total]
        worse += (max(0, over + net.uses[new, total] - net.uses[old, total]) - max(0, over)) / (
            net.totals[total] + 1
        )
    if worse > 0:
        return False
    for total in range(len(net.totals)):
        draft.used[total] += net.uses[new, total] - net.uses[old, total]
    draft.modes[activity] = mode
    return True


@_compiled
def _place(net: Net, draft: Draft, back: int, horizon: int, share: float, price: float) -> int:
    """Places each job, in the order of the keys, where it first fits. Gives the duration.

    A `share` of them try another mode, and keep it if it is cheaper with `price` on each tick past `latest`.
    """
    _sort(net, draft, back)
    draft.counters[STEPS], draft.times[0], draft.times[1] = 1, 0, NEVER
    for word in range(len(net.capacities)):
        draft.free[word, 0] = net.capacities[word]
    for dip in range(len(net.dips)):
        begins, ends = net.dips[dip, 0], net.dips[dip, 1]
        if back:
            begins, ends = max(0, horizon - ends), max(0, horizon - begins)
        first, end = _steps_between(draft, begins, ends)
        for step in range(first, end):
            draft.free[net.dips[dip, 2], step] -= net.dips[dip, 3]
    duration = 0
    for position in range(len(draft.order)):
        job = draft.order[position]
        activity = _whole(net.owner[job])
        mode, modes = _whole(draft.modes[activity]), net.first_mode[activity + 1] - net.first_mode[activity]
        tries = 2 if share > 0 and modes > 1 and net.alone[job] and _chance(draft.counters) < share else 1
        start, least = 0, 0.0
        for attempt in range(tries):
            if attempt:
                mode = (mode + 1 + int(_chance(draft.counters) * (modes - 1))) % modes
            fit = _first_fit(net, draft, job, mode, back, horizon)
            finish = fit + net.span[net.first_variant[job] + mode]
            value = net.cost[net.first_mode[activity] + mode] + price * max(0, finish - draft.latest[job])
            if not attempt or (value <= least and _switch(net, draft, activity, mode)):
                start, least = fit, value
        variant = net.first_variant[job] + draft.modes[activity]
        draft.starts[job] = start
        if net.works[variant]:
            duration = max(duration, start + net.span[variant])
        for piece in range(net.first_piece[variant], net.first_piece[variant + 1]):
            begins = start + net.pieces[piece, back]
            first, end = _steps_between(draft, begins, begins + net.pieces[piece, 2])
            for need in range(net.pieces[piece, 3], net.pieces[piece, 4]):
                word, amounts = net.needs[_at(need), 0], net.needs[_at(need), 1]
                for step in range(first, end):
                    draft.free[_at(word), _at(step)] -= amounts
    return duration


@_compiled
def _judge(net: Net, terms: Terms, draft: Draft, duration: int) -> None:
    cost = terms.rate * duration + terms.rise * max(0.0, duration - terms.bend)
    waiting, broken = 0, max(0.0, duration - terms.deadline)
    for activity in range(len(draft.modes)):
        mode = net.first_mode[activity] + draft.modes[activity]
        cost += net.cost[mode] - net.idle_cost[activity] * net.busy[mode]
        waiting -= net.busy[mode]
    for job in range(len(draft.starts)):
        variant = net.first_variant[job] + draft.modes[net.owner[job]]
        broken += max(0, draft.starts[job] + net.span[variant] - net.due[variant])
        cost += net.late[job, 1] * max(0.0, draft.starts[job] + net.span[variant] - net.late[job, 0])
        waiting += net.waits[variant] * draft.starts[job]
        cost += net.waits[variant] * draft.starts[job] * net.idle_cost[net.owner[job]]
    broken = broken / (duration + 1) + max(0.0, cost - terms.budget) / (abs(cost) + 1)
    for total in range(len(net.totals)):
        broken += 10 * max(0, draft.used[total] - net.totals[total]) / (net.totals[total] + 1)
    score = draft.score
    score[0], score[3], score[_DURATION] = broken, waiting, duration
    score[1], score[2] = (cost, float(duration)) if terms.cost_first else (float(duration), cost)


@_compiled
def _beats(one: Array, other: Array) -> bool:
    for goal in range(4):
        if abs(one[goal] - other[goal]) > (1e-5 if goal else 0.0):
            return one[goal] < other[goal]
    return False


@_compiled
def _keep(draft: Draft, pool: Pool, row: int) -> None:
    for job in range(len(draft.starts)):
        pool.starts[row, job] = draft.starts[job]
    for activity in range(len(draft.modes)):
        pool.modes[row, activity] = draft.modes[activity]
    for goal in range(len(draft.score)):
        pool.scores[row, goal] = draft.score[goal]


@_compiled
def _admit(draft: Draft, pool: Pool, stage: Stage) -> None:
    """A schedule must be as good as every member that is like it. It replaces the nearest of them, or else the worst."""
    members, count = draft.counters[MEMBERS], len(draft.starts)
    rival = 1
    for row in range(2, members + 1):
        rival = row if _beats(pool.scores[rival], pool.scores[row]) else rival
    draft.counters[EFFORT] += members
    if members < stage.size:
        draft.counters[MEMBERS] = rival = members + 1
    elif _beats(pool.scores[rival], draft.score):
        return
    else:
        draft.counters[EFFORT] += members * count // 8
        nearest = alike = draft.score[_DURATION] * stage.alike
        for row in range(1, members + 1):
            distance = 0
            for job in range(count):
                distance += abs(pool.starts[row, job] - draft.starts[job])
            if distance <= alike and _beats(pool.scores[row], draft.score):
                return
            if distance <= nearest:
                rival, nearest = row, float(distance)
    _keep(draft, pool, rival)


@_compiled
def _found(net: Net, draft: Draft, pool: Pool) -> None:
    """A new member: urgent jobs first, give or take, in modes more or less like the best schedule's."""
    counters = draft.counters
    spread, change = pool.scores[0, _DURATION] * 0.3 * _chance(counters) ** 2, _chance(counters) ** 2
    for job in range(len(draft.keys)):
        draft.keys[job] = int(4 * (pool.urgency[job] + spread * _chance(counters)))
    for activity in range(len(draft.modes)):
        draft.modes[activity] = pool.modes[0, activity]
        if _chance(counters) < change:
            modes = net.first_mode[activity + 1] - net.first_mode[activity]
            draft.modes[activity] = int(_chance(counters) * modes)


@_compiled
def _cross(net: Net, draft: Draft, pool: Pool) -> None:
    """One parent's order and modes within a window of time, the other's outside it, and a few jobs moved."""
    counters, members, count = draft.counters, draft.counters[MEMBERS], len(draft.keys)
    father, other = 1 + int(_chance(counters) * members), 1 + int(_chance(counters) * members)
    father = other if _beats(pool.scores[other], pool.scores[father]) else father
    mother = 1 + int(_chance(counters) * members)
    duration = pool.scores[father, _DURATION]
    one, two = _chance(counters) * duration, _chance(counters) * duration
    inner, outer = (father, mother) if _chance(counters) < 0.5 else (mother, father)
    moved = _MOVED * _chance(counters) / count
    for job in range(count):
        start = pool.starts[father, job]
        zone = int(start >= one) + int(start >= two)
        parent = inner if zone == 1 else outer
        key = float(pool.starts[parent, job])
        if _chance(counters) < moved:
            key += (_chance(counters) - 0.6) * duration * min(0.5, 60 / count)
        draft.keys[job] = int(4 * (key + zone * duration + _chance(counters)))
        draft.modes[net.owner[job]] = pool.modes[parent, net.owner[job]]
    while len(net.choosers) and _chance(counters) < 0.5:
        activity = net.choosers[int(_chance(counters) * len(net.choosers))]
        draft.modes[activity] = int(
            _chance(counters) * (net.first_mode[activity + 1] - net.first_mode[activity])
        )


@_compiled
def _keep_within_totals(net: Net, draft: Draft) -> None:
    for total in range(len(net.totals)):
        draft.used[total] = 0
        for activity in range(len(draft.modes)):
            draft.used[total] += net.uses[net.first_mode[activity] + draft.modes[activity], total]
    for _ in range(4 * len(net.choosers)):
        over = False
        for total in range(len(net.totals)):
            over |= draft.used[total] > net.totals[total]
        if not over:
            return
        activity = net.choosers[int(_chance(draft.counters) * len(net.choosers))]
        modes = net.first_mode[activity + 1] - net.first_mode[activity]
        _switch(net, draft, activity, int(_chance(draft.counters) * modes))
        draft.counters[EFFORT] += 5


@_compiled
def _is_tabu(draft: Draft, pool: Pool) -> bool:
    mark = 1
    for job in range(len(draft.starts)):
        mark = (mark * 8191 + draft.starts[job]) & (2**48 - 1)
    slot = mark % (len(pool.tabu) - 3)
    seen = pool.tabu[slot] == mark
    pool.tabu[slot] = mark
    return seen


@_compiled
def _price(terms: Terms, draft: Draft) -> float:
    """What to pay for a tick. One job's tick is worth only a part of the project's, as other paths are critical too."""
    duration = draft.score[_DURATION]
    hurried = duration > terms.deadline or (not terms.cost_first and draft.score[2] <= terms.budget)
    if hurried or _chance(draft.counters) < 0.3:
        return _URGENT
    rate = terms.rate + (terms.rise if duration > terms.bend else 0.0)
    return rate * _chance(draft.counters)


@_pasted
def _develop(net: Net, terms: Terms, draft: Draft, pool: Pool, stage: Stage) -> None:
    """Forwards, backwards and forwards again. The last pass spends float on cheaper modes, or buys time."""
    counters, duration, share, price = draft.counters, _whole(0), 0.0, 0.0
    _keep_within_totals(net, draft)
    for sweep in range(3):
        duration = _place(net, draft, sweep % 2, duration, share, price)
        if sweep != 1:
            _judge(net, terms, draft, duration)
            if _beats(draft.score, pool.scores[0]):
                _keep(draft, pool, _whole(0))
            if (
                not sweep
                and not len(net.choosers)
                and counters[MEMBERS] == stage.size
                and _is_tabu(draft, pool)
            ):
                return
        target = float(duration)
        if sweep == 1 and len(net.choosers):
            share, price = _chance(counters) ** 2, _price(terms, draft)
            target *= 1 + 0.3 * (_chance(counters) - 0.5) * _chance(counters) ** 4
            target = 0.0 if _chance(counters) < 0.2 else min(target, terms.deadline)
        for job in range(len(draft.keys)):
            draft.latest[job] = int(target - draft.starts[job] * target / max(duration, 1))
            draft.keys[job] = (
                -draft.starts[job] - net.span[net.first_variant[job] + draft.modes[net.owner[job]]]
            )
    if not terms.cost_first and not stage.thrifty:
        draft.score[2] = math.inf
    _admit(draft, pool, stage)


def _evolve(net: Net, terms: Terms, draft: Draft, pool: Pool, stage: Stage, effort: int) -> None:
    """Develops the draft, then new ones until the effort is spent."""
    counters = draft.counters
    while True:
        _develop(net, terms, draft, pool, stage)
        if counters[MEMBERS] < stage.size:
            _found(net, draft, pool)
        else:
            _cross(net, draft, pool)
        if counters[EFFORT] >= effort or counters[STOP]:
            return


_ready: list[Callable[..., None]] = []


def evolve(*arguments: Any) -> None:
    """Runs `_evolve`, which the first call compiles or loads."""
    if not _ready:
        _ready.append(_loaded(tuple(map(numba.typeof, arguments))))
    _ready[0](*arguments)


def _loaded(types: tuple[Any, ...]) -> Callable[..., None]:
    """A cache that is missing, damaged or cannot be written costs seconds, and never the search."""
    for is_second_try in (False, True):
        with suppress(Exception):
            cached = numba.njit(cache=True, **_OPTIONS)(_evolve)
            if is_second_try:
                cached.recompile()  # which empties the cache
            with suppress(OSError):
                cached.compile(types)
            if cached.signatures:
                return cached
    return numba.njit(**_OPTIONS)(_evolve)
