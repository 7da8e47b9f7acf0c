"""The cheapest footprints of a narrow graph: labels on its shapes, steered by the costs to go.

Undirected, those costs are exact, and only the labels of optimal footprints are made. Directed,
they are a bound, and a label also has each open node's balance: how much more often it has been
left than entered. A link is then used in one direction only, or else once in each, since a use
each way could otherwise be left out.
"""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import ArcRows, Floats, IntRows, Nodes
from nx_labeltsp.solver.dag import MOST_ARCS, Dag, Layer
from nx_labeltsp.solver.instance import ROUNDING
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.jobs import Steps, TooMuchWork
from nx_labeltsp.solver.walks.footprints.link_plan import LinkStep, Plan, Swept

from .shapes import MOST_SHAPES, Passage, all_shapes, costs_to_go

FIRST_SLACK, SLACK_GROWTH = 0.004, 1.5
"""The cost limit starts at the bound, then lies this share above it, and so widens."""

NO_ROOM, TOO_UNBALANCED = -1, -2

BACK = 1 << 15
"""A choice is the uses forth, plus this for each use back."""


class _NarrowLabels(NamedTuple):
    state: IntRows
    """The shape's number, and the balances: one word, with the same number of bits for each."""
    cost: Floats


class _Move(NamedTuple):
    """A link, and what lies beyond it."""

    onward: ArcRows
    to_go: Floats
    forth: float
    back: float
    beyond: float
    """The cost of the rest of its chain, along which its uses must go on."""
    most: int
    tail: int
    head: int
    """The lowest bit of each end's balance."""
    tail_closes: bool
    head_closes: bool


class _Rules(NamedTuple):
    directed: bool
    paid: int
    """The costs to go allow for two uses of a link, and a path's end can take off one more."""
    zero: int
    """The bits of a balance of 0, which are half of their range."""
    limit: float
    tolerance: float


@kernel
def _number(new: _NarrowLabels, table: Nodes, count: int, shape: int, balances: int) -> int:
    """The label in this state. It is entered as number `count` when there is none."""
    mask, mixed = len(table) - 1, (balances ^ balances >> 29) * 0x2545F4914F6CDD1D + shape
    place = (mixed ^ mixed >> 29) * 0x2545F4914F6CDD1D >> 32 & mask
    while table[place] >= 0:
        if new.state[table[place], 0] == shape and new.state[table[place], 1] == balances:
            return table[place]
        place = place + 1 & mask
    table[place], new.cost[count] = count, np.inf
    new.state[count, 0], new.state[count, 1] = shape, balances
    return count


@kernel
def _net_uses(move: _Move, rules: _Rules, tail: int, head: int) -> tuple[int, int]:
    """The least and the most that uses forth can exceed uses back, given the ends' balances."""
    if not rules.directed:
        return 0, 1
    low = -move.most if move.back < np.inf else 0
    high = move.most if move.forth < np.inf else 0
    if move.tail_closes:
        low, high = max(low, -tail), min(high, -tail)
    if move.head_closes:
        low, high = max(low, head), min(high, head)
    return low, high


@kernel
def extend(
    old: _NarrowLabels,
    move: _Move,
    rules: _Rules,
    new: _NarrowLabels,
    table: Nodes,
    arcs: ArcRows,
    costs: Floats,
) -> int:
    """Every extension within the limit. Returns the number of arcs: (parent, child, choice).

    An arc is left out if a cheaper way into its label is known by then.
    """
    labels = made = 0
    for parent in range(len(old.cost)):
        balances = old.state[parent, 1]
        tail = (balances >> move.tail & 2 * rules.zero - 1) - rules.zero
        head = (balances >> move.head & 2 * rules.zero - 1) - rules.zero
        low, high = _net_uses(move, rules, tail, head)
        for net in range(low, high + 1):
            unpaid = (abs(net) - rules.paid) * move.beyond if abs(net) > rules.paid else 0.0
            for both in range(1 if net else 2):
                forth, back = max(net, 0) + both, max(-net, 0) + both
                shape = move.onward[old.state[parent, 0], forth + back and 2 - (net & 1)]
                step = (forth * move.forth if forth else 0.0) + (back * move.back if back else 0.0)
                cost = old.cost[parent] + step
                if shape < 0 or cost + move.to_go[shape] + unpaid > rules.limit:
                    continue
                if max(abs(tail + net), abs(head - net)) >= rules.zero:
                    return TOO_UNBALANCED
                if made == len(arcs):
                    return NO_ROOM
                moved = (net << move.tail) - (net << move.head) if rules.directed else 0
                child = _number(new, table, labels, shape, balances + moved)
                labels += child == labels
                if cost <= new.cost[child] + rules.tolerance:
                    new.cost[child] = min(new.cost[child], cost)
                    arcs[made, 0], arcs[made, 1], arcs[made, 2] = parent, child, forth + BACK * back
                    costs[made], made = step, made + 1
    return made


