"""What `before`, `windows` and `service` refuse and explain, and the promises of every call."""

import copy
import csv
import math
import pickle
import warnings
from decimal import Decimal
from fractions import Fraction
from itertools import count
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from public_data import DATA, needs_data
from ways import without_the_edge_search

from nx_labeltsp import compare, from_points, labelling_tsp, ranked_cycles, read_graph
from nx_labeltsp.solver.paths import steering, sweeps
from nx_labeltsp.solver.runtime.limits import Clock

LINE = from_points({"home": (0, 0), "a": (10, 0), "b": (20, 0), "c": (-10, 0)}, metric="manhattan")
OPEN = {"a": (0, None)}


@pytest.mark.parametrize(
    ("asked", "error", "said"),
    [
        ({"before": [("a", "z")]}, nx.NodeNotFound, "'z' of before"),
        ({"windows": {"z": (0, 1)}}, nx.NodeNotFound, "'z' of windows"),
        ({"windows": OPEN, "service": {"z": 1}}, nx.NodeNotFound, "'z' of service"),
        ({"before": [("a", "c")], "nodes": ["a", "b"]}, ValueError, "'c' of before is not a stop"),
        ({"windows": {"a": (5, 4)}}, ValueError, "closes at 4, before it opens at 5"),
        ({"windows": {"a": (math.nan, 4)}}, ValueError, "NaN"),
        ({"windows": OPEN, "service": -1}, ValueError, "not negative"),
        ({"windows": {}, "service": 1}, ValueError, "needs windows"),
        ({"windows": OPEN, "rule": "paper"}, ValueError, "paper's rule"),
        ({"windows": OPEN, "weight": lambda *edge: -1}, ValueError, "travelling time"),
        ({"windows": {"a": ("9:00", "10:00")}}, TypeError, "unit of the weights"),
        ({"windows": {"a": 5}}, TypeError, r"\(earliest, latest\)"),
        ({"windows": [(0, 5)]}, TypeError, "must map stops"),
        ({"before": ("a", "b")}, TypeError, "must hold pairs"),
        ({"before": [{"a", "b"}]}, TypeError, "no order"),
        ({"before": nx.Graph([("a", "b")])}, TypeError, "DiGraph"),
        ({"before": [("b", "a")], "init_cycle": list(LINE)}, ValueError, "serves 'a' before 'b'"),
        ({"windows": {"c": (0, 12)}, "init_cycle": list(LINE)}, ValueError, "reaches 'c' at 50"),
    ],
)
def test_refusals(asked, error, said):
    with pytest.raises(error, match=said):
        labelling_tsp(LINE, **asked)


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"before": [("a", "home")]}, "'a' cannot come before 'home', which is home"),
        ({"before": [("a", "a")]}, "'a' cannot come before itself"),
        ({"before": [("a", "b"), ("b", "c"), ("c", "a")]}, "'a' must .* 'b' must .* 'c' must"),
        ({"before": [("a", "b")], "target": "a"}, "'b' must come before 'a' by the ends"),
        ({"windows": {"b": (0, 19)}}, "'b' cannot be served by its latest time, 19"),
        ({"windows": {"home": (0, 39)}}, "'b' cannot be served in time to be back at 'home' by 39"),
        ({"windows": {"a": (0, 29), "c": (0, 29)}}, "'a' must come before 'c' to be on time, 'c'"),
        ({"windows": {"a": (0, 20)}, "before": [("b", "a")]}, "'b' must come before 'a' as a pair"),
        ({"windows": {"home": (0, 59), "a": (0, None)}, "service": None}, "'b' must come before"),
        ({"windows": {"home": (0, 65)}, "service": 2}, "each breaks one of the windows"),
    ],
)
def test_an_impossible_request_says_why(asked, said):
    with pytest.raises(nx.NetworkXError, match=said):
        labelling_tsp(LINE, **asked)


def test_empty_arguments_are_none_and_a_pair_from_home_is_not():
    G = nx.complete_graph(4)
    plain = labelling_tsp(G, 0, before=nx.DiGraph(), windows={})
    assert (plain.num_cycles, plain.times, plain.cycles[1].timetable) == (3, None, None)
    assert labelling_tsp(G, 0, before=nx.DiGraph([(0, 1)])).num_cycles == 6


