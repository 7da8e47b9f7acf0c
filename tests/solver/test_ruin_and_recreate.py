"""The heuristic for constrained problems, against brute force and against planted orders."""

import itertools
import math
import os

import numpy as np
import pytest

from nx_labeltsp.solver.constraints import Constrained, Constraints, Incumbent
from nx_labeltsp.solver.native import kernels
from nx_labeltsp.solver.ruin_and_recreate import RuinAndRecreate
from nx_labeltsp.solver.runtime.limits import Clock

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
    away = np.flatnonzero(group)
    if "pairs" in kinds and len(away) > 1:
        pairs = [chance.choice(away, 2, replace=False) for _ in range(1 + seed % 3)]
        given = given._replace(pairs=np.array(pairs))
    if "partners" in kinds and given.must.sum() > 1:
        a, b = chance.choice(np.flatnonzero(given.must), 2, replace=False)
        given.partners[[a, b], 0] = b, a
    if "budget" in kinds:
        given = given._replace(cost=given.load, load=np.abs(cost), capacity=10.0 * stops)
    elif "score" in kinds:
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


def test_the_kernels_run_as_plain_python(monkeypatch):
    monkeypatch.setattr(kernels, "PLAIN", True)
    for seed in range(12 * ROUNDS):
        instance = drawn(seed, 1 + seed % 6, mixture(seed) | {KINDS[seed % len(KINDS)]})
        hint = np.random.default_rng(seed).integers(0, instance.stops, 4).tolist()
        record = search(instance, -math.inf, 600, hint)
        assert record.best.cost >= optimum(instance)
