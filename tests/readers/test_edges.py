"""Edge lists: their wordings, their direction, their further columns, and their faults."""

import csv
import math

import networkx as nx
import pytest
from public_data import DATA, needs_data

from nx_labeltsp import labelling_tsp

ROWS = "/A,B,5/B,C,7/A,C,9"
HEADERS = """origin,destination,distance from,to,weight Source,Target,Weight u,v,length src,dst,cost
    from_id,to_id,km startNode,endNode,time node1,node2,w CITY_A,CITY_B,MILES von,nach,Entfernung
    de,à,durée De,A,km origen,destino,coste Kaynak,Hedef,Mesafe a,b,c V1,V2,V3 0,1,2"""


def weights(G):
    return {"".join(map(str, sorted((u, v)))): weight for u, v, weight in G.edges(data="weight")}


@pytest.mark.parametrize(
    "text",
    [
        *(header + ROWS for header in HEADERS.split()),
        ROWS,
        "id,city,neighbour,km/11,A,B,5/14,B,C,7/13,A,C,9",
        "A,5,B/B,7,C/A,9,C",
        " from | to | km/------+----+---/ A | B | 5/ B | C | 7/ A | C | 9/(3 rows)",
        "| from | to | km |/|:---|:---|---:|/| A | B | 5 |/| B | C | 7 |/| A | C | 9 |",
        "level_0,level_1,0" + ROWS,
        ",,0" + ROWS,
        "von;nach;Länge;Breite/A;B;5;3/B;C;7;3/C;A;9;4",
        "from,to,start_time,km/A,B,08:00,5/B,C,09:00,7/A,C,10:00,9",
        "from,to,entry_cost,total_cost/A,B,1,5/B,C,1,7/A,C,1,9",
        "Roads, week 12//from,to,km" + ROWS,
        "Roads of the county" + ROWS.replace(",", " "),
        "3 3" + ROWS.replace(",", " "),
        "From;To;Distance (km)/A;B;5,0/B;C;7,0/A;C;9,0",
        "km,to,from/5,B,A/7,C,B/9,C,A",
        ",source,target,weight/0,A,B,5/1,B,C,7/2,A,C,9",
        "0,A,B,5/1,B,C,7/2,A,C,9",
        '"from" "to" "km"/"1" "A" "B" 5/"2" "B" "C" 7/"3" "A" "C" 9',
        "id,road,from,to,lanes,km/7,M1,A,B,2,5/8,M2,B,C,2,7/9,M3,A,C,1,9",
        "from,to,from_lat,from_lon,to_lat,to_lon,km/A,B,1,1,2,2,5/B,C,2,2,3,3,7/A,C,1,1,3,3,9",
        "start time,end time,from,to,weight/8,9,A,B,5/9,10,B,C,7/8,10,A,C,9",
        "A B {'weight': 5}/B C {'weight': np.int64(7), 'name': 'a, b'}/A C {'weight': 9.0}",
        "A,B,{'length': 5}/B,C,{'length': 7}/A,C,{'length': 9}",
        "from,to,km" + ROWS + "/B,A,5/C,B,7/C,A,9/A,A,0",
        "from,to,km" + ROWS + "/A,B,6",
    ],
)
def test_every_wording_gives_the_same_triangle(read, text):
    G = read(text.replace("/", "\n"))
    assert (type(G), weights(G)) == (nx.Graph, {"AB": 5, "BC": 7, "AC": 9})


@pytest.mark.parametrize(
    "text",
    [
        "from,to,weight/0,1,5/1,2,7/0,2,9",
        "# source target weight/0 1 5/1 2 7/2 0 9",
        "foo,bar,baz/0,1,5/1,2,7/0,2,9",
        "0 1 5/0 2 9/1 2 7",
        "id,source,target,cost,x1,y1,x2,y2/7,0,1,5,0,0,1,1/8,1,2,7,1,1,2,2/9,0,2,9,0,0,2,2",
        "i,j,d/0.0,1.0,5.0/1.0,2.0,7.0/0.0,2.0,9.0",
        "0,1,2/0,1,5.0/0,2,9.0/1,2,7.0",
        ",u,v,w/0,0,1,5/1,0,2,9/2,1,2,7",
        ",0,1,2/0,0,1,5/1,0,2,9/2,1,2,7/3,1,2,8",
        "0 0 0/0 1 5/0 2 9/1 0 5/1 1 0/1 2 7/2 0 9/2 1 7/2 2 0",
    ],
)
def test_numbered_nodes(read, text):
    G = read(text.replace("/", "\n"))
    assert (type(G), list(G), weights(G)) == (nx.Graph, [0, 1, 2], {"01": 5, "12": 7, "02": 9})


@pytest.mark.parametrize(
    "text", ["from,to/A,B/B,C/C,A", "A B/B C/C A", "A;B/B;C/C;A", "A B {}/B C {}/C A {}"]
)
def test_edges_without_weights_count_1(read, text):
    assert weights(read(text.replace("/", "\n"))) == {"AB": 1, "BC": 1, "AC": 1}


@pytest.mark.parametrize(
    ("rows", "directed", "arcs"),
    [
        ("A,B,5/B,C,7", None, "AB5 BA5 BC7 CB7"),
        ("A,B,5/B,C,7", True, "AB5 BC7"),
        ("A,B,5/B,A,5/B,C,7", None, "AB5 BA5 BC7"),
        ("A,B,5/B,A,6", None, "AB5 BA6"),
        ("A,B,6/B,A,5", False, "AB5 BA5"),
        ("A,B,5/B,A,NA/B,C,7/C,B,7", None, "AB5 BC7 CB7"),
    ],
)
def test_direction(read, rows, directed, arcs):
    G = read(f"from,to,km/{rows}".replace("/", "\n"), directed=directed).to_directed()
    assert sorted(f"{u}{v}{w}" for u, v, w in G.edges(data="weight")) == arcs.split()


