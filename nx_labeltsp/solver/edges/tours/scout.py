"""One search's hunt for good cycles, by whichever means its proof calls for."""

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import FloatRows, Ints, Order
from nx_labeltsp.solver.instance import Instance, Record
from nx_labeltsp.solver.runtime.limits import Clock

from .breeding import breed
from .local_search import LocalSearch
from .neighbours import Neighbours
from .patching import patched


class Scout:
    """It offers the record each cycle that it finds. The same calls give the same cycles."""

    def __init__(self, record: Record, clock: Clock) -> None:
        self._record, self._search, self._seed = record, LocalSearch(record.instance), 0
        self.order: Order = record.best.order or record.instance.nearest_neighbour()
        """The latest found. While there is no best, it takes missing edges."""
        self.favour(record.instance.cost, clock)

    def favour(self, score: FloatRows, clock: Clock) -> None:
        """From now on, try the steps of least score."""
        symmetric = self._search.symmetric
        count = tuning.NEIGHBOURS if symmetric else tuning.DIRECTED_NEIGHBOURS
        self.near = Neighbours.by(score, symmetric, count, clock)

    def _found(self, order: Order) -> None:
        self.order = order
        self._record.offer(order)

    def patch(self, after: Ints, clock: Clock) -> None:
        """From an assignment, if it is whole."""
        if after.min() >= 0 and (order := patched(self._search.cost, after, clock)):
            self._found(order)

    def orient(self, clock: Clock) -> None:
        """Breed as if each step cost the same both ways, and go round either way.

        No directed move reverses a stretch, which nearly symmetric costs call for all the time.
        """
        cost = self._record.instance.cost
        scout = Scout(Record(Instance((cost + cost.T) / 2, True, False)), clock)
        scout.breed(tuning.SMALL_BROOD, clock)
        self._found(scout.order)
        self._found(scout.order[:1] + scout.order[:0:-1])

    def kick(self, kicks: int, clock: Clock) -> None:
        start, clock = self._record.best.order or self.order, clock.share(tuning.TOUR_SHARE)
        self._found(self._search.improve(start, self.near.before, kicks, clock))

    def breed(self, cycles: int, clock: Clock, share: float = tuning.TOUR_SHARE) -> None:
        """In at most this share of the time that remains."""
        self._seed += 1
        start, clock = self._record.best.order or self.order, clock.share(share)
        self._found(breed(self._search, self.near, start, cycles, self._seed, clock))
