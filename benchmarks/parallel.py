"""Two workers against one. Usage: parallel.py [PART ...]"""

import sys
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from choices import most_served, sights, slots
from harness import cut_short, geometric_mean, run, show, timed, uniform_points
from maps import MAPS, drawn, street_map
from schedules import binding

from nx_labeltsp import labelling_tsp

Task = tuple[Any, dict[str, Any]]

SEEDS = range(1000, 1008)

HEADERS = ["problems", "proven by 1, by 2", "1 worker", "2 workers", "speed-up", "least", "most"]


def _row(name: str, tasks: Iterable[Task], limit: float) -> tuple:
    """Times are geometric means. A search that reaches the limit counts as if it had finished."""
    times, proven = [], []
    for G, asked in tasks:
        runs = (timed(labelling_tsp, G, **asked, time_limit=limit, workers=n) for n in (1, 2))
        (one, two), seconds = zip(*runs, strict=True)
        assert not (one.optimal and two.optimal) or np.isclose(one.cost, two.cost), name
        times.append(seconds)
        proven.append((one.optimal, two.optimal))
    (one, two), counts = np.array(times).T, "{}, {}".format(*np.sum(proven, axis=0))
    means = map(geometric_mean, (one, two, one / two))
    return name, f"{counts} of {len(times)}", *means, min(one / two), max(one / two)


def _streets(stops: int) -> Iterator[Task]:
    for seed in SEEDS:
        task = drawn(name := MAPS[seed % 2], street_map(name), stops, seed)
        yield task.graph, {"source": task.stops[0], "nodes": task.stops, "weight": "length"}


def plain() -> None:
    rows = [
        _row(f"{size} points", ((uniform_points(size, seed).graph, {}) for seed in SEEDS), 60)
        for size in (700, 1000)
    ]
    rows += [_row(f"{stops} street stops", _streets(stops), 60) for stops in (200, 300)]
    show("time_limit=60 (seconds)", HEADERS, rows)


def constrained() -> None:
    rows = []
    for kind in "4 pairs", "15 windows":
        tasks = (binding(kind, seed)[0] for seed in SEEDS)
        rows.append(_row(kind, ((task.graph, task.arguments) for task in tasks), 10))
    rows.append(_row("40 sights", map(sights, SEEDS), 10))
    days = (most_served(*slots(seed)) for seed in SEEDS)
    rows.append(_row("60 stops in slots", days, 10))
    show("time_limit=10 (seconds)", HEADERS, rows)


def beyond() -> None:
    cut_short("beyond", 60, workers=2)


if __name__ == "__main__":
    run({part.__name__: part for part in (plain, constrained, beyond)}, sys.argv[1:])
