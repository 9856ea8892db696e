"""How long each population lives, and how it ages.

A young population keeps its members far apart and an old one lets them converge, which finds shorter schedules than
any fixed distance does. That needs its life to be planned, and so short lives come first, for searches that end early.
"""

import math
from typing import NamedTuple

EFFORT_A_SECOND = 3.3e8  # on an ordinary computer, less a margin
_MOST_EFFORT = 3_600 * EFFORT_A_SECOND
_EFFORT_A_JOB = 120  # for one schedule
_GROWTH = 10  # of each life over the one before
_FEWEST_SCHEDULES = 1_000  # in a life
_FEWEST_MEMBERS, _MOST_MEMBERS = 16, 256
_MOST_STARTS = 2_000_000  # held by the whole population
_SCHEDULES_OVER_SIZE_SQUARED = 40
# Two schedules are alike if their starts differ on average by this share of the duration.
_ALIKE_WHEN_YOUNG, _ALIKE_WHEN_OLD = 0.04, 0.004
_MOST_JOBS_CHANGED = 200  # by one crossing
_THRIFTY_FROM = 0.6  # of a life


class Stage(NamedTuple):
    """What the compiled search needs to know of its population's life."""

    size: int
    alike: float  # in durations, summed over the jobs' starts
    thrifty: bool  # whether cost decides between equally long schedules


class Life(NamedTuple):
    """Of one population."""

    effort: int
    jobs: int

    @property
    def size(self) -> int:
        """A longer life has time for more members to converge."""
        wanted = math.isqrt(self.effort // (_EFFORT_A_JOB * self.jobs * _SCHEDULES_OVER_SIZE_SQUARED))
        return max(_FEWEST_MEMBERS, min(wanted, _MOST_MEMBERS, _MOST_STARTS // self.jobs))

    def at(self, age: float) -> Stage:
        """From 0 to 1. Thrift comes late because it drifts away from the fast modes."""
        share = _ALIKE_WHEN_YOUNG + (_ALIKE_WHEN_OLD - _ALIKE_WHEN_YOUNG) * age
        return Stage(self.size, share * min(self.jobs, _MOST_JOBS_CHANGED), age >= _THRIFTY_FROM)


def lives(effort: float, jobs: int) -> list[Life]:
    """Ever longer ones that together take this effort."""
    shortest = _FEWEST_SCHEDULES * _EFFORT_A_JOB * jobs
    efforts = [max(shortest, int(min(effort, _MOST_EFFORT) * (1 - 1 / _GROWTH)))]
    while efforts[0] >= _GROWTH * shortest:
        efforts.insert(0, efforts[0] // _GROWTH)
    return [Life(each, jobs) for each in efforts]
