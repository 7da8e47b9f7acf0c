"""Write a cut with fewer entries, which makes each step of the simplex method cheaper.

Every solution meets a node twice. So a multiple of a node's own row can be taken from a cut's, and
the cut says the same. Where most of a node's edges count alike, that clears more entries than it
makes. The idea is from Concorde (Applegate, Bixby, Chvátal and Cook, 2006).
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, IntRows, Ints
from nx_labeltsp.solver.native.kernels import kernel

from .coefficients import Edges, Rows


class Thin(NamedTuple):
    """Row i has the `values` at `edge[start[i]:start[i + 1]]`. A fixed edge has no entry."""

    start: Ints
    edge: Ints
    values: Floats
    less: Floats
    """What a solution counts less in each row than in its cut."""
    taken: IntRows
    """(a cut, a node, how many times the node's row was taken from it)."""


class _RowAtHand(NamedTuple):
    value: Floats
    """For each edge, its entry."""
    listed: Flags
    ends: IntRows


@kernel
def _commonest(edges: Edges, free: Flags, value: Floats, node: int) -> float:
    """The entry of most of a node's free edges, by a majority vote; or 0, if as many have that."""
    common, lead = 0.0, 0
    for edge in edges.edge[edges.start[node] : edges.start[node + 1]]:
        if free[edge] and value[edge]:
            common = common if lead else value[edge]
            lead += 1 if value[edge] == common else -1
    lead = 0
    for edge in edges.edge[edges.start[node] : edges.start[node + 1]]:
        lead += free[edge] * (int(value[edge] == common) - int(value[edge] == 0))
    return common if lead > 0 else 0.0


@kernel
def thin_out(
    edges: Edges, rows: Rows, free: Flags, always: Flags, room: _RowAtHand, thin: Thin
) -> int:
    """Returns how many rows of `taken` it filled. Each clears an entry, so none overflows."""
    value, listed, queue, end, moves = room.value, room.listed, edges.touched, 0, 0
    for cut in range(len(thin.less)):
        count, place, less = 0, 0, 0.0
        for entry in range(rows.start[cut], rows.start[cut + 1]):
            edge = rows.edge[entry]
            queue[count], value[edge], listed[edge] = edge, rows.counts[entry], True
            count += 1
        while place < 2 * count:
            edge = queue[place >> 1]
            node, place = room.ends[place & 1, edge], place + 1
            common = _commonest(edges, free, value, node) if value[edge] else 0.0
            if common:
                taken = thin.taken[moves]
                taken[0], taken[1], taken[2] = cut, node, int(common)
                moves, less = moves + 1, less + 2 * common
                for edge in edges.edge[edges.start[node] : edges.start[node + 1]]:
                    if not listed[edge]:
                        queue[count], listed[edge], count = edge, True, count + 1
                    value[edge] -= common
        for edge in queue[:count]:
            if free[edge] and value[edge]:
                thin.edge[end], thin.values[end], end = edge, value[edge], end + 1
            less += always[edge] * value[edge]
            value[edge], listed[edge] = 0.0, False
        thin.start[cut + 1], thin.less[cut] = end, less
    return moves


def thinned(edges: Edges, ends: IntRows, rows: Rows, free: Flags, always: Flags) -> Thin:
    """An edge that is not `free` is taken `always`, or else never."""
    most, count = len(rows.edge), len(free)
    entries = np.zeros_like(rows.start), np.empty(most, np.int64), np.empty(most)
    thin = Thin(*entries, np.empty(len(rows.start) - 1), np.empty((most, 3), np.int64))
    room = _RowAtHand(np.zeros(count), np.zeros(count, bool), ends)
    moves, end = thin_out(edges, rows, free, always, room, thin), thin.start[-1]
    return Thin(thin.start, thin.edge[:end], thin.values[:end], thin.less, thin.taken[:moves])
