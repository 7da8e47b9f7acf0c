"""Prove and count order picking in warehouses. Usage: aisles.py [PART ...]"""

import csv
import math
import random
import sys
from collections.abc import Iterable
from typing import Any

import networkx as nx
from generators import shuffled
from harness import DATA, Case, run, show, timed

from nx_labeltsp import labelling_tsp

LIMIT = 20


def warehouse(
    aisles: int, cross_aisles: int, picks: int, one_way: float = 0.0, seed: int = 0
) -> tuple[nx.Graph, list]:
    """The graph, and home followed by the picks. This share of the aisles go one way, by turns."""
    chance, depth = random.Random(seed), 90 // (cross_aisles - 1)
    G = nx.DiGraph() if one_way else nx.Graph()
    for row in range(0, depth * cross_aisles, depth):
        for way in (range(aisles), range(aisles)[::-1]):
            nx.add_path(G, [(aisle, row) for aisle in way], weight=3)
    for aisle in range(aisles):
        shelves = [(aisle, row) for row in range(depth * (cross_aisles - 1) + 1)]
        for step in [(-1) ** aisle] if chance.random() < one_way else [1, -1]:
            nx.add_path(G, shelves[::step], weight=1)
    return G, [(0, 0), *chance.sample([node for node in G if node[1] % depth], picks)]


def measure(title: str, cases: Iterable[tuple[Case, dict[str, Any]]]) -> None:
    rows = []
    for case, options in cases:
        tour, proof = timed(labelling_tsp, shuffled(case.graph), time_limit=LIMIT, **options)
        case.check(tour)
        rows.append(row := [case.name, f"{tour.cost:g}", proof if tour.optimal else "no"])
        try:
            count, seconds = timed(getattr, tour, "num_cycles")
        except nx.ExceededMaxIterations:
            row.append("no")
            continue
        if tour.optimal:
            assert tour.cycles[count - 1] in tour.cycles
            row += [seconds, f"{count:,}" if count < 10**9 else f"10^{math.log10(count):.1f}"]
    show(f"{title} (seconds)", ["warehouse", "cost", "proof", "count", "walks"], rows)


def public() -> None:
    cases = []
    with open(DATA / "aisles" / "costs.csv", newline="") as file:
        for row in csv.DictReader(file):
            lines = (DATA / "aisles" / f"{row['name']}.csv").read_text().splitlines()[1:]
            G = nx.parse_edgelist(lines, delimiter=",", nodetype=int, data=[("weight", int)])
            stops = range(1, int(row["picks"]) + 2)
            cases.append((Case(row["name"], G, int(row["cost"])), {"nodes": stops}))
    measure("public warehouses", cases)


def variants() -> None:
    cases = []
    for cross_aisles in (2, 3, 4):
        for name, one_way, ends in (
            ("open from home", 0, {"cycle": False}),
            ("both ends free", 0, {"cycle": False, "source": None}),
            ("to a target", 0, {"target": (14, 0)}),
            ("one-way aisles", 1, {}),
            ("half of them one-way", 0.5, {}),
            ("one in five one-way", 0.2, {}),
        ):
            G, stops = warehouse(15, cross_aisles, 200, one_way)
            options = {"source": stops[0], "nodes": stops, **ends}
            cases.append((Case(f"{cross_aisles} cross aisles, {name}", G), options))
    measure("15 aisles and 200 picks", cases)


def sizes() -> None:
    cases = []
    for size in (21, 4, 30), (21, 4, 60), (21, 5, 300), (21, 6, 300), (21, 7, 300), (60, 3, 2000):
        G, stops = warehouse(*size)
        name = "{} aisles, {} cross aisles, {} picks".format(*size)
        cases.append((Case(name, G), {"source": stops[0], "nodes": stops}))
    measure("other sizes", cases)


if __name__ == "__main__":
    run({part.__name__: part for part in (public, variants, sizes)}, sys.argv[1:])
