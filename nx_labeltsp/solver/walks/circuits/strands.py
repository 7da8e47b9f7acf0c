"""Strand labels: count the walks of all the footprints in a sweep's labels at once.

Each use of a link is a strand. Closing a node joins the strands that end there in pairs, in every
way that closes no ring. A label is a footprint label together with the ends of its strands, so its
paths are the ways to join a footprint into one ring. Uses of a link are told apart on the way,
and that is divided out at the end.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.dag import Dag, Layer
from nx_labeltsp.solver.runtime.jobs import Steps
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET
from nx_labeltsp.solver.walks.footprints.link_plan import LinkStep, Plan
from nx_labeltsp.solver.walks.footprints.states import group

NONE = 0xFFFF
"""No strand. Any other is its tail's slot times 256, plus its head's."""

MOST_FUSED = 6
"""Links in one iteration. It ends sooner once its arcs have branched and a node has closed."""

WORK_OF_AN_ITERATION = 500
"""In labels, however few it has."""


class Weights(NamedTuple):
    """How many of the problem's walks one circuit of a block stands for."""

    link: list[int]
    """The ways to make one use of each link."""
    node: Callable[[int, int], int]
    """For a node and how often it is passed, the ways to visit the blocks that hang from it."""
    alone: bool
    """No other block meets this one at its root, so its passes there need not be told apart."""


class StrandLayer(NamedTuple):
    """Arcs, sorted by `parent`. Some lead nowhere."""

    labels: int
    """How many there are before it."""
    parent: NDArray[np.int32]
    child: NDArray[np.int32]
    choice: NDArray[np.int32]
    ways: NDArray[Any]
    digits: list[tuple[int, int]]
    """Its links, each with a base. An arc's choice has their uses as digits."""


class Joined(NamedTuple):
    iterations: list[StrandLayer]
    passes: list[int]
    """For each of the last labels, how often it has passed node 0; or 0, where that is `alone`."""
    scale: int
    """The ways along a path count each walk from node 0 this many times."""


class _StrandArcs(NamedTuple):
    """The arcs of the iteration in hand, each with the state that it has reached."""

    parent: NDArray[np.int32]
    choice: NDArray[Any]
    ways: NDArray[Any]
    label: NDArray[np.int32]
    """The footprint label."""
    passes: NDArray[np.uint16]
    """Those of node 0, once it is closed."""
    strands: NDArray[np.uint16]

    def take(self, arcs: Ints) -> "_StrandArcs":
        return _StrandArcs._make(field[arcs] for field in self)


class _Overflow(Exception):
    """The arcs outgrew their room."""


