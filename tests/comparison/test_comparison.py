"""`compare`: every method solves the same problem, and no number in a row is taken on trust."""

import math
import pickle
import random
import subprocess
import sys
import warnings
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, permutations

import networkx as nx
import pandas as pd
import pytest
from matplotlib.figure import Figure

from nx_labeltsp import Comparison, compare, examples
from nx_labeltsp.comparison import contest

USUAL = ["exact", "paper", "christofides", "greedy", "simulated_annealing", "threshold_accepting"]


def complete(n, seed, kind=nx.Graph, low=1, high=50):
    G, chance = nx.complete_graph(range(1, n + 1), kind), random.Random(seed)
    nx.set_edge_attributes(G, {edge: chance.randint(low, high) for edge in G.edges}, "weight")
    return G


def brute_force(stops, distance):
    cycles = ([stops[0], *rest, stops[0]] for rest in permutations(stops[1:]))
    return min(sum(distance(u, v) for u, v in pairwise(cycle)) for cycle in cycles)


def fixed(*cycle):
    return lambda H, weight: list(cycle)


def answers(result):
    return [row._replace(seconds=0) for row in result]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("low, high", [(1, 50), (0, 2), (-50, -1)])
def test_costs_and_gaps_agree_with_brute_force(kind, low, high):
    """Zero and negative weights included: a worse cycle always has a positive gap."""
    G = complete(7, 3, kind, low, high)
    best = brute_force(list(G), lambda u, v: G[u][v]["weight"])
    result = compare(G)
    assert [row.method for row in result] == USUAL
    assert (result.optimal, result.lower_bound) == (True, best)
    for row in result:
        if row.method == "christofides" and G.is_directed():
            assert row[1:4] == (None, None, None) and "undirected" in row.note
            continue
        assert row.cycle[0] == row.cycle[-1] == 1 and sorted(row.cycle[1:]) == list(G)
        assert row.cost == nx.path_weight(G, row.cycle, "weight")
        assert row.gap == pytest.approx((row.cost - best) / abs(best))


def test_rows_are_what_networkx_itself_returns():
    """Weights are kept in the user's units, on which the temperature of annealing depends."""
    G, tsp = complete(12, 1), nx.approximation
    for *_, data in G.edges(data=True):
        data["weight"] *= 10
    assert [row.cost for row in compare(G, seed=5)[2:]] == [
        nx.path_weight(G, cycle, "weight")
        for cycle in (
            tsp.christofides(G),
            tsp.greedy_tsp(G, source=1),
            tsp.simulated_annealing_tsp(G, "greedy", source=1, seed=5),
            tsp.threshold_accepting_tsp(G, "greedy", source=1, seed=5),
        )
    ]


def test_sparse_graph_with_chosen_stops_and_a_weight_name():
    """Every method gets shortest paths under the right attribute, and returns a walk in G."""
    G, chance = nx.grid_2d_graph(4, 4), random.Random(0)
    nx.set_edge_attributes(G, {edge: chance.randint(0, 9) for edge in G.edges}, "km")
    stops = [(3, 3), (0, 0), (0, 3), (2, 1), (3, 0)]
    best = brute_force(stops, lambda u, v: nx.shortest_path_length(G, u, v, "km"))
    result = compare(G, (3, 3), "km", nodes=iter(stops[1:]))
    for row in result:
        assert row.cycle[0] == row.cycle[-1] == (3, 3) and set(row.cycle) >= set(stops)
        assert row.cost == nx.path_weight(G, row.cycle, "km") >= best
    assert result[0].cost == best


def test_a_poor_order_is_not_improved():
    """Going back for stops that were already passed is the method's own choice, and costs."""
    (row,) = compare(nx.path_graph(4), 0, methods=[fixed(0, 3, 1, 2, 0)])
    assert (row.cycle, row.cost) == ([0, 1, 2, 3, 2, 1, 2, 1, 0], 8)
    assert row.gap == pytest.approx(2 / 6)


