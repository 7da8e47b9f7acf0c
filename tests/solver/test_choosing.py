"""The branch-and-cut that chooses the stops, against every order of every set."""

import itertools
import math
import os

import numpy as np
import pytest

from nx_labeltsp.solver.constraints import Constrained, Constraints, Incumbent
from nx_labeltsp.solver.edges.choosing.served_sets import ServedSets
from nx_labeltsp.solver.runtime.highs import Highs
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", "1"))
KINDS = ["groups", "penalties", "budget", "most score", "least length", "day", "pairs"]
FOREVER = Clock(None)


def problem(kind, random, stops):
    """Directed or not, or an open path; whole, or floats; with zeros, gaps or negative weights."""
    weights = random.integers(random.choice([-4, 0, 1]), random.choice([3, 30]), (stops, stops))
    weights = weights * (unit := random.choice([1.0, 1.0, 5.0, 0.1, 1e-7 / 3]))
    weights[random.random((stops, stops)) < random.choice([0, 0.3])] = np.inf
    if shape := random.integers(3):
        weights = np.triu(weights) + np.triu(weights, 1).T
    if shape == 2:
        weights[:, 0] = 0
    group = np.arange(stops)
    if kind == "groups" or random.random() < 0.3:
        group = np.unique(np.append(0, random.integers(0, 5, stops - 1)), return_inverse=True)[1]
    prices = random.integers(0, random.choice([3, 30]), group.max() + 1) * unit
    fee = np.where(random.random(len(prices)) < (1 if kind == "groups" else 0.15), np.inf, prices)
    fee[0] = np.inf
    np.fill_diagonal(weights, np.where((group == 0) & (random.random() < 0.8), 0, np.inf))
    given = Constraints.none(weights)._replace(group=group, fee=fee, load_fee=0 * prices)
    free, limit = given.travel, random.integers(0, 50) * unit
    if kind in ("budget", "most score"):
        given = given._replace(cost=weights if kind == "budget" else free)
        given = given._replace(load=weights, capacity=limit)
    elif kind == "least length":
        given = given._replace(fee=np.where(fee < np.inf, 0, fee), load_fee=prices, capacity=limit)
    elif kind == "day":
        earliest = random.integers(0, 20, stops) * unit
        latest = earliest + np.where(group == 0, limit, random.integers(0, 60, stops) * unit)
        travel = np.abs(weights) + random.integers(0, 5, (stops, 1)) * unit
        given = given._replace(travel=travel, earliest=earliest, latest=latest)
    elif kind == "pairs" and len(away := group.nonzero()[0]) > 1:
        given = given._replace(pairs=np.array([random.permutation(away)[:2] for _ in range(2)]))
    return Constrained(given.cost, False, bool(unit >= 1), given)


def best_orders(instance):
    """For each set that has an allowed order, the cheapest."""
    group, best = instance.given.group.tolist(), {}
    needed = set(np.isinf(instance.given.fee).nonzero()[0].tolist())
    for size in range(1, instance.stops + 1):
        for stops in itertools.combinations(range(instance.stops), size):
            if len(groups := {group[stop] for stop in stops}) == size and needed <= groups:
                home, *rest = sorted(stops, key=group.__getitem__)
                orders = ([home, *others] for others in itertools.permutations(rest))
                if allowed := list(filter(instance.allows, orders)):
                    best[stops] = min(allowed, key=instance.cost_of)
    return best


def check(instance, clock=FOREVER):
    best, record = best_orders(instance), Incumbent(instance)
    costs = {stops: instance.cost_of(order) for stops, order in best.items()}
    optimum = min(costs.values(), default=math.inf)

    def settle(stops, clock):
        clock.check()
        if order := best.get(tuple(stops.tolist())):
            record.offer(order)

    def check_within(top):
        found = [tuple(stops.tolist()) for stops in search.within(top, FOREVER)]
        assert len(found) == len(set(found))
        assert {stops for stops, cost in costs.items() if cost <= top} <= set(found)
        return found

    search = ServedSets(record, settle)
    while record.is_open:
        try:
            search.improve(clock)
        except OutOfTime:
            check_within(optimum)
        assert record.bound <= optimum + record.best.tolerance
    assert record.best.cost == pytest.approx(optimum, rel=1e-10, abs=1e-12)
    ties = check_within(record.best.tie)
    assert check_within(record.best.tie) == ties
    if costs:
        check_within(sorted(costs.values())[len(costs) // 3])


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_and_the_sets_within_a_cost(kind):
    for seed in range(12 * ROUNDS):
        random = np.random.default_rng([seed, KINDS.index(kind)])
        check(problem(kind, random, int(random.integers(2, 10 if kind == "groups" else 8))))


@pytest.mark.parametrize("lie", ["kInfeasible", "kSolveError", "duals"])
def test_nothing_rests_on_the_lp_solver(lie, monkeypatch):
    random, outcome = np.random.default_rng(1), Highs.outcome

    def lying(highs):
        if lie == "duals":
            highs.changeColCost(int(random.integers(highs.getNumCol())), random.normal(0, 100))
        status = outcome(highs)
        return lie if lie != "duals" and random.random() < 0.5 else status

    monkeypatch.setattr(Highs, "outcome", lying)
    monkeypatch.setattr(ServedSets, "within", within_once(ServedSets.within))
    for kind in KINDS * ROUNDS:
        check(problem(kind, random, 6))


def within_once(within):
    """A solver that lies at random does not repeat itself."""
    known = {}
    return lambda search, top, clock: known.setdefault(
        (search, top), list(within(search, top, clock))
    )


def test_it_goes_on_after_the_time_ran_out():
    random = np.random.default_rng(2)

    def tick():
        if random.random() < 0.3:
            raise OutOfTime

    for kind in KINDS * ROUNDS:
        check(problem(kind, random, 6), Clock(None, tick))
