"""The trace of a problem with side constraints. Under windows, each label has a time too."""

import math
from collections import defaultdict
from itertools import accumulate, chain, pairwise, takewhile
from typing import Any, NamedTuple

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.orders import Orders
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver.instance import TIE
from nx_labeltsp.solver.runtime.limits import Clock

from .iterations import Holds, Iteration, Label, Scope, TimedLabel
from .recording import FULL_TRACE_STOPS, Head, most_recorded
from .sequence import Trace


class _Made(NamedTuple):
    path: Walk
    cost: float
    time: Any


Steps = list[tuple[list[_Made], list[_Made]]]
"""The kept labels and the candidates of each iteration."""


def scheduled_trace(problem: Problem, head: Head, optimal: bool, clock: Clock) -> Trace:
    """Every label if they are few, and else those on the result's cycles."""

    def labels(made: list[_Made]) -> list[Label]:
        plain = ((problem.arcs.value(one.cost), tuple(problem.named(one.path))) for one in made)
        if not problem.windows:
            return [Label(*fields) for fields in plain]
        times = (problem.told(one.time) for one in made)
        return [TimedLabel(*fields, time) for fields, time in zip(plain, times, strict=True)]

    most, whole = most_recorded(problem.stops), True
    holds: Holds = "exact"
    small = problem.stops <= FULL_TRACE_STOPS and not (problem.required.pairs or problem.chooses)
    if not (steps := _every_label(problem, most) if small else []):
        answers, whole = head(most, clock)
        in_time = takewhile(lambda _: clock.running(grace=0.5), answers[1:])
        steps = _beginnings(problem, chain(answers[:1], in_time))
        last = answers[-1]
        holds = "optimal" if optimal else "best"
        whole = whole and any(one.path == last for one in steps[len(last) - 1][0])
    steps = steps[problem.closed and len(steps) > 1 :]
    iterations = [Iteration(labels(kept), labels(made)) for kept, made in steps]
    shape = problem.closed, problem.fixed_end, problem.revisit, None if whole else most
    scope = Scope(problem.nodes[: problem.stops], holds, *shape, True, bool(problem.windows))
    return Trace(iterations, scope)


def _every_label(problem: Problem, most: int) -> Steps:
    """Empty if an iteration keeps more than `most`."""
    orders = Orders(problem)
    kept = [_Made([stop], 0.0, orders.start(stop)) for stop in Form(problem).starts]
    kept = [one for one in kept if not orders.fault(one.path[0], (), one.time)]
    steps, length = [(kept, kept)], problem.stops + (problem.closed and problem.stops > 1)
    tie = TIE * (problem.arcs.kind == "float")
    for z in range(2, length + 1):
        made = [
            _Made([*path, stop], cost + problem.leg(path[-1], stop)[1], then)
            for path, cost, time in kept
            for stop, then in orders.extensions(path, time, range(problem.stops))
        ]
        rivals = defaultdict(list)
        for one in made:
            rivals[z < length and (frozenset(one.path), one.path[-1])].append(one)
        kept = []
        for group in rivals.values():
            least, by_time = math.inf, z < length and orders.due
            for one in sorted(group, key=lambda one: (one.time if by_time else 0, one.cost)):
                least = min(least, one.cost)
                kept += [one] * (one.cost <= least + tie * abs(least))
        if len(kept) > most:
            return []
        kept.sort(key=lambda one: one.path[::-1])
        steps.append((kept, made))
    return steps


def _beginnings(problem: Problem, answers: Any) -> Steps:
    found: list[dict[tuple[int, ...], _Made]] = [{} for _ in range(problem.stops + problem.closed)]
    orders = Orders(problem)
    for answer in answers:
        costs = accumulate((problem.leg(*step)[1] for step in pairwise(answer)), initial=0.0)
        for z, (cost, time) in enumerate(zip(costs, orders.times(answer), strict=True)):
            found[z].setdefault(tuple(path := answer[: z + 1]), _Made(path, cost, time))
    return [(list(made.values()),) * 2 for made in found if made]
