"""Ranked cycles, and cycles with required edges, equal an exhaustive search."""

import math
import os
import pickle
import random
from itertools import islice, pairwise, permutations, product

import networkx as nx
import pytest
from brute_force import as_written, canonical, random_graph
from forcing import force
from graphs import from_matrix, points

from nx_labeltsp import compare, examples, labelling_tsp, ranked_cycles
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.runtime import limits

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", 1))


@pytest.fixture(params=["table", "bounds", "branching", "regions"])
def ranking_route(request, monkeypatch):
    """With "branching", digraphs go to assignments. With "regions", labels and pages overflow."""
    force(request.param, monkeypatch)
    if request.param == "regions":
        from nx_labeltsp.solver.edges.ranking import cheapest_first

        monkeypatch.setattr(tuning, "RANKING_BEAM", 12)
        monkeypatch.setattr(tuning, "FIRST_STEPS", 0)
        monkeypatch.setattr(tuning, "PATH_WORK", 200)
        monkeypatch.setattr(tuning, "MOST_SIFTED", 3)
        monkeypatch.setattr(cheapest_first, "FIRST_PAGE", 2)
    return request.param


def orders(stops, source, target):
    """None for an end means any."""
    first, last = [[] if end is None else [end] for end in (source, target)]
    middles = permutations(stop for stop in stops if stop not in (source, target))
    return ([*first, *middle, *last] for middle in middles)


def every_route(G, stops, source, target, required=()):
    def takes(route):
        steps = {*pairwise(route), *pairwise(route[::-1] if not G.is_directed() else ())}
        return steps >= set(required)

    return [o for o in orders(stops, source, target) if nx.is_path(G, o) and takes(o)]


def every_walk(G, stops, source, target):
    """Each leg is a shortest path that meets no new stop. A target is never new."""
    exact = nx.DiGraph(
        (u, v, {"w": round(w * 10)}) for u, v, w in G.to_directed().edges(data="weight")
    )
    exact.add_nodes_from(G)
    paths = {a: dict(nx.single_source_all_shortest_paths(exact, a, "w")) for a in stops}
    for order in orders(stops, source, target):
        legs = []
        for place, (a, b) in enumerate(pairwise(order), 2):
            new = set(order[place:]) - {target}
            legs.append({tuple(p[1:]) for p in paths[a].get(b, ()) if new.isdisjoint(p)})
        yield from ([order[0], *(node for leg in way for node in leg)] for way in product(*legs))


def any_problem(r, directed, revisit, weights):
    size = r.randint(3, 6 if revisit or ROUNDS == 1 else 7)
    G = random_graph(r, size, directed, weights, 0.6 if revisit else r.choice([1, 0.8]))
    if directed and r.random() < 0.2:
        G = G.to_undirected().to_directed()
    source, target = r.sample(range(size), 2)
    source, target = r.choice(
        [(source, source)] * 3 + [(source, target), (source, None), (None, target), (None, None)]
    )
    nodes = r.sample(range(size), r.randint(2, size)) if r.random() < 0.3 else list(G)
    stops = [n for n in dict.fromkeys([*nodes, source, target]) if n is not None]
    options = {"nodes": stops, "cycle": False, "target": target, "revisit": revisit}
    return G, (stops, source, target), {"source": source, **options}


def agrees(ranked, G, expected, mirrored):
    costs = [cost for cost, _ in ranked]
    assert canonical((c for _, c in ranked), mirrored) == sorted(set(canonical(expected, mirrored)))
    assert costs == sorted(costs)
    assert costs == pytest.approx([nx.path_weight(G, c, "weight") for _, c in ranked], 2e-9, 1e-15)


