"""Record a trace: every label of a rule run in full, or the labels on given cycles."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import accumulate, chain, pairwise, takewhile
from typing import Any

import numpy as np

from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.problem.weights import in_range
from nx_labeltsp.solver.array_types import distinct
from nx_labeltsp.solver.edges.labels import paper_rule
from nx_labeltsp.solver.edges.labels.paper_rule import Step
from nx_labeltsp.solver.runtime.limits import Clock

from .iterations import Holds, Iteration, Label, Scope
from .sequence import Trace

FULL_TRACE_STOPS = 10
"""Up to here the exact rule's trace has every label."""

Head = Callable[[int, Clock], tuple[list[Walk], bool]]
"""Gives up to so many of a result's cycles, and whether that is all of them."""


def most_recorded(stops: int) -> int:
    """Labels in one list of one iteration. A label holds its whole path, hence the square."""
    return max(1, min(10_000, 20_000_000 // stops**2))


class Recorder:
    """Follows the steps of `paper_rule.iterate`, and turns those it is asked to into iterations."""

    def __init__(self, model: Model) -> None:
        self._model, self._most = model, most_recorded(model.problem.stops)
        self._history: list[tuple[np.ndarray, np.ndarray]] = []
        """For each step, the parent and the end stop of each label that went on."""
        self._iterations: list[Iteration] = []
        self._cut = False

    def follow(self, step: Step) -> None:
        """Keep what `stops` needs."""
        self._history.append(
            (step.parent[step.kept].astype(np.int32), step.stop[step.kept].astype(np.int16))
        )

    def stops(self, labels: np.ndarray) -> list[list[int]]:
        """The paths of these kept labels of the last step that was followed."""
        paths = np.empty((len(labels), len(self._history)), np.int16)
        for z, (parent, stop) in reversed(list(enumerate(self._history))):
            paths[:, z], labels = stop[labels], parent[labels]
        return paths.tolist()

    def record(self, step: Step) -> None:
        """Call before `follow`. Where labels must be left out, the dropped ones go first."""
        kept = step.tied.nonzero()[0]
        if len(kept) > self._most:  # the cheapest stay
            kept = np.sort(kept[np.argsort(step.cost[kept], kind="stable")[: self._most]])
        dropped = (~step.tied).nonzero()[0][: self._most - len(kept)]
        labels = self._labels(step, distinct(np.append(kept, dropped)))
        self._cut |= len(labels) < len(step.cost)
        came_from = self._history[-1][1][step.parent[kept]] if self._history else kept
        by_end = kept[np.lexsort((came_from, step.stop[kept]))].tolist()  # the paper's order
        self._iterations.append(Iteration([labels[i] for i in by_end], list(labels.values())))

    def _labels(self, step: Step, chosen: np.ndarray) -> dict[int, Label]:
        """These candidates, by their number in the step."""
        problem = self._model.problem
        parents = distinct(step.parent[chosen])
        before: dict[int, tuple[Any, ...]] = {
            parent: tuple(problem.named(path))
            for parent, path in zip(parents.tolist(), self.stops(parents), strict=True)
        }
        return {
            i: Label(
                in_range(problem.arcs.value(step.cost.item(i))),
                (*before[step.parent.item(i)], problem.nodes[step.stop.item(i)]),
            )
            for i in chosen.tolist()
        }

    def trace(self, rule: Holds) -> Trace:
        return _trace(self._model, self._iterations, rule, self._cut)


def exact_trace(model: Model, head: Head, optimal: bool, clock: Clock) -> Trace:
    """Made after the search and apart from it, so that it cannot change the answer."""
    stops = model.problem.stops
    if stops > FULL_TRACE_STOPS or model.problem.required.pairs:
        return _trace_of_cycles(model, head, optimal, clock)
    recorder = Recorder(model)
    for step in paper_rule.iterate(model.course, True, most_recorded(stops), Clock(None)):
        recorder.record(step)
        recorder.follow(step)
    return recorder.trace("exact")


def _trace_of_cycles(model: Model, head: Head, optimal: bool, clock: Clock) -> Trace:
    """Labels have a direction, so an optimal cycle that may be reversed is there both ways."""
    most = most_recorded(model.problem.stops)
    walks, whole = head(most, clock)
    if model.problem.mirrored and optimal:
        walks = [way for walk in walks for way in (walk, walk[::-1]) if model.is_answer(way)]
    orders = list(dict.fromkeys(tuple(model.stops_of(model.order_of(walk))) for walk in walks))
    in_time = takewhile(lambda _: clock.running(grace=0.5), orders[1:most])
    prefixes = _prefixes(model, chain(orders[:1], in_time))
    cut = not whole or len(prefixes[-1]) < len(orders)
    iterations = [Iteration(labels, list(labels)) for labels in prefixes]
    return _trace(model, iterations, "optimal" if optimal else "best", cut)


def _prefixes(model: Model, orders: Iterable[tuple[int, ...]]) -> list[list[Label]]:
    """For each length, the distinct beginnings of these orders of stops."""
    problem, value = model.problem, cache(model.problem.arcs.value)
    labels: list[list[Label]] = [[] for _ in range(problem.stops + problem.closed)]
    tree: dict[int, Any] = {}
    for order in orders:
        named, branch = tuple(problem.named(order)), tree
        for z, cost in enumerate(_running_costs(model, order)):
            if order[z] not in branch:
                labels[z].append(Label(value(cost), named[: z + 1]))
            branch = branch.setdefault(order[z], {})
    return labels


def _running_costs(model: Model, stops: Iterable[int]) -> Iterable[float]:
    return accumulate((model.course.cost.item(step) for step in pairwise(stops)), initial=0.0)


def _trace(model: Model, iterations: list[Iteration], holds: Holds, cut: bool) -> Trace:
    """K entries for K stops: a cycle's first is its edges from home, not home alone."""
    problem = model.problem
    stops = problem.nodes[: problem.stops]
    cut_at = most_recorded(problem.stops) if cut else None
    scope = Scope(stops, holds, problem.closed, problem.fixed_end, problem.revisit, cut_at)
    return Trace(iterations[-problem.stops :], scope)
