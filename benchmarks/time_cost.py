"""Curves and solves beside the textbook model."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import solver_core as crewline
from benchmarks import networks, textbook
from benchmarks.measuring import Row, in_fresh_process, require, seconds, timed
from solver_core.analyses.tradeoff.curve import curve
from workbook_templates.templates.examples import EXAMPLES

# Points, then the fastest and the cheapest (days, direct cost), as published with the data.
_CURVES = {
    "tct81": (163, (276, 2_871_100), (447, 2_502_250)),
    "tct146": (125, (470, 4_668_250), (599, 3_937_000)),
    "tct291": (279, (544, 9_955_750), (824, 7_833_000)),
}
_TCT291_OPTIMUM = 10_796_250
_DEADLINES_SAMPLED = 12
_DENSE_NETWORKS = 15


def rows(data: Path) -> Iterator[Row]:
    for name, target in (("tct146", 100), ("tct291", 100), ("tct81", 15)):
        yield _curve(data, name, target)
    yield _one_solve(data)
    yield _ranking(data)
    yield from _tangled()
    yield from _in_series(data)
    for layered in (False, True):
        yield _dense(layered)
        yield _hundred_dense(layered)
    yield _many_units()
    yield _whole_command()


def _curve(data: Path, name: str, target: int) -> Row:
    network = networks.published(data, name)
    ours, found = timed(partial(curve, network.project()), repeats=3)
    points = found.points
    require((len(points), points[0][:2], points[-1][:2]) == _CURVES[name] and found.status == "optimal", name)
    low, high = points[0].duration, points[-1].duration
    deadlines = (
        (low + (np.arange(_DEADLINES_SAMPLED) + 0.5) * (high - low) / _DEADLINES_SAMPLED).round().tolist()
    )
    times = {}
    for solver in textbook.SOLVERS:
        answers = [textbook.solve(network, solver, deadline, limit=20) for deadline in deadlines]
        for deadline, answer in zip(deadlines, answers):
            least = min(point.direct_cost for point in points if point.duration <= deadline)
            require(not answer.proven or round(answer.cost) == least, f"{name} at {deadline} days")
        times[solver] = statistics.mean(answer.seconds for answer in answers) * (high - low + 1)
    peer, solver = min((time, solver) for solver, time in times.items())
    result = f"{peer / ours:,.0f} times faster"
    return Row(
        f"Full curve, {name}",
        seconds(ours),
        f"{seconds(peer)}, {solver}",
        result,
        str(target),
        peer / ours >= target,
    )


def _peer(network: networks.Network, cost: float, repeats: int = 3) -> tuple[float, str]:
    times = []
    for solver in textbook.SOLVERS:
        time, answer = timed(partial(textbook.solve, network, solver), repeats)
        require(round(answer.cost) == cost, "a least total cost")
        times.append((time, solver))
    return min(times)


def _one_solve(data: Path) -> Row:
    network = networks.published(data, "tct291")
    ours, plan = timed(partial(crewline.solve, network.project()), repeats=5)
    require(plan.status == "optimal" and plan.total_cost == _TCT291_OPTIMUM, "tct291")
    peer, solver = _peer(network, plan.total_cost)
    return Row(
        "One solve, tct291",
        seconds(ours),
        f"{seconds(peer)}, {solver}",
        f"{peer / ours:.1f} times faster",
        "5",
        peer / ours >= 5,
    )


def _ranking(data: Path) -> Row:
    project = networks.published(data, "tct291").project()
    ours, ranking = timed(partial(crewline.rank, project), repeats=3)
    solving = timed(partial(crewline.solve, project), repeats=3)[0]
    beside, proven = f"{seconds(solving)}, one solve", ranking.status == "optimal"
    return Row("The ten best combinations, tct291", seconds(ours), beside, ranking.status, "proven", proven)


def _tangled() -> Iterator[Row]:
    project = networks.tangled(3_000)
    for work in (crewline.solve, crewline.curve):
        ours, answer = timed(partial(work, project))
        name, proven = f"3,000 tangled activities, {work.__name__}", answer.status == "optimal"
        yield Row(name, seconds(ours), "the 60 s limit", answer.status, "proven", proven)


def solve_copies(data: str, copies: int) -> float:
    """Seconds from the pandas tables to the checked plan."""
    network = networks.in_series([networks.published(Path(data), "tct291")] * copies)
    activities, options = network.tables()
    time, plan = timed(
        lambda: crewline.solve(crewline.read_tables(activities, options=options, indirect_costs=4_000))
    )
    require(plan.status == "optimal" and plan.total_cost == copies * _TCT291_OPTIMUM, "tct291 in series")
    return time


def _in_series(data: Path) -> Iterator[Row]:
    (ten, ten_mb), (hundred, hundred_mb) = (
        in_fresh_process(solve_copies, str(data), copies) for copies in (10, 100)
    )
    network = networks.in_series([networks.published(data, "tct291")] * 10)
    proofs = [solver for solver in textbook.SOLVERS if textbook.solve(network, solver, limit=40).proven]
    peer = f"proven by {proofs[0]} within 40 s" if proofs else "no proof in 40 s"
    yield Row(
        "tct291 ten times in series", f"{seconds(ten)}, {ten_mb:.0f} MB", peer, "proven", "under 4 s", ten < 4
    )
    growth = hundred / ten, hundred_mb / ten_mb
    ours, result = (
        f"{seconds(hundred)}, {hundred_mb:.0f} MB",
        f"{growth[0]:.1f} times the time, {growth[1]:.1f} times the memory",
    )
    yield Row(
        "29,100 activities",
        ours,
        "the row above",
        result,
        "15, and 2 GB",
        max(growth) <= 15 and hundred_mb < 2_000,
    )


def _kind(layered: bool) -> str:
    return "layered" if layered else "dense"


def _dense(layered: bool) -> Row:
    pairs = []
    for seed in range(100, 100 + _DENSE_NETWORKS):
        network = networks.dense(seed, layered)
        ours, plan = timed(partial(crewline.solve, network.project()), repeats=3)
        require(plan.status == "optimal", "a dense network")
        pairs.append((ours, _peer(network, plan.total_cost)[0]))
    ours, peer = map(sum, zip(*pairs))
    ratios = [own / other for own, other in pairs]
    result = f"{ours / peer:.2f} in all, {max(ratios):.2f} at worst"
    work = f"{_DENSE_NETWORKS} {_kind(layered)} networks of 63 activities"
    return Row(
        work,
        seconds(ours),
        f"{seconds(peer)}, the faster each time",
        result,
        "1.2 in all",
        ours / peer <= 1.2,
    )


def _hundred_dense(layered: bool) -> Row:
    network = networks.in_series([networks.dense(seed, layered) for seed in range(100)])
    ours, plan = timed(partial(crewline.solve, network.project()))
    proven = plan.status == "optimal"
    result = "proven" if proven else f"gap {plan.gap:.3%}"
    return Row(
        f"100 {_kind(layered)} networks in series", seconds(ours), "the 60 s limit", result, "proven", proven
    )


def _many_units() -> Row:
    solver, whole = {}, {}
    for units in (10, 1_000):
        runs = [
            [timed(partial(crewline.solve, EXAMPLES[name].project({"Units": units}))) for _ in range(9)]
            for name in ("mrpm", "hafez")
        ]
        solver[units] = sum(statistics.median(plan.seconds for _, plan in own) for own in runs)
        whole[units] = sum(statistics.median(time for time, _ in own) for own in runs)
    ratio = solver[1_000] / solver[10]
    result = f"{ratio:.2f}; with the checker, {whole[1_000] / whole[10]:.2f}"
    return Row(
        "1,000 equal units, MRPM and Hafez",
        seconds(solver[1_000]),
        f"{seconds(solver[10])}, 10 units",
        result,
        "1.5",
        ratio <= 1.5,
    )


def _whole_command() -> Row:
    def python(*arguments: str) -> None:
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    peer = timed(partial(python, "-c", "import pandas, openpyxl, pulp"), repeats=7)[0]
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for name in EXAMPLES:
            book = f"{folder}/{name}.xlsx"
            python("-m", "addin", "new", book, "--template", name)
            times.append((timed(partial(python, "-m", "addin", "solve", book), repeats=5)[0], name))
    ours, name = max(times)
    work = f"Whole `solve` command, slowest template ({name})"
    return Row(
        work, seconds(ours), f"{seconds(peer)}, the imports", f"{ours / peer:.2f}", "2", ours / peer <= 2
    )
