"""Cuts: rules that a region's cycles obey, each on how often they cross some sets of nodes.

A *plain* cut is one set, crossed at least twice. Branching adds plain cuts that hold in one region
only: a set that is crossed exactly twice, or at least four times.

A *parity* cut is a set called the handle, and an odd number t of further sets. An edge counts half
of the further sets that it crosses, rounded up to a whole number that is odd just when the edge
crosses the handle. A cycle crosses each set at least twice, so it counts at least t. It crosses
the handle an even number of times, so its count is even. So it counts at least t + 1, whatever the
sets are. Blossoms, combs, domino-parity cuts and the {0, 1/2} cuts of digraphs all have this form.

A *star* cut (Fleischmann, 1988) is h nested handles, and an odd number t of disjoint sets called
teeth, each with nodes inside the least handle and outside the greatest. An edge counts the sets
that it crosses. A tooth is there m times, if as many as m handles divide it in the same way. Say
that a cycle *breaks* a tooth at a handle if it takes no edge within the tooth across that handle.
With b teeth broken at it, a handle is crossed at least t - b times, and an even number, so at least
t + 1 - 2b times. Each different break makes one more path of the tooth, and so two more crossings,
which count m times and make up for that. So a cycle counts h (t + 1), and 2 m for each tooth.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, Flags, Floats, Ints

TWICE, ONLY_TWICE, FOUR_TIMES, PARITY, STAR = range(5)
"""The values of `Cuts.kinds`. The first three are plain: "at least twice", and the local ones."""


@dataclass(frozen=True)
class Cuts:
    """Cut i is the next `sizes[i]` sets, a handle first. Set j is the next `lengths[j]` members.

    No set is empty or holds every node.
    """

    members: Ints
    lengths: Ints
    sizes: Ints
    kinds: Ints
    least: Ints
    """What a cycle counts at least."""

    @classmethod
    def plain(cls, members: Ints, lengths: Ints, kind: int = TWICE) -> "Cuts":
        ones = np.ones(len(lengths), np.int64)
        return cls(members, lengths, ones, kind * ones, (4 if kind == FOUR_TIMES else 2) * ones)

    @classmethod
    def of(cls, sets: FlagRows) -> "Cuts":
        """Plain cuts from a row of flags each, of which the smaller side is kept."""
        sets = sets ^ (2 * sets.sum(axis=1, keepdims=True) > sets.shape[1])
        return cls.plain(np.flatnonzero(sets) % sets.shape[1], sets.sum(axis=1))

    @classmethod
    def none(cls) -> "Cuts":
        return cls(*np.zeros((5, 0), np.int64))

    @classmethod
    def joined(cls, *parts: "Cuts") -> "Cuts":
        return cls(*map(np.concatenate, zip(*(part._arrays for part in parts), strict=True)))

    @property
    def _arrays(self) -> tuple[Ints, ...]:
        return self.members, self.lengths, self.sizes, self.kinds, self.least

    def __len__(self) -> int:
        return len(self.sizes)

    def __reduce__(self) -> tuple[Any, ...]:
        return _widened, tuple(array.astype(np.uint16) for array in self._arrays)

    @property
    def nbytes(self) -> int:
        return 8 * len(self.members) + 16 * len(self.lengths)

    @cached_property
    def first_set(self) -> Ints:
        """For each cut, and one more."""
        return np.concatenate(([0], self.sizes.cumsum()))

    @cached_property
    def first_member(self) -> Ints:
        """For each set, and one more."""
        return np.concatenate(([0], self.lengths.cumsum()))

    @property
    def most(self) -> Floats:
        return np.where(self.kinds == ONLY_TWICE, 2.0, np.inf)

    @property
    def local(self) -> Flags:
        """Those that come from branching, and so are part of what a region is."""
        return (self.kinds == ONLY_TWICE) | (self.kinds == FOUR_TIMES)

    def take(self, chosen: Flags) -> "Cuts":
        sets = chosen.repeat(self.sizes)
        members = self.members[sets.repeat(self.lengths)]
        return Cuts(members, self.lengths[sets], *(each[chosen] for each in self._arrays[2:]))

    def each_set(self) -> "Cuts":
        """As a plain cut of its own."""
        return Cuts.plain(self.members, self.lengths)

    def flags(self, nodes: int) -> FlagRows:
        """A row for each set."""
        sets = np.zeros((len(self.lengths), nodes), bool)
        sets[np.arange(len(sets)).repeat(self.lengths), self.members] = True
        return sets

    def expanded(self, group: Ints) -> "Cuts":
        """From a graph in which each node v was merged into `group[v]`."""
        size = np.bincount(group)
        counts = size[self.members]
        ends = counts.cumsum()
        places = (size.cumsum()[self.members] - ends).repeat(counts) + np.arange(counts.sum())
        lengths = np.diff(np.concatenate(([0], ends))[self.first_member])
        return Cuts(group.argsort(kind="stable")[places], lengths, *self._arrays[2:])


def _widened(*arrays: np.ndarray) -> Cuts:
    return Cuts(*(array.astype(np.int64) for array in arrays))
