"""Time from the networkx graph to the result, beside peers. Usage: speed.py [PART ...]"""

import random
import sys
from collections.abc import Callable

import networkx as nx
import numpy as np
from harness import (
    ROOT,
    Case,
    counted,
    cut_short,
    geometric_mean,
    public,
    run,
    show,
    streets,
    timed,
    uniform_points,
)
from matplotlib.figure import Figure
from peers import cp_sat, milp_loop

from nx_labeltsp import from_points, labelling_tsp, traveling_salesman_problem

CAP = 10.0
"""Seconds for each peer. One that reaches it is counted as if it had finished then."""

christofides = nx.approximation.christofides


def _peer(solver: Callable[[nx.Graph, float], int | None], case: Case) -> float:
    cost, seconds = timed(solver, case.graph, CAP)
    assert cost in (None, case.cost), case.name
    return CAP if cost is None else seconds


def core() -> None:
    rows = []
    for case in public("core"):
        tour, ours = timed(counted, case.graph, repeat=3)
        case.check(tour)
        assert tour.optimal
        guess = None if case.graph.is_directed() else timed(christofides, case.graph, repeat=3)[1]
        peers = _peer(cp_sat, case), _peer(milp_loop, case)
        rows.append((case.name, len(case.graph), tour.num_cycles, ours, guess, *peers))
    headers = ["instance", "nodes", "cycles", "labeltsp", "christofides", "CP-SAT", "milp loop"]
    show("core (seconds)", headers, rows)
    faster = geometric_mean(min(row[5:]) / row[3] for row in rows)
    slower = geometric_mean(row[3] / row[4] for row in rows if row[4])
    print(f"\nfaster peer / labeltsp: {faster:.1f}; labeltsp / christofides: {slower:.2f}")
    _plot(headers, rows)


def _plot(headers: list[str], rows: list[tuple]) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    ax = figure.subplots()
    finds = ["all optima", "a guess", "one optimum", "one optimum"]
    for column, marker, found in zip(range(3, 7), "ox^s", finds, strict=True):
        dots = [(row[1], row[column]) for row in rows if row[column]]
        ax.scatter(*zip(*dots, strict=True), 22, marker=marker, label=f"{headers[column]}: {found}")
    ax.axhline(CAP, color="grey", linestyle=":", label="the peers' cap")
    ax.set(xlabel="nodes", ylabel="seconds", yscale="log", title="The core set of TSPLIB")
    ax.legend(loc="lower right", fontsize="small")
    figure.savefig(ROOT / "docs" / "speed.png", dpi=100)


def calls() -> None:
    """One call in a warm process, on ten sets of random points of each size."""
    rows, functions = [], (traveling_salesman_problem, nx.approximation.traveling_salesman_problem)
    for size in (10, 20, 30, 50, 100):
        graphs = [uniform_points(size, seed).graph for seed in range(10)]
        times = [[timed(function, G, repeat=5)[1] for function in functions] for G in graphs]
        ours, theirs = map(geometric_mean, zip(*times, strict=True))
        rows.append((size, ours, theirs, ours / theirs))
    show("one call (seconds)", ["points", "labeltsp", "networkx", "ratio"], rows)


def uniform() -> None:
    rows = []
    for size, seeds in (200, 20), (500, 10), (1000, 6):
        graphs = (uniform_points(size, 1000 + seed).graph for seed in range(seeds))
        tours, times = zip(*(timed(labelling_tsp, G) for G in graphs), strict=True)
        proven = f"{sum(tour.optimal for tour in tours)} of {seeds}"
        rows.append((size, proven, geometric_mean(times), min(times), max(times)))
    headers = ["points", "proven", "geometric mean", "least", "most"]
    show("random points, time_limit=60 (seconds)", headers, rows)


