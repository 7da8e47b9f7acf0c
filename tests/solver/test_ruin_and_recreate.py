"""The heuristic for constrained problems, against brute force and against planted orders."""

import itertools
import math
import os

import numpy as np
import pytest

from nx_labeltsp.solver.constraints import Constrained, Constraints, Incumbent, Tolls
from nx_labeltsp.solver.native import kernels
from nx_labeltsp.solver.ruin_and_recreate import RuinAndRecreate
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", "1"))
KINDS = "pairs windows pauses partners sparse negative groups fees budget score".split()  # noqa: SIM905


def drawn(seed, stops, kinds):
    chance = np.random.default_rng(seed)
    cost = chance.integers(-20 * ("negative" in kinds), 40, (stops, stops)).astype(float)
    cost = np.minimum(cost, cost.T) if seed % 2 else cost
    cost[chance.random(cost.shape) < 0.3 * ("sparse" in kinds)] = np.inf
    group = np.arange(stops)
    if "groups" in kinds:
        group[1:] = chance.integers(0, stops, stops - 1)
        group = np.unique(group, return_inverse=True)[1]
    fee = np.full(group.max() + 1, np.inf)
    if kinds & {"fees", "budget", "score"}:
        fee[1:] = np.where(chance.random(len(fee)) < 0.8, chance.integers(0, 50, len(fee)), fee)[1:]
    np.fill_diagonal(cost, np.inf if np.isinf(fee[1:]).any() else 0)
    given = Constraints.none(cost)._replace(group=group, fee=fee, load_fee=np.zeros(len(fee)))
    if kinds & {"windows", "pauses"}:
        earliest = chance.integers(0, 10 * stops, stops) * (group > 0.0) * 1.0
        latest = np.where(chance.random(stops) < 0.6, earliest + 20 + 10 * stops, np.inf)
        travel = given.travel + chance.integers(0, 30, cost.shape)
        given = given._replace(travel=travel, earliest=earliest, latest=latest)
        if "pauses" in kinds:
            given = given._replace(pauses=earliest[:, None] + [5, 25])
    away = np.flatnonzero(group | ~given.must)  # home may be in a pair if it is a choice
    if "pairs" in kinds and len(away) > 1:
        pairs = [chance.choice(away, 2, replace=False) for _ in range(1 + seed % 3)]
        given = given._replace(pairs=np.array(pairs))
    if "partners" in kinds and given.must.sum() > 1:
        a, b = chance.choice(np.flatnonzero(given.must), 2, replace=False)
        given.partners[[a, b], 0] = b, a
    if "budget" in kinds:
        tolls = Tolls(chance.integers(0, 20, stops) * float("groups" in kinds), in_cost=True)
        lost = given.load + (tolls.of_stops + tolls.of_stops[:, None]) / 2
        given = given._replace(cost=lost, load=np.abs(cost), capacity=10.0 * stops)
        return Constrained(lost, False, True, given, tolls)
    if "score" in kinds:
        score = np.where(fee < np.inf, fee, 0)
        given = given._replace(fee=fee - score, load_fee=score, capacity=score.sum() // 3)
    return Constrained(given.cost, False, True, given)


def optimum(instance):
    group, least = instance.given.group.tolist(), math.inf
    for size in range(1 if instance.chooses else instance.stops, max(group) + 2):
        for order in map(list, itertools.permutations(range(instance.stops), size)):
            is_choice = group[order[0]] == 0 and len({group[stop] for stop in order}) == size
            if is_choice and instance.cost_of(order) < least and instance.allows(order):
                least = instance.cost_of(order)
    return least


def search(instance, least, work, start=None):
    """The record, once it has reached `least` or so much work is done."""
    heuristic = RuinAndRecreate(record := Incumbent(instance))
    heuristic.run(1, Clock(None), start)
    while record.best.cost > least and heuristic.work < work:
        heuristic.run(1, Clock(None))
    return record


def mixture(seed):
    return set(np.random.default_rng(seed).choice(KINDS, 4).tolist())


@pytest.mark.parametrize("kind", [*KINDS, "mixed"])
def test_it_finds_the_optimum_of_a_small_problem(kind):
    for seed in range((56 if kind == "mixed" else 14) * ROUNDS):
        instance = drawn(seed, 1 + seed % 7, mixture(seed) if kind == "mixed" else {kind})
        least = optimum(instance)
        assert search(instance, least, 200_000).best.cost == least, seed


@pytest.mark.parametrize("seed", [376, 544, 809, 1298, 1376, 1760, 1852, 2348])
def test_two_partners_alone_are_not_favoured(seed):
    instance = drawn(seed, 1 + seed % 7, mixture(seed))
    assert search(instance, least := optimum(instance), 200_000).best.cost == least


def test_the_kernels_run_as_plain_python(monkeypatch):
    monkeypatch.setattr(kernels, "PLAIN", True)
    for seed in range(12 * ROUNDS):
        instance = drawn(seed, 1 + seed % 6, mixture(seed) | {KINDS[seed % len(KINDS)]})
        hint = np.random.default_rng(seed).integers(0, instance.stops, 4).tolist()
        record = search(instance, -math.inf, 600, hint)
        assert record.best.cost >= optimum(instance)


def planted(stops, kind):
    """Random points, with constraints that a random order keeps."""
    chance = np.random.default_rng(stops)
    points, order = (
        chance.random((2, stops)) * 1000,
        np.append(0, 1 + chance.permutation(stops - 1)),
    )
    cost = np.hypot(*(points[:, :, None] - points[:, None])).round()
    np.fill_diagonal(cost, np.inf)
    given, times = Constraints.none(cost), np.zeros(stops)
    times[order[1:]] = cost[order[:-1], order[1:]].cumsum()
    if kind == "windows":
        latest = np.where(times > 0, times + 500, np.inf)
        given = given._replace(travel=cost, earliest=np.maximum(times - 500, 0), latest=latest)
    elif kind == "pairs":
        places = np.sort([chance.choice(stops - 1, 2, replace=False) for _ in range(3 * stops)])
        given = given._replace(pairs=order[1 + places])
    elif kind == "partners":
        given.partners[order[::2], 0], given.partners[order[1::2], 0] = order[1::2], order[::2]
    else:
        missing = chance.random(cost.shape) > 2 / stops
        missing[order, np.roll(order, -1)] = False
        cost[missing & missing.T] = np.inf
    return Constrained(cost, False, True, given), order.tolist()


@pytest.mark.parametrize("kind", ["windows", "pairs", "partners", "sparse"])
def test_it_finds_an_order_where_one_is_planted(kind):
    instance, order = planted(150, kind)
    assert search(instance, instance.cost_of(order), 500_000).best.cost <= instance.cost_of(order)


def test_a_hint_may_be_backward_and_begin_anywhere():
    instance, order = planted(40, "windows")
    RuinAndRecreate(record := Incumbent(instance)).run(
        0, Clock(None), (order[7:] + order[:7])[::-1]
    )
    assert record.best.order == order


def test_a_small_score_is_taken_where_the_budget_allows():
    length = planted(30, "pairs")[0].cost
    given = Constraints.none(length)
    fee = np.array([np.inf, *[1000.0] * 19, *[1.0] * 10])
    given = given._replace(cost=given.load, load=length, fee=fee, capacity=6000.0)
    assert search(Constrained(given.cost, False, True, given), 0, 200_000).best.cost == 0


def test_running_out_of_time_changes_nothing():
    instance = planted(40, "pairs")[0]
    whole, pieces = (RuinAndRecreate(Incumbent(instance)) for _ in range(2))
    whole.run(20_000, Clock(None))
    while pieces.work < whole.work:
        with pytest.raises(OutOfTime):
            pieces.run(20_000, Clock(-1))
        pieces.run(1, Clock(None))
    assert (pieces.work, pieces._record.best) == (whole.work, whole._record.best)
