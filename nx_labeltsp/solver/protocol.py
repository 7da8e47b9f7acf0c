"""What a search of a constrained problem offers to the coordinator, `combined/coordinator.py`."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

from .array_types import Order
from .dag import Dag
from .instance import Best
from .runtime.limits import Clock


class OrderLabels(NamedTuple):
    """Each path of the graph is an allowed order, of the same cost."""

    dag: Dag
    read: Callable[[Any], Order]
    """From the choices along a path."""


class Searcher(Protocol):
    """It works in short steps, on an `Incumbent` that others improve between them.

    A step may raise OutOfTime; or MemoryError, if this search can go no further.
    """

    @property
    def work(self) -> float:
        """So far, in about microseconds. It is counted and not timed, so every run is the same."""

    @property
    def next_work(self) -> float:
        """A guess at that of its next step, where that may be long."""

    @property
    def is_hopeless(self) -> bool:
        """Whether it sees that it will not close the gap."""

    @property
    def bound(self) -> float:
        """What it has proven alone, to show which search suits the problem; -inf before it can."""

    @property
    def hint(self) -> Order | None:
        """A cheap order for the heuristic to repair."""

    def improve(self, clock: Clock) -> None:
        """A step towards a better order or a higher bound."""

    def within(self, top: Best, clock: Clock) -> list[OrderLabels] | None:
        """A step towards labels that hold, once each, all orders up to `top.tie`, and maybe more.

        None until they are complete. No order costs less than `top.better`. It goes on from where
        it was interrupted, if `top` is the same.
        """

    def at_hand(self, top: Best) -> bool:
        """Whether `within` needs no more search."""


class Lister(Searcher, Protocol):
    """A search that can also list orders without having them all."""

    @property
    def is_quick(self) -> bool:
        """Whether it may yet finish sooner than another search could begin."""

    def some(self, top: Best, clock: Clock) -> list[OrderLabels]:
        """Labels with some of the orders of `within`, for little work."""

    def each(self, top: Best, clock: Clock) -> Iterator[Order]:
        """Every order up to `top.tie`, slowly but in little memory."""
