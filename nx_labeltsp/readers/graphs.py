"""Nodes and a matrix of weights to a networkx graph."""

import re
from collections.abc import Hashable, Sequence

import networkx as nx
import numpy as np

from .errors import FormatError, quote

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")


def build_graph(
    nodes: Sequence[Hashable],
    weights: np.ndarray,
    *,
    directed: bool = False,
    positions: np.ndarray | None = None,
) -> nx.Graph | nx.DiGraph:
    """The graph with these weights, of which None is no edge. The diagonal is ignored."""
    G = nx.DiGraph() if directed else nx.Graph()
    G.add_nodes_from(nodes)
    if positions is not None:
        for node, (x, y, *_) in zip(nodes, positions.tolist(), strict=True):
            G.nodes[node]["pos"] = (x, y)
    # add_edges_from checks both ends and copies the attributes of each of millions of edges.
    # Filling the adjacency as it would is several times quicker.
    outgoing = [G._adj[node] for node in nodes]
    incoming = [G._pred[node] for node in nodes] if directed else outgoing
    for i, (u, out) in enumerate(zip(nodes, outgoing, strict=True)):
        start = 0 if directed else i + 1
        ends = zip(nodes[start:], incoming[start:], weights[i, start:].tolist(), strict=True)
        for v, into, weight in ends:
            if weight is not None and v != u:
                out[v] = into[u] = {"weight": weight}
    return G


def named_nodes(names: Sequence[str], lines: Sequence[int]) -> Sequence[Hashable]:
    """The nodes that a table names on these lines: integers if all of the names are."""
    seen: dict[str, int] = {}
    for name, line in zip(names, lines, strict=True):
        if not name:
            raise FormatError(line, "a node has no name; name every node, or none")
        if name in seen:
            raise FormatError(
                line, f"the name {quote(name)} is already on line {seen[name]}; rename or drop one"
            )
        seen[name] = line
    if all(map(_INTEGER.fullmatch, names)):
        return [int(name) for name in names]
    return names
