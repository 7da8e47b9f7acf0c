"""Ranking cycles, and starting from a known one. Usage: alternatives.py [PART ...]"""

import sys
from itertools import islice

import networkx as nx
import numpy as np
from harness import counted, geometric_mean, public, run, show, timed, uniform_points
from maps import MAPS, known
from peers import cp_sat_ranking

from nx_labeltsp import labelling_tsp, ranked_cycles

CAP = 10.0
"""Seconds for CP-SAT's ten cycles. Where it reaches that, it counts as having finished then."""


def best(G: nx.Graph, count: int, **options: object) -> list[int]:
    return [cost for cost, _ in islice(ranked_cycles(G, **options), count)]


def thousand() -> None:
    cases = [case for case in public("core") if case.name in ("kroA100", "ft70", "ftv70")]
    graphs = {case.name: (case.graph, {}) for case in [*cases, uniform_points(120, 0)]}
    graphs["60 stops, random directed weights"] = (
        np.random.default_rng(0).integers(1, 1000, (60, 60)),
        {},
    )
    for task in (known(name, 100) for name in MAPS):
        graphs[task.name] = task.graph, {"weight": "length", "nodes": task.stops}
    rows = []
    for name, (G, options) in graphs.items():
        optima = timed(counted, G, repeat=3, **options)[1]
        costs, ranking = timed(best, G, 1000, repeat=3, **options)
        rows.append((name, optima, ranking, ranking / optima, f"{costs[-1] / costs[0] - 1:.2%}"))
    show("the 1,000 best (seconds)", ["instance", "optima", "ranking", "ratio", "last gap"], rows)


def ten() -> None:
    rows = []
    for case in public("core"):
        costs, ours = timed(best, case.graph, 10, repeat=3)
        theirs, peer = timed(cp_sat_ranking, case.graph, 10, CAP)
        assert costs[: len(theirs)] == theirs, case.name
        rows.append((case.name, ours, min(peer, CAP), len(theirs)))
    show("the 10 best (seconds)", ["instance", "labeltsp", "CP-SAT", "costs it confirmed"], rows)
    print(f"\nCP-SAT / labeltsp: {geometric_mean(row[2] / row[1] for row in rows):.1f}")


def warm() -> None:
    rows = []
    for task in (known(name, stops) for name in MAPS for stops in (60, 100, 150, 200)):
        options = {"weight": "length", "nodes": task.stops}
        tour, cold = timed(labelling_tsp, task.graph, repeat=3, **options)
        again, seconds = timed(labelling_tsp, task.graph, repeat=3, init_cycle=tour, **options)
        assert again.optimal and again.cost == task.cost
        rows.append((task.name, cold, seconds, seconds / cold))
    show("from an optimal cycle (seconds)", ["task", "cold", "warm", "ratio"], rows)
    print(f"\ngeometric mean: {geometric_mean(row[3] for row in rows):.2f}")


if __name__ == "__main__":
    run({part.__name__: part for part in (thousand, ten, warm)}, sys.argv[1:])
