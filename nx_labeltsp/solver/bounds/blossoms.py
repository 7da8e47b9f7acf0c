"""Blossoms: combs whose teeth are single edges.

One under construction is `handle`, a flag for each node, and `tooth`, each node's tooth counted
from 1, or 0. It is valid when the teeth are odd in number, disjoint, and each crosses the handle.
"""

import numpy as np

from nx_labeltsp.solver.arrays import FlagRows, Flags, Floats, IntRows, Ints
from nx_labeltsp.solver.cuts import Cuts
from nx_labeltsp.solver.runtime.compiled import kernel

from .flows import Network, light_cuts


@kernel
def _grow_teeth(net: Network, handle: Flags, tooth: Ints) -> int:
    """Give the handle its best teeth, each one edge, and return how many; 0 if that fails.

    They are the edges above 1/2, and one more or less to make them odd (Letchford, Reinelt and
    Theis). A node on two teeth changes sides, which removes both and loses nothing.
    """
    for node in range(len(handle)):
        heavy = 0
        for arc in range(net.start[node], net.start[node + 1]):
            heavy += net.capacity[arc] > 0.5 and handle[net.head[arc]] != handle[node]
        if heavy > 1:
            handle[node] = not handle[node]
    heavy, swing, least = 0, -1, np.inf
    for node in range(len(handle)):
        for arc in range(net.start[node], net.start[node + 1] if handle[node] else 0):
            if not handle[net.head[arc]]:
                heavy += net.capacity[arc] > 0.5
                if abs(net.capacity[arc] - 0.5) < least:
                    swing, least = arc, abs(net.capacity[arc] - 0.5)
    teeth = 0
    for node in range(len(handle)):
        for arc in range(net.start[node], net.start[node + 1] if handle[node] else 0):
            other = net.head[arc]
            if not handle[other] and (net.capacity[arc] > 0.5) != (arc == swing and heavy % 2 == 0):
                if tooth[node] or tooth[other]:
                    return 0
                teeth += 1
                tooth[node] = tooth[other] = teeth
    return teeth if teeth > 1 else 0


@kernel
def _excess(net: Network, handle: Flags, tooth: Ints, teeth: int) -> float:
    """The comb's crossings, less the fewest that a cycle has."""
    crossings = 0.0
    for node in range(len(handle)):
        for arc in range(net.start[node], net.start[node + 1]):
            other = net.head[arc]
            leaves_handle = handle[node] and not handle[other]
            leaves_tooth = tooth[node] > 0 and tooth[other] != tooth[node]
            crossings += net.capacity[arc] * (leaves_handle + leaves_tooth)
    return crossings - 3 * teeth - 1


@kernel
def finish_blossoms(net: Network, handles: FlagRows, teeth: IntRows, excess: Floats) -> None:
    for row in range(len(handles)):
        count = _grow_teeth(net, handles[row], teeth[row])
        excess[row] = _excess(net, handles[row], teeth[row], count) if count else np.inf


def violated_blossoms(nodes: int, u: Ints, v: Ints, x: Floats, by: float) -> Cuts:
    """A violated blossom's handle is crossed only by edges that are nearly 0 or nearly 1."""
    partial = x < 1 - 1e-6
    handles = light_cuts(nodes, u[partial], v[partial], np.minimum(x, 1 - x)[partial], 1 - by)
    handles = handles[handles.sum(axis=1) > 2]
    teeth, excess = np.zeros(handles.shape, np.int64), np.empty(len(handles))
    finish_blossoms(Network.of(nodes, u, v, x), handles, teeth, excess)
    handles, teeth = handles[excess < -by], teeth[excess < -by]
    sizes = teeth.max(axis=1) + 1
    starts = sizes.cumsum() - sizes
    number = np.arange(sizes.sum()) - starts.repeat(sizes)
    sets = teeth.repeat(sizes, axis=0) == number[:, None]
    sets[starts] = handles
    return Cuts(sets, sizes)
