"""Tied labels as a layered graph: count by summing over it, list by walking it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .array_types import Floats, Ints
from .runtime.limits import MEMORY_BUDGET, Clock

MOST_ARCS = MEMORY_BUDGET // 160
"""An arc takes 24 bytes, twice over while it is trimmed, and its share of the counts."""


class Layer(NamedTuple):
    """The arcs of one iteration, sorted by `parent`. Labels are numbered within an iteration."""

    parent: NDArray[Any]
    child: NDArray[Any]
    choice: NDArray[Any]
    """What the arc adds to the cycle: a stop, or edges."""
    cost: Floats
    ways: NDArray[Any] | None = None
    """How many walks the arc stands for, as Python integers; one each when absent."""

    def take(self, arcs: NDArray[Any]) -> "Layer":
        ways = None if self.ways is None else self.ways[arcs]
        return Layer(self.parent[arcs], self.child[arcs], self.choice[arcs], self.cost[arcs], ways)


class Dag:
    """Every path from the first label to the last is one cycle, and no arc is a dead end."""

    def __init__(self, layers: list[Layer]) -> None:
        self.layers = layers

    def __reduce__(self) -> tuple[Any, ...]:
        return Dag, (self.layers,)  # the counts are quicker to redo than to send

    @classmethod
    def trimmed(cls, layers: list[Layer]) -> "Dag | None":
        """The arcs that lead to label 0 of the last iteration; None when there are none."""
        kept = []
        alive = np.zeros(1, np.int32)
        for layer in reversed(layers):
            number = alive.searchsorted(layer.child)
            arcs = (alive.take(number, mode="clip") == layer.child).nonzero()[0]
            if not len(arcs):
                return None
            layer = layer.take(arcs)
            first = np.ones(len(arcs), bool)
            first[1:] = layer.parent[1:] != layer.parent[:-1]
            alive = layer.parent[first]
            parent = first.cumsum(dtype=np.int32) - 1
            kept.append(Layer(parent, number[arcs].astype(np.int32), *layer[2:]))
        return cls(kept[::-1])

    @property
    def nbytes(self) -> int:
        return 80 * self.arcs + 800 * len(self.layers)

    @cached_property
    def arcs(self) -> int:
        return sum(len(layer.parent) for layer in self.layers)

    def edges(self) -> Ints:
        """For frontier labels: those that any path takes, with repeats."""
        return edges_of([layer.choice for layer in self.layers])

    @cached_property
    def _starts(self) -> list[NDArray[Any]]:
        """Where each label's arcs begin."""
        return [
            parent if len(parent) == 1 else parent.searchsorted(np.arange(parent[-1] + 1))
            for parent, *_ in self.layers
        ]

    def _backwards(
        self, gather: np.ufunc, last: NDArray[Any], along: Callable[[Layer, Any], Any]
    ) -> list[NDArray[Any]]:
        """A value for every label, gathered from its children's values along its arcs."""
        values = [last]
        for layer, starts in zip(self.layers[::-1], self._starts[::-1], strict=True):
            if len(layer.parent) == 1:  # as most are, which leaves nothing to gather
                values.append(along(layer, values[-1]))
            else:
                values.append(gather.reduceat(along(layer, values[-1][layer.child]), starts))
        return values[::-1]

    def costs_to_go(self, extreme: np.ufunc) -> list[Floats]:
        return self._backwards(extreme, np.zeros(1), lambda layer, cost: cost + layer.cost)

    @cached_property
    def _paths(self) -> list[NDArray[Any]]:
        return self._backwards(np.add, np.ones(1, object), lambda layer, paths: paths)

    @property
    def paths(self) -> int:
        return self._paths[0][0]

    def ending(self, ways: NDArray[Any]) -> "Dag":
        """A copy whose last iteration has these `ways`."""
        dag = Dag([*self.layers[:-1], self.layers[-1]._replace(ways=ways)])
        vars(dag)["_starts"] = self._starts
        return dag

    def walks(self) -> list[NDArray[Any]]:
        """For each label, the paths onward, each counted as often as its arcs' ways allow."""

        def along(layer: Layer, walks: NDArray[Any]) -> NDArray[Any]:
            return walks if layer.ways is None else walks * layer.ways

        return self._backwards(np.add, np.ones(1, object), along)

    def dearest(self) -> float:
        return float(self.costs_to_go(np.maximum)[0][0])

    def arcs_from(self, z: int, label: int) -> range:
        starts = self._starts[z]
        end = starts[label + 1] if label + 1 < len(starts) else len(self.layers[z].parent)
        return range(starts[label], end)

    def path(self, rank: int) -> list[Any]:
        """The choices along path number `rank`."""
        label, choices = 0, []
        for layer, starts, paths in zip(self.layers, self._starts, self._paths[1:], strict=True):
            arc = starts[label]
            while rank >= paths[label := layer.child[arc]]:
                rank -= paths[label]
                arc += 1
            choices.append(layer.choice[arc])
        return choices

    def cheapest(self) -> list[Any]:
        """The choices along a cheapest path."""
        if self.arcs == len(self.layers):
            return [layer.choice[0] for layer in self.layers]
        label, choices = 0, []
        to_go = self.costs_to_go(np.minimum)
        for layer, after in zip(self.layers, to_go[1:], strict=True):
            arc = 0
            if len(layer.parent) > 1:
                low, high = layer.parent.searchsorted((label, label + 1))
                arc = low + (layer.cost[low:high] + after[layer.child[low:high]]).argmin()
            label = layer.child[arc]
            choices.append(layer.choice[arc])
        return choices

    def within(self, limit: float, clock: Clock) -> "Dag | None":
        """The paths that cost at most `limit`.

        Near-ties, each inside the tolerance, can add up along a path to more than it. A label
        where that can happen is split by the cost at which it is reached.
        """
        most = self.costs_to_go(np.maximum)
        if most[0][0] <= limit:
            return self
        least = self.costs_to_go(np.minimum)
        if least[0][0] > limit:
            return None
        grain = max((limit - least[0][0]) * 1e-6, np.finfo(float).tiny)
        labels, layers, size = [(0, 0.0)], [], 0
        for z, layer in enumerate(self.layers, 1):
            numbers: dict[tuple[int, int | None], int] = {}
            children: list[tuple[int, float]] = []
            arcs = []
            for parent, (label, spent) in enumerate(labels):
                clock.check()
                for arc in range(*layer.parent.searchsorted((label, label + 1))):
                    child, cost = layer.child[arc], spent + layer.cost[arc]
                    room = limit - cost - least[z][child]
                    if room >= 0:
                        safe = cost + most[z][child] <= limit or z == len(self.layers)
                        key = (child, None if safe else int(room / grain))
                        if numbers.setdefault(key, len(children)) == len(children):
                            children.append((child, cost))
                        arcs.append((parent, numbers[key], arc))
                if size + len(arcs) > MOST_ARCS // 2:
                    raise MemoryError
            parents, numbered, taken = np.array(arcs, np.int32).reshape(-1, 3).T
            layers.append(Layer(parents, numbered, *layer.take(taken)[2:]))
            labels, size = children, size + len(arcs)
        return Dag.trimmed(layers)


def edges_of(choices: list[Any]) -> Ints:
    """The edges among the choices of frontier labels, where -1 stands for none."""
    edges = np.concatenate(choices, axis=None)
    return edges[edges >= 0]