@pytest.mark.parametrize("revisit", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_every_cycle_once_and_in_order(ranking_route, directed, revisit):
    r = random.Random(f"{ranking_route} {directed} {revisit}")
    kinds = ["ties", "spread", "tenths", "zeros", "zeros and tenths"]
    kinds += [] if revisit else ["negatives", "signed tenths", "floats", "forbidden", "near ties"]
    kinds += [] if revisit else ["zeros that cancel", "specks"]
    for weights in kinds * ROUNDS:
        G, ends, options = any_problem(r, directed, revisit, weights)
        expected = list((every_walk if revisit else every_route)(G, *ends))
        if not expected:
            with pytest.raises(nx.NetworkXError):
                next(ranked_cycles(G, **options))
            continue
        mirrored = not directed and ends[1] == ends[2]
        ranked, tour = list(ranked_cycles(G, **options)), labelling_tsp(G, **options)
        agrees(ranked, G, expected, mirrored)
        first = (cycle for _, cycle in ranked[: tour.num_cycles])
        assert canonical(first, mirrored) == canonical(tour.cycles, mirrored)
        exact = [sum(as_written(G[u][v]["weight"]) for u, v in pairwise(c)) for _, c in ranked]
        most = min(exact) + abs(min(exact)) * (0.25 + 1e-9)
        near = [cost for cost, _ in ranked_cycles(G, within=0.25, **options)]
        assert near == pytest.approx([float(cost) for cost in exact if cost <= most])


@pytest.mark.parametrize("zero", [0, 1e-30])
def test_an_optimum_of_nothing_loses_no_runner_up(ranking_route, zero):
    D = [[0, 0, 0.1, 0.2], [0.2, 0, 0, 0], [0.1, 0.2, 0, 0], [0, 0.1, 0, 0]]
    G = from_matrix([[weight or zero for weight in row] for row in D], directed=True)
    agrees(list(ranked_cycles(G, 0)), G, every_route(G, list(G), 0, 0), mirrored=False)


def test_weights_that_cancel_tie_with_weights_of_0(route):
    G = nx.DiGraph()
    nx.add_cycle(G, range(5), weight=0.0)
    G.add_weighted_edges_from([(0, 2, 0.1), (2, 4, 0.2), (4, 1, -0.3), (1, 3, 0.7), (3, 0, -0.7)])
    assert labelling_tsp(G, revisit=False).num_cycles == 2


@pytest.mark.parametrize("directed", [False, True])
def test_required_edges(route, directed):
    r = random.Random(f"{route} {directed}")
    for weights in ["ties", "ties", "negatives", "tenths", "floats", "spread"] * ROUNDS:
        G, ends, options = any_problem(r, directed, False, weights)
        routes = every_route(G, *ends)
        edges = list(pairwise(r.choice(routes)) if routes and r.random() < 0.8 else G.edges)
        options["required"] = required = r.sample(edges, min(len(edges), r.randint(1, 3)))
        if not (expected := every_route(G, *ends, required)):
            with pytest.raises(nx.NetworkXError):
                labelling_tsp(G, **options)
            continue
        mirrored = not directed and ends[1] == ends[2]
        costs = [nx.path_weight(G, way, "weight") for way in expected]
        best = [way for way, c in zip(expected, costs, strict=True) if c < min(costs) + 1e-10]
        tour = labelling_tsp(G, trace=True, init_cycle=r.choice(expected), **options)
        for kept in (pickle.loads(pickle.dumps(tour)), tour):
            assert canonical(kept.cycles, mirrored) == sorted(set(canonical(best, mirrored)))
        assert [way for way in routes if way in tour.cycles] == best
        assert tour.cost == tour.lower_bound == pytest.approx(tour.trace[-1].kept[0].cost)
        if route in ("table", "bounds"):
            agrees(list(ranked_cycles(G, **options)), G, expected, mirrored)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"required": [(1, 2)], "revisit": True}, ValueError, "revisit=False"),
        ({"required": [(1, 9)]}, nx.NetworkXError, r"\(1, 9\) is not an edge"),
        ({"required": [(1, 2), (1, 3), (4, 1)]}, nx.NetworkXError, "meet at node 1"),
        ({"required": [(1, 2), (2, 3), (3, 1)]}, nx.NetworkXError, "close the loop"),
        ({"required": (1, 2)}, TypeError, "pairs"),
        ({"within": -1}, ValueError, "within"),
        ({"within": "1%"}, TypeError, "within"),
        ({"time_limit": 0}, ValueError, "time_limit"),
        ({"source": 9}, nx.NodeNotFound, "9"),
    ],
)
def test_bad_arguments_raise_at_the_call(options, error, words):
    with pytest.raises(error, match=words):
        ranked_cycles(examples.paper_2(), **options)


def test_fixed_edges_of_the_graph_are_required_unless_others_are():
    G = examples.paper_2()
    G.graph["fixed_edges"] = [(2, 5)]
    least = min(nx.path_weight(G, way, "weight") for way in every_route(G, G, 1, 1, [(2, 5)]))
    assert (labelling_tsp(G).cost, labelling_tsp(G, required=[]).cost) == (least, 32)
    assert all(row.cost is None or row.cost >= least for row in compare(G))
    with pytest.raises(ValueError, match="no place for required"):
        labelling_tsp(G, rule="paper")


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_assignments_and_labels_agree_on_a_larger_digraph(seed, monkeypatch):

    G = random_graph(random.Random(seed), 22, True, "spread", 0.8)

    def within():
        return sorted(ranked_cycles(G, revisit=False, within=0.12))

    by_labels = within()
    monkeypatch.setattr(tuning, "BEAM", 1)
    assert within() == by_labels and len(by_labels) > 5


def test_vast_classes_of_ties_flow():
    G = nx.complete_graph(30)
    assert {cost for cost, _ in islice(ranked_cycles(G), 300)} == {30}
    G = nx.complete_graph(18, nx.DiGraph)
    nx.set_edge_attributes(G, 2, "weight")
    nx.add_cycle(G, G, weight=1)
    # Leaving out k arcs of the ring, the others can be joined in 1 way for k = 3 and k = 4.
    sizes = [1, math.comb(18, 3), math.comb(18, 4)]
    costs = [cost for cost, _ in islice(ranked_cycles(G), sum(sizes) + 1)]
    assert costs == [18] + [21] * sizes[1] + [22] * sizes[2] + [23]


def test_a_huge_weight_is_as_good_as_no_edge():
    G = points(30, 0)
    nx.set_edge_attributes(G, {(u, v): w / 7 for u, v, w in G.edges(data="weight")}, "weight")
    rankings = []
    for G[0][1]["weight"] in (1e15, math.inf):
        rankings.append([cost for cost, _ in islice(ranked_cycles(G, revisit=False), 10)])
    assert rankings[0] == pytest.approx(rankings[1])


def test_the_few_walks_of_a_long_path_come_to_an_end():
    """From node 1, only the moment of the trip to node 0 can differ."""
    costs = [cost for cost, _ in ranked_cycles(nx.path_graph(25), 1)]
    assert costs == [48, *range(50, 93, 2)]


def test_out_of_time_it_says_how_many_were_given_and_never_just_ends(monkeypatch):
    ranking = ranked_cycles(points(40, 1))
    next(ranking), next(ranking)
    monkeypatch.setattr(limits.Clock, "running", lambda self, grace=0: False)
    for _ in range(2):
        with pytest.raises(nx.ExceededMaxIterations, match=r"time_limit=60 s; \d+ were given"):
            list(ranking)
