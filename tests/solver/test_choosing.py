"""The branch-and-cut that chooses the stops, against every order of every set."""

import itertools
import math
import os

import numpy as np
import pytest

from nx_labeltsp.solver.constraints import Constrained, Constraints, Incumbent
from nx_labeltsp.solver.edges.choosing.choice_lp import ChoiceLP
from nx_labeltsp.solver.edges.choosing.choice_tree import ChoiceTree
from nx_labeltsp.solver.edges.choosing.inequalities import BY_BORDER, PARITY, WITHIN, Inequalities
from nx_labeltsp.solver.edges.choosing.served_sets import ServedSets
from nx_labeltsp.solver.runtime.highs import Highs
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", "1"))
KINDS = ["groups", "penalties", "budget", "most score", "least length", "day", "pairs"]
FOREVER = Clock(None)


def problem(kind, random, stops, spread=False):
    """Directed or not, or an open path; whole, or floats; with zeros, gaps or negative weights."""
    weights = random.integers(random.choice([-4, 0, 1]), random.choice([3, 30]), (stops, stops))
    if spread:  # in clusters, so that the LP makes subtours
        places = 9 * random.integers(0, 2, (stops, 2)) + 4 * random.random((stops, 2))
        weights = np.hypot(*(places[:, None] - places).T).round() + weights % 2
    weights = weights * (unit := random.choice([1.0, 1.0, 5.0, 0.1, 1e-7 / 3]))
    weights[random.random((stops, stops)) < random.choice([0, 0.3])] = np.inf
    if shape := random.integers(3):
        weights = np.triu(weights) + np.triu(weights, 1).T
    if shape == 2:
        weights[:, 0] = 0
    group = np.arange(stops)
    if kind == "groups" or random.random() < 0.3:
        drawn = random.integers(0, stops // 2 + 2, stops - 1)
        group = np.unique(np.append(0, drawn), return_inverse=True)[1]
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


def shortest_orders(instance, weights):
    """The same by Held and Karp's table, where the shortest order of a set is its best."""
    stops, group, best = instance.stops, instance.given.group, {}
    for home in (group == 0).nonzero()[0].tolist():
        paths = {frozenset([home]): {home: (0.0, [home])}}
        while paths:
            longer = {}
            for served, ends in paths.items():
                order = min((cost + weights[end][home], way) for end, (cost, way) in ends.items())[
                    1
                ]
                if instance.allows(order):
                    best[tuple(sorted(order))] = order
                groups = set(group[order].tolist())
                for stop in (stop for stop in range(stops) if group[stop] not in groups):
                    cost, way = min((c + weights[end][stop], way) for end, (c, way) in ends.items())
                    longer.setdefault(served | {stop}, {})[stop] = cost, [*way, stop]
            paths = longer
    return best


def check(instance, clock=FOREVER, best=None):
    best, record = best_orders(instance) if best is None else best, Incumbent(instance)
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
        check_within(sorted(costs.values())[min(len(costs) // 3, 15)])


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_and_the_sets_within_a_cost(kind):
    for seed in range(10 * ROUNDS):
        random = np.random.default_rng([seed, KINDS.index(kind)])
        check(problem(kind, random, int(random.integers(2, 9 if kind == "groups" else 8))))


@pytest.mark.parametrize("kind", KINDS[:5])
def test_on_enough_stops_for_cuts_and_branching(kind):
    for seed in range(2 * ROUNDS):
        random = np.random.default_rng([seed, KINDS.index(kind), 1])
        instance = problem(kind, random, 14 if kind == "groups" else 11, spread=True)
        given = instance.given
        weights = given.load if kind == "most score" else given.cost
        check(instance, best=shortest_orders(instance, weights.tolist()))


def neighbours_of(order, random):
    """Orders with many of its edges, on which cuts are nearly tight."""
    for _ in range(150):
        a, b = np.sort(random.integers(1, len(order) + 1, 2))
        middle = [order[a:b][::-1], [], order[a:b]][random.integers(3)]
        other, dropped = order[:a] + middle + order[b:], random.choice([0, 0.05, 0.3])
        if len(other := other[:1] + [s for s in other[1:] if random.random() >= dropped]) > 2:
            yield other


def test_every_kind_of_cut_holds_and_is_priced_as_it_is_written(monkeypatch):
    added, add, kinds = [], ChoiceLP.add_cuts, set()
    monkeypatch.setattr(ChoiceLP, "add_cuts", lambda lp, cuts: (add(lp, cuts), added.append(cuts)))
    for seed in range(4 * ROUNDS):
        random, stops = np.random.default_rng(seed), 60
        places = 100 * random.random((stops, 2))
        cost = np.hypot(*(places[:, None] - places).T) + seed % 2 * random.random((stops, stops))
        np.fill_diagonal(cost, np.inf)
        fee = np.append(np.inf, 60 * random.random(stops - 1))
        record = Incumbent(
            Constrained(cost, False, False, Constraints.none(cost)._replace(fee=fee))
        )
        tree = ChoiceTree(record)
        added.clear()
        while tree.bound < math.inf and len(added) < 25:
            tree.step(record.best.better, record.best.tie, FOREVER)
        cuts, form = Inequalities.joined(*added), tree.lp.form
        cuts = cuts.take(cuts.marks.any(axis=1))  # no-good cuts are meant to exclude orders
        kinds |= set(cuts.kinds.tolist())
        for order in neighbours_of(tree.rounded(tree.latest), random):
            counted = cuts.on_edges(np.array(order), np.roll(order, 1)).sum(axis=1)
            assert (counted + cuts.on_stops[:, order].sum(axis=1) <= cuts.most).all()
        cuts, free = tree.lp.cuts, np.ones(len(form.cost), bool)
        duals = -random.random(len(cuts.most))
        priced = tree.lp.price(np.append(np.zeros(len(form.most)), duals), ~free, free, False)
        written = np.c_[cuts.on_stops, cuts.on_edges(form.u.copy(), form.v.copy())]
        assert priced.reduced == pytest.approx(-duals @ written, abs=1e-6)
    assert kinds == {WITHIN, BY_BORDER, PARITY}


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
