"""Families: sets of a block's optimal footprints that all pass its root equally often.

A footprint weighs as many walks as it stands for, those of the blocks that hang from it included.
"""

import sys
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from nx_labeltsp.solver.edges.ties.pieces import Piece
from nx_labeltsp.solver.runtime.jobs import Steps

from .euler import Footprint
from .strands import Joined


class Chosen(NamedTuple):
    footprint: Footprint
    before: int
    """The weight of the family's footprints that come before it."""
    weight: int


class Family(Protocol):
    passes: int
    weight: int
    nbytes: int
    single: bool
    """It has one footprint."""

    def choose(self, rank: int) -> Chosen:
        """The footprint that has this number, when each takes as many as it weighs."""


class Single:
    single = True

    def __init__(self, footprint: Footprint, passes: int, weight: int) -> None:
        self._footprint, self.passes, self.weight = footprint, passes, weight
        self.nbytes = 200 + 8 * len(footprint)

    def choose(self, rank: int) -> Chosen:
        return Chosen(self._footprint, 0, self.weight)


class Rings:
    """The orders of a plain piece. Each passes every node once, so all weigh the same."""

    passes = 1

    def __init__(self, piece: Piece, each: int) -> None:
        self._piece, self._each = piece, each
        self.weight, self.nbytes, self.single = piece.orders * each, piece.nbytes, piece.orders == 1

    def choose(self, rank: int) -> Chosen:
        order = self._piece.order(rank // self._each)
        return Chosen([*pairwise([*order, 0])], rank - rank % self._each, self._each)


class Stranded:
    """Footprints as strand labels."""

    single = False

    def __init__(self, links: Footprint, joined: Joined, last: int) -> None:
        """Those that end in this one of the last labels."""
        self._links, self._joined, self.passes = links, joined, joined.passes[last]
        self._onward = [(np.arange(len(joined.passes)) == last).astype(np.int64).astype(object)]
        """For each iteration from the last back, the weight onward from each label."""
        self.weight = 0
        self.nbytes = sum(20 * len(it.parent) for it in joined.iterations) * (last == 0)

    def weigh(self, memory: int) -> Steps[None]:
        """Must be run before any other use."""
        for labels, parent, child, _, ways, _ in reversed(self._joined.iterations):
            arcs = self._onward[-1].astype(bool)[child].nonzero()[0]
            starts = np.diff(parent[arcs], prepend=-1).nonzero()[0]
            onward = np.zeros(labels, object)
            weights = self._onward[-1][child[arcs]] * ways[arcs]
            onward[parent[arcs[starts]]] = np.add.reduceat(weights, starts)
            self._onward.append(onward)
            self.nbytes += 8 * labels + sys.getsizeof(weights[0]) * len(starts)
            if self.nbytes > memory:
                raise MemoryError
            yield len(child)
        self.weight = self._onward.pop()[0] // self._joined.scale

    def choose(self, rank: int) -> Chosen:
        """Link by link. The uses chosen so far lead to several labels, one for each joining."""
        footprint, labels, scale = Footprint(), {0: 1}, self._joined.scale
        left = rank * scale
        for made, onward in zip(self._joined.iterations, reversed(self._onward), strict=True):
            options: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
            for label, ways in labels.items():
                for arc in range(*made.parent.searchsorted(np.array((label, label + 1), np.int32))):
                    if onward[child := made.child.item(arc)]:
                        options[made.choice.item(arc)][child] += ways * made.ways[arc]
            for choice in sorted(options):
                labels = options[choice]
                if left < (weight := sum(ways * onward[label] for label, ways in labels.items())):
                    break
                left -= weight
            for link, base in made.digits:
                choice, uses = divmod(choice, base)
                footprint += [self._links[link]] * uses
        return Chosen(footprint, rank - left // scale, weight // scale)
