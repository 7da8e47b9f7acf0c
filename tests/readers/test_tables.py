"""Tables: each layout gives the right graph, however it was saved, or a message that says why."""

import gzip
import itertools
import math

import networkx as nx
import pytest
from public_data import DATA, rows

from nx_labeltsp.readers import read_graph

MATRIX = [[0, 11, 12, 13], [11, 0, 14, 15], [12, 14, 0, 16], [13, 15, 16, 0]]
CORNERS = [(0, 0), (3, 0), (3, 4)]
CLEAN = {
    "points": "name,x,y\nDépôt,0,0.5\nOld Mill,1250.5,3\nQuay,30.25,-4\n",
    "bare points": "1.5,2\n3,4.25\n1000,7\n8,-9\n",
    "globe": "city,lat,lon\nZürich,47.377,8.542\nNew York,40.713,-74.006\nOslo,59.913,10.752\n",
    "matrix": "to,Köln,Bad Ems,Ulm\nKöln,0,28.5,-\nBad Ems,28.5,0,350\nUlm,440,350,0\n",
    "bare matrix": "0,3.5,7\n4,0,5\n6,inf,0\n",
}
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "declared": lambda text: "sep=|\n" + text.replace(",", "|"),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", "  "),
    "spaces, decimal commas": lambda text: text.replace(",", " ").replace(".", ","),
    "padded": lambda text: text.replace(",", " , "),
    "title": lambda text: "Deliveries, week 12\n\n" + text,
    "title, spaces": lambda text: "Stops in week 12 of the year\n" + text.replace(",", " "),
    "comment": lambda text: "# 1, 2, 3\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "trailing commas": lambda text: text.replace("\n", ",\n"),
    "margin": lambda text: "," + text.replace("\n", "\n,"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "capitals": lambda text: text.replace("x,y", "X,Y").replace("lat", "LAT").replace("inf", "Inf"),
}


