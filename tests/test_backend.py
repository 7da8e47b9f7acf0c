"""The three ways in from networkx code."""

import inspect
import math
import os
import subprocess
import sys
from functools import partial

import networkx as nx
import pytest

from nx_labeltsp import Tour, labelling_tsp, traveling_salesman_problem

theirs = nx.approximation.traveling_salesman_problem

WAYS_IN = {
    "import": traveling_salesman_problem,
    "method": lambda G, **options: theirs(G, method=labelling_tsp, **options),
    "backend": lambda G, **options: theirs(G, backend="labeltsp", **options),
}


@pytest.mark.parametrize("way", WAYS_IN.values(), ids=WAYS_IN)
def test_a_weight_named_length_with_tuples_as_nodes(way):
    G = nx.complete_graph([(0, i) for i in range(5)])
    nx.set_edge_attributes(G, 10, "length")
    star = [(0, 2 * i % 5) for i in range(6)]
    nx.add_path(G, star, length=1, weight=99)
    assert nx.path_weight(G, way(G, weight="length"), "length") == 5


def test_with_a_method_the_call_is_networkx_own():
    G, method = nx.petersen_graph(), nx.approximation.greedy_tsp
    tour = traveling_salesman_problem(G, method=method, source=3)
    assert type(tour) is list and tour == theirs(G, method=method, source=3)


def test_the_backend_declines_a_method():
    with pytest.raises(NotImplementedError):
        theirs(nx.cycle_graph(4), method=nx.approximation.greedy_tsp, backend="labeltsp")


@pytest.mark.filterwarnings("error")
def test_no_stale_weights_and_no_cache_warning():
    G = nx.cycle_graph(4)
    assert theirs(G, backend="labeltsp").cost == 4
    G[0][1]["weight"] = 9
    tour = theirs(G, backend="labeltsp", time_limit=5)
    assert isinstance(tour, Tour) and tour.cost == 6


@pytest.mark.parametrize("weight", [2**60, math.inf, None, -0.0, "too many stops"])
def test_under_priority_networkx_answers_what_we_refuse(weight, monkeypatch):
    G = nx.cycle_graph(4)
    if weight == "too many stops":
        monkeypatch.setattr("nx_labeltsp.problem.statement.MOST_STOPS", 3)
    else:
        G.add_edge(*((0, 2) if weight is None else (3, 4)), weight=weight)
    expected = theirs(G)
    with nx.config.backend_priority(algos=["labeltsp"]):
        tour = theirs(G)
    assert isinstance(tour, Tour) if weight == 0 else (type(tour), tour) == (list, expected)


def test_a_call_meant_for_us_keeps_our_error():
    G = nx.Graph([(0, 1, {"weight": 2**60}), (1, 2)])
    with pytest.raises(ValueError, match="too large"):
        theirs(G, backend="labeltsp")
    with pytest.raises(TypeError, match="time_limt"):
        theirs(G, backend="labeltsp", time_limt=5)
    with nx.config.backend_priority(algos=["labeltsp"]):
        assert type(theirs(G)) is list
        for ours in {"backend": "labeltsp"}, {"time_limit": 5}, {"method": labelling_tsp}:
            with pytest.raises(ValueError, match="too large"):
                theirs(G, **ours)


def ring(weight=1, kind=nx.Graph, **graph):
    G = kind(nx.cycle_graph(4), **graph)
    G[0][1]["weight"] = weight
    return G


NOT_FOR_NETWORKX = [
    (ring(before=[(1, 2), (2, 1)]), {}, nx.NetworkXError, "before"),
    (ring(before=[(1, 9)]), {}, nx.NodeNotFound, "before"),
    (ring(fixed_edges=[(0, 1)]), {}, ValueError, "fixed_edges"),
    (
        nx.Graph([(0, 1, {"weight": 2**60}), (1, 2)], labeltsp={"source": 0}),
        {},
        ValueError,
        "large",
    ),
    (ring(), {"source": 9}, nx.NodeNotFound, "Source 9"),
    (ring(kind=nx.DiGraph), {"source": 9}, nx.NodeNotFound, "Source 9"),
    (ring(), {"nodes": [0, 9]}, nx.NodeNotFound, "Stop 9"),
    (ring(), {"nodes": 9}, TypeError, "nodes must"),
    (ring(math.nan), {}, ValueError, r"\(0, 1\)"),
    (ring(-1), {}, ValueError, r"\(0, 1\)"),
    (ring("far"), {}, TypeError, r"\(0, 1\)"),
    (nx.Graph([(0, 1), (2, 3)]), {}, nx.NetworkXError, "no path"),
    (nx.DiGraph([(0, 1), (1, 2)]), {}, nx.NetworkXError, "no path"),
]


