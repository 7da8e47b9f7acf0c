"""Random graphs, written by other libraries: each reads back, and damage gives a ValueError."""

import gzip
import io
import json
import os
import random
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_labeltsp.readers.formats import delimited

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", 1))
NAMES = ["Ash", "Old Mill", "Köln", "St. Ives", "A, B", 'The "Inn"', "=1+1", "N1", "Łódź", "a<b&c"]


def random_graph(chance):
    """Connected, so that it is a network, and with one pair both ways if it is directed."""
    names = chance.choice([NAMES[1:6] + NAMES[7:], range(12), range(100, 900, 7)])
    nodes = chance.sample(list(names), chance.randint(4, 8))
    G = nx.cycle_graph(nodes, chance.choice([nx.Graph, nx.DiGraph]))
    G.add_edges_from([nodes[1::-1], *(chance.sample(nodes, 2) for _ in nodes)])
    scale = chance.choice([1, 1 / 8, 1e-3])
    for weight, (*_, data) in zip(
        chance.sample(range(2, 990), 20), G.edges(data=True), strict=False
    ):
        data["weight"] = weight * scale
    return G


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def matrix(G):
    return nx.to_pandas_adjacency(G, nonedge=np.nan)


def with_diagonal(G):
    return matrix(G).mask(np.eye(len(G), dtype=bool), 0)


def json_table(G):
    rows = json.loads(matrix(G).to_json(orient="values", double_precision=15))
    return json.dumps({"names": list(G), "distances": rows})


WRITERS = {
    "matrix": lambda G: with_diagonal(G).to_csv(),
    "matrix, NA": lambda G: with_diagonal(G).to_csv(sep="\t", na_rep="NA"),
    "edges": lambda G: nx.to_pandas_edgelist(G).to_csv(),
    "edges, gzip": lambda G: gzip.compress(nx.to_pandas_edgelist(G).to_csv(index=False).encode()),
    "dictionaries": lambda G: saved(lambda file: nx.write_edgelist(G, file, delimiter="\t")),
    "graphml": lambda G: saved(lambda file: nx.write_graphml(G, file)),
    "gml": lambda G: saved(lambda file: nx.write_gml(G, file)),
    "node-link": lambda G: json.dumps(nx.node_link_data(G, edges="links")),
    "json table": json_table,
    "json records": lambda G: nx.to_pandas_edgelist(G).to_json(orient="records"),
    "xlsx matrix": lambda G: saved(lambda file: with_diagonal(G).to_excel(file, startrow=2)),
    "xlsx edges": lambda G: saved(lambda file: nx.to_pandas_edgelist(G).to_excel(file)),
}
OTHERS = {
    "gpx": lambda G: '<gpx><wpt lat="1" lon="2"><name>A</name></wpt><wpt lat="3" lon="4"/></gpx>',
    "kml": lambda G: (
        "<kml><Placemark><Point><coordinates>1,2</coordinates></Point></Placemark></kml>"
    ),
    "geojson": lambda G: (
        '{"properties": {"name": "A"}, "geometry": {"coordinates": [1.5, 2]}}\n' * 2
    ),
    "pairs": lambda G: 'name,at\nA,"48.8, 2.3"\nB,"48.9, 2.4"\nC,POINT (2.5 48.7)\n',
    "request": lambda G: json.dumps(
        {
            "jobs": [{"id": 1}],
            "at": [{"name": "A"}, {"name": "B"}],
            "m": {"costs": [[0, 1], [2, 0]]},
        }
    ),
    "both ways": lambda G: "source,target,cost,reverse_cost\n1,2,1,-1\n2,3,0:01:00,4\n",
    "points": lambda G: (
        "name,lat,lon\n" + "".join(f"P{i},{i}.5 N,{i}°3'W\n" for i in range(len(G)))
    ),
    "triangle": lambda G: "Miles\n,A,B,C\nB,11\nC,12,14\nD,13,15,16\n",
    "atlas": lambda G: "A\n11 B\n12 14 C\n13 15 16 D\n",
    "tsplib": lambda G: (
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nFIXED_EDGES_SECTION\n1 2\n-1\n"
        "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\nEOF\n"
    ),
}


def arcs(G):
    return {(u, v): weight for u, v, weight in G.to_directed().edges(data="weight")}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_random_graph_reads_back(read, kind):
    for seed in range(8 * ROUNDS):
        G = random_graph(random.Random(seed))
        H = read(WRITERS[kind](G), format="edges" if kind == "dictionaries" else None)
        assert (type(H), arcs(H)) == (type(G), pytest.approx(arcs(G))), seed


def damaged(data, chance):
    for _ in range(chance.randint(1, 3)):
        i, j = sorted(chance.randrange(len(data) + 1) for _ in range(2))
        new = chance.choice([b"", b"\n", b",", b" ", b'"', b"-", b"0", b"NA", b"[", b"{", b"1e999"])
        data = chance.choice(
            [
                data[:i] + new + data[i + chance.randint(0, 3) :],
                data[:i] + chance.randbytes(1) + data[i + 1 :],
                data[:i] + data[j:],
                data[:j] + data[i:],
                data[:j],
            ]
        )
    return data


@pytest.mark.parametrize("kind", WRITERS | OTHERS)
def test_damage_gives_a_graph_or_a_value_error_that_names_the_file(read, kind):
    warnings.simplefilter("ignore")
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        whole = (WRITERS | OTHERS)[kind](random_graph(chance))
        for _ in range(20):
            data = damaged(whole.encode() if isinstance(whole, str) else whole, chance)
            options = chance.choice([{}, {}, {"missing": 0}, {"directed": True}])
            form = chance.choice([None, None, None, "matrix", "points", "edges"])
            try:
                G = read(data, format=form, **options)
            except ValueError as error:
                assert "case.csv" in str(error) and "\n" not in str(error), data
            else:
                assert isinstance(G, nx.Graph) and not nx.is_frozen(G) and len(G), data


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("named", [False, True])
def test_the_short_cut_for_large_matrices_reads_as_the_long_way(
    read, monkeypatch, separator, named
):
    values = np.random.default_rng(0).integers(1, 900, (9, 9)) * (1 - np.eye(9))
    values[2, 5] = np.inf if named else 2**31 * (separator == ",") + 7
    values = values if named else values.astype(np.int64)
    frame = pd.DataFrame(values, *[list("ABCDEFGHI")] * 2).rename_axis("km")
    text = frame.to_csv(sep=separator, index=named, header=named)
    warnings.simplefilter("ignore")
    slow = read(text)
    monkeypatch.setattr(delimited, "LEAST_ROWS", 5)
    monkeypatch.setattr(delimited, "read_table", None)
    assert repr(list(read(text).adjacency())) == repr(list(slow.adjacency()))