def lines(text):
    """A table written on one line, with a slash between its rows."""
    return text.replace("/", "\n")


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("0,11,12,13/11,0,14,15/12,14,0,16/13,15,16,0", [1, 2, 3, 4]),
        (",11,12,13/11,,14,15/12,14,,16/13,15,16,", [1, 2, 3, 4]),
        ("999 11 12 13/11 999 14 15/12 14 999 16/13 15 16 999", [1, 2, 3, 4]),
        ("4/0 11 12 13/11 0 14 15/12 14 0 16/13 15 16 0", [1, 2, 3, 4]),
        (",A,B,C,D/A,0,11,12,13/B,11,0,14,15/C,12,14,0,16/D,13,15,16,0", "ABCD"),
        ("from,a,b,c,d/A,0,11,12,13/B,11,0,14,15/C,12,14,0,16/D,13,15,16,0", "ABCD"),
        (",d,b,c,a/A,13,11,12,0/B,15,0,14,11/C,16,14,0,12/D,0,15,16,13", "ABCD"),
        ("A B C D/A 0 11 12 13/B 11 0 14 15/C 12 14 0 16/D 13 15 16 0", "ABCD"),
        ("W,X,Y,Z/0,11,12,13/11,0,14,15/12,14,0,16/13,15,16,0", "WXYZ"),
        ("A,0,11,12,13/B,11,0,14,15/C,12,14,0,16/D,13,15,16,0", "ABCD"),
        (",0,1,2,3/0,0,11,12,13/1,11,0,14,15/2,12,14,0,16/3,13,15,16,0", [0, 1, 2, 3]),
        (",1,2,3,4/1,,11,12,13/2,11,,14,15/3,12,14,,16/4,13,15,16,", [1, 2, 3, 4]),
        ("id,7,5,9,8/7,0,11,12,13/5,11,0,14,15/9,12,14,0,16/8,13,15,16,0", [7, 5, 9, 8]),
        ("0,1,2,3/0,11,12,13/11,0,14,15/12,14,0,16/13,15,16,0", [0, 1, 2, 3]),
        ("1,0,11,12,13/2,11,0,14,15/3,12,14,0,16/4,13,15,16,0", [1, 2, 3, 4]),
        ("0/11 0/12 14 0/13 15 16 0", [1, 2, 3, 4]),
        ("11/12 14/13 15 16", [1, 2, 3, 4]),
        ("11,,/12,14,/13,15,16", [1, 2, 3, 4]),
        ("0 11 12 13/0 14 15/0 16/0", [1, 2, 3, 4]),
        ("0,11,12,13/0,14,15,/0,16,,/0,,,", [1, 2, 3, 4]),
        ("11 12 13/14 15/16", [1, 2, 3, 4]),
        ("0,11,12,13/,0,14,15/,,0,16/,,,0", [1, 2, 3, 4]),
        (",11,12,13/,,14,15/,,,16/,,,", [1, 2, 3, 4]),
        ("- 11 12 13/- - 14 15/- - - 16/- - - -", [1, 2, 3, 4]),
        (",W,X,Y,Z/W,0/X,11,0/Y,12,14,0/Z,13,15,16,0", "WXYZ"),
        ("A/B,11/C,12,14/D,13,15,16", "ABCD"),
        ("Title/A,0/B,11,0/C,12,14,0/D,13,15,16,0", "ABCD"),
        (",A,B,C,D/A,,,,/B,11,,,/C,12,14,,/D,13,15,16,", "ABCD"),
        (",A,B,C,D/A,,11,12,13/B,,,14,15/C,,,,16/D,,,,", "ABCD"),
        ("X,11,12,13/11,X,14,15/12,14,X,16/13,15,16,X", [1, 2, 3, 4]),
        ("NA,11,12,13/11,NA,14,15/12,14,NA,16/13,15,16,NA", [1, 2, 3, 4]),
        ("Title/A,-1/B,11,-1/C,12,14,-1/D,13,15,16,-1", "ABCD"),
        ("I,A,Z,V/x,11,12,13/,x,14,15/,,x,16/,,,x", "IAZV"),
        (",A,B,C,Notes/B,11,,,ferry/C,12,14,,/D,13,15,16,", "ABCD"),
        (",A,B,C,D/B,11/C,12,14/D,13,15,16", "ABCD"),
        (",A,B,C/A/B,11/C,12,14/D,13,15,16", "ABCD"),
        (",A,B,C,D/A,0,11,12,13/B,,0,14,15/C,,,0,16", "ABCD"),
        (",B,C,D/A,11,12,13/B,,14,15/C,,,16/D,,,", "ABCD"),
        ("0,A/11,0,B/12,14,0,C/13,15,16,0,D", "ABCD"),
        ("0,11,12,13/11,0,14,15/12,14,0,16/13,15,16,0/A,B,C,D", "ABCD"),
        (",Land,A,B,C,D/A,UK,0,11,12,13/B,,11,0,14,15/C,F,12,14,0,16/D,,13,15,16,0", "ABCD"),
        ("km,A,B,C,D/A,-/B,11,-/C,12,14,-/D,13,15,16,-", "ABCD"),
        ("km,A,B,C,D/A,X/B,11,X/C,12,14,X/D,13,15,16,X", "ABCD"),
        (",A,B,C/B,11/C,12,14/D,13,15,16", "ABCD"),
        ("Miles/km,A,B,C/B,11,-,-/C,12,14,-/D,13,15,16", "ABCD"),
        ("A B C/B 11/C 12 14/D 13 15 16", "ABCD"),
        (",B,C,D/A,11,12,13/B,,14,15/C,,,16", "ABCD"),
        (",B,C,D/A,11,12,13/B,14,15/C,16", "ABCD"),
        (",1,2,3/2,11/3,12,14/4,13,15,16", [1, 2, 3, 4]),
        ("A/11,B/12,14,C/13,15,16,D", "ABCD"),
        ("Road atlas,,,/A,,,/11,B,,/12,14,C,/13,15,16,D", "ABCD"),
        ("Ash/11 Old Mill/12 14 Ely/13 15 16 New Quay", ["Ash", "Old Mill", "Ely", "New Quay"]),
        ("A,11,12,13/,B,14,15/,,C,16/,,,D", "ABCD"),
        ("Miles/A,11,12,13/B,14,15/C,16/D", "ABCD"),
        ("A,11,12,13/11,B,14,15/12,14,C,16/13,15,16,D", "ABCD"),
        (
            ",A,B,C,D,Notes/A,0,11,12,13,ferry/B,11,0,14,15,/C,12,14,0,16,toll 5/D,13,15,16,0,",
            "ABCD",
        ),
        (",A,B,C,D,Notes/A,0,11,12,13,/B,11,0,14,15,/C,12,14,0,16,/D,13,15,16,0,", "ABCD"),
        (",A,B,C,D,Uwagi/A,0,,,,prom/B,11,0,,,/C,12,14,0,,/D,13,15,16,0,", "ABCD"),
        ("A,B,C,D,Obs/0,11,12,13,a/11,0,14,15,b/12,14,0,16,c/13,15,16,0,d", "ABCD"),
        (",7,5,9,8,Notes/7,0,11,12,13,a/5,11,0,14,15,/9,12,14,0,16,/8,13,15,16,0,", [7, 5, 9, 8]),
        ("0,11,12,13,A/11,0,14,15,B/12,14,0,16,C/13,15,16,0,D", "ABCD"),
        ("0 11 12 13 A/11 0 14 15 Old B/12 14 0 16 C/13 15 16 0 D", ["A", "Old B", "C", "D"]),
        ("D,B,C,A,town/13,11,12,0,A/15,0,14,11,B/16,14,0,12,C/0,15,16,13,D", "ABCD"),
        (",A,B,C,D/A,NA,NA,NA,NA/B,11,NA,NA,NA/C,12,14,NA,NA/D,13,15,16,NA", "ABCD"),
        (
            ",NA,Nan,C,D/NA,0,11,12,13/Nan,NA,0,14,15/C,NA,NA,0,16/D,NA,NA,NA,0",
            ["NA", "Nan", *"CD"],
        ),
        (
            "to,Start,End,C,D/Start,0,11,12,13/End,11,0,14,15/C,12,14,0,16/D,13,15,16,0",
            ["Start", "End", *"CD"],
        ),
        ("U,V,W,X/0,11,12,13/11,0,14,15/12,14,0,16/13,15,16,0", "UVWX"),
        ("Title/,,A,B,C,D/,A,0,11,12,13/,B,11,0,14,15/,C,12,14,0,16/,D,13,15,16,0", "ABCD"),
    ],
)
def test_every_matrix_layout_gives_the_same_distances(read, text, nodes):
    G = read(lines(text))
    assert (type(G), list(G)) == (nx.Graph, list(nodes))
    assert nx.to_numpy_array(G).tolist() == MATRIX
    assert [type(weight) for *_, weight in G.edges(data="weight")] == [int] * 6


