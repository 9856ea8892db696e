"""A graph of events joined by staircases, and the moves that shrink it without changing its answer.

An event may as well happen as early as its arcs allow, because a staircase never costs more for more time.
"""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from solver_core.engines.events.staircase import Staircase, one_after_another, side_by_side
from solver_core.model.graph import topological_order

_MOST_PAIRS_TO_MERGE = 50_000_000
_MOST_EVENTS_TO_COMPARE = 1_500


def _waits(arcs: dict[int, Staircase]) -> frozenset[tuple[int, int]]:
    """Empty unless every arc is rigid."""
    rigid = all(len(stair) == 1 for stair in arcs.values())
    return frozenset((event, stair.shortest) for event, stair in arcs.items()) if rigid else frozenset()


class EventGraph:
    """Every event lies on a path from `first` to `last`. Work that has one step left moves to `settled`.

    The event `due`, if there is one, must happen by tick 0. Each Finish by is an arc to it, of minus that many ticks.
    """

    def __init__(self, first: int, last: int, rate: float, settled: list[Staircase]) -> None:
        self.first, self.last = first, last
        self.due: int | None = None
        self.rate = rate  # the most that a tick can be worth
        self.settled = settled
        self.after: dict[int, dict[int, Staircase]] = {first: {}, last: {}}
        self.before: dict[int, dict[int, Staircase]] = {first: {}, last: {}}

    def arcs(self) -> list[tuple[int, int, Staircase]]:
        return [(tail, head, stair) for tail, heads in self.after.items() for head, stair in heads.items()]

    @property
    def only_arc(self) -> Staircase | None:
        return self.after[self.first][self.last] if len(self.after) == 2 else None

    @property
    def solver_seconds(self) -> float:
        """A rough guess at one mixed-integer solve of it, to weigh against other methods."""
        return 0.004 * sum(map(len, self.after.values()))

    @property
    def is_overdue(self) -> bool:
        """Whether even its fastest steps miss a due date."""
        return self.due is not None and self.earliest()[self.due] > 0

    def replaced_by(self, stair: Staircase) -> "EventGraph":
        block = EventGraph(self.first, self.last, self.rate, self.settled)
        block.add(self.first, self.last, stair)
        return block

    def add(self, tail: int, head: int, stair: Staircase) -> None:
        for event in (tail, head):
            if event not in self.after:
                self.after[event], self.before[event] = {}, {}
        if (beside := self.after[tail].get(head)) is not None:
            stair = side_by_side(beside, stair).worth_at(self.rate)
        self.after[tail][head] = self.before[head][tail] = stair

    def _remove(self, event: int) -> tuple[dict[int, Staircase], dict[int, Staircase]]:
        tails, heads = self.before.pop(event), self.after.pop(event)
        for tail in tails:
            del self.after[tail][event]
        for head in heads:
            del self.before[head][event]
        return tails, heads

    def order(self) -> list[int]:
        events = list(self.after)
        position = {event: index for index, event in enumerate(events)}
        return [
            events[i] for i in topological_order([[position[head] for head in self.after[e]] for e in events])
        ]

    def earliest(self, longest: bool = False) -> dict[int, int]:
        """With every arc at its shortest step, or at its longest."""
        times: dict[int, int] = {}
        for event in self.order():
            arrivals = (
                times[t] + (s.longest if longest else s.shortest) for t, s in self.before[event].items()
            )
            times[event] = max(arrivals, default=0)
        return times

    def latest(self, limit: float) -> dict[int, float]:
        """With every arc at its shortest step, to end within the limit."""
        times: dict[int, float] = {}
        for event in reversed(self.order()):
            departures = (times[head] - stair.shortest for head, stair in self.after[event].items())
            times[event] = 0 if event == self.due else min(departures, default=limit)
        return times

    def shrink(self, merge_series: bool = True) -> None:
        while True:
            self._absorb(merge_series)
            if not (self._join_twins() or (merge_series and self._drop_slack_steps())):
                return

    def untie(self) -> None:
        """Takes out only the waits that are not needed, and merges no work in series."""
        self.shrink(merge_series=False)
        while self._drop_slack_steps():
            self.shrink(merge_series=False)

    def _absorb(self, merge_series: bool) -> None:
        """Removes each event that has one rigid arc on a side, and then those between just two arcs."""
        pending = list(self.after)
        in_series: list[tuple[int, int]] = []  # smallest first, so that long chains merge in pairs
        while pending or in_series:
            size, event = (0, pending.pop()) if pending else heappop(in_series)
            if event not in self.after or event in (self.first, self.last, self.due):
                continue
            tails, heads = self.before[event], self.after[event]
            into = next(iter(tails.values())) if len(tails) == 1 else None
            out = next(iter(heads.values())) if len(heads) == 1 else None
            rigid = next((stair for stair in (into, out) if stair is not None and len(stair) == 1), None)
            if rigid is not None:
                self._remove(event)
                self.settled.append(rigid)
                for tail in tails:
                    for head in heads:
                        self.add(
                            tail,
                            head,
                            (heads[head] if rigid is into else tails[tail]).delayed(rigid.shortest),
                        )
            elif not (merge_series and into and out) or len(into) * len(out) > _MOST_PAIRS_TO_MERGE:
                continue
            elif size != len(into) * len(out):
                heappush(in_series, (len(into) * len(out), event))
                continue
            else:
                self._remove(event)
                self.add(
                    next(iter(tails)), next(iter(heads)), one_after_another(into, out).worth_at(self.rate)
                )
            pending += [*tails, *heads]

    def _join_twins(self) -> bool:
        """Events that wait equally for the same events happen together. So, backwards, for those awaited."""
        joined = False
        for side in (self.before, self.after):
            seen: dict[frozenset[tuple[int, int]], int] = {}
            for event in list(side):
                waits = _waits(side[event])
                if not waits or event in (self.first, self.last, self.due):
                    continue
                twin = seen.setdefault(waits, event)
                if twin != event and _waits(side[twin]) == waits:
                    tails, heads = self._remove(event)
                    self.settled += (tails if side is self.before else heads).values()
                    for other, stair in (heads if side is self.before else tails).items():
                        self.add(*((twin, other) if side is self.before else (other, twin)), stair)
                    joined = True
        return joined

    def _drop_slack_steps(self) -> bool:
        """An arc never needs to be faster than the other paths between its events can be."""
        if len(self.after) > _MOST_EVENTS_TO_COMPARE:
            return False
        changed = False
        order = self.order()
        for position, tail in enumerate(order):
            if len(self.after[tail]) < 2:
                continue
            reach, unseen = {tail: 0}, len(self.after[tail])
            for event in order[position + 1 :]:
                detours = [
                    reach[t] + s.shortest for t, s in self.before[event].items() if t in reach and t != tail
                ]
                direct = self.after[tail].get(event)
                if direct is not None and detours:
                    changed |= self._allow(tail, event, max(detours))
                if detours or direct is not None:
                    reach[event] = max([*detours, *([] if direct is None else [direct.shortest])])
                unseen -= direct is not None
                if not unseen:
                    break
        return changed

    def _allow(self, tail: int, head: int, ticks: int) -> bool:
        stair = self.after[tail][head]
        if ticks >= stair.longest:
            self.settled.append(stair.from_step(len(stair) - 1))
            del self.after[tail][head], self.before[head][tail]
            return True
        if len(stair) > 1 and ticks >= stair.durations[1]:
            self.after[tail][head] = self.before[head][tail] = stair.from_step(int(stair.step_within(ticks)))
        return False

    def split(self) -> Iterator["EventGraph"]:
        """The stretches between the events that every path passes."""
        order = self.order()
        position = {event: index for index, event in enumerate(order)}
        start = furthest = 0
        for index, event in enumerate(order):
            if index == furthest > start:
                block = EventGraph(order[start], event, self.rate, self.settled)
                for tail in order[start:index]:
                    for head, stair in self.after[tail].items():
                        block.add(tail, head, stair)
                yield block
                start = index
            furthest = max([furthest, *(position[head] for head in self.after[event])])

    def blocks(self) -> list["EventGraph"]:
        """Split before merging in series, since blocks are often solved apart, and again after. A due date ties them."""
        if self.due is not None:
            self.shrink()
            return [self]
        self.shrink(merge_series=False)
        blocks: list[EventGraph] = []
        for block in self.split():
            block.shrink()
            blocks += block.split()
        return blocks


def joined(blocks: Sequence[EventGraph]) -> EventGraph:
    """Blocks in series, as one."""
    whole = EventGraph(blocks[0].first, blocks[-1].last, blocks[0].rate, blocks[0].settled)
    whole.due = blocks[0].due
    for block in blocks:
        for arc in block.arcs():
            whole.add(*arc)
    return whole
