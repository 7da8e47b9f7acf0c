"""Pairs and time windows: python benchmarks/schedules.py [part ...]. See docs/schedules.md."""

import csv
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from harness import DATA, geometric_mean, run, show, timed

from nx_labeltsp import Tour, from_points, labelling_tsp, read_graph

PEER_CAP = 15.0
"""Seconds. A peer that is not done by then counts as if it were. CP-SAT gets CABS's time."""


class Task(NamedTuple):
    name: str
    graph: Any
    arguments: dict[str, Any]
    cost: int | None = None
    cycles: int | None = None

    def solve(self, seconds: float) -> Tour:
        tour = labelling_tsp(self.graph, time_limit=seconds, **self.arguments)
        assert self.cost is None or tour.lower_bound <= self.cost <= tour.cost, self.name
        return tour

    def count(self, tour: Tour) -> int | None:
        try:
            count = tour.num_cycles if tour.optimal else None
        except nx.ExceededMaxIterations:
            return None
        assert None in (count, self.cycles) or count == self.cycles, self.name
        return count


def public(name: str) -> Iterator[Task]:
    """Travelling times are handed over as a matrix, as they are to the peers."""
    with open(DATA / "schedules" / "optima.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == name]
    for row in rows:
        path = DATA / "schedules" / row["file"]
        known = (int(row[key]) if row[key] else None for key in ("cost", "cycles"))
        G = read_graph(path)
        if path.suffix == ".sop":
            yield Task(path.stem, G, {}, *known)
            continue
        windows = dict(enumerate(G.graph["labeltsp"]["windows"].values()))
        travel = nx.to_numpy_array(G, dtype=int)
        yield Task(path.stem, travel, {"windows": windows, "missing": np.inf}, *known)


def scattered(kind: str, seed: int, size: int = 40) -> Task:
    """Random points with four pairs, or with windows on four that some order can keep.

    The windows are a tenth of a free tour long, and open at random times within such a tour.
    """
    chance = np.random.default_rng(seed)
    points = chance.random((size, 2)) * 1000
    G, stops = from_points(points), chance.permutation(range(1, size))[:8].tolist()
    if kind == "pairs":
        return Task(
            f"4 pairs, seed {seed}",
            G,
            {"before": list(zip(stops[:4], stops[4:], strict=True)), "source": 0},
        )
    length, legs = labelling_tsp(G).cost, np.hypot(*np.diff(points[[0, *stops[:4]]], axis=0).T)
    opens = np.sort(chance.random(4)) * 0.9 * length
    while (np.diff(opens, prepend=0) + 0.05 * length < legs).any() or opens[0] < legs[0]:
        opens, length = np.sort(chance.random(4)) * 0.9 * length, length * 1.001
    windows = {stop: (t, t + 0.1 * length) for stop, t in zip(stops, opens.tolist(), strict=False)}
    return Task(f"4 windows, seed {seed}", G, {"windows": windows, "source": 0})


def points() -> Iterator[Task]:
    return (scattered(kind, seed) for kind in ("pairs", "windows") for seed in range(10))


def proofs(name: str, seconds: float) -> None:
    """Whatever takes over 10 s is run again with that limit, to show what a short run gives."""
    rows = []
    for task in points() if name == "points" else public(name):
        tour, proof = timed(task.solve, seconds)
        count, counting = timed(task.count, tour)
        short, cost = task.solve(10) if proof > 10 else tour, task.cost or tour.cost
        gaps = (f"{value / cost - 1:+.2%}" for value in (short.cost, short.lower_bound))
        times = proof if tour.optimal else "-", proof + counting if count else "-"
        rows.append([task.name, len(tour.stops), *times, count or "-", *gaps])
    headers = ["instance", "stops", "proof, s", "and count, s", "ties", "cost at 10 s", "bound"]
    show(f"{name}, time_limit={seconds}", headers, rows)


def peers() -> None:
    from schedule_peers import Timed, cabs, cp_sat

    rows = []
    for task in (task for task in public("tight") if len(task.graph) >= 40):
        _, ours = timed(lambda task=task: task.count(task.solve(60)))
        given = Timed(task.graph, *map(list, zip(*task.arguments["windows"].values(), strict=True)))
        found = [timed(cabs, given, PEER_CAP)]
        found.append(timed(cp_sat, given, min(PEER_CAP, found[0][1])))
        assert all(cost in (None, task.cost) for cost, _ in found), task.name
        times = (f"> {seconds:.3g}" if cost is None else seconds for cost, seconds in found)
        rows.append([task.name, ours, *times, min(PEER_CAP, *(s for _, s in found)) / ours])
    rows.append(["geometric mean", "", "", "", geometric_mean(row[-1] for row in rows)])
    show("tight, from 40 nodes up", ["instance", "ours, s", "CABS", "CP-SAT", "ratio"], rows)


if __name__ == "__main__":
    limits = {"points": 10, "tight": 10, "many-pairs": 10, "wide": 30, "few-pairs": 60}
    parts = {name: partial(proofs, name, seconds) for name, seconds in limits.items()}
    run(parts | {"peers": peers}, sys.argv[1:])
