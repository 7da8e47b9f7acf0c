"""A problem whose graph is narrow, as a warehouse is: one sweep over its edges proves or counts it.

Nodes are the problem's own, but an open path has an extra node 0, and node i is then i + 1.
"""

import math
from functools import cached_property

import numpy as np

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import FloatRows
from nx_labeltsp.solver.runtime.jobs import Steps
from nx_labeltsp.solver.walks.footprints.link_plan import plan_links
from nx_labeltsp.solver.walks.narrow.cheapest import NarrowSweep
from nx_labeltsp.solver.walks.narrow.folding import Chains
from nx_labeltsp.solver.walks.narrow.shapes import Passage


class NarrowGraph:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.shift = problem, int(not problem.closed)
        tail, head = problem.arcs.tail.astype(np.int64), problem.arcs.head.astype(np.int64)
        most = tuning.NARROW_WORK
        self._chains = Chains(len(problem.nodes), problem.stops, tail, head, most)
        free_ends = 2 - problem.fixed_start - problem.fixed_end if self.shift else 0
        self.work = self._chains.work * (1 + self.shift + 2 * free_ends)
        """About how many labels a sweep would make."""

    @cached_property
    def paths(self) -> dict[tuple[int, int], Walk]:
        """For each link, in the sweep's order, the problem's nodes along it."""
        shift = self.shift
        return {(path[0] + shift, path[-1] + shift): path for path in self._chains.links()}

    @cached_property
    def _costs(self) -> FloatRows:
        """Of each link, forth and back."""
        arcs, trail = self.problem.arcs, [node for path in self.paths.values() for node in path]
        steps = np.pad([arcs.along(trail), arcs.along(trail[::-1])[::-1]], ((0, 0), (1, 0)))
        starts = np.cumsum([0, *map(len, self.paths.values())])[:-1]
        steps[:, starts] = 0  # from the end of one path to the start of the next
        return np.add.reduceat(steps, starts, axis=1)

    @cached_property
    def course(self) -> Passage:
        problem = self.problem
        closing, rows = self._closing(), list[tuple[tuple[int, int], float, float]]()
        for pair, forth, back in zip(self.paths, *self._costs.tolist(), strict=True):
            # A stop's link to the extra node comes while the stop is open anyway.
            rows += [((0, pair[0]), *closing.pop(pair[0]))] if pair[0] in closing else []
            rows.append((pair, forth, back))
            rows += [((0, pair[1]), *closing.pop(pair[1]))] if pair[1] in closing else []
        pairs, *columns = map(list, zip(*rows, strict=True))
        stops = problem.stops + self.shift
        last = 0 if self.shift else [node for pair in pairs for node in pair if node < stops][-1]
        plan = plan_links(pairs, range(len(pairs)), last)
        forths, backs = map(np.array, columns)
        return Passage(pairs, forths, backs, stops, problem.closed, plan)

    def _closing(self) -> dict[int, tuple[float, float]]:
        """For each stop that may start or end a path, the costs from and to the extra node."""
        form = Form(self.problem)
        starts, ends = set(form.starts), set(form.ends)
        return {
            stop + 1: (0.0 if stop in starts else math.inf, 0.0 if stop in ends else math.inf)
            for stop in (starts | ends if self.shift else ())
        }

    @property
    def directed(self) -> bool:
        return not np.array_equal(*self._costs)

    def sweep(self) -> Steps[NarrowSweep]:
        return NarrowSweep.of(self.course)
