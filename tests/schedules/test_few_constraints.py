"""A few constraints on many stops, against the ranking of the problem without them."""

import math
from itertools import accumulate, islice, pairwise

import networkx as nx
import numpy as np
import pytest
from ways import take_way

from nx_labeltsp import from_points, labelling_tsp, ranked_cycles


def test_a_shift_limit_that_does_not_bind_keeps_the_proof():
    D = np.random.default_rng(1).integers(1, 1000, (100, 100))
    tour = labelling_tsp(D, missing=math.inf, windows={0: (0, 1893)})
    assert (tour.cost, tour.optimal) == (1875, True)
    assert tour.num_cycles == labelling_tsp(D, missing=math.inf).num_cycles


@pytest.mark.parametrize("shape", ["cycle", "path", "directed"])
def test_the_sieve_finds_the_first_allowed_cycles_of_the_plain_ranking(shape, logged):
    chance, asked = np.random.default_rng(4), {"source": 0, "cycle": shape != "path"}
    G = from_points(chance.integers(60, size=(36, 2)), metric="manhattan")
    G = nx.DiGraph(chance.integers(1, 60, (36, 36))) if shape == "directed" else G
    plain = list(islice(ranked_cycles(G, **asked), 1500))
    ways = [(c, way) for c, one in plain for way in (one, one[::-1])[: 1 + (shape == "cycle")]]

    def times(way):
        steps = (G.edges[step]["weight"] for step in pairwise(way))
        return dict(zip(way[1:], accumulate(steps), strict=True))

    known = times(plain[-1][1])
    a, b, c = max(
        (chance.permutation(range(1, 36))[:3].tolist() for _ in range(300)),
        key=lambda stops: (
            (known[stops[0]] < known[stops[1]])
            * sum(
                at[stops[0]] > at[stops[1]] or at[stops[2]] > known[stops[2]]
                for at in (times(way) for _, way in ways[:12])
            )
        ),
    )
    allowed = [
        (cost, way) for cost, way in ways if (at := times(way))[a] < at[b] and at[c] <= known[c]
    ]
    tour = labelling_tsp(G, **asked, before=[(a, b)], windows={c: (None, known[c])})
    assert tour.optimal and plain[0][0] <= tour.cost == allowed[0][0] < plain[-1][0]
    assert sorted(tour.cycles) == sorted(way for cost, way in allowed if cost == tour.cost)
    assert "sifted the cycles" in logged()


def test_the_sieve_waits_at_a_stop_that_has_a_break_and_no_last_time(monkeypatch, logged):
    take_way("sieve", monkeypatch)
    G, windows = nx.complete_graph(6), {1: [(None, 1), (50, None)], 0: (0, 20)}
    tour = labelling_tsp(G, 0, windows=windows)
    assert tour.num_cycles == 24 and {cycle[1] for cycle in tour.cycles} == {1}
    assert "without the constraints" in logged()


def test_a_constant_on_every_weight_does_not_stall_the_ranking():
    D = np.random.default_rng(0).integers(1, 60, (14, 14))
    costs = [
        [
            cost - 14 * more
            for cost, _ in islice(ranked_cycles(D + more, windows={1: (0, 300 + 10 * more)}), 9)
        ]
        for more in (10_000, 1000)
    ]
    assert costs[0] == costs[1] and len(set(costs[0])) > 1
