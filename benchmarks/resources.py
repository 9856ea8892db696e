"""Plans within resources: PSPLIB beside PyJobShop, and large projects."""

import csv
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import pandas as pd
import psplib

import solver_core as crewline
from benchmarks.measuring import Row, in_fresh_process, require, seconds
from solver_core.checking.checker import violations

_SECONDS = 10
_HARD = ("j12011_1.sm", "j12016_1.sm", "j12031_1.sm", "j12036_1.sm", "j12056_1.sm")


def rows(data: Path) -> Iterator[Row]:
    folder = data / "psplib"
    with (folder / "makespans.csv").open() as table:
        published = {folder / row["file"]: int(row["makespan"]) for row in csv.DictReader(table)}
    sets = {
        name: {p: n for p, n in published.items() if p.parent.name == name}
        for name in ("j30", "j20mm", "j120")
    }
    yield _to_optimum("j30", sets["j30"])
    yield _to_optimum("j20mm", sets["j20mm"])
    yield _beside_pyjobshop(sets["j120"])
    yield _large(2_000, _SECONDS)
    yield _large(20_000, 60)
    yield _first_run({path: best for path, best in sets["j120"].items() if path.name in _HARD})


def project_of(path: Path, limit: float = _SECONDS) -> crewline.Project:
    """A PSPLIB file as the tables that an estimator would type."""
    instance = psplib.parse(path, "psplib")
    before: list[list[str]] = [[] for _ in instance.activities]
    options = []
    for index, activity in enumerate(instance.activities):
        for successor in activity.successors:
            before[successor].append(f"A{index}")
        for mode in activity.modes:
            needs = "; ".join(f"R{at}:{amount}" for at, amount in enumerate(mode.demands) if amount)
            options.append({"Activity": f"A{index}", "Duration": mode.duration, "Resources": needs})
    return crewline.read_tables(
        pd.DataFrame({"ID": f"A{index}", "Predecessors": ", ".join(own)} for index, own in enumerate(before)),
        options=pd.DataFrame(options),
        resources=pd.DataFrame(
            {"Resource": f"R{at}", "Available" if resource.renewable else "Total": resource.capacity}
            for at, resource in enumerate(instance.resources)
        ),
        settings={"Objective": "time", "Time limit": limit},
    )


def _planned(path: Path) -> crewline.PlanResult:
    result = (crewline.solve if path.suffix == ".mm" else crewline.level)(project_of(path))
    require(not violations(result.plan), path.name)
    return result


def _to_optimum(name: str, optima: dict[Path, int]) -> Row:
    results = [(_planned(path), optimum) for path, optimum in optima.items()]
    require(all(result.bound <= optimum <= result.duration for result, optimum in results), name)
    reached = sum(result.duration == optimum for result, optimum in results)
    proven = sum(result.status == "optimal" for result, _ in results)
    times = [result.seconds for result, _ in results]
    ours = f"median {seconds(statistics.median(times))}, longest {seconds(max(times))}"
    outcome = f"{reached} at the optimum, {proven} proven"
    return Row(
        f"{name}, {len(optima)} projects", ours, "published optima", outcome, "all", reached == len(optima)
    )


def _pyjobshop(path: Path) -> float:
    from pyjobshop import Model

    instance, model = psplib.parse(path, "psplib"), Model()
    resources = [model.add_renewable(resource.capacity) for resource in instance.resources]
    tasks = [model.add_task() for _ in instance.activities]
    for task, activity in zip(tasks, instance.activities):
        for mode in activity.modes:
            model.add_mode(task, resources, mode.duration, mode.demands)
        for successor in activity.successors:
            model.add_end_before_start(task, tasks[successor])
    return model.solve(time_limit=_SECONDS, num_workers=2, display=False).objective


def _excess(durations: list[float], best_known: dict[Path, int]) -> float:
    return statistics.mean(duration / best - 1 for duration, best in zip(durations, best_known.values()))


def _beside_pyjobshop(best_known: dict[Path, int]) -> Row:
    results = [_planned(path) for path in best_known]
    require(all(result.bound <= best for result, best in zip(results, best_known.values())), "a j120 bound")
    ours, theirs = [result.duration for result in results], [_pyjobshop(path) for path in best_known]
    excess, peer = _excess(ours, best_known), _excess(theirs, best_known)
    shorter, longer = (sum(a < b for a, b in zip(*pair)) for pair in ((ours, theirs), (theirs, ours)))
    return Row(
        f"j120, {len(ours)} projects",
        f"{excess:.2%} above the best known, {sum(result.status == 'optimal' for result in results)} proven",
        f"PyJobShop {peer:.2%}",
        f"shorter on {shorter}, longer on {longer}",
        "within 0.7%, and ahead",
        excess <= 0.007 and excess < peer,
    )


def large_project(count: int, limit: float) -> crewline.Project:
    """Each activity follows up to three of the hundred before it, and needs up to three of six trades."""
    dice = random.Random(count)
    activities = (
        {
            "ID": f"A{index}",
            "Predecessors": ", ".join(
                f"A{other}"
                for other in dice.sample(range(max(0, index - 100), index), min(index, dice.randint(1, 3)))
            ),
            "Duration": dice.randint(1, 15),
            "Resources": "; ".join(
                f"R{at}:{dice.randint(1, 8)}" for at in dice.sample(range(6), dice.randint(1, 3))
            ),
        }
        for index in range(count)
    )
    resources = pd.DataFrame({"Resource": f"R{at}", "Available": 20} for at in range(6))
    return crewline.read_tables(pd.DataFrame(activities), resources=resources, settings={"Time limit": limit})


def level_large(count: int, limit: float) -> tuple[float, float, float | None]:
    project = large_project(count, limit)
    started = time.perf_counter()
    result = crewline.level(project)
    return time.perf_counter() - started, result.duration, result.bound


def _large(count: int, limit: float) -> Row:
    (taken, duration, bound), megabytes = in_fresh_process(level_large, count, limit)
    return Row(
        f"{count:,} activities, six resources",
        f"{seconds(taken)}, {megabytes:,.0f} MB",
        f"lower bound {bound:,.0f} days",
        f"{duration:,.0f} days, {duration / bound - 1:.1%} above",
        f"a checked plan in {limit} s",
        taken <= limit,
    )


def level_file(path: str) -> float:
    return _planned(Path(path)).duration


def _first_run(best_known: dict[Path, int]) -> Row:
    """Each run is a new process with a cache of its own, which is empty until installing or a search fills it."""

    def excess(path: Path, cache: str) -> float:
        with patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
            return in_fresh_process(level_file, str(path))[0] / best_known[path] - 1

    runs = []
    for path in best_known:
        with tempfile.TemporaryDirectory() as installed, tempfile.TemporaryDirectory() as empty:
            trial = [sys.executable, "-m", "addin.installer.engine_trial"]
            subprocess.run(
                trial, env=os.environ | {"NUMBA_CACHE_DIR": installed}, check=True, capture_output=True
            )
            runs.append([excess(path, cache) for cache in (installed, empty, empty)])
    first, compiling, later = map(statistics.mean, zip(*runs))
    return Row(
        f"{len(best_known)} hard j120, each the first run after installing",
        f"{first:.2%} above the best known",
        f"{later:.2%}, a later run",
        f"{compiling:.2%} after pip alone, when it must compile",
        "no worse, to a fifth of a point",
        first <= later + 0.002,
    )