def small() -> None:
    rows = []
    for name in ("mstsp", "hard"):
        for case in public(name):
            tour, seconds = timed(counted, case.graph)
            case.check(tour)
            assert tour.optimal
            peer = _peer(cp_sat, case) if name == "hard" and len(case.graph) >= 20 else None
            rows.append((name, case.name, len(case.graph), tour.num_cycles, seconds, peer))
    show(
        "mstsp and hard (seconds)",
        ["set", "instance", "nodes", "cycles", "labeltsp", "CP-SAT"],
        rows,
    )


def large() -> None:
    rows = []
    for case in public("large"):
        tour, proof = timed(labelling_tsp, case.graph, time_limit=60)
        tour.cycles._time_limit = CAP
        try:
            count, seconds = timed(getattr, tour, "num_cycles")
        except nx.ExceededMaxIterations:
            count, seconds = "not counted", None
        case.check(tour)
        rows.append((case.name, tour.optimal, proof, count, seconds, _peer(milp_loop, case)))
    show("large (seconds)", ["instance", "proven", "proof", "cycles", "count", "milp loop"], rows)


def huge() -> None:
    cut_short("huge", 10)


def reach() -> None:
    cut_short("reach", 60)


def beyond() -> None:
    cut_short("beyond", 60)


def _gaps(title: str, sets: dict[str, list], limit: float) -> None:
    rows = []
    for name, points in sets.items():
        tour, seconds = timed(labelling_tsp, from_points(points), time_limit=limit)
        rows.append((name, tour.optimal, f"{tour.cost / tour.lower_bound - 1:.2%}", seconds))
    show(f"{title}, time_limit={limit}", ["points", "proven", "gap", "seconds"], rows)


def rows() -> None:
    sets = {}
    for count, length, apart in ((3, 30, 6), (3, 40, 10), (3, 60, 12), (5, 20, 4), (5, 30, 6)):
        points = [(i, apart * j) for i in range(length) for j in range(count)]
        random.Random(0).shuffle(points)
        sets[f"{count} rows of {length}, {apart} apart"] = points
    exact = np.array(sets["5 rows of 20, 4 apart"])
    jitter = np.random.default_rng(0).uniform(-0.05, 0.05, exact.shape)
    sets["5 rows of 20, 4 apart, each point moved by up to 0.05"] = list(exact + jitter)
    _gaps("rows, shuffled", sets, 20)


def clusters() -> None:
    """Normal spreads round centres in the unit square."""
    chance, sets = np.random.default_rng(0), {}
    for centres, spread in ((5000, 0.1), (50, 0.014), (25, 0.004)):
        points = chance.random((centres, 2))[chance.integers(centres, size=5000)]
        sets[f"{centres} centres, spread {spread}"] = list(chance.normal(points, spread))
    _gaps("5,000 points", sets, 10)


def ties() -> None:
    graphs = {f"complete_graph({n})": nx.complete_graph(n) for n in (30, 60)}
    graphs |= {f"grid_2d_graph({n}, {n})": nx.grid_2d_graph(n, n) for n in (8, 10, 12)}
    rows = []
    for name, G in graphs.items():
        tour, seconds = timed(counted, G, revisit=False)
        rows.append((name, f"{tour.num_cycles:,}", seconds))
    show("many ties", ["graph", "cycles", "seconds"], rows)


def stops() -> None:
    G, nodes = streets(40)
    tour, ours = timed(traveling_salesman_problem, G, nodes=nodes, repeat=3)
    guess, theirs = timed(nx.approximation.traveling_salesman_problem, G, nodes=nodes)
    gap = f"{nx.path_weight(G, guess, 'weight') / tour.cost - 1:.1%}"
    headers = ["labeltsp", "networkx", "ratio", "networkx's gap"]
    show("30 stops on a 40 x 40 grid (seconds)", headers, [(ours, theirs, theirs / ours, gap)])


if __name__ == "__main__":
    parts = core, calls, uniform, small, large, huge, reach, beyond, rows, clusters, ties, stops
    run({part.__name__: part for part in parts}, sys.argv[1:])
