"""The tree of blocks: how the blocks' walks combine, and the footprint of walk number i.

Seen from a cut node, a walk makes excursions into the blocks that hang from it. Each block's
excursions keep their order, but may be shuffled with all the others. So a block only has to say
how many walks it has for each number of excursions.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate

from .euler import Footprint, passes_of
from .families import Family

ByExcursions = dict[int, int]
"""Numbers of walks, by their number of excursions."""


def _shuffled(first: ByExcursions, second: ByExcursions) -> ByExcursions:
    """The walks that interleave the excursions of one from each, keeping the order of both."""
    both: ByExcursions = defaultdict(int)
    for a, these in first.items():
        for b, those in second.items():
            both[a + b] += these * those * math.comb(a + b, a)
    return both


def _among(walks: ByExcursions, others: int) -> int:
    """The ways to shuffle any of these walks among some other excursions."""
    return sum(count * math.comb(own + others, own) for own, count in walks.items())


class _TreeBlock:
    def __init__(self, nodes: list[int], families: list[Family], siblings: ByExcursions) -> None:
        self.nodes, self.siblings = nodes, siblings
        """The walks of the blocks at its root that are chosen after it."""
        self.families: dict[int, list[Family]] = defaultdict(list)
        for family in families:
            self.families[family.passes].append(family)
        self.starts = {
            passes: [0, *accumulate(family.weight for family in alike)]
            for passes, alike in self.families.items()
        }
        self.walks = {passes: starts[-1] for passes, starts in self.starts.items()}


class BlockTree:
    """Blocks are added from the leaves up. Home is node 0."""

    def __init__(self) -> None:
        self._hanging: dict[int, ByExcursions] = defaultdict(lambda: {0: 1})
        self._undecided: dict[int, ByExcursions] = defaultdict(lambda: {0: 1})
        self._blocks: list[_TreeBlock] = []
        """Those with a choice of footprint."""
        self._shared = Footprint()
        """The footprints of all the others."""

    def hanging(self, node: int, passes: int) -> int:
        """The ways to visit all that hangs from a node, for a walk that passes it so often."""
        return _among(self._hanging[node], passes - 1) if node in self._hanging else 1

    def add(self, nodes: list[int], families: list[Family]) -> None:
        """The families number the block's nodes by their places here, and the root is first."""
        root = nodes[0]
        block = _TreeBlock(nodes, families, self._undecided[root])
        self._hanging[root] = _shuffled(self._hanging[root], block.walks)
        if len(families) == 1 and families[0].single:
            self._shared += ((nodes[a], nodes[b]) for a, b in families[0].choose(0).footprint)
        else:
            self._undecided[root] = _shuffled(block.siblings, block.walks)
            self._blocks.append(block)

    @property
    def walks(self) -> int:
        """A walk and its reverse are two."""
        return self.hanging(0, 1)

    def choose(self, rank: int) -> tuple[Footprint, int, int]:
        """The footprint of a walk, the walk's number among its walks, and how many they are.

        From home down, each block's choice narrows the walks that are still in question.
        """
        footprint, walks = self._shared.copy(), self.walks
        passes = defaultdict(int, passes_of(footprint) if self._blocks else {})
        for block in reversed(self._blocks):
            root = block.nodes[0]
            others = passes[root] - (root != 0)
            shares = {
                own: math.comb(others + own, own) * _among(block.siblings, others + own)
                for own in block.walks
            }
            rest = walks // sum(shares[own] * count for own, count in block.walks.items())
            for own, count in block.walks.items():
                if rank < (each := rest * shares[own]) * count:
                    break
                rank -= each * count
            starts = block.starts[own]
            family = bisect_right(starts, rank // each) - 1
            chosen = block.families[own][family].choose(rank // each - starts[family])
            rank, walks = rank - (starts[family] + chosen.before) * each, chosen.weight * each
            links = [(block.nodes[a], block.nodes[b]) for a, b in chosen.footprint]
            footprint += links
            for node, times in passes_of(links).items():
                passes[node] += times
        return footprint, rank, walks
