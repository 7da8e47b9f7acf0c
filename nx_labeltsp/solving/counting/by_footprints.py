"""Optimal walks, numbered by their footprint, then by their turns, then by their links' paths."""

from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import pairwise

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.shortest_paths import ShortestPaths
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.runtime.jobs import finished
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.walks.circuits.block_tree import BlockTree
from nx_labeltsp.solver.walks.circuits.euler import Circuits
from nx_labeltsp.solving.proving import Proof

from .assembly import Assembly
from .sections import unordered_pair


class ByFootprints:
    cheap = False

    def __init__(self, proof: Proof, tie: float, workers: int | Executor, narrow: bool) -> None:
        self._proof, self._problem, self._tie = proof, proof.problem, tie
        self._assembly = Assembly(proof, tie, workers, narrow)
        self._tree = BlockTree()
        self._halved = False
        """A walk and its reverse are one, or only one of them has the ends that were asked for."""
        self._line: list[int] = []
        """The stops of the walks that go out and back the same way, if there are such walks."""
        self._latest: tuple[range, Circuits] | None = None
        """The footprint that was last read, with its numbers."""
        self.found = 0

    def finish(self, clock: Clock) -> None:
        """Raises Unsuited, or OutOfTime and keeps what it has done."""
        if not self.found:
            problem, self._tree = self._problem, self._assembly.finish(clock)
            self._halved = self._proof.undirected and (problem.undirected or problem.anchored)
            walks = self._tree.walks
            self.found = (walks + self._find_line()) // 2 if self._halved else walks

    def _along(self, stops: list[int], rank: int, clock: Clock) -> Walk:
        """The walk through these stops that takes the paths with this number."""
        walk = stops[:1]
        for a, b in pairwise(stops):
            linking, own_a, own_b = self._assembly.link(a, b)
            if linking is None:
                walk.append(b)
            else:
                rank, digit = divmod(rank, linking.ways.get(linking.pair(own_a, own_b), 1))
                walk += linking.path(own_a, own_b, digit, clock)
        return walk

    def _find_line(self) -> int:
        """The walks that are their own reverse. They go straight to the farthest stop and back."""
        problem = self._problem
        if not self._assembly.may_retrace:
            return 0
        line = sorted(self._assembly.nodes, key=ShortestPaths(problem.arcs).tree(0)[0].item)
        # Any optimal walk is then two shortest paths, but they may share the stops between them.
        out, length = 1, 0.0
        for a, b in pairwise(line):
            linking, own_a, own_b = self._assembly.link(a, b)
            if linking is None:
                length += problem.arcs.between(a, b)
            else:
                out *= linking.ways.get(linking.pair(own_a, own_b), 0)
                length += linking.part.model.instance.cost[own_a, own_b]
        self._line = line
        return out if 2 * length <= self._tie else 0

    def count(self, clock: Clock) -> int:
        return self.found

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        for rank in range(start, self.found):
            clock.check()
            yield self._walk(rank, clock)

    def _walk(self, rank: int, clock: Clock) -> Walk:
        """Where a walk and its reverse are one, every other number of the tree's is used.

        Each footprint has an even number of walks, and so gets half as many numbers. The
        exception is the footprint that goes out and back along one line. Some of its walks are
        their own reverse, so half its numbers are too few; it gets the rest after all the others.
        """
        step, problem = 1 + self._halved, self._problem
        if step * rank >= self._tree.walks:
            out = 2 * self.found - self._tree.walks
            return self._out_and_back(out * (out + 1) // 2 - (self.found - rank), clock)
        numbers, circuits = self._footprint(step * rank, clock)
        rank = (step * rank - numbers.start) // step
        if circuits.is_line:
            return self._out_and_back(rank, clock)
        paths, turns = divmod(rank, circuits.count)
        stops = circuits.walk(turns, clock)
        if problem.closed:
            return self._along(stops, paths, clock)
        stops = Form(problem).cut_open(stops)
        return stops[:1] + self._along([stop + 1 for stop in stops], paths, clock)[1:]

    def _footprint(self, number: int, clock: Clock) -> tuple[range, Circuits]:
        if (latest := self._latest) is None or number not in latest[0]:
            footprint, offset, walks = self._tree.choose(number)
            steps = Circuits.of(footprint, not self._proof.undirected, self._halved)
            latest = range(number - offset, number - offset + walks), finished(steps, clock)
            self._latest = latest
        return latest

    def _out_and_back(self, rank: int, clock: Clock) -> Walk:
        there, back = (self._along(self._line, way, clock) for way in unordered_pair(rank))
        return there + back[-2::-1]
