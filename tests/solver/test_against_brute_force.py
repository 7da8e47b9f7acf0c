"""The set of cycles equals an exhaustive search, down every route through the solver."""

import os
import random
from itertools import product

import networkx as nx
import pytest
from brute_force import WEIGHTS, canonical, once_each, random_graph, sparse_graph, walks, with_twins

from nx_labeltsp import labelling_tsp, traveling_salesman_problem

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", 1))


def lightest(G):
    """Of parallel edges only the lightest."""
    H = nx.empty_graph(G, nx.DiGraph if G.is_directed() else nx.Graph)
    H.add_weighted_edges_from(sorted(G.edges(data="weight", default=1), key=lambda e: -e[2]))
    return H


def check(G, source, nodes=None, cycle=True, target=None, revisit=False):
    stops = [*(G if nodes is None else nodes), *(n for n in (source, target) if n is not None)]
    stops = list(dict.fromkeys(stops))
    first, last = source, target
    if cycle and target is None:
        first = last = stops[0] if source is None else source
    cost, expected = (walks if revisit else once_each)(lightest(G), stops, first, last)
    arguments = {"nodes": nodes, "cycle": cycle, "target": target, "revisit": revisit}
    if cost is None:
        with pytest.raises(nx.NetworkXError):
            labelling_tsp(G, source, **arguments)
        return
    tour = labelling_tsp(G, source, **arguments)
    mirrored = not G.is_directed() and first == last
    expected = sorted(set(canonical(expected, mirrored)))
    assert tour.optimal
    assert tour.cost == tour.lower_bound == pytest.approx(cost, rel=1.1e-9, abs=1e-15)
    assert tour.cost == nx.path_weight(lightest(G), tour, "weight")
    cycles = list(iter(tour.cycles))
    assert canonical(cycles, mirrored) == expected
    assert tour.num_cycles == len(expected)
    assert cycles[0] == tour
    for rank in range(len(cycles) - 1, 0, -1 - len(cycles) // 4):
        assert tour.cycles[rank] == cycles[rank]
    assert all(c in tour.cycles for c in cycles[:20])


@pytest.mark.parametrize("weights", [name for name in WEIGHTS if name != "equal"])
@pytest.mark.parametrize("directed", [False, True])
def test_cycles(route, directed, weights):
    r = random.Random(f"{route} {directed} {weights}")
    for density in [1, 0.9, 0.6] * ROUNDS:
        G = random_graph(r, r.randint(4, 8), directed, weights, density)
        check(G, r.choice(list(G)))


@pytest.mark.parametrize("revisit", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_every_mix_of_arguments(route, directed, revisit):
    r = random.Random(f"{route} {directed} {revisit}")
    mixes = list(product([False, True], repeat=4))
    for has_source, has_nodes, cycle, has_target in mixes * ROUNDS:
        size = r.randint(2, 7)
        weights = r.choice(["ties", "ties", "spread", "tenths", "zeros" if size < 6 else "ties"])
        G = random_graph(r, size, directed, weights, 0.55 if revisit else 0.85)
        if directed and r.random() < 0.3:  # two-way streets: symmetric, yet direction counts
            G = G.to_undirected().to_directed()
        source, target = (r.randrange(size) if has else None for has in (has_source, has_target))
        nodes = r.sample(range(size), r.randint(1, size)) if has_nodes else None
        check(G, source, nodes, cycle, target, revisit)


@pytest.mark.parametrize("revisit", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_interchangeable_nodes(route, directed, revisit):
    r = random.Random(f"{route} {directed} {revisit}")
    for _ in range(4 * ROUNDS):
        G = with_twins(r, random_graph(r, r.randint(2, 4), directed, "ties", 0.85), r.randint(2, 3))
        source, target = (r.choice([None, r.randrange(len(G))]) for _ in range(2))
        check(G, source, None, r.random() < 0.6, target if r.random() < 0.4 else None, revisit)


@pytest.mark.parametrize("directed", [False, True])
def test_walks_on_sparse_graphs(route, directed):
    r = random.Random(f"{route} {directed}")
    for _ in range(12 * ROUNDS):
        weights = r.choice(["equal"] * 4 + ["ties", "ties", "tenths", "near ties", "zeros"])
        size = r.randint(4, 6 if weights == "zeros" else 9)
        G = sparse_graph(r, size, directed, weights)
        if r.random() < 0.15:
            G = G.to_undirected().to_directed()
        if r.random() < 0.15:
            G = (nx.MultiDiGraph if G.is_directed() else nx.MultiGraph)(G)
            G.add_weighted_edges_from([(u, v, WEIGHTS[weights](r)) for u, v in G.edges()])
        nodes = r.sample(range(size), r.randint(3, size)) if r.random() < 0.4 else None
        source, target = (r.choice([None, r.randrange(size)]) for _ in range(2))
        closed = r.random() < 0.7
        check(G, source, nodes, closed, None if closed else target, revisit=True)


@pytest.mark.parametrize(
    "stops", [[0, 2, 7, 15], [0, 5, 10, 15], [5, 0, 10, 15], [0, 1, 6, 11, 17]]
)
def test_walks_that_are_their_own_reverse(route, stops):
    """The stops lie along a shortest path, and several such paths join them."""
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
    nx.add_path(G, [15, 16, 17])
    check(G, stops[0], stops, revisit=True)


def test_twins_whose_reversed_walks_fall_in_another_region(route):
    """Some legs have one way and some several, so regions differ in kind."""
    G = nx.complete_graph([4, 9, 12, 11, 0, 1, 14, 3, 2, 6, 7, 5, 13, 10, 8])
    nx.set_edge_attributes(G, 10**9, "weight")
    G.add_edges_from(product([1, 2], [6, 7, 8]), weight=1)
    check(G, 5, [4, 0, 1, 3, 2, 6, 5], revisit=True)


@pytest.mark.parametrize("directed", [False, True])
def test_never_dearer_than_networkx(directed):
    r = random.Random(directed)
    compared = 0
    for _ in range(30):
        G = random_graph(r, r.randint(4, 12), directed, "spread", 0.45)
        if nx.is_strongly_connected(G.to_directed()):
            options = {"nodes": r.sample(list(G), r.randint(3, len(G))), "cycle": r.random() < 0.5}
            method = nx.approximation.greedy_tsp if directed else None
            theirs = nx.approximation.traveling_salesman_problem(G, method=method, **options)
            ours = traveling_salesman_problem(G, **options)
            assert set(ours) >= set(options["nodes"])
            assert ours.cost <= nx.path_weight(G, theirs, "weight")
            compared += 1
    assert compared > 10
