"""Files that state more than a graph. It goes into G.graph["labeltsp"], and is solved."""

import json

import pytest

from nx_labeltsp import labelling_tsp

TIMES = [[0, 1, 5], [5, 0, 1], [2, 5, 0]]
WINDOWS = [[0, 99], [0, 99], [0, 5]]
"""With service, or by the dear way round alone, the last stop is in time only if it is first."""


@pytest.mark.parametrize("start", ["3\n", "# A remark\n 3 \n\n"])
def test_the_published_layout_of_time_windows(read, start):
    G = read(start + "0 4.5 5\n5 9 1\n2 5 0\n0   99\n0   99\n0   5  \n# Sum of service times: 9\n")
    assert G.graph["labeltsp"] == {"windows": {1: (0, 99), 2: (0, 99), 3: (0, 5)}}
    assert labelling_tsp(G).stops == [1, 3, 2]
    assert labelling_tsp(G, windows={}).cost == 7.5


def test_such_a_file_that_is_cut_short(read):
    with pytest.raises(ValueError, match="line 6: expected 3 rows of earliest and latest"):
        read("3\n0 1 5\n5 0 1\n2 5 0\n0 99\n0 99\n")


def test_windows_beside_a_json_matrix(read):
    data = {"time_matrix": TIMES, "time_windows": WINDOWS, "service_times": [0, 4, 4], "depot": 0}
    G = read(json.dumps(data | {"distance_matrix": [[0, 1, 1], [1, 0, 1], [1, 1, 0]]}))
    assert labelling_tsp(G).times == [0, 5, 14]
    assert labelling_tsp(G, weight="distance_matrix").times == [0, 5, 14]
    assert labelling_tsp(read(json.dumps(data | {"depot": 1})))[0] == 2


@pytest.mark.parametrize("windows", [WINDOWS[:2], [1, 2, 3], [[1, 2, 3]] * 3])
def test_windows_of_another_shape_are_named(read, windows):
    with pytest.warns(UserWarning, match="not read: 'time_windows'"):
        assert not read(json.dumps({"time_matrix": TIMES, "time_windows": windows})).graph


LINE = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 10 0\n3 13 0\n4 30 0\n"
SETS = "GTSP_SETS: 2\nGTSP_SET_SECTION\n1 1 2 -1\n2 3\n4 -1\n"
SCORES = "COST_LIMIT: 21\nNODE_SCORE_SECTION\n1 5\n2 1\n3 4\n4 9\nDEPOT_SECTION\n2\n-1\n"


@pytest.mark.parametrize("kind", ["TYPE: GTSP\n", "TYPE  AGTSP\n", ""])
def test_the_sets_of_a_gtsp_file(read, kind):
    G = read(kind + LINE + SETS)
    assert G.graph["labeltsp"] == {"groups": [[1, 2], [3, 4]]}
    assert G.is_directed() == ("AGTSP" in kind) and labelling_tsp(G).cost == 6


def test_the_scores_of_an_op_file(read):
    G = read("TYPE: OP\n" + LINE + SCORES)
    assert G.graph["labeltsp"] == {"scores": {1: 5, 2: 1, 3: 4, 4: 9}, "budget": 21, "source": 2}
    assert labelling_tsp(G) == [2, 1, 2]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("TYPE: TSP\n" + LINE + SETS, "set TYPE: GTSP"),
        ("TYPE: GTSP\n" + LINE, "ends without GTSP_SET_SECTION"),
        (LINE + SETS.replace("4 -1", "4"), "then -1"),
        (LINE + SETS.replace("4 -1", "1 -1"), "node 1 is unknown or in two sets"),
        (LINE + SETS.replace(": 2", ": 3"), "it has 2 sets"),
        (LINE + SCORES.replace("4 9\n", ""), "cut short"),
        (LINE + SCORES.replace("4 9", "3 9"), "each node once"),
        (LINE + SCORES.replace("-1", "3\n-1"), "must list one node"),
    ],
)
def test_broken_sets_and_scores(read, text, said):
    with pytest.raises(ValueError, match=said):
        read(text)