def test_missing_edges_are_avoided_and_never_costed():
    """Without revisits, networkx still needs a complete graph; its filler is no real edge."""
    G = nx.cycle_graph(6)
    G.add_edge(0, 2, weight=math.inf)
    methods = ["greedy", "simulated_annealing", fixed(0, 2, 1, 3, 4, 5, 0)]
    greedy, annealed, mine = compare(G, 0, revisit=False, methods=methods)
    assert greedy.cost == annealed.cost == 6
    assert mine.cost is None and "missing edge (0, 2)" in mine.note


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("n, cost", [(1, 0), (2, 2), (3, 3)])
def test_one_to_three_stops(kind, n, cost):
    """networkx's functions raise on the smallest graphs, or leave the cycle open."""
    result = compare(nx.complete_graph(n, kind), methods=[*USUAL, "asadpour"])
    refused = "christofides" if kind is nx.DiGraph else "asadpour"
    assert {row.method for row in result if row.cycle is None} == {refused}
    assert {(r.cost, len(r.cycle), r.gap) for r in result if r.cycle} == {(cost, cost + 1, 0)}


def test_asadpour_runs_on_request():
    """It changes the graph that it is given, which must not be the user's."""
    G = examples.counterexample()
    (row,) = compare(G, methods="asadpour")
    assert row.cost == nx.path_weight(G, row.cycle, "weight") >= 21
    assert nx.utils.graphs_equal(G, examples.counterexample())


@pytest.mark.parametrize("number", [Fraction, Decimal, float])
def test_other_kinds_of_number(number):
    """Annealing divides by a float, which a Decimal refuses. Costs keep the user's type."""
    G = examples.paper_1()
    for *_, data in G.edges(data=True):
        data["weight"] = number(data["weight"]) / 4
    result = compare(nx.MultiGraph(G))
    assert result[0].cost == 13.5 and {type(row.cost) for row in result} == {number}


def test_a_function_gets_its_own_graph_with_the_users_nodes():
    """So one that wrecks its input harms nothing, and its cycle may start at any stop."""
    G, seen = nx.Graph(), []
    G.add_weighted_edges_from([("a", "b", 2), ("b", "c", 4)], "km")

    def wreck(H, weight):
        seen.append((list(H), weight, H["a"]["c"][weight]))
        H.clear()
        yield from "cabc"

    first, second = compare(G, "b", "km", methods=[wreck, wreck])
    assert seen == [(["b", "a", "c"], "km", 6)] * 2 and len(G) == 3
    assert first[:4] == second[:4] == ("wreck", list("bcbab"), 12, 0)


@pytest.mark.parametrize(
    "method, note",
    [
        (lambda H, weight: None, "returned NoneType"),
        (lambda H, weight: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda H, weight: ([1, 2, 3, 4, 5, 1], 32), "not a stop"),
        (fixed(), "misses stop 1"),
        (fixed(1, 2, 3, 4, 1), "misses stop 5"),
        (fixed(1, 2, 3, 4, 9, 1), "9, which is not a stop"),
        (fixed(1, 2, 3, 4, 5), "does not end where it starts"),
        (fixed(1, 2, 3, 2, 4, 5, 1), "stop 2 more than once"),
    ],
)
def test_a_bad_method_gets_a_row_saying_why(method, note):
    """And the methods after it still run."""
    bad, good = result = compare(examples.paper_2(), methods={"bad": method, "good": "exact"})
    assert bad[:4] == ("bad", None, None, None) and note in bad.note
    assert bad.note in str(result)
    assert (good.method, good.cost) == ("good", 32)


def test_gaps_at_a_zero_optimum_and_at_a_float_tie():
    """No division by zero, and no gap from the order in which floats were summed."""
    G = nx.complete_graph(4)
    nx.set_edge_attributes(G, dict.fromkeys(nx.cycle_graph(4).edges, 0), "weight")
    result = compare(G, methods=["exact", fixed(0, 2, 1, 3, 0)])
    assert [row.gap for row in result] == [0, math.inf]
    assert [bar.get_width() for bar in result.plot(Figure().subplots()).patches] == [0, 0]
    G = nx.Graph()
    G.add_weighted_edges_from([(1, 2, 0.1), (2, 3, 0.2), (3, 1, 0.3)])
    there, back = compare(G, methods=[fixed(1, 2, 3, 1), fixed(1, 3, 2, 1)])
    assert there.cost != back.cost and there.gap == back.gap == 0


