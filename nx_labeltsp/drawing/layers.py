"""The layers of a picture, from the faint map up to the names. This module needs matplotlib."""

import math
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke

from nx_labeltsp.arrays.positions import Point
from nx_labeltsp.problem.weights import Number
from nx_labeltsp.result.journey import Journey
from nx_labeltsp.text import one_line

from .agreement import Agreement, Edge, Group
from .canvas import BLUE, GREY, INK, ORANGE, RED
from .lettering import Names, write_inside, write_weights
from .placement import is_dense

STYLES = {
    "shared": (BLUE, "solid", 1.0),
    "undecided": ("#44566b", "solid", 1.0),
    "taken": (ORANGE, "solid", 1.0),
    "passed": (ORANGE, "dashed", 0.55),
}
"""Colour, line style and relative width, for each kind of group."""

MOST_NAMED = 40
"""Nodes whose names still fit."""

MOST_NUMBERED = 250
"""Stops whose numbers in the order of service still fit."""

MOST_ARROWS = 20
"""A directed tour of more steps than this has as many arrowheads, spaced out along it."""


class Layers:
    """Draws each layer on the Axes. `edges` and `nodes` return their entries for the legend."""

    def __init__(
        self,
        ax: Axes,
        route: Journey,
        points: dict[Any, Point],
        course: Callable[[Any, Any], list[Point]],
        found: Agreement,
        aspect: float,
    ) -> None:
        """`course` gives the line of an edge, from end to end."""
        G, walk, self._course = route.G, route.walk, course
        self._ax, self._G, self._points, self._walk = ax, G, points, walk
        self._steps = {step: course(*step) for step in pairwise(walk)}
        bends = [point for line in self._steps.values() for point in line[1:-1]]
        self._found, self._aspect = found, aspect
        few, stops = len(points) <= MOST_NAMED, found.stops
        self._skipped = [node for node in route.skipped if node in points]
        choices = (points, [*stops, *self._skipped], stops)
        named = next((nodes for nodes in choices if len(nodes) <= MOST_NAMED), ())
        self._names = {node: one_line(node, 24) for node in named}
        if route.is_ordered and len(route.stops) <= MOST_NUMBERED:
            for order, stop in enumerate(route.stops, 1):
                name = self._names.get(stop, "")
                form = "{} ({})" if name[:1].isdigit() else "{}. {}"  # 5. 8 would read as a number
                self._names[stop] = form.format(order, name) if name else str(order)
        self._arrows = few and G.is_directed() and len(walk) <= MOST_ARROWS + 1 and not bends
        self._frame(
            [
                *map(
                    points.__getitem__,
                    points if few or len(walk) == 1 else [*found.nodes, *self._skipped],
                ),
                *bends,
            ]
        )
        diameter = 22.0 if len(points) <= 15 else 17.0
        short = few and all(len(name) <= 3 for name in self._names.values())
        self._inside = short and self._closest() > diameter + 2
        # Sizes, in points, shrink as the picture fills.
        scale = min(1.0, 8 / math.sqrt(len(stops)))
        self._width = max(0.8, 2.6 * scale)
        self._diameter = diameter if self._inside else 6.5 * scale

    def _frame(self, points: list[Point]) -> None:
        """Set the limits, with room for names and curves, since equal scales eat into margins."""
        shown = np.array(points) * (1, self._aspect)
        room = np.ptp(shown, axis=0).max() * (0.09 if self._names else 0.02)
        self._corners = np.array([shown.min(axis=0) - room, shown.max(axis=0) + room])
        self._ax.update_datalim(self._corners / (1, self._aspect))

    def _closest(self) -> float:
        """About how many points lie between the two nodes that are nearest each other."""
        spots = np.array(list(self._points.values())) * (1, self._aspect)
        gaps = np.linalg.norm(spots[:, None] - spots, axis=2)[np.triu_indices(len(spots), 1)]
        box = np.array(self._ax.bbox.size) * 72 / self._ax.figure.dpi
        extent = float((np.ptp(self._corners, axis=0) / box).max())
        return float(gaps.min(initial=np.inf)) / (extent or 1.0)

    def background(self) -> None:
        if len(self._G) > 20 and is_dense(self._G):
            return
        points = self._points
        edges = [(u, v) for u, v in self._G.edges() if u in points and v in points]
        self._lines(edges, color="#d9dde2", linewidth=0.7, zorder=1)

    def edges(self) -> list[Artist]:
        found = self._found
        drawn = {edge for group in found.groups for edge in group.edges}
        handles: list[Artist] = [self._group(g, drawn) for g in found.groups if g.edges]
        repeated = found.repeated
        if self._arrows:  # there and back are two arrows already
            repeated = [edge for edge, times in Counter(pairwise(self._walk)).items() if times > 1]
        elif self._G.is_directed() or len(set(self._walk)) > len(found.stops) or repeated:
            self._arrowheads()
        if repeated:  # a white core makes a double line
            core: dict[str, Any] = {"color": "white", "linewidth": self._width / 3}
            curved = {edge for edge in repeated if self._arrows and edge[::-1] in drawn}
            self._lines([edge for edge in repeated if edge not in curved], zorder=3.5, **core)
            for edge in curved:
                self._arrow(edge, True, arrowstyle="-", zorder=3.5, **core)
            outline = [withStroke(linewidth=self._width, foreground=INK)]
            label = "Travelled more than once"
            handles.append(Line2D([], [], path_effects=outline, label=label, **core))
        return handles

    def _group(self, group: Group, drawn: set[Edge]) -> Artist:
        colour, dashes, share = STYLES[group.kind]
        style: dict[str, Any] = {
            "color": colour,
            "linestyle": dashes,
            "linewidth": share * self._width,
            "zorder": 2 + share,
        }
        if group.kind == "passed":  # a crowd of them must not drown the tour
            style["alpha"] = min(1.0, max(0.2, len(drawn) / len(group.edges) - 1))
        if self._arrows and group.kind != "passed":
            for edge in group.edges:
                self._arrow(edge, edge[::-1] in drawn, arrowstyle="-|>", **style)
        else:
            once = {frozenset(edge): edge for edge in group.edges}
            twice = set(map(frozenset, self._found.repeated))
            widths = [style["linewidth"] * (1 + 0.7 * (pair in twice)) for pair in once]
            ends = "round" if dashes == "solid" else "butt"
            self._lines(list(once.values()), **style | {"linewidth": widths, "capstyle": ends})
        return Line2D([], [], label=group.label, **style)

    def _lines(self, edges: list[Edge], **style: Any) -> None:
        if edges:
            lines = [self._course(*edge) for edge in edges]
            self._ax.add_collection(LineCollection(lines, **style), autolim=False)

    def _arrow(self, edge: Edge, curved: bool, **style: Any) -> None:
        """Curved, it keeps clear of the arrow that comes the other way."""
        self._patch(
            *(self._points[node] for node in edge),
            connectionstyle=f"arc3,rad={0.1 * curved}",
            shrinkA=self._diameter / 2,
            shrinkB=self._diameter / 2,
            mutation_scale=18 if self._inside else 4 + 3 * self._width,
            **style,
        )

    def _arrowheads(self) -> None:
        """On the longest step of each stretch, but not where the tour also comes the other way."""
        pieces = [(s, piece) for s in pairwise(self._walk) for piece in pairwise(self._steps[s])]
        steps = [step for step, _ in pieces]
        ends = np.reshape([piece for _, piece in pieces], (-1, 2, 2))
        lengths = np.hypot(*((ends[:, 1] - ends[:, 0]) * (1, self._aspect)).T)
        taken = set(steps)
        worth = lengths * [(v, u) not in taken for u, v in steps]
        middles = (lengths.cumsum() - lengths / 2) / (lengths.sum() or 1)
        stretches = (MOST_ARROWS * middles).astype(int)
        for stretch in np.unique(stretches[worth > 0]):
            start, end = ends[np.where(stretches == stretch, worth, 0).argmax()]
            tail, tip = (tuple(start + share * (end - start)) for share in (0.6, 0.62))
            style = {"facecolor": INK, "edgecolor": "white", "linewidth": 0.5, "zorder": 3.7}
            self._patch(
                tail, tip, arrowstyle="-|>", mutation_scale=19, shrinkA=0, shrinkB=0, **style
            )

    def _patch(self, tail: Any, tip: Any, **style: Any) -> None:
        arrow = FancyArrowPatch(tail, tip, **style)
        arrow.set_in_layout(False)
        self._ax.add_artist(arrow)

    def nodes(self) -> list[Artist]:
        walk, stops = self._walk, {*self._found.stops, *self._skipped}
        ends = {walk[0]: ("Home" if walk[0] == walk[-1] else "Start", "s", "#ffd84d")}
        ends.setdefault(walk[-1], ("End", "D", "#a8dcc0"))
        others = [node for node in self._points if node not in stops]
        if self._inside:  # a name must not have a line through it
            self._dots(others, self._diameter, mfc="#e6e9ed", mec="none", zorder=4)
        elif len(self._points) <= MOST_NAMED or is_dense(self._G):  # on a map they are clutter
            size = min(4.0, 60 / math.sqrt(len(self._points)))
            self._dots(others, size, mfc=GREY, mec="none", zorder=1.5)
        plain = [node for node in self._found.stops if node not in ends]
        fill = "white" if self._diameter > 3 else INK  # tiny rings would break up the line
        dots = self._dots(plain, self._diameter, mfc=fill, mec=INK, label="Stop", zorder=4)
        handles = [dots] if plain and (others or self._skipped) else []
        if self._skipped:  # a name inside needs a ring, and any other a cross
            marker, fill = ("o", "#f6d9d5") if self._inside else ("x", RED)
            left: dict[str, Any] = {"mfc": fill, "mec": RED, "label": "Left out", "zorder": 4}
            handles.append(self._dots(self._skipped, self._diameter, marker, **left))
        for node, (role, marker, colour) in ends.items():
            size = self._diameter * 0.9 if self._inside else 10.0
            label = f"{role}: {one_line(node, 24)}"
            style = {"mfc": colour, "mec": INK, "label": label, "zorder": 5}
            handles.append(self._dots([node], size, marker, **style))
        return handles

    def _dots(self, nodes: list[Any], size: float, marker: str = "o", **style: Any) -> Artist:
        x, y = np.reshape([self._points[node] for node in nodes], (-1, 2)).T
        dots = Line2D(x, y, linestyle="", marker=marker, ms=size, mew=min(1.1, size / 6), **style)
        return self._ax.add_artist(dots)

    def weights(self, weights: dict[Edge, Number]) -> None:
        """Those of the tour are bold. An edge has one for each way if those differ."""
        points, taken = self._points, set(pairwise(self._walk))
        texts, bold, one_way = {}, set(), set()
        for (u, v), weight in weights.items():
            if u not in points or v not in points or points[u] == points[v]:
                continue
            if len(self._course(u, v)) > 2:  # it would stand beside a street that bends
                continue
            segment, both = (points[u], points[v]), weights.get((v, u)) == weight
            if not (both and segment[::-1] in texts):
                texts[segment] = _rounded(weight)
                one_way |= set() if both else {segment}
                bold |= {segment} if (u, v) in taken or (both and (v, u) in taken) else set()
        if texts:
            write_weights(self._ax, texts, bold, one_way, self._aspect)

    def finish(self, handles: list[Artist]) -> Axes:
        ax = self._ax
        ax.margins(0)
        ax.set_aspect(self._aspect, adjustable="datalim")
        ax.autoscale_view()
        ax.set_axis_off()
        if self._found.title:
            ax.set_title(self._found.title, fontsize="medium")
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

    def names(self) -> None:
        """Short ones go inside their nodes, if those are far enough apart, and others beside."""
        order = dict.fromkeys([self._walk[0], *self._found.stops, *self._names])
        names = [(self._points[n], self._names[n]) for n in order if n in self._names]
        if self._inside:
            write_inside(self._ax, names, self._diameter)
        elif names:
            route = [piece for line in self._steps.values() for piece in pairwise(line)]
            self._ax.apply_aspect()
            Names(self._ax, names, [point for point, _ in names], route).arrange()


def _rounded(weight: Number) -> str:
    if not isinstance(weight, float):
        return one_line(weight, 12)
    return f"{weight:.0f}" if 100 <= abs(weight) < 1e9 else f"{weight:.3g}"
