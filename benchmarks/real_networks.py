"""The links of three real schedules: their curves, with a contract's charges, and on four calendars."""

import random
import statistics
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

import crewline
from benchmarks import networks, warm_program
from benchmarks.commands import command, workbook
from benchmarks.measuring import Row, require, seconds, timed
from solver_core.engines.linear.program import CrashProgram

# The least total costs, on one calendar and on four, from the data's README.
_OPTIMA = {
    "terminal": (3_810_900, 3_676_200),
    "harbour": (20_318_200, 19_826_800),
    "hotel": (98_749_325, 98_735_025),
}
_POINTS = {"terminal": 71, "harbour": 320, "hotel": 127}
_DEADLINES_SAMPLED = 5
_WEEKS = {"Five": "Mon-Fri", "Six": "Mon-Sat", "Seven": "Mon-Sun", "Winter": "Mon-Fri"}


def table_of(data: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(data / "real-networks" / f"{name}.csv")


def on_one_calendar(table: pd.DataFrame, **more: Any) -> crewline.Project:
    return crewline.read_tables(table.drop(columns="Calendar"), **{"indirect_costs": 5_000, **more})


def on_four_calendars(table: pd.DataFrame, **more: Any) -> crewline.Project:
    winters = [(date(year, 12, 15), date(year + 1, 2, 15), "Winter") for year in range(2027, 2040)]
    return crewline.read_tables(
        table,
        calendars=pd.DataFrame(_WEEKS.items(), columns=["Calendar", "Working days"]),
        holidays=pd.DataFrame(winters, columns=["Date", "End date", "Applies to"]),
        indirect_costs=pd.DataFrame({"Item": ["Site"], "Per calendar day": [3_500]}),
        settings={"Start date": date(2027, 1, 4)},
        **more,
    )


def with_a_contract(table: pd.DataFrame) -> crewline.Project:
    """Twenty spans between activities that lie some weeks apart, and five capped sections that are due early."""
    normal = crewline.normal_plan(on_one_calendar(table)).activities.sort_values("start")
    ids, finishes, dice = normal["id"].tolist(), normal["finish"].tolist(), random.Random(1)
    firsts = (dice.randrange(len(ids) * 3 // 4) for _ in range(20))
    spans = [(dice.randint(2, 12) * 100, ids[at], ids[at + len(ids) // 5]) for at in firsts]
    sections = [
        (ids[at], round(0.85 * finishes[at]), 2_000, 40_000)
        for at in dice.sample(range(len(ids) // 2, len(ids)), 5)
    ]
    return on_one_calendar(
        table,
        indirect_costs=pd.DataFrame([(5_000, None, None), *spans], columns=["Per day", "From", "To"]),
        damages=pd.DataFrame(sections, columns=["Activity", "Due", "Penalty per day", "Cap"]),
    )


def _solved(project: crewline.Project, optimum: float | None = None) -> float:
    time, plan = timed(partial(crewline.solve, project))
    require(
        plan.status == "optimal" and abs(plan.total_cost - (optimum or plan.total_cost)) < 0.5,
        "a real network's optimum",
    )
    return time


def _beside(work: str, time: float, peer: float, peer_name: str, most: float) -> Row:
    return Row(
        work,
        seconds(time),
        f"{seconds(peer)}, {peer_name}",
        f"{time / peer:.1f}",
        f"{most:g}",
        time / peer <= most,
    )


def _curve(data: Path, name: str) -> Row:
    project = on_one_calendar(table_of(data, name), indirect_costs=0)
    ours, curve = timed(partial(crewline.curve, project), repeats=3)
    require(curve.status == "optimal" and len(curve.points) == _POINTS[name], f"the curve of {name}")
    sampled = curve.points.iloc[:: len(curve.points) // _DEADLINES_SAMPLED]
    pairs = zip(sampled["duration"].tolist(), sampled["direct_cost"].tolist())
    peer = len(curve.points) * statistics.mean(
        _solved(project.with_settings(deadline=days), cost) for days, cost in pairs
    )
    beside = f"{seconds(peer)}, one solve for each"
    work = f"The curve of {name}, {len(curve.points)} points"
    return Row(work, seconds(ours), beside, f"{peer / ours:,.0f} times faster", "100", peer / ours >= 100)


def _search_alone(project: crewline.Project) -> Row:
    deadlines = crewline.curve(project).points["duration"].tolist()[::-1]

    def search() -> list[float]:
        program = CrashProgram(project)
        return [program.cheapest_within(deadline).cost for deadline in deadlines]

    time, ours = timed(search, repeats=5)
    peer, theirs = timed(partial(warm_program.direct_costs, project, deadlines), repeats=5)
    require(all(abs(one - other) < 0.5 for one, other in zip(ours, theirs)), "the warm program's curve")
    return _beside("The search for the hotel's curve", time, peer, "a plain warm program", 1)


def _curve_command(data: Path, name: str, most: float) -> Row:
    with workbook({"Activities": table_of(data, name).drop(columns="Calendar")}, 5_000) as book:
        time, peer = (command(each, book, repeats=5)[0] for each in ("curve", "check"))
    return _beside(f"The command `curve` on {name}", time, peer, "`check`", most)


def _with_options(data: Path, name: str) -> Row:
    activities, options = networks.published(data, name).tables()
    activities["Calendar"] = random.Random(1).choices(["Five", *_WEEKS], k=len(activities))
    time = _solved(on_four_calendars(activities, options=options))
    return Row(
        f"{name} with its options on four calendars",
        seconds(time),
        "the 60 s limit",
        "proven",
        "proven",
        True,
    )


def rows(data: Path) -> Iterator[Row]:
    yield from (_curve(data, name) for name in _POINTS)
    yield _search_alone(on_one_calendar(table_of(data, "hotel")))
    yield from (_curve_command(data, name, most) for name, most in (("harbour", 2), ("hotel", 4)))
    for name, (on_one, on_four) in _OPTIMA.items():
        table = table_of(data, name)
        plain = _solved(on_one_calendar(table), on_one)
        yield _beside(
            f"{name} on four calendars, proven",
            _solved(on_four_calendars(table), on_four),
            plain,
            "one calendar",
            3,
        )
    yield _beside(
        "hotel with twenty spans and five capped sections, proven",
        _solved(with_a_contract(table)),
        plain,
        "without",
        3,
    )
    yield from (_with_options(data, name) for name in ("tct146", "tct291"))
    harbour = table_of(data, "harbour")
    time, curve = timed(partial(crewline.curve, on_four_calendars(harbour)))
    proven = int(curve.points["proven"].sum())
    yield Row(
        "The curve of harbour on four calendars",
        f"{proven} of {len(curve.points)} points proven in {seconds(time)}",
        "",
        "",
        "all",
        curve.status == "optimal",
    )
    one, four = (
        timed(partial(crewline.simulate_risk, on(harbour), plan="normal"), repeats=3)[0]
        for on in (on_one_calendar, on_four_calendars)
    )
    yield _beside("Risk of harbour on four calendars", four, one, "one calendar", 3)
