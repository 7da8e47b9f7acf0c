"""Pairs and time windows: python benchmarks/schedules.py [part ...]. See docs/schedules.md."""

import csv
import sys
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from harness import DATA, counted, geometric_mean, run, show, timed
from maps import Task as Streets
from maps import drawn, street_map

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


def free_stops(kind: str, size: int, seed: int) -> Task:
    """A problem with no pair or window."""
    chance, asked = np.random.default_rng(seed), {"source": 0}
    points = chance.random((size, 2)) * 1000
    if kind == "streets":
        name = ("piedmont", "lower-manhattan")[seed % 2]
        G, stops = (task := drawn(name, street_map(name), size, seed)).graph, task.stops
        return Task(kind, G, {"source": stops[0], "nodes": stops, "weight": "length"})
    if kind == "directed":
        return Task(kind, chance.integers(1, 1000, (size, size)), asked | {"missing": np.inf})
    if kind == "sparse":
        G = nx.random_regular_graph(5, size, seed)
        nx.set_edge_attributes(
            G, {edge: int(chance.integers(1, 100)) for edge in G.edges}, "weight"
        )
        return Task(kind, G, asked | {"revisit": False})
    if kind == "clusters":
        points = points[chance.integers(size // 12, size=size)] + chance.normal(0, 30, (size, 2))
    return Task(kind, from_points(points), asked)


def kept_by(task: Task, tour: Tour, seed: int) -> Iterator[dict[str, Any]]:
    """Pairs, a deadline, two windows and a shift limit that some optimum of the task keeps."""
    chance, G = np.random.default_rng(seed), task.graph
    G = nx.DiGraph(G) if isinstance(G, np.ndarray) else G
    walk = tour.cycles[int(chance.integers(min(tour.num_cycles, 2**62)))]
    walk = walk if G.is_directed() or seed % 2 else walk[::-1]
    steps = (G.edges[step][task.arguments.get("weight", "weight")] for step in pairwise(walk))
    reached, stops = {}, set(tour.stops[1:])
    for node, time in zip(walk[1:], accumulate(steps), strict=True):
        if node in stops:
            reached.setdefault(node, time)
    order, eighth = list(reached), tour.cost / 8
    some = [order[place] for place in chance.permutation(len(order))[:8]]
    yield {"before": [sorted(some[at : at + 2], key=order.index) for at in range(0, 8, 2)]}
    yield {"windows": {some[0]: (None, 1.01 * reached[some[0]])}}
    yield {"windows": {stop: (reached[stop] - 2 * eighth, reached[stop] + 1) for stop in some[:2]}}
    yield {"windows": {walk[0]: (0, 1.01 * tour.cost)}}


def kept() -> None:
    """The aim is at most 3 times the plain time, plus 0.15 s: an `excess` of 1."""
    rows = []
    for kind in "points", "clusters", "streets", "sparse", "directed":
        for size in 100, 200:
            times = []
            for seed in range(3):
                task = free_stops(kind, size, seed)
                plain, base = timed(counted, task.graph, **task.arguments)
                for more in kept_by(task, plain, seed):
                    tour, seconds = timed(counted, task.graph, **task.arguments, **more)
                    assert tour.optimal and abs(tour.cost - plain.cost) <= 1e-9 * plain.cost
                    times.append((base, seconds, seconds / (3 * base + 0.15)))
            base, seconds, excess = np.array(times).T
            rows.append([kind, size, base.mean(), seconds.mean(), excess.max(), sum(excess > 1)])
    headers = ["graph", "stops", "plain, s", "constrained, s", "worst excess", "missed, of 12"]
    show("constraints that a plain optimum keeps, proven and counted", headers, rows)


def binding(kind: str, seed: int) -> tuple[Task, float]:
    """Constraints drawn with no regard to the plain optimum; and its cost.

    A window is a quarter of that long, and opens at a random time within it.
    """
    streets = kind == "15 windows"
    task = free_stops(*(("streets", 60) if streets else ("points", 100)), seed)
    plain, chance = labelling_tsp(task.graph, **task.arguments), np.random.default_rng([seed, 1])
    stops = chance.permutation(sorted(plain.stops[1:]))[: int(kind.split()[0]) * 2].tolist()
    half, quarter = len(stops) // 2, plain.cost / 4
    opens = (chance.random(half) * 3 * quarter * ("window" in kind)).tolist()
    if streets:  # most such draws allow no order, so these hold the times of a greedy one
        names = task.arguments["nodes"]
        far, order = Streets("", task.graph, names).matrix(), [0]
        while len(order) < len(names):
            order.append(min(set(range(len(names))) - set(order), key=far[order[-1]].item))
        times = dict(zip(order[1:], far[order[:-1], order[1:]].cumsum(), strict=True))
        opens = [int(times[names.index(stop)] - chance.random() * quarter) for stop in stops[:half]]
    more = {"windows": {stop: (t, t + quarter) for stop, t in zip(stops, opens, strict=False)}}
    if "pairs" in kind:
        more = {"before": list(zip(stops[:half], stops[half:], strict=True))}
    return Task(kind, task.graph, task.arguments | more), plain.cost


def bound_by() -> None:
    rows = []
    for kind in "2 pairs", "4 pairs", "1 deadline", "2 windows", "15 windows":
        limit, seeds = (10, 10) if kind == "15 windows" else (4, 12)
        times, gaps = [], [0.0]
        for seed in range(seeds):
            task, least = binding(kind, seed)
            try:
                tour, seconds = timed(task.solve, limit)
            except nx.NetworkXError:  # which is a proof too
                times.append(0.0)
                continue
            assert tour.lower_bound >= least * (1 - 1e-9)
            times += [seconds] * tour.optimal
            gaps.append(tour.cost / tour.lower_bound - 1)
        proven = f"{len(times)} of {seeds}"
        rows.append([kind, limit, proven, float(np.median(times)), f"{max(gaps):.2%}"])
    headers = ["constraints", "time_limit", "proven", "their median, s", "worst gap"]
    show("100 random points, and 60 street stops with 15 windows", headers, rows)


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
    run(parts | {"kept": kept, "binding": bound_by, "peers": peers}, sys.argv[1:])
