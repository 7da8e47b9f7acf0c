"""What a trace is made of. Pickles hold these fields, so a new one comes last, with a default."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from nx_labeltsp.text import amount, printable


class Label(NamedTuple):
    """A partial tour and its cost, as a trace lists them.

    Attributes
    ----------
    cost : number
        The sum of the weights along `path`.
    path : tuple
        The stops visited so far, from the start.

    See Also
    --------
    labelling_tsp : Records labels with ``trace=True``.

    Examples
    --------
    >>> print(Label(15, (1, 4, 3)))
    15(1,4,3)
    """

    cost: Any
    path: tuple[Any, ...]

    def __str__(self) -> str:
        return f"{amount(self.cost)}({printable(','.join(map(str, self.path)))})"


class TimedLabel(Label):
    """Under windows. `time` is when service begins at its last stop; the tuple lacks it."""

    time: Any

    def __new__(cls, cost: Any, path: tuple[Any, ...], time: Any = None) -> "TimedLabel":
        label = super().__new__(cls, cost, path)
        label.time = time
        return label

    def __str__(self) -> str:
        return f"{super().__str__()}@{amount(self.time)}"

    def __repr__(self) -> str:
        return f"Label(cost={self.cost!r}, path={self.path!r}, time={self.time!r})"


@dataclass(frozen=True)
class Iteration:
    """`candidates` are the labels that an iteration made, and `kept` those that it kept."""

    kept: list[Label]
    candidates: list[Label]


Holds = Literal["paper", "exact", "optimal", "best"]
"""Every label of the paper's or the exact rule; only the labels on optimal cycles; or only those
on the best cycle of a search that was cut short."""


@dataclass(frozen=True)
class Scope:
    """What a trace is a trace of."""

    stops: list[Any]
    holds: Holds
    closed: bool
    fixed_end: bool
    """An open path must end at the last of `stops`."""
    revisit: bool
    cut_at: int | None
    """None when no label is missing. Else the most that one list may hold."""
    scheduled: bool = False
    """There are pairs or windows."""
    timed: bool = False
