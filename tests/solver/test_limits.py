"""A run that is cut short, by time, memory or the LP solver, ends honestly."""

import itertools
import random
import re
from types import SimpleNamespace

import networkx as nx
import pytest
from brute_force import canonical, once_each, random_graph, sparse_graph
from forcing import weaken
from graphs import awkward, hard, points

from nx_labeltsp import labelling_tsp
from nx_labeltsp.problem import shortest_paths
from nx_labeltsp.solver.edges.proof import search
from nx_labeltsp.solver.runtime import limits


def run_out_after(checks, monkeypatch):
    """Replace the wall clock by a count of looks at it."""
    looks = itertools.count()
    monkeypatch.setattr(limits.Clock, "running", lambda self, grace=0: next(looks) < checks)


def test_the_time_limit_gives_the_best_cycle_its_bound_and_one_warning():
    G = hard()
    with pytest.warns(RuntimeWarning, match=r"gap of \d.*time_limit") as caught:
        tour = labelling_tsp(G, time_limit=0.3)
    assert [warning.filename for warning in caught] == [__file__]
    assert not tour.optimal and 0 < tour.lower_bound < tour.cost == nx.path_weight(
        G, tour, "weight"
    )
    assert sorted(tour[1:]) == sorted(G) and tour.cycles == [tour]


@pytest.mark.filterwarnings("ignore:Not proven")
@pytest.mark.parametrize("route", ["bounds", "branching", "late table"], indirect=True)
@pytest.mark.parametrize("directed", [False, True])
def test_wherever_time_runs_out_the_bound_is_true(route, directed, monkeypatch, logged):
    G = awkward(random.Random(0), False, "ties")
    G = random_graph(random.Random(4), 12, True, "spread") if directed else G
    optimum = labelling_tsp(G).cost
    outcomes = set()
    for checks in [*range(10), *range(10, 120, 12), 10**6]:
        run_out_after(checks, monkeypatch)
        tour = labelling_tsp(G)
        assert tour.lower_bound <= optimum <= tour.cost
        assert tour.optimal == (tour.lower_bound == tour.cost)
        outcomes.add(tour.optimal)
    last = {
        "bounds": "spanning trees|subtour cuts",
        "branching": "branching",
        "late table": "table",
    }
    assert outcomes == {False, True} and re.search(last[route], logged())


@pytest.mark.parametrize("route", ["regions"], indirect=True)
@pytest.mark.parametrize(("G", "count"), [(nx.grid_2d_graph(4, 6), 37), (nx.petersen_graph(), 66)])
def test_a_count_that_is_interrupted_again_and_again_loses_nothing(route, G, count, monkeypatch):
    tour = labelling_tsp(G)
    for checks in itertools.count(0, 40):
        run_out_after(checks, monkeypatch)
        try:
            assert tour.num_cycles == count and checks > 0
            break
        except nx.ExceededMaxIterations:
            continue


def test_finding_no_cycle_in_time_is_not_none_exists(monkeypatch):
    run_out_after(0, monkeypatch)
    with pytest.raises(nx.ExceededMaxIterations, match="may exist"):
        labelling_tsp(nx.tutte_graph(), revisit=False)


ENDS = [{}, {"cycle": False}, {"source": 3, "cycle": False}, {"target": 9}]
ENDS += [{"source": 3, "target": 9}]


def is_an_unproven_answer(tour, G, stops, ends):
    closed = tour[0] == tour[-1] or ends
    ended = (tour[0], tour[-1]) == (ends.get("source", tour[0]), ends.get("target", tour[-1]))
    true = tour.lower_bound <= tour.cost == nx.path_weight(G, tour, "weight")
    return closed and ended and true and set(tour) >= set(stops) and not tour.optimal


@pytest.mark.filterwarnings("ignore:Not proven")
@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "required",
    [[], [(i, i + 1) for i in range(0, 40, 2)], [(i, i + 1) for i in range(39) if i % 10 % 7 < 2]],
    ids=["free", "pairs", "runs"],
)
def test_with_no_time_a_complete_graph_has_a_tour(required, directed, ends, monkeypatch):
    G = random_graph(random.Random(1), 40, directed, "spread")
    required = [edge for edge in required if edge[1] != 3 or "source" not in ends]
    run_out_after(0, monkeypatch)
    tour = labelling_tsp(G, required=required, **ends)
    assert is_an_unproven_answer(tour, G, G, ends) and len(tour) == 40 + (not ends)
    steps = {*itertools.pairwise(tour), *itertools.pairwise([] if directed else tour[::-1])}
    assert steps >= set(required)


