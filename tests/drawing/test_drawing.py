"""`draw`: the lines on the Axes are the right edges, and the words claim only what is known."""

import random
import sys
from itertools import combinations, pairwise, permutations

import networkx as nx
import pytest
from matplotlib import pyplot
from matplotlib.colors import same_color
from matplotlib.figure import Figure

from nx_labeltsp import compare, draw, examples, from_points, labelling_tsp
from nx_labeltsp.drawing import agreement, layers


def drawn(G, tour, pos=None):
    ax = draw(G, tour, pos, ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    return ax


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def parabola(G):
    """Positions from which a node can be read back: its x."""
    return {node: (node, node**2) for node in G}


def lines(ax, kind):
    """The edges drawn in that kind's style, under `parabola`."""
    colour, dashes, _ = layers.STYLES[kind]
    return {
        frozenset(segment[:, 0])
        for group in ax.collections
        if same_color(group.get_color()[0][:3], colour)
        and (group.get_linestyle()[0][1] is None) == (dashes == "solid")
        for segment in group.get_segments()
    }


def edges(walk):
    return set(map(frozenset, pairwise(walk)))


def marked(ax, role):
    return next(line.get_xydata().tolist() for line in ax.lines if line.get_label() == role)


@pytest.mark.parametrize("seed", range(5))
def test_colours_agree_with_brute_force(seed):
    """Blue is the intersection of all optimal cycles, and orange the rest of their union."""
    G, chance = nx.complete_graph(range(1, 8)), random.Random(seed)
    nx.set_edge_attributes(G, {edge: chance.randint(1, 3) for edge in G.edges}, "weight")
    cycles = [[1, *rest, 1] for rest in permutations(range(2, 8))]
    costs = [nx.path_weight(G, cycle, "weight") for cycle in cycles]
    least = min(costs)
    best = [edges(cycle) for cycle, cost in zip(cycles, costs, strict=True) if cost == least]
    tour = labelling_tsp(G)
    ax = drawn(G, tour, parabola(G))
    assert lines(ax, "shared") == set.intersection(*best)
    assert lines(ax, "taken") == edges(tour) - set.intersection(*best)
    assert lines(ax, "passed") == set.union(*best) - edges(tour)
    assert ax.get_title().startswith(f"Cost {least}: {len(best) // 2} optimal cycle")
    assert marked(ax, "Home: 1") == [[1, 1]]


@pytest.mark.parametrize("most", [1, 3])
def test_a_part_of_the_ties_is_not_passed_off_as_all(monkeypatch, most):
    """No edge of a complete graph is in every optimal cycle, though the first few share some."""
    monkeypatch.setattr(agreement, "MOST_CYCLES", most)
    G = nx.complete_graph(8)
    ax = drawn(G, labelling_tsp(G), parabola(G))
    assert not lines(ax, "shared") and lines(ax, "undecided")
    assert "others may differ" in legend(ax)[0] and f"at least {most} " in ax.get_title()


def test_tours_without_a_proof_are_not_called_optimal(monkeypatch):
    """Neither the paper's rule, nor a search cut short, nor a plain or edited list."""
    G = examples.paper_2()
    edited = labelling_tsp(G)
    edited[:] = [1, 2, 4, 3, 5, 1]
    tours = [labelling_tsp(G, rule="paper"), nx.approximation.christofides(G), edited]
    monkeypatch.setattr(
        "nx_labeltsp.solver.edges.proof.search.Search.run",
        lambda self, *_: setattr(self, "limit", "time"),
    )
    with pytest.warns(RuntimeWarning):
        tours.append(labelling_tsp(G))
    for tour in tours:
        ax = drawn(G, tour, parabola(G))
        assert "optimal" not in " ".join([ax.get_title(), *legend(ax)])
        assert lines(ax, "shared") | lines(ax, "taken") == edges(tour)


def test_arrows_point_the_way_of_a_directed_tour():
    """1-4-2-3-1 is the only optimum, and its reverse is not one."""
    G = examples.counterexample()
    ax = drawn(G, labelling_tsp(G), parabola(G))
    tails = [arrow.get_path().vertices[0, 0] for arrow in ax.patches]
    heads = [arrow.get_path().vertices[2, 0] for arrow in ax.patches]

    def nearest(xs):
        return [min(G, key=lambda node: abs(node - x)) for x in xs]

    assert (nearest(tails), nearest(heads)) == ([1, 4, 2, 3], [4, 2, 3, 1])


def test_a_walk_in_a_multigraph():
    """An edge that one walk takes twice counts once among the ties, and is shown doubled."""
    G = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 2), (2, 3)])
    ax = drawn(G, labelling_tsp(G, nodes=[0, 2]), parabola(G))
    assert lines(ax, "shared") == edges([0, 1, 2])
    assert legend(ax) == ["The only optimal cycle", "Travelled more than once", "Stop", "Home: 0"]
    assert marked(ax, "Stop") == [[2, 4]]