@pytest.mark.parametrize(
    ("weight", "service", "kind"),
    [
        (2, 1.0, int),
        (2, 0.5, float),
        (2.0, 1, float),
        (Decimal(2), 1, Decimal),
        (2, Fraction(1, 3), Fraction),
    ],
)
def test_times_have_the_type_of_the_weights_if_it_can_hold_them(weight, service, kind):
    G = nx.cycle_graph(3)
    nx.set_edge_attributes(G, weight, "weight")
    times = labelling_tsp(G, 0, windows={1: (np.int64(3), 3)}, service=service).times
    assert times == [0, 3, 5 + service] and {type(time) for time in times} == {kind}


def test_floats_meet_a_window_within_the_tolerance_counted_from_the_departure():
    G = nx.DiGraph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 0.2}), (2, 0, {"weight": 0.1})])
    assert labelling_tsp(G, 0, windows={2: (None, 0.3)}).times == [0, 0.1, 0.1 + 0.2]
    assert labelling_tsp(G, 0, windows={0: (2e9, None), 2: (None, 2e9 + 0.3)}).optimal
    for windows in {2: (None, 0.2999999)}, {0: (2e9, None), 2: (None, 2e9 + 0.29)}:
        with pytest.raises(nx.NetworkXError):
            labelling_tsp(G, 0, windows=windows)


def test_two_orders_of_service_can_share_a_walk():
    tour = labelling_tsp(nx.path_graph(3), 0, before=[(0, 1)])
    assert tour.cycles == [[0, 1, 2, 1, 0]] * 2 and tour.cycles.count(tour) == 2
    assert sorted(cycle.stops for cycle in tour.cycles) == [[0, 1, 2], [0, 2, 1]]
    assert tour.cycles.index(tour, 1) == 1
    back = labelling_tsp(nx.path_graph(3), 0, before=[(2, 1)])
    again = labelling_tsp(nx.path_graph(3), 0, before=[(2, 1)], init_cycle=back)
    assert again.stops == [0, 2, 1]


def scattered(size):
    points = np.random.default_rng(5).integers(100, size=(size, 2))
    return from_points(points, metric="manhattan"), {"windows": {3: (400, 410), 4: (150, 411)}}


def test_wherever_time_runs_out_the_order_is_allowed_and_the_bound_true(monkeypatch):
    G, asked = scattered(16)
    monkeypatch.setattr(steering, "FIRST_WIDTH", 20)
    least, outcomes = labelling_tsp(G, **asked).cost, set()
    for looks in (0, 3, 20, 45, 70, 120, 170):
        counter = count()
        monkeypatch.setattr(Clock, "running", lambda *a, c=counter, n=looks, **k: next(c) < n)
        try:
            with warnings.catch_warnings(action="ignore"):
                tour = labelling_tsp(G, **asked, trace=True)
        except nx.ExceededMaxIterations as error:
            outcomes.add("one may exist" in str(error) and "none")
            continue
        times = dict(zip(tour.stops, tour.times, strict=True))
        assert tour.lower_bound <= least <= tour.cost and 400 <= times[3] <= 410
        assert tour.optimal or list(pickle.loads(pickle.dumps(tour)).cycles) == [tour]
        outcomes.add("some")
    assert outcomes == {"none", "some"}


def test_a_known_order_survives_any_time_limit():
    G, asked = scattered(16)
    best = labelling_tsp(G, **asked)
    with pytest.warns(RuntimeWarning, match="Raise time_limit"):
        assert labelling_tsp(G, **asked, init_cycle=best, time_limit=1e-9).cost == best.cost


