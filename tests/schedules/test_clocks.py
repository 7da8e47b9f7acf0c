"""Kinds of time, `travel` in its forms, a graph's own defaults, and what each refuses."""

import math
import pickle
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_labeltsp import (
    Cycle,
    Visit,
    compare,
    labelling_tsp,
    ranked_cycles,
    traveling_salesman_problem,
)

MINUTE = timedelta(minutes=1)
NINE = datetime(2030, 1, 31, 9)
KM = [[0, 1, 5], [5, 0, 1], [1, 5, 0]]
MINUTES = [[0, 30, 10], [10, 0, 30], [30, 10, 0]]


def town():
    G = nx.Graph()
    for u, v, km, minutes in ("H", "a", 2, 10), ("a", "b", 3, 20), ("b", "H", 4, 15):
        G.add_edge(u, v, weight=km, minutes=minutes, drive=minutes * MINUTE)
    return G


@pytest.mark.parametrize(
    ("given", "returned"),
    [
        (lambda t: t.strftime("%H:%M"), datetime.time),
        (lambda t: t.strftime("%I:%M %p"), datetime.time),
        (datetime.time, None),
        (lambda t: t, None),
        (datetime.isoformat, lambda t: t),
        (lambda t: t.replace(tzinfo=ZoneInfo("Asia/Kolkata")), None),
        (pd.Timestamp, None),
        (lambda t: pd.Timestamp(t, tz="Europe/Oslo"), None),
        (np.datetime64, None),
    ],
)
@pytest.mark.parametrize(
    "day",
    [
        {"travel": "minutes", "time_unit": "minutes", "service": 5},
        {"travel": "drive", "service": np.timedelta64(5, "m")},
        {"weight": "drive", "service": pd.Timedelta(minutes=5)},
    ],
)
def test_times_come_back_in_the_kind_that_went_in(given, returned, day):
    def at(*minutes, kind=returned or given):
        return [None if m is None else kind(NINE + m * MINUTE) for m in minutes]

    windows = {
        "a": at(0, 30, kind=given),
        "b": [at(300, None, kind=given), at(200, 210, kind=given)],
    }
    tour = pickle.loads(pickle.dumps(labelling_tsp(town(), windows=windows, **day)))
    assert tour.times == at(-540, 0, 200) and type(tour.times[1]) is type(at(0)[0])
    rows = at(None, None, 20), at(30, 30, 35), at(55, 200, 205), at(220, None, None)
    assert tour.timetable == [Visit(stop, *row) for stop, row in zip("HabH", rows, strict=True)]


def test_aware_times_count_real_time_across_a_change_of_clocks():
    oslo = ZoneInfo("Europe/Oslo")
    leave, due = (datetime(2030, 3, 31, h, m, tzinfo=oslo) for h, m in [(1, 55), (3, 5)])
    day = {"travel": "drive", "windows": {"H": (leave, None), "a": (None, due.astimezone(UTC))}}
    assert labelling_tsp(town(), **day).times[1].isoformat() == "2030-03-31T03:05:00+02:00"
    day["windows"]["a"] = None, due - MINUTE
    with pytest.raises(nx.NetworkXError, match=r"2030-03-31 03:04\+02:00. Home is 'H'"):
        labelling_tsp(town(), **day)


CLOCKS = {"windows": {"a": ("9:00", "10:00")}, "time_unit": "minutes"}
NUMBERS = {"windows": {"a": (0, 99)}}


