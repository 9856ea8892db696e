"""Branch and bound, with a cut for each part's bound."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count, permutations
from typing import NamedTuple

import numpy as np

from solver_core.engines.common.best_so_far import BestSoFar, Floor
from solver_core.engines.common.clock import Clock
from solver_core.engines.common.goals import COST, DURATION, Goal
from solver_core.engines.cut.part import Part, Way, first_decision, lower_hull, option_of, whole_of
from solver_core.engines.cut.relaxed import Relaxation, Relaxed, TooLarge, best_of
from solver_core.engines.cut.windows import NOISE
from solver_core.model.plan import Cutoff, Handover, Hold, Plan
from solver_core.model.project import Project, Stretch
from solver_core.model.sharing import machines_by_time, overdrawn, share_a_shift
from solver_core.scheduling.earliest import at_earliest_starts
from solver_core.scheduling.layout import layout_in
from solver_core.scheduling.network import ImpossibleOrder
from solver_core.scheduling.placing import place_hiring
from solver_core.scheduling.schedule import Decisions, network_of, plan_at
from solver_core.scheduling.spans import Span, machine_clashes, overloads


class CutSearch:
    """Exact, given the time. Plain crashing takes one cut."""

    def __init__(self, project: Project) -> None:
        self._whole, self._is_complete = whole_of(project)
        self._kept: dict[Goal, Relaxation] = {}

    def search(self, best: BestSoFar, clock: Clock) -> None:
        """Takes the part with the lowest bound first."""

        def relaxation(part: Part) -> Relaxation:
            """That of the whole is kept, since its answers narrow the cuts for other deadlines."""
            priced = COST if best.goals[0] is DURATION else best.goals[0]
            kept = self._kept if part is self._whole else {}
            if priced not in kept:
                kept[priced] = Relaxation(best.project, part, priced, clock)
            kept[priced].clock = clock
            return kept[priced]

        _Run(best, clock, self._is_complete, relaxation).run(self._whole)


def cheapest_within(ways: Sequence[Way], pace: float) -> Way:
    """Of those that take no longer; of equals, the slowest."""
    return min(
        (way for way in ways if way.pace <= pace + NOISE),
        key=lambda way: (way.cost, -way.pace),
        default=ways[0],
    )


def timed_plan(project: Project, relaxed: Relaxed) -> Plan:
    """With real ways, as near to its times as they allow. Raises ImpossibleOrder if they allow none."""
    part = relaxed.events.part
    ways = [cheapest_within(own, relaxed.pace(index)) for index, own in enumerate(part.ways)]
    choices = [way.choice for way in ways]
    network = network_of(project, choices, part.handovers)
    lengths = network.lengths([way.pace for way in ways], {})
    return plan_at(
        network, Decisions(choices), network.earliest(lengths, relaxed.times[: len(network.owner)])
    )


class _Run:
    def __init__(
        self, best: BestSoFar, clock: Clock, is_complete: bool, relaxation: Callable[[Part], Relaxation]
    ) -> None:
        self._relaxation = relaxation
        self._best = best
        self._project = best.project
        self._clock = clock
        self._is_sound = is_complete
        self._open: list[tuple[Floor, int, Part]] = []
        self._newest_first = count(0, -1)
        self._unsettled: list[Floor] = []

    def run(self, whole: Part) -> None:
        self._add([whole], (-math.inf,) * len(self._best.goals))
        while self._open and not self._clock.expired:
            floor, _, part = heappop(self._open)
            if self._best.could_be_beaten_at(floor):
                self._explore(part, floor)
                self._clock.report(self._best.progress())
        if self._is_sound:
            self._best.raise_bounds_to([*self._unsettled, *(floor for floor, _, _ in self._open)])

    def _add(self, parts: Sequence[Part], floor: Floor) -> None:
        for part in reversed(parts):
            heappush(self._open, (floor, next(self._newest_first), part))

    def _explore(self, part: Part, floor: Floor) -> None:
        if parts := first_decision(self._project, part):
            self._add(parts, floor)
            return
        try:
            relaxed = best_of(
                self._relaxation(part), self._best.goals[0], self._horizon(), self._project.most_cost
            )
        except TooLarge:
            self._unsettled.append(floor)
            return
        if relaxed is None:
            return
        self._is_sound &= relaxed.is_sound
        if self._best.goals[0] is COST and relaxed.value > self._project.most_cost:
            return
        floor = self._floor(relaxed)
        if not self._best.could_be_beaten_at(floor):
            return
        orders = self._offer_plan_of(relaxed)
        if not self._best.could_be_beaten_at(floor):
            return
        parts = self._by_ways(relaxed) if orders is None else orders
        self._add(parts, floor)
        if orders is None and not parts and not self._breaks_a_limit(part):
            self._unsettled.append(floor)

    def _breaks_a_limit(self, part: Part) -> bool:
        """For a part whose ways are settled."""
        options = [
            option_of(activity, ways[0]) for activity, ways in zip(self._project.activities, part.ways)
        ]
        return share_a_shift(self._project, options) or bool(overdrawn(self._project, options))

    def _floor(self, relaxed: Relaxed) -> Floor:
        """The cut is the earliest of the cheapest, so it bounds the second goal too."""
        first, *others = self._best.goals
        known = (
            {DURATION: relaxed.end, COST: relaxed.value}
            if first in (COST, DURATION)
            else {first: relaxed.value}
        )
        return tuple(round(known.get(goal, -math.inf), 6) for goal in (first, *others))

    def _horizon(self) -> float:
        """No plan that could beat the best so far ends later."""
        project, plan, goal = self._project, self._best.plan, self._best.goals[0]
        horizon = project.most_days
        if plan and goal is DURATION:
            return min(horizon, plan.duration + NOISE)
        if plan and goal is COST:
            ways = (
                min(each.cost_at(crash) for each in activity.candidates for crash in (0, each.most_crash))
                for activity in project.activities
            )
            least = sum(ways) + sum(charge.tariff.fixed for charge in project.activity_charges)
            days = np.arange(math.ceil(plan.duration), math.ceil(2 * plan.duration) + 400, dtype=float)
            too_dear = least + project.indirect_cost(days) > plan.total_cost + COST.tolerance
            return min(horizon, float(days[too_dear.argmax()])) if too_dear.any() else horizon
        return horizon

    def _offer_plan_of(self, relaxed: Relaxed) -> list[Part] | None:
        """Mended, if it clashes. It then gives the parts in which the first clash cannot happen."""
        project, part = self._project, relaxed.events.part
        try:
            timed = timed_plan(project, relaxed)
        except ImpossibleOrder:
            return None
        if share_a_shift(project, [planned.option for planned in timed.activities]):
            return None
        clash = _first_clash(timed.restated(project.with_at_most(part.hired)))
        if clash is None:
            self._best.offer(at_earliest_starts(timed))
            return None
        self._best.offer(
            place_hiring(project, timed.choices, part.hired, [each.start for each in timed.activities])
        )
        keeps_its_cutoffs = all(
            timed.activities[index].units[unit].finish <= day + NOISE for index, unit, day in part.cutoffs
        )
        return list(self._without(clash, timed, part)) if keeps_its_cutoffs else None

    def _without(self, clash: "_Clash", timed: Plan, part: Part) -> Iterator[Part]:
        spans, during = clash
        for index in {span.activity for span in spans}:
            if parts := self._by_needs(part, index):
                yield from parts
                return
        for one, other in permutations(spans, 2):
            handover = Handover(one.activity, one.last_unit, other.activity, other.first_unit)
            moves_apart = one.activity != other.activity or _node(timed, one, True) != _node(
                timed, other, False
            )
            if moves_apart:
                yield replace(part, handovers=(*part.handovers, handover))
        if during:
            for span in spans:
                yield replace(
                    part, cutoffs=(*part.cutoffs, Cutoff(span.activity, span.last_unit, during.start))
                )
                if during.finish < math.inf:
                    yield replace(
                        part, holds=(*part.holds, Hold(span.activity, span.first_unit, during.finish, ""))
                    )

    def _by_needs(self, part: Part, index: int) -> list[Part]:
        """An order can be imposed only on work that is sure to need the same things."""
        groups: dict[object, list[Way]] = {}
        for way in part.ways[index]:
            option = self._project.activities[index].options[way.choice.option]
            groups.setdefault((option.resources, option.shifts, way.pace > 0), []).append(way)
        return [part.with_ways(index, tuple(ways)) for ways in groups.values()] if len(groups) > 1 else []

    def _by_ways(self, relaxed: Relaxed) -> list[Part]:
        """Splits the ways of the activity that the cut prices furthest below a real one."""
        part = relaxed.events.part
        undecided = [index for index, ways in enumerate(part.ways) if len(ways) > 1]
        if not undecided:
            return []
        index = max(undecided, key=lambda each: _shortfall(part.ways[each], relaxed.pace(each)))
        ways = part.ways[index]
        within = sum(way.pace <= relaxed.pace(index) + NOISE for way in ways)
        at = min(max(within, 1), len(ways) - 1)
        return [part.with_ways(index, ways[:at]), part.with_ways(index, ways[at:])]


class _Clash(NamedTuple):
    """Work that cannot all be in hand at once; with `during`, only in that stretch of time."""

    spans: Sequence[Span]
    during: Stretch | None = None


def _first_clash(plan: Plan) -> _Clash | None:
    for pair in machine_clashes(plan) if machines_by_time(plan.project) else ():
        return _Clash(pair)
    excess = min(overloads(plan), key=lambda each: max(use.start for use in each.uses), default=None)
    return excess and _Clash([use.span for use in excess.uses], excess.during)


def _node(plan: Plan, span: Span, at_end: bool) -> int:
    return layout_in(plan, span.activity).node(span.last_unit if at_end else span.first_unit)


def _shortfall(ways: tuple[Way, ...], pace: float) -> tuple[float, float]:
    """In cost, and then in days."""
    hull, real = lower_hull(ways), cheapest_within(ways, pace)
    priced = np.interp(pace, [way.pace for way in hull], [way.cost for way in hull])
    return round(real.cost - float(priced), 6), pace - real.pace
