"""Blocks: the parts into which a graph falls at its cut nodes, those whose loss disconnects it.

A closed walk can only leave a block where it will come back in, so blocks are solved one by one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.traversal import Digraph, depth_first


class Block(NamedTuple):
    nodes: list[int]
    """Its root, the node nearest home, comes first."""
    edges: list[int]


@kernel
def number_blocks(order: Ints, parent: Ints, found: Ints, low: Ints, block: Ints) -> int:
    """Number each node's block, where that leads to a node whose `block` is not -1 at first."""
    for node in order[:0:-1]:
        low[parent[node]] = min(low[parent[node]], low[node])
        block[parent[node]] = max(block[parent[node]], block[node])
    blocks = 0
    for node in order[1:]:
        if low[node] < found[parent[node]]:
            block[node] = block[parent[node]]
        elif block[node] >= 0:
            block[node], blocks = blocks, blocks + 1
    block[0] = -1
    return blocks


def blocks_of(
    nodes: int, u: NDArray[Any], v: NDArray[Any], stops: int | None = None
) -> list[Block]:
    """The blocks that node 0 reaches, each after the one that it hangs from. Arcs count as edges.

    With `stops`, only the blocks that a walk to the nodes below that number has to enter.
    This is Hopcroft and Tarjan's method. networkx's needs a graph of dictionaries, which takes
    longer to build than most blocks take to solve.
    """
    ends, others = np.append(u, v), np.append(v, u)
    order, parent = depth_first(Digraph.of(nodes, ends, others, np.zeros(len(ends))))
    found = np.full(nodes, nodes)
    found[order] = np.arange(len(order))
    low, number = found.copy(), np.full(nodes, -1)
    np.minimum.at(low, ends, found[others])
    number[order[order < (stops or nodes)]] = 0
    blocks = [Block([], []) for _ in range(number_blocks(order, parent, found, low, number))]
    inside = order[number[order] >= 0]
    for node, above, block in zip(
        *np.stack((inside, parent[inside], number[inside])).tolist(), strict=True
    ):
        members = blocks[block].nodes
        members += (node,) if members else (above, node)
    of_edge = number[np.where(found[u] > found[v], u, v)]
    edges = (of_edge >= 0).nonzero()[0]
    for edge, block in zip(edges.tolist(), of_edge[edges].tolist(), strict=True):
        blocks[block].edges.append(edge)
    return blocks
