"""Where a picture puts each node."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.positions import Point, as_point, stated_position

MOST_LAID_OUT = 300
"""Nodes for a Kamada-Kawai layout, which then takes about a second."""


def is_dense(G: nx.Graph) -> bool:
    """So many edges that they would hide the tour, and say nothing about where nodes belong."""
    return sum(len(edges) for _, edges in G.adjacency()) > 12 * len(G)


def place(G: nx.Graph, needed: list[Any], pos: Any) -> dict[Any, Point]:
    """A point for every needed node, and for the others where there is a sound one."""
    if pos is not None:
        return _given(G, needed, pos)
    known = {node: point for node, data in G.nodes(data=True) if (point := stated_position(data))}
    if not known and all(
        isinstance(n, tuple) and len(n) == 2 and all(isinstance(c, Real) for c in n) and as_point(n)
        for n in G
    ):
        known = {node: (float(node[0]), float(node[1])) for node in G}  # a lattice
    if not known and len(G) <= MOST_LAID_OUT and not is_dense(G):
        known = _laid_out(G, needed[0])
    rest = list(G) if not known and len(G) <= MOST_LAID_OUT else []
    missing = [node for node in dict.fromkeys([*needed, *rest]) if node not in known]
    return known | _ring(missing, list(known.values()))


def _given(G: nx.Graph, needed: list[Any], pos: Any) -> dict[Any, Point]:
    if not isinstance(pos, Mapping):
        raise TypeError(f"pos must map nodes to (x, y), not be a {type(pos).__name__}.")
    known = {node: point for node in G if (point := as_point(pos.get(node)))}
    for node in needed:
        if node not in known:
            raise nx.NetworkXError(f"pos has no finite (x, y) for node {node!r}. Give it one.")
    return known


def _laid_out(G: nx.Graph, home: Any) -> dict[Any, Point]:
    """Home's component, by its shape alone. Nothing if it is complete, and so has no shape."""
    shape = nx.Graph()
    shape.add_nodes_from(G)
    shape.add_edges_from((u, v) for u, v in G.edges() if u != v)
    reached = nx.node_connected_component(shape, home)
    shape.remove_nodes_from([node for node in G if node not in reached])
    if 2 * shape.number_of_edges() == len(shape) * (len(shape) - 1):
        return {}
    return {node: (x, y) for node, (x, y) in nx.kamada_kawai_layout(shape).items()}


def _ring(nodes: list[Any], inside: list[Point]) -> dict[Any, Point]:
    """Clockwise from the top, around the points that are already placed."""
    points = np.array(inside or [(0.0, 0.0)])
    low, high = points.min(axis=0), points.max(axis=0)
    (x, y), radius = (low + high) / 2, 0.6 * math.dist(low, high) or 1.0
    angles = np.linspace(0, math.tau, len(nodes), endpoint=False)
    return {
        node: (x + radius * math.sin(angle), y + radius * math.cos(angle))
        for node, angle in zip(nodes, angles, strict=True)
    }
