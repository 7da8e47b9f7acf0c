"""What a trace holds, and that it costs the answer nothing."""

import base64
import copy
import pickle
import random
from functools import partial

import networkx as nx
import pytest

from nx_labeltsp import Label, examples, labelling_tsp
from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.statement import read_problem
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solving.optima import first_walks
from nx_labeltsp.trace import recording


def weighted(stops, seed, most=4, directed=False):
    rng, G = random.Random(seed), nx.complete_graph(stops, nx.DiGraph if directed else nx.Graph)
    for edge in G.edges:
        G.edges[edge]["weight"] = rng.randint(1, most)
    return G


def test_a_label_is_written_as_in_the_paper():
    """Also for floats, whose sums would otherwise show their rounding error."""
    assert str(Label(15, (1, 4, 3))) == "15(1,4,3)"
    assert str(Label(0.1 + 0.2, ("a", "b"))) == "0.3(a,b)"


@pytest.mark.parametrize("rule", ["exact", "paper"])
@pytest.mark.parametrize("stops", [1, 2, 3, 7, 11])
@pytest.mark.parametrize("form", [{}, {"cycle": False}, {"target": 0}, {"revisit": True}], ids=str)
def test_a_trace_never_changes_the_answer(rule, stops, form):
    """The same cycles in the same order, with K entries that end at the tour's cost."""
    G = weighted(stops, seed=stops, most=9)
    plain = labelling_tsp(G, rule=rule, **form)
    traced = labelling_tsp(G, rule=rule, trace=True, **form)
    assert plain.trace is None
    assert (traced, traced.cost, list(traced.cycles)) == (plain, plain.cost, list(plain.cycles))
    assert len(traced.trace) == stops
    assert {label.cost for label in traced.trace[-1].kept} == {plain.cost}
    assert all(set(z.kept) <= set(z.candidates) for z in traced.trace)
    assert str(traced.trace).startswith("Trace of")


@pytest.mark.parametrize("directed", [False, True])
def test_above_ten_stops_it_holds_the_labels_on_optimal_cycles(directed):
    """All of them and no other, both ways round where a cycle can be reversed."""
    G = weighted(11, seed=3, directed=directed)
    tour = labelling_tsp(G, trace=True)
    ways = [*tour.cycles, *(cycle[::-1] for cycle in tour.cycles if not directed)]
    for z, iteration in enumerate(tour.trace):
        paths = {tuple(way[: z + 2]) for way in ways}
        assert sorted(iteration.kept) == sorted((nx.path_weight(G, p, "weight"), p) for p in paths)
    assert "only labels that lie on optimal cycles" in str(tour.trace)
    assert "cut" not in str(tour.trace)


def test_with_revisits_labels_are_over_stops():
    """A step costs a shortest path, and the heading warns that paths are not walks."""
    trace = labelling_tsp(nx.path_graph(5), source=0, nodes=[0, 2, 4], trace=True).trace
    assert trace[0].kept == [(2, (0, 2)), (4, (0, 4))]
    assert "Labels are over stops" in str(trace)


@pytest.mark.parametrize(("stops", "rule"), [(8, "exact"), (8, "paper"), (11, "exact")])
def test_a_cut_trace_says_so_and_stays_right(monkeypatch, stops, rule):
    """Its lists are bounded, its kept labels are truly kept, and it still ends at the answer."""
    G = weighted(stops, seed=0, most=2)
    whole = labelling_tsp(G, rule=rule, trace=True)
    monkeypatch.setattr(recording, "most_recorded", lambda stops: 5)
    cut = labelling_tsp(G, rule=rule, trace=True)
    for few, every in zip(cut.trace, whole.trace, strict=True):
        assert 0 < len(few.kept) <= len(few.candidates) <= 5
        assert set(few.kept) <= set(few.candidates)
        assert all(cost == nx.path_weight(G, path, "weight") for cost, path in few.kept)
        assert "is cut" in str(whole.trace) or set(few.kept) <= set(every.kept)
    assert cut.trace[-1].kept[0].cost == cut.cost == whole.cost
    assert "is cut: at most 5 per iteration" in str(cut.trace)
    assert "every label" not in str(cut.trace)


@pytest.mark.parametrize(("optimal", "said"), [(True, "is cut"), (False, "not proven optimal")])
def test_a_trace_made_out_of_time_has_one_cycle_and_says_why(optimal, said):
    """With the clock spent, the tour's own labels are recorded and not passed off as all."""
    G = weighted(11, seed=3)
    model = Model(read_problem(G, 1, "weight", None, True, None, None), Clock(None))
    tour = labelling_tsp(G)
    trace = recording.exact_trace(
        model, partial(first_walks, tour.cycles._answers), optimal, Clock(-1)
    )
    assert trace[-1].kept == [(tour.cost, tuple(tour))]
    assert said in str(trace)


def test_it_is_a_sequence_that_pickles_and_copies():
    """A tour keeps its trace wherever it goes."""
    tour = labelling_tsp(examples.paper_2(), trace=True)
    assert tour.trace[1:3] == list(tour.trace)[1:3]
    for other in pickle.loads(pickle.dumps(tour)), copy.deepcopy(tour):
        assert other.trace == tour.trace
        assert str(other.trace) == str(tour.trace)


def test_a_pickle_of_the_first_release_opens():
    """Renaming a class, a module or a field of the trace would strand users' saved tours."""
    stored = base64.b64decode(
        "gASVKgEAAAAAAACMEW54X2xhYmVsdHNwLnRyYWNllIwFVHJhY2WUk5QpgZR9lCiMC19pdGVyYXRpb25zlF2UKIwV"
        "bnhfbGFiZWx0c3AuaXRlcmF0aW9ulIwJSXRlcmF0aW9ulJOUKYGUfZQojARrZXB0lF2UaAeMBUxhYmVslJOUSwFL"
        "AUsAhpSGlIGUYYwKY2FuZGlkYXRlc5RdlGgSYXViaAkpgZR9lChoDF2UaA9LAksBSwBLAYeUhpSBlGFoE12UaBph"
        "dWJljAZfc2NvcGWUaAeMBVNjb3BllJOUKYGUfZQojAVzdG9wc5RdlChLAUsAZYwFaG9sZHOUjAVleGFjdJSMBmNs"
        "b3NlZJSIjAlmaXhlZF9lbmSUiYwHcmV2aXNpdJSJjAZjdXRfYXSUTnVidWIu"
    )
    assert str(pickle.loads(stored)) == str(labelling_tsp(nx.path_graph(2), trace=True).trace)
