"""Street maps, real and generated, and the tasks that the benchmarks set on them."""

import csv
import random
from functools import cache
from typing import NamedTuple

import networkx as nx
import numpy as np
from harness import DATA
from scipy.sparse.csgraph import dijkstra

MAPS = ("piedmont", "lower-manhattan")


class Task(NamedTuple):
    name: str
    graph: nx.DiGraph
    stops: list
    cost: int | None = None
    """The optimum, or the best known."""
    walks: int | None = None

    def matrix(self) -> np.ndarray:
        """The shortest paths between the stops, which is all that the peers are given."""
        number = {node: i for i, node in enumerate(self.graph)}
        stops = [number[stop] for stop in self.stops]
        arcs = nx.to_scipy_sparse_array(self.graph, weight="length", dtype=float)
        return dijkstra(arcs.toarray(), indices=stops)[:, stops]


@cache
def street_map(name: str) -> nx.DiGraph:
    with open(DATA / "streets" / f"{name}.csv", newline="") as file:
        arcs = [tuple(map(int, row)) for row in list(csv.reader(file))[1:]]
    G = nx.DiGraph()
    G.add_weighted_edges_from(arcs, "length")
    return G


def known(name: str, stops: int) -> Task:
    """A task of costs.csv."""
    with open(DATA / "streets" / "costs.csv", newline="") as file:
        row = next(r for r in csv.DictReader(file) if (r["map"], int(r["stops"])) == (name, stops))
    answer = int(row["cost"]), int(row["walks"]) if row["walks"] else None
    return Task(f"{name}, {stops}", street_map(name), list(range(1, stops + 1)), *answer)


def drawn(name: str, G: nx.DiGraph, stops: int, seed: int) -> Task:
    return Task(f"{name}, {stops}, seed {seed}", G, random.Random(seed).sample(sorted(G), stops))


def shuffled(task: Task, seed: int) -> Task:
    """The same task from another home, with nodes, arcs and stops in another order."""
    chance, G = random.Random(seed), nx.DiGraph()
    G.add_edges_from(chance.sample(list(task.graph.edges(data=True)), task.graph.size()))
    return Task(task.name, G, chance.sample(task.stops, len(task.stops)), task.cost)


def one_way_grid(side: int, seed: int) -> nx.DiGraph:
    """Streets run in alternate directions. With an even side, every corner reaches every other."""
    chance, G = random.Random(seed), nx.DiGraph()
    for street in range(side):
        for block in range(side - 1):
            a, b = (block, block + 1) if street % 2 else (block + 1, block)
            G.add_edge((street, a), (street, b), length=chance.randint(600, 1400))
            G.add_edge((b, street), (a, street), length=chance.randint(600, 1400))
    return G


def with_speeds(G: nx.DiGraph, seed: int) -> nx.DiGraph:
    """Driving times. Each street has a speed, and its two directions differ by a few per cent."""
    chance, H = random.Random(seed), nx.DiGraph()
    speed: dict[frozenset, float] = {}
    for u, v, length in G.edges(data="length"):
        street = speed.setdefault(frozenset((u, v)), chance.choice([20, 30, 30, 40, 50]))
        H.add_edge(u, v, length=0.36 * length / street * chance.uniform(0.97, 1.03))
    return H
