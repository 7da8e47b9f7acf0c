"""Walks on graphs too large for brute force: closed forms, and one method against the other."""

import itertools
import math
import os
import pickle
import random

import networkx as nx
import pytest
from brute_force import canonical, sparse_graph
from brute_force import walks as all_walks

from nx_labeltsp import labelling_tsp
from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.shortest_paths import ShortestPaths
from nx_labeltsp.problem.statement import read_problem
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.proof.search import Search
from nx_labeltsp.solver.runtime import limits
from nx_labeltsp.solver.walks.circuits import per_block as counting
from nx_labeltsp.solver.walks.footprints import link_lp
from nx_labeltsp.solving.counting import assembly
from nx_labeltsp.solving.on_edges import OnEdges

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", 1))


def torus(side):
    """Arcs right and down, each with a further node in its middle."""
    G = nx.DiGraph()
    for i, j in nx.grid_2d_graph(side, side):
        for head in ((i + 1) % side, j), (i, (j + 1) % side):
            nx.add_path(G, [(i, j), (i, j, head), head])
    return G


def rebuilt(G):
    """The same graph, with its nodes and edges added in another order."""
    r, H = random.Random(0), type(G)()
    H.add_nodes_from(r.sample(list(G), len(G)))
    H.add_edges_from(r.sample(list(G.edges(data=True)), G.number_of_edges()))
    return H


