"""JSON, GraphML and GML, as other programs write them."""

import io
import json

import networkx as nx
import pandas as pd
import pytest

from nx_labeltsp import labelling_tsp

D = [[0, 1, 5], [5, 0, 1], [2, 5, 0]]
FRAME = pd.DataFrame(D, index=list("ABC"), columns=list("ABC"))
PLACES = [{"name": "", "location": [13, 52 + i]} for i in range(3)]
ARCS = [(u, v, D[u][v]) for u in range(3) for v in range(3) if u != v]


def graphml(G):
    return "\n".join(nx.generate_graphml(G))


@pytest.mark.parametrize(
    "data",
    [
        D,
        {"code": "Ok", "durations": D},
        {"durations": D, "sources": PLACES, "destinations": PLACES, "metadata": {"query": {}}},
        {"distance_matrix": D, "num_vehicles": 1, "depot": 0, "time_windows": [[0, 5]] * 3},
        {"result": {"names": list("ABC"), "matrix": D}},
        {"sources_to_targets": [[{"time": w, "to_index": 0} for w in row] for row in D]},
        {
            "rows": [
                {"elements": [{"distance": {"value": w}, "status": "OK"} for w in r]} for r in D
            ]
        },
        json.loads(FRAME.to_json(orient="split")),
        json.loads(FRAME.to_json(orient="table")),
        json.loads(FRAME.to_json(orient="index")),
        [{"origin": u, "destination": v, "cost": w} for u, v, w in ARCS],
        {"edges": ARCS},
        {
            "nodes": [{"id": i} for i in range(3)],
            "edges": [{"from": u, "to": v, "km": w} for u, v, w in ARCS],
        },
        [[u, v, {"weight": w}] for u, v, w in ARCS],
        {
            "nodes": [{"name": name} for name in "ABC"],
            "links": [{"source": u, "target": v, "weight": w} for u, v, w in ARCS],
        },
    ],
)
def test_json_of_one_matrix_in_many_shapes(read, data):
    assert nx.to_numpy_array(read(json.dumps(data), format="json")).tolist() == D


def test_a_routing_table_with_two_measures_and_no_route(read):
    lengths = [[0, 10, None], [50, 0, 10], [20, 50, 0]]
    G = read(json.dumps({"durations": D, "distances": lengths, "sources": PLACES}))
    costs = [labelling_tsp(G, weight=name).cost for name in ("weight", "durations", "distances")]
    assert costs == [4, 4, 40] and G.nodes[3]["pos"] == (13, 54)


def test_the_direction_of_nested_names_is_in_doubt(read):
    """pandas puts the columns outside, and networkx the rows."""
    with pytest.warns(UserWarning, match="outer.*format='json'"):
        assert read(FRAME.to_json(orient="index"))["A"]["B"]["weight"] == 1
    assert labelling_tsp(read((FRAME + FRAME.T).to_json())).cost == 19


