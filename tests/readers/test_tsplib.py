"""TSPLIB files: distances as the format defines them, and refusals of what it adds to the TSP."""

import gzip
import itertools
import math

import networkx as nx
import pytest
from public_data import DATA, needs_data, rows

from nx_labeltsp.readers import read_graph
from nx_labeltsp.readers.files import read_file
from nx_labeltsp.readers.keywords import ReadOptions

MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
POINTS = """NAME: three
TYPE: TSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
EOF
"""


def explicit(layout, weights, kind="TSP", size=4):
    return (
        f"TYPE: {kind}\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n"
    )


def two_points(kind, first, second):
    return f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {first}\n2 {second}"


@pytest.fixture
def read(tmp_path):
    def write_and_read(content):
        path = tmp_path / "case.tsp"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graph(path)

    return write_and_read


def optimum(G):
    """Held and Karp's recurrence, which owes nothing to the package."""
    home, *others = G
    weight = {u: {v: data["weight"] for v, data in G[u].items()} for u in G}
    best = {(1 << v, v): weight[home][v] for v in others}
    for _ in others[1:]:
        longer = {}
        for (seen, u), cost in best.items():
            for v in others:
                if not seen >> v & 1:
                    key = (seen | 1 << v, v)
                    longer[key] = min(longer.get(key, math.inf), cost + weight[u][v])
        best = longer
    return min(cost + weight[u][home] for (_, u), cost in best.items())


@pytest.mark.parametrize(
    ("kind", "first", "second", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # 2.5 rounds up, not to even
        ("EUC_2D", "1 1", "1 1", 0),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("MAN_2D", "0 0", "1.3 -1.3", 3),  # the sum is rounded, not its terms
        ("MAN_3D", "0 0 0", "1 2 -3", 6),
        ("MAX_2D", "0 0", "2.5 -1", 3),
        ("MAX_3D", "0 0 0", "1 2 -9", 9),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("CEIL_2D", "0 0", "3 4", 5),
        ("ATT", "0 0", "10 0", 4),
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 0", "0 0.54", 101),  # 54 minutes are 100.19 km of the equator
        ("GEO", "0 -0.54", "0 0.54", 201),  # negative degrees truncate towards zero
    ],
)
def test_each_metric_rounds_as_the_format_says(read, kind, first, second, distance):
    weight = read(two_points(kind, first, second))[1][2]["weight"]
    assert (weight, type(weight)) == (distance, int)


@pytest.mark.parametrize("half", ["UPPER", "LOWER"])
@pytest.mark.parametrize("diagonal", ["", "_DIAG"])
@pytest.mark.parametrize("order", ["ROW", "COL"])
def test_each_triangular_layout_fills_the_right_cells(read, half, diagonal, order):
    cells = [(i, j) if order == "ROW" else (j, i) for i in range(4) for j in range(4)]
    listed = [
        MATRIX[i][j] for i, j in cells if (diagonal if i == j else (i < j) == (half == "UPPER"))
    ]
    G = read(explicit(f"{half}{diagonal}_{order}", " ".join(map(str, listed))))
    assert nx.to_numpy_array(G).tolist() == MATRIX


def test_atsp_keeps_direction_zeros_and_huge_integers_but_no_diagonal(read):
    G = read(explicit("FULL_MATRIX", f"9999 0\n{2**70 + 1} 9999", "ATSP", 2))
    assert G.is_directed()
    assert list(G.edges(data="weight")) == [(1, 2, 0), (2, 1, 2**70 + 1)]


@pytest.mark.parametrize("kind", ["TSP", "ATSP"])
def test_the_graph_behaves_as_one_built_by_add_edge(read, kind):
    """The reader fills networkx's adjacency itself, so both views of an edge must be one."""
    G = read(POINTS.replace("TYPE: TSP", f"TYPE: {kind}"))
    back = G.pred if G.is_directed() else G.adj
    assert all(back[v][u] is data for u, v, data in G.edges(data=True))
    assert len({id(data) for *_, data in G.edges(data=True)}) == G.number_of_edges()
    G.remove_node(2)
    assert list(G[1]) == list(back[1]) == [3]


def test_geographic_positions_are_longitude_then_latitude_in_degrees(read):
    G = read(two_points("GEO", "10.30 -20.15", "0 0"))
    assert G.nodes[1]["pos"] == pytest.approx((-20.25, 10.5))


