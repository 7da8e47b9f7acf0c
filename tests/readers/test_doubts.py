"""Files with two likely readings warn, and the option that the warning names settles them."""

import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_labeltsp import labelling_tsp, read_graph


def ring(size, weight):
    G = nx.cycle_graph(size)
    nx.set_edge_attributes(G, weight, "weight")
    return nx.to_pandas_adjacency(G).to_csv()


def tsplib(*points):
    rows = "".join(f"{i} {x} {y}\n" for i, (x, y) in enumerate(points, 1))
    return f"DIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{rows}"


@pytest.mark.parametrize(
    ("text", "option", "cost"),
    [
        ("-1,5,-1,5/5,-1,5,-1/-1,5,-1,5/5,-1,5,-1", {"missing": -1}, 20),
        ("-1,5,-1/5,-1,7/-1,7,-1", {"missing": -1}, 24),
        ("0,5,-99,5/5,0,5,6/-99,5,0,5/5,6,5,0", {"missing": -99}, 20),
        ("0,-1,-1,-1/5,0,-1,-1/9,5,0,-1/5,9,5,0", {"missing": -1}, 20),
        ("0,1,1,1/1,0,9999,9999/1,9999,0,9999/1,9999,9999,0", {"missing": 9999}, 6),
        (ring(4, 7), {"missing": 0}, 28),
        (ring(5, 7), {"missing": 0}, 35),
        (ring(5, 1), {"missing": 0}, 5),
        ("0,20,0,35/20,0,30,34/0,30,0,12/35,34,12,0", {"missing": 0}, 97),
        ("[[0,5,-1],[5,0,7],[-1,7,0]]", {"missing": -1}, 24),
        ("from,to,km/A,B,5/B,C,7/A,C,-1", {"missing": -1}, 24),
        ("1,2,10/2,3,20/3,4,30/4,1,40", {"format": "edges"}, 100),
        ("0 1 1.5/1 2 2.5/2 0 3", {"format": "edges"}, 7),
        ("x,y,weight/1,2,10/2,3,20/3,1,30", {"format": "edges"}, 60),
        ("from,to,km/Ash,Elm,5/elm,Ash,7", {"format": "edges"}, 24),
        ("0 1/0 3/1 2/2 3", {"format": "edges"}, 4),
        ("10 20/20 30/30 10", {"format": "edges"}, 3),
        ("0 1 {'weight': 1}/1 2 {'weight': 2}/0 2 {'weight': 3}", {"format": "edges"}, 6),
        ("A B 1 9/B C 2 9/C A 3 9", {"format": "edges"}, 6),
        ("0,1,2,A/1,0,3,B/2,3,0,C", {"format": "matrix"}, 6),
        ("0,1/0,0/3,0/3,1", {"format": "points"}, 8),
        ("0,1/3.0,1.0/3.0,5.0/1.5,3.0", {"format": "points"}, 12),
        ("A,1,2,3,4,5/B,2,2,1,1,1/C,3,1,3,1,1/D,4,1,1,4,1/E,5,1,1,1,5", {"format": "matrix"}, 8),
        ("from,to,up_km,down_km/A,B,1,9/B,C,1,9/A,C,9,2", {"format": "edges"}, 11),
        ("from,to,uphill,downhill/A,B,1,9/B,C,1,9/A,C,9,2", {"format": "edges"}, 11),
        ("from,to,cost,reverse_cost/A,B,1,/B,C,1,1/C,A,1,1", {"missing": math.inf}, 3),
        ("A,B,1,10/B,C,1,10/A,C,9,2", {"format": "edges"}, 11),
        ('A,/B,"0, 0"/C,"3, 4"', {"format": "points"}, 10),
        ("48.5,2.25/48.5,2.75", {"format": "points"}, 1),
        ("X,Y/-122.25,37.5/-122.75,37.5", {"format": "points"}, 1),
        ('{"durations": [[0,5,-1],[5,0,7],[-2,7,0]]}', {"missing": math.inf}, 10),
        ("0,5,-1,5,6/5,0,5,6,6/-2,5,0,5,6/5,6,5,0,6/6,6,6,6,0", {"missing": math.inf}, 20),
        ("from,to,km/A,B,5/B,C,7/C,D,99999/C,A,1/D,A,1", {"missing": 99999}, 14),
        ("from,to,km/A,B,6/B,C,6/C,D,6/D,A,6/A,C,0/B,D,0", {"missing": 0}, 24),
        (
            "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 weight 5 ] "
            "edge [ source 2 target 3 weight 7 ] edge [ source 1 target 3 weight -1 ] ]",
            {"missing": -1},
            24,
        ),
        (tsplib((0.1, 0.1), (0.2, 0.3), (0.3, 0.1)), {"format": "tsplib"}, 0),
    ],
)
def test_the_warning_names_the_option_that_settles_it(read, text, option, cost):
    ((name, value),) = option.items()
    with pytest.warns(UserWarning, match=rf"case\.csv: .*{name}={value!r}"):
        read(text.replace("/", "\n"))
    assert labelling_tsp(read(text.replace("/", "\n"), **option)).cost == cost


