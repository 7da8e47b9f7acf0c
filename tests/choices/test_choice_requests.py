"""Choosing the stops: refusals, time limits, pickles and published optima."""

import math
import pickle
import warnings
from fractions import Fraction
from itertools import count
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from public_data import DATA, needs_data

from nx_labeltsp import from_points, labelling_tsp, read_graph, traveling_salesman_problem
from nx_labeltsp.solver.runtime.limits import Clock

RING = nx.cycle_graph(6)


@pytest.mark.parametrize(
    ("asked", "error", "words"),
    [
        ({"groups": [[1, 9]]}, nx.NodeNotFound, "9 of group 0"),
        ({"penalties": {9: 1}}, nx.NodeNotFound, "9 of penalties"),
        ({"groups": {"fuel": []}}, ValueError, "'fuel' is empty"),
        ({"groups": [[1, 2], [2, 3]]}, ValueError, "overlap: both have 2"),
        ({"groups": [1, 2]}, TypeError, "collection of nodes"),
        ({"groups": [[1, 2]], "penalties": {1: 3}}, ValueError, "2 has no penalty"),
        ({"groups": [[1, 2]], "penalties": {1: 3, 2: 4}}, ValueError, "differ"),
        ({"penalties": {1: -1}}, ValueError, "not negative"),
        ({"penalties": {1: "3"}}, TypeError, "must be a number"),
        ({"penalties": [1, 2]}, TypeError, "dict.fromkeys"),
        ({"scores": {1: math.nan}, "budget": 3}, ValueError, "nan"),
        ({"scores": {1: 1}}, ValueError, "budget or windows"),
        ({"scores": {1: 1}, "penalties": {2: 1}}, ValueError, "not both"),
        ({"groups": [[0, 3]], "target": 3}, nx.NetworkXError, "a group allows only one"),
        ({"budget": 3}, ValueError, "needs scores or penalties"),
        ({"groups": [[1, 2]], "rule": "paper"}, ValueError, "paper's rule"),
        ({"scores": {1: 1}, "budget": 3}, nx.NetworkXError, "must be served do not fit"),
        ({"windows": {3: (0, 2)}}, nx.NetworkXError, "as many stops as fit, pass scores="),
        ({"groups": [[2, 3]], "init_cycle": [0, 1, 4, 5]}, ValueError, r"the group \[2, 3\]"),
        ({"penalties": {2: 1}, "budget": 5, "init_cycle": range(6)}, ValueError, "budget is 5"),
    ],
)
def test_refusals(asked, error, words):
    with pytest.raises(error, match=words):
        labelling_tsp(RING, 0, **asked)


def test_a_named_node_is_a_stop_and_passing_it_does_not_serve_it():
    tour = labelling_tsp(RING, 0, nodes=[2], groups=[{1, 4}], penalties=pd.Series({3: 1}))
    assert (tour, tour.cost, tour.skipped) == ([0, 1, 2, 1, 0], 5, [4, 3])
    assert traveling_salesman_problem(RING, nodes=[0], groups=[[3, 4]]).cost == 4
    assert labelling_tsp(RING, 0, groups=[], penalties={}).num_cycles == 1


def test_a_stop_that_cannot_be_reached_is_left_out():
    G = nx.union(RING, nx.empty_graph([9]))
    tour = labelling_tsp(G, 0, penalties={9: Fraction(1, 3), 3: math.inf})
    assert (tour.cost, tour.skipped) == (6 + Fraction(1, 3), [9])


@pytest.mark.parametrize("kind", ["penalties", "scores", "slots"])
def test_wherever_time_runs_out_the_bounds_are_true(kind, monkeypatch):
    chance = np.random.default_rng(3)
    G = from_points(chance.integers(100, size=(18, 2)), metric="manhattan")
    values = dict(enumerate(chance.integers(1, 40, 18).tolist()))
    slots = {stop: (9 * stop, 9 * stop + 60) for stop in range(2, 18)}
    more = {"penalties": {}, "scores": {"budget": 250}, "slots": {"windows": slots}}[kind]
    asked = {"scores" if more else "penalties": values, **more}
    best, unproven = labelling_tsp(G, **asked), 0
    for looks in (0, 1, 3, 8, 20, 50, 120):
        counter = count()
        monkeypatch.setattr(Clock, "running", lambda *a, c=counter, n=looks, **k: next(c) < n)
        with warnings.catch_warnings(action="ignore"):
            tour = labelling_tsp(G, **asked)
        assert tour.lower_bound <= best.cost and (more or best.cost <= tour.cost)
        assert not more or tour.score <= best.score <= tour.score_bound
        assert not tour.optimal or (tour.cost, tour.score) == (best.cost, best.score)
        unproven += not tour.optimal
    assert best.optimal and unproven


def test_format_4_pickles_still_open():
    """The file holds an unlisted day on K8 with scores, a group, two slots and travel times."""
    tour = pickle.loads((Path(__file__).parents[1] / "format-4.pickle").read_bytes())
    assert (tour.score, tour.score_bound, tour.cost, len(tour.skipped)) == (5, 5, 6, 2)
    # Five stops fit: with 1 or 2 and four of the other five, or with those five.
    assert tour.num_cycles == 11 * math.factorial(5)
    assert str(tour.cycles[1300].timetable[-1].arrive) == "10:00:00"


@needs_data
@pytest.mark.parametrize(
    ("name", "value"),
    [("10att48.gtsp", 5394), ("7ftv33.gtsp", 476), ("att48-gen2-50.oplib", 1717)],
)
def test_published_optima(name, value):
    tour = labelling_tsp(read_graph(DATA / "choices" / name))
    assert tour.optimal and (tour.score or tour.cost) == value
