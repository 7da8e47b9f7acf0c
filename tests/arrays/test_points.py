"""`from_points`: the right distances, in a graph that networkx takes and that cannot be changed."""

import copy
import math
import pickle
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from nx_labeltsp import compare, from_points, labelling_tsp
from nx_labeltsp.arrays import graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

POINTS = np.random.default_rng(0).uniform(-80, 80, (7, 2))
CORNERS = [(0, 0), (3, 0), (3, 4)]
PLACES = np.array([[48.85, 2.35], [50.94, 6.96], [51.05, 3.72]])
TOWNS = pd.DataFrame(PLACES, columns=["lat", "lon"]).assign(rating=[4.5, 3, 5], reviews=[9, 80, 7])


def on_the_sphere(rows):
    """By the chord, which shares no formula with the haversine."""
    north, east = np.radians(rows).T
    unit = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return 2 * 6371.0088 * np.arcsin(cdist(unit, unit) / 2)


@pytest.mark.parametrize("kept", [0, 1000])
@pytest.mark.parametrize(
    ("metric", "expected"),
    [
        (None, cdist(POINTS, POINTS)),
        ("manhattan", cdist(POINTS, POINTS, "cityblock")),
        ("great_circle", on_the_sphere(POINTS)),
    ],
)
def test_distances_and_tours(monkeypatch, kept, metric, expected):
    monkeypatch.setattr(graph, "MOST_KEPT", kept)
    G = from_points(POINTS, metric=metric)
    assert nx.to_numpy_array(G) == pytest.approx(expected)
    tour, plain = labelling_tsp(G), labelling_tsp(nx.Graph(G))
    assert (list(tour), tour.cost) == (list(plain), plain.cost)
    assert nx.path_weight(G, tour, "weight") == pytest.approx(tour.cost)


@pytest.mark.parametrize(
    ("points", "nodes"),
    [
        (dict(zip("ABC", CORNERS, strict=True)), None),
        (iter(CORNERS), "ABC"),
        (np.array(CORNERS, np.uint8), np.array(list("ABC"))),
        (pd.Series(CORNERS, list("ABC")), None),
        (pd.DataFrame(CORNERS, list("ABC")), None),
        (pd.DataFrame({"id": [7, 8, 9], "Y": [0, 0, 4], "X": [0, 3, 3], "t": "a"}), "ABC"),
    ],
)
def test_every_type_of_points(points, nodes):
    G = from_points(points, nodes=nodes)
    assert list(G.nodes(data="pos")) == list(zip("ABC", CORNERS, strict=True))
    assert list(G.edges(data="weight")) == [("A", "B", 3), ("A", "C", 5), ("B", "C", 4)]


@pytest.mark.parametrize(
    "columns", [["lat", "lon"], ["Longitude", "Latitude"], ["Länge", "Breite"]]
)
def test_a_frame_of_latitude_and_longitude_in_either_order(columns):
    rows = POINTS if columns[0] == "lat" else POINTS[:, ::-1]
    for metric in (None, "great_circle"):
        G = from_points(pd.DataFrame(rows, columns=columns), metric=metric)
        assert nx.to_numpy_array(G) == pytest.approx(on_the_sphere(POINTS))
        assert G.nodes[0]["pos"] == tuple(POINTS[0, ::-1])


@pytest.mark.parametrize(
    "points",
    [
        TOWNS.groupby(level=0).agg({"lon": ["mean"], "lat": ["mean"]}),
        TOWNS.set_index(["lat", "lon"]),
        TOWNS.to_dict("records"),
        TOWNS.to_dict("index"),
        TOWNS.to_records(),
        list(TOWNS.itertuples()),
        [row for _, row in TOWNS.iterrows()],
        TOWNS.drop(columns=["lat", "lon"]).assign(at=[f"{y}, {x}" for y, x in PLACES]),
        TOWNS.drop(columns=["lat", "lon"]).assign(at=list(map(tuple, PLACES))),
        pd.Series([f"POINT ({x} {y})" for y, x in PLACES]),
    ],
)
def test_latitude_and_longitude_are_found_wherever_they_are_named_or_written(points):
    assert nx.to_numpy_array(from_points(points)) == pytest.approx(on_the_sphere(PLACES))


def test_geopandas_and_shapely_by_their_geometry():
    geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely")
    shapes = geopandas.points_from_xy(TOWNS.lon, TOWNS.lat, crs=4326)
    frame = geopandas.GeoDataFrame(TOWNS[["rating", "reviews"]], geometry=shapes)
    flat = frame.to_crs(3035)
    for G in (
        from_points(frame),
        from_points(frame.geometry),
        from_points(shapes),
        from_points(flat, metric="great_circle"),
        from_points(list(shapes), metric="great_circle"),
    ):
        assert nx.to_numpy_array(G) == pytest.approx(on_the_sphere(PLACES))
    assert from_points(flat)[0][1]["weight"] == pytest.approx(flat.distance(flat.geometry[0])[1])
    corners = shapely.points(CORNERS)
    for points in (
        corners,
        shapely.MultiPoint(CORNERS),
        dict(enumerate(corners)),
        pd.DataFrame({"at": corners}),
    ):
        assert labelling_tsp(from_points(points)).cost == 12
    with pytest.raises(ValueError, match="Point 0 is <POLYGON"):
        from_points(flat.buffer(5))


