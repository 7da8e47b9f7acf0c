"""Cuts: inequalities that every cycle obeys, each on how often it crosses some sets of nodes.

A subtour cut is one set, crossed at least twice. A comb is a handle and an odd number t of
teeth, crossed at least 3t + 1 times in all.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import FlagRows, Flags, Floats, Ints


@dataclass(frozen=True)
class Cuts:
    """Cut i is the next `sizes[i]` rows of `sets`, a comb's handle first."""

    sets: FlagRows
    sizes: Ints

    @classmethod
    def subtours(cls, sets: FlagRows) -> "Cuts":
        return cls(sets, np.ones(len(sets), np.int64))

    @classmethod
    def joined(cls, *parts: "Cuts") -> "Cuts":
        sets = np.concatenate([part.sets for part in parts])
        return cls(sets, np.concatenate([part.sizes for part in parts]))

    def __len__(self) -> int:
        return len(self.sizes)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, (np.packbits(self.sets, axis=1), self.sets.shape[1], self.sizes)

    @cached_property
    def starts(self) -> Ints:
        return self.sizes.cumsum() - self.sizes

    @property
    def least(self) -> Floats:
        """The fewest crossings that a cycle can have."""
        return np.maximum(2.0, 3.0 * self.sizes - 2.0)

    def take(self, chosen: Flags) -> "Cuts":
        return Cuts(self.sets[chosen.repeat(self.sizes)], self.sizes[chosen])

    def crossed(self, u: Ints, v: Ints) -> FlagRows:
        """Which sets each edge crosses: a row for each set."""
        return self.sets.take(u, axis=1) != self.sets.take(v, axis=1)

    def crossings(self, u: Ints, v: Ints) -> NDArray[np.uint8]:
        """The edges' coefficients: a row for each cut. Teeth are disjoint, so at most 3."""
        crossed = self.crossed(u, v).view(np.uint8)
        if len(crossed) == len(self):
            return crossed
        return np.add.reduceat(crossed, self.starts, dtype=np.uint8)

    def violations(self, u: Ints, v: Ints, x: Floats) -> Floats:
        return self.least - np.add.reduceat(
            np.einsum("se,e->s", self.crossed(u, v), x), self.starts
        )


def _unpacked(bits: NDArray[np.uint8], nodes: int, sizes: Ints) -> Cuts:
    return Cuts(np.unpackbits(bits, axis=1, count=nodes).view(bool), sizes)
