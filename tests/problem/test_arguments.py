"""Homes, weights and graphs of every kind are read, and bad input is named."""

import math
import random
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from brute_force import canonical, once_each, random_graph
from graphs import from_matrix, points

from nx_labeltsp import examples, labelling_tsp


def test_the_default_source_is_node_1_or_else_the_first_stop():
    assert type(labelling_tsp(nx.complete_graph(4))[0]) is int
    assert labelling_tsp(nx.complete_graph(4))[0] == 1
    assert labelling_tsp(nx.complete_graph(4), source=None)[0] == 0
    assert labelling_tsp(nx.complete_graph(4), nodes=[3, 2])[0] == 3
    assert labelling_tsp(nx.complete_graph("abc"))[0] == "a"
    assert type(labelling_tsp(nx.complete_graph([0.0, 1.0, 2.0]), source=1)[0]) is float
    with pytest.raises(nx.NodeNotFound, match="Source 1"):
        labelling_tsp(nx.complete_graph("abc"), source=1)


def test_only_a_named_source_pins_an_open_path():
    assert labelling_tsp(nx.path_graph(4), cycle=False).cost == 3
    assert labelling_tsp(nx.path_graph(4), source=1, cycle=False) == [1, 0, 1, 2, 3]


def test_nodes_that_cannot_be_sorted():
    G = nx.cycle_graph([1, "a", (2, 3), frozenset({4}), 2.5])
    tour = labelling_tsp(G)
    assert set(tour) == set(G) and tour.num_cycles == 1


def test_inf_is_an_edge_never_taken():
    matrix = np.array([[0, 1, np.inf, 9], [1, 0, 1, np.inf], [np.inf, 1, 0, 1], [9, np.inf, 1, 0]])
    assert labelling_tsp(nx.from_numpy_array(matrix), source=0).cycles == [[0, 1, 2, 3, 0]]


def test_from_numpy_array_drops_zeros_and_so_allows_revisits():
    matrix = np.array([[0, 0, 1, 1], [0, 0, 1, 9], [1, 1, 0, 9], [1, 9, 9, 0]])
    assert labelling_tsp(nx.from_numpy_array(matrix)).cost == 6
    assert labelling_tsp(from_matrix(matrix)).cost == 11


@pytest.mark.parametrize("kind", [np.uint8, np.int64, np.float32, float, Decimal, Fraction])
def test_every_kind_of_number(kind, route):
    G = random_graph(random.Random(5), 7, False, "ties")
    cost, expected = once_each(G, list(G), 1, 1)
    scale = {Decimal: Decimal("0.1"), Fraction: Fraction(1, 3)}.get(kind, 80)
    for *_, data in G.edges(data=True):
        data["weight"] = kind(data["weight"] * scale)
    tour = labelling_tsp(G)
    assert tour.cost == int(cost) * scale
    assert type(tour.cost) is {np.uint8: int, np.int64: int, np.float32: float}.get(kind, kind)
    assert canonical(tour.cycles, True) == sorted(set(canonical(expected, True)))


@pytest.mark.parametrize("scale", [1e-9, 0.1, 1e9, 1e300, 10**30])
def test_scaling_changes_no_cycle(scale):
    G = points(40, 1, side=30)
    expected = canonical(labelling_tsp(G).cycles, True)
    assert len(expected) > 1
    assert (
        canonical(labelling_tsp(G, weight=lambda u, v, d: d["weight"] * scale).cycles, True)
        == expected
    )


@pytest.mark.parametrize("forbidden", [1e9, 1e18, sys.float_info.max])
def test_a_huge_weight_acts_as_a_missing_edge(forbidden):
    G = points(40, 2, side=30)

    def weight(instead):
        return lambda u, v, d: instead if (u + v) % 3 == 0 else d["weight"] * 0.01

    with_huge, without = (labelling_tsp(G, weight=weight(w)) for w in (forbidden, None))
    assert canonical(with_huge.cycles, True) == canonical(without.cycles, True)


def test_weight_functions_as_in_networkx():
    uphill = labelling_tsp(
        nx.complete_graph(3), weight=lambda u, v, d: 1 if v == (u + 1) % 3 else 5
    )
    assert (uphill.cycles, uphill.cost) == ([[1, 2, 0, 1]], 3)
    G = nx.MultiGraph([(1, 2, {"w": 5}), (1, 2, {"w": 2})])
    assert (
        labelling_tsp(G, weight=lambda u, v, keyed: max(d["w"] for d in keyed.values())).cost == 10
    )
    assert labelling_tsp(examples.paper_1(), weight=None).cost == 6


