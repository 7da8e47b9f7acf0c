"""What a run has to show when it gets no further than its first cycles and bounds."""

import numpy as np
import pytest
from graphs import from_matrix, points
from scipy.optimize import linear_sum_assignment, linprog

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.bounds.assignment import assign
from nx_labeltsp.solver.edges.bounds.sparse import bound_sparsely
from nx_labeltsp.solver.edges.labels.table import HeldKarpTable
from nx_labeltsp.solver.edges.tours.scout import Scout
from nx_labeltsp.solver.instance import Instance, Record
from nx_labeltsp.solver.runtime.limits import Clock


def instance(stops, symmetric, seed):
    """With ties, both signs, and missing edges."""
    chance = np.random.default_rng(seed)
    cost = chance.integers(-5, 20, (stops, stops)).astype(float)
    cost[chance.random(cost.shape) < 0.1] = np.inf
    cost = np.triu(cost) + np.triu(cost).T if symmetric else cost
    np.fill_diagonal(cost, np.inf)
    return Instance(cost, symmetric, True)


@pytest.mark.parametrize("symmetric", [False, True])
def test_on_small_instances_the_bounds_hold_and_breeding_finds_the_optimum(symmetric):
    clock = Clock(None)
    for seed in range(15):
        given = instance(6 + seed % 7, symmetric, seed)
        optimum = given.best(HeldKarpTable(given, clock).order()).cost
        found = assign(given.cost, clock)
        assert found.bound == pytest.approx(given.cost[linear_sum_assignment(given.cost)].sum())
        scout = Scout(record := Record(given), clock)
        scout.patch(found.after, clock)
        assert sorted(scout.order) == list(range(given.stops)) and record.best.cost >= optimum
        scout.breed(30, clock)
        assert (record.best.cost, sorted(record.best.order)) == (optimum, list(range(given.stops)))


def subtour_optimum(cost):
    """By SciPy, with every subtour cut written out."""
    u, v = np.nonzero(np.triu(np.isfinite(cost)))
    sets = (np.arange(1, 2 ** (len(cost) - 1))[:, None] >> np.arange(len(cost))) & 1
    degrees = (u == np.arange(len(cost))[:, None]) + (v == np.arange(len(cost))[:, None])
    crossed, twos = 1.0 * (sets[:, u] != sets[:, v]), np.full(len(cost), 2)
    return linprog(cost[u, v], -crossed, np.full(len(sets), -2), 1.0 * degrees, twos).fun


def test_a_few_edges_give_the_bound_of_the_lp_on_all():
    for seed in range(30):
        given, bounds = instance(6 + seed % 5, True, seed), []
        record = Record(given)
        (scout := Scout(record, Clock(None))).kick(5, Clock(None))
        near = scout.near.after[:, :1]
        assert bound_sparsely(given.cost, near, record.best.order, Clock(None), bounds.append)
        least = subtour_optimum(given.cost)
        assert least - 2e-4 * abs(least) - 1e-6 <= max(bounds) <= least + 1e-9


@pytest.mark.filterwarnings("ignore:Not proven")
@pytest.mark.parametrize("symmetric", [False, True])
def test_however_short_the_time_the_bound_is_the_assignments(symmetric):
    cost = instance(120, symmetric, 0).cost + np.arange(120) + np.arange(120)[:, None]
    tour = labelling_tsp(from_matrix(cost.tolist(), not symmetric), revisit=False, time_limit=1e-6)
    assert tour.lower_bound >= cost[linear_sum_assignment(cost)].sum()


@pytest.mark.parametrize("directed", [False, True])
def test_the_start_of_a_very_large_graph_changes_no_answer(directed, monkeypatch, logged):
    G = points(60, 3, side=60)
    if directed:
        G = G.to_directed()
        G.add_weighted_edges_from(
            (u, v, w + (u * v % 3 == 0 and u < v)) for u, v, w in G.edges(data="weight")
        )
    expected = labelling_tsp(G)
    for name, value in {"LARGE": 10, "MOST_KICKED": 10, "LOOSE": 0}.items():
        monkeypatch.setattr(tuning, name, value)
    tour = labelling_tsp(G)
    assert (tour.cost, tour.num_cycles) == (expected.cost, expected.num_cycles)
    assert "a bound from few edges took" in logged()
