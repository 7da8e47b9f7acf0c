"""Tables with a point on each row: x and y, or latitude and longitude."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

import networkx as nx
import numpy as np

from .cells import Row, Table, counts_up, joined_words
from .distances import check_coordinate, euclidean, great_circle
from .errors import FormatError, check_size, quote
from .graphs import build_graph, named_nodes
from .notation import is_number, is_word, read_numbers

_AXES = {
    **dict.fromkeys(["x", "xcoord", "easting"], "x"),
    **dict.fromkeys(["y", "ycoord", "northing"], "y"),
    **dict.fromkeys(["z", "zcoord"], "z"),
    **dict.fromkeys(["lat", "latitude"], "latitude"),
    **dict.fromkeys(["lon", "long", "lng", "longitude"], "longitude"),
}
_PAIRS = [("x", "y"), ("longitude", "latitude")]
# In order of preference.
_NAME_HEADINGS = ["name", "city", "town", "place", "stop", "location", "label", "node", "id"]
_TOTALS = {"total", "totals", "grand total", "sum"}
_ADD_HEADER = "add a header that names the x and y, or latitude and longitude, columns"


def find_header(table: Table) -> Row | None:
    """The last heading that names a pair of coordinate columns."""
    for row in reversed(table.headings):
        axes = set(map(_axis, row.cells))
        too_wide = len(row.cells) > len(table.body[0].cells)
        title = table.spaced and (too_wide or "and" in map(str.casefold, row.cells))
        if any(axes.issuperset(pair) for pair in _PAIRS) and not title:
            return row
    return None


def read_headed_points(table: Table, header: Row) -> nx.Graph:
    """The complete graph on points whose columns the header names."""
    rows = [row for row in table.headings if row.line > header.line] + table.body
    width = len(header.filled)
    if table.spaced:
        rows = [joined_words(row) if len(row.cells) > width else row for row in rows]
    _check_widths(rows, width)
    pair, columns = _coordinate_columns(header)
    nodes = _nodes(rows, _name_column(header, rows, columns))
    if pair == ("x", "y"):
        points = _points(rows, columns, table.usual_marks)
        return build_graph(nodes, euclidean(points), positions=points)
    points = _points(rows, columns, ".,")  # degrees have no thousands
    _check_degrees(points, rows)
    return build_graph(nodes, great_circle(points), positions=points)


def read_bare_points(table: Table) -> nx.Graph:
    """The complete graph on rows of x and y, perhaps with a number or a name, or both."""
    rows = [joined_words(row) for row in table.body] if table.spaced else table.body
    width = Counter(len(row.filled) for row in rows).most_common(1)[0][0]
    _check_widths(rows, width)
    numeric = [i for i in range(width) if not _is_worded(rows, i)]
    names = [i for i in range(width) if i not in numeric]
    for row in table.headings:
        if "latitude" in map(_AXES.get, _words(" ".join(row.cells))):
            raise FormatError(row.line, f"cannot tell which column is latitude; {_ADD_HEADER}")
    if table.headings:
        _check_is_title(table.headings[-1], width, table.spaced, bool(names))
    if len(numeric) == 3 and _is_numbering(rows, numeric[0]):
        names.append(numeric.pop(0))
    if len(numeric) != 2 or len(names) > 2 or sum(_is_worded(rows, i) for i in names) > 1:
        raise FormatError(
            rows[0].line, f"this is neither a square matrix nor rows of x, y; {_ADD_HEADER}"
        )
    nodes = _nodes(rows, names[0] if names else None)
    points = _points(rows, numeric, table.usual_marks)
    return build_graph(nodes, euclidean(points), positions=points)


def _words(heading: str) -> list[str]:
    """The words of a heading such as "stopLat" or "X (km)", without what is in brackets."""
    plain = re.sub(r"[(\[].*", "", heading)
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def _axis(heading: str) -> str | None:
    words = _words(heading)
    axes = {_AXES[word] for word in words if word in _AXES}
    return axes.pop() if len(axes) == 1 and len(words) <= 3 else None


def _coordinate_columns(header: Row) -> tuple[tuple[str, str], list[int]]:
    axes = [_axis(cell) for cell in header.cells]
    pair, *others = (pair for pair in _PAIRS if set(pair) <= set(axes))
    if others or any(axes.count(axis) > 1 for axis in pair):
        raise FormatError(header.line, "more than two columns hold coordinates; keep one pair")
    if "z" in axes and "x" in pair:
        raise FormatError(header.line, "a z column is not supported; drop it, or use TSPLIB EUC_3D")
    return pair, [axes.index(axis) for axis in pair]


def _name_column(header: Row, rows: list[Row], coordinates: list[int]) -> int | None:
    """The column headed as names, else the first that reads as names."""
    others = [i for i in range(len(header.filled)) if i not in coordinates]
    for heading in _NAME_HEADINGS:
        for i in others:
            if _words(header.cells[i])[-1:] == [heading]:
                return i
    for i in others:
        distinct = len({row.cells[i] for row in rows}) == len(rows)
        if _is_worded(rows, i) and (distinct or i == 0):
            return i
    return 0 if 0 in others and _is_numbering(rows, 0) else None


def _is_worded(rows: list[Row], column: int) -> bool:
    return 2 * sum(is_word(row.cells[column]) for row in rows) > len(rows)


def _is_numbering(rows: list[Row], column: int) -> bool:
    return counts_up(sorted((row.cells[column] for row in rows), key=lambda n: (len(n), n)))


def _check_widths(rows: list[Row], width: int) -> None:
    check_size(len(rows), rows[-1].line)
    for row in rows:
        if len(row.filled) > width or len(row.cells) < width:
            raise FormatError(
                row.line,
                f"expected {width} cells but found {len(row.filled)} in "
                f"{quote(' '.join(row.filled))}; correct or remove this row",
            )


def _check_is_title(row: Row, width: int, spaced: bool, named: bool) -> None:
    """Refuse to skip a row that may be a point, or a header of something other than points."""
    numbered = any(map(is_number, row.cells))
    if spaced:
        suspect = named and numbered and len(row.filled) == width
    else:
        dated = not numbered and any(map(is_number, " ".join(row.cells).split()))  # "week 12"
        suspect = len(row.filled) >= width > 1 and not dated
    if suspect:
        raise FormatError(
            row.line,
            f"{quote(', '.join(row.filled))} is neither a point nor a known header; "
            "head the columns x and y, or latitude and longitude",
        )


def _check_degrees(points: np.ndarray, rows: list[Row]) -> None:
    for (longitude, latitude), row in zip(points, rows, strict=True):
        if abs(latitude) > 90 or not -180 <= longitude <= 360:
            raise FormatError(
                row.line,
                f"latitude {latitude:g}, longitude {longitude:g} is not on the globe; "
                "give decimal degrees, and check that the columns are not swapped",
            )


def _nodes(rows: list[Row], column: int | None) -> Sequence[Hashable]:
    if column is None:
        return range(1, len(rows) + 1)
    if (last := rows[-1].cells[column]).casefold().rstrip(":") in _TOTALS:
        raise FormatError(rows[-1].line, f"{quote(last)} looks like a sum; remove or rename it")
    return named_nodes([row.cells[column] for row in rows], [row.line for row in rows])


def _points(rows: list[Row], columns: list[int], usual_marks: str) -> np.ndarray:
    lines: dict[str, int] = {}
    for row in rows:
        for i in columns:
            if not row.cells[i]:
                raise FormatError(row.line, "a coordinate is missing; fill it in or remove the row")
            lines.setdefault(row.cells[i], row.line)
    values = read_numbers(lines, usual_marks)
    return np.array(
        [[check_coordinate(values[row.cells[i]], row.line) for i in columns] for row in rows]
    )
