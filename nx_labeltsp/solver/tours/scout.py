"""One instance's search for good cycles, by whichever means the proof calls for."""

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import FloatRows, Ints, Order
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.runtime.limits import Clock

from .breeding import breed
from .local_search import LocalSearch
from .neighbours import Neighbours
from .patching import patched


class Scout:
    """The same calls give the same cycles. Each returns the best that it is given, or a better."""

    def __init__(self, instance: Instance, best: Best, clock: Clock) -> None:
        self._instance, self._search = instance, LocalSearch(instance)
        self.order: Order = best.order or instance.nearest_neighbour()
        """The latest found. While there is no best, it takes missing edges."""
        self._seed = 0
        self.favour(instance.cost, clock)

    def favour(self, score: FloatRows, clock: Clock) -> None:
        """From now on, try the steps of least score."""
        symmetric = self._instance.symmetric
        count = tuning.NEIGHBOURS if symmetric else tuning.DIRECTED_NEIGHBOURS
        self.near = Neighbours.by(score, symmetric, count, clock)

    def _found(self, order: Order, best: Best) -> Best:
        self.order = order
        return best.or_better(self._instance.best(order))

    def patch(self, after: Ints, best: Best, clock: Clock) -> Best:
        """From an assignment, if it is whole."""
        order = after.min() >= 0 and patched(self._search.cost, after, clock)
        return self._found(order, best) if order else best

    def orient(self, cycles: int, best: Best, clock: Clock, share: float) -> Best:
        """Breed as if each step cost the same both ways, and go round either way.

        No directed move reverses a stretch, which nearly symmetric costs call for all the time.
        """
        cost = self._instance.cost
        even = Instance((cost + cost.T) / 2, True, False)
        scout = Scout(even, even.no_best(), clock)
        scout.breed(cycles, even.no_best(), clock, share)
        return self._found(scout.order[:1] + scout.order[:0:-1], self._found(scout.order, best))

    def kick(self, kicks: int, best: Best, clock: Clock) -> Best:
        start = best.order or self.order
        return self._found(self._search.improve(start, self.near.before, kicks, clock), best)

    def breed(self, cycles: int, best: Best, clock: Clock, share: float) -> Best:
        """In at most this share of the time that remains."""
        self._seed += 1
        start, clock = best.order or self.order, clock.share(share)
        return self._found(breed(self._search, self.near, start, cycles, self._seed, clock), best)