def test_the_memory_budget_ends_the_search_and_the_count_but_not_the_listing(monkeypatch):
    without_the_edge_search(monkeypatch)
    monkeypatch.setattr(steering, "FIRST_WIDTH", 5)
    monkeypatch.setattr(steering, "WIDTH", 4)
    monkeypatch.setattr(steering, "MOST_GUIDE_ARCS", 10)
    monkeypatch.setattr(sweeps, "MEMORY_BUDGET", 5000)
    with pytest.warns(RuntimeWarning, match="memory budget"):
        assert not labelling_tsp(scattered(16)[0], before=[(3, 4), (5, 6), (8, 7)]).optimal
    tour = labelling_tsp(nx.complete_graph(7), 0, before=[(1, 2)])
    with pytest.raises(nx.ExceededMaxIterations, match="memory"):
        len(tour.cycles)
    assert len({tuple(cycle) for cycle in tour.cycles}) == 360


def test_the_trace_shows_times_and_labels_still_unpack():
    tour = labelling_tsp(LINE, windows={"c": (0, 10)}, service=1, trace=True)
    assert "10(home,c)@10*" in str(tour.trace) and "not allowed" in str(tour.trace)
    cost, path = label = copy.deepcopy(tour).trace[-1].kept[0]
    assert (cost, path[:2], label.time) == (60, ("home", "c"), 63)
    G, asked = scattered(14)
    assert "@" in str(labelling_tsp(G, **asked, trace=True).trace).partition("cheapest")[2]


def test_progress_workers_ranking_and_dispatch(capsys):
    asked = {"windows": {"c": (0, 10)}, "before": [("b", "a")]}
    tour = labelling_tsp(LINE, **asked, progress=True, workers=2)
    assert "best 60  bound 60" in capsys.readouterr().err
    assert [cycle.times for _, cycle in ranked_cycles(LINE, **asked, within=0)] == [[0, 10, 40, 50]]
    sent = nx.approximation.traveling_salesman_problem(LINE, backend="labeltsp", **asked)
    assert sent.stops == tour.stops == ["home", "c", "b", "a"]
    assert pickle.loads(pickle.dumps(tour.cycles[0])).times == tour.times


def test_a_pickle_of_format_3_keeps_opening():
    tour = pickle.loads((Path(__file__).parents[1] / "format-3.pickle").read_bytes())
    assert (tour.stops[1], tour.times[:3], tour.num_cycles) == (5, [0, 1, 4], 2520)
    assert tour.cycles[2000].times == tour.times


SOP = """NAME: small
TYPE: SOP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
4
 0  1  5  1000000
-1  0 -1  2
-1  3  0  1
-1 -1 -1  0
EOF
"""


@pytest.mark.parametrize("text", [SOP, SOP.replace("SECTION\n4", "SECTION")])
def test_an_sop_file(text, tmp_path):
    (path := tmp_path / "small.sop").write_text(text)
    G = read_graph(path)
    assert (3, 2) in G.graph["before"]
    assert repr(labelling_tsp(G)) == "Tour([1, 3, 2, 4, 1], cost=10, optimal=True, num_cycles=1)"
    assert labelling_tsp(G, cycle=False) == [1, 3, 2, 4]
    with pytest.raises(ValueError, match="cannot keep the pairs"):
        compare(G)


@needs_data
@pytest.mark.parametrize("name", ["ESC12.sop", "br17.10.sop", "ESC25.sop", "rbg109a.sop"])
def test_published_optima(name):
    with open(DATA / "schedules" / "optima.csv", newline="") as file:
        row = next(row for row in csv.DictReader(file) if row["file"] == name)
    tour = labelling_tsp(read_graph(DATA / "schedules" / name))
    assert tour.optimal and tour.cost == int(row["cost"])
    assert row["cycles"] in ("", str(tour.num_cycles))


def test_a_long_wait_for_the_first_window_does_not_widen_the_tolerance():
    matrix, noon = [[0, 1.5, 1.5], [1.5, 0, 1.5], [1.5, 1.5, 0]], 1_700_000_000
    assert labelling_tsp(matrix, windows={1: (noon, noon), 2: (noon, noon + 1.5)}).num_cycles == 1
    with pytest.raises(nx.NetworkXError, match="No order"):
        labelling_tsp(matrix, windows={1: (noon, noon), 2: (noon, noon + 1.49)})