class NarrowSweep:
    """Made by `of`. Its methods raise TooMuchWork when labels or balances outgrow their room."""

    def __init__(self, course: Passage, tables: list[ArcRows], to_go: list[Floats]) -> None:
        self._course, self._tables, self._to_go = course, tables, to_go
        self.bound, self._beyond = float(to_go[0][0]), _rests_of_chains(course)

    @classmethod
    def of(cls, course: Passage) -> Steps["NarrowSweep"]:
        tables = yield from all_shapes(course)
        return cls(course, tables, (yield from costs_to_go(tables, course.forth, course.back)))

    def cheapest(self, directed: bool, ceiling: float) -> Steps[Swept]:
        """Some footprint costs no more than the ceiling."""
        limit = self.bound
        while not (found := (yield from self.within(directed, limit, 0.0))):
            if limit >= ceiling:
                raise TooMuchWork  # only rounding could bring this about
            slack = max(SLACK_GROWTH * (limit - self.bound), FIRST_SLACK * (self.bound or ceiling))
            limit = min(self.bound + slack, ceiling)
        return found

    def within(self, directed: bool, limit: float, tolerance: float) -> Steps[Swept | None]:
        """The cheapest footprints and their ties, unless they cost more than the limit."""
        course, bits = self._course, min(63 // self._course.plan.width, 16)
        rules = _Rules(
            directed, 3 - course.closed, 1 << bits - 1, limit * (1 + ROUNDING), tolerance
        )
        zeros = sum(rules.zero << bits * slot for slot in range(course.plan.width))
        labels, layers, size = _NarrowLabels(np.array([[0, zeros]], np.int64), np.zeros(1)), [], 0
        cheaper = np.minimum(course.forth, course.back)
        forth, back = (course.forth, course.back) if directed else (cheaper, cheaper)
        with np.errstate(all="ignore"):
            spare = (rules.limit - self.bound) / cheaper
        most = np.fmin(2.5 + spare.clip(0), course.stops).astype(np.int64).tolist()
        for z, (step, pair) in enumerate(zip(course.plan.steps, course.pairs, strict=True)):
            move = _Move(
                *(self._tables[z], self._to_go[z + 1], forth[z], back[z], self._beyond[z]),
                most[z] if course.closed or pair[0] else 1,
                *(bits * step.tail, bits * step.head),
                *(end in step.closing for end in zip(pair, (step.tail, step.head), strict=True)),
            )
            if not (made := _extended(labels, move, rules)):
                return None
            labels, layer = made
            layers.append(layer)
            if (size := size + len(layer.parent)) > 2 * MOST_ARCS:
                raise TooMuchWork
            yield 2 * len(layer.parent)
        dag = Dag.trimmed(layers)
        assert dag is not None
        return _by_arcs(course, dag) if directed else _by_edges(course, dag)


def _rests_of_chains(course: Passage) -> list[float]:
    """For each link, the cheaper way along those that follow it as far as the next fork."""
    real = [z for z, (tail, _) in enumerate(course.pairs) if tail or course.closed]
    degree = Counter(node for z in real for node in course.pairs[z])
    rests = [0.0] * len(course.pairs)
    for after, z in pairwise(reversed(real)):
        if (node := course.pairs[z][1]) == course.pairs[after][0] and degree[node] == 2:
            rests[z] = rests[after] + min(course.forth.item(after), course.back.item(after))
    return rests


def _extended(old: _NarrowLabels, move: _Move, rules: _Rules) -> tuple[_NarrowLabels, Layer] | None:
    made, room = NO_ROOM, 3 * len(old.cost) + 16
    while made == NO_ROOM and room < 8 * MOST_SHAPES:
        new = _NarrowLabels(np.empty((room, 2), np.int64), np.empty(room))
        table = np.full(2 << room.bit_length(), -1, np.int32)
        arcs, costs = np.empty((room, 3), np.int32), np.empty(room)
        made, room = extend(old, move, rules, new, table, arcs, costs), 4 * room
    if made < 0:
        raise TooMuchWork
    if not made:
        return None
    parent, child, choice = arcs[:made].T
    labels = child.max() + 1
    tied = old.cost[parent] + costs[:made] <= new.cost[child] + rules.tolerance
    layer = Layer(parent, child, choice, costs[:made]).take(tied)
    return _NarrowLabels(new.state[:labels], new.cost[:labels]), layer


def _by_edges(course: Passage, dag: Dag) -> Swept:
    layers = [layer._replace(choice=np.add(*np.divmod(layer.choice, BACK))) for layer in dag.layers]
    return Swept(course.pairs, False, course.plan, Dag(layers))


def _by_arcs(course: Passage, dag: Dag) -> Swept:
    """Each link as two, forth and back. Between them, a label is an arc of the link's layer."""
    pairs, steps, layers = list[tuple[int, int]](), [], []
    for (u, v), step, layer in zip(course.pairs, course.plan.steps, dag.layers, strict=True):
        between, (back, forth) = np.arange(len(layer.parent)), np.divmod(layer.choice, BACK)
        steps.append(LinkStep(len(pairs), step.tail, step.head, []))
        steps.append(LinkStep(len(pairs) + 1, step.head, step.tail, step.closing))
        layers.append(layer._replace(child=between, choice=forth))
        layers.append(Layer(between, layer.child, back, np.zeros(len(between))))
        pairs += (u, v), (v, u)
    return Swept(pairs, True, Plan(steps, course.plan.width), Dag(layers))
