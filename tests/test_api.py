"""Known answers of labelling_tsp, with those of the manual."""

import math
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from graphs import from_matrix

from nx_labeltsp import examples, labelling_tsp, traveling_salesman_problem


@pytest.mark.parametrize(
    ("G", "arguments", "cost", "count"),
    [
        (nx.path_graph(5), {}, 8, 1),
        (nx.path_graph(200), {}, 398, 1),
        (nx.star_graph(3), {"source": 0}, 6, 3),
        (nx.star_graph(30), {"source": 0}, 60, math.factorial(30) // 2),
        (nx.cycle_graph(4), {"source": 0, "nodes": [0, 2]}, 4, 3),
        (nx.petersen_graph(), {}, 11, 66),
        (nx.dodecahedral_graph(), {}, 20, 30),
        (nx.grid_2d_graph(3, 3), {}, 10, 12),
        (nx.grid_2d_graph(6, 6), {}, 36, 1072),
        (nx.grid_2d_graph(8, 8), {"revisit": False}, 64, 4_638_576),
        (nx.grid_2d_graph(10, 10), {"revisit": False}, 100, 467_260_456_608),
        (nx.grid_2d_graph(10, 10), {}, 100, 467_260_456_608),
        (nx.complete_graph(30), {}, 30, math.factorial(29) // 2),
        (nx.complete_graph(30, nx.DiGraph), {}, 30, math.factorial(29)),
        (nx.complete_graph(20), {"cycle": False}, 19, math.factorial(20) // 2),
        (nx.complete_bipartite_graph(9, 9), {}, 18, math.factorial(9) * math.factorial(8) // 2),
        # Corner to corner and back: any two of the C(18, 9) monotone paths.
        (nx.grid_2d_graph(10, 10), {"nodes": [(0, 0), (9, 9)]}, 36, math.comb(48620 + 1, 2)),
    ],
)
def test_known_costs_and_counts(G, arguments, cost, count):
    tour = labelling_tsp(G, **arguments)
    assert (tour.cost, tour.num_cycles, tour.optimal) == (cost, count, True)
    assert type(tour.cost) is type(tour.num_cycles) is int


def test_the_hash_seed_changes_nothing():
    code = """if True:
        import networkx as nx, nx_labeltsp
        G = nx.relabel_nodes(nx.grid_2d_graph(4, 5), str)
        print(list(nx_labeltsp.labelling_tsp(G, nodes=set(list(G)[2:])).cycles))"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in ("1", "2")
    }
    assert len(outputs) == 1 and outputs.pop().count(b"[") > 2


def test_one_stop_and_two():
    assert labelling_tsp(nx.empty_graph("a")).cycles == [["a"]]
    tour = labelling_tsp(nx.DiGraph([(1, 2, {"weight": 1}), (2, 1, {"weight": 2})]))
    assert (tour, tour.cost, tour.num_cycles) == ([1, 2, 1], 3, 1)
    assert labelling_tsp(nx.path_graph(2)).cycles == [[1, 0, 1]]


@pytest.mark.parametrize("size", [6, 25])
def test_weights_u_plus_v_make_every_cycle_tie(size):
    tour = labelling_tsp(from_matrix([[u + v for v in range(size)] for u in range(size)], True))
    assert (tour.cost, tour.num_cycles) == (size * (size - 1), math.factorial(size - 1))


def test_a_node_joined_to_all_at_weight_0_is_no_free_hub():
    G = examples.paper_1()
    path = labelling_tsp(G, cycle=False)
    G.add_weighted_edges_from(("hub", node, 0) for node in list(G))
    tour = labelling_tsp(G)
    assert tour.count("hub") == 1 and tour.cost == path.cost > 0


def test_an_open_path_is_not_a_cycle_less_its_longest_edge():
    G = from_matrix([[0, 4, 4, 10], [4, 0, 8, 5], [4, 8, 0, 3], [10, 5, 3, 0]])
    assert labelling_tsp(G, cycle=False).cost == 11


def test_a_street_map_needs_only_its_stops_to_reach_each_other():
    a, b, c, d, dead_end = range(10**10, 10**10 + 5)
    G = nx.MultiDiGraph()
    streets = [(a, b, 10.5), (a, b, 7.25), (b, c, 3.0), (c, d, 4.5), (d, a, 2.0), (b, a, 30.0)]
    G.add_weighted_edges_from([*streets, (c, dead_end, 1.0), (b, b, 0.5)], weight="length")
    tour = traveling_salesman_problem(G, weight="length", nodes=[a, c])
    assert (tour, tour.cost) == ([a, b, c, d, a], 16.75)
    assert labelling_tsp(G, a, "length", nodes=[d], target=dead_end).cost == 28.0
    with pytest.raises(nx.NetworkXError, match=f"no path from stop {dead_end}"):
        traveling_salesman_problem(G, weight="length")


@pytest.mark.parametrize("offset", [10**9, 10**12])
@pytest.mark.parametrize("target", [None, 5])
def test_an_open_path_is_proven_whatever_is_added_to_every_weight(offset, target):
    chance = np.random.default_rng(2)
    xy = chance.random((4, 2))[chance.integers(4, size=27)] * 100 + chance.random((27, 2)) * 5
    cost = np.hypot(*(xy[:, None] - xy).T).astype(int) + chance.integers(3, size=(27, 27))
    plain, raised = (
        labelling_tsp(cost + more, 0, cycle=False, target=target) for more in (0, offset)
    )
    assert (raised.cost, raised.optimal) == (plain.cost + 26 * offset, True)
