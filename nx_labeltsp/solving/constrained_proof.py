"""A problem with side constraints: its best order of service, the ties and the runners-up."""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.orders import Orders
from nx_labeltsp.problem.schedule_model import ScheduleModel
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver.combined.coordinator import Coordinator, serving_all
from nx_labeltsp.solver.combined.numbering import TiedOrders, dearer
from nx_labeltsp.solver.constraints import Constrained, Incumbent
from nx_labeltsp.solver.deductions import Conflict
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

from .optima import Answers


class ConstrainedProof:
    """See `AnyProof`."""

    searches: Coordinator
    """Once it has run."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.model = model = ScheduleModel(problem, clock)
        self._record = Incumbent(
            Constrained(model.instance.cost, False, model.instance.integral, model.constraints())
        )
        self.limit: str | None = None

    def start_from(self, answer: Walk) -> None:
        self._record.offer(self.model.order_of(answer))

    def run(self, clock: Clock, workers: int | Executor) -> None:
        try:
            self.searches = serving_all(self._record, clock)
            self.searches.prove(clock)
        except Conflict as conflict:
            raise self.model.impossible(conflict.stops) from None
        except (OutOfTime, MemoryError) as error:
            self.limit = "time" if isinstance(error, OutOfTime) else "memory"

    def answer(self) -> Walk | None:
        if self._record.best.order is None and self.limit is None:
            raise self.model.impossible([])
        return self._record.best.order and self.model.answer(self._record.best.order)

    @property
    def cost(self) -> float:
        return self._record.best.cost

    @property
    def bound(self) -> float:
        bound = self._record.bound
        return min(self.cost, float(np.ceil(bound)) if self.model.instance.integral else bound)

    def best(self, answer: Walk) -> Best:
        return self._record.best

    def optima(self, first: Walk, workers: int | Executor) -> Answers:
        return OptimalOrders(self, first)

    def dearer(self, first: Walk, most: float, clock: Clock) -> Iterator[Walk]:
        return map(self.model.answer, dearer(self.searches, most, clock))


class OptimalOrders:
    """The `Answers` once one is proven."""

    def __init__(self, proof: ConstrainedProof, first: Walk) -> None:
        self.problem, self.first = proof.model.problem, first
        self._model, self._tie = proof.model, proof.best(first).tie
        self._ties = TiedOrders(proof.searches, proof.model.order_of(first))

    @property
    def cheap(self) -> bool:
        return self._ties.cheap

    @property
    def found(self) -> int:
        return self._ties.found

    def count(self, clock: Clock) -> int:
        return self._ties.count(clock)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        if start == 0:
            yield self.first
        yield from map(self._model.answer, self._ties.orders(max(start, 1), clock))

    def holds(self, walk: Walk) -> bool:
        form = Form(self.problem)
        formed = bool(walk) and walk[0] in form.starts and not form.lacking(walk)
        return formed and form.cost(walk) <= self._tie and Orders(self.problem).has_order(walk)
