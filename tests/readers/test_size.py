"""An oversized file is refused by its beginning, and a long list of edges is not.

The limits are scaled down here. `benchmarks/scale.py` times the real ones.
"""

import gzip
import io
import json
import random
import sys
import zipfile

import networkx as nx
import pandas as pd
import pytest

from nx_labeltsp.readers.files import read_rows
from nx_labeltsp.readers.formats import gpx, graphml, tsplib  # noqa: F401 (for the fixture)
from nx_labeltsp.readers.formats import json as json_format  # noqa: F401
from nx_labeltsp.readers.tables.notation import read_numbers

LIMITS = {
    "MAX_NODES": 30,
    "LONG": 100,
    "SAMPLE": 60,
    "_HEAD": 4000,
    "MAX_LINE_LENGTH": 1000,
    "MAX_XML_BYTES": 10**6,
    "MAX_UNPACKED_BYTES": 10**6,
}
UNREAD = "\0"
"""At the end of a file it would be refused as binary data, if the reader got that far."""

CHANCE = random.Random(0)
POINTS = pd.DataFrame([CHANCE.sample(range(999), 2) for _ in range(900)], columns=["x", "y"])


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    for module in [m for name, m in sys.modules.items() if name.startswith("nx_labeltsp.readers")]:
        for name in LIMITS.keys() & vars(module).keys():
            monkeypatch.setattr(module, name, LIMITS[name])


@pytest.mark.parametrize(
    "text",
    [
        POINTS.to_csv(index=False),
        POINTS.to_csv(header=False),
        POINTS.to_csv(header=False, index=False, sep=" "),
        POINTS.to_json(orient="records"),
        POINTS.to_json(orient="values"),
        POINTS.to_json(orient="records", lines=True),
        ("10," * 79 + "0\n") * 80,
        json.dumps({"durations": [[1] * 80] * 80}),
        json.dumps({"coordinates": [[0, 0]], "durations": [[1] * 80] * 80}),
        json.dumps({f"stop {i}": point for i, point in enumerate(POINTS.values.tolist())}),
        pd.DataFrame([[1] * 80] * 80).add_prefix("stop ").to_csv(index=False),
        "".join(f"{x},{y}\n" for x in range(30) for y in range(30)),
        "a" * 5000,
        "DIMENSION: 900\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n" + "1 0 0\n" * 900,
        "<gpx>" + '<wpt lat="1" lon="2"/>' * 900,
        "<kml>" + "<Placemark><Point></Point></Placemark>" * 900,
        json.dumps({"features": [{"geometry": {"type": "Point"}}] * 900}),
    ],
    ids=range(17),
)
def test_too_much_is_refused_before_the_end_is_read(read, text):
    for data in ((text + UNREAD).encode(), gzip.compress((text + UNREAD).encode())):
        with pytest.raises(ValueError, match="the limit of"):
            read(data)


def test_a_long_workbook_is_refused_unless_it_holds_edges(read):
    POINTS[:110].to_excel(file := io.BytesIO(), index=False)
    with pytest.raises(ValueError, match="over 100 rows"):
        read(file.getvalue())
    POINTS[:110].set_axis(["from", "to"], axis=1).to_excel(file := io.BytesIO(), index=False)
    assert read(file.getvalue()).number_of_edges() == 110


def test_too_many_bytes_are_refused(read):
    spaces = b" " * (10**6 + 1)
    for name in ("xl/sharedStrings.xml", "doc.kml"):
        with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as file:
            file.writestr(name, spaces)
        with pytest.raises(ValueError, match="limit of 1 MB"):
            read(archive.getvalue())
    for content in (gzip.compress(b"1\n" + b"\n" * 10**6), b"<graphml>" + spaces, b"{}" + spaces):
        with pytest.raises(ValueError, match="limit of 1 MB"):
            read(content)


def test_a_long_list_of_edges_is_read_in_any_order_with_or_without_a_header(read):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(15, 15))
    edges = nx.to_pandas_edgelist(G).assign(km=5).sample(frac=1, random_state=0)
    named = edges.assign(
        source="N" + edges.source.astype(str), target="N" + edges.target.astype(str)
    )
    for text in (
        edges.to_csv(),
        edges.to_csv(header=False, index=False),
        named.to_csv(header=False, index=False),
        edges.to_json(orient="records"),
        json.dumps(nx.node_link_data(G, edges="links")),
    ):
        assert read(text, directed=False).number_of_edges() == 420


def test_the_rows_of_any_table_file(tmp_path):
    frame = pd.DataFrame({"stop": ["Old Mill", "Quay"], "opens": ["8:00:00", "9.5"]})
    expected = [["stop", "opens"], ["Old Mill", "8:00:00"], ["Quay", "9.5"]]
    frame.to_excel(tmp_path / "a.xlsx", index=False)
    frame.to_csv(tmp_path / "b.csv", index=False, sep=";", encoding="utf-16")
    frame.to_json(tmp_path / "c.json", orient="records")
    for path in tmp_path.iterdir():
        assert [row.cells for row in read_rows(path).rows] == expected
    (tmp_path / "d").write_text("Old Mill,Quay\nQuay,Farm\n")
    assert [row.cells for row in read_rows(tmp_path / "d").rows] == [
        ["Old Mill", "Quay"],
        ["Quay", "Farm"],
    ]
    assert read_numbers({"8:00:00": 2, "9.5": 3}, ".") == {"8:00:00": 28_800, "9.5": 9.5}