def test_the_released_reading_is_kept(read):
    with pytest.warns(UserWarning):
        assert labelling_tsp(read("-1,5,-1,5\n5,-1,5,-1\n-1,5,-1,5\n5,-1,5,-1")).cost == 8
    with pytest.warns(UserWarning):
        assert read("1,2,10\n2,3,20\n3,4,30\n4,1,40").nodes[4]["pos"] == (1, 40)
    assert labelling_tsp(read(ring(5, 7), missing=math.inf)).cost == 0


@pytest.mark.parametrize(
    "text",
    [
        "0,2,2/2,0,0/2,0,0",
        "0,0,50,71/0,0,50,70/50,50,0,30/71,70,30,0",  # two places at one spot
        "0,4,5,6/0,0,7,8/0,7,0,9/0,8,9,0",  # the way home is free
        "0,-3,5/-3,0,-2/5,-2,0",
        "0,0,5,-/0,0,9,4/5,9,0,7/-,4,7,0",
        "0,999,850/999,0,400/850,400,0",
        "1,5,5/2,8,1/3,2,7/4,9,9",
        "0,0/0,1/1,0/1,1",
        "1,4/4,7/7,2/2,9",
        "0.55,0.72/0.6,0.54/0.42,0.65",
        "12.5,80.25/61.5,3.75/33.5,41.5",
        "from,to,distance_km,distance_mi,status/A,B,8,5,OK/B,C,16,10,OK",
        "u,v,oneway,reversed,length/1,2,False,False,5/2,1,False,True,5/2,3,True,False,7",  # OSMnx
        "name,x,y,capacity,deadline/# B,1,1,5/A,0,0,5,/B,3,0,9,/C,3,4,2,",
        "from,to,km,capacity/A,B,5,9/B,C,1000,9",
        "0,90,7,12/8,0,0,95/70,5,0,9/11,6,80,0",  # costs of no geometry, one of them 0
        tsplib((0, 0), (0, 0), (5, 5), (5, 5)),
    ],
)
def test_ordinary_files_read_without_a_doubt(read, text):
    assert len(read(text.replace("/", "\n"))) in (3, 4)


def test_the_header_that_pandas_gives_an_array_of_points_is_named_when_it_could_be_a_point(read):
    corners = np.array([[0, 0], [3, 0], [3, 4], [0, 4]])
    for points in (corners + 50, corners + 0.1234, corners * 100 + 20):
        frame = pd.DataFrame(points)
        assert len(read(frame.to_csv())) == 4
        with pytest.warns(UserWarning, match="line 1 is read as the header"):
            assert len(read(frame.to_csv(index=False))) == 4
        with pytest.warns(UserWarning, match="line 1 is read as a point"):
            assert len(read(frame.to_csv(index=False), format="points")) == 5


