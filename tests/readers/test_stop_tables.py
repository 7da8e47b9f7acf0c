"""Tables about the stops: their headings, their times and their units."""

import zoneinfo
from datetime import UTC, datetime, time, timedelta
from functools import partial

import networkx as nx
import openpyxl
import pandas as pd
import pytest

from nx_labeltsp.readers.stop_tables import file_table, frame_windows
from nx_labeltsp.readers.stops.pair_table import read_pairs
from nx_labeltsp.readers.stops.window_table import TimeUnits, read_windows
from nx_labeltsp.readers.tables.roles import title_unit, unit_of

G = nx.complete_graph(["Depot", "Old Mill", "Quay", "Start"])
MINUTES, UNKNOWN = TimeUnits("minutes", "minutes"), TimeUnits(None, None)


@pytest.fixture
def table(tmp_path):
    def table(read, text, graph=G):
        if text is not None:
            (tmp_path / "table").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return file_table(graph, str(tmp_path / "table"), "table", read, False).arguments

    return table


@pytest.fixture
def windows(table):
    return lambda text, units=MINUTES, graph=G: table(
        partial(read_windows, units=units), text, graph
    )


def headings(text):
    return [heading.strip() for heading in text.split(",")]


@pytest.mark.parametrize(
    "heading",
    headings("""earliest, Earliest Start, not before, no earlier than, open, opens at, open from,
    start, TW_START, windowStart, ready time, arrive after, Time (from), start (earliest), min,
    Opening Time (hh:mm), window opens, delivery window start, release date"""),
)
def test_headings_of_the_earliest_time(windows, heading):
    assert windows(f"stop,{heading} / Quay,20")["windows"] == {"Quay": (20, None)}


@pytest.mark.parametrize(
    "heading",
    headings("""latest, latest start, start by, not after, no later than, open until, close, due,
    Due Date, deadline (min), must start by, start (latest), start before, max start, tw_end,
    latest arrival time, start no later than, start deadline,
    deadline (minutes from start)"""),
)
def test_headings_of_the_latest_time(windows, heading):
    assert windows(f"stop,{heading} / Quay,20")["windows"] == {"Quay": (None, 20)}


@pytest.mark.parametrize(
    "header",
    headings("""closed from, ready by, not open before, finish by, latest departure, last start,
    never start after, end of break, due after"""),
)
def test_one_known_word_gives_no_role(windows, header):
    with pytest.raises(ValueError, match="stop, earliest, latest"):
        windows(f"stop,{header} / Quay,20")


@pytest.mark.parametrize(
    "text",
    [
        "stop,gate opens,gate shuts / Quay,10,20",
        "stop,gate shuts,gate opens / Quay,20,10",
        "stop,earliest,last start / Quay,10,20",
        "Kunde,frühe Grenze,latest / Quay,10,20",
        "stop,start,stop time / Quay,10,20",
        "stop,wann / Quay,10-20",
        "stop,lat,lon,alku,loppu,demand / Quay,47,8,10,20,3",
    ],
)
def test_unknown_headings_go_by_position_and_say_so(windows, text):
    with pytest.warns(UserWarning, match="Quay from 10 to 20"):
        assert windows(text)["windows"] == {"Quay": (10, 20)}


NINE = time(9), time(17, 30)
MARCH = datetime(2026, 3, 31, 9), datetime(2026, 3, 31, 17, 30)