@pytest.mark.filterwarnings("ignore:Not proven")
@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("directed", [False, True])
def test_with_no_time_for_shortest_paths_there_is_a_walk(directed, ends, monkeypatch):
    r = random.Random(directed)
    monkeypatch.setattr(shortest_paths, "ARCS_PER_CHECK", 1)
    for G in random_graph(r, 30, directed, "spread"), sparse_graph(r, 30, directed, "spread"):
        for stops in G, range(0, 30, 3):
            optimum = labelling_tsp(G, nodes=stops, revisit=True, **ends).cost
            with monkeypatch.context() as patch:
                run_out_after(0, patch)
                tour = labelling_tsp(G, nodes=stops, revisit=True, **ends)
            assert is_an_unproven_answer(tour, G, stops, ends) and 0 < tour.lower_bound <= optimum


@pytest.mark.filterwarnings("ignore:Not proven")
def test_with_no_time_an_open_path_finishes_each_part_that_it_cannot_return_to(monkeypatch):
    G, names = nx.DiGraph(), random.Random(0).sample(range(40), 40)
    G.add_nodes_from(range(40))
    for first in range(0, 40, 4):
        nx.add_cycle(G, names[first : first + 4], weight=9)
        G.add_edges_from(((names[first], later) for later in names[first + 4 :: 4]), weight=1)
    monkeypatch.setattr(shortest_paths, "ARCS_PER_CHECK", 1)
    run_out_after(0, monkeypatch)
    assert is_an_unproven_answer(labelling_tsp(G, cycle=False), G, G, {"cycle": False})
    with pytest.raises(nx.ExceededMaxIterations):
        labelling_tsp(G)


def test_shortest_paths_that_cannot_end_in_time_give_way_to_a_tour_without_revisits(monkeypatch):
    """Here the paths from each stop take a second."""
    G, seconds = points(60, 1), itertools.count()
    once_each_cost = labelling_tsp(G).cost
    monkeypatch.setattr(shortest_paths, "ARCS_PER_CHECK", 1)
    monkeypatch.setattr(shortest_paths, "time", SimpleNamespace(monotonic=lambda: next(seconds)))
    with pytest.warns(RuntimeWarning, match="Not proven"):
        tour = labelling_tsp(G, revisit=True, time_limit=20)
    assert tour.cost <= once_each_cost and next(seconds) < 10


def test_the_memory_budget_gives_an_unproven_result(monkeypatch):
    weaken(monkeypatch.setattr)
    monkeypatch.setattr(search, "MEMORY_BUDGET", 100)
    with pytest.warns(RuntimeWarning, match="memory"):
        tour = labelling_tsp(points(100, 1))
    assert not tour.optimal and tour.lower_bound < tour.cost


@pytest.mark.parametrize("route", ["branching"], indirect=True)
@pytest.mark.parametrize("fault", ["kUnknown", "kInfeasible", "kModelEmpty", "wrong duals"])
def test_no_answer_rests_on_the_lp_solver(route, fault, monkeypatch):
    from nx_labeltsp.solver.edges.bounds import relaxation

    G = random_graph(random.Random(1), 7, False, "ties")
    expected = sorted(set(canonical(once_each(G, list(G), 1, 1)[1], True)))
    solve, noise, spoilt = relaxation.Relaxation.solve, random.Random(0), []

    def faulty(self):
        spoilt.append(status := solve(self))
        self._row_duals = self._row_duals + [noise.uniform(-30, 30) for _ in self._row_duals]
        return status if fault == "wrong duals" else fault

    monkeypatch.setattr(relaxation.Relaxation, "solve", faulty)
    assert canonical(labelling_tsp(G).cycles, True) == expected and spoilt


def test_silent_unless_progress_is_asked_for(capfd):
    G = points(60, 1)
    cost = labelling_tsp(G).cost
    assert labelling_tsp(G).num_cycles and capfd.readouterr() == ("", "")
    labelling_tsp(G, progress=True)
    out, err = capfd.readouterr()
    assert out == "" and f" s  best {cost}  bound {cost}  gap 0.00%" in err