@pytest.mark.parametrize(("G", "options", "error", "words"), NOT_FOR_NETWORKX)
def test_under_priority_a_question_that_networkx_would_get_wrong_keeps_our_error(
    G, options, error, words
):
    with nx.config.backend_priority(algos=["labeltsp"]), pytest.raises(error, match=words):
        theirs(G, **options)


def test_under_priority_running_out_of_time_is_no_refusal(monkeypatch):
    def late(*args, **kwargs):
        raise nx.ExceededMaxIterations("too late")

    monkeypatch.setattr("nx_labeltsp.api.labelling_tsp", late)
    with nx.config.backend_priority(algos=["labeltsp"]), pytest.raises(nx.ExceededMaxIterations):
        theirs(ring())


def test_under_priority_networkx_gets_the_keywords_of_its_own_heuristic():
    G = ring()
    with nx.config.backend_priority(algos=["labeltsp"]):
        tour = theirs(G, tree=nx.path_graph(4))
    assert (type(tour), tour) == (list, theirs(G, tree=nx.path_graph(4)))


def test_our_function_takes_the_backend_keyword():
    G = nx.petersen_graph()
    assert traveling_salesman_problem(G, backend="labeltsp").cost == 11
    assert traveling_salesman_problem(G, backend=None).cost == 11
    assert traveling_salesman_problem(G, backend="networkx") == theirs(G)


@pytest.mark.parametrize(
    "method", [labelling_tsp, traveling_salesman_problem, partial(labelling_tsp, time_limit=5)]
)
@pytest.mark.parametrize("way", ["import", "backend"])
def test_our_own_method_solves_directly(way, method):
    ends = {"source": 0, "target": 2, "cycle": False}
    assert WAYS_IN[way](nx.path_graph(3), method=method, **ends) == [0, 1, 2]


def test_the_config_sets_defaults_for_dispatched_calls_alone():
    G, config = nx.cycle_graph(4), nx.config.backends.labeltsp
    with config(time_limit=5):
        assert theirs(G, backend="labeltsp").cycles._time_limit == 5
        assert theirs(G, backend="labeltsp", time_limit=7).cycles._time_limit == 7
        method = partial(labelling_tsp, time_limit=9)
        assert theirs(G, method=method, backend="labeltsp").cycles._time_limit == 9
        assert traveling_salesman_problem(G).cycles._time_limit == 60
    priority = nx.config.backend_priority(algos=["labeltsp"])
    with config(workers=0), priority, pytest.raises(ValueError, match="workers"):
        theirs(G)


def test_networkx_help_lists_every_keyword():
    extra = (
        inspect.signature(labelling_tsp).parameters.keys() - inspect.signature(theirs).parameters
    )
    listed = theirs.__doc__.partition("labeltsp : ")[2]
    assert [name for name in extra if f" {name} : " not in listed] == []


def test_networkx_own_tests_pass_on_the_backend(tmp_path):
    """Those that call the function. The rest of that file never reaches a backend."""
    module = "networkx.algorithms.approximation.tests.test_traveling_salesman"
    chosen = "test_TSP_ or directed_tsp_impossible"
    command = [sys.executable, "-m", "pytest", "--pyargs", module, "-k", chosen, "-q"]
    env = {**os.environ, "NETWORKX_TEST_BACKEND": "labeltsp", "NETWORKX_FALLBACK_TO_NX": "True"}
    command += ["--log-level=INFO", "-rP"]
    done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "problem: a cycle through" in done.stdout


def test_the_priority_variable_upgrades_unchanged_code():
    code = """if True:
        import sys, networkx as nx
        assert "nx_labeltsp" not in sys.modules and "numpy" not in sys.modules
        tsp, G = nx.approximation.traveling_salesman_problem, nx.petersen_graph()
        print(tsp(G).cost, tsp(G).num_cycles, tsp(G.to_directed(), seed=1).cost)
        print(type(tsp(G, method=nx.approximation.greedy_tsp)).__name__, nx.diameter(G))"""
    env = {**os.environ, "NETWORKX_BACKEND_PRIORITY": "labeltsp"}
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["11", "66", "11", "list", "2"], "")
