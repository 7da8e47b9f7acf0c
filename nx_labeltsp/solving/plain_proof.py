"""A problem with no side constraints: its proof, with the ties and the runners-up."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace

from nx_labeltsp.problem.model import Model, no_cycle
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.edges.ranking.bands import dearer_orders
from nx_labeltsp.solver.instance import ROUNDING, Best
from nx_labeltsp.solver.runtime.limits import Clock

from .legs import ShortestLegs
from .optima import Answers, Listed, Optima
from .proving import Proof


class PlainProof(Proof):
    """See `AnyProof`."""

    score_bound = None

    def answer(self) -> Walk | None:
        if (walk := self.walk()) is None and self.limit is None:
            raise no_cycle(self.problem)
        return walk

    def optima(self, first: Walk, workers: int | Executor) -> Answers:
        alone = self.problem.stops == 1
        return Listed(self.problem, [first]) if alone else Optima(self, first, workers)

    def dearer(self, first: Walk, most: float, clock: Clock) -> Iterator[Walk]:
        model = self.whole_model(clock)
        best = replace(self.best(first), order=model.order_of(first))
        if self.problem.revisit:
            return _dearer_walks(model, best, most, clock)
        orders = dearer_orders(model.instance, best, most, model.one_way, None, clock)
        return map(model.stops_of, orders)


def _dearer_walks(model: Model, best: Best, most: float, clock: Clock) -> Iterator[Walk]:
    """Of a walk and its reverse, both of which may go by shortest paths, the lesser is given."""
    instance, spare = model.instance, best.tolerance
    rounding = 1 + ROUNDING * (not instance.integral)

    def goes_by_shortest_paths(walk: Walk) -> bool:
        return (
            model.is_answer(walk)
            and model.cost(walk) <= instance.cost_of(model.order_of(walk)) * rounding + spare
        )

    legs = ShortestLegs(model.problem, model.slots, spare, model.one_way)
    for order in dearer_orders(instance, best, most, False, legs, clock):
        for walk in legs.walks(model.stops_of(order), spare, clock):
            clock.check()
            back = walk[::-1]
            if not (model.problem.mirrored and back < walk and goes_by_shortest_paths(back)):
                yield walk
