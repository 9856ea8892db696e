"""Time-cost networks, as the two tables that the API takes."""

import random
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import solver_core as crewline


class Network(NamedTuple):
    predecessors: dict[str, list[str]]
    options: dict[str, list[tuple[float, float]]]  # (duration, cost)
    per_day: float

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        activities = [(name, ", ".join(before)) for name, before in self.predecessors.items()]
        options = [(name, *option) for name, own in self.options.items() for option in own]
        return (
            pd.DataFrame(activities, columns=["ID", "Predecessors"]),
            pd.DataFrame(options, columns=["Activity", "Duration", "Cost"]),
        )

    def project(self, **settings: float | str) -> crewline.Project:
        activities, options = self.tables()
        return crewline.read_tables(
            activities, options=options, indirect_costs=self.per_day, settings=settings
        )


def published(data: Path, name: str) -> Network:
    rows = pd.read_csv(data / "time-cost" / f"{name}.csv", dtype={"id": str, "predecessors": str}).fillna("")
    network = Network({}, {}, 2_000 if name == "tct81" else 4_000)
    for row in rows.itertuples():
        network.predecessors[row.id] = row.predecessors.replace(";", " ").replace(",", " ").split()
        network.options.setdefault(row.id, []).append((row.duration, row.cost))
    return network


def in_series(networks: list[Network]) -> Network:
    """Every first activity of a network follows every last one of the network before."""
    joined = Network({}, {}, networks[0].per_day)
    ends: list[str] = []
    for copy, network in enumerate(networks):
        for name, before in network.predecessors.items():
            joined.predecessors[f"{copy}_{name}"] = [f"{copy}_{other}" for other in before] or ends
            joined.options[f"{copy}_{name}"] = network.options[name]
        followed = {other for before in network.predecessors.values() for other in before}
        ends = [f"{copy}_{name}" for name in network.predecessors if name not in followed]
    return joined


def tangled(count: int) -> crewline.Project:
    """Links of every type to the forty activities before. Most can be crashed, and a third have a second option."""
    dice = random.Random(count)
    activities, options = [], []
    for index in range(count):
        before = dice.sample(range(max(0, index - 40), index), min(index, dice.randint(1, 3)))
        links = ", ".join(f"T{other}{dice.choice(['', '', '', ' SS+1', ' FF+2'])}" for other in before)
        days, rate = dice.randint(2, 20), dice.randint(5, 30) * 100
        saved = dice.randint(0, days // 3)
        crash = (days - saved, days * rate + saved * dice.randint(2, 20) * 100) if saved else (None, None)
        activities.append((f"T{index}", links, days, days * rate, *crash))
        if dice.random() < 1 / 3:
            options.append((f"T{index}", max(1, days - 3), days * rate * 1.2))
    columns = ["ID", "Predecessors", "Duration", "Cost", "Crash duration", "Crash cost"]
    return crewline.read_tables(
        pd.DataFrame(activities, columns=columns),
        options=pd.DataFrame(options, columns=["Activity", "Duration", "Cost"]),
        indirect_costs=3_000,
    )


def dense(seed: int, layered: bool, activities: int = 63) -> Network:
    """Each activity has three to five options, and follows two to four others.

    They are among the fifteen before it; or, `layered`, among the seven of the row before, so that nearly
    every path is critical, which is much harder.
    """
    dice = random.Random(seed)
    network = Network({}, {}, 4_000)
    for index in range(activities):
        row = index - index % 7
        earlier = range(row - 7, row) if layered else range(max(0, index - 15), index)
        before = dice.sample(earlier, dice.randint(2, 4)) if index >= 7 else []
        days, cost = dice.randint(20, 45), dice.randint(200, 900) * 50
        options = []
        for _ in range(dice.randint(3, 5)):
            options.append((days, cost))
            saved = dice.randint(1, 4)
            days, cost = days - saved, cost + saved * dice.randint(6, 50) * 50
        network.predecessors[str(index)], network.options[str(index)] = list(map(str, before)), options
    return network