def test_views():
    G = examples.counterexample()
    assert labelling_tsp(G.reverse(copy=False)) == labelling_tsp(G)[::-1]
    assert labelling_tsp(G.subgraph([1, 2, 3])).cost == 14
    assert labelling_tsp(nx.restricted_view(nx.cycle_graph(5), [], [(0, 1)])).cost == 8


def test_a_weight_name_on_no_edge_warns_at_the_call():
    with pytest.warns(UserWarning, match="'lenght'") as caught:
        assert labelling_tsp(examples.paper_1(), weight="lenght").cost == 6
    assert [warning.filename for warning in caught] == [__file__]


def test_decimals_too_long_to_be_exact_say_so():
    with pytest.warns(UserWarning, match="compared as floats") as caught:
        assert labelling_tsp(triangle(Decimal(1) / 3)).cost == 2 + Decimal(1) / 3
    assert [warning.filename for warning in caught] == [__file__]


def triangle(weight):
    return nx.Graph([(1, 2, {"weight": weight}), (2, 3), (3, 1)])


@pytest.mark.parametrize(
    ("G", "arguments", "error", "message"),
    [
        (nx.Graph(), {}, nx.NetworkXPointlessConcept, "no nodes"),
        (triangle(1), {"nodes": []}, nx.NetworkXPointlessConcept, "empty"),
        (triangle(1), {"nodes": [1, 9]}, nx.NodeNotFound, "Stop 9"),
        (triangle(1), {"target": [9]}, nx.NodeNotFound, r"Target \[9\]"),
        (triangle(1), {"nodes": 3}, TypeError, "nodes"),
        (nx.empty_graph(2), {}, nx.NetworkXError, "no path from stop"),
        (nx.petersen_graph(), {"revisit": False}, nx.NetworkXError, "revisit=True"),
        (nx.tutte_graph(), {"revisit": False}, nx.NetworkXError, "revisit=True"),
        (triangle(math.nan), {}, ValueError, r"\(1, 2\)"),
        (triangle(-math.inf), {}, ValueError, r"\(1, 2\)"),
        (triangle(Decimal("sNaN")), {}, ValueError, r"\(1, 2\)"),
        (triangle(None), {}, TypeError, r"\(1, 2\)"),
        (triangle("3"), {}, TypeError, r"\(1, 2\)"),
        (triangle(1j), {}, TypeError, r"\(1, 2\)"),
        (nx.MultiGraph([(1, 2), (1, 2, {"weight": math.nan})]), {}, ValueError, r"\(1, 2\)"),
        (triangle(-1), {"revisit": True}, ValueError, "revisit=False"),
        (triangle(2**62), {}, ValueError, "too large"),
        (triangle(10**400), {}, ValueError, "too large"),
        (triangle(Decimal("1e400")), {}, ValueError, r"floats can: see edge \(1, 2\)"),
        (
            nx.Graph([(1, 2, {"weight": 1e308}), (2, 3, {"weight": 1e-305})]),
            {},
            ValueError,
            r"\(2, 3",
        ),
        (
            nx.Graph([(1, 2, {"weight": 10**400}), (2, 3, {"weight": 0.5})]),
            {},
            ValueError,
            r"\(1, 2",
        ),
        (nx.path_graph(5001), {}, ValueError, "5,000"),
        ("towns.csv", {}, TypeError, "read_graph"),
        (triangle(1), {"weight": ["w"]}, TypeError, "weight"),
        (triangle(1), {"rule": "fast"}, ValueError, "rule"),
        (triangle(1), {"revisit": "no"}, TypeError, "revisit"),
        (triangle(1), {"time_limit": -1}, ValueError, "time_limit"),
        (triangle(1), {"time_limit": math.nan}, ValueError, "time_limit"),
        (triangle(1), {"time_limit": "9"}, TypeError, "time_limit"),
        (triangle(1), {"workers": 0}, ValueError, "workers"),
        (triangle(1), {"workers": map}, TypeError, "workers"),
    ],
)
def test_bad_input_is_named(G, arguments, error, message):
    with pytest.raises(error, match=message):
        labelling_tsp(G, **arguments)


@pytest.mark.parametrize("weight", ["weight", "length", lambda u, v, data: 1])
def test_the_weight_in_the_place_of_the_source(weight):
    with pytest.raises(nx.NodeNotFound, match=r"second argument is the source.*weight="):
        labelling_tsp(nx.Graph([(1, 2, {"length": 3})]), weight)


@pytest.mark.parametrize("rule", ["exact", "paper"])
def test_a_cost_beyond_floats_is_an_error(rule):
    G = nx.complete_graph(4)
    nx.set_edge_attributes(G, 1e308, "weight")
    with pytest.raises(ValueError, match="more than a float can hold"):
        labelling_tsp(G, rule=rule)