@pytest.mark.parametrize(
    ("asked", "error", "said"),
    [
        ({"windows": {"a": ("9:00", 600)}}, TypeError, "a time of day, but .* is a number"),
        ({"windows": {"a": (time(9), NINE)}}, TypeError, "one kind of time"),
        ({"windows": {"a": (NINE, NINE.replace(tzinfo=UTC))}}, TypeError, "without a time zone"),
        ({"windows": {"a": (time(9, tzinfo=UTC), None)}}, TypeError, "without a date"),
        ({"windows": {"a": (date(2030, 1, 31), None)}}, TypeError, "number or a clock time"),
        ({"windows": {"a": ("9", "10")}}, TypeError, "no time such as"),
        ({"windows": {"a": (pd.NaT, NINE)}}, ValueError, "NaT"),
        ({"windows": {"a": []}}, TypeError, "or a list of such"),
        ({"windows": {"a": [(0, 1), 5]}}, TypeError, "or a list of such"),
        ({"windows": {"a": ("22:00", "2:00")}}, ValueError, "Use dates"),
        ({"windows": {"a": ("22:00", "26:00")}}, ValueError, "Use dates"),
        (CLOCKS | {"windows": {"a": ("23:59", "24:00")}}, ValueError, "pass midnight.*Use dates"),
        (CLOCKS | {"time_unit": None}, TypeError, "Clock times need time_unit"),
        (CLOCKS | {"time_unit": "min"}, ValueError, "not 'min'"),
        (CLOCKS | {"time_unit": None, "travel": "drive", "service": 5}, TypeError, "time_unit"),
        (CLOCKS | {"service": -MINUTE}, ValueError, "not negative"),
        (NUMBERS | {"service": MINUTE}, TypeError, "time_unit"),
        (NUMBERS | {"travel": "drive"}, TypeError, "time_unit"),
        (NUMBERS | {"travel": "mins"}, ValueError, "No edge has .*'mins'.*'minutes'"),
        (NUMBERS | {"travel": MINUTES}, TypeError, "only if G is one"),
        (NUMBERS | {"travel": lambda *edge: -1}, ValueError, "negative travelling time -1"),
        (NUMBERS | {"travel": lambda *edge: math.nan}, ValueError, "has travelling time nan"),
        (NUMBERS | {"travel": lambda u, *_: MINUTE if u == "a" else 1}, TypeError, "durations"),
        ({"travel": "minutes"}, ValueError, "travel needs windows"),
        ({"windows": {"a": (2e300, None), "b": (None, 1.5e300)}}, ValueError, "beyond 1e"),
        (NUMBERS | {"service": 10**301}, ValueError, "beyond 1e"),
        (
            CLOCKS | {"windows": {"H": ("8:00", None), "b": (None, "8:03")}},
            nx.NetworkXError,
            "latest time, 08:03. Home is 'H', which can be left from 08:00",
        ),
        (
            CLOCKS
            | {"windows": {"H": ("8:00", None), "b": (None, "8:04")}, "init_cycle": [*"Hab"]},
            ValueError,
            "reaches 'b' at 08:05, and its latest time is 08:04",
        ),
    ],
)
def test_refusals(asked, error, said):
    with pytest.raises(error, match=said):
        labelling_tsp(town(), **asked)


def test_an_edge_that_is_not_taken_does_not_widen_the_tolerance():
    matrix = np.full((4, 4), 60.0)
    matrix[2, 3] = matrix[3, 2] = 1e9
    asked = {"before": [(1, 2)], "missing": math.inf}
    assert labelling_tsp(matrix, **asked, windows={1: (1.7e9, None), 2: (None, 1.7e9 + 60)}).optimal
    for latest in 1.7e9 + 59, 1.7e9 - 1:
        with pytest.raises(nx.NetworkXError, match="No order"):
            labelling_tsp(matrix, **asked, windows={1: (1.7e9, None), 2: (None, latest)})


@pytest.mark.parametrize(("weight", "leave"), [(2, 8.5), (Decimal(2), Decimal("8.5"))])
def test_a_closing_time_of_another_type_can_set_the_departure(weight, leave):
    G = nx.cycle_graph(3, nx.DiGraph)
    tour = labelling_tsp(G, 0, lambda *edge: weight, windows={1: (0, 10.5), 2: (50, 60)})
    assert repr(tour.timetable[0].leave) == repr(leave)


@pytest.mark.parametrize("solve", [labelling_tsp, traveling_salesman_problem])
def test_travel_as_a_matrix(solve):
    day = {"windows": {2: (None, "0:10")}, "revisit": False}
    for travel in np.array(MINUTES, "m8[m]"), [[m * MINUTE for m in row] for row in MINUTES]:
        assert solve(KM, travel=travel, **day).cost == 15
        assert solve(travel, **day).times[1] == time(0, 10)
    costs, times = (pd.DataFrame(rows, [*"xyz"], [*"xyz"]) for rows in (KM, MINUTES))
    for travel in times, times.iloc[::-1], MINUTES:
        tour = solve(costs, travel=travel, windows={"z": (0, 10)}, revisit=False)
        assert (tour.stops, tour.times) == ([*"xzy"], [0, 10, 20])
    for travel, said in (
        ([[0]], "1 rows"),
        (times.rename(index=str.upper, columns=str.upper), "'x'"),
    ):
        with pytest.raises(ValueError, match=said):
            solve(costs, travel=travel, windows={"z": (0, 10)})


