"""Links: the shortest paths between stops that pass no other stop.

An optimal walk is a chain of links. Its footprint says how often it uses each, and any walk with
that footprint costs the same. So the footprints are found first, and their walks counted after.
"""

from dataclasses import dataclass, replace

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, Ints
from nx_labeltsp.solver.edges.bounds.flows import Network
from nx_labeltsp.solver.edges.labels.ordering import simple_network

from .blocks import Block


@dataclass(frozen=True)
class Links:
    """Link i goes from `u[i]` to `v[i]`, and is used from `least[i]` to `most[i]` times.

    Every node is to be visited, and no closed walk is free. An undirected link is used at most
    twice, since two of any three uses could be left out.
    """

    u: Ints
    v: Ints
    cost: Floats
    least: Ints
    most: Ints
    once: Flags
    """For each node, whether it is passed only once, as the node that closes an open path is."""
    directed: bool

    @property
    def nodes(self) -> int:
        return len(self.once)

    @property
    def lightest(self) -> float:
        return float(self.cost[self.cost > 0].min())

    def pairs(self) -> list[tuple[int, int]]:
        return list(zip(self.u.tolist(), self.v.tolist(), strict=True))

    def network(self) -> Network:
        """The pairs of nodes that a usable link joins, whichever way it points."""
        return simple_network(self.nodes, self.u[self.most > 0], self.v[self.most > 0])

    def within(self, block: Block) -> "Links":
        """The block's links, with its nodes numbered from 0."""
        number, edges = np.empty(self.nodes, np.int64), np.array(block.edges)
        number[block.nodes] = np.arange(len(block.nodes))
        ends = number[self.u[edges]], number[self.v[edges]]
        limits = self.least[edges], self.most[edges]
        return Links(*ends, self.cost[edges], *limits, self.once[block.nodes], self.directed)

    def limited(self, link: int, least: int, most: int) -> "Links":
        limited = replace(self, least=self.least.copy(), most=self.most.copy())
        limited.least[link], limited.most[link] = least, most
        return limited
