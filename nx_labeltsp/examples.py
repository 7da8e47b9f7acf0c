"""Small graphs to learn the method on, with nodes numbered from 1.

The first two are from Tawanda, Nyamugure, Kumar and Munapo, Applied Sciences 13(11), 6417, 2023.
"""

import networkx as nx

__all__ = ["counterexample", "paper_1", "paper_2"]


def paper_1() -> nx.Graph:
    """The paper's first example: 6 nodes, and one optimal cycle, of cost 54."""
    return _complete(
        nx.Graph(),
        [
            [0, 11, 9, 9, 15, 16],
            [11, 0, 14, 10, 10, 15],
            [9, 14, 0, 6, 13, 11],
            [9, 10, 6, 0, 9, 10],
            [15, 10, 13, 9, 0, 8],
            [16, 15, 11, 10, 8, 0],
        ],
    )


def paper_2() -> nx.Graph:
    """The paper's second example: 5 nodes, and two optimal cycles, of cost 32."""
    return _complete(
        nx.Graph(),
        [
            [0, 10, 10, 7, 8],
            [10, 0, 3, 7, 12],
            [10, 3, 0, 11, 8],
            [7, 7, 11, 0, 4],
            [8, 12, 8, 4, 0],
        ],
    )


def counterexample() -> nx.DiGraph:
    """A 4-node digraph on which the published rule misses the optimum.

    >>> from nx_labeltsp import examples, labelling_tsp
    >>> G = examples.counterexample()
    >>> labelling_tsp(G, rule="paper").cost, labelling_tsp(G).cost
    (23, 21)
    """
    return _complete(nx.DiGraph(), [[0, 9, 2, 4], [3, 0, 1, 6], [7, 9, 0, 9], [7, 9, 7, 0]])


def _complete(G: nx.Graph, matrix: list[list[int]]) -> nx.Graph:
    G.add_nodes_from(range(1, len(matrix) + 1))
    for u, row in enumerate(matrix, 1):
        G.add_weighted_edges_from((u, v, weight) for v, weight in enumerate(row, 1) if v != u)
    return G