@pytest.mark.parametrize(
    "data",
    [
        [[0, 0], [3, 0], [3, 4]],
        {"A": [0, 0], "B": [3, 0], "C": [3, 4]},
        {"x": [0, 3, 3], "y": [0, 0, 4]},
        {"stops": [{"x": 0, "y": 0}, {"y": 0, "x": 3}, {"x": 3, "y": 4}], "meta": {"id": 1}},
        {"x": {"0": 0, "1": 3, "2": 3}, "y": {"0": 0, "1": 0, "2": 4}},
        {
            "type": "FeatureCollection",
            "features": [
                {"geometry": {"type": "Point", "coordinates": place}, "properties": {"name": name}}
                for name, place in zip("ABC", [[0, 0], [3, 0], [3, 4]], strict=True)
            ],
        },
    ],
)
def test_json_of_points(read, data):
    assert [pos for _, pos in read(json.dumps(data)).nodes(data="pos")] == [(0, 0), (3, 0), (3, 4)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"code": "NoTable", "message": "No route"}', "NoTable: No route"),
        ('{"durations": [[0, 1, 2], [1, 0, 3]]}', "'durations' is not square"),
        ('{"durations": [[0, "x"], [1, 0]]}', "other than numbers"),
        (json.dumps({"times": D, "sources": PLACES, "destinations": PLACES[::-1]}), "are not the"),
        ('{"A": [0, 0], "A": [1, 1]}', "'A' is repeated"),
        ('{"durations":\n[[0, 1], [1, 0]', "line 2: this is not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ('{"nodes": [{"id": "A"}, {"id": "B"}], "links": [{"source": 0, "target": 1}]}', "join"),
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "not valid GML"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities"),
        ('<?xml version="1.0"?><gexf/>', "not GraphML"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_graphml_from_osmnx_has_its_numbers_as_text_and_parallel_streets(read):
    G = nx.MultiDiGraph(crs="epsg:4326")
    G.add_nodes_from((n, {"x": f"-122.{n}", "y": "37.5"}) for n in (11, 12))
    for u, v, length in [(11, 12, "7.5"), (11, 12, "2.5"), (12, 11, "4"), (12, 12, "1")]:
        G.add_edge(u, v, length=length, name="12", oneway="False", osmid=f"[{u}, {v}]")
    H = read(graphml(G))
    assert labelling_tsp(H, weight="length").cost == 6.5 and H.number_of_edges() == 3
    assert H.nodes[11]["pos"] == (-122.11, 37.5) and H[12][11][0]["name"] == "12"
    with pytest.warns(UserWarning, match="weight='length'"):
        assert labelling_tsp(H).cost == 2


def test_a_default_weight_in_graphml_counts(read):
    G = nx.Graph([("a", "b", {"weight": 2.0}), ("b", "c")], edge_default={"weight": 5.0})
    assert labelling_tsp(read(graphml(G))).cost == 14


def test_gml_without_labels_or_a_declared_multigraph(read):
    nodes = "node [ id 1 graphics [ x 3 y 4 ] ] node [ id 2 ]"
    edges = "edge [ source 1 target 2 weight 1e3 ] edge [ source 1 target 2 weight 2000 ]"
    G = read(f'Creator "me"\ngraph\n[ {nodes} {edges} ]')
    assert labelling_tsp(G).cost == 2000 and G.nodes[1]["pos"] == (3, 4)


@pytest.mark.parametrize(
    "beside",
    [
        {"buildings": list("ABC")},
        {"stops": [{"id": 7 + i, "name": name} for i, name in enumerate("ABC")]},
        {"sites": [{"title": name, "lat": 50, "lng": i} for i, name in enumerate("ABC")]},
        {"names": list("ABC"), "locations": [[13, 52]] * 3, "num_vehicles": 1, "depot": 0},
    ],
)
def test_the_names_beside_a_matrix_are_kept(read, beside):
    for data in (beside | {"matrix": D}, beside | {"result": {"durations": D}}):
        assert list(labelling_tsp(read(json.dumps(data)))) == list("ABCA")


@pytest.mark.parametrize(
    "tables", [{"matrix": D}, {"matrices": {"car": {"durations": D}}}], ids=["old", "new"]
)
def test_a_routing_request_gives_its_matrix_and_names_the_rest(read, tables):
    vehicles = [{"id": 0, "start_index": 0, "end_index": 0}]
    jobs = [{"id": i, "location_index": i, "location": [2.3 + i, 48.8]} for i in range(3)]
    with pytest.warns(UserWarning, match="not read: 'vehicles', 'jobs';"):
        G = read(json.dumps({"vehicles": vehicles, "jobs": jobs} | tables))
    assert nx.to_numpy_array(G).tolist() == D and list(G) == [1, 2, 3]


@pytest.mark.parametrize("cells", [[], [[0, 1], [1, 0]], [[0, 1], [0, 2], [2, 1]]])
def test_a_reply_that_lists_its_estimated_cells(read, cells):
    data = {"code": "Ok", "durations": D, "sources": PLACES, "fallback_speed_cells": cells}
    assert nx.to_numpy_array(read(json.dumps(data))).tolist() == D


def test_records_one_to_a_line(read):
    frame = pd.DataFrame({"name": list("ABC"), "x": [0, 3, 3], "y": [0, 0, 4]})
    assert labelling_tsp(read(frame.to_json(orient="records", lines=True))).cost == 12


def test_json_that_says_it_is_directed_is(read):
    G = nx.cycle_graph(4, nx.DiGraph)
    assert list(read(json.dumps(nx.cytoscape_data(G))).in_edges(0)) == [(3, 0)]


def test_an_adjacency_list_is_not_taken_for_a_triangle(read):
    nx.write_adjlist(nx.complete_graph(5), file := io.BytesIO())
    with pytest.raises(ValueError, match="adjacency list"):
        read(file.getvalue())


@pytest.mark.parametrize("format", [None, "matrix"])
@pytest.mark.parametrize("key", ["edges", "links", "adjacency"])
@pytest.mark.parametrize("size", [3, 4])
def test_a_matrix_is_one_under_any_key(read, size, key, format):
    matrix = [[10 * abs(i - j) for j in range(size)] for i in range(size)]
    G = read(json.dumps({"nodes": list("abcd")[:size], key: matrix}), format=format)
    assert len(G) == size and G["a"]["c"]["weight"] == 20
