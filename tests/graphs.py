"""Seeded graphs that several test modules use."""

import networkx as nx
import numpy as np


def from_matrix(matrix, directed=False):
    """Unlike nx.from_numpy_array, this keeps zeros and the entries' own types."""
    G = nx.empty_graph(len(matrix), nx.DiGraph if directed else nx.Graph)
    for u, row in enumerate(matrix):
        G.add_weighted_edges_from((u, v, w) for v, w in enumerate(row) if u != v)
    return G


def points(size, seed, side=1000):
    """Random points, at whole distances. A small square gives ties."""
    xy = np.random.default_rng(seed).random((size, 2)) * side
    return from_matrix(np.hypot(*(xy[:, None] - xy).T).round().astype(int).tolist())


def hard(side=5, block=6):
    """Far too hard to prove in a few seconds: points along the streets of a square grid."""
    span = range((side - 1) * block + 1)
    xy = np.array([(x, y) for x in span for y in span if not (x % block and y % block)]) * 500
    return from_matrix(np.hypot(*(xy[:, None] - xy).T).round().astype(int).tolist())


def one_way_grid(side, seed, lengths=(6, 14)):
    """Streets that run in alternate directions, with a few that go both ways."""
    random, G = np.random.default_rng(seed), nx.DiGraph()
    for u, v in nx.grid_2d_graph(side, side).edges:
        weight = int(random.integers(*lengths))
        forwards = u[0] % 2 if u[0] == v[0] else not u[1] % 2
        G.add_edge(*((u, v) if forwards else (v, u)), weight=weight)
        if random.random() < 0.5:
            G.add_edges_from([(u, v), (v, u)], weight=weight)
    return G
