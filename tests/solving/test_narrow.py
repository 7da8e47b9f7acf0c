"""Narrow graphs, proven and counted on their own edges: against brute force and the other ways."""

import csv
import os
import random

import networkx as nx
import pytest
from brute_force import WEIGHTS, canonical, walks
from public_data import DATA, needs_data

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver import tuning

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", 1))

PROVEN, COUNTED = "since it is narrow\nsearch took", "ties by the graph's edges\ncount took"

ENDS = {
    "cycle": lambda stops: (stops[0], stops[0]),
    "from home": lambda stops: (stops[0], None),
    "to a target": lambda stops: (None, stops[0]),
    "both given": lambda stops: (stops[0], stops[1]),
    "both free": lambda stops: (None, None),
}


def warehouse(r, aisles, cross_aisles, depth, weights, one_way):
    """Shuffled, with a few dead ends. This share of the aisles go one way, but not the first."""
    G, top = nx.DiGraph() if one_way else nx.Graph(), depth * (cross_aisles - 1)
    edges = [((a, y), (a + 1, y), 0) for a in range(aisles - 1) for y in range(0, top + 1, depth)]
    for a in range(aisles):
        way = r.choice([1, -1]) if a and r.random() < one_way else 0
        edges += [((a, y), (a, y + 1), way) for y in range(top)]
    edges += [(u, (u, "end"), 0) for u, *_ in r.sample(edges, 2)]
    for u, v, way in r.sample(edges, len(edges)):
        weight = WEIGHTS[weights](r)
        G.add_edges_from([(u, v)] * (way >= 0), weight=weight)
        uphill = one_way and r.random() < 0.1
        G.add_edges_from([(v, u)] * (way <= 0), weight=WEIGHTS[weights](r) if uphill else weight)
    return nx.convert_node_labels_to_integers(G)


def solved(G, stops, source, target):
    closed = source is not None and source == target
    return labelling_tsp(G, source, nodes=stops, cycle=closed, target=None if closed else target)


@pytest.mark.parametrize("route", ["narrow"], indirect=True)
@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("one_way", [0, 0.7])
def test_small_warehouses_give_the_walks_of_brute_force(route, one_way, ends, logged):
    r = random.Random(f"{one_way} {ends}")
    kinds = ["equal", "ties", "tenths", "floats", "near ties", "zeros"] * ROUNDS
    for weights in kinds:
        shape = (2, 2, 2) if weights == "zeros" else (r.randint(2, 4), r.randint(2, 3), 2)
        G = warehouse(r, *shape, weights, one_way)
        stops = r.sample(list(G), r.randint(4, 5))
        source, target = ENDS[ends](stops)
        cost, expected = walks(G, stops, source, target)
        tour, mirrored = solved(G, stops, source, target), not one_way and source == target
        expected = sorted(set(canonical(expected, mirrored)))
        assert tour.optimal and tour.cost == pytest.approx(cost, rel=1.1e-9)
        assert tour.num_cycles == len(expected)
        assert canonical(tour.cycles, mirrored) == expected
    assert PROVEN in logged() and COUNTED in logged()


@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("one_way", [0, 0.7])
def test_larger_ones_agree_with_the_search(one_way, ends, monkeypatch, logged):
    r = random.Random(f"{one_way} {ends}")
    monkeypatch.setattr(tuning, "NARROW_WORK_AT_ONCE", 10**9)
    for _ in range(ROUNDS):
        G = warehouse(r, 5, r.randint(2, 4), 5, r.choice(["equal", "ties", "tenths"]), one_way)
        stops = r.sample(list(G), 17)
        tour = solved(G, stops, *ENDS[ends](stops))
        count = tour.num_cycles
        with monkeypatch.context() as patch:
            patch.setattr(tuning, "NARROW_WORK", 0)
            other = solved(G, stops, *ENDS[ends](stops))
            assert (other.cost, other.num_cycles) == (pytest.approx(tour.cost), count)
        assert tour.cycles[count // 2] in other.cycles
    assert PROVEN in logged() and COUNTED in logged()


@pytest.mark.parametrize("route", ["branching"], indirect=True)
def test_a_long_sweep_waits_until_branching_is_slow(route, monkeypatch, logged):
    monkeypatch.setattr(tuning, "NARROW_WORK", 10**7)
    monkeypatch.setattr(tuning, "NARROW_WORK_AT_ONCE", 0)
    G = nx.petersen_graph()
    assert labelling_tsp(G, 0).num_cycles == 66
    assert logged().index("proof by bounds") < logged().index("since it is narrow")


@needs_data
def test_the_public_warehouses():
    with open(DATA / "aisles" / "costs.csv", newline="") as file:
        for row in csv.DictReader(file):
            lines = (DATA / "aisles" / f"{row['name']}.csv").read_text().splitlines()[1:]
            G = nx.parse_edgelist(lines, delimiter=",", nodetype=int, data=[("weight", int)])
            tour = labelling_tsp(G, nodes=range(1, int(row["picks"]) + 2))
            assert tour.optimal and tour.cost == int(row["cost"])
            assert tour.cycles[tour.num_cycles - 1] in tour.cycles