def test_a_subgraph_that_some_ties_leave():
    """Their edges cannot be drawn, yet they still show that the tour's own are not shared."""
    G = nx.cycle_graph(4)
    tour = labelling_tsp(G, 0, nodes=[2], target=2)
    ax = drawn(G.subgraph(tour), tour, parabola(G))
    assert lines(ax, "taken") == edges(tour) and not lines(ax, "passed")


def test_an_open_path_and_a_single_stop():
    """A path has two ends to mark, and one stop has no edge."""
    G = nx.path_graph(4)
    ax = drawn(G, labelling_tsp(G, 0, target=3))
    assert legend(ax) == ["The only optimal path", "Start: 0", "End: 3"]
    assert legend(drawn(nx.path_graph(1), labelling_tsp(nx.path_graph(1)))) == ["Home: 0"]


def test_where_positions_come_from():
    """The argument, then "pos" (even if some nodes lack it), then a lattice's own nodes."""
    G, tour = nx.grid_2d_graph(2, 2), [(1, 0), (1, 1), (0, 1), (0, 0), (1, 0)]
    assert marked(drawn(G, tour), "Home: (1, 0)") == [[1, 0]]
    G.nodes[1, 0]["pos"] = (5, 6, 7)
    assert marked(drawn(G, tour), "Home: (1, 0)") == [[5, 6]]
    assert marked(drawn(G, tour, dict.fromkeys(G, (8, 9))), "Home: (1, 0)") == [[8, 9]]


def test_names_stay_text():
    """As mathtext, the first would fail to render and the second would lose its dollars."""
    names = [r"$\bad{$", "$x$", "50%_x", "_y"]
    G = nx.cycle_graph(names)
    ax = drawn(G, labelling_tsp(G))
    assert sorted(text.get_text() for text in ax.texts) == sorted(names)
    assert not any(text.get_parse_math() for text in [*ax.texts, *ax.get_legend().get_texts()])


def test_a_large_graph_takes_few_artists():
    """What keeps it quick and clear: no line for each edge of a dense graph, and few arrowheads."""
    G = nx.complete_graph(100, nx.DiGraph)
    ax = drawn(G, [*G, 0])
    assert len(ax.patches) == layers.MOST_ARROWS and not ax.texts
    assert sum(len(group.get_segments()) for group in ax.collections) == 100


def test_ties_that_drive_a_loop_the_other_way_share_its_streets():
    """And the arrowheads follow this tour."""
    G = nx.cycle_graph(50).to_directed()
    tour = labelling_tsp(G, nodes=[0, 15, 35])
    ax = drawn(G, tour, parabola(G))
    assert lines(ax, "shared") == edges(tour) and not lines(ax, "taken") | lines(ax, "passed")
    assert legend(ax)[0] == "In both optimal cycles, one way or the other"
    for arrow in ax.patches:
        (tail, _), (tip, _) = arrow._posA_posB
        assert round(tail - 0.6 * (tip - tail) / 0.02) in tour[:-1]
        assert round((tip - tail) / 0.02) in {v - u for u, v in pairwise(tour)}


def test_a_degree_of_longitude_is_as_short_as_it_is_on_the_ground():
    """Whether OSMnx's attributes say that these are degrees, or only the weights do."""
    rows = [(59.0 + i % 3, 10.0 + i * i % 7) for i in range(8)]
    G = from_points(rows, metric="great_circle")
    streets, metres = nx.MultiDiGraph(G.to_directed().edges, crs="epsg:4326"), nx.Graph()
    streets.add_nodes_from((i, {"x": str(x), "y": y}) for i, (y, x) in enumerate(rows))
    metres.add_weighted_edges_from((u, v, round(1000 * w)) for u, v, w in G.edges(data="weight"))
    tour, pos = [*G, 0], dict(G.nodes(data="pos"))
    for ax in (drawn(G, tour), drawn(streets, tour), drawn(metres, tour, pos)):
        assert ax.get_aspect() == pytest.approx(2) and marked(ax, "Home: 0") == [[10, 59]]
    assert drawn(from_points(rows), tour).get_aspect() == 1