@pytest.mark.parametrize(
    ("text", "window"),
    [
        ("Quay,9:00,17:30", NINE),
        ("Quay 09:00:00 17:30:00", NINE),
        ("Quay\t9 AM\t5:30 p.m.", NINE),
        ("Quay;9h;17h30", NINE),
        ("Quay,09:00-17:30", NINE),
        ("stop,opening hours / Quay,9 \N{EN DASH} 5:30pm", NINE),
        ("stop,time_window / Quay,9 to 17:30", NINE),
        ("stop,Start,End / Quay,9:00,17:30", NINE),
        ("Week 12 /  / stop,open,close / Quay,9:00,17:30 / Quay,,", NINE),
        ('[{"name": "Quay", "time_window": ["9:00", "17:30"]}]', NINE),
        ('{"Quay": ["9:00", "17:30"]}', NINE),
        ("Quay,12:00 AM,noon", (time(0), time(12))),
        ("Quay,18:00,24:00", (time(18), time(23, 59, 59))),
        ("Quay,18:00,00:00", (time(18), time(23, 59, 59))),
        ("Quay,20:00:00,26:00:00", (1200, 1560)),
        ("Quay,2026-03-31 09:00,2026-03-31T17:30:00", MARCH),
        ("Quay,3/31/2026 9:00 AM,3/31/2026 5:30 PM", MARCH),
        ("Quay;31.03.2026 09:00;31 Mar 2026 17:30", MARCH),
        ("Quay,2026-03-31 09:00-17:30", MARCH),
        ("stop,date,from,to / Quay,2026-03-31,9:00,17:30", MARCH),
        (
            "Quay,2026-03-31T09:00Z,2026-03-31T19:30+02:00",
            tuple(t.replace(tzinfo=UTC) for t in MARCH),
        ),
        ("stop,due / Quay,2026-03-31", (None, datetime(2026, 3, 31, 23, 59, 59))),
        ("Quay,01/02/2026 9:00,01/02/2026 17:30", NINE),
        ("stop,open (h),close (h) / Quay,9,17.5", (540, 1050)),
        ("stop,opening hours / Quay,9-17.5", (540, 1050)),
        ("stop,opening hours / Quay,540-1050", (540, 1050)),
        ("stop,date,open,close / Quay,2026-03-31,1,2", (1, 2)),
        ("Quay,1,2 / Quay,5,6", [(1, 2), (5, 6)]),
        ("stop,open 1,close 1,open 2,close 2 / Quay,1,2,5,6", [(1, 2), (5, 6)]),
        ('stop,slots / Quay,"9-11am, 2-5pm"', [(time(9), time(11)), (time(14), time(17))]),
        ("stop,hours / Quay,9:00-11:00;14:00-17:00", [(time(9), time(11)), (time(14), time(17))]),
    ],
)
def test_ways_to_write_a_window(windows, text, window):
    assert windows(text)["windows"] == {"Quay": window}


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("service", "90"), ("stay (h)", "1.5"), ("Duration", "1:30"), ("time on site", "1h 30m")],
)
def test_service_comes_in_the_unit_of_travel(windows, heading, cell):
    assert windows(f"stop,open,close,{heading} / Quay,1,2,{cell}")["service"] == {"Quay": 90}
    by_clock = windows(f"stop,open,close,{heading} / Quay,1:00,2:00,{cell}")["service"]
    assert by_clock["Quay"] in (90, timedelta(minutes=90))


def test_a_workbooks_time_cells_are_times_of_day(windows, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Quay", *NINE])
    book.save(tmp_path / "table")
    assert windows(None)["windows"] == {"Quay": NINE}
    assert windows(None, UNKNOWN) == {"windows": {"Quay": (32_400, 63_000)}}


@pytest.mark.parametrize(
    ("text", "units", "said"),
    [
        ("Quay,9:00,10:00", UNKNOWN, "line 1: '9:00' is a clock time.*time_unit="),
        ("stop,open (h),service (min) / Quay,9,5", UNKNOWN, "time_unit="),
        ("Quay,9:00,10:00,5", TimeUnits(None, None, open=True), "name no unit"),
        ("Quay,480,10:00", MINUTES, "unlike times"),
        ("Quay,9:00,2026-03-31 10:00", MINUTES, "unlike times"),
        ("Quay,01/02/2026 9:00,02/02/2026 9:00", MINUTES, "the day or the month"),
        ("Quay,2026-02-30 9:00,", MINUTES, "is no date"),
        ("Quay,9:00,closed", MINUTES, "'closed' is no time"),
        ("Quay,1,2,5 / Quay,3,4,6", MINUTES, "line 2: 'Quay' has another service"),
        ("stop,due,service (min) / Quay,9:00,5:00", MINUTES, "no plain length of time"),
        ("stop,open,earliest,latest / Quay,1,2,3", MINUTES, "two columns have one meaning"),
        ("stop,deadline,parcels per hour / Quay,20,30", MINUTES, "cannot tell what is in"),
        ("earliest,latest,service / Quay,50,60", MINUTES, "which column names the stops"),
    ],
)
def test_refusals(windows, text, units, said):
    with pytest.raises(ValueError, match=said):
        windows(text, units)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("stop,open,close,lunch / Quay,8:00,17:00,12:00-13:00", "not read: 'lunch'"),
        ("stop,open,close,Standzeit / Quay,1,2,5", "not read: 'Standzeit'"),
        ("stop,weekday,open,close / Quay,Mon,1,2 / Quay,Tue,5,6", "not read: 'weekday'"),
        ("stop,open,close,service needed / Quay,1,2,5", "the service in 'service needed'"),
        ("stop,hard deadline / Quay,20", "Quay from any time to 20"),
        ("stop,date,open,close / Quay,Mon,1,2 / Depot,Tue,1,2", "not read: 'date'"),
        ("Quay,9.30,10.00", "'9.30' is read as a plain number"),
        ("Quay,0930,1000", "'0930' is read as a plain number"),
    ],
)
def test_doubts(windows, text, said):
    with pytest.warns(UserWarning, match=said):
        windows(text)