class _StrandSweep:
    def __init__(self, directed: bool, weights: Weights, room: int) -> None:
        self._directed, self._weights, self._room = directed, weights, room
        self.iterations: list[StrandLayer] = []
        self.scale = 1
        zero = np.zeros(1, np.int32)
        self.arcs = self._fresh(zero, zero.astype(np.uint16), np.zeros((1, 0), np.uint16))

    def _fresh(self, *state: NDArray[Any]) -> _StrandArcs:
        count = len(state[0])
        self._labels, self._unit, self._digits = count, 1, list[tuple[int, int]]()
        parents = np.arange(count, dtype=np.int32)
        return _StrandArcs(parents, np.zeros(count, np.int32), np.ones(count, object), *state)

    def is_due(self) -> bool:
        """Whether ending the iteration here is worth its sort."""
        return len(self.arcs.parent) > 1.2 * self._labels or len(self._digits) >= MOST_FUSED

    def _strand(self, tail: Any, head: Any) -> Any:
        if not self._directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        return tail << 8 | head

    def _reserve(self, arcs: int, strands: int) -> None:
        if arcs > self._room or arcs * (strands + 16) > MEMORY_BUDGET // 16:
            raise _Overflow

    def use(self, step: LinkStep, layer: Layer) -> Steps[None]:
        """Follow each footprint label's arcs."""
        if self._unit > 2**16:
            yield from self.merge()
        first = layer.parent.searchsorted(np.arange(layer.parent[-1] + 2))
        begin, count = first[self.arcs.label], np.diff(first)[self.arcs.label]
        most = int(layer.choice.max())
        self._reserve(count.sum(), self.arcs.strands.shape[1] + most)
        arcs = self.arcs
        if count.max() > 1:
            arcs = arcs.take(np.arange(len(count)).repeat(count))
        taken = (begin - count.cumsum() + count).repeat(count) + np.arange(count.sum())
        uses, ways = layer.choice[taken], self._weights.link[step.link]
        self.scale *= math.factorial(most)
        table = [ways**n * math.perm(most, most - n) for n in range(most + 1)]
        strand = np.uint16(self._strand(step.tail, step.head))
        new = np.where(np.arange(most) < uses[:, None], strand, np.uint16(NONE))
        self.arcs = arcs._replace(
            choice=arcs.choice + uses.astype(np.int32) * self._unit,
            ways=_times(arcs.ways, table, uses),
            label=layer.child[taken],
            strands=np.hstack((arcs.strands, new)),
        )
        self._unit *= most + 1
        self._digits.append((step.link, most + 1))

    def close(self, node: int, slot: int, last: bool) -> Steps[None]:
        """Join the strands at a node. One with both ends there can go in at any other pass."""
        yield 0
        arcs = self.arcs
        tail, head = (arcs.strands >> 8) == slot, (arcs.strands & 255) == slot
        loops, through = (tail & head).sum(axis=1), (tail ^ head).sum(axis=1) // 2
        if last:  # one of its loops is the ring
            loops, through = loops - 1, through + 1
        arcs.strands[tail & head] = NONE
        if node == 0 and not self._weights.alone:
            arcs = arcs._replace(passes=(loops + through).astype(np.uint16))
        base, rounds = int(loops.max()) + 1, 0 if last else int(through.max())
        kind = through * base + loops
        table = [self._passing(node, *divmod(code, base)) for code in range(kind.max() + 1)]
        arcs = arcs._replace(ways=_times(arcs.ways, table, kind))
        alive = (through > 0) | (loops == 0)
        self.arcs = arcs if alive.all() else arcs.take(alive.nonzero()[0])
        for left in range(rounds, 0, -1):
            if left > 1 and self.is_due():
                yield from self.merge()
            yield 0
            self._join_one(slot, left > 1)

    def _passing(self, node: int, through: int, loops: int) -> int:
        """The ways to fit a node's loops among its other passes, and visit what hangs from it."""
        if not through:
            return int(not loops)  # a node that is no stop need not be passed
        sides, passes = 1 if self._directed else 2, through + loops
        hanging = sides * passes if node == 0 else self._weights.node(node, passes)
        return sides**loops * math.perm(passes - 1, loops) * hanging

    def _join_one(self, slot: int, several: bool) -> None:
        """Join the first strand that comes to the slot, if there is one, to each that goes on."""
        arcs = self.arcs
        strands, every = arcs.strands, np.arange(len(arcs.strands))
        if several:
            strands.sort(axis=1)
        goes, comes = (strands >> 8) == slot, (strands & 255) == slot
        if not self._directed:
            goes = comes = goes | comes
        first = comes.argmax(axis=1)
        idle, a = ~comes[every, first], strands[every, first]
        strands[every, first] = np.where(idle, a, NONE)
        goes[every, first] = idle
        if several:
            goes[:, 1:] &= strands[:, 1:] != strands[:, :-1]  # equal strands make one arc
            self._reserve(int(goes.sum()), strands.shape[1])
            row, second = goes.nonzero()
            arcs, a, idle = arcs.take(row), a[row], idle[row]
        else:
            second = goes.argmax(axis=1)
        strands, every = arcs.strands, np.arange(len(a))
        b = strands[every, second]
        if several:
            equal = np.where(idle, 1, (strands == b[:, None]).sum(axis=1))
            arcs = arcs._replace(ways=_times(arcs.ways, list(range(equal.max() + 1)), equal))
        far = ((strand >> 8) + (strand & 255) - slot for strand in (a, b))
        strands[every, second] = np.where(idle, b, self._strand(*far))
        self.arcs = arcs

    def merge(self) -> Steps[None]:
        """End the iteration."""
        yield 0
        arcs = self.arcs
        strands = np.sort(arcs.strands, axis=1)
        strands = strands[:, : (strands != NONE).any(axis=0).sum()]
        label = arcs.label.astype(np.int32)[:, None].view(np.uint16)
        child, some = yield from group(np.hstack((label, arcs.passes[:, None], strands)))
        columns = arcs.parent, child.astype(np.int32), arcs.choice, arcs.ways
        self.iterations.append(StrandLayer(self._labels, *columns, self._digits))
        self._room -= len(child)
        self.arcs = self._fresh(arcs.label[some], arcs.passes[some], strands[some])
        yield 4 * len(child) + WORK_OF_AN_ITERATION


def _times(ways: NDArray[Any], table: list[int], entries: NDArray[Any]) -> NDArray[Any]:
    """Each of these Python integers times its entry of the table. Most of those are 1."""
    arcs = np.array([factor != 1 for factor in table])[entries].nonzero()[0]
    ways[arcs] *= np.array(table, object)[entries[arcs]]
    return ways


def join_strands(
    plan: Plan, footprints: Dag, directed: bool, weights: Weights, room: int
) -> Steps[Joined | None]:
    """None when that takes more than `room` arcs."""
    sweep = _StrandSweep(directed, weights, room)
    try:
        for step, layer in zip(plan.steps, footprints.layers, strict=True):
            yield from sweep.use(step, layer)
            for node, slot in step.closing:
                last = step is plan.steps[-1] and node == step.closing[-1][0]
                yield from sweep.close(node, slot, last)
            if step is plan.steps[-1] or (step.closing and sweep.is_due()):
                yield from sweep.merge()
    except _Overflow:
        return None
    return Joined(sweep.iterations, sweep.arcs.passes.tolist(), sweep.scale)
