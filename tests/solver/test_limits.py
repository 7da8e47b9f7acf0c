"""A run that is cut short, by time, memory or the LP solver, ends honestly."""

import itertools
import random

import networkx as nx
import pytest
from brute_force import canonical, once_each, random_graph
from forcing import weaken
from graphs import hard, points

from nx_labeltsp import labelling_tsp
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
def test_wherever_time_runs_out_the_bound_is_true(route, directed, monkeypatch):
    G = random_graph(random.Random(3), 20, directed, "spread") if directed else points(22, 8)
    optimum = labelling_tsp(G).cost
    outcomes = set()
    for checks in [*range(25), 40, 80, 160, 320, 640, 10**6]:
        run_out_after(checks, monkeypatch)
        tour = labelling_tsp(G)
        assert tour.lower_bound <= optimum <= tour.cost
        assert tour.optimal == (tour.lower_bound == tour.cost)
        outcomes.add(tour.optimal)
    assert outcomes == {False, True}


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
    solve, noise = relaxation.Relaxation.solve, random.Random(0)

    def faulty(self):
        status = solve(self)
        self._row_duals = self._row_duals + [noise.uniform(-30, 30) for _ in self._row_duals]
        return status if fault == "wrong duals" else fault

    monkeypatch.setattr(relaxation.Relaxation, "solve", faulty)
    assert canonical(labelling_tsp(G).cycles, True) == expected


def test_silent_unless_progress_is_asked_for(capfd):
    G = points(60, 1)
    cost = labelling_tsp(G).cost
    assert labelling_tsp(G).num_cycles and capfd.readouterr() == ("", "")
    labelling_tsp(G, progress=True)
    out, err = capfd.readouterr()
    assert out == "" and f" s  best {cost}  bound {cost}  gap 0.00%" in err
