"""`draw`: a tour on its graph."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.matrices import GraphOrMatrix, as_graph
from nx_labeltsp.text import one_line

from .agreement import Agreement, Edge, Group, agreement
from .canvas import BLUE, GREY, INK, ORANGE, axes
from .placement import Point, is_dense, place

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

STYLES = {
    "shared": (BLUE, "solid", 1.0),
    "undecided": ("#5c6773", "solid", 1.0),
    "taken": (ORANGE, "solid", 1.0),
    "passed": (ORANGE, "dashed", 0.55),
}
"""Colour, line style and relative width, for each kind of group."""

MOST_NAMED = 40
"""Nodes whose names still fit."""

MOST_ARROWS = 300
"""For each group. An arrow takes milliseconds, so beyond this they are spaced out among lines."""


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
    tour : Tour or list of nodes
        A cycle, an open path or a walk, along edges of `G`. A plain list is drawn without ties.
    pos : mapping from node to (x, y), optional
        By default the nodes' "pos"; else the nodes themselves, if they are pairs of numbers; else
        a layout of a small sparse graph; else a ring in the order of the tour.
    ax : matplotlib Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib Axes

    Raises
    ------
    ImportError
        If matplotlib, from the ``plot`` extra, is not installed.
    NodeNotFound, NetworkXError
        If the tour has a node or an edge that `G` lacks, or a node that `pos` lacks.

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
    """
    G = as_graph(G)
    walk = _read_walk(G, tour)
    found = agreement(G, tour, walk)
    tied = [node for group in found.groups for edge in group.edges for node in edge]
    needed = list(dict.fromkeys([*walk, *tied]))
    points = place(G, needed, pos)
    picture = _Picture(axes(ax, (7.0, 7.0)), G, points, found.stops)
    picture.background()
    handles = [*picture.edges(found), *picture.nodes(walk)]
    picture.names()
    return picture.finish(found.title, handles)


def _read_walk(G: nx.Graph, tour: Any) -> list[Any]:
    if not isinstance(tour, Iterable):
        raise TypeError(f"tour must be a Tour or a list of nodes, not {tour!r}.")
    walk = list(tour)
    if not walk:
        raise nx.NetworkXPointlessConcept("tour is empty, so there is nothing to draw.")
    for node in walk:
        if node not in G:
            raise nx.NodeNotFound(f"Node {node!r} of the tour is not in G.")
    for u, v in pairwise(walk):
        if u != v and not G.has_edge(u, v):
            raise nx.NetworkXError(
                f"The tour goes from {u!r} to {v!r}, which is no edge of G. "
                "Pass the graph that it was found on."
            )
    return walk


