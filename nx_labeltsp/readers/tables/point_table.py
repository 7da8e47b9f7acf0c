"""Tables with a point on each row: x and y, or latitude and longitude."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from nx_labeltsp import headings
from nx_labeltsp.arrays.distances import off_the_globe
from nx_labeltsp.arrays.graph import points_graph
from nx_labeltsp.arrays.places import look_like_places
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.headings import GLOBE, PLANE, axes, coordinate_pairs, is_total, words
from nx_labeltsp.text import counted, quote

from ..errors import FormatError, check_coordinate, check_size
from ..keywords import ReadOptions, refuse_missing
from .angles import hemisphere, in_degrees, is_angle
from .moments import is_clocked
from .notation import MISSING_WORDS, is_number, is_word, named_nodes, read_numbers
from .roles import keyword_of, unit_of
from .rows import (
    Table,
    TableRow,
    cell_text,
    check_has_numbers,
    check_widths,
    counts_up,
    is_numbering,
    joined_words,
    usual_width,
)
from .stop_columns import unused_columns

# In order of preference.
_NAME_HEADINGS = ["name", "city", "town", "place", "stop", "location", "label", "node", "id"]
_WIDE = 30
"""On a map of more whole units than this each way, hardly any first point is just (0, 1)."""
_ADD_HEADER = "add a header that names the x and y, or latitude and longitude, columns"


def read_points(table: Table, options: ReadOptions) -> Reading:
    """The complete graph on a table's points."""
    table = _with_whole_angles(table)
    if header := find_header(table) or _header_of_angles(table):
        reading = _read_headed(table, header, options)
    else:
        try:
            reading = _read_bare(table, options)
        except FormatError as error:
            raise FormatError(error.line, str(error), is_guess=True) from None
    refuse_missing(options)
    return reading


def find_header(table: Table) -> TableRow | None:
    """The last heading that names a pair of coordinate columns."""
    width = len(_with_whole_angles(replace(table, body=table.body[:1])).body[0].cells)
    for row in reversed(table.headings):
        title = table.spaced and (len(row.cells) > width or "and" in map(str.casefold, row.cells))
        if coordinate_pairs(axes(row.cells)) and not title and not any(map(is_angle, row.cells)):
            return row
    return None


def _with_whole_angles(table: Table) -> Table:
    """Spaces split "51.5 N 0.1 W" into four cells, which are two."""

    def joined(row: TableRow) -> TableRow:
        text = re.sub(r"(\d°?)\t([NS]\t[\d.,]+°?)\t([EWO])\b", r"\1 \2 \3", "\t".join(row.cells))
        return replace(row, cells=text.split("\t"))

    if not table.spaced or joined(table.body[-1]) == table.body[-1]:
        return table
    return Table.of([joined(row) for row in table.rows], table.separator)


def _header_of_angles(table: Table) -> TableRow | None:
    """Hemispheres say which column is which as well as a header does."""
    rows = [row for row in table.rows if any(map(is_angle, row.cells))]
    last = joined_words(table.body[-1]) if table.spaced else table.body[-1]
    sides = {"N": "latitude", "S": "latitude", "E": "longitude", "W": "longitude", "O": "lon"}
    cells = [sides.get(hemisphere(cell), "") if is_angle(cell) else "" for cell in last.filled]
    if not coordinate_pairs(axes(cells)):
        return None
    above = [row for row in table.rows if row.line < rows[0].line]
    top = above[-1].filled if above else []
    if len(top) == len(cells) and any(cell.lstrip("+-")[:1].isdigit() for cell in top[1:]):
        return TableRow(above[-1].line - 1, cells)  # a point written otherwise, not a title
    return TableRow(rows[0].line - 1, cells)


