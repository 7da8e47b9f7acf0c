"""Names and weights, placed clear of each other. This module needs matplotlib."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation
from matplotlib.transforms import IdentityTransform

from nx_labeltsp.arrays.positions import Point

from .canvas import GREY, INK

Segment = tuple[Point, Point]

_DIRECTIONS = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)]
_REACHES = (7, 18, 30, 44, 60, 80, 105)
"""Points from a node to its name. Beyond the first, a thin line joins the two."""
_POINTERS = "→↗↑↖←↙↓↘"
_ALONG = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74)


class Names(Artist):
    """Finds each name a free place whenever the picture is drawn, since its size may change."""

    zorder = 1.8  # before the names themselves

    def __init__(
        self, ax: Axes, names: list[tuple[Point, str]], dots: list[Point], route: list[Segment]
    ) -> None:
        super().__init__()
        self._ax, self._weights = ax, list(ax.texts)
        self._dots = np.array(dots)
        ends = np.reshape(route, (-1, 2, 2))
        shares = np.linspace(0, 1, 2 + 2000 // (len(route) + 1))
        self._route = np.concatenate([ends[:, 0] * (1 - t) + ends[:, 1] * t for t in shares[:-1]])
        self._texts = [_name(ax, point, name) for point, name in names]
        self.set_in_layout(False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        leaders = LineCollection(self.arrange(renderer), color=GREY, linewidth=0.6)
        leaders.set(figure=self._ax.figure, transform=IdentityTransform())
        leaders.draw(renderer)

    def arrange(self, renderer: Any = None) -> list[np.ndarray]:
        """A name with no room is hidden. Returns the lines to far names, in pixels."""
        ax, pixel = self._ax, self._ax.figure.dpi / 72
        dots, route = ax.transData.transform(self._dots), ax.transData.transform(self._route)
        taken = [np.r_[dot - 3 * pixel, dot + 3 * pixel] for dot in dots]
        taken += [text.get_window_extent(renderer).extents for text in self._weights]
        leaders = []
        for text in self._texts:
            text.set_visible(True)
            anchor = ax.transData.transform(text.xy)
            half = np.array(text.get_window_extent(renderer).size) / 2 + pixel
            for reach in _REACHES:
                ways = np.array(_DIRECTIONS)
                centres = anchor + ways * (half + reach * pixel / np.hypot(*ways.T)[:, None])
                boxes = np.c_[centres - half, centres + half]
                inside = (boxes[:, :2] >= ax.bbox.min) & (boxes[:, 2:] <= ax.bbox.max)
                free = inside.all(axis=1) & (_overlaps(boxes, np.array(taken)) == 0)
                if free.any():
                    best = np.where(free, _overlaps(boxes, np.c_[route, route]), np.inf).argmin()
                    text.xyann = tuple((centres[best] - anchor) / pixel)
                    taken.append(boxes[best])
                    if reach > _REACHES[0]:
                        leaders.append(np.array([anchor, centres[best] - ways[best] * half]))
                    break
            else:
                text.set_visible(False)
        return leaders


def _overlaps(boxes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each box, how many of the others it meets. A box is its left, bottom, right and top."""
    meets = (boxes[:, None, :2] <= others[:, 2:]) & (boxes[:, None, 2:] >= others[:, :2])
    return np.asarray(meets.all(axis=2).sum(axis=1))


def _name(ax: Axes, point: Point, name: str) -> Annotation:
    return ax.annotate(
        name,
        point,
        xytext=(0, 12),
        textcoords="offset points",
        ha="center",
        va="center",
        color=INK,
        fontsize=9,
        path_effects=[withStroke(linewidth=3, foreground="white")],
        parse_math=False,
        in_layout=False,
        zorder=6,
    )


def write_inside(ax: Axes, names: list[tuple[Point, str]], diameter: float) -> None:
    for point, name in names:
        style: dict[str, Any] = {"color": INK, "fontsize": 0.45 * diameter, "parse_math": False}
        ax.text(*point, name, ha="center", va="center_baseline", zorder=6, **style)


def write_weights(
    ax: Axes,
    weights: Mapping[Segment, str],
    bold: set[Segment],
    one_way: set[Segment],
    aspect: float,
) -> None:
    """Each on its edge, and left out where it would cover another weight or edge.

    The bold ones choose first. A one-way weight has an arrow, and lies nearer its edge's start.
    """
    lines = np.array(list(weights)) * (1, aspect)
    extent = np.ptp(lines, axis=(0, 1)).max()
    placed = list(lines.reshape(-1, 2))
    ordered = sorted(zip(weights, lines, strict=True), key=lambda item: item[0] not in bold)
    for segment, (start, end) in ordered:
        own = np.array([other in (segment, segment[::-1]) for other in weights])
        shares = [share / 2 + 0.07 for share in _ALONG] if own.sum() > 1 else _ALONG
        spots = np.array([start + share * (end - start) for share in shares])
        text = weights[segment]
        if segment in one_way:
            text += _POINTERS[round(math.atan2(*(end - start)[::-1]) / math.tau * 8) % 8]
        size = extent * np.array([0.02 + 0.018 * len(text), 0.04])
        apart = (np.abs(spots[:, None] - placed) / size).max(axis=2).min(axis=1)
        clear = _distances(spots, lines[~own]).min(axis=1, initial=np.inf) / extent
        usable = (apart >= 1) & ((clear > 0.012) | (segment in bold))
        if not usable.any():
            continue
        placed.append(spot := spots[np.where(usable, np.minimum(clear, 0.04), -1).argmax()])
        ax.text(
            spot[0],
            spot[1] / aspect,
            text,
            ha="center",
            va="center",
            color=INK if segment in bold else "#66707c",
            fontsize=9,
            fontweight="bold" if segment in bold else "normal",
            bbox={"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"},
            parse_math=False,
            zorder=3.8,
        )


def _distances(spots: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """From each spot to each line."""
    along, away = lines[:, 1] - lines[:, 0], spots[:, None] - lines[:, 0]
    share = ((away * along).sum(axis=2) / np.maximum((along**2).sum(axis=1), 1e-300)).clip(0, 1)
    return np.asarray(np.linalg.norm(away - share[..., None] * along, axis=2))
