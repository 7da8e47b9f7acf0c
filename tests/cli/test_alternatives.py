"""--ranked, --within, --init and --save."""

import csv
import json
from pathlib import Path

import gpxpy
import networkx as nx
import pytest
from public_data import DATA, needs_data

from nx_labeltsp import read_graph
from nx_labeltsp.cli import main, tour_reading

NAMES = ["=1+1", "Zürich", "St Ives, Cornwall", "-x", "'@y"]
ODD = ["a;=1+1", 'b;"@x', "\x1b[31mred", "<b>&amp;", "two\nlines"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with open("roads.csv", "w", encoding="utf-8", newline="") as file:
        roads = zip(NAMES, NAMES[1:], [2, 3.5, 4, 5], strict=False)
        csv.writer(file).writerows([("from", "to", "distance"), *roads])

    def run(*words, status=0):
        assert main(["solve", *words]) == status
        return capsys.readouterr()

    return run


def test_the_ranking_as_a_table_and_as_json(run):
    rows = [
        line.split()[:3]
        for line in run("--example", "counterexample", "--ranked", "2").out.splitlines()
    ]
    assert rows[3:6] == [["rank", "cost", "gap"], ["1", "21", "0.00%"], ["2", "23", "9.52%"]]
    for share in ("0.1", "10%"):
        ranked = json.loads(run("--example", "counterexample", "--within", share, "--json").out)[
            "ranked"
        ]
        assert [entry["cost"] for entry in ranked] == [21, 23, 23]
        assert ranked[0] == {"cost": 21, "gap": 0, "cycle": [1, 4, 2, 3, 1]}
    assert (
        "no place" in run("--example", "paper-1", "--rule", "paper", "--ranked", "2", status=2).err
    )


def test_the_stops_are_shown_where_they_differ_from_the_walk(run):
    assert "stops: =1+1 -> -x\n" in run("roads.csv", "--nodes", "=1+1,-x").out
    assert "stops" not in run("--example", "paper-1").out


@pytest.mark.parametrize("name", ["best.tour", "best.csv"])
def test_what_is_saved_is_read_back(run, name):
    tour = json.loads(run("roads.csv", "--save", name, "--json").out)["tour"]
    assert tour_reading.read_route(read_graph("roads.csv"), name) in (tour, tour[:-1])
    assert "cost: 29\n" in run("roads.csv", "--init", name).out


def test_the_table_has_legs_and_no_formula(run):
    run("roads.csv", "--save", "best.csv")
    rows = list(csv.reader(Path("best.csv").read_text("utf-8-sig").splitlines()))
    assert rows[:3] == [
        ["order", "name", "leg", "running cost"],
        ["1", "'=1+1", "0", "0"],
        ["2", "Zürich", "2", "2"],
    ]
    assert rows[-1] == ["9", "'=1+1", "2", "29"] and not any(r[1][0] in "=-@" for r in rows)


@pytest.mark.parametrize(
    "text", ["1\r\n3\r\n2\r\n4\r\n", "1, 3, 2, 4", "1 3\n2 4", "[1, 3, 2, 4]", "1 -> 3 -> 2 -> 4"]
)
def test_a_list_of_names(run, text):
    Path("start.txt").write_text(text, encoding="utf-16")
    assert tour_reading.read_route(range(1, 5), "start.txt") == [1, 3, 2, 4]
    assert "misses the stop 5" in run("--example", "paper-2", "--init", "start.txt", status=1).err


@pytest.fixture
def places(run):
    """In a ring, with names that no table file could have given."""
    G = nx.Graph(crs="epsg:4326")
    G.add_nodes_from((name, {"x": 359.5 - i, "y": 1e-7 * i}) for i, name in enumerate(ODD))
    nx.add_cycle(G, ODD, weight=2)
    Path("places.json").write_text(json.dumps(nx.node_link_data(G, edges="links")))
    return G


def test_no_name_becomes_a_formula_or_an_escape_whatever_separates_the_cells(run, places):
    run("places.json", "--save", "best.csv")
    lines = Path("best.csv").read_text().splitlines()
    assert len(lines) == 7 and all(map(str.isprintable, lines))
    for separator in ",;":
        cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
        assert not any(cell.lstrip('" ').startswith(tuple("=+-@")) for cell in cells)


@pytest.mark.parametrize("name", ["best.csv", "best.gpx", "best.geojson"])
def test_odd_names_are_read_back(run, places, name):
    tour = json.loads(run("places.json", "--save", name, "--json").out)["tour"]
    assert tour_reading.read_route(places, name) in (tour, tour[:-1])


def test_gpx_and_geojson_hold_the_tour(run, places):
    tour = json.loads(run("places.json", "--save", "best.gpx", "--json").out)["tour"]
    line = [[-0.5 - ODD.index(name), 1e-7 * ODD.index(name)] for name in tour]
    (route,) = gpxpy.parse(text := Path("best.gpx").read_text("utf-8")).routes
    assert [[point.longitude, point.latitude] for point in route.points] == line
    assert [point.name for point in route.points] == [repr(name)[1:-1] for name in tour]
    assert "e-0" not in text  # GPX's decimals have no exponent
    run("places.json", "--save", "best.geojson")
    way, *stops = json.loads(Path("best.geojson").read_text())["features"]
    assert way["geometry"] == {"type": "LineString", "coordinates": line}
    assert [stop["geometry"]["coordinates"] for stop in stops] == line[:-1]
    expected = [{"name": name, "order": i} for i, name in enumerate(tour[:-1], 1)]
    assert [stop["properties"] for stop in stops] == expected


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("lat,lon\n1,2\n3,4", 0),
        (
            '{"times": [[0, 1], [1, 0]], "sources": [{"location": [1, 2]}, {"location": [3, 4]}]}',
            0,
        ),
        ("DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 1 2\n2 3 4", 0),
        ("x,y\n1,2\n3,4", 1),
        ("from,to\nA,B", 1),
    ],
)
def test_a_map_needs_longitudes_and_latitudes_before_the_solve(run, text, status):
    Path("case").write_text(text)
    printed = run("case", "--save", "best.gpx", status=status)
    assert Path("best.gpx").exists() == bool(printed.out) == (status == 0)


