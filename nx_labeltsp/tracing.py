"""Record a trace: every label of a rule run in full, or the labels on given cycles."""

from collections.abc import Iterable
from itertools import accumulate, pairwise

import numpy as np

from .cycles import Cycles
from .model import Model
from .solver import paper_rule
from .solver.limits import Clock
from .solver.paper_rule import Step
from .trace import Iteration, Label, Trace

FULL_TRACE_STOPS = 10
"""Up to here the exact rule's trace has every label."""


def most_recorded(stops: int) -> int:
    """Labels in one list of one iteration. A label holds its whole path, hence the square."""
    return max(1, min(10_000, 20_000_000 // stops**2))


class Recorder:
    """Turns the steps of `paper_rule.iterate` into iterations."""

    def __init__(self, model: Model) -> None:
        self._model, self._most = model, most_recorded(model.problem.stops)
        self._history: list[tuple[np.ndarray, np.ndarray]] = []
        self._paths: dict[int, tuple] = {-1: ()}
        self._iterations: list[Iteration] = []
        self._cut = False

    def follow(self, step: Step) -> None:
        """Keep what `stops` needs."""
        self._history.append(
            (step.parent[step.kept].astype(np.int32), step.stop[step.kept].astype(np.int16))
        )

    def stops(self, labels: np.ndarray) -> list[list[int]]:
        """The paths of these kept labels of the last step that was followed."""
        columns = []
        for parent, stop in reversed(self._history):
            columns.append(stop[labels])
            labels = parent[labels]
        return np.array(columns[::-1]).T.tolist()

    def record(self, step: Step) -> None:
        """Call before `follow`."""
        problem = self._model.problem
        shown = np.arange(min(len(step.cost), self._most))
        kept = step.tied.nonzero()[0][: self._most]
        self._cut |= len(shown) < len(step.cost)
        chosen = np.union1d(shown, kept)
        parents = np.array(
            [p for p in np.unique(step.parent[chosen]).tolist() if p not in self._paths], int
        )
        if len(parents):
            named = (tuple(problem.named(path)) for path in self.stops(parents))
            self._paths.update(zip(parents.tolist(), named, strict=True))
        labels = {
            i: Label(
                problem.arcs.value(step.cost[i]),
                (*self._paths[step.parent[i]], problem.nodes[step.stop[i]]),
            )
            for i in chosen.tolist()
        }
        self._paths = {
            n: labels[i].path for n, i in enumerate(step.kept[: self._most].tolist()) if i in labels
        }
        by_end = sorted(kept.tolist(), key=step.stop.item)
        self._iterations.append(Iteration([labels[i] for i in by_end], [labels[i] for i in shown]))

    def trace(self, rule: str) -> Trace:
        return _trace(self._model, self._iterations, rule, self._cut)


def _trace(model: Model, iterations: list[Iteration], holds: str, cut: bool) -> Trace:
    """A cycle's first table is its edges from home, not home alone."""
    problem = model.problem
    stops = problem.nodes[: problem.stops]
    most = most_recorded(problem.stops)
    return Trace(iterations[-problem.stops :], stops, holds, problem.closed, most, cut)


def exact_trace(model: Model, cycles: Cycles, optimal: bool, clock: Clock) -> Trace:
    stops = model.problem.stops
    if stops > FULL_TRACE_STOPS:
        return _trace_of_cycles(model, cycles, optimal, clock)
    recorder = Recorder(model)
    for step in paper_rule.iterate(model.course, True, most_recorded(stops) + 1, Clock(None)):
        recorder.record(step)
        recorder.follow(step)
    return recorder.trace("exact")


def _trace_of_cycles(model: Model, cycles: Cycles, optimal: bool, clock: Clock) -> Trace:
    problem, most = model.problem, most_recorded(model.problem.stops)
    walks, whole = cycles._head_walks(most, clock)
    if problem.mirrored and optimal:
        walks = [way for walk in walks for way in (walk, walk[::-1]) if model.is_answer(way)]
    orders = list(dict.fromkeys(tuple(model.stops_of(model.order_of(walk))) for walk in walks))
    found: list[dict[tuple[int, int], tuple[int, Label]]] = [{} for _ in orders[0]]
    for number, order in enumerate(orders):
        if number == most or (number and not clock.running(grace=0.5)):
            whole = False
            break
        named, parent = tuple(problem.named(order)), 0
        for z, cost in enumerate(_running_costs(model, order)):
            if (key := (parent, order[z])) not in found[z]:
                found[z][key] = len(found[z]), Label(problem.arcs.value(cost), named[: z + 1])
            parent = found[z][key][0]
    kept = ([label for _, label in labels.values()] for labels in found)
    iterations = [Iteration(labels, list(labels)) for labels in kept]
    return _trace(model, iterations, "optimal" if optimal else "best", not whole)


def _running_costs(model: Model, stops: Iterable[int]) -> Iterable[float]:
    return accumulate((model.course.cost.item(step) for step in pairwise(stops)), initial=0.0)