def _read_headed(table: Table, header: TableRow, options: ReadOptions) -> Reading:
    rows = [row for row in table.rows if row.line > header.line]
    width = max(len(header.filled), min(len(header.cells), usual_width(rows)))
    second = [cell for cell in rows[0].cells[1:] if cell.lower() not in MISSING_WORDS]
    if len(rows) > 2 and not rows[0].cells[0] and sum(map(str.isalpha, second)) == width - 1:
        # A second row of headings, as of units. pandas may add a third, with the index's name.
        rows = rows[1 + (not header.cells[0] and len(rows[1].filled) == 1) :]
    if table.spaced:
        rows = [joined_words(row) if len(row.cells) > width else row for row in rows]
    if table.separator in " \t" and _has_row_names(rows, width):
        header, width = replace(header, cells=["", *header.cells]), width + 1
    check_size(len(rows), rows[-1].line)
    check_widths(rows, width, table.spaced)
    try:
        pair, columns = headings.coordinate_columns(header.cells)
    except ValueError as error:
        raise FormatError(header.line, str(error)) from None
    if len(columns) > 2:
        raise FormatError(header.line, "a z column is not supported; drop it, or use TSPLIB EUC_3D")
    rows = _with_hemispheres(rows, columns) if pair == GLOBE else rows
    named = _name_column(header, rows, columns)
    others = {i: name for i, name in enumerate(header.filled) if i not in (named, *columns)}
    doubts = unused_columns(others, rows, options)
    if named is not None and any(keyword_of(name) == "windows" for name in others.values()):
        rows = list({tuple(row.cells[i] for i in (named, *columns)): row for row in rows}.values())
    nodes = _nodes(rows, named)
    if pair == PLANE:
        reading = points_reading(nodes, _points(rows, columns, table.usual_marks), "euclidean")
        reading = reading.measuring(weight=unit_of(header.cells[columns[0]]) or "")
    else:
        angles: dict[str, float] = {}
        for axis, i in zip(GLOBE, columns, strict=True):
            angles |= in_degrees({row.cells[i]: row.line for row in rows}, axis, header.cells[i])
        points = _points(rows, columns, ".,", angles)  # degrees have no thousands
        for point, row in zip(points, rows, strict=True) if off_the_globe(points).any() else ():
            check_degrees(point, row.line)
        reading = points_reading(nodes, points, "great_circle")
    return reading.doubting(*doubts)


def _has_row_names(rows: list[TableRow], width: int) -> bool:
    """Whether a first column has no heading, as where R or pandas prints a table."""
    first = [row.cells[0] for row in rows]
    named = counts_up(first) or (all(map(is_word, first)) and _is_distinct(rows, 0))
    return named and all(len(row.filled) == width + 1 for row in rows)


def _with_hemispheres(rows: list[TableRow], columns: list[int]) -> list[TableRow]:
    """Where both unsigned coordinates have a column of N and S or E and W next, it joins them."""
    joined = [replace(row, cells=[*row.cells, ""]) for row in rows]
    for row, (i, letters) in product(joined, zip(columns, ("[EW]", "[NS]"), strict=True)):
        if not re.fullmatch(r"[\d.,]+ " + letters, angle := " ".join(row.cells[i : i + 2])):
            return rows
        row.cells[i : i + 2] = angle, ""
    return joined


def _read_bare(table: Table, options: ReadOptions) -> Reading:
    """Rows of x and y, perhaps with a number or a name, or both."""
    check_has_numbers(table)
    rows = [joined_words(row) for row in table.body] if table.spaced else table.body
    width = usual_width(rows)
    check_size(len(rows), rows[-1].line)
    check_widths(rows, width, table.spaced)
    numeric = [i for i in range(width) if not _is_worded(rows, i)]
    names = [i for i in range(width) if i not in numeric]
    for row in table.headings:
        if headings.mentions_latitude(" ".join(row.cells)):
            raise FormatError(row.line, f"cannot tell which column is latitude; {_ADD_HEADER}")
    if table.headings and not headings.are_placeholders([c for c in table.headings[-1].cells if c]):
        _check_is_title(table.headings[-1], width, table.spaced, bool(names))
    headed, doubts = _numbered_header(rows, bool(names), table, options)
    rows = rows[1:] if headed else rows
    if len(numeric) == 3 and is_numbering(row.cells[numeric[0]] for row in rows):
        names.append(numeric.pop(0))
    if len(numeric) != 2 or len(names) > 2 or sum(_is_worded(rows, i) for i in names) > 1:
        raise FormatError(
            rows[0].line,
            f"this is neither a square matrix nor rows of x, y; {_ADD_HEADER}, "
            "or pass format='edges'",
        )
    nodes = _nodes(rows, _first_distinct(rows, names))
    reading = points_reading(nodes, _points(rows, numeric, table.usual_marks), "euclidean")
    return (reading.noting("under a header of numbers") if headed else reading).doubting(*doubts)


def _numbered_header(
    rows: list[TableRow], named: bool, table: Table, options: ReadOptions
) -> tuple[bool, list[str]]:
    """Whether a first row of 0, 1 numbers the columns, as pandas does; and any warning.

    It surely does if it cannot be a point. It likely does if it lies apart from the other rows, or
    they have long decimals; but format="points" keeps it.
    """
    top, *rest = (row.filled for row in rows)
    if len(rest) < 2 or top[not top[0] :] != [str(i) for i in range(len(top) - (not top[0]))]:
        return False, []
    if not top[0] or named:
        return True, []
    cells = [cell for row in rest for cell in row[-2:]]
    precise = 2 * sum(bool(re.search(r"[.,]\d{3}", cell)) for cell in cells) > len(cells)
    points = _points(rows, [len(top) - 2, len(top) - 1], table.usual_marks)
    low, high = points[1:].min(axis=0), points[1:].max(axis=0)
    far = math.dist(points[0], points[0].clip(low, high)) > math.dist(low, high)
    apart = (points[0] < low).all() and (high - points[0]).min() > _WIDE
    likely, line = precise or ((far or apart) and len(rest) > 2), rows[0].line
    if likely and options.format != "points":
        return True, [
            f"line {line} is read as the header that pandas writes, but may be a point; "
            "write x,y there if it is the header, or pass format='points' if not"
        ]
    if not likely and (table.spaced or table.headings):
        return False, []
    way = "add a line x,y above" if likely else "pass format='points'"
    return False, [
        f"line {line} is read as a point, but may be the header that pandas writes; "
        f"remove it if it is, or {way} if not"
    ]


