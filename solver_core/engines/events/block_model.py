"""Blocks that are too tangled to eliminate, as a mixed-integer program over their events and merged arcs."""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from solver_core.engines.common.clock import Clock
from solver_core.engines.common.grain import common_step, tie_grain
from solver_core.engines.events.graph import EventGraph
from solver_core.engines.events.staircase import SAME_COST, Pick, Staircase
from solver_core.engines.milp.program import Expression, Program, Variable, total, weighted


class BlockPlan(NamedTuple):
    """`bound` is on cost + rate x ticks. `settled` says that it is reached, and that no tie is shorter."""

    picks: list[Pick]
    ticks: int
    cost: float
    bound: float
    settled: bool


class BlockModel:
    """Blocks in series. `end` is in ticks."""

    def __init__(self, blocks: Sequence[EventGraph]) -> None:
        self.program = Program(lean=True, reduced=True)
        self._blocks = blocks
        self._ticks: list[tuple[Staircase, Expression]] = []
        costs: list[Expression] = []
        self.end = self.program.number(0, 0)
        self.shortest = self.longest = 0
        for block in blocks:
            low, high = block.earliest(), block.earliest(longest=True)
            if block.due is not None:
                high[block.due] = 0
            times = {block.first: self.end}
            times |= {
                e: self.program.number(self.shortest + low[e], self.longest + high[e])
                for e in low
                if e != block.first
            }
            for tail, head, stair in block.arcs():
                ticks, cost = self._step_of(stair)
                self.program.at_least(weighted([(1, times[head]), (-1, times[tail]), (-1, ticks)]), 0)
                self._ticks.append((stair, ticks))
                costs.append(cost)
            self.end = times[block.last]
            self.shortest, self.longest = self.shortest + low[block.last], self.longest + high[block.last]
        self.cost = total(costs)

    def _step_of(self, stair: Staircase) -> tuple[Expression, Expression]:
        """Each variable says "at least this fast", so that a branch halves the staircase."""
        steps = list(zip(stair.durations.tolist(), stair.costs.tolist()))[::-1]
        moves = [(slow - fast, dear - cheap) for (slow, cheap), (fast, dear) in pairwise(steps)]
        taken: list[tuple[tuple[int, float], Variable]]
        if all(a[0] == b[0] and a[1] <= b[1] + SAME_COST for a, b in pairwise(moves)):
            # Equal savings at rising prices are bought in order without being told to.
            runs = (list(run) for _, run in groupby(moves, key=lambda move: round(move[1], 6)))
            taken = [(run[0], self._some_of(run)) for run in runs]
        else:
            taken = [(move, self.program.binary()) for move in moves]
            for (_, slower), (_, faster) in pairwise(taken):
                self.program.at_least(weighted([(1, slower), (-1, faster)]), 0)
        return (
            weighted(((-saved, variable) for (saved, _), variable in taken), stair.longest),
            weighted(((price, variable) for (_, price), variable in taken), float(stair.costs[-1])),
        )

    def _some_of(self, moves: Sequence[tuple[int, float]]) -> Variable:
        """How many of these equal moves are taken."""
        (saved, _), count = moves[0], len(moves)
        return self.program.steps(count) if saved == 1 else self.program.number(0, count, whole=True)

    def picks(self) -> list[Pick]:
        return [(s, s.step_within([round(self.program.value(ticks))])) for s, ticks in self._ticks]

    def best(self, rate: float, clock: Clock, limit: float = math.inf) -> BlockPlan:
        """The least cost + rate x ticks within the limit, which must be reachable; then the shortest."""
        program = self.program
        program.cap(self.end, min(limit, self.longest))
        objective = weighted([(1, self.cost), (rate, self.end)])
        grain = tie_grain(common_step(objective.values()), self.longest - self.shortest)
        outcome = program.minimise(objective + grain * self.end, clock, grain)
        floor = self.cost.constant + rate * self.shortest
        bound = (
            max(floor, outcome.bound - grain * min(limit, self.longest))
            if outcome.bound < math.inf
            else floor
        )
        if not outcome.found:
            is_hurried = limit < self.longest or self._blocks[0].due is not None
            return self._plan(
                [(s, np.array([0 if is_hurried else len(s) - 1])) for s, _ in self._ticks], bound
            )
        plan = self._plan(self.picks(), bound)
        if not outcome.finished:
            return plan
        value = plan.cost + rate * plan.ticks
        if grain or plan.ticks == self.shortest:
            return plan._replace(bound=value, settled=True)
        held = program.at_most(objective, value + SAME_COST)
        outcome = program.minimise(total([self.end]), clock, grain=1.0)
        program.move_limit(held, math.inf)
        return self._plan(self.picks(), value)._replace(settled=outcome.found and outcome.finished)

    def _plan(self, picks: list[Pick], bound: float) -> BlockPlan:
        steps, ticks = iter(picks), 0
        for block in self._blocks:
            lengths = {
                (tail, head): int(stair.durations[next(steps)[1][0]]) for tail, head, stair in block.arcs()
            }
            times = {block.first: 0}
            for event in block.order()[1:]:
                times[event] = max(times[tail] + lengths[tail, event] for tail in block.before[event])
            ticks += times[block.last]
        return BlockPlan(picks, ticks, math.fsum(stair.costs[step[0]] for stair, step in picks), bound, False)


def solve_apart(blocks: Sequence[tuple[EventGraph, float]], rate: float, clock: Clock) -> list[BlockPlan]:
    """Each block gets a generous share of the time, and then those still open get what is left."""
    plans: dict[int, BlockPlan] = {}
    for generosity in (2, 1):
        open_blocks = [
            index for index in range(len(blocks)) if index not in plans or not plans[index].settled
        ]
        for done, index in enumerate(open_blocks):
            clock.report(f"Solving part {index + 1} of {len(blocks)}")
            block, limit = blocks[index]
            share = clock.share(min(1.0, generosity / (len(open_blocks) - done)))
            new = BlockModel([block]).best(rate, share, limit)
            old = plans.get(index, new)
            better = new if new.settled else min(new, old, key=lambda plan: plan.cost + rate * plan.ticks)
            plans[index] = better._replace(bound=max(new.bound, old.bound))
        if clock.expired:
            break
    return list(plans.values())
