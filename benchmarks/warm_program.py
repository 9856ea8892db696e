"""The peer for straight-line crashing: the whole textbook program on HiGHS, with the deadline moved a day at a time."""

from collections.abc import Sequence

import highspy
import numpy as np

from solver_core.model.project import Project


def direct_costs(project: Project, deadlines: Sequence[float]) -> list[float]:
    """It builds and solves, and neither lists nor checks a plan."""
    options = [activity.options[0] for activity in project.activities]
    count, end = len(options), 2 * len(options)
    rows = [({end: 1.0, at: -1.0, count + at: 1.0}, each.duration) for at, each in enumerate(options)]
    for link in project.links:
        tail, head, ahead, behind = link.predecessor, link.successor, link.source_point, link.target_point
        floor = link.lag + ahead * options[tail].duration - behind * options[head].duration
        weights = {head: 1.0, tail: -1.0, count + tail: ahead, count + head: -behind}
        rows.append(({column: weight for column, weight in weights.items() if weight}, floor))
    highs = highspy.Highs()
    highs.silent()
    tops = np.array([*[np.inf] * count, *(each.most_crash for each in options), np.inf])
    highs.addVars(end + 1, np.zeros(end + 1), tops)
    highs.changeColsCost(count, np.arange(count, end), np.array([each.slope for each in options]))
    columns, values = map(np.array, zip(*(entry for weights, _ in rows for entry in weights.items())))
    firsts = np.cumsum([0, *(len(weights) for weights, _ in rows[:-1])])
    floors = np.array([floor for _, floor in rows])
    highs.addRows(len(rows), floors, np.full(len(rows), np.inf), len(columns), firsts, columns, values)
    normal, costs = sum(each.cost for each in options), []
    for deadline in deadlines:
        highs.changeColBounds(end, 0, deadline)
        highs.run()
        costs.append(normal + highs.getObjectiveValue())
    return costs
