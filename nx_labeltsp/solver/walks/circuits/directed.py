"""The closed walks that use given arcs a given number of times, by the BEST theorem.

A walk is the order in which it takes each node's exits. Any orders will do, provided that the
last exits form a tree that leads to the root. A determinant counts those trees (de Bruijn, van
Aardenne-Ehrenfest, Smith and Tutte).
"""

import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.runtime.jobs import Steps, finished
from nx_labeltsp.solver.runtime.limits import Clock

from .shuffles import shuffled, shuffles

Exits = dict[int, list[int]]
"""For each node, where a walk goes from it each time in turn."""


class DirectedCircuits:
    def __init__(self, root: int, arcs: list[tuple[int, int]]) -> None:
        """An arc is listed once for each use."""
        self._root, self._exits = root, Exits()
        for tail, head in sorted(arcs):
            self._exits.setdefault(tail, []).append(head)
        self._repeats = {node: Counter(heads) for node, heads in self._exits.items()}
        self._forks = [n for n, heads in self._repeats.items() if len(heads) > 1 and n != root]
        self._row = {node: row for row, node in enumerate([*self._forks, root])}
        for node in self._exits:  # any other node is a stage on the way to a fork, or the root
            stages = []
            while node not in self._row:
                stages.append(node)
                node = self._exits[node][0]
            self._row.update(dict.fromkeys(stages, self._row[node]))
        self._adjugate: NDArray[Any] | None = None
        self.count = self._trees = 0

    def prepare(self) -> Steps[None]:
        """Must be run before any other use."""
        self._trees, _ = yield from _eliminate(self._laplacian())
        choosing = [*self._forks, self._root]
        orders = math.prod(shuffles(self._repeats[node].values()) for node in choosing)
        self.count = self._trees * orders // math.prod(len(self._exits[n]) for n in self._forks)

    def _laplacian(self) -> NDArray[Any]:
        matrix = np.zeros((len(self._forks), len(self._forks) + 1), object)
        for row, fork in enumerate(self._forks):
            matrix[row, row] = len(self._exits[fork])
            for head in self._exits[fork]:
                matrix[row, self._row[head]] -= 1
        return matrix[:, :-1]

    def exits(self, rank: int, clock: Clock) -> Exits:
        last, rank = self._last_exits(rank, clock)
        exits = self._exits.copy()
        for node in [*self._forks, self._root]:
            others, ending = exits[node].copy(), [last[node]] if node in last else []
            if ending:
                others.remove(last[node])
            count = shuffles(Counter(others).values())
            rank, digit = divmod(rank, count)
            exits[node] = shuffled(others, count, digit) + ending
        return exits

    def _last_exits(self, rank: int, clock: Clock) -> tuple[dict[int, int], int]:
        """The tree of walk number `rank`, and the walk's number among those of that tree.

        Choosing a fork's last exit changes one row of the Laplacian. The adjugate gives the new
        determinant at once, and is itself brought up to date in whole numbers.
        """
        if self._adjugate is None:
            identity = np.identity(len(self._forks), object)
            adjugate = finished(_eliminate(np.hstack((self._laplacian(), identity))), clock)[1]
            self._adjugate = np.vstack((adjugate, np.zeros(len(self._forks), object)))
        adjugate, trees, walks, last = self._adjugate, self._trees, self.count, {}
        for row, fork in enumerate(self._forks):
            clock.check()
            for head, uses in self._repeats[fork].items():
                last[fork], change = head, adjugate[row] - adjugate[self._row[head]]
                if rank < (share := walks * uses * change[0] // trees):
                    break
                rank -= share
            adjugate = (change[0] * adjugate[:, 1:] - adjugate[:, :1] * change[1:]) // trees
            trees, walks = change[0], share
        return last, rank


def _eliminate(matrix: NDArray[Any]) -> Steps[tuple[int, NDArray[Any]]]:
    """For [A | B], the determinant of A and its adjugate times B, by Bareiss's exact method.

    No pivot is 0, since each counts the forests of a strongly connected graph.
    """
    previous, solving = 1, matrix.shape[1] > len(matrix)
    for step in range(len(matrix)):
        yield matrix.size
        row = step if solving else 0
        pivot, onward = matrix[row, 0], matrix[row, 1:]
        matrix = (pivot * matrix[:, 1:] - matrix[:, :1] * onward) // previous
        matrix[row], previous = onward, pivot
        matrix = matrix if solving else matrix[1:]
    return previous, matrix
