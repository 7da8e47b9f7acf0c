"""`write_tour`, read back by gpxpy, json and csv."""

import csv
import json
import pickle
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path
from types import SimpleNamespace

import gpxpy
import networkx as nx
import pytest
from matplotlib.figure import Figure

from nx_labeltsp import draw, from_points, labelling_tsp, read_graph, write_tour

BENT = [(0.0, 0.0), (0.2, 0.5), (0.8, 0.5), (1.0, 0.0)]
THERE_AND_BACK = [*BENT, (2.0, 0.0), *BENT[::-1]]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def street(geometry=BENT):
    """The quicker of two streets from home to the junction is the longer, and bends."""
    G = nx.MultiGraph(crs="epsg:4326")
    G.add_nodes_from((node, {"x": x, "y": 0}) for x, node in enumerate(["home", "j", "<shop>"]))
    G.add_edge("home", "j", length=1, minutes=9)
    G.add_edge("home", "j", length=2, minutes=4, geometry=geometry)
    G.add_edge("j", "<shop>", length=1, minutes=3)
    return G


def solved(G, weight="minutes", **more):
    return labelling_tsp(G, "home", weight, nodes=["<shop>"], **more)


def features(G, tour):
    write_tour(G, tour, Path("tour.geojson"))
    return json.loads(Path("tour.geojson").read_text())["features"]


def gpx(G, tour):
    write_tour(G, tour, "tour.gpx")
    return gpxpy.parse(Path("tour.gpx").read_text())


def rows(G, tour):
    write_tour(G, tour, "tour.csv")
    return list(csv.DictReader(Path("tour.csv").read_text().splitlines()))


@pytest.mark.parametrize(
    "geometry",
    [
        BENT,
        BENT[::-1],
        "LINESTRING (0 0, 0.2 0.5, 0.8 0.5, 1 0)",
        SimpleNamespace(__geo_interface__={"type": "LineString", "coordinates": BENT}),
    ],
)
def test_lines_follow_the_street_that_was_taken(geometry):
    tour = solved(G := street(geometry))
    assert list(map(tuple, features(G, tour)[0]["geometry"]["coordinates"])) == THERE_AND_BACK
    (route,) = gpx(G, tour).routes
    assert [(point.longitude, point.latitude) for point in route.points] == THERE_AND_BACK
    assert len(features(G, solved(G, "length"))[0]["geometry"]["coordinates"]) == 5


def test_pictures_follow_it_unless_the_nodes_are_moved():
    tour = solved(G := street())
    for pos, longest in (None, 4), ({"home": (9, 9), "j": (7, 9), "<shop>": (8, 8)}, 2):
        ax = draw(G, tour, pos, ax=Figure().subplots())
        assert max(len(line) for line in ax.collections[-1].get_segments()) == longest


def test_the_stops_have_their_times():
    zone = timezone(timedelta(hours=2))
    opens = datetime(2026, 3, 31, 14, tzinfo=zone)
    day = {"windows": {"<shop>": (opens, None)}, "service": 5, "time_unit": "minutes"}
    tour = solved(G := street(), **day)
    home, shop = gpx(G, tour).waypoints
    assert (home.name, shop.name, shop.time) == ("home", "<shop>", opens.astimezone(UTC))
    assert "leave 2026-03-31T13:53:00+02:00, back 2026-03-31T14:12:00+02:00" in home.description
    tour = solved(G, **day | {"windows": {"<shop>": ("14:00", None)}})
    times = {"arrive": "14:00:00", "begin": "14:00:00", "leave": "14:05:00"}
    assert features(G, tour)[2]["properties"] == {"name": "<shop>", "order": 2, **times}
    for result in tour, tour.cycles[0], pickle.loads(pickle.dumps(tour.cycles[0])):
        assert [row["arrive"] for row in rows(G, result)] == ["", "", "14:00:00", "", "14:12:00"]


def test_legs_cost_what_was_solved_by():
    tour = solved(G := street())
    assert [row["running cost"] for row in rows(G, tour)] == ["0", "4", "7", "10", "14"]
    assert [row["leg"] for row in rows([[0, 2], [3, 0]], [0, 1, 0])] == ["0", "2", "3"]


def test_a_line_is_cut_at_the_antimeridian():
    Path("isles.csv").write_text("name,lon,lat\nA,179,10\nB,-179,20\n")
    G = read_graph("isles.csv")
    assert features(G, labelling_tsp(G))[0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[179, 10], [180, 15]],
            [[-180, 15], [-179, 20], [-180, 15]],
            [[180, 15], [179, 10]],
        ],
    }
    Path("isles.csv").write_text("name,lon,lat\nA,179,10\nB,180,20\n")
    parts = features(G := read_graph("isles.csv"), ["A", "B"])[0]["geometry"]["coordinates"]
    assert parts == [[179, 10], [180, 20]]


def test_refusals_leave_no_file():
    tour = solved(G := street())
    G.graph["crs"] = "EPSG:32610"
    with pytest.raises(ValueError, match=r"projected.*to_latlong=True"):
        write_tour(G, tour, "tour.gpx")
    with pytest.raises(ValueError, match="no longitude and latitude"):
        write_tour(from_points([(0, 0), (3, 4)]), [0, 1], "tour.geojson")
    with pytest.raises(ValueError, match=r"end the name in \.gpx"):
        write_tour(G, tour, "tour.kml")
    with pytest.raises(nx.NetworkXError, match="no edge of G"):
        write_tour(G, ["home", "<shop>"], "tour.csv")
    assert not list(Path().iterdir())