def test_an_edge_with_no_time_is_hidden_and_one_with_no_attribute_is_named():
    assert (
        labelling_tsp(KM, travel=[[0, None, 1], [1, 0, 1], [1, 1, 0]], windows={1: None}).cost == 15
    )
    G = town()
    G.edges["H", "b"]["minutes"] = math.inf
    assert labelling_tsp(G, travel="minutes", revisit=True, **NUMBERS) == [*"HabaH"]
    del G.edges["H", "b"]["minutes"]
    with pytest.warns(UserWarning, match="'H', 'b'.* counts 1") as caught:
        labelling_tsp(G, travel="minutes", **NUMBERS)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("weight", ["km", lambda u, v, keyed: min(d["km"] for d in keyed.values())])
def test_of_parallel_edges_the_quickest_of_the_lightest_counts(weight):
    G = nx.MultiGraph([(0, 1, {"km": km, "min": m}) for km, m in [(1, 9), (1, 7), (2, 3)]])
    assert labelling_tsp(G, 0, weight, travel="min", windows={1: (0, 7)}).times == [0, 7]
    with pytest.raises(nx.NetworkXError, match="quicker but dearer"):
        labelling_tsp(G, 0, weight, travel="min", windows={1: (0, 6)})


def test_the_refusal_speaks_of_quicker_paths_only_where_there_are_some():
    G = town()
    with pytest.raises(nx.NetworkXError, match=r"from 0\. To serve as many"):
        labelling_tsp(G, travel="minutes", revisit=True, windows={"b": (0, 14)})
    G.add_edge("H", "b", weight=6, minutes=14)
    with pytest.raises(nx.NetworkXError, match="quicker but dearer"):
        labelling_tsp(G, travel="minutes", revisit=True, windows={"b": (0, 14)})


def test_windows_from_a_frame():
    frame = pd.DataFrame({"stop": [*"abb"], "opens": ["9:00", "8:00", "13:00"], "service": 5})
    frame["closes"] = "9:30", "8:10", "14:00"
    tour = labelling_tsp(town(), windows=frame, travel="minutes", time_unit="minutes")
    assert sorted(cycle.timetable[-1].arrive for cycle in tour.cycles) == [
        time(9, 15),
        time(13, 20),
    ]
    tour = labelling_tsp(town(), windows=frame, travel="drive", service=0)
    assert min(cycle.timetable[-1].arrive for cycle in tour.cycles) == time(9, 10)


def test_a_graph_holds_defaults():
    G = town()
    G.graph["labeltsp"] = {"source": "a", "cycle": False, "travel": "minutes", "service": 1}
    G.graph["labeltsp"] |= {"windows": {"H": (0, 10)}, "trace": False}
    _, ranked = next(ranked_cycles(G, windows=None))
    sent = nx.approximation.traveling_salesman_problem(G, cycle=False, backend="labeltsp")
    for found in labelling_tsp(G), traveling_salesman_problem(G), ranked, sent:
        assert (found, found.times) == ([*"aHb"], [0, 10, 26])
    assert labelling_tsp(G, cycle=True) == traveling_salesman_problem(G, cycle=True) == [*"aHba"]
    assert labelling_tsp(G, "H", travel=(), service={}).times == [0, 2, 5]
    assert labelling_tsp(G, windows={}).times is None
    with pytest.raises(ValueError, match="'cycle', which compare cannot keep"):
        compare(G)
    G.graph["labeltsp"] = {"window": {"H": (0, 10)}}
    with pytest.raises(ValueError, match="has 'window'"):
        traveling_salesman_problem(G)


def test_every_cycle_is_a_cycle_that_keeps_its_attributes():
    G = nx.path_graph(3)
    for cycle in labelling_tsp(G, 0).cycles[0], next(ranked_cycles(G, 0))[1]:
        cycle.reverse(), cycle.pop()
        for kept in cycle, pickle.loads(pickle.dumps(cycle)):
            assert type(kept) is Cycle and (kept.stops, kept.skipped) == ([0, 1, 2], [])
    route = pickle.loads(b"cnx_labeltsp\n_restore\n(VRoute\n(I0\nI1\nl(I0\nI1\nl(I0\nI5\nltR.")
    assert (type(route), route.times, route.timetable) == (Cycle, [0, 5], None)


def test_a_plain_cycle_starts_a_search_as_the_walk_that_it_is():
    G, ends = nx.path_graph(3), {"source": 0, "target": 1}
    known = labelling_tsp(G, **ends).cycles[0]
    assert labelling_tsp(G, **ends, windows={2: (0, 2)}, init_cycle=known).stops == [0, 2, 1]
