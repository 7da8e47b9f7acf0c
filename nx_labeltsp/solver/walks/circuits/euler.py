"""The walks of one footprint: a walk round each of its own blocks, shuffled where blocks meet."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from nx_labeltsp.solver.runtime.jobs import Steps
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.walks.blocks import blocks_of

from .directed import DirectedCircuits, Exits
from .shuffles import shuffled, shuffles
from .undirected import UndirectedCircuits

Footprint = list[tuple[int, int]]
"""Its links, each listed once for every use."""


def passes_of(footprint: Footprint) -> dict[int, int]:
    return {n: ends // 2 for n, ends in Counter(n for link in footprint for n in link).items()}


class _ThereAndBack:
    """A block of two nodes. In an optimal footprint every edge that is used twice is one."""

    count = 1

    def __init__(self, root: int, other: int, times: int) -> None:
        self._exits = {root: [other] * times, other: [root] * times}

    def exits(self, rank: int, clock: Clock) -> Exits:
        return self._exits


_Block = _ThereAndBack | DirectedCircuits | UndirectedCircuits


class Circuits:
    """The closed walks from node 0 that have this footprint, which must be optimal.

    With `halved`, only one of a walk and its reverse is counted.
    """

    @classmethod
    def of(cls, footprint: Footprint, directed: bool, halved: bool) -> Steps["Circuits"]:
        u, v = np.array(footprint).T
        blocks: list[_Block] = []
        turns: dict[int, list[int]] = {}
        last: dict[int, int] = {}
        for number, (nodes, edges) in enumerate(blocks_of(max(u.max(), v.max()) + 1, u, v)):
            links, root = [footprint[edge] for edge in edges], nodes[0]
            if len(nodes) == 2:
                blocks.append(_ThereAndBack(root, nodes[1], len(links) // 2))
            else:
                blocks.append(
                    block := (DirectedCircuits if directed else UndirectedCircuits)(root, links)
                )
                yield from block.prepare()
            for node, passes in passes_of(links).items():
                turns.setdefault(node, []).extend([number] * (passes - (node != root)))
            last.update(dict.fromkeys(nodes[1:], number))
        return cls(blocks, turns, last, halved)

    def __init__(
        self, blocks: list[_Block], turns: dict[int, list[int]], last: dict[int, int], halved: bool
    ) -> None:
        self._blocks, self._last = blocks, last
        """The block by which each node is reached, and so at last left."""
        self._turns = {node: blocks for node, blocks in turns.items() if blocks}
        """For each node, the block of each of its exits but the last."""
        self._orders = {n: shuffles(Counter(blocks).values()) for n, blocks in self._turns.items()}
        self._strides = [1] * len(self._blocks)
        self._paired: int | None = None
        self.is_line = False
        """Whether `halved` had nothing to halve, since the one walk is its own reverse."""
        if halved:
            self._halve()
        counts = (b.count // s for b, s in zip(self._blocks, self._strides, strict=True))
        self.count = math.prod(counts) * math.prod(self._orders.values())

    def _halve(self) -> None:
        """Reversing a walk reverses it in each block; in a tree, each node's branches."""
        rings = [b for b, block in enumerate(self._blocks) if block.count > 1]
        forks = [node for node, orders in self._orders.items() if orders > 1]
        if rings:
            self._strides[rings[0]] = 2
        elif forks:
            self._paired = forks[0]
            self._orders[forks[0]] //= 2
        else:
            self.is_line = True

    def _order(self, node: int, rank: int) -> list[int]:
        blocks = self._turns[node]
        if node != self._paired:
            return shuffled(blocks, self._orders[node], rank)
        # Two branches are shuffled as one, and then take their places in turn.
        order = shuffled([blocks[1], *blocks[1:]], self._orders[node], rank)
        order[order.index(blocks[1])] = blocks[0]
        return order

    def walk(self, rank: int, clock: Clock) -> list[int]:
        exits: Exits = {}
        shared: dict[tuple[int, int], Iterator[int]] = {}
        for number, (block, stride) in enumerate(zip(self._blocks, self._strides, strict=True)):
            rank, digit = divmod(rank, block.count // stride) if block.count > 1 else (rank, 0)
            for node, onward in block.exits(digit * stride, clock).items():
                exits[node], shared[number, node] = onward, iter(onward)
        for node, orders in self._orders.items():
            rank, digit = divmod(rank, orders) if orders > 1 else (rank, 0)
            blocks = self._order(node, digit) if digit else self._turns[node]
            if node:
                blocks = [*blocks, self._last[node]]
            exits[node] = [next(shared[number, node]) for number in blocks]
        onwards, walk = {node: iter(onward) for node, onward in exits.items()}, [0]
        while (node := next(onwards[walk[-1]], -1)) >= 0:
            walk.append(node)
        return walk