def test_a_guess_about_the_coordinates_warns_until_a_metric_is_given():
    for points, said in [(PLACES, "look like degrees"), (TOWNS[["rating", "reviews"]], "'rating'")]:
        with pytest.warns(UserWarning, match=said) as caught:
            G = from_points(points)
        assert caught[0].filename == __file__
        assert nx.utils.graphs_equal(G, from_points(points, metric="euclidean"))
    assert len(from_points(np.random.default_rng(0).random((3, 2)))) == 3


@pytest.mark.parametrize(
    "convert",
    [
        nx.to_dict_of_dicts,
        nx.to_dict_of_lists,
        nx.adjacency_data,
        nx.cytoscape_data,
        lambda G: nx.to_pandas_edgelist(G).to_dict(),
        lambda G: nx.to_scipy_sparse_array(G).toarray().tolist(),
        lambda G: nx.to_dict_of_dicts(nx.MultiDiGraph(G)),
        lambda G: [
            *nx.generate_gml(G),
            *nx.generate_edgelist(G),
            *nx.generate_multiline_adjlist(G),
        ],
    ],
)
def test_networkx_converts_and_writes_it_as_it_does_a_plain_graph(convert):
    G = from_points(POINTS)
    assert convert(G) == convert(nx.Graph(G))


def test_networkx_takes_it_as_it_does_a_plain_graph():
    G = from_points(POINTS)
    H, tsp = nx.Graph(G), nx.approximation
    assert type(G) is nx.Graph and nx.utils.graphs_equal(G.copy(), H) and G.size() == 21
    for method in (tsp.christofides, tsp.greedy_tsp, tsp.traveling_salesman_problem):
        assert method(G) == method(H)
    assert labelling_tsp(G.subgraph([0, 2, 4])).cost == labelling_tsp(H.subgraph([0, 2, 4])).cost
    assert [row.cost for row in compare(G)] == [row.cost for row in compare(H)]
    assert not G.has_edge(0, 0) and not G.has_edge(0, 9) and G.degree[0] == 6


def test_it_is_read_only_and_its_copies_are_not():
    points = POINTS.copy()
    G = from_points(points)
    points[0], weight = 0, G[0][1]["weight"]
    for change in (lambda: G.remove_edge(0, 1), lambda: nx.set_edge_attributes(G, 1, "weight")):
        with pytest.raises(nx.NetworkXError):
            change()
    for H in (nx.Graph(G), G.copy(), G.to_directed()):
        H[0][1]["weight"] = 0
        H.remove_edge(1, 2)
    assert G[0][1]["weight"] == weight == pytest.approx(math.dist(*POINTS[:2]))


def test_pickles_hold_the_points_and_name_no_private_module():
    G = from_points(POINTS, metric="great_circle")
    edges = list(G.edges(data="weight"))
    assert b"nx_labeltsp." not in pickle.dumps(G)
    for H in (pickle.loads(pickle.dumps(G)), copy.deepcopy(G)):
        assert list(H.edges(data="weight")) == edges and nx.is_frozen(H)


def test_many_points_take_little_memory_and_a_few_can_be_stops():
    points = np.random.default_rng(0).random((10_001, 2))
    tracemalloc.start()
    G = from_points(points)
    cost = labelling_tsp(G, nodes=[0, 1], revisit=False).cost
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6 and cost == pytest.approx(2 * math.dist(*points[:2]))
    with pytest.raises(ValueError, match="revisit=False"):
        labelling_tsp(G, nodes=[0, 1])


@pytest.mark.parametrize(
    ("points", "options", "error", "cause"),
    [
        (CORNERS, {"metric": "haversine"}, ValueError, "great_circle"),
        (CORNERS, {"nodes": "AB"}, ValueError, "2 names for 3 points"),
        (CORNERS, {"nodes": "ABA"}, ValueError, "'A' is given more than once"),
        (CORNERS, {"nodes": set("ABC")}, TypeError, "in order"),
        ("towns.csv", {}, TypeError, "not str"),
        ([(0, 0), (1, math.nan)], {}, ValueError, "Point 1"),
        ([(0, 0), (1, None)], {}, ValueError, "Point 1"),
        ([(0, 0), (1, "2")], {}, ValueError, "Point 1"),
        ([(0, 0), (1, 2, 3)], {}, ValueError, "3 coordinates"),
        ([1, 2, 3], {}, ValueError, "Point 0"),
        ({"x": [0, 3, 3], "y": [0, 0, 4]}, {}, ValueError, "columns"),
        ([(0, 0), (120, 30)], {"metric": "great_circle"}, ValueError, "latitude first"),
        (pd.DataFrame({"id": [1, 2], "a": [0, 1], "b": [0, 1]}), {}, ValueError, "Name them"),
        (pd.DataFrame(dict.fromkeys(["x", "y", "lat", "lon"], (1, 2))), {}, ValueError, "one pair"),
    ],
)
def test_bad_points_are_named(points, options, error, cause):
    with pytest.raises(error, match=cause):
        from_points(points, **options)