def test_a_warning_points_at_the_callers_line(tmp_path):
    (tmp_path / "case").write_text("0,5,-1\n5,0,7\n-1,7,0")
    calls = (
        lambda: read_graph(tmp_path / "case"),
        lambda: labelling_tsp([[0, 5, -1], [5, 0, 7], [-1, 7, 0]]),
    )
    for call in calls:
        with pytest.warns(UserWarning) as caught:
            call()
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("text", "named", "format"),
    [
        (
            "name,x,y,earliest,latest/A,0,0,8,9/B,3,4,8,9",
            "'earliest', the column 'latest'",
            "points",
        ),
        ("from,to,km,closed/A,B,5,yes/B,C,7,no", "the column 'closed'", "edges"),
        ("from,to,km,Direction/A,B,5,N/B,C,7,S", "the column 'Direction'", "edges"),
        ("from,to,length,unit/A,B,5,km/B,C,700,m", "the column 'unit'", "edges"),
        ("name,x,y/A,0,0/#B,3,0/C,3,4", "the comment on line 3", "points"),
        ('{"matrix": [[0, 1], [1, 0]], "start": 0, "end": 1}', "(?<!, )'end'", "json"),
        ("from,to,km,return/A,B,5,6/B,C,7,8", "the column 'return'", "edges"),
        (
            '{"matrix": [[0, 1], [1, 0]], "names": ["A", "A"], "depot": 2}',
            "'names', 'depot'",
            "json",
        ),
        ('{"stops": [{"x": 0, "y": 0}, {"x": 1, "y": 1}], "depot": {"x": 5}}', "'depot'", "json"),
        (
            '{"nodes": [1, 2], "links": [{"source": 1, "target": 2, "reverse_cost": 5}]}',
            "'reverse_cost'",
            "json",
        ),
        ('{"nodes": ["A", "B", "C"], "edges": [["A", "B", 5]]}', "no edge joins", "json"),
        (
            '{"matrix": [[0, 1], [1, 0]], "stops": [{"name": "A", "due": 5}, {"name": "B"}]}',
            "'due'",
            "json",
        ),
    ],
)
def test_what_is_not_read_is_named(read, text, named, format):
    with pytest.warns(UserWarning, match=f"not read: .*{named}.*format='{format}'"):
        G = read(text.replace("/", "\n"))
    assert nx.utils.graphs_equal(G, read(text.replace("/", "\n"), format=format))


@pytest.mark.parametrize(
    "names",
    [
        "\uff21sh,Ash",
        "Köln,Koln",
        "St. Ives,St Ives",
        "A\u200dsh,Ash",
        "007,7",
        "Bay 1,Bay1",
        "\uff21,A",
    ],
)
def test_a_name_typed_in_two_ways_warns(read, names):
    first, second = names.split(",")
    with pytest.warns(UserWarning, match="read as two nodes"):
        assert len(read(f"from,to,km\n{first},Elm,5\nElm,{second},7")) == 3


def test_names_that_only_resemble_each_other_do_not(read):
    names = ["1-11", "11-1", "a", "A", "C++", "C+", "N1", "N11", "1.5", "15"]
    assert len(read("from,to\n" + "".join(f"{u},{v}\n" for u, v in pairwise(names)))) == 10


def test_an_option_settles_what_is_otherwise_refused(read):
    assert read("0,5\n5,0", format="matrix")[1][2]["weight"] == 5
    assert read("0,5\n5,0", format="points")[1][2]["weight"] == math.sqrt(50)
    assert labelling_tsp(read("0,1,2\n0,0,3\n0,0,0", missing=0)).cost == 6
    assert labelling_tsp(read("0,1,2\n0,0,3\n0,0,0", missing=math.inf)).cost == 2
    assert list(read("x,y\n0,0\n3,4", directed=True).edges) == [(1, 2), (2, 1)]


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"format": "csv"}, ValueError, "Choose from 'tsplib'"),
        ({"missing": "-1"}, TypeError, "missing must be a number"),
        ({"directed": "yes"}, TypeError, "directed must be"),
        ({"directed": False}, ValueError, "has a direction"),
        *(
            ({"format": name}, ValueError, "case.csv")
            for name in ("tsplib", "gml", "json", "graphml")
        ),
    ],
)
def test_options_that_do_not_fit_are_refused(read, options, error, cause):
    with pytest.raises(error, match=cause):
        read("0,1,5\n5,0,1\n2,5,0", **options)


def test_the_margins_of_a_pivot_table_are_named(read):
    legs = pd.DataFrame({"a": list("ABC"), "b": list("BCA"), "km": [1, 2, 3]})
    frame = legs.pivot_table("km", "a", "b", margins=True)
    for call in (lambda: labelling_tsp(frame), lambda: read(frame.to_csv())):
        with pytest.warns(UserWarning, match="'All' is read as a node"):
            call()
