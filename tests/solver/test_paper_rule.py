"""The published rule and the exact rule's trace, against the paper and a naive copy."""

import math
import random

import networkx as nx
import pytest
from public_data import DATA, needs_data

from nx_labeltsp import examples, labelling_tsp, read_graph

KEPT_1 = """\
11(1,2) 9(1,3) 9(1,4) 15(1,5) 16(1,6)
19(1,4,2) 15(1,4,3) 15(1,3,4) 18(1,4,5) 19(1,4,6)
25(1,3,4,2) 30(1,4,6,3) 24(1,3,4,5) 25(1,3,4,6)
34(1,3,4,5,2) 33(1,3,4,6,5) 32(1,3,4,5,6)
43(1,3,4,6,5,2) 49(1,3,4,5,2,6)
54(1,3,4,6,5,2,1)"""

KEPT_2 = """\
10(1,2) 10(1,3) 7(1,4) 8(1,5)
13(1,3,2) 13(1,2,3) 12(1,5,4) 11(1,4,5)
19(1,5,4,2) 19(1,4,5,3) 20(1,3,2,4) 21(1,2,3,5)
22(1,4,5,3,2) 22(1,5,4,2,3) 25(1,2,3,5,4) 24(1,3,2,4,5)
32(1,4,5,3,2,1) 32(1,5,4,2,3,1) 32(1,2,3,5,4,1) 32(1,3,2,4,5,1)"""


def undirected_counterexample():
    rows = [[0, 3, 3, 7, 5], [3, 0, 4, 9, 7], [3, 4, 0, 6, 1], [7, 9, 6, 0, 7], [5, 7, 1, 7, 0]]
    G = nx.Graph()
    G.add_weighted_edges_from((u + 1, v + 1, rows[u][v]) for u in range(5) for v in range(u + 1, 5))
    return G


@pytest.mark.parametrize(
    ("graph", "kept"), [(examples.paper_1, KEPT_1), (examples.paper_2, KEPT_2)]
)
def test_every_kept_label_is_the_papers(graph, kept):
    """A reader can follow the paper's examples label by label, in its order."""
    trace = labelling_tsp(graph(), rule="paper", trace=True).trace
    assert "\n".join(" ".join(map(str, z.kept)) for z in trace) == kept


@pytest.mark.parametrize(
    ("graph", "by_the_paper", "optimum", "count"),
    [
        (examples.paper_1, 54, 54, 1),
        (examples.paper_2, 32, 32, 2),
        (examples.counterexample, 23, 21, 1),
        (undirected_counterexample, 23, 22, 1),
    ],
)
def test_costs_under_both_rules(graph, by_the_paper, optimum, count):
    """The published rule keeps its faults and claims no proof; the default repairs them."""
    paper, exact = labelling_tsp(graph(), rule="paper"), labelling_tsp(graph())
    assert (paper.cost, paper.optimal, paper.lower_bound) == (by_the_paper, False, None)
    assert (exact.cost, exact.optimal, exact.num_cycles) == (optimum, True, count)


def test_reversed_final_labels_are_one_cycle():
    """The second example ends in four labels, which are two cycles."""
    assert labelling_tsp(examples.paper_2(), rule="paper").num_cycles == 2


def naive(G, exact, starts, closed, target):
    """Each iteration's (kept, candidates) as sets of (cost, path). Empty after a dead end."""
    kept = {(0, (start,)) for start in starts}
    iterations = [] if closed else [(kept, kept)]
    for z in range(1, len(G) + closed):
        final = z == len(G) + closed - 1
        made = {
            (cost + G[path[-1]][node]["weight"], (*path, node))
            for cost, path in kept
            for node in G[path[-1]]
            if (node == path[0] if final and closed else node not in path)
            and (final or node != target)
        }
        rivals = {}
        for cost, path in made:
            key = None if final else (path[-1], frozenset(path) if exact else None)
            rivals.setdefault(key, []).append((cost, path))
        kept = {label for group in rivals.values() for label in group if label[0] == min(group)[0]}
        iterations.append((kept, made))
    return iterations


def random_graph(seed):
    rng = random.Random(seed)
    G = nx.gnp_random_graph(rng.randint(2, 7), rng.choice([0.7, 1]), seed, rng.random() < 0.5)
    for edge in G.edges:
        G.edges[edge]["weight"] = rng.randint(-1, 3)
    return G


@pytest.mark.parametrize("rule", ["paper", "exact"])
@pytest.mark.parametrize(
    "form",
    [
        {"source": 0},
        {"cycle": False},
        {"source": 0, "cycle": False},
        {"target": 1},
        {"source": 0, "target": 1},
    ],
    ids=str,
)
def test_traces_equal_a_naive_implementation(rule, form):
    """Every label, with ties, negative weights and missing edges, for cycles and open paths."""
    closed, target = form == {"source": 0}, form.get("target")
    for seed in range(40):
        G = random_graph(seed)
        starts = [0] if "source" in form else set(G) - {target}
        expected = naive(G, rule == "exact", starts, closed, target)
        finals = expected[-1][0]
        if not finals:
            with pytest.raises(nx.NetworkXError):
                labelling_tsp(G, rule=rule, revisit=False, trace=True, **form)
            continue
        tour = labelling_tsp(G, rule=rule, revisit=False, trace=True, **form)
        found = [(sorted(z.kept), sorted(z.candidates)) for z in tour.trace]
        assert found == [(sorted(kept), sorted(made)) for kept, made in expected], seed
        assert tour.cost == min(finals)[0]
        assert {tuple(cycle) for cycle in tour.cycles} <= {path for _, path in finals}
        assert all(list(path) in tour.cycles for _, path in finals)


def test_floats_tie_despite_rounding():
    """0.1 + 0.2 ties with 0.15 + 0.15 in the labels too."""
    G = nx.DiGraph()
    G.add_weighted_edges_from([(1, 2, 0.1), (2, 4, 0.2), (1, 3, 0.15), (3, 4, 0.15)])
    G.add_weighted_edges_from([(4, 2, 1), (4, 3, 1), (2, 1, 1), (3, 1, 1)])
    tour = labelling_tsp(G, rule="paper", revisit=False, trace=True)
    assert list(map(str, tour.trace[1].kept)) == ["0.3(1,2,4)", "0.3(1,3,4)"]
    assert math.isclose(tour.cost, 2.3)
    assert tour.num_cycles == 2


def test_too_many_ties_are_a_clear_error():
    """Ties make the rule exponential; it stops at a stated number and names the way out."""
    with pytest.raises(nx.ExceededMaxIterations, match=r"100,000 tied labels.*rule='exact'"):
        labelling_tsp(nx.complete_graph(12), rule="paper")


def test_a_dead_end_blames_the_rule():
    """The only label that could get home is dropped, though the graph has a cycle."""
    G = nx.DiGraph()
    G.add_weighted_edges_from([(1, 2, 5), (2, 3, 5), (3, 4, 5), (4, 1, 5), (1, 4, 1), (4, 3, 1)])
    assert labelling_tsp(G, revisit=False).cost == 20
    with pytest.raises(nx.NetworkXError, match="paper's rule failed"):
        labelling_tsp(G, rule="paper", revisit=False)


@needs_data
@pytest.mark.parametrize(("name", "cost"), [("gr17", 2149), ("berlin52", 9357), ("kroA100", 29003)])
def test_the_rule_on_tsplib(name, cost):
    """The figures that the docs quote for how far the published rule is from the optimum."""
    assert labelling_tsp(read_graph(DATA / "tsplib" / f"{name}.tsp"), rule="paper").cost == cost