def test_numbered_stops_are_told_from_times_and_from_an_index(windows):
    numbered = nx.complete_graph(9)
    for text in "3,1,2", ",stop,open,close / 0,3,1,2", "id,open,close,node / 0,1,2,3.0":
        assert windows(text, graph=numbered)["windows"] == {3: (1, 2)}


def test_frames_are_read_as_files_are():
    frame = pd.DataFrame(
        {"stop": ["Quay", "Depot"], "due": ["9:30", None], "stay (min)": [5, None]}
    )
    expected = {
        "windows": {"Quay": (None, time(9, 30)), "Depot": (None, None)},
        "service": {"Quay": timedelta(minutes=5)},
    }
    assert frame_windows(frame, G) == frame_windows(frame.set_index("stop"), G) == expected
    frame = pd.DataFrame({"window": [(1, 2), [(3, 4), (5, 6)]]}, index=[(0, 0), (0, 1)])
    found = frame_windows(frame, nx.grid_2d_graph(2, 2))
    assert found == {"windows": {(0, 0): (1, 2), (0, 1): [(3, 4), (5, 6)]}}
    frame = pd.DataFrame([[1, 2], [3, 4]])
    with pytest.warns(UserWarning, match="0 from 1 to 2"):
        assert frame_windows(frame, nx.path_graph(2)) == {"windows": {0: (1, 2), 1: (3, 4)}}
    stamp = pd.Timestamp("2026-03-31 09:00", tz=zoneinfo.ZoneInfo("UTC"))
    frame = pd.DataFrame({"open": [stamp, pd.NaT]}, index=["Quay", "Depot"])
    assert repr(frame_windows(frame, G)["windows"]["Quay"]) == repr((stamp, None))
    with pytest.raises(ValueError, match="windows, row 1: 'soon' is no time"):
        frame_windows(pd.DataFrame({"due": ["soon"]}, index=["Quay"]), G)


@pytest.mark.parametrize(
    "text",
    [
        "Quay,Old Mill /     / ",
        "Quay,Old Mill,ring at 5",
        "7;Quay;Old Mill",
        "note,first,then / frozen,Quay,Old Mill",
        "destination,origin / Old Mill,Quay",
        "stop,blocked by / Old Mill,Quay",
        "task,depends on,lag / Old Mill,Quay,5",
        "predecessor,stop / Quay,Old Mill",
        "stop,must come before / Quay,Old Mill",
        "dropoff_id,pickup_id / Old Mill,Quay",
    ],
)
def test_pairs(table, text):
    assert table(read_pairs, text) == {"before": [("Quay", "Old Mill")]}


@pytest.mark.parametrize(
    "text",
    [
        "alku,loppu / Quay,Old Mill",
        "Harbour,Granary / Quay,Old Mill",
        "stop,before / Quay,Old Mill",
        "parcel delivery,parcel pickup / Old Mill,Quay",
    ],
)
def test_pairs_under_unknown_headings_are_spelled_out(table, text):
    with pytest.warns(UserWarning, match="Quay before Old Mill"):
        assert table(read_pairs, text) == {"before": [("Quay", "Old Mill")]}


def test_a_first_row_of_misspelt_names_is_no_header(table):
    with pytest.raises(nx.NodeNotFound, match="line 1: there is no node 'Qauy'"):
        table(read_pairs, "Qauy,old mil / Depot,Quay")


def test_units_in_headings():
    units = {
        "minutes": "minutes, Travel Time (min), time_mins, Fahrzeit in Minuten, min",
        "seconds": "duration_s, travelTimeSeconds",
        "hours": "time [h], hours",
        "km": "km, min distance (km)",
        "metres": "length_m",
        None: "time, min cost, km/h, minutes per km, time (m), time (hh:mm), s, driver's",
    }
    for unit, text in units.items():
        assert {unit_of(heading) for heading in headings(text)} == {unit}
    assert title_unit("Driving times in minutes") == "minutes"
    assert title_unit("Round for the small hours") is None
