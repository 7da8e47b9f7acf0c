"""A matrix as `G`: every type of one states the same problem as the graph that it stands for."""

import math
import pickle
import random
from datetime import time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import sparse

from nx_labeltsp import compare, draw, labelling_tsp, ranked_cycles, traveling_salesman_problem

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

D = [[0, 1, 5], [5, 0, 1], [2, 5, 0]]
RING = np.array([[0, 6, 0, 6], [6, 0, 6, 0], [0, 6, 0, 6], [6, 0, 6, 0]])


@pytest.mark.parametrize(
    ("matrix", "kind"),
    [
        (D, int),
        (tuple(map(tuple, D)), int),
        (list(np.array(D)), int),
        *((np.array(D, dtype), int) for dtype in ("int8", "uint8", "uint64", "object")),
        *((np.array(D, dtype), float) for dtype in ("float16", "float32", "longdouble")),
        (np.array(D).T.copy().T, int),
        (np.ma.masked_equal(D, 5), int),
        ([[None, 1, math.inf], [math.nan, "x", 1], [2, None, -7]], int),
        ([[0, 1, math.inf], [math.nan, 0.5, 1], [2, None, 0]], int),
        ([[Fraction(w) for w in row] for row in D], Fraction),
        ([[Decimal(w) for w in row] for row in D], Decimal),
        (pd.DataFrame(D), int),
        (pd.DataFrame(D)[[2, 0, 1]], int),
        (pd.DataFrame(D, columns=["0", "1", "2"]), int),
        (pd.DataFrame(D, dtype="Int64").replace(5, pd.NA), int),
        (
            pd.DataFrame(D)
            .stack()
            .rename("km")
            .reset_index()
            .pivot(index="level_0", columns="level_1"),
            int,
        ),
        (list(np.ma.masked_equal([[0, 1, -5], [5, 0, 1], [2, 5, 0]], -5)), int),
        (np.array(D, "timedelta64[s]").astype("timedelta64[ms]"), float),
        (pd.DataFrame(D).replace(5, np.nan).apply(pd.to_timedelta, unit="s"), float),
        ([[timedelta(seconds=w) for w in row] for row in D], float),
        ([[time(0, 0, w) for w in row] for row in D], float),
        (sparse.csr_array(D), int),
        (sparse.lil_matrix(D), int),
    ],
)
def test_every_type_of_matrix(matrix, kind):
    tour = labelling_tsp(matrix)
    assert (list(tour), tour.cost, type(tour.cost)) == ([0, 1, 2, 0], 4, kind)


@pytest.mark.parametrize("seed", range(30))
def test_against_every_order_of_the_rows_and_the_same_graph(seed):
    chance, size = random.Random(seed), 2 + seed % 5
    values = chance.choice([[0, 3, 6, 9], [0.1, 0.2, 0.3], [2.0, 4.0], [-2, 1, 5], [2**60, 2**61]])
    M = np.array([[chance.choice(values) for _ in range(size)] for _ in range(size)])
    M = np.maximum(M, M.T) if seed % 2 else M
    costs = [sum(M[e].item() for e in pairwise([0, *p, 0])) for p in permutations(range(1, size))]
    assert labelling_tsp(M, missing=math.inf).cost == pytest.approx(min(costs))
    G = nx.empty_graph(size, nx.Graph if (M == M.T).all() else nx.DiGraph)
    M = np.abs(M).astype(object)
    M[0, -1] = M[-1, 0] = None if size > 2 else 1
    G.add_weighted_edges_from((u, v, w) for (u, v), w in np.ndenumerate(M) if w is not None)
    for more in ({}, {"nodes": [size - 1, 0]}, {"target": 1}, {"weight": None}):
        ours, theirs = labelling_tsp(M, 0, missing=math.inf, **more), labelling_tsp(G, 0, **more)
        assert (ours.cost, sorted(ours.cycles)) == (theirs.cost, sorted(theirs.cycles))


def test_zero_is_an_edge_and_in_a_sparse_array_only_if_stored():
    assert labelling_tsp([[0, 2, 2], [2, 0, 0], [2, 0, 0]]).cost == 4
    stored = sparse.coo_array(([2, 2, 0], ([0, 0, 1], [1, 2, 2])), shape=(3, 3))
    both = sparse.coo_array(([2, 2, 0] * 2, ([0, 0, 1, 1, 2, 2], [1, 2, 2, 0, 0, 1])))
    assert (labelling_tsp(both).cost, labelling_tsp(stored + stored.T).cost) == (4, 8)


def test_a_frame_has_its_labels_and_its_first_row_is_home():
    frame = pd.DataFrame(D, index=[7, 1, 3], columns=[7, 1, 3])
    assert labelling_tsp(frame[[3, 7, 1]]) == [7, 1, 3, 7]
    assert labelling_tsp(frame, 3) == [3, 7, 1, 3]
    assert labelling_tsp(frame, nodes=[1, 7])[0] == 7
    assert labelling_tsp(pd.DataFrame(D, columns=list("xyz"))) == list("xyzx")


def test_every_function_takes_one():
    assert traveling_salesman_problem(D).cost == 4
    greedy = traveling_salesman_problem(D, method=nx.approximation.greedy_tsp)
    assert greedy == [0, 1, 2, 0]
    assert [row.cycle for row in compare(D, methods=["exact", "greedy"])] == [greedy] * 2
    assert draw(D, labelling_tsp(D), ax=Figure().subplots()).get_title().startswith("Cost 4")