def test_a_tour_across_the_date_line_is_in_one_piece():
    G = from_points([(-18, 178), (-14, -172), (-21, -175), (-22, 166)], metric="great_circle")
    ax = drawn(G, labelling_tsp(G))
    assert max(abs(a[0] - b[0]) for c in ax.collections for a, b in c.get_segments()) == 22


def test_a_small_graph_shows_the_weights_that_the_tour_was_found_by():
    G = nx.DiGraph()
    G.add_weighted_edges_from([("a", "b", 5), ("b", "a", 5), ("b", "c", 2.5), ("c", "a", 7)], "km")
    ax = drawn(G, labelling_tsp(G, weight="km"), {"a": (0, 0), "b": (1, 0), "c": (2, 1)})
    assert {text.get_text() for text in ax.texts} == {*"abc", "5", "2.5↗", "7↙"}


@pytest.mark.parametrize("names", [[f"Little Town {i}" for i in range(14)], list(range(14))])
def test_names_of_crowded_nodes_do_not_overlap(names):
    G = from_points(
        [(0, 0), (50, 50), *((25 + i % 4, 25 + i // 4) for i in range(12))], nodes=names
    )
    ax = drawn(G, [*G, names[0]])
    for inches in ((6.4, 4.8), (9, 9)):
        ax.figure.set_size_inches(inches)
        ax.figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in ax.texts if text.get_visible()]
        assert len(boxes) == 14 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_chart_of_a_comparison_says_that_a_method_does_not_apply():
    methods = {"christofides": "christofides", "lazy": lambda H, weight: [1, 2, 1]}
    ax = compare(examples.counterexample(), methods=methods).plot(Figure().subplots())
    assert [text.get_text() for text in ax.texts] == [
        "does not apply: needs an undirected graph",
        "no cycle: its cycle misses stop 3",
    ]


def test_without_axes_each_call_gets_a_new_figure():
    """A second picture must not land on the first."""
    pyplot.switch_backend("agg")
    first, second = (draw(nx.path_graph(2), [0, 1]).figure for _ in range(2))
    pyplot.close(first)
    pyplot.close(second)
    assert first is not second


def test_without_matplotlib_the_error_names_the_extra(monkeypatch):
    """So that the user knows what to install."""
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(ImportError, match=r"nx-labeltsp\[plot\]"):
        draw(nx.path_graph(2), [0, 1])


@pytest.mark.parametrize(
    "tour, pos, error, words",
    [
        (None, None, TypeError, "tour must be"),
        ([], None, nx.NetworkXPointlessConcept, "empty"),
        ([0, 9], None, nx.NodeNotFound, "9"),
        ([0, 2], None, nx.NetworkXError, "from 0 to 2"),
        ([0, 1], {0: (0, 0)}, nx.NetworkXError, "node 1"),
        ([0, 1], [(0, 0), (1, 1)], TypeError, "pos must"),
    ],
)
def test_bad_input_is_named(tour, pos, error, words):
    """A tour of another graph must not be drawn as if it were of this one."""
    with pytest.raises(error, match=words):
        draw(nx.path_graph(3), tour, pos)


def test_stops_are_numbered_in_their_order_of_service():
    G = nx.path_graph(["Depot", "Mill", "Quay"])
    ax = drawn(G, labelling_tsp(G, before=[("Quay", "Mill")]))
    assert {"1. Depot", "2. Quay", "3. Mill"} <= {text.get_text() for text in ax.texts}


def test_stops_that_are_left_out_are_marked():
    G = from_points({"Hotel": (0, 0), "Tower": (3, 0), "Zoo": (-9, 0)})
    ax = drawn(G, labelling_tsp(G, scores={"Tower": 5, "Zoo": 6}, budget=10))
    assert marked(ax, "Left out") == [[-9, 0]] and ax.get_title().startswith("Score 5, cost 6")


@pytest.mark.parametrize(("corner", "height"), [((10, 4), 3.8), ((10, 0), 3.5), ((4, 10), 7)])
def test_a_new_figure_is_no_taller_than_its_picture(corner, height):
    from matplotlib import pyplot

    G = nx.Graph([((0, 0), corner)])
    figure = draw(G, labelling_tsp(G)).figure
    pyplot.close(figure)
    assert list(figure.get_size_inches()) == pytest.approx([7, height])
