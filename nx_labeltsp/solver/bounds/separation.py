"""Find cuts that an LP solution violates."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.arrays import Floats, Ints
from nx_labeltsp.solver.cuts import Cuts
from nx_labeltsp.solver.runtime.compiled import kernel

from .blossoms import violated_blossoms
from .flows import light_cuts

VIOLATED = 1e-3
"""A smaller violation moves the bound by too little to be worth a row."""

MOST_COMBS = 30
"""For each round. The most violated go in."""


class Support(NamedTuple):
    """The edges that a solution uses, and how much."""

    nodes: int
    u: Ints
    v: Ints
    x: Floats

    def shrunk(self, edges: np.ndarray) -> tuple["Support", Ints]:
        """With the ends of these edges merged, and the node that each old node became."""
        group = np.arange(self.nodes)
        nodes = merge(group, self.u[edges], self.v[edges])
        a, b = group[self.u], group[self.v]
        between = a != b
        pairs = (np.minimum(a, b) * nodes + np.maximum(a, b))[between]
        pairs, edge = np.unique(pairs, return_inverse=True)
        x = np.bincount(edge, self.x[between]).astype(float)
        return Support(nodes, *np.divmod(pairs, nodes), x), group


@kernel
def merge(group: Ints, u: Ints, v: Ints) -> int:
    """Union-find from `group[a] == a`. Numbers the components from 0 and returns how many."""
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
    return count


def subtour_cuts(support: Support) -> Cuts:
    """Exact: if any is violated, one is that keeps each whole edge inside or outside."""
    small, group = support.shrunk(support.x > 1 - 1e-6)
    sets = light_cuts(*small, below=2 - VIOLATED).take(group, axis=1)
    sets ^= sets[:, :1]
    sets = np.array(list({row.tobytes(): row for row in sets if row.any()}.values()), bool)
    sets = sets.reshape(-1, support.nodes)
    return Cuts.subtours(sets ^ (2 * sets.sum(axis=1, keepdims=True) > support.nodes))


def comb_cuts(support: Support, random: np.random.Generator, rounds: int) -> Cuts:
    """Blossoms. Further rounds merge some whole edges first, so that teeth become larger sets."""
    found = []
    whole = support.x > 1 - 1e-6
    ends = np.bincount(np.append(support.u[whole], support.v[whole]), minlength=support.nodes)
    # A path of whole edges says no more than one such edge. Keep the edge at its first end.
    chain = np.arange(support.nodes)
    merge(chain, support.u[whole], support.v[whole])
    outer = (whole & ((ends[support.u] == 1) | (ends[support.v] == 1))).nonzero()[0]
    for attempt in range(rounds):
        outer = random.permutation(outer)
        kept = outer[np.unique(chain[support.u[outer]], return_index=True)[1]]
        merged = whole.copy()
        merged[kept] = random.random(len(kept)) < (0.3 if attempt else 0.0)
        small, group = support.shrunk(merged)
        combs = violated_blossoms(*small, by=VIOLATED)
        found.append(Cuts(combs.sets.take(group, axis=1), combs.sizes))
    return _most_violated(Cuts.joined(*found), support)


def _most_violated(cuts: Cuts, support: Support) -> Cuts:
    if len(cuts) < 2:
        return cuts
    violation = cuts.violations(*support[1:])
    # Combs that charge the same for these uneven amounts are the same on the support.
    uneven = np.sqrt(np.arange(2.0, len(support.x) + 2))
    first = np.unique(cuts.violations(support.u, support.v, uneven).round(7), return_index=True)[1]
    chosen = np.zeros(len(cuts), bool)
    chosen[first[np.argsort(-violation[first], kind="stable")[:MOST_COMBS]]] = True
    return cuts.take(chosen)
