"""Prove an optimum on a sparse graph's own edges.

Where hubs are passed many times, a vast number of orders stand for each footprint. Branching on
the matrix then hardly moves the bound, and an LP on the edges has no such trouble.
"""

from collections.abc import Callable

import networkx as nx
import numpy as np

from nx_labeltsp.solver.arrays import Order
from nx_labeltsp.solver.runtime.jobs import Steps

from .links import Links
from .search import Footprints, Found, Limit


def rule_out_cheaper(links: Links, limit: float, improve: Callable[[Order], float]) -> Steps[None]:
    """Ends once no walk costs `limit` or less. `improve` hears of each that does, and lowers it."""
    search = Footprints(links, Limit(limit, 0.0))
    while search.regions:
        if found := (yield from search.examine()):
            search.limit = Limit(improve(_order_of(found)), 0.0)


def _order_of(found: Found) -> Order:
    """The order in which some walk of a cheapest footprint first reaches the nodes."""
    pairs, swept = found.region.pairs(), np.array([step.link for step in found.plan.steps])
    graph = nx.MultiDiGraph() if found.region.directed else nx.MultiGraph()
    graph.add_edges_from(pairs[link] for link in swept.repeat(found.dag.cheapest()))
    return list(dict.fromkeys(node for node, _ in nx.eulerian_circuit(graph, 0)))