class _Picture:
    """Draws the layers. Those that belong in the legend return their entries."""

    def __init__(self, ax: "Axes", G: nx.Graph, points: dict[Any, Point], stops: list[Any]) -> None:
        self._ax, self._G, self._points, self._stops = ax, G, points, stops
        few = len(points) <= MOST_NAMED
        named = points if few else stops if len(stops) <= MOST_NAMED else ()
        self._names = {node: one_line(node, 24) for node in named}
        self._inside = few and all(len(name) <= 3 for name in self._names.values())
        # Sizes, in points, shrink as the picture fills.
        scale = min(1.0, 8 / math.sqrt(len(stops)))
        self._width = max(0.8, 2.6 * scale)
        self._diameter = (22.0 if len(points) <= 15 else 17.0) if self._inside else 6.5 * scale

    def background(self) -> None:
        if len(self._G) > 20 and is_dense(self._G):
            return
        points = self._points
        edges = [(u, v) for u, v in self._G.edges() if u in points and v in points]
        self._lines(edges, color="#d9dde2", linewidth=0.7, zorder=1)

    def edges(self, found: Agreement) -> list["Artist"]:
        from matplotlib.lines import Line2D
        from matplotlib.patheffects import withStroke

        drawn = {edge for group in found.groups for edge in group.edges}
        handles: list[Artist] = [self._group(g, drawn) for g in found.groups if g.edges]
        if found.repeated:  # a white core makes a double line
            core: dict[str, Any] = {"color": "white", "linewidth": self._width / 3}
            curved = {e for e in found.repeated if self._G.is_directed() and e[::-1] in drawn}
            self._lines([e for e in found.repeated if e not in curved], zorder=3.5, **core)
            for edge in curved:
                self._arrow(edge, True, arrowstyle="-", zorder=3.5, **core)
            outline = [withStroke(linewidth=self._width, foreground=INK)]
            label = "Travelled more than once"
            handles.append(Line2D([], [], path_effects=outline, label=label, **core))
        return handles

    def _group(self, group: Group, drawn: set[Edge]) -> "Artist":
        from matplotlib.lines import Line2D

        colour, dashes, share = STYLES[group.kind]
        style: dict[str, Any] = {
            "color": colour,
            "linestyle": dashes,
            "linewidth": share * self._width,
            "zorder": 2 + share,
        }
        if group.kind == "passed":  # a crowd of them must not drown the tour
            style["alpha"] = min(1.0, max(0.2, len(drawn) / len(group.edges) - 1))
        arrows = set()
        if self._G.is_directed():
            for edge in group.edges[:: math.ceil(len(group.edges) / MOST_ARROWS)]:
                self._arrow(edge, edge[::-1] in drawn, arrowstyle="-|>", **style)
                arrows.add(edge)
        self._lines([edge for edge in group.edges if edge not in arrows], **style)
        return Line2D([], [], label=group.label, **style)

    def _lines(self, edges: list[Edge], **style: Any) -> None:
        from matplotlib.collections import LineCollection

        if edges:
            ends = [(self._points[u], self._points[v]) for u, v in edges]
            self._ax.add_collection(LineCollection(ends, **style))

    def _arrow(self, edge: Edge, curved: bool, **style: Any) -> None:
        """Curved, it keeps clear of the arrow that comes the other way."""
        from matplotlib.patches import FancyArrowPatch

        arrow = FancyArrowPatch(
            self._points[edge[0]],
            self._points[edge[1]],
            connectionstyle=f"arc3,rad={0.1 * curved}",
            shrinkA=self._diameter / 2,
            shrinkB=self._diameter / 2,
            mutation_scale=18 if self._inside else 4 + 3 * self._width,
            **style,
        )
        arrow.set_in_layout(False)
        self._ax.add_artist(arrow)

    def nodes(self, walk: list[Any]) -> list["Artist"]:
        ends = {walk[0]: ("Home" if walk[0] == walk[-1] else "Start", "s", "#ffd84d")}
        ends.setdefault(walk[-1], ("End", "D", "#a8dcc0"))
        stops = set(self._stops)
        others = [node for node in self._points if node not in stops]
        small = self._diameter if self._inside else min(4.0, 60 / math.sqrt(len(self._points)))
        layer = 4 if self._inside else 1.5  # a name must not have a line through it
        self._dots(others, small, mfc="#e6e9ed" if self._inside else GREY, mec="none", zorder=layer)
        plain = [node for node in self._stops if node not in ends]
        fill = "white" if self._diameter > 3 else INK  # tiny rings would break up the line
        dots = self._dots(plain, self._diameter, mfc=fill, mec=INK, label="Stop", zorder=4)
        handles = [dots] if plain and others else []
        for node, (role, marker, colour) in ends.items():
            size = self._diameter * 0.9 if self._inside else 10.0
            label = f"{role}: {one_line(node, 24)}"
            style = {"mfc": colour, "mec": INK, "label": label, "zorder": 5}
            handles.append(self._dots([node], size, marker, **style))
        return handles

    def _dots(self, nodes: list[Any], size: float, marker: str = "o", **style: Any) -> "Artist":
        x, y = np.reshape([self._points[node] for node in nodes], (-1, 2)).T
        rim = min(1.1, size / 6)
        return self._ax.plot(x, y, linestyle="", marker=marker, ms=size, mew=rim, **style)[0]

    def names(self) -> None:
        """Short ones go inside their nodes, and long ones above."""
        from matplotlib.patheffects import withStroke

        for node, name in self._names.items():
            self._ax.annotate(
                name,
                self._points[node],
                xytext=(0, 0 if self._inside else 7),
                textcoords="offset points",
                ha="center",
                va="center_baseline" if self._inside else "bottom",
                color=INK,
                fontsize=0.45 * self._diameter if self._inside else 9,
                path_effects=[] if self._inside else [withStroke(linewidth=3, foreground="white")],
                parse_math=False,
                zorder=6,
            )

    def finish(self, title: str, handles: list["Artist"]) -> "Axes":
        ax = self._ax
        # Equal scales may eat into margins, so the room for names and curves counts as data.
        points = np.array(list(self._points.values()))
        room = np.ptp(points, axis=0).max() * (0.07 if self._names else 0.02)
        ax.update_datalim([points.min(axis=0) - room, points.max(axis=0) + room])
        ax.margins(0)
        ax.set_aspect("equal", adjustable="datalim")
        ax.autoscale_view()
        ax.set_axis_off()
        if title:
            ax.set_title(title, fontsize="medium")
        legend = ax.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, 0.0),
            ncols=2,
            fontsize="small",
            frameon=False,
            borderaxespad=0.0,
            markerscale=0.45 if self._inside else 0.8,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
        return ax
