"""The timing rules between activities' starts, without those that can never bind.

The nodes are the activities, then the project's end, then day 0, from which a Finish by is counted back.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver_core.model.graph import successor_lists, topological_order
from solver_core.model.project import TOLERANCE, Project


class Arc(NamedTuple):
    """head ≥ tail + days - `ahead` * the tail's crash + `behind` * the head's crash"""

    tail: int
    head: int
    days: float
    ahead: float
    behind: float


def arcs_of(project: Project, days: Sequence[float]) -> Iterator[Arc]:
    """With these normal durations."""
    end, day_0 = len(days), len(days) + 1
    for link in project.links:
        tail, head, ahead, behind = link.predecessor, link.successor, link.source_point, link.target_point
        yield Arc(tail, head, ahead * days[tail] + link.lag - behind * days[head], ahead, behind)
    followed = {link.predecessor for link in project.links if link.keeps_apart}
    for index, activity in enumerate(project.activities):
        if index not in followed:
            yield Arc(index, end, days[index], 1.0, 0.0)
        if activity.finish_by is not None:
            yield Arc(index, day_0, days[index] - activity.finish_by, 1.0, 0.0)


def binding(arcs: Sequence[Arc], not_before: Sequence[float], most_crash: Sequence[float]) -> list[Arc]:
    """Those on a path that could, at its longest, miss a Finish by or outlast the fastest plan."""
    end, most = len(not_before), [*most_crash, 0.0, 0.0]
    order = topological_order(successor_lists(end + 2, (arc[:2] for arc in arcs)))
    place = dict(zip(order, range(end + 2)))
    arcs = sorted(arcs, key=lambda arc: place[arc.tail])
    soonest = [*not_before, 0.0, -math.inf]
    tardiest = soonest.copy()
    longest = []
    for tail, head, days, ahead, behind in arcs:
        saved = ahead * most[tail]  # negative after a lead of more than the whole duration
        longest.append(days - min(saved, 0.0) + behind * most[head])
        soonest[head] = max(soonest[head], soonest[tail] + days - max(saved, 0.0))
        tardiest[head] = max(tardiest[head], tardiest[tail] + longest[-1])
    harmless = [*[math.inf] * end, soonest[end], 0.0]  # the latest start that holds up nothing
    kept = []
    for arc, days in zip(reversed(arcs), reversed(longest)):
        latest = harmless[arc.head] - days
        harmless[arc.tail] = min(harmless[arc.tail], latest)
        if tardiest[arc.tail] > latest - TOLERANCE:
            kept.append(arc)
    return kept[::-1]