def points_reading(nodes: Sequence[Hashable], points: np.ndarray, metric: str) -> Reading:
    unit = "great-circle km" if metric == "great_circle" else "straight-line distances"
    reading = Reading(
        points_graph(nodes, points, metric), f"{counted(len(nodes), 'point')}, {unit}"
    )
    reading = reading.measuring(weight="km" if metric == "great_circle" else "")
    if metric == "great_circle" or not look_like_places(points):
        return reading
    return reading.doubting(
        "the points are read as x and y, but look like degrees; head the columns latitude and "
        "longitude if they are, or pass format='points' if not"
    )


def record_names(records: list[dict[str, Any]]) -> list[str]:
    """Of JSON's objects, by the field that would be a table's column of names. Else empty ones."""
    plain = (k for fields in records for k, v in fields.items() if not isinstance(v, list | dict))
    keys = list(dict.fromkeys(plain))
    rows = [TableRow(0, [cell_text(fields.get(key)) for key in keys]) for fields in records]
    column = _name_column(TableRow(0, keys), rows, [i for i, axis in enumerate(axes(keys)) if axis])
    return ["" if column is None else row.cells[column] for row in rows]


def _name_column(header: TableRow, rows: list[TableRow], coordinates: list[int]) -> int | None:
    """The column headed as names, else the first that reads as names; another if those repeat."""
    width = min(len(row.cells) for row in (header, *rows))
    timed = [i for i in range(width) if keyword_of(header.cells[i]) == "windows"]
    timed = [i for i in timed if any(is_clocked(row.cells[i]) for row in rows)]
    others = [i for i in range(width) if i not in (*coordinates, *timed)]
    headed = [i for name in _NAME_HEADINGS for i in others if words(header.cells[i])[-1:] == [name]]
    worded = [i for i in others if _is_worded(rows, i) and (i == 0 or _is_distinct(rows, i))]
    numbered = [0] if 0 in others and is_numbering(row.cells[0] for row in rows) else []
    if not (likely := headed + worded + numbered):
        return None
    return _first_distinct(
        rows, likely + [i for i in others if headings.is_identifier(header.cells[i])]
    )


def _first_distinct(rows: list[TableRow], columns: list[int]) -> int | None:
    """The first column with a distinct name in each row; else the first, which is then refused."""
    if not columns or is_total(rows[-1].cells[columns[0]]):
        return columns[0] if columns else None
    usable = (i for i in columns if _is_distinct(rows, i) and all(row.cells[i] for row in rows))
    return next(usable, columns[0])


def _is_distinct(rows: list[TableRow], column: int) -> bool:
    return len({row.cells[column] for row in rows}) == len(rows)


def _is_worded(rows: list[TableRow], column: int) -> bool:
    return 2 * sum(is_word(row.cells[column]) for row in rows) > len(rows)


def _check_is_title(row: TableRow, width: int, spaced: bool, named: bool) -> None:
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
            "head the columns x and y, latitude and longitude, or from and to",
        )


def check_degrees(point: Any, line: int | None, which: str = "") -> None:
    """Refuse a longitude and latitude that are not on the globe."""
    if off_the_globe(np.asarray(point)):
        raise FormatError(
            line,
            f"{which}latitude {point[1]:g}, longitude {point[0]:g} is not on the globe; "
            "give decimal degrees, and check that the two are not swapped",
        )


def _nodes(rows: list[TableRow], column: int | None) -> Sequence[Hashable]:
    if column is None:
        return range(1, len(rows) + 1)
    if is_total(last := rows[-1].cells[column]):
        raise FormatError(rows[-1].line, f"{quote(last)} looks like a sum; remove or rename it")
    return named_nodes([row.cells[column] for row in rows], [row.line for row in rows])


def _points(
    rows: list[TableRow],
    columns: list[int],
    usual_marks: str,
    known: dict[str, float] | None = None,
) -> np.ndarray:
    lines: dict[str, int] = {}
    for row in rows:
        for i in columns:
            if not row.cells[i]:
                raise FormatError(row.line, "a coordinate is missing; fill it in or remove the row")
            lines.setdefault(row.cells[i], row.line)
    known = known or {}
    values = known | read_numbers({c: n for c, n in lines.items() if c not in known}, usual_marks)
    return np.array(
        [[check_coordinate(values[row.cells[i]], row.line) for i in columns] for row in rows]
    )
