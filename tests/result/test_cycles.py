"""`Tour.cycles` behaves as a list would, lazily, and never passes off a part as the whole."""

import copy
import gc
import math
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import networkx as nx
import pytest
from brute_force import canonical
from graphs import points

from nx_labeltsp import examples, labelling_tsp
from nx_labeltsp.solver.edges.ties import queue

BRANCHED = nx.Graph([*nx.complete_graph(4).edges, (0, 4), (0, 5), (0, 9), (2, 6), (6, 7), (6, 8)])
"""Its optimal walks pass nodes again."""


@pytest.mark.parametrize("G", [nx.complete_graph(7), nx.grid_2d_graph(4, 6), BRANCHED])
def test_indexing_and_slicing_agree_with_the_list(G, route):
    listed = list(iter(labelling_tsp(G).cycles))
    cycles = labelling_tsp(G).cycles  # afresh: the order must not depend on what is asked first
    for part in (slice(3, 9), slice(2, 900, 150), slice(None), slice(-4, None), slice(9, 2, -3)):
        assert cycles[part] == listed[part]
    assert [cycles[i] for i in (0, 1, 20, -1)] == [listed[i] for i in (0, 1, 20, -1)]
    assert cycles == listed and cycles != listed[:-1] and cycles != [*listed, listed[0]]
    assert (len(cycles), cycles.index(listed[7]), cycles.count(listed[7])) == (len(listed), 7, 1)
    assert next(reversed(cycles)) == listed[-1]
    for index in (len(listed), -len(listed) - 1):
        with pytest.raises(IndexError):
            cycles[index]


def test_in_checks_the_cycle_itself():
    cycles = labelling_tsp(examples.paper_2()).cycles
    assert [1, 4, 5, 3, 2, 1] in cycles and [1, 2, 3, 5, 4, 1] in cycles
    for other in ([1, 2, 3, 4, 5, 1], [4, 5, 3, 2, 1, 4], [1, 2, 1], [1, 9], [], [[1]], "abc", 7):
        assert other not in cycles
    assert [1, 3, 2, 4, 1] not in labelling_tsp(examples.counterexample()).cycles


def test_a_vast_set_streams_distinct_cycles():
    tour = labelling_tsp(nx.complete_graph(60))
    assert "num_cycles" not in repr(tour) and tour.cycles
    first = canonical(islice(tour.cycles, 1000), True)
    assert len(set(first)) == 1000 and all(sorted(c[1:]) == list(range(60)) for c in first)
    assert tour.num_cycles == math.factorial(59) // 2
    assert tour.cycles[-1] in tour.cycles and tour.cycles[-1] != tour.cycles[10**50]
    with pytest.raises(OverflowError, match="num_cycles"):
        len(tour.cycles)


def test_a_count_of_thousands_of_digits_can_be_shown():
    tour = labelling_tsp(nx.star_graph(3))
    tour.cycles._count = 10**5000
    assert "e+5000" in repr(tour)


