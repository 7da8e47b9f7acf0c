"""Blocks: the parts into which a graph falls at its cut nodes, those whose loss disconnects it.

A closed walk can only leave a block where it will come back in, so blocks are solved one by one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.traversal import Digraph, depth_first


class Block(NamedTuple):
    nodes: list[int]
    """Its root, the node nearest home, comes first."""
    edges: list[int]


def blocks_of(nodes: int, u: NDArray[Any], v: NDArray[Any]) -> list[Block]:
    """The blocks that node 0 reaches, each after the one that it hangs from. Arcs count as edges.

    This is Hopcroft and Tarjan's method. networkx's needs a graph of dictionaries, which takes
    longer to build than most blocks take to solve.
    """
    ends, others = np.append(u, v), np.append(v, u)
    order, parents = depth_first(Digraph.of(nodes, ends, others, np.zeros(len(ends))))
    found = np.full(nodes, nodes)
    found[order] = np.arange(len(order))
    earliest = found.copy()
    np.minimum.at(earliest, ends, found[others])
    low, when, parent, below = (a.tolist() for a in (earliest, found, parents, order[1:]))
    for node in reversed(below):
        low[parent[node]] = min(low[parent[node]], low[node])

    blocks: list[Block] = []
    block_of = [-1] * nodes
    for node in below:
        block_of[node] = block_of[parent[node]]
        if low[node] >= when[parent[node]]:
            block_of[node] = len(blocks)
            blocks.append(Block([parent[node]], []))
        blocks[block_of[node]].nodes.append(node)
    for edge, node in enumerate(np.where(found[u] > found[v], u, v).tolist()):
        if block_of[node] >= 0:
            blocks[block_of[node]].edges.append(edge)
    return blocks