def test_rows_are_where_edges_start_and_gaps_are_no_edge_but_zero_is_one(read):
    G = read(lines(f"0,0,-/,0,2.5/{2**70 + 1},inf,0"))
    assert list(G.edges(data="weight")) == [(1, 2, 0), (2, 3, 2.5), (3, 1, 2**70 + 1)]
    assert G.is_directed()


def test_a_half_of_infinities_is_not_mirrored(read):
    assert list(read(lines("0,1,2/inf,0,3/inf,inf,0")).edges) == [(1, 2), (1, 3), (2, 3)]


def test_a_sparse_matrix_is_not_taken_for_a_triangle(read):
    G = read(lines("0,5,6,7/5,0,8,/6,8,,/7,,,"))
    assert list(G.edges(data="weight")) == [(1, 2, 5), (1, 3, 6), (1, 4, 7), (2, 3, 8)]


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("0 0/3 0/3 4", [1, 2, 3]),
        ("0\t0/3 0/3\t4", [1, 2, 3]),
        ("3/0 0/3 0/3 4", [1, 2, 3]),
        ("1,0,0/2,3,0/3,3,4", [1, 2, 3]),
        ("Y (km),X (km)/0,0/0,3/4,3", [1, 2, 3]),
        ("# y x/0 0/0 3/4 3", [1, 2, 3]),
        (",x,y/0,0,0/1,3,0/2,3,4", [0, 1, 2]),
        ("id,x,y,demand/30,0,0,1/10,3,0,1/20,3,4,", [30, 10, 20]),
        ("id,x_coord,y_coord,Name/1,0,0,A/2,3,0,B/3,3,4,C", "ABC"),
        ("A,0,0/B,3,0/C,3,4", "ABC"),
        (",x,y/,mean,mean/name,,/A,0,0/B,3,0/C,3,4", "ABC"),
        ("name,x,y/,km,km/A,0,0/B,3,0/C,3,4", "ABC"),
        (",0,1/0,0,0/1,3,0/2,3,4", [0, 1, 2]),
        (",0,1/A,0,0/B,3,0/C,3,4", "ABC"),
        ("0,1,2/A,0,0/B,3,0/C,3,4", "ABC"),
        ('"","V1","V2"/"1",0,0/"2",3,0/"3",3,4', [1, 2, 3]),
        ("id,city,x,y/7,Ash,0,0/8,Ash,3,0/9,Elm,3,4", [7, 8, 9]),
        ("town,zip,x,y/Ash,71,0,0/Ash,72,3,0/Elm,73,3,4", [71, 72, 73]),
        ("town,shop,x,y/Ash,A,0,0/Ash,B,3,0/Elm,C,3,4", "ABC"),
        ("1,Ash,0,0/2,Ash,3,0/3,Elm,3,4", [1, 2, 3]),
        ("Ort;Hochwert;Rechtswert/A;0;0/B;0;3/C;4;3", "ABC"),
        ("name,x,y,Länge,Breite/A,0,0,1,1/B,3,0,1,1/C,3,4,1,1", "ABC"),
        ("name,x,y,start,end/A,0,0,8,12/B,3,0,12,16/C,3,4,8,16", "ABC"),
        ("0,0,A/3,0,B/3,4,C", "ABC"),
        ('0,0,"1, 2"/3,0,"2, 3"/3,4,"3, 4"', ["1, 2", "2, 3", "3, 4"]),
        ("1 A 0 0/2 B 3 0/3 C 3 4", "ABC"),
        ('name,x,y/"Ely, Cambs",0,0/007,3,0/#1,3,4', ["Ely, Cambs", "007", "#1"]),
    ],
)
def test_every_layout_of_points_gives_the_same_triangle(read, text, nodes):
    G = read(lines(text))
    assert list(G.nodes(data="pos")) == list(zip(nodes, CORNERS, strict=True))
    assert [weight for *_, weight in G.edges(data="weight")] == [3, 5, 4]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"Ort;{heading}/A;51,5;-0,25/B;-33,75;151,5"
            for heading in [
                "Breite;Länge",
                "geogr. Breite;geogr. Laenge",
                "BREITENGRAD;LÄNGENGRAD",
                "latitud;longitud",
                "Latitudine;Longitudine",
                "breedtegraad;lengtegraad",
                "Szerokość geograficzna;Długość geograficzna",
                "Широта;Долгота",
            ]
        ),
        "name,lat,lon/A,51.5 N,0.25 W/B,33.75 S,151.5 E",
        "name,lat,lon/A,51.5N,0.25W/B,-33.75,151.5",
        "name;Breite;Länge/A;N 51,5°;W 0,25°/B;S 33,75°;O 151,5°",
        "name;latitud;longitud/A;51,5 N;0,25 O/B;33,75 S;151,5 E",
        "name,lat,lon/A,51°30'00\"N,0°15'W/B,33° 45' S,151° 30' 0\" E",
        "name lat lon/A 51.5 N 0.25 W/B 33.75 S 151.5 E",
        "A,0.25 W,51.5 N/B,151.5 E,33.75 S",
        "Trip/A 51.5N 0.25W/B 33.75S 151.5E",
    ],
)
def test_every_way_to_write_latitude_and_longitude(read, text):
    G = read(lines(text))
    assert dict(G.nodes(data="pos")) == {"A": (-0.25, 51.5), "B": (151.5, -33.75)}
    assert G["A"]["B"]["weight"] == pytest.approx(17_000, rel=0.01)