def test_display_data_gives_positions_by_node_number(read):
    G = read(explicit("UPPER_ROW", "7", size=2) + "DISPLAY_DATA_SECTION\n2 5 6\n1 3 4\n")
    assert dict(G.nodes(data="pos")) == {1: (3, 4), 2: (5, 6)}


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(POINTS.encode()),
        POINTS.encode("utf-16"),
        POINTS.lower(),
        POINTS.replace("\n", "\r\n\r\n"),
        POINTS.replace(": ", " :\t"),
        POINTS.replace("EOF\n", ""),
        POINTS.replace("TYPE: TSP", "TYPE: TSP (a remark)"),
        "Three towns\n" + POINTS,
    ],
    ids=["gzip", "utf-16", "lower-case", "crlf", "tabs", "no-eof", "remark", "title"],
)
def test_other_spellings_give_the_same_graph(read, content):
    assert list(read(content).edges(data="weight")) == [(1, 2, 3), (1, 3, 5), (2, 3, 4)]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        *[(POINTS.replace("TSP", kind), 2, kind) for kind in ["CVRP", "HCP", "SOP", "TOUR"]],
        *[(POINTS.replace("EUC_2D", kind), 4, kind) for kind in ["XRAY1", "SPECIAL"]],
        (POINTS.replace("EOF", "FIXED_EDGES_SECTION\n1 4\n-1"), 10, "unknown node 4"),
        (POINTS.replace("EOF", "FIXED_EDGES_SECTION\n1 2 3\n-1"), 11, "pairs"),
        (POINTS.replace("EOF", "DEMAND_SECTION\n1 2"), 9, "DEMAND_SECTION"),
        (POINTS.replace("3 3 4\n", ""), 7, "cut short"),
        (POINTS.replace("EOF", "4 1 1"), 9, "too long"),
        (POINTS.replace("3 3 4", "3 3"), 8, "2 coordinates"),
        (POINTS.replace("3 3 4", "2 3 4"), 8, "node 2 is listed twice"),
        (POINTS.replace("3 3 4", "3 nan 4"), 8, "'nan' is not a finite number"),
        (POINTS.replace("3 3 4", "3 1e200 4"), 8, "larger unit"),
        (POINTS.replace("DIMENSION: 3", "DIMENSION: 5001"), 3, "limit of 5,000"),
        (POINTS.replace("DIMENSION: 3\n", ""), 8, "without DIMENSION"),
        (POINTS + POINTS, 10, "after EOF"),
        (explicit("UPPER_ROW", "1 2 3\n4 5"), 7, "cut short"),
        (explicit("UPPER_ROW", "1 2 3\n4 5 6 7\n8"), 7, "too long"),
        (explicit("FULL_MATRIX", "0 1 2 0", size=2), 5, "set TYPE: ATSP"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_cannot_be_honoured_is_refused_by_name_and_line(read, content, line, cause):
    with pytest.raises(ValueError, match=rf"case\.tsp, line {line}: .*{cause}.*\Z"):
        read(content)


@pytest.mark.parametrize("row", rows("core", "hard", "stress"))
def test_public_instances_read_as_complete_graphs(row):
    G = read_graph(DATA / row["file"])
    assert list(G) == list(range(1, int(row["nodes"]) + 1))
    assert G.is_directed() == row["file"].endswith(".atsp")
    assert nx.density(G) == 1


@needs_data
@pytest.mark.parametrize(("name", "cost"), [("tsplib/burma14", 3323), ("hard/10001_hard", 1000)])
def test_small_instances_have_their_published_optima(name, cost):
    assert optimum(read_graph(DATA / f"{name}.tsp")) == cost


@needs_data
@pytest.mark.parametrize(("name", "length"), [("pcb442", 221440), ("att532", 309636)])
def test_tours_in_file_order_have_the_lengths_given_for_checking(name, length):
    G = read_graph(DATA / "tsplib" / f"{name}.tsp")
    assert sum(G[u][v]["weight"] for u, v in itertools.pairwise([*G, 1])) == length


def test_fixed_edges_are_kept_with_the_graph(tmp_path):
    """On the command line's path too, which holds no dictionary for each edge."""
    path = tmp_path / "fixed.tsp"
    path.write_text(POINTS.replace("NODE_C", "FIXED_EDGES_SECTION\n1 2\n3 2\n-1\nNODE_C"))
    for G in (read_graph(path), read_file(path, ReadOptions(directed=True)).graph):
        assert G.graph == {"fixed_edges": [(1, 2), (3, 2)]}
