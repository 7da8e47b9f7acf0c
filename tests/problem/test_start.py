"""`init_cycle` bounds the result and changes no answer; `Tour.stops` gives the order of stops."""

import pickle
import random
from pathlib import Path

import networkx as nx
import pytest
from brute_force import canonical, random_graph
from graphs import one_way_grid, points

from nx_labeltsp import examples, labelling_tsp, traveling_salesman_problem
from nx_labeltsp.problem import shortest_paths
from nx_labeltsp.solver.runtime import limits

PROBLEMS = {
    "complete": (points(40, 2), {}),
    "open": (points(40, 2), {"cycle": False}),
    "to a target": (points(40, 2), {"source": 3, "target": 7}),
    "blocks": (nx.barbell_graph(16, 2), {"weight": lambda u, v, _: 1 + u * v % 17}),
    "streets": (G := one_way_grid(8, 0), {"nodes": random.Random(0).sample(sorted(G), 20)}),
}


@pytest.mark.filterwarnings("ignore:Not proven")
@pytest.mark.parametrize(("G", "options"), PROBLEMS.values(), ids=PROBLEMS)
def test_with_no_time_at_all_the_result_is_no_dearer(G, options, monkeypatch):
    tour = labelling_tsp(G, **options)
    monkeypatch.setattr(limits.Clock, "running", lambda self, grace=0: False)
    starts = [tour, tour.stops if "target" not in options else tour[::-1]]
    starts += [tour[5:] + tour[1:5]] * (tour[0] == tour[-1])
    for arcs in (10**6, 1):  # with 1, time runs out among the shortest paths
        monkeypatch.setattr(shortest_paths, "ARCS_PER_CHECK", arcs)
        for start in starts:
            again = labelling_tsp(G, init_cycle=iter(start), **options)
            assert again.lower_bound <= again.cost == tour.cost and again in tour.cycles


@pytest.mark.parametrize("route", ["table", "branching"], indirect=True)
@pytest.mark.parametrize("revisit", [False, True])
def test_no_start_changes_the_cycles(route, revisit):
    r = random.Random(revisit)
    for directed in (False, True):
        G = random_graph(r, 7, directed, "ties")
        expected = canonical(labelling_tsp(G, revisit=revisit).cycles, not directed)
        for start in ("greedy", r.sample(list(G), 7)):
            tour = labelling_tsp(G, revisit=revisit, init_cycle=start)
            assert canonical(tour.cycles, not directed) == expected


def test_code_written_for_annealing_runs():
    G, theirs = nx.cycle_graph(6), nx.approximation.traveling_salesman_problem
    assert traveling_salesman_problem(G, init_cycle="greedy").cost == 6
    assert theirs(G, backend="labeltsp", init_cycle=[0, 2, 4, 1, 3, 5, 0]).cost == 6
    assert len(theirs(G, method=labelling_tsp, init_cycle=[0, 2, 4, 1, 3, 5, 0])) == 7


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"init_cycle": [0, 1, 2, 3]}, "misses the stop 4"),
        ({"init_cycle": [0, 1, 2, 3, 4, 9]}, "has 9"),
        ({"init_cycle": [0, 2, 1, 3, 4], "revisit": False}, "which is no edge"),
        ({"init_cycle": [0, 1, 2, 1, 3, 4]}, r"\(1, 3\), which is no edge"),
        ({"init_cycle": [0, 1, 2, 1, 2, 3, 4], "revisit": False}, "visits 1 twice"),
        ({"init_cycle": range(5), "source": 0, "target": 2}, r"ends \[0, 2\]"),
        ({"init_cycle": "random"}, "'greedy'"),
        ({"init_cycle": "greedy", "rule": "paper"}, "no place for init_cycle"),
    ],
)
def test_a_bad_start_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        labelling_tsp(nx.cycle_graph(5), **options)


def test_a_start_must_have_the_required_edges():
    with pytest.raises(ValueError, match=r"lacks the required edge \(1, 3\)"):
        labelling_tsp(examples.paper_2(), init_cycle=[1, 2, 3, 4, 5], required=[(3, 1)])


def test_stops():
    tour = labelling_tsp(nx.path_graph(5), source=1, nodes=[4, 1, 2])
    assert (tour, tour.stops) == ([1, 2, 3, 4, 3, 2, 1], [1, 2, 4])
    for old in pickle.loads((Path(__file__).parents[1] / "format-1.pickle").read_bytes()):
        assert old.stops == list(dict.fromkeys(old))
