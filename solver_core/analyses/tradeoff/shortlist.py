"""The best combinations of options found so far, and a look at those one change away."""

import math
from collections.abc import Iterator
from heapq import nsmallest

from solver_core.engines.common.best_so_far import meets_limits
from solver_core.engines.common.clock import Clock
from solver_core.engines.common.goals import DURATION, Goal
from solver_core.model.plan import Choice, Plan
from solver_core.scheduling.placing import place

Combination = tuple[Choice, ...]
_SWAPS_TRIED = 12
_HIGHEST_PRICE = 1e12


class Shortlist:
    """At most `wanted` plans, best first, each with a combination of its own. `price` is that of a day."""

    def __init__(self, goal: Goal, price: float, wanted: int, clock: Clock) -> None:
        self._clock = clock
        self._goal = goal
        self._price = min(price, _HIGHEST_PRICE)
        self._wanted = wanted
        self._tried: set[Combination] = set()
        self._explored: set[Combination] = set()
        self.plans: list[Plan] = []

    def last_value(self) -> float:
        """What a plan has to beat to be listed."""
        return self._goal.of_plan(self.plans[-1]) if len(self.plans) == self._wanted else math.inf

    def add(self, plan: Plan) -> None:
        """Adds the plan, and then the best that lie one change from any listed."""
        self._enter(plan)
        while unexplored := [each for each in self.plans if tuple(each.choices) not in self._explored]:
            self._explore(unexplored[0])

    def _explore(self, plan: Plan) -> None:
        self._explored.add(tuple(plan.choices))
        if self._clock.expired:
            return
        starts = [planned.start for planned in plan.activities]
        for choices in self._likeliest_swaps(plan):
            if self._clock.expired:
                return
            self._tried.add(choices)
            near = place(plan.project, choices, starts)
            if near and meets_limits(near.project, near):
                self._enter(near)

    def _enter(self, plan: Plan) -> None:
        """Keeps the better schedule of a combination that is listed already."""
        self._tried.add(tuple(plan.choices))
        distinct: dict[Combination, Plan] = {}
        for each in sorted([*self.plans, plan], key=self._order):
            distinct.setdefault(tuple(each.choices), each)
        self.plans = list(distinct.values())[: self._wanted]

    def _order(self, plan: Plan) -> tuple[float, float]:
        return round(self._goal.of_plan(plan), 6), plan.total_cost

    def _likeliest_swaps(self, plan: Plan) -> Iterator[Combination]:
        choices = plan.choices
        value = self._goal.of_plan(plan)
        for added, index, position in nsmallest(_SWAPS_TRIED, self._swaps(plan)):
            if self._goal is not DURATION and value + added >= self.last_value():
                return
            swapped = (*choices[:index], Choice(position), *choices[index + 1 :])
            if swapped not in self._tried:
                yield swapped

    def _swaps(self, plan: Plan) -> Iterator[tuple[float, int, int]]:
        """(what it adds, activity, option): the cost, and the days that the float does not absorb."""
        project = plan.project
        per_day = self._price + project.duration_tariff.least_rate
        own_shifts = project.settings.machine_sharing == "one shift each"
        for index, planned in enumerate(plan.activities):
            if own_shifts and planned.activity.machine:
                continue
            for position in project.usable_options(planned.activity):
                if position != planned.choice.option:
                    option = planned.activity.options[position]
                    longer_by = (option.duration - planned.pace) * project.units_worked(planned.activity)
                    delay = max(0.0, longer_by - planned.total_float)
                    yield option.cost - planned.option.cost + per_day * delay, index, position
