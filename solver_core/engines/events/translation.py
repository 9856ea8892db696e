"""From a project to a graph of events, and from steps back to choices."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from solver_core.engines.common.grain import day_step
from solver_core.engines.events.graph import EventGraph
from solver_core.engines.events.staircase import SAME_COST, Indexes, Pick, Staircase, trace, wait
from solver_core.model.plan import Choice
from solver_core.model.project import TOLERANCE, Activity, Project

_MOST_CRASH_STEPS = 2_000
FIRST, LAST, DUE = 0, 1, -1


def has_few_steps(project: Project) -> bool:
    """Whether every crash that a plan could take can be listed."""
    longest_crash = project.settings.crash_step * _MOST_CRASH_STEPS
    return all(
        option.most_crash <= longest_crash
        for activity in project.activities
        for option in activity.candidates
    )


def tick_of(project: Project) -> float:
    """The days in a tick, or 0 if the project's figures are too fine to be counted in ticks."""
    return day_step(project) if has_few_steps(project) else 0.0


def ticks_within(days: float, tick: float) -> int:
    """The whole ticks that fit in these days."""
    return math.floor(days / tick + TOLERANCE)


@dataclass(frozen=True)
class Events:
    """`choices[activity][step]` is what a step of the activity's staircase stands for."""

    blocks: list[EventGraph]
    settled: list[Staircase]
    choices: list[list[Choice]]
    tick: float

    @property
    def settled_cost(self) -> float:
        return math.fsum(stair.costs[0] for stair in self.settled)

    def steps(self, picks: Iterable[Pick], plans: int) -> Indexes:
        """The step of each activity (row) in each plan (column)."""
        steps = np.zeros((len(self.choices), plans), np.intp)
        only_step = np.zeros(1, np.intp)
        for activity, own in trace([*picks, *((stair, only_step) for stair in self.settled if stair.parts)]):
            steps[activity] = own
        return steps

    def plan_choices(self, picks: Iterable[Pick]) -> list[Choice]:
        """Of the one plan that the picks stand for."""
        return [own[step] for own, step in zip(self.choices, self.steps(picks, 1)[:, 0].tolist())]


def pivots(project: Project) -> set[int]:
    """Activities with a link to their finish and one from their start.

    An arc lets such work stretch, where in truth its start, and what follows from that, is pulled later.
    """
    pulled = {link.successor for link in project.links if link.to_finish}
    return pulled & {link.predecessor for link in project.links if not link.from_finish}


def is_exact_for(project: Project) -> bool:
    """Whether no pivot has a choice of durations. Otherwise the graph gives bounds, which its plans may not reach."""
    options = (project.activities[index].candidates for index in pivots(project))
    return all(
        min(each.fastest_pace for each in own) == max(each.duration for each in own) for own in options
    )


def start_of(activity: int) -> int:
    return 2 * activity + 2


def finish_of(activity: int) -> int:
    return 2 * activity + 3


def events_of(project: Project, tick: float, rate: float = math.inf) -> Events:
    """With a `rate`, the most that a day is worth, whatever buys time more dearly is left out."""
    graph = EventGraph(FIRST, LAST, rate * tick, [])
    waits: dict[float, Staircase] = {}

    def tie(tail: int, head: int, days: float) -> None:
        if days not in waits:
            waits[days] = wait(round(days / tick))
        graph.add(tail, head, waits[days])

    held_back, followed, turning = set(), set(), pivots(project)
    for link in project.links:
        source = finish_of(link.predecessor) if link.from_finish else start_of(link.predecessor)
        tie(source, finish_of(link.successor) if link.to_finish else start_of(link.successor), link.lag)
        if link.to_finish and link.successor in turning:
            longest = max(option.duration for option in project.activities[link.successor].candidates)
            tie(source, start_of(link.successor), link.lag - longest)
        if not (link.has_lead or link.to_finish):
            held_back.add(link.successor)
        if link.keeps_apart:
            followed.add(link.predecessor)
    choices = []
    for index, activity in enumerate(project.activities):
        start, finish = start_of(index), finish_of(index)
        ticks, costs, own = zip(*_undominated(activity, project.settings.crash_step, tick, graph.rate))
        choices.append(list(own))
        graph.add(start, finish, Staircase(np.array(ticks), np.array(costs, float), activity=index))
        if activity.not_before or index not in held_back:
            tie(FIRST, start, activity.not_before)
        if index not in followed:
            tie(finish, LAST, 0)
        if activity.finish_by is not None:
            graph.due = DUE
            graph.add(finish, DUE, wait(-ticks_within(activity.finish_by, tick)))
    if graph.due is not None:
        tie(DUE, LAST, 0)
    return Events(graph.blocks(), graph.settled, choices, tick)


def ways_of(activity: Activity, step: float) -> Iterator[tuple[float, float, Choice]]:
    """(days, cost, choice) for each option with each crash."""
    for position in activity.open_options:
        option = activity.options[position]
        for crash in option.allowed_crashes(step):
            yield option.duration - crash, option.cost_at(crash), Choice(position, crash)


def _undominated(
    activity: Activity, step: float, tick: float, rate: float
) -> list[tuple[int, float, Choice]]:
    """(ticks, cost, choice) for each way that is worth having, fastest first."""
    ways = sorted((round(days / tick), cost, choice) for days, cost, choice in ways_of(activity, step))
    kept = ways[:1]
    for way in ways[1:]:
        if way[1] < kept[-1][1] - SAME_COST:
            while kept and kept[-1][1] - way[1] > rate * (way[0] - kept[-1][0]) + SAME_COST:
                kept.pop()
            kept.append(way)
    return kept
