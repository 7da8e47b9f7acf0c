"""Make docs/tour.png: ``python benchmarks/picture.py``."""

import math
import random
from itertools import combinations, product
from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure

from nx_labeltsp import draw, labelling_tsp

TARGET = Path(__file__).resolve().parents[1] / "docs" / "tour.png"


def towns(count: int, seed: int) -> nx.Graph:
    """Random points on a coarse map. Distances are rounded, as in TSPLIB, so some optima tie."""
    places = random.Random(seed).sample(list(product(range(48), range(26))), count)
    G = nx.Graph()
    G.add_nodes_from((town, {"pos": place}) for town, place in enumerate(places, 1))
    for (u, here), (v, there) in combinations(G.nodes(data="pos"), 2):
        G.add_edge(u, v, weight=round(math.dist(here, there)))
    return G


def main() -> None:
    G = towns(100, seed=1)
    figure = Figure(figsize=(8, 5), layout="constrained")
    draw(G, labelling_tsp(G), ax=figure.subplots())
    figure.savefig(TARGET, dpi=130, metadata={"Software": None})


if __name__ == "__main__":
    main()
