"""Labels with a cost and some resources, of which only those that no other dominates are kept."""

from typing import NamedTuple

import numpy as np

from .array_types import ArcRows, FloatRows, Floats, Ints, Nodes
from .native.kernels import kernel

# The entries of `LabelTable.used`. The first is how many old labels have been extended.
EXTENDED, LABELS, ARCS, WORK = range(4)

WORK_PER_CALL = 500_000


class ParetoLabels(NamedTuple):
    """Those with the same node and state compete. Less of a resource is never worse."""

    node: Nodes
    """-1 when the label has been put out."""
    cost: Floats
    state: ArcRows
    resources: FloatRows

    @classmethod
    def empty(cls, size: int, words: int, resources: int) -> "ParetoLabels":
        rows = np.empty((size, words), np.int32), np.empty((size, resources))
        return cls(np.empty(size, np.int32), np.empty(size), *rows)

    def take(self, rows: Ints | slice) -> "ParetoLabels":
        return ParetoLabels._make(column[rows] for column in self)


class LabelTable(NamedTuple):
    """An iteration's new labels by hash: the first in each slot, and each one's next."""

    first: Nodes
    following: Nodes
    arcs: ArcRows
    """(parent, child, what was chosen)."""
    used: Ints

    @classmethod
    def empty(cls, labels: int, arcs: int) -> "LabelTable":
        slots = np.full(1 << labels.bit_length(), -1, np.int32), np.empty(labels, np.int32)
        return cls(*slots, np.empty((arcs, 3), np.int32), np.zeros(4, np.int64))


@kernel
def compete(new: ParetoLabels, table: LabelTable, slack: float, parent: int, choice: int) -> int:
    """Enter the next free row as a label. Returns its number, or that of its equal, or -1.

    One label puts out another if it has no more of any resource, and is cheaper by more than
    `slack`. The arc from the parent is recorded unless the row loses.
    """
    free = table.used[LABELS]
    state, own, cost, code = new.state[free], new.resources[free], new.cost[free], 0
    for word in state:
        code = code * 1_000_003 + int(word) & 0xFFFFFFFFFF
    code += int(new.node[free])
    slot = (code * 0x1E35A7 >> 20 ^ code) & len(table.first) - 1
    other, previous, joined = table.first[slot], -1, free
    while other >= 0 and joined == free:
        table.used[WORK] += 1
        less = more = new.node[other] != new.node[free]
        for column in range(len(own)):
            if less and more:
                break
            less |= own[column] < new.resources[other, column]
            more |= own[column] > new.resources[other, column]
        for column in range(0 if less and more else len(state)):
            if state[column] != new.state[other, column]:
                less = more = True
        if not less and cost - new.cost[other] > slack:
            return -1
        if not less and not more:
            joined, new.cost[other] = other, min(new.cost[other], cost)
        elif not more and new.cost[other] - cost > slack:
            new.node[other] = -1
            if previous < 0:
                table.first[slot] = table.following[other]
            else:
                table.following[previous] = table.following[other]
        else:
            previous = other
        other = table.following[other]
    if joined == free:
        table.following[free], table.first[slot] = table.first[slot], free
        table.used[LABELS] += 1
    arc = table.arcs[table.used[ARCS]]
    arc[0], arc[1], arc[2] = parent, joined, choice
    table.used[ARCS] += 1
    return joined
