"""Stops on one-way street maps, beside CP-SAT and LKH. Usage: streets.py [PART ...]"""

import statistics
import sys
from collections.abc import Iterable

import networkx as nx
import numpy as np
from harness import run, show, timed
from maps import MAPS, Task, drawn, known, one_way_grid, shuffled, street_map, with_speeds
from peers import cp_sat, lkh

from nx_labeltsp import Tour, labelling_tsp

CAP = 100.0
"""Seconds for CP-SAT."""

SEEDS = range(1, 6)


def solved(task: Task, limit: float) -> tuple[Tour, float]:
    options = {"weight": "length", "nodes": task.stops, "time_limit": limit}
    tour, seconds = timed(labelling_tsp, task.graph, task.stops[0], **options)
    assert task.cost is None or tour.lower_bound <= task.cost, task.name
    assert task.walks is None or not tour.optimal or tour.num_cycles == task.walks, task.name
    return tour, seconds


def proofs() -> None:
    rows = []
    for task in (known(name, stops) for stops in (100, 150, 200) for name in MAPS):
        tour, ours = solved(task, 50)
        peer = None
        if len(task.stops) < 200:
            closure = nx.DiGraph()
            steps = np.ndenumerate(task.matrix().astype(int))
            closure.add_weighted_edges_from((u, v, int(w)) for (u, v), w in steps if u != v)
            cost, peer = timed(cp_sat, closure, CAP)
            assert cost in (None, tour.cost), task.name
        rows.append((task.name, tour.cost, tour.optimal, ours, peer, peer and peer / ours))
    show("proofs (seconds)", ["task", "cost", "proven", "labeltsp", "CP-SAT", "ratio"], rows)


def quality() -> None:
    """LKH gets the time that we took."""
    rows = []
    for task in (known(name, stops) for stops in (150, 200, 300) for name in MAPS):
        tour, ours = solved(task, 10)
        cost, theirs = lkh(task.matrix(), ours)
        off = (f"{value / cost - 1:+.2%}" for value in (tour.cost, tour.lower_bound))
        rows.append((task.name, tour.optimal, *off, ours, theirs))
    headers = ["task", "proven", "cost / LKH's", "bound / LKH's", "labeltsp", "LKH"]
    show("time_limit=10", headers, rows)


def long() -> None:
    rows = []
    for stops in (200, 300, 400, 500):
        task = Task(f"lower-manhattan, {stops}", street_map(MAPS[1]), list(range(1, stops + 1)))
        tour, seconds = solved(task, 60)
        rows.append((task.name, tour.optimal, f"{tour.cost / tour.lower_bound - 1:.2%}", seconds))
    show("time_limit=60", ["task", "proven", "gap", "seconds"], rows)


def _spread(name: str, tasks: Iterable[Task]) -> tuple:
    tours, seconds = zip(*(solved(task, 50) for task in tasks), strict=True)
    proven = f"{sum(tour.optimal for tour in tours)} of {len(tours)}"
    gap = max(tour.cost / tour.lower_bound - 1 for tour in tours)
    return name, proven, statistics.median(seconds), max(seconds), f"{gap:.2%}"


def draws() -> None:
    rows = []
    for name in MAPS:
        G = street_map(name)
        for stops in (100, 150, 200):
            tasks = (drawn(name, G, stops, seed) for seed in SEEDS)
            rows.append(_spread(f"{name}, {stops} drawn stops", tasks))
        tasks = (shuffled(known(name, 150), seed) for seed in SEEDS)
        rows.append(_spread(f"{name}, its 150 stops shuffled", tasks))
        tasks = (drawn(name, with_speeds(G, seed), 110, seed) for seed in SEEDS)
        rows.append(_spread(f"{name}, driving times, 110 stops", tasks))
    for stops in (100, 200):
        tasks = (drawn("grid", one_way_grid(30, seed), stops, seed) for seed in SEEDS)
        rows.append(_spread(f"one-way 30 x 30 grid, {stops} stops", tasks))
    show("five seeds, time_limit=50", ["tasks", "proven", "median", "worst", "worst gap"], rows)


if __name__ == "__main__":
    run({part.__name__: part for part in (proofs, quality, long, draws)}, sys.argv[1:])
