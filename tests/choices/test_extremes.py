"""Choices with numbers of very different sizes, and with no time."""

import sys
from itertools import count, permutations

import networkx as nx
import numpy as np
import pytest

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver.runtime.limits import Clock


def distances(size):
    points = np.random.default_rng(1).random((size, 2)) * 100
    return np.linalg.norm(points[:, None] - points, axis=2).round().astype(int)


@pytest.mark.parametrize("huge", [1e13, 1e18, 1e200])
def test_a_huge_score_out_of_reach_hides_no_other(huge):
    G = nx.path_graph(6)
    nx.set_edge_attributes(G, {(0, 1): 50, (4, 5): 50}, "weight")
    scores = {0: huge, 1: 0.25, 3: 0.1, 4: 0.2, 5: huge / 1e6}
    tour = labelling_tsp(G, source=2, scores=scores, budget=4)
    assert (tour.optimal, sorted(tour.stops), tour.cost) == (True, [1, 2, 3], 4)
    assert tour.score == tour.score_bound == pytest.approx(0.35)


def test_exact_penalties_that_are_compared_as_floats_say_so():
    with pytest.warns(UserWarning, match="too many digits"):
        labelling_tsp(distances(5), penalties={1: sys.maxsize})


@pytest.mark.parametrize("shape", [{}, {"source": 0, "target": 7}, {"cycle": False}])
def test_groups_have_a_tour_however_short_the_time(shape):
    groups = np.arange(60).reshape(-1, 3)
    with pytest.warns(RuntimeWarning, match="Not proven"):
        tour = labelling_tsp(distances(60), groups=groups, time_limit=1e-9, **shape)
    assert sorted(stop // 3 for stop in tour.stops) == list(range(20))


@pytest.mark.parametrize("penalty", [1e18, 30.1])
def test_no_tie_passes_the_budget(penalty):
    weights = np.random.default_rng(3).integers(1, 9, (6, 6))
    orders = ((0, *one) for size in range(1, 6) for one in permutations(range(1, 6), size))
    lengths = {order: weights[order, np.roll(order, -1)].sum() for order in orders}
    costs = {one: own + penalty * (6 - len(one)) for one, own in lengths.items() if own <= 9}
    ties = sorted(one for one in costs if costs[one] <= min(costs.values()) * (1 + 1e-9))
    tour = labelling_tsp(weights, penalties=dict.fromkeys(range(1, 6), penalty), budget=9)
    assert sorted(tuple(cycle.stops) for cycle in tour.cycles) == ties


@pytest.mark.parametrize("scale", [1e-290, 1e270])
def test_the_scale_of_the_numbers_changes_nothing(scale):
    def solved(scale):
        penalties = dict.fromkeys(range(1, 12), 25 * scale)
        return labelling_tsp(distances(12) * scale, penalties=penalties)

    tour = solved(scale)
    assert tour.optimal and tour.cost / scale == pytest.approx(solved(1).cost)


def test_huge_penalties_that_are_paid_leave_the_lp_its_bound(monkeypatch):
    def solved(**values):
        return labelling_tsp(distances(20), budget=150, **values)

    most = solved(scores=dict.fromkeys(range(1, 20), 1))
    looks = count()
    monkeypatch.setattr(Clock, "running", lambda *args, **more: next(looks) < 1500)
    tour = solved(penalties=dict.fromkeys(range(1, 20), 10**10))
    assert tour.optimal and tour.cost == most.cost + 10**10 * len(most.skipped)