@pytest.mark.parametrize(
    "word", ["NA", "N/A", "#N/A", "n.a.", "NaN", "<NA>", "NULL", "None", ".", "#NV", "#N/D"]
)
def test_the_usual_words_for_a_missing_value_are_no_edge(read, word):
    for text in (
        ",A,B,C,D/A,0,?,?,1/B,?,0,2,?/C,?,2,0,3/D,1,?,3,0",
        "?,?,?,1/?,?,2,?/?,2,?,3/1,?,3,?",
    ):
        G = read(lines(text).replace("?", word))
        assert [weight for *_, weight in G.edges(data="weight")] == [1, 2, 3]


def test_distances_between_points_are_not_rounded(read):
    assert read(lines("1 1/2 2"))[1][2]["weight"] == math.sqrt(2)


def test_two_headed_points_are_not_a_matrix_of_nodes_x_and_y(read):
    assert dict(read(lines("x,y/0,0/5,0")).nodes(data="pos")) == {1: (0, 0), 2: (5, 0)}


def test_latitude_and_longitude_give_great_circle_kilometres(read):
    G = read(lines("name,Latitude,Longitude/pole,90,0/west,0,179.5/east,0,-179.5/far,0,-0.5"))
    degree = 6371.0088 * math.pi / 180
    expected = {"pole": 90 * degree, "east": degree, "far": 180 * degree}
    assert {v: data["weight"] for v, data in G["west"].items()} == pytest.approx(expected)
    assert G.nodes["west"]["pos"] == (179.5, 0)


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ('x,y/"1,234.5",2', (1234.5, 2)),
        ("x;y/1.234,5;2", (1234.5, 2)),
        ("x;y/1 234,5;2", (1234.5, 2)),
        ("x;y/1,234;2", (1.234, 2)),
        ("x,y/1.234,2", (1.234, 2)),
        ("x;y/1.234;2.5", (1.234, 2.5)),
        ("lon;lat/1.234;2", (1.234, 2)),
    ],
)
def test_the_decimal_mark_is_settled_by_the_whole_table(read, text, position):
    assert read(lines(text)).nodes[1]["pos"] == position