def test_later_changes_to_the_matrix_do_not_reach_the_tour():
    M = np.ones((5, 5))
    tour = labelling_tsp(M)
    assert (M == 1).all()
    M[0, 1] = 9
    assert tour.num_cycles == 12


def test_a_tour_of_a_matrix_pickles_with_its_ties():
    tour = pickle.loads(pickle.dumps(labelling_tsp(np.full((9, 9), 3))))
    assert (tour.cost, tour.num_cycles) == (27, 20160) and tour.cycles[5] in tour.cycles


def test_a_triangle_over_zeros_warns():
    triangle = np.triu(np.ones((4, 4)), 1)
    with pytest.warns(UserWarning, match="half of the matrix is zeros; pass missing=0"):
        labelling_tsp(triangle)
    assert labelling_tsp(triangle, missing=0).cost == 4


@pytest.mark.parametrize("stand_in", [0, -1, 9999, 1e9])
@pytest.mark.parametrize("kind", [np.array, np.ndarray.tolist, pd.DataFrame])
def test_a_stand_in_for_no_edge_warns_as_in_a_file(kind, stand_in):
    M = kind(np.where(RING, RING, stand_in))
    with pytest.warns(UserWarning, match=f"pass missing={int(stand_in)} if"):
        labelling_tsp(M)
    tour = labelling_tsp(M, missing=stand_in)
    assert (tour.cost, labelling_tsp(M, missing=math.inf).cost) == (24, min(12 + 2 * stand_in, 24))


def test_every_function_takes_missing_but_not_with_a_graph():
    assert next(ranked_cycles(RING, missing=0))[0] == 24
    assert traveling_salesman_problem(RING, missing=0).cost == 24
    assert compare(RING, methods=["exact"], missing=0)[0].cost == 24
    for call in (labelling_tsp, ranked_cycles, traveling_salesman_problem, compare):
        with pytest.raises(TypeError, match="missing is for a matrix"):
            call(nx.cycle_graph(4), missing=0)
    with pytest.raises(TypeError, match="must be a number"):
        labelling_tsp(RING, missing="0")


def test_the_largest_int64_is_no_edge():
    M = np.where(RING, RING, np.iinfo(np.int64).max)
    for matrix in (M, M.tolist(), M.astype(float), pd.DataFrame(M), sparse.coo_array(M)):
        assert labelling_tsp(matrix).cost == 24


@pytest.mark.parametrize("format", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
def test_every_sparse_format(format):
    assert labelling_tsp(sparse.coo_array(RING).asformat(format)).cost == 24
    marked = sparse.coo_matrix(np.where(RING, RING, -1)).asformat(format)
    assert labelling_tsp(marked, missing=-1).cost == 24
    with pytest.warns(UserWarning, match="missing=-1"):
        labelling_tsp(marked)


def test_the_zeros_that_pad_blocks_are_no_edges():
    assert labelling_tsp(sparse.bsr_array(RING, blocksize=(2, 2))).cost == 24
    padded = sparse.bsr_array(nx.to_numpy_array(nx.cycle_graph(8)), blocksize=(2, 2)).tocsr()
    with pytest.warns(UserWarning, match="missing=0"):
        labelling_tsp(padded)
    assert labelling_tsp(padded, missing=0).cost == 8


@pytest.mark.parametrize(
    ("matrix", "error", "cause"),
    [
        ([[0, 1], [1]], ValueError, "row 1 of G has 1 values"),
        ([[0, 0], [3, 0], [3, 4]], ValueError, "from_points"),
        (np.zeros((5, 2)), ValueError, "from_points"),
        (np.zeros(6), ValueError, "squareform"),
        (np.zeros((2, 2, 2)), ValueError, "square"),
        ([1, 2], ValueError, "row 0"),
        (sparse.csr_array((3, 4)), ValueError, "square"),
        ([], nx.NetworkXPointlessConcept, "no nodes"),
        ([[0, "1"], [1, 0]], TypeError, "'1', which is not a number"),
        (np.eye(2) * 1j, TypeError, "real numbers"),
        ([[0, -math.inf], [1, 0]], ValueError, r"\(0, 1\) has weight -inf"),
        (np.array([[0, -np.inf], [1, 0]]), ValueError, r"\(0, 1\) has weight -inf"),
        ({0: {1: 5}}, TypeError, "not dict"),
        (pd.DataFrame(D, index=list("abc"), columns=list("abd")), ValueError, "row 'c'"),
        (pd.DataFrame(D, index=list("aab"), columns=list("aab")), ValueError, "more than once"),
        (pd.DataFrame({"x": [0, 3], "y": [4, 0]}), ValueError, "from_points"),
        (pd.DataFrame(np.add(D, 1), columns=["from", "to", "km"]), ValueError, "edgelist"),
        (pd.DataFrame({"to": ["a", "b"], "a": [0, 1], "b": [1, 0]}), ValueError, "set_index"),
    ],
)
def test_what_is_no_square_matrix_is_named(matrix, error, cause):
    with pytest.raises(error, match=cause):
        labelling_tsp(matrix)


def test_numbers_on_edges_that_go_unused_are_named():
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, {e: {"osmid": 7, "name": "A", "oneway": True} for e in G.edges})
    assert labelling_tsp(G).cost == 4
    nx.set_edge_attributes(G, {edge: {"lanes": 2, "length": 9} for edge in G.edges})
    with pytest.warns(UserWarning, match=r"weight='length' \(or 'lanes'\)") as caught:
        assert labelling_tsp(G).cost == 4
    assert caught[0].filename == __file__ and labelling_tsp(G, weight=None).cost == 4