def test_eighteen_stops_are_counted_however_many_orders_tie(logged):
    G = nx.complete_graph(18)
    nx.set_edge_attributes(G, 15, "weight")
    others = """0 8 39, 0 17 58, 1 4 49, 1 15 71, 1 17 20, 2 8 85, 2 17 2, 3 5 62, 3 9 52, 3 12 55,
        3 13 6, 4 15 23, 4 17 70, 5 9 13, 5 13 39, 5 14 50, 6 7 16, 6 12 64, 7 10 29, 7 15 45,
        7 17 75, 8 17 72, 9 12 84, 10 12 29, 11 13 74, 11 14 36, 15 16 22"""
    G.add_weighted_edges_from([*map(int, edge.split())] for edge in others.split(","))
    tour = labelling_tsp(G, cycle=False)
    assert (tour.cost, tour.num_cycles) == (231, 421_360_833_336) and "a tally" in logged()
    paths = [tour.cycles[tour.num_cycles * i // 7 - 1] for i in range(1, 8)]
    assert len(set(canonical(paths, True))) == 7 and all(path in tour.cycles for path in paths)


@pytest.mark.parametrize("route", ["narrow"], indirect=True)
def test_required_edges_take_no_room_in_the_tally(route, logged):
    """Each pair is one stop that can be turned round."""
    required = [(stop, stop + 1) for stop in range(0, 16, 2)]
    tour = labelling_tsp(nx.complete_graph(16), 0, required=required)
    assert tour.num_cycles == math.factorial(7) * 2**7 and "a tally over 16 stops" in logged()


@pytest.mark.parametrize("G", [nx.hypercube_graph(6), nx.grid_2d_graph(15, 15)])
def test_a_count_that_cannot_finish_says_so_and_iterating_still_works(G):
    tour = labelling_tsp(G, time_limit=1)
    tour.cycles._time_limit = 0.2  # the proof may need more on a slow machine
    with pytest.raises(nx.ExceededMaxIterations, match=r"time_limit=0.2 s.*were found.*Iterating"):
        tour.num_cycles  # noqa: B018
    first = canonical(islice(tour.cycles, 200), True)
    assert len(set(first)) == 200
    assert all(nx.is_path(G, c) and len(c) == tour.cost + 1 and set(c) == set(G) for c in first)


@pytest.mark.parametrize("route", ["regions"], indirect=True)
def test_past_the_memory_budget_counting_stops_and_listing_goes_on(route, monkeypatch):
    expected = list(iter(labelling_tsp(nx.grid_2d_graph(4, 6)).cycles))
    monkeypatch.setattr(queue, "MEMORY_BUDGET", 1000)
    tour = labelling_tsp(nx.grid_2d_graph(4, 6))
    with pytest.raises(nx.ExceededMaxIterations, match="memory"):
        tour.num_cycles  # noqa: B018
    assert list(iter(tour.cycles)) == expected and len(expected) == 37


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda t: pickle.loads(pickle.dumps(t))]
)
@pytest.mark.parametrize("G", [examples.paper_2(), nx.petersen_graph(), nx.grid_2d_graph(4, 8)])
def test_copies_and_pickles_are_whole(clone, G):
    tour = labelling_tsp(G, weight=lambda u, v, d: d.get("weight", 1))
    other = clone(tour)
    assert (type(other), other, other.cost, other.optimal) == (type(tour), tour, tour.cost, True)
    assert other.cycles == list(tour.cycles) and other.num_cycles == tour.num_cycles
    assert tour.cycles[-1] in other.cycles


@pytest.mark.parametrize(
    ("size", "options"),
    [(12, {}), (14, {}), (13, {"cycle": False}), (14, {"revisit": True}), (20, {}), (100, {})],
)
def test_a_kept_tour_holds_little_more_than_its_weights(size, options):
    G = points(size, 1)
    labelling_tsp(G, **options)  # for the imports
    tracemalloc.start()
    try:
        tour = labelling_tsp(G, **options)
        gc.collect(1)
        assert tour.optimal and tracemalloc.get_traced_memory()[0] < 50_000 + 40 * size**2
    finally:
        tracemalloc.stop()


def test_a_deep_copy_holds_the_copied_nodes():
    G = nx.cycle_graph([object() for _ in range(4)])
    H, tour = copy.deepcopy((G, labelling_tsp(G)))
    assert set(tour) == set(H) and tour.cycles == [tour]


def test_format_1_pickles_still_open():
    """The file holds the tours of paper_2, traced, and of the Petersen graph, uncounted."""
    listed, reopened = pickle.loads((Path(__file__).parents[1] / "format-1.pickle").read_bytes())
    assert (listed.cost, listed.num_cycles, listed.trace[-1].kept[0].cost) == (32, 2, 32)
    assert (reopened.cost, reopened.num_cycles, reopened.cycles[0]) == (11, 66, reopened)


def test_format_2_pickles_still_open():
    """The file holds an uncounted tour of K16 with two required edges, and a comparison."""
    tour, table = pickle.loads((Path(__file__).parents[1] / "format-2.pickle").read_bytes())
    assert (tour.cost, tour.num_cycles) == (16, 2 * math.factorial(13))
    assert [*range(1, 16), 0, 1] not in tour.cycles and table[0].cost == 32


def test_threads_give_the_answers_of_one():
    graphs = [points(60, seed, side=40) for seed in range(6)]

    def answer(G):
        return labelling_tsp(G).cycles[:50]

    shared = labelling_tsp(nx.grid_2d_graph(4, 8))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(answer, graphs)) == [answer(G) for G in graphs]
        lists = list(pool.map(lambda _: list(iter(shared.cycles)), range(4)))
    assert all(listed == lists[0] for listed in lists) and len(lists[0]) == 236