@pytest.mark.filterwarnings("default")
def test_a_tsplib_tour_ends_twice_and_says_if_it_is_open(run):
    assert not run("--example", "counterexample", "--save", "best.tour").err
    assert Path("best.tour").read_text().endswith("TOUR_SECTION\n1\n4\n2\n3\n-1\n-1\nEOF\n")
    assert "open" in run("--example", "counterexample", "--open-path", "--save", "best.tour").err
    assert "an open path" in Path("best.tour").read_text()


def test_files_that_earlier_releases_saved_still_open(run):
    Path("old.tour").write_text("TYPE : TOUR\nTOUR_SECTION\n2\n1\n-1\nEOF\n")
    Path("old.csv").write_text("order,name,leg,running cost\n1,a;=1+1,0,0\n2,'=x;=y,1,1\n")
    for name in ("old.tour", "old.csv"):
        assert tour_reading.read_route(["=x;=y", "a;=1+1"], name) == ["a;=1+1", "=x;=y"]


def test_a_failed_write_leaves_the_old_file(run, monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    Path("best.csv").write_text("old")
    monkeypatch.setattr("nx_labeltsp.writers.tour_files.accumulate", full)
    assert "No space" in run("roads.csv", "--save", "best.csv", status=1).err
    assert Path("best.csv").read_text() == "old" and len(list(Path().iterdir())) == 2
    assert "being solved" in run("roads.csv", "--save", "./roads.csv", status=1).err
    assert ".tour or .csv" in run("roads.csv", "--save", "best.txt", status=1).err


@needs_data
def test_the_fixed_edge_of_linhp318(run):
    assert "cost: 45214\noptimal: yes" in run(str(DATA / "tsplib" / "linhp318.tsp")).out
