"""The event-time method: a network shrunk to a few events, whose times are eliminated one by one."""

from dataclasses import replace

from solver_core.engines.common.engine import EngineSupport
from solver_core.engines.common.goals import COST, DURATION
from solver_core.model.features import Feature

SUPPORT = EngineSupport(
    "The event-time method",
    # With these alone, shortening an activity delays nothing, unless it has links both to its finish and from its start.
    frozenset(
        {
            Feature.OPTIONS,
            Feature.CRASHING,
            Feature.LINKS_TO_STARTS,
            Feature.LINKS_TO_FINISHES,
            Feature.NOT_BEFORE,
            Feature.FINISH_BY,
            Feature.DEADLINE,
            Feature.BUDGET,
            Feature.OVERHEADS,
            Feature.CONTRACT,
            Feature.DATES,
            Feature.SHAPED_CHARGES,
            Feature.DATED_CHARGES,
            Feature.LATE_TIMING,
        }
    ),
    goals=(COST, DURATION),
)
DATED_SUPPORT = replace(
    SUPPORT,
    name="The event-time method on calendars",
    features=SUPPORT.features - {Feature.LINKS_TO_FINISHES, Feature.FINISH_BY} | {Feature.CALENDARS},
)
PACES_SUPPORT = replace(
    SUPPORT,
    name="The event-time method with paces",
    features=SUPPORT.features
    | {
        Feature.UNITS,
        Feature.CREWS,
        Feature.STAGE_BUFFERS,
        Feature.ONE_OFF_WORK,
        Feature.DOWNWARD_CREWS,
        Feature.LINKS_BETWEEN_UNITS,
    },
)
