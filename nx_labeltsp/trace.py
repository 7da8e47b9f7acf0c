"""Labels and iterations, as the user sees them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload


class Label(NamedTuple):
    """A partial tour and its cost, written ``15(1,4,3)``."""

    cost: Any
    path: tuple[Any, ...]


@dataclass(frozen=True)
class Iteration:
    """`candidates` are the labels that an iteration made, and `kept` those that it kept."""

    kept: list[Label]
    candidates: list[Label]


@dataclass(frozen=True)
class Trace(Sequence[Iteration]):
    """``trace[0]`` is the initialisation, and ``trace[z]`` is iteration z."""

    _iterations: list[Iteration]
    _stops: list[Any]
    _holds: str
    """"paper" or "exact" for every label of that rule; "optimal" for the labels on optimal
    cycles; "best" for those on the best cycle of a search that was cut short."""
    _closed: bool
    _most: int
    """The most labels recorded in one list."""
    _cut: bool
    """Labels are missing, because of `_most` or of the time limit."""

    def __len__(self) -> int:
        return len(self._iterations)

    @overload
    def __getitem__(self, index: int) -> Iteration: ...
    @overload
    def __getitem__(self, index: slice) -> list[Iteration]: ...
    def __getitem__(self, index: int | slice) -> Iteration | list[Iteration]:
        return self._iterations[index]
