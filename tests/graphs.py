"""Seeded graphs that several test modules use."""

from itertools import combinations, permutations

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


def awkward(r, directed, weights):
    """Odd rings joined by cheap paths, which the LP covers by halves. Some edges are missing."""
    size = r.randint(10, 13)
    G = nx.Graph()
    for first in (0, 3):
        nx.add_cycle(G, range(first, first + 3), weight=3)
    others = list(range(6, size))
    for rung in range(3):
        nx.add_path(G, [rung, *others[rung::3], rung + 3], weight=r.randint(1, 2))
    D = nx.floyd_warshall_numpy(G, range(size)) * 4
    for u, v in (permutations if directed else combinations)(range(size), 2):
        D[u, v] = np.inf if r.random() < 0.05 else D[u, v] + r.choice([0, 0, 0, 1, 2])
        D[v, u] = D[v, u] if directed else D[u, v]
    return from_matrix({"ties": D, "negative": D - 9, "floats": D / 7}[weights].tolist(), directed)
