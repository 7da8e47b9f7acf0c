"""An LP solution as a graph, and smaller graphs that say the same."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, Ints
from nx_labeltsp.solver.native.kernels import kernel

from .coefficients import Edges

NEARLY = 1e-6
"""An amount this close to 0 or 1 is taken for it."""


class Support(NamedTuple):
    """The edges that a solution uses, and how much."""

    nodes: int
    u: Ints
    v: Ints
    x: Floats

    @property
    def whole(self) -> Flags:
        return self.x > 1 - NEARLY

    def edges(self) -> Edges:
        return Edges.of(self.nodes, self.u, self.v)

    def grouped(self, group: Ints) -> "Support":
        """With each node v merged into `group[v]`. Parallel edges stay apart."""
        a, b = group[self.u], group[self.v]
        return Support(int(group.max()) + 1, a[a != b], b[a != b], self.x[a != b])

    def summed(self) -> "Support":
        """With parallel edges made one."""
        nodes, a, b, x = self
        pairs, edge = np.unique(np.minimum(a, b) * nodes + np.maximum(a, b), return_inverse=True)
        return Support(nodes, *np.divmod(pairs, nodes), np.bincount(edge, x).astype(float))

    def shrunk(self, edges: Flags) -> tuple["Support", Ints]:
        """With the ends of these edges merged, and the node that each old node became."""
        group = np.arange(self.nodes)
        merge(group, self.u[edges], self.v[edges])
        return self.grouped(group).summed(), group

    def with_short_paths(self, entry: int, random: np.random.Generator) -> tuple["Support", Ints]:
        """A path of whole edges says no more than one such edge, so keep one at either end.

        With an `entry`, split stops are first made one again, so that direction is forgotten.
        """
        if entry:
            stops, stop = self.shrunk(self.v - self.u == entry)
            small, group = stops.with_short_paths(0, random)
            return small, group[stop]
        whole, path = self.whole, np.arange(self.nodes)
        ends = np.bincount(np.append(self.u[whole], self.v[whole]), minlength=self.nodes)
        merge(path, self.u[whole], self.v[whole])
        outer = (whole & ((ends[self.u] == 1) | (ends[self.v] == 1))).nonzero()[0]
        outer = random.permutation(outer)
        whole[outer[np.unique(path[self.u[outer]], return_index=True)[1]]] = False
        return self.shrunk(whole)


@kernel
def merge(group: Ints, u: Ints, v: Ints) -> None:
    """Union-find from `group[a] == a`. Numbers the components from 0."""
    for edge in range(len(u)):
        a, b = u[edge], v[edge]
        while group[a] != a:
            group[a] = group[group[a]]
            a = group[a]
        while group[b] != b:
            group[b] = group[group[b]]
            b = group[b]
        group[max(a, b)] = min(a, b)
    count = 0
    for node in range(len(group)):
        if group[node] == node:
            group[node] = count
            count += 1
        else:
            group[node] = group[group[node]]
