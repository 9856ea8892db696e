"""The best plan, checked and honestly labelled."""

import math
from dataclasses import replace

from solver_core.checking.checker import require_valid
from solver_core.engines.common.best_so_far import BestSoFar
from solver_core.engines.common.clock import Clock
from solver_core.engines.common.goals import DURATION
from solver_core.model.plan import Plan
from solver_core.model.project import Project
from solver_core.scheduling.earliest import with_less_waiting
from solver_core.search.blockers import why_no_plan
from solver_core.search.hiring import other_numbers
from solver_core.search.rhythm import rhythmic_plans, steadiest
from solver_core.search.ties import search_briefly_among_ties
from solver_core.search.untangling import untangled


def solve(project: Project, clock: Clock | None = None) -> Plan:
    """The best plan for the project's objective. Raises NoPlanError if there is none, or none in time."""
    clock = clock or Clock(project.settings.time_limit)
    started = clock.elapsed
    best = search_briefly_among_ties(project, clock.share(0.65) if project.hires else clock)
    others = other_numbers(best, clock)
    best.plan = untangled(best)
    if best.plan and project.has_waiting and (project.worktime or not best.settled):
        best.plan = with_less_waiting(best.plan)
    rivals = list(rhythmic_plans(best.plan)) if best.plan else []
    for rival in rivals:
        best.offer(rival)
    found = labelled(best, clock)
    plan = replace(
        steadiest(found, rivals), status=found.status, bound=found.bound, gap=found.gap, notes=found.notes
    )
    return require_valid(
        replace(plan, project=project, other_numbers=others, seconds=clock.elapsed - started)
    )


def labelled(best: BestSoFar, clock: Clock) -> Plan:
    """The best plan found, with its status, bound and gap."""
    plan = best.plan
    if plan is None:
        raise why_no_plan(best, clock)
    value, bound = best.value(0), best.bounds[0]
    if not best.proven():
        if bound == -math.inf:
            return replace(plan, status="feasible")
        gap = (value - bound) / max(abs(value), abs(bound))
        return replace(plan, status="feasible", bound=bound, gap=gap)
    proven = replace(plan, status="optimal", bound=value, gap=0.0)
    if best.settled:
        return proven
    if best.goals[0] is DURATION and not best.proven(1):
        note = "No plan is shorter, but the time limit ended before this one was proven the cheapest of them."
        return replace(proven, status="feasible", notes=(note,))
    note = "Not every plan that ties with this one was compared with it."
    return replace(proven, notes=(note,))
