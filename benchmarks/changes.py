"""One small change at a time to the 291-activity network, as whole commands, beside the network as it is."""

import random
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import crewline
from benchmarks import networks
from benchmarks.commands import command, workbook
from benchmarks.measuring import Row, seconds
from solver_core.inputs.table import Value

_PLACES = 20
_MOST_TIMES = 5


@dataclass
class _Sheets:
    activities: pd.DataFrame
    options: pd.DataFrame
    more: dict[str, pd.DataFrame] = field(default_factory=dict)
    settings: dict[str, Value] = field(default_factory=dict)


def _finish_link(sheets: _Sheets, dice: random.Random) -> None:
    activities = sheets.activities
    at = dice.choice(activities.index[activities["Predecessors"] != ""].tolist())
    activities.loc[at, "Predecessors"] = f"{activities.loc[at, 'Predecessors']} FF"


def _fraction(sheets: _Sheets, dice: random.Random) -> None:
    options = sheets.options
    options["Duration"] = options["Duration"] + 0.33 * (options.index == dice.randrange(len(options)))


def _idle_finish_by(sheets: _Sheets, dice: random.Random) -> None:
    sheets.activities.loc[dice.randrange(len(sheets.activities)), "Finish by"] = 9_999


def _tight_finish_by(sheets: _Sheets, dice: random.Random) -> None:
    """Halfway between the activity's finishes on the fastest options and on the slowest."""
    at, by_activity = dice.randrange(len(sheets.activities)), sheets.options.groupby("Activity")["Duration"]
    ends = [
        crewline.normal_plan(crewline.read_tables(sheets.activities, options=sheets.options.loc[rows]))
        for rows in (by_activity.idxmin(), by_activity.idxmax())
    ]
    sheets.activities.loc[at, "Finish by"] = sum(plan.activities["finish"][at] for plan in ends) // 2


def _idle_resource(sheets: _Sheets, dice: random.Random) -> None:
    sheets.activities.loc[dice.sample(range(len(sheets.activities)), 10), "Resources"] = "Men:5"
    sheets.more["Resources"] = pd.DataFrame({"Resource": ["Men"], "Available": [1_000]})


def _crane(sheets: _Sheets, dice: random.Random) -> None:
    """For two activities that are listed close together, and so often clash."""
    first = dice.randrange(len(sheets.activities) - 10)
    sheets.activities.loc[dice.sample(range(first, first + 10), 2), "Resources"] = "Crane"
    sheets.more["Resources"] = pd.DataFrame({"Resource": ["Crane"], "Available": [1]})


def _ten_units(sheets: _Sheets, dice: random.Random) -> None:
    sheets.settings["Units"] = 10


class _Change(NamedTuple):
    name: str
    make: Callable[[_Sheets, random.Random], None]
    places: int = _PLACES
    curve_is_quick: bool = True


_UNCHANGED = _Change("None", lambda sheets, dice: None)
_CHANGES = (
    _Change("A link made FF", _finish_link),
    _Change("A fraction of a day", _fraction),
    _Change("A Finish by that cannot bind", _idle_finish_by),
    _Change("A Finish by that binds", _tight_finish_by),
    _Change("A resource that never runs short", _idle_resource),
    _Change("A crane for two", _crane),
    _Change("Ten units", _ten_units, places=1, curve_is_quick=False),
)


def _run(
    name: str, network: networks.Network, change: _Change, place: int, repeats: int = 1
) -> tuple[float, bool]:
    """The time, and whether the answer is proven."""
    sheets = _Sheets(*network.tables())
    change.make(sheets, random.Random(place))
    tables = {"Activities": sheets.activities, "Options": sheets.options, **sheets.more}
    with workbook(tables, network.per_day, sheets.settings) as book:
        time, answer = command(name, book, repeats)
    return time, answer["status"] == "optimal"


def rows(data: Path) -> Iterator[Row]:
    network = networks.published(data, "tct291")
    for name in ("solve", "curve"):
        for change in _CHANGES:
            plain, _ = _run(name, network, _UNCHANGED, 0, repeats=3)
            times, proven = zip(*(_run(name, network, change, place) for place in range(change.places)))
            must_be_quick = name == "solve" or change.curve_is_quick
            yield Row(
                f"{change.name}, {name}",
                f"median {seconds(statistics.median(times))}, longest {seconds(max(times))}",
                f"{seconds(plain)}, unchanged",
                f"{sum(proven)} of {change.places} proven; {max(times) / plain:.1f} at worst",
                f"all, within {_MOST_TIMES} times" if must_be_quick else "all",
                all(proven) and (max(times) <= _MOST_TIMES * plain or not must_be_quick),
            )
