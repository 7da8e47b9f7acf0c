"""Pieces: finished sets of optimal orders, which can be counted and read by number."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.dag import Dag, edges_of
from nx_labeltsp.solver.edges.labels.path_labels import Guide, Legs, label_paths
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.twins import Groups, Twins


@dataclass(frozen=True)
class Wanted:
    """Which cycles count."""

    best: Best
    one_way: bool
    """A cycle and its reverse are one, and is given in the direction of `forwards`."""
    legs: Legs | None
    """Given when cycles are walks."""
    twins: Groups

    @property
    def order(self) -> Order:
        assert self.best.order is not None
        return self.best.order

    def settled(self, steps: Iterable[tuple[int, int]], clock: Clock) -> "Wanted":
        """With twins, drop the legs if no piece needs them. `steps` are those of all the pieces.

        Pieces with and without legs choose between a cycle and its reverse by different rules.
        With twins the reverse may lie in another piece, so all must keep to one rule.
        """
        return replace(self, legs=None) if self.twins and self.plain(steps, clock) else self

    def plain(self, steps: Iterable[tuple[int, int]], clock: Clock) -> bool:
        """Whether an order along these steps is one cycle, as it is without revisits."""
        if self.legs is not None:
            for step in steps:
                clock.check()
                if not self.legs.plain(*step):
                    return False
        return True


def forwards(order: Order) -> Order:
    """Of a cycle and its reverse, the one that leaves home for the lower of its neighbours."""
    return order if order[1] <= order[-1] else order[:1] + order[:0:-1]


class Piece:
    """A set of optimal orders. It is *plain* when each order is one cycle, as without revisits.

    In any other, an order stands for all the walks that first reach the stops in that order.
    Those pieces ignore `one_way`, since a walk's reverse may have quite another order.
    """

    orders: int
    nbytes: int
    plain = True

    def order(self, rank: int) -> Order:
        raise NotImplementedError


class FrontierPiece(Piece):
    def __init__(self, region: Region, dag: Dag, wanted: Wanted) -> None:
        self._region, self._dag = region, dag
        self._directions = 2 if region.shape.symmetric and not wanted.one_way else 1
        self.orders = dag.paths * self._directions
        self.nbytes = region.nbytes + dag.nbytes

    def order(self, rank: int) -> Order:
        rank, backwards = divmod(rank, self._directions)
        order = self._region.order(edges_of(self._dag.path(rank)))
        assert order is not None
        return order[:1] + order[:0:-1] if backwards else order


class PathPiece(Piece):
    def __init__(self, dag: Dag, twins: Twins, legs: Legs | None) -> None:
        self.dag, self.twins = dag, twins
        self.orders, self.nbytes = dag.paths * twins.permutations, dag.nbytes
        self.plain = legs is None

    def order(self, rank: int) -> Order:
        rank, permutation = divmod(rank, self.twins.permutations)
        order = self.twins.permuted([0, *map(int, self.dag.path(rank)[:-1])], permutation)
        return forwards(order) if self.twins.one_way else order


def path_pieces(
    guide: Guide,
    steps: Iterable[tuple[int, int]],
    wanted: Wanted,
    work: int,
    clock: Clock,
    allowed: tuple[int, ...] = (),
) -> list[Piece]:
    """The piece that path labels find along these steps, if they find any order."""
    legs = None if not wanted.twins and wanted.plain(steps, clock) else wanted.legs
    twins = Twins(wanted.twins, wanted.one_way and legs is None)
    earlier = twins.earlier(len(wanted.order))
    dag = label_paths(guide, wanted.best, earlier, allowed, legs, work, clock)
    dag = dag and dag.within(wanted.best.tie, clock)
    return [PathPiece(dag, twins, legs)] if dag else []
