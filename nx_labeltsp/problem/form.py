"""What a walk must look like to be an answer. Nothing here needs the matrix between stops."""

import math
from itertools import pairwise

from .statement import Problem, Walk


class Form:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @property
    def starts(self) -> list[int]:
        problem = self.problem
        if problem.fixed_start:
            return list(problem.homes or [0])
        return list(range(max(problem.stops - (problem.fixed_end and not problem.chooses), 1)))

    @property
    def ends(self) -> list[int]:
        problem, last = self.problem, self.problem.stops - 1
        first = problem.fixed_start and not problem.chooses
        return [last] if problem.fixed_end else list(range(min(first, last), last + 1))

    def without_loops(self, walk: Walk) -> Walk:
        """Less every stretch that comes back to a node without having reached a new stop.

        Only edges of weight 0 let an optimal walk have one. An open path with a free end also
        loses what follows its last new stop.
        """
        problem = self.problem
        left = set(range(problem.stops - problem.fixed_end))
        done: Walk = []
        leg: dict[int, None] = {}
        for node in walk:
            if node in left:
                left.remove(node)
                done += leg
                leg = {}
            while node in leg:
                leg.popitem()
            leg[node] = None
        return done + list(leg)[: None if problem.closed or problem.fixed_end else 1]

    def cut_open(self, ring: Walk) -> Walk:
        """A closed walk from node 0 as an answer, where an open path's extra node comes first."""
        problem = self.problem
        if problem.closed:
            return ring
        path = [node - 1 for node in ring[1:-1]]
        return path if path[0] in self.starts and path[-1] in self.ends else path[::-1]

    def is_required(self, a: int, b: int) -> bool:
        pairs, either_way = self.problem.required
        return (a, b) in pairs or (either_way and (b, a) in pairs)

    def lacking(self, walk: Walk) -> tuple[int, int] | None:
        """A required edge that it does not take."""
        pairs, either_way = self.problem.required
        steps = {*pairwise(walk), *pairwise(walk[::-1] if either_way else ())} if pairs else ()
        return next((pair for pair in pairs if pair not in steps), None)

    def is_answer(self, walk: Walk) -> bool:
        """Whether it has the form asked for. Its edges and cost are not looked at."""
        problem = self.problem
        return (
            set(walk) >= set(range(problem.stops))
            and walk[0] in self.starts
            and not self.lacking(walk)
            and (walk[-1] == 0 if problem.closed else walk[-1] in self.ends)
            and (
                self.without_loops(walk) == walk
                if problem.revisit
                else len(walk) == problem.stops + problem.closed
            )
        )

    def cost(self, walk: Walk) -> float:
        return math.fsum(self.problem.arcs.between(a, b) for a, b in pairwise(walk))

    def key(self, walk: Walk) -> tuple[int, ...]:
        """Equal for two walks when they are the same answer."""
        return tuple(min(walk, walk[::-1]) if self.problem.mirrored else walk)