@pytest.mark.parametrize("kind", CLEAN)
@pytest.mark.parametrize("way", SAVED)
def test_how_a_table_was_saved_does_not_change_its_graph(read, kind, way):
    clean, saved = read(CLEAN[kind]), read(SAVED[way](CLEAN[kind]))
    assert (type(saved), list(saved)) == (type(clean), list(clean))
    assert nx.utils.graphs_equal(saved, clean)


def test_a_code_page_is_read_but_not_silently_where_names_depend_on_it(read):
    with pytest.warns(UnicodeWarning, match="Windows-1252.*Dépôt"):
        G = read(CLEAN["points"].encode("cp1252"))
    assert list(G) == ["Dépôt", "Old Mill", "Quay"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("x,y/1,2/3,", 3, "coordinate is missing"),
        ("x,y/1,2/3,nan", 3, "'nan' is not a number"),
        ("x,y/1,2/3,4,5", 3, "expected 2 cells"),
        ("x,y/#REF!,2/3,4", 2, "'#REF!' is not a number"),
        ("1O 2/3 4/5 6", 1, "'1O' is not a number"),
        ("A,1,two/B,3,4/C,5,6", 1, "neither a point nor a known header"),
        ("A 1 two/B 3 4/C 5 6", 1, "neither a point nor a known header"),
        ("name,x,y/A,1,2/A,3,4", 3, "'A' is already on line 2"),
        ("name,x,y/A,1,2/B,3,4/Total,4,6", 4, "looks like a sum"),
        ('x,y,name/1,2,"A/3,4,B', 2, "never closed"),
        ("x,y,z/1,2,3/4,5,6", 1, "z column"),
        ("x,y,lat,lon/1,2,3,4", 1, "keep one pair"),
        ("lat,lon/10,20/120,30", 3, "not on the globe"),
        ("Latitude and longitude/1 50 8/2 51 9", 1, "add a header"),
        ("height,age/50,8/51,9/52,7", 1, "known header"),
        ("5,1,2/7,3,4/2,8,8/1,1,1", 1, "neither a square matrix nor rows"),
        ("x;y/1.234;2", 2, "decimals or thousands"),
        ("x;y/1.5;2/3,5;4", 3, "differ in their decimal mark"),
        ("0,5/5,0", 1, "two points or a 2 x 2 matrix"),
        (",1,2/1,,5/2,5,", 1, "node numbers or distances"),
        ("0,1,2/0,0,3/0,0,0", 1, "half of the matrix is zeros"),
        ("A,B,C/11/12,14/13,15,16", 2, "includes its diagonal"),
        ("1/1 1/1 1 1", 1, "includes its diagonal"),
        ("0,5,6,7/5,0,8/6,8,0,9/7,4,9,0", 2, "3 values in a matrix of 4 rows"),
        (",A,B,C/A,0,1,2/B,1,0,3", 3, "2 rows under 3 named columns"),
        (",A,B,C/A,0,1,2/B,1,0,3/D,2,3,0", 4, "no column is headed 'D'"),
        (",A,B,C/A,0,1,2/B,1,0,?/C,2,3,0", 3, "'\\?' is not a number"),
        ("x,y", 1, "no numbers"),
        ("name,x,y,demand/A,1,2,5/A,3,4,6", 3, "'A' is already on line 2"),
        ("lat,lon/51 E,3 N/52 E,4 N", 2, "not a clear longitude"),
        ("lat,lon/51 N,3 O/52 N,4 O", 2, "not a clear longitude"),
        ("lat,lon/51 N,3 E/-52 S,4 E", 3, "not a clear latitude"),
        (",A,B,C,D/A,0,1,2,7/B,1,0,3,8/C,2,3,0,9", 4, "3 rows under 4 named columns"),
        pytest.param("1,2/" * 5001, 5001, "limit of 5,000", id="too-many"),
    ],
)
def test_broken_or_ambiguous_tables_are_refused_in_one_line(read, text, line, cause):
    with pytest.raises(ValueError, match=rf"case\.csv, line {line}: .*{cause}.*\Z"):
        read(lines(text))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n", "empty"),
        (b"PK\x03\x04", "save it as CSV"),
        (gzip.compress(b"1,2\n3,4\n")[:-6], "cut short"),
        ("Zürich,1,2\nKöln,3,4\n".encode() + b"\xe9,5,6", "line 3: this is not utf-8"),
    ],
    ids=["empty", "workbook", "truncated-gzip", "mixed-encodings"],
)
def test_files_that_are_not_text_are_refused(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_graph(tmp_path / "absent.csv")


@pytest.mark.parametrize("row", rows("mstsp"))
def test_bare_points_named_tsp_give_their_published_tour_costs(row):
    """The content decides the format. The published costs round each distance."""
    path = DATA / row["file"]
    G = read_graph(path)
    cost, *tour = map(int, path.with_suffix(".solution").read_text().splitlines()[0].split())
    assert sum(round(G[u + 1][v + 1]["weight"]) for u, v in itertools.pairwise(tour)) == cost