def test_without_a_proof_gaps_are_to_the_bound(monkeypatch):
    """The table and every row say so, in place of a warning."""

    def cut_short(search, clock, workers):
        search.limit = "time"

    monkeypatch.setattr("nx_labeltsp.solver.edges.proof.search.Search.run", cut_short)
    G = examples.paper_1()
    bound = sum(min(data["weight"] for data in G[u].values()) for u in G)
    with warnings.catch_warnings(action="error"):
        result = compare(G)
    assert (result.optimal, result.lower_bound) == (False, bound)
    for row in result:
        assert row.gap == pytest.approx(row.cost / bound - 1) and "lower bound" in row.note
    assert "not proven" in str(result) and "not proven" in result._repr_html_()


def test_heuristics_still_run_when_the_exact_rule_finds_nothing(monkeypatch):
    """There is then nothing to measure a gap to."""

    def give_up(*arguments):
        raise nx.ExceededMaxIterations("No cycle was found")

    monkeypatch.setattr(contest, "solve", give_up)
    result = compare(nx.complete_graph(5), methods=["exact", "greedy"])
    assert [(row.cost, row.gap) for row in result] == [(None, None), (5, None)]
    assert "No cycle" in result[0].note and "No gaps" in str(result)


def test_seed_repeats_and_leaves_the_global_state_alone():
    """Nor does a row depend on which other methods ran."""
    G, state = complete(9, 2), random.getstate()
    assert answers(compare(G, seed=7)) == answers(compare(G, seed=7, methods=USUAL[::-1]))[::-1]
    compare(G, seed=None)
    assert random.getstate() == state


def test_a_fresh_process_stays_light_and_ignores_the_hash_seed(monkeypatch):
    """Small graphs wait for no heavy import, and ties among string nodes break the same way."""
    script = (
        "import sys, networkx as nx, nx_labeltsp\n"
        "assert not {'matplotlib', 'tabulate', 'scipy', 'numba'} & set(sys.modules)\n"
        "print([row.cycle for row in nx_labeltsp.compare(nx.complete_graph('abcdefg'))])\n"
        "assert 'numba' not in sys.modules"
    )
    outputs = set()
    for hash_seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        outputs.add(subprocess.check_output([sys.executable, "-c", script]))
    assert len(outputs) == 1


def test_frame_pickle_html_and_chart():
    """Each form holds the same rows, and a user's text stays text."""
    name = r"<b>$\bad{$"
    result = compare(examples.counterexample(), methods={name: "paper", "007": "christofides"})
    frame = pd.DataFrame(result)
    assert list(frame.columns) == ["method", "cycle", "cost", "gap", "seconds", "note"]
    assert (frame.cost[0], frame.cycle[0]) == (23, result[0].cycle)
    assert list(pickle.loads(pickle.dumps(result))) == list(result)
    assert isinstance(result[:0], Comparison) and "method" in str(result[:0])
    assert name in str(result) and "007" in str(result) and "9.52%" in str(result)
    assert "<b>" not in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()
    ax = result.plot(Figure().subplots())
    ax.figure.draw_without_rendering()
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([200 / 21, 0])


@pytest.mark.parametrize(
    "arguments, error, words",
    [
        ({"methods": ["greddy"]}, ValueError, "'greddy'.*greedy"),
        ({"methods": []}, ValueError, "empty"),
        ({"methods": {"mine": 3}}, TypeError, "names or functions"),
        ({"seed": "x"}, TypeError, "seed"),
        ({"time_limit": 0}, ValueError, "time_limit"),
        ({"source": 9}, nx.NodeNotFound, "9"),
        ({"revisit": False}, nx.NetworkXError, "exactly once"),
    ],
)
def test_bad_input_raises(arguments, error, words):
    """A mistake in the call is no method's failure, so it is not hidden in a row."""
    with pytest.raises(error, match=words):
        compare(nx.path_graph(4), **arguments)
