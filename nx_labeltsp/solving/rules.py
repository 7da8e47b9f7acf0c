"""Run one of the two rules on a problem, and say in the user's terms how that went."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.options import Options
from nx_labeltsp.problem.shown import score_of, shown, with_penalties
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.problem.weights import Number
from nx_labeltsp.solver.edges.labels import paper_rule
from nx_labeltsp.solver.edges.labels.path_labels import TooManyLabels
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime
from nx_labeltsp.solver.runtime.log import log, phase
from nx_labeltsp.text import users_level
from nx_labeltsp.trace.recording import Recorder, exact_trace
from nx_labeltsp.trace.sequence import Trace

from .optima import Answers, Listed, first_walks
from .progress import Progress, gap
from .proofs import AnyProof, begin

SECONDS_TO_TRACE = 1.0
"""On top of the time limit, so that recording does not cost the paper's rule its answer."""

Weigh = Callable[[list], Number]
"""Sums the graph's own weights along a list of its nodes."""


class Outcome(NamedTuple):
    """What a `Tour` is made from."""

    nodes: list[Any]
    cost: Number
    optimal: bool
    lower_bound: Number
    answers: Answers
    trace: Trace | None = None
    score_bound: Number | None = None


def solve(problem: Problem, options: Options, weigh: Weigh, start: Walk | None = None) -> Outcome:
    """The result is no dearer than `start`."""
    if options.rule == "paper" and problem.required.pairs:
        raise ValueError(
            "The paper's rule has no place for required edges. Use rule='exact', or required=[]."
        )
    if options.rule == "paper" and problem.constrained:
        raise ValueError(
            "The paper's rule has no place for pairs, windows or choices. Use rule='exact'."
        )
    log.info("problem: %s, by the %s rule", problem, options.rule)
    try:
        with phase("search"), Progress(options.progress, problem.arcs) as progress:
            clock = Clock(options.seconds_left(), progress.tick if options.progress else None)
            if options.rule == "paper":
                return _by_the_paper(Model(problem, clock), options, weigh, clock)
            proof = progress.proof = begin(problem, clock)
            model = Model(problem, clock) if options.trace and not problem.constrained else None
            if start is not None and problem.stops > 1:
                proof.start_from(start)
            proof.run(clock, options.workers)
        return _exactly(problem, proof, model, options, weigh, clock)
    except (OutOfTime, MemoryError) as error:
        limit = "time" if isinstance(error, OutOfTime) else "memory"
    if not problem.revisit or options.rule == "paper":
        raise none_found(limit, options)
    from . import last_resort  # not even the shortest paths were done

    if not problem.constrained:
        rest = Clock(clock.remaining if limit == "time" else 0)
        start = last_resort.some_walk(problem, start, rest)
    if start is None:
        raise none_found(limit, options)
    cost = with_penalties(problem, start, weigh(nodes := shown(problem, start)))
    bound = problem.arcs.value(0.0 if problem.chooses else last_resort.some_bound(problem))
    most = score_of(problem, problem.scores)
    tour = Outcome(nodes, cost, False, min(cost, bound), Listed(problem, [start]), None, most)
    warn_unproven(tour, limit, options)
    return tour


def _exactly(
    problem: Problem,
    proof: AnyProof,
    traced: Model | None,
    options: Options,
    weigh: Weigh,
    clock: Clock,
) -> Outcome:
    optimal = proof.limit is None
    if (first := proof.answer()) is None:
        raise none_found(proof.limit or "time", options)
    answers = proof.optima(first, options.workers) if optimal else Listed(problem, [first])
    nodes = shown(problem, first)
    cost = with_penalties(problem, first, weigh(nodes))
    bound = cost if optimal else min(cost, problem.arcs.value(proof.bound))
    most = score_of(problem, first)
    most = most if optimal or most is None else max(most, proof.score_bound or 0)
    head, trace = partial(first_walks, answers), None
    if traced:
        trace = exact_trace(traced, head, optimal, clock)
    elif options.trace:
        from nx_labeltsp.trace.timed import scheduled_trace

        trace = scheduled_trace(problem, head, optimal, clock)
    tour = Outcome(nodes, cost, optimal, bound, answers, trace, most)
    if proof.limit is not None:
        warn_unproven(tour, proof.limit, options)
    return tour


def warn_unproven(tour: Outcome, limit: str, options: Options) -> None:
    name, value, side, bound = "cost", tour.cost, "lower", tour.lower_bound
    share = gap(value, bound)
    problem, first = tour.answers.problem, tour.answers.first
    if (score := score_of(problem, first)) is not None and score < tour.score_bound:
        name, value, side, bound = "score", score, "upper", tour.score_bound
        share = gap(bound, value)
    warnings.warn(
        f"Not proven optimal: the {name} is {value} and the {side} bound {bound}, a gap of "
        f"{share:.2%}. {_way_out(limit, options)}",
        RuntimeWarning,
        stacklevel=users_level(),
    )


def _by_the_paper(model: Model, options: Options, weigh: Weigh, clock: Clock) -> Outcome:
    problem, recorder = model.problem, Recorder(model)
    most = paper_rule.most_labels(problem.stops)
    if options.trace:
        clock.reserve(-SECONDS_TO_TRACE)
    try:
        for step in paper_rule.iterate(model.course, False, most, clock):
            if options.trace:
                recorder.record(step)
            recorder.follow(step)
    except TooManyLabels:
        raise nx.ExceededMaxIterations(
            f"The paper's rule has more than {most:,} tied labels in one iteration. "
            "Use rule='exact', which counts ties without listing them."
        ) from None
    finals = recorder.stops(np.arange(len(step.kept)))
    if len(finals[0]) < problem.stops + problem.closed and problem.stops > 1:
        raise nx.NetworkXError(
            f"The paper's rule failed: none of the labels that it kept can be extended after "
            f"{len(finals[0])} stops. The graph may well have a cycle; rule='exact' will tell."
        )
    distinct: dict[tuple[int, ...], Walk] = {}
    for walk in map(model.walk, sorted(finals, key=lambda stops: stops[::-1])):  # as in the tables
        distinct.setdefault(model.key(walk), walk)
    answers = Listed(problem, list(distinct.values()))
    nodes = problem.named(answers.first)
    trace = recorder.trace("paper") if options.trace else None
    return Outcome(nodes, weigh(nodes), False, None, answers, trace)


def _way_out(limit: str, options: Options) -> str:
    if limit == "time":
        return f"Raise time_limit (now {options.time_limit:g} s), or pass None for no limit."
    return "The search reached its memory budget, or the process its limit; try fewer stops."


def none_found(limit: str, options: Options) -> nx.ExceededMaxIterations:
    return nx.ExceededMaxIterations(
        f"No cycle was found before the {limit} ran out, though one may exist. "
        + _way_out(limit, options)
    )
