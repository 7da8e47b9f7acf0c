"""Choices with numbers of very different sizes, and with no time."""

import sys

import networkx as nx
import numpy as np
import pytest

from nx_labeltsp import labelling_tsp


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
