"""A choice of stops as the solver's groups, fees and load.

Scores take two searches: for the least score that is lost, and then for the cheapest order that
loses no more.
"""

import math
import warnings
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats
from nx_labeltsp.solver.constraints import Constrained, Constraints, Tolls
from nx_labeltsp.solver.instance import TIE
from nx_labeltsp.text import users_level

from .choices import Choices
from .statement import Problem
from .weights import EXACT_BELOW, Number


def _scale(values: Iterable[Number], unit: Fraction, others: float) -> int | None:
    """The least factor that makes them whole numbers of that unit, if their sum stays exact."""
    finite = [value for value in values if value < math.inf]
    exact = [Fraction(value) / unit for value in finite]
    scale, size = math.lcm(*(value.denominator for value in exact)), sum(exact) + Fraction(others)
    if any(isinstance(value, float) for value in finite):  # whole ones, while a tie is below 1
        whole = all(value == int(value) for value in finite)
        return scale if whole and scale * size < 1 / TIE else None
    if scale * size < EXACT_BELOW:
        return scale
    warnings.warn(
        "The penalties or scores have too many digits to sum exactly, so they are compared as "
        "floats, and totals tie within a relative 1e-9. Give smaller or rounder ones, and none to "
        "a stop that must be served.",
        UserWarning,
        stacklevel=users_level(),
    )
    return None


class Objectives:
    """`given` has the weights as its costs, and stop 0 in row `first`."""

    def __init__(self, problem: Problem, given: Constraints, first: int, integral: bool) -> None:
        self._problem, self._choices = problem, (choices := Choices(problem))
        self._first, self._integral = first, integral
        group = [0] * first + [first + choices.group[stop] for stop in range(problem.stops)]
        self._given = given._replace(group=np.array(group, np.int64))
        self.scale, self._score_scale, self._exact_scores = 1, 1, False
        """The solver's costs are the arcs' times this."""
        if problem.penalties:
            most = float(np.abs(given.cost).max(1, where=given.cost < np.inf, initial=0.0).sum())
            scale = _scale(choices.prices, problem.arcs.unit, most) if integral else None
            floats = problem.arcs.kind == "float" and scale and scale * most * TIE >= 1
            self.scale, self._integral = (1, False) if floats or not scale else (scale, True)
        if problem.scores:
            halves = any(map(choices.shortfall, problem.scores))
            scale = _scale(problem.scores.values(), Fraction(1, 1 + halves), 0.0)
            self._score_scale, self._exact_scores = (scale or 1) * (1 + halves), bool(scale)

    def _fees(self, factor: Fraction) -> Floats:
        prices = self._choices.prices
        own = (float(Fraction(price) * factor) if price < math.inf else price for price in prices)
        return np.array([*[math.inf] * self._first, *own])

    def _capacity(self) -> float:
        budget, arcs = self._problem.budget, self._problem.arcs
        if budget is None or budget == math.inf:
            return math.inf
        if arcs.kind == "float":
            return float(budget) / float(arcs.unit) * self.scale * (1 + TIE)
        exact = Fraction(str(budget) if isinstance(budget, float) else budget) / arcs.unit
        return float(min(math.floor(exact), 2 * EXACT_BELOW) * self.scale)

    def _instance(
        self, given: Constraints, integral: bool, tolls: Tolls | None = None
    ) -> Constrained:
        return Constrained(given.cost, self._problem.mirrored, integral, given, tolls)

    def cheapest(self) -> Constrained:
        """Without scores: the weights and the penalties."""
        cost, fee = self._given.cost * self.scale, self._fees(self.scale / self._problem.arcs.unit)
        given = self._given._replace(cost=cost, fee=fee, load_fee=np.zeros(len(fee)))
        if (capacity := self._capacity()) < math.inf:
            given = given._replace(load=cost, capacity=capacity)
        return self._instance(given, self._integral)

    def _shortfalls(self) -> tuple[Floats, FloatRows]:
        """For each row; and for each step, half of those at its ends."""
        own = map(self._choices.shortfall, range(self._problem.stops))
        tolls = np.array([0.0] * self._first + [float(one * self._score_scale) for one in own])
        return tolls, np.where(self._given.cost < np.inf, (tolls + tolls[:, None]) / 2, np.inf)

    def least_lost(self) -> Constrained:
        (tolls, cost), fee = self._shortfalls(), self._fees(Fraction(self._score_scale))
        given = self._given._replace(
            cost=cost,
            fee=fee,
            load=self._given.cost,
            load_fee=np.zeros(len(fee)),
            capacity=self._capacity(),
        )
        return self._instance(given, self._exact_scores, Tolls(tolls, in_cost=True))

    def within_reach(self, lost: float) -> "Objectives | None":
        """The same problem without the scores that no tour can earn, if at least so much is lost.

        Floats are proven to a share of what is lost, so a huge one of those would hide the rest.
        """
        scores = self._problem.scores
        most = 2 * (float(self.score(lost)) + TIE * float(self._choices.full_score))
        if self._exact_scores or max(scores.values()) <= most:
            return None
        scores = {stop: score * 0 if score > most else score for stop, score in scores.items()}
        problem = replace(self._problem, scores=scores)
        return Objectives(problem, self._given, self._first, self._integral)

    def cheapest_losing(self, lost: float) -> Constrained:
        (tolls, load), fee = self._shortfalls(), self._fees(Fraction(self._score_scale))
        spare = 0.0 if self._exact_scores else TIE * float(self.score(lost)) * self._score_scale
        spare += 0.0 if self._exact_scores else len(tolls) * math.ulp(lost)
        given = self._given._replace(
            fee=np.where(fee < np.inf, 0.0, np.inf),
            load=load,
            load_fee=np.where(fee < np.inf, fee, 0.0),
            capacity=lost + spare,
        )
        return self._instance(given, self._integral, Tolls(tolls, in_cost=False))

    def score(self, lost: float) -> Number:
        """What is earned if at least so much is lost, at most; in the scores' kind of number."""
        full = self._choices.full_score
        lost = max(math.ceil(lost) if self._exact_scores else lost, 0)
        left = Fraction(full) - Fraction(lost) / self._score_scale
        if isinstance(full, int):
            return math.floor(left)
        return (
            float(left)
            if isinstance(full, float)
            else type(full)(left.numerator) / left.denominator
        )
