"""`draw`: a tour on its graph."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.matrices import GraphOrMatrix, as_graph
from nx_labeltsp.arrays.positions import Point
from nx_labeltsp.problem.weights import Number, path_weight
from nx_labeltsp.result.tour import Tour

from . import globe
from .agreement import Edge, agreement
from .canvas import axes
from .placement import place

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_WEIGHED_NODES, MOST_WEIGHED_EDGES = 12, 21
"""A graph whose weights still fit: a complete one of 7 nodes, or a sparse one of 12."""


def draw(
    G: GraphOrMatrix,
    tour: Iterable[Any],
    pos: Mapping[Any, Any] | None = None,
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a tour on its graph, with the edges that all its ties share set apart from the rest.

    Parameters
    ----------
    G : networkx graph or square matrix
        The one that the tour was found on.
    tour : Tour or list of nodes
        A cycle, an open path or a walk, along edges of `G`. A plain list is drawn without ties.
    pos : mapping from node to (x, y), optional
        By default the nodes' "pos", or "x" and "y", or "lon" and "lat"; else the nodes themselves,
        if they are pairs of numbers; else a layout of a small sparse graph; else a ring in the
        order of the tour.
    ax : matplotlib Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib Axes
        With a title and a legend.

    Raises
    ------
    ImportError
        If matplotlib, from the ``plot`` extra, is not installed.
    NodeNotFound, NetworkXError
        If the tour has a node or an edge that `G` lacks, or a node that `pos` lacks.
    NetworkXPointlessConcept
        If the tour is empty.
    TypeError
        If `tour`, `pos` or `ax` is of the wrong type.

    See Also
    --------
    labelling_tsp, Comparison.plot

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from nx_labeltsp import draw, examples, labelling_tsp
    >>> G = examples.paper_2()
    >>> ax = draw(G, labelling_tsp(G), ax=Figure().subplots())
    >>> ax.get_legend().get_texts()[0].get_text()
    'In both optimal cycles'

    Notes
    -----
    It goes through at most 5,000 ties, for about 2 seconds at most. If that is not all of them,
    the edges that those share are grey, and the legend says that other ties may differ.

    An edge with a "geometry", as OSMnx gives it, is drawn along that. With `before` or `windows`,
    the stops are numbered in their order of service. Stops that are left out are marked.
    """
    G = as_graph(G, warn=False)
    from nx_labeltsp.result.journey import Journey

    walk = (route := Journey.of(G, tour)).walk
    found = agreement(G, tour, walk)
    stated = points = place(G, found.nodes, pos)
    aspect = 1.0
    if globe.is_on_globe(G, points, walk):
        points = globe.in_one_piece(points, walk)
        aspect = globe.aspect(np.array([points[node] for node in walk]))
    ax = axes(ax, _inches(points, walk, aspect))
    from .layers import Layers  # after `axes`, which explains a missing matplotlib

    def course(u: Any, v: Any) -> list[Point]:
        shift = points[u][0] - stated[u][0]  # of a map that is cut at another meridian
        bends = route.bends(u, v, stated[u], stated[v])
        return [points[u], *((x + shift, y) for x, y in bends), points[v]]

    layers = Layers(ax, route, points, course, found, aspect)
    layers.background()
    handles = [*layers.edges(), *layers.nodes()]
    layers.weights(_weights(G, tour))
    ax = layers.finish(handles)
    layers.names()
    return ax


def _inches(points: Mapping[Any, Point], walk: list[Any], aspect: float) -> tuple[float, float]:
    """A square, unless both the graph and the route are wide. Title and legend take an inch."""
    spans = (np.ptp([points[node] for node in nodes], axis=0) for nodes in (points, walk))
    tallness = max(aspect * height / width if width else 1.0 for width, height in spans)
    return 7.0, float(np.clip(7.0 * tallness + 1.0, 3.5, 7.0))


def _weights(G: nx.Graph, tour: Iterable[Any]) -> dict[Edge, Number]:
    """The weights to write on a small graph, unless all are 1: a Tour's own, else "weight"."""
    if (
        len(G) > MOST_WEIGHED_NODES
        or len({frozenset(edge) for edge in G.edges()}) > MOST_WEIGHED_EDGES
    ):
        return {}
    arcs = [(u, v) for u in G for v in G[u] if u != v]
    if isinstance(tour, Tour):
        problem = tour.cycles._answers.problem
        known = [(u, v) for u, v in arcs if u in problem.number and v in problem.number]
        costs = {arc: problem.arcs.between(*map(problem.number.__getitem__, arc)) for arc in known}
        weights = {arc: problem.arcs.value(cost) for arc, cost in costs.items() if cost < np.inf}
    else:
        try:
            weights = {arc: path_weight(G, list(arc), "weight") for arc in arcs}
        except (TypeError, ValueError):  # a plain list needs no sound weights
            return {}
    return {} if set(weights.values()) == {1} else weights
