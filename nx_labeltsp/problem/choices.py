"""Which stops an answer may leave out, and what it loses by that, in the user's own numbers.

Every stop is in one group, perhaps alone, and a group has a price for being left out: its penalty,
its highest score, or infinity. This is what OR-Tools calls a disjunction.
"""

import math
from collections.abc import Iterable
from functools import cached_property

from .statement import Problem
from .weights import Number, total


class Choices:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        grouped = {stop for group in problem.groups for stop in group}
        alone = ((stop,) for stop in range(problem.stops) if stop not in grouped)
        self.members = sorted([*problem.groups, *alone])
        self.group = {stop: number for number, own in enumerate(self.members) for stop in own}

    @cached_property
    def pinned(self) -> set[int]:
        """The stops that are served whatever their groups and prices."""
        problem = self.problem
        ends = [0] * (problem.fixed_start and not problem.homes)
        ends += [problem.stops - 1] * problem.fixed_end
        return {*ends, *(stop for pair in problem.required.pairs for stop in pair)}

    @cached_property
    def barred(self) -> set[int]:
        """Those that are never served: another of the group is, or they could not be first."""
        mates = {m for stop in self.pinned for m in self.members[self.group[stop]] if m != stop}
        return mates | {b for _, b in self.problem.pairs if b in self.problem.homes}

    @cached_property
    def _worth(self) -> list[Number]:
        values = self.problem.penalties or self.problem.scores
        return [max(values.get(stop, math.inf) for stop in own) for own in self.members]

    @cached_property
    def prices(self) -> list[Number]:
        """Of leaving out each group."""
        needed = {self.group[stop] for stop in (*self.pinned, *self.problem.homes)}
        return [math.inf if group in needed else own for group, own in enumerate(self._worth)]

    def must(self, stop: int) -> bool:
        group = self.group[stop]
        return stop in self.pinned or (self.prices[group], len(self.members[group])) == (
            math.inf,
            1,
        )

    def shortfall(self, stop: int) -> Number:
        """How much less it earns than the best of its group."""
        scores = self.problem.scores
        return total([self._worth[self.group[stop]], -scores[stop]]) if stop in scores else 0

    def left_out(self, answer: Iterable[int]) -> list[int]:
        """The groups."""
        served = {self.group[stop] for stop in answer}
        return [group for group in range(len(self.members)) if group not in served]

    @property
    def full_score(self) -> Number:
        """If the best of every group were served."""
        return total(worth for worth in self._worth if worth < math.inf)
