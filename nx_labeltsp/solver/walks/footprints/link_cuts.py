"""Cuts: what every footprint obeys at the border of a set of nodes. Find those that an LP breaks.

- A *plain* cut is crossed at least twice.
- The edges that cross a border once are even in number. So they differ from any odd choice of
  them, in at least one edge: a *parity* cut.
- Point the edges that are used twice away from node 0. A set without node 0 is crossed by two
  edges that are used once, or else entered by one of those: an *entry* cut.

An edge has three columns: used once, twice pointing from u to v, and twice pointing back.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from nx_labeltsp.solver.array_types import FlagRows, Floats
from nx_labeltsp.solver.edges.bounds.flows import light_cuts
from nx_labeltsp.solver.walks.links import Links

PLAIN, PARITY, ENTRY = range(3)

VIOLATED = 1e-3
"""A smaller violation moves the bound by too little to be worth a row."""

FLOW_UNITS = 2**16
"""To one use of a link. SciPy's flows are whole numbers."""


class LinkCuts(NamedTuple):
    kind: NDArray[np.int8]
    crossed: FlagRows
    """`[cut, link]`."""
    marked: FlagRows
    """The odd choice of a parity cut; the links whose v is inside an entry cut."""

    @classmethod
    def of(cls, kind: int, crossed: FlagRows, marked: FlagRows | None = None) -> "LinkCuts":
        """Each once."""
        marked = np.zeros_like(crossed) if marked is None else marked
        keys = (a.tobytes() + b.tobytes() for a, b in zip(crossed, marked, strict=True))
        distinct = list({key: cut for cut, key in enumerate(keys)}.values())
        return cls(np.full(len(distinct), kind, np.int8), crossed[distinct], marked[distinct])

    def take(self, cuts: NDArray[Any]) -> "LinkCuts":
        return LinkCuts._make(field[cuts] for field in self)

    def joined(self, other: "LinkCuts") -> "LinkCuts":
        return LinkCuts._make(map(np.concatenate, zip(self, other, strict=True)))

    def rows(self, directed: bool) -> tuple[NDArray[np.int8], Floats]:
        """Their coefficients in the LP, and the least that each row adds up to."""
        crossed, marked = self.crossed.view(np.int8), self.marked.view(np.int8)
        plain, parity, entry = (self.kind[:, None] == kind for kind in (PLAIN, PARITY, ENTRY))
        least = np.where(parity[:, 0], 1.0 - marked.sum(axis=1), 2.0)
        if directed:
            return crossed, least
        there, back = plain * crossed + entry * marked, plain * crossed + entry * (crossed - marked)
        return np.hstack((crossed - 2 * (parity * marked), 2 * there, 2 * back)), least


def around_nodes(links: Links) -> FlagRows:
    nodes = np.arange(links.nodes)[:, None]
    return (nodes == links.u) | (nodes == links.v)


def _light(links: Links, capacity: Floats, below: float) -> FlagRows:
    used = capacity > 1e-7
    sets = light_cuts(links.nodes, links.u[used], links.v[used], capacity[used], below)
    crossed = sets[:, links.u] != sets[:, links.v]
    return crossed[crossed.any(axis=1)]


def plain_cuts(links: Links, uses: Floats) -> LinkCuts:
    return LinkCuts.of(PLAIN, _light(links, uses, 2 - VIOLATED))


def parity_cuts(links: Links, once: Floats) -> LinkCuts:
    """After Letchford, Reinelt and Theis: the best odd choice at each light border."""
    fraction = np.minimum(once, 1 - once)
    crossed = np.vstack((around_nodes(links), _light(links, fraction, 1 - VIOLATED)))
    odd = crossed & (once > 0.5)
    even = (odd.sum(axis=1) % 2 == 0).nonzero()[0]
    odd[even, np.where(crossed[even], fraction, -1).argmax(axis=1)] ^= True
    broken = np.where(odd, 1 - once, once * crossed).sum(axis=1) < 1 - VIOLATED
    return LinkCuts.of(PARITY, crossed[broken], odd[broken])


def entry_cuts(links: Links, once: Floats, there: Floats, back: Floats) -> LinkCuts:
    """Where plain cuts hold, a broken one has an edge that is used twice pointing out of it."""
    tail, head = np.append(links.u, links.v), np.append(links.v, links.u)
    twice = np.append(there, back)
    units = ((np.tile(once, 2) + 2 * twice) * FLOW_UNITS).round().astype(np.int32).clip(0)
    ends = tail.astype(np.int32), head.astype(np.int32)
    capacity = sparse.csr_matrix((units, ends), shape=(links.nodes, links.nodes))
    sets, done = [], np.arange(links.nodes) == 0
    for node in np.unique(tail[twice > VIOLATED]).tolist():
        if done[node]:
            continue
        flow = maximum_flow(capacity, 0, node)
        if flow.flow_value < (2 - 10 * VIOLATED) * FLOW_UNITS:
            inside = np.zeros(links.nodes, bool)
            inside[breadth_first_order((capacity > flow.flow).T, node, True, False)] = True
            inside[0] = False  # so that the cut is valid whatever the flow
            sets.append(inside)
            done |= inside
    rows = np.array(sets, bool).reshape(-1, links.nodes)
    crossed = rows[:, links.u] != rows[:, links.v]
    return LinkCuts.of(ENTRY, crossed, crossed & rows[:, links.v])
