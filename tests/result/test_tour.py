"""A `Tour` is a list, whose attributes stay as they were."""

import copy
import json

import networkx as nx

from nx_labeltsp import Tour, examples, labelling_tsp


def test_the_result_is_a_list_that_networkx_and_json_accept():
    G = examples.paper_1()
    tour = labelling_tsp(G)
    assert isinstance(tour, Tour) and tour == [1, 3, 4, 6, 5, 2, 1][:: 1 if tour[1] == 3 else -1]
    assert nx.path_weight(G, tour, "weight") == tour.cost == tour.lower_bound == 54
    assert json.loads(json.dumps(tour)) == tour and tour.trace is None
    assert repr(tour) == f"Tour({list(tour)}, cost=54, optimal=True, num_cycles=1)"


def test_later_changes_do_not_reach_the_attributes():
    G = nx.grid_2d_graph(4, 4)
    before = copy.deepcopy(G)
    tour = labelling_tsp(G)
    assert nx.utils.graphs_equal(G, before)
    first = list(tour)
    G.clear()
    tour.clear()
    tour.cycles[0].clear()
    assert (tour.cycles[0], tour.num_cycles, tour.cost) == (first, 6, 16)