def test_a_column_may_say_which_rows_are_one_way(read):
    G = read("from,to,km,oneway\nA,B,5,yes\nB,C,7,no\n")
    assert sorted(G.edges) == [("A", "B"), ("B", "C"), ("C", "B")] and G.is_directed()


def test_further_columns_are_attributes_and_a_gap_in_one_is_no_edge_for_it(read):
    G = read("from,to,km,time,road\nA,B,5,9,M1\nA,B,6,1,M2\nB,C,7,2,\nA,C,9,NA,M3\n")
    assert G["A"]["B"] == {"weight": 5, "km": 5, "time": 1, "road": "M1"}
    assert G["A"]["C"]["time"] == math.inf
    assert labelling_tsp(G, weight="time", revisit=True).cost == 6


def test_an_empty_weight_is_not_dropped_in_silence(read):
    with pytest.warns(UserWarning, match="line 3 has no weight"):
        assert list(read("from,to,km\nA,B,5\nB,C,\n").edges) == [("A", "B")]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("from,to,km/A,B,5/B,C,7 km", 3, "'7 km' is not a number"),
        ("from,to,time/A,B,0:15/B,C,0:20", 2, "'0:15' is not a number"),
        ("from,to,km/A,B,five/B,C,six", 2, "'five' is not a number"),
        ("A,B,x/B,C,7/A,C,9", 1, "'x' is not a number"),
        ("A,B/B,C,7/A,C,9", 1, "3 cells"),
        ("from,to,km/A,B,5/B,C", 3, "3 cells"),
        ("from,to,km/A,B,5/,C,7", 3, "two ends"),
        ("from,to,km/A,B,5/B,C,7/Total,,12", 4, "a sum"),
        ("id,from,to,km/1,1,2,5/2,2,3,7/Total,3,5,12", 4, "a sum"),
        ("from,to,km/A,B,5/from,to,km/B,C,7", 3, "header is repeated"),
        ("from to km/A B 5/B Old Mill 7", 3, "in quotes"),
        ("from,to,km,oneway/A,B,5,-1", 2, "neither yes nor no"),
        ("A B {'weight': 5}/B C {'weight': f(x)}", 2, "plain values"),
    ],
)
def test_faults_are_refused_by_line(read, text, line, cause):
    with pytest.raises(ValueError, match=rf"line {line}: .*{cause}"):
        read(text.replace("/", "\n"))


@needs_data
def test_a_street_map(read):
    path = DATA / "streets" / "piedmont.csv"
    with open(path, newline="") as file:
        arcs = {(int(u), int(v), int(length)) for u, v, length in list(csv.reader(file))[1:]}
    for text in (path.read_text(), path.read_text().partition("\n")[2]):
        G = read(text)
        assert G.is_directed() and set(G.edges(data="weight")) == arcs


@pytest.mark.parametrize(
    "heading",
    [
        "cost,reverse_cost",
        "cost,rcost",
        "AB_time,BA_time",
        "km,km (back)",
        "forward,backward",
        "cost_uv,cost_vu",
    ],
)
def test_a_column_for_the_way_back(read, heading):
    G = read(f"id,source,target,{heading}\n1,1,2,1,10\n2,2,3,1,10\n3,1,3,9,2\n")
    assert labelling_tsp(G).cost == 4 and G[2][1]["weight"] == 10


def test_a_negative_cost_beside_a_reverse_cost_closes_that_way(read):
    rows = "source,target,length,cost,reverse_cost,oneway/1,2,7,1,-1,YES/3,2,8,-1,2,?/3,1,9,4,5,NO"
    G = read(rows.replace("/", "\n"))
    assert sorted(G.edges(data="weight")) == [(1, 2, 1), (1, 3, 5), (2, 3, 2), (3, 1, 4)]
    assert labelling_tsp(G, weight="length").cost == 24
    assert read("source,target,cost,reverse_cost\n1,2,1,-1\n2,3,1,-1").is_directed()
    assert not read("source,target,cost,reverse_cost\n1,2,1,1\n2,3,1,1").is_directed()


def test_durations_are_seconds_and_the_largest_int64_is_no_edge(read):
    G = read(f"from,to,time\nA,B,0:15:00\nB,C,1 days 00:00:01.500000\nA,C,{2**63 - 1}")
    assert weights(G) == {"AB": 900, "BC": 86_401.5}


@pytest.mark.parametrize("clock", ["08:00", "08:00:00", "8:00 AM", "2026-03-31 08:00"])
@pytest.mark.parametrize("header", ["Time,From,To,Travel Time (min)", "time,from,to,km"])
def test_a_column_of_clock_times_is_no_weight(read, header, clock):
    G = read(f"{header}\n{clock},Ash,Elm,5\n{clock},Elm,Oak,7\n")
    assert list(G.edges(data="weight")) == [("Ash", "Elm", 5), ("Elm", "Oak", 7)]


def test_legs_at_several_times_of_day_are_named(read):
    with pytest.warns(UserWarning, match="not read: the column 'Time'"):
        read("Time,From,To,minutes\n8:00,Ash,Elm,5\n9:00,Ash,Elm,8\n8:00,Elm,Oak,7\n")