@pytest.mark.parametrize(
    ("G", "home", "cost", "count"),
    [
        (nx.grid_2d_graph(7, 7), (0, 0), 50, 1_224_880),
        (nx.grid_2d_graph(9, 9), (0, 0), 82, 36_011_766_864),
        (nx.tutte_graph(), 0, 47, 912),
        (torus(6), (0, 0), 144, 22_437_402_624),
        (nx.path_graph(40), 0, 78, 1),
        (nx.windmill_graph(6, 5), 0, 30, math.factorial(6) * math.factorial(4) ** 6 // 2),
        (nx.barbell_graph(16, 3), 17, 40, math.factorial(15) ** 2),
    ],
)
def test_known_counts(G, home, cost, count):
    tour = labelling_tsp(rebuilt(G), home)
    assert (tour.cost, tour.optimal, tour.num_cycles) == (cost, True, count)
    assert len(set(map(tuple, tour.cycles[:5]))) == min(5, count)
    ranks = {count // 3, count // 2, count - 1}
    walks = [tour.cycles[rank] for rank in ranks]
    assert len(set(map(tuple, walks))) == len(ranks)
    for walk in walks:
        assert nx.is_path(G, walk) and len(walk) == cost + 1 and set(walk) == set(G)


@pytest.mark.parametrize(("size", "scale"), [(12, 1), (60, 1), (60, 0.1), (1000, 1)])
def test_a_tree_has_a_walk_for_each_order_of_its_branches(size, scale):
    G, r = nx.random_labeled_tree(size, seed=1), random.Random(size)
    nx.set_edge_attributes(G, {edge: r.randint(1, 9) * scale for edge in G.edges}, "weight")
    home = r.randrange(size)
    tour = labelling_tsp(G, home)
    children = (degree - (node != home) for node, degree in G.degree)
    assert tour.cost == pytest.approx(2 * G.size("weight"))
    assert tour.num_cycles == math.prod(map(math.factorial, children)) // 2
    assert tour.cycles[tour.num_cycles // 3] in tour.cycles


def test_a_few_stops_on_a_large_tree_count_as_the_tree_that_they_span():
    G = nx.random_labeled_tree(600, seed=2)
    stops = random.Random(0).sample(list(G), 60)
    paths = nx.shortest_path(G, stops[0])
    spanned = G.subgraph(node for stop in stops for node in paths[stop])
    children = (degree - (node != stops[0]) for node, degree in spanned.degree)
    tour = labelling_tsp(G, stops[0], nodes=stops)
    assert tour.num_cycles == math.prod(map(math.factorial, children)) // 2
    assert tour.cycles[-1] in tour.cycles


def test_a_few_stops_on_a_grid_are_indexed_without_listing():
    """Out by one shortest path and back by another, in either order."""
    tour = labelling_tsp(nx.grid_2d_graph(21, 21), (0, 0), nodes=[(10, 10), (20, 20)])
    through, any_way = math.comb(20, 10) ** 2, math.comb(40, 20)
    assert tour.num_cycles == through * (through + 1) // 2 + through * (any_way - through)
    walks = [tour.cycles[tour.num_cycles * i // 7] for i in range(7)]
    assert len(set(canonical(walks, True))) == 7 and all(walk in tour.cycles for walk in walks)


def test_twins_that_are_passed_again_are_indexed_without_listing():
    """Any of the few leads on to the next of the many, so long as each is used."""
    tour = labelling_tsp(nx.complete_bipartite_graph(3, 16), 3)
    assert tour.num_cycles == math.factorial(15) * (3**16 - 3 * 2**16 + 3) // 2
    walks = [tour.cycles[tour.num_cycles * i // 7] for i in range(7)]
    assert len(set(canonical(walks, True))) == 7 and all(walk in tour.cycles for walk in walks)


@pytest.mark.parametrize("directed", [False, True])
def test_footprints_and_orders_agree(directed, monkeypatch, logged):
    r = random.Random(directed)
    monkeypatch.setattr(tuning, "FEW_STEPS", -1)
    for _ in range(3 * ROUNDS):
        G = sparse_graph(r, r.randint(15, 19), directed, r.choice(["equal", "ties", "tenths"]))
        options = {"source": r.choice([None, 0]), "cycle": r.random() < 0.7, "revisit": True}
        tour = labelling_tsp(G, **options)
        count = tour.num_cycles
        with monkeypatch.context() as patch:
            patch.setattr(tuning, "FOOTPRINT_WORK", -1)
            other = labelling_tsp(G, **options)
            assert other.num_cycles == count
        if count < 1500:
            mirrored = not directed and (options["cycle"] or options["source"] is None)
            listed = canonical(tour.cycles, mirrored)
            assert listed == canonical(other.cycles, mirrored) and len(set(listed)) == count
    assert "footprints do not suit" in logged()


@pytest.mark.parametrize("route", ["branching"], indirect=True)
@pytest.mark.parametrize("directed", [False, True])
def test_the_proof_on_edges_improves_a_poor_walk_to_the_optimum(route, directed):
    """With beams this narrow it may give up now and then, and must then claim no more."""
    r, given_up = random.Random(directed), 0
    for _ in range(5 * ROUNDS):
        G = sparse_graph(r, r.randint(6, 10), directed, r.choice(["ties", "spread", "tenths"]))
        model = Model(read_problem(G, 0, "weight", None, True, None, True), limits.Clock(None))
        search = Search(model.instance, None)
        search.best = model.instance.best([0, *r.sample(range(1, len(G)), len(G) - 1)])
        proven, least = OnEdges(model).later(search, limits.Clock(None)), all_walks(G, G, 0, 0)[0]
        value, given_up = model.problem.arcs.value, given_up + (not proven)
        assert value(search.best.cost) == pytest.approx(least) or not proven
        assert proven or search.bound < 0 or value(search.bound) <= least * (1 + 1e-9)
    assert given_up <= ROUNDS // 2


def test_few_ties_among_many_dead_ends_are_counted():
    """Path labels drown here, in beginnings that no optimal walk completes."""
    G = nx.hexagonal_lattice_graph(6, 6)
    tour = labelling_tsp(G, (0, 0))
    walks = canonical(tour.cycles, True)
    assert tour.cost == 98 and len(set(walks)) == tour.num_cycles > 200
    assert all(nx.is_path(G, walk) and set(walk) == set(G) and len(walk) == 99 for walk in walks)


def test_the_first_cycles_do_not_wait_for_the_count(monkeypatch):
    monkeypatch.setattr(assembly.Assembly, "finish", None)
    for G in (nx.grid_2d_graph(13, 13), nx.barabasi_albert_graph(100, 2, seed=1), torus(5)):
        tour = labelling_tsp(G)
        first = tour.cycles[:100]
        assert len(set(map(tuple, first))) == 100 and all(walk in tour.cycles for walk in first)


@pytest.mark.parametrize("stop", [limits.OutOfTime, KeyboardInterrupt])
def test_an_interrupted_count_gives_the_same_cycles(stop, monkeypatch):
    G = nx.davis_southern_women_graph() if stop is limits.OutOfTime else nx.karate_club_graph()
    whole, tour, looks = labelling_tsp(G), labelling_tsp(G), itertools.count(1)
    expected = whole.num_cycles, whole.cycles[-1]

    def check(self, grace=0):
        if next(looks) in (1, 30, 100, 130, 160):
            raise stop

    monkeypatch.setattr(limits.Clock, "check", check)
    for _ in range(5):
        with pytest.raises((nx.ExceededMaxIterations, KeyboardInterrupt)):
            tour.num_cycles  # noqa: B018
    assert (tour.num_cycles, tour.cycles[-1]) == expected


def test_an_index_looks_at_the_clock_before_each_search_of_a_large_graph(monkeypatch):
    G = nx.random_labeled_tree(600, seed=2)
    tour, events = labelling_tsp(G, nodes=range(20)), []
    grow = ShortestPaths._grow
    monkeypatch.setattr(limits.Clock, "check", lambda self, grace=0: events.append("look"))
    monkeypatch.setattr(ShortestPaths, "_grow", lambda *args: events.append("tree") or grow(*args))
    assert tour.cycles[3] in tour.cycles
    assert "tree" in events and ("tree", "tree") not in itertools.pairwise(events)


def test_past_the_memory_budget_orders_take_over(monkeypatch, logged):
    G = nx.grid_2d_graph(3, 7)
    expected = canonical(labelling_tsp(G).cycles, True)
    assert "ties by orders" not in logged()
    monkeypatch.setattr(counting, "MEMORY_BUDGET", 100)
    assert canonical(labelling_tsp(G).cycles, True) == expected and len(expected) == 120
    assert "ties by orders" in logged()


@pytest.mark.parametrize("G", [nx.tutte_graph(), torus(3)])
def test_no_count_rests_on_the_lp_solver(G, monkeypatch):
    expected, solve = labelling_tsp(G).num_cycles, link_lp.LinkRelaxation._solve
    noise, spoilt = random.Random(0), []

    def faulty(self):
        yield from solve(self)
        spoilt.append(self._duals.any())
        self._duals = self._duals * [noise.uniform(0.9, 1.1) for _ in self._duals]

    monkeypatch.setattr(tuning, "NARROW_WORK", 0)
    monkeypatch.setattr(tuning, "FEW_STEPS", -1)
    monkeypatch.setattr(link_lp.LinkRelaxation, "_solve", faulty)
    assert labelling_tsp(G).num_cycles == expected and any(spoilt)


def test_a_pickle_of_a_graph_with_cut_nodes_gives_the_same_cycles():
    tour = labelling_tsp(nx.les_miserables_graph())
    other = pickle.loads(pickle.dumps(tour))
    assert (tour.cost, other.num_cycles) == (160, tour.num_cycles)
    assert [other.cycles[i] for i in (1, 10**15)] == [tour.cycles[i] for i in (1, 10**15)]


def test_a_part_that_is_cut_short_gives_a_walk_and_a_true_bound():
    G = nx.disjoint_union(nx.grid_2d_graph(7, 7), nx.tutte_graph())
    G.add_edge(0, 49)
    with pytest.warns(RuntimeWarning, match="Not proven"):
        tour = labelling_tsp(G, time_limit=1e-9)
    assert nx.is_path(G, tour) and set(tour) == set(G)
    assert tour.lower_bound <= 50 + 47 + 2 <= tour.cost == len(tour) - 1


def test_a_stop_out_of_reach_is_named_whatever_the_blocks():
    G = nx.path_graph(20).to_directed()
    G.remove_edge(12, 11)
    with pytest.raises(nx.NetworkXError, match="no path from stop 12 to stop 1"):
        labelling_tsp(G)
