"""The square tables in JSON, as routing services give them, and what stands beside them."""

import re
from collections.abc import Collection, Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from nx_labeltsp.arrays.positions import stated_position
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.headings import (
    GLOBE,
    axes,
    coordinate_pairs,
    is_constraint,
    is_identifier,
    is_measure,
    words,
)
from nx_labeltsp.text import quote

from ..errors import FormatError, check_size
from ..keywords import ReadOptions
from ..tables.matrix_table import matrix_reading
from ..tables.notation import as_nodes
from ..tables.point_table import record_names
from ..tables.rows import cell_text
from .json_windows import windows_beside

_NAME_KEYS = ("names", "labels", "nodes", "cities", "stops", "locations", "origin_addresses")
PLACES = re.compile("location|coord|point|position", re.IGNORECASE)
DESCRIPTIVE = {"metadata", "meta", "info", "hints", "schema", "crs", "bbox", "units", "columns"}
"""Keys under which services and libraries describe their data. They cannot change the answer."""
_OF_A_ROUTE = {"start", "end", "finish", "return", "capacity"}
_MAX_DEPTH = 3
_SIDES = [
    ("sources", "destinations"),
    ("sources", "targets"),
    ("origin_addresses", "destination_addresses"),
]
_OF_A_REPLY = {"fallback_speed_cells", *(key for pair in _SIDES for key in pair)}
"""What a routing service says of its own matrix."""


def is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def is_split(data: dict[str, Any]) -> bool:
    """As pandas writes a frame with orient="split": with its index, or with named columns."""
    if not (is_rows(data.get("data")) and isinstance(columns := data.get("columns"), list)):
        return False
    return "index" in data or all(isinstance(name, str) for name in columns)


def is_matrix(value: Any, options: ReadOptions) -> bool:
    """Two or three rows may be points or edges instead, unless their diagonal is all one."""
    if not is_rows(value) or any(len(row) != len(value) for row in value):
        return False
    if any(isinstance(cell, str) for cell in [*value[0], *value[-1]]):
        return False
    alike = all(row[i] == value[0][0] for i, row in enumerate(value))
    return len(value) > 3 or alike or options.format == "matrix" or isinstance(value[0][-1], dict)


def matrix_for_edges(data: dict[str, Any], options: ReadOptions) -> str | None:
    """The key beside "nodes" that promises a list of edges, if what it holds is a matrix."""
    nodes = data.get("nodes")
    for key in ("edges", "links", "adjacency") if options.format != "edges" else ():
        if "nodes" in data and is_matrix(rows := data.get(key, []), options) and len(rows) > 1:
            if any(isinstance(cell, dict | list) for row in rows for cell in row):
                return None
            count = len(nodes) if isinstance(nodes, list | dict) else nodes
            hollow = all(row[i] == rows[0][0] for i, row in enumerate(rows))
            return key if hollow or count == len(rows) or options.format == "matrix" else None
    return None


def read_matrices(data: dict[str, Any], options: ReadOptions) -> Reading | None:
    """Each matrix is an attribute of the edges. The preferred one is also their weight."""
    data = _lifted(data, options, _MAX_DEPTH)
    tables, used = _matrices(data, options)
    if not tables:
        return None
    size = len(next(iter(tables.values())))
    for key, rows in tables.items():
        check_size(len(rows), None)
        if any(len(row) != len(rows) for row in rows):
            name = quote(key) if key else "the matrix"
            raise FormatError(None, f"{name} is not square; give each place a row and a column")
        if len(rows) != size:
            raise FormatError(None, "the matrices differ in size; keep one")
    _check_same_places(data)
    first = min(tables, key=_preference)
    tables = {key or "weight": tables[key] for key in (first, *tables)}
    lists = {
        k: v for k, v in data.items() if isinstance(v, list) and len(v) == size and k not in used
    }
    named, nodes = names_in(lists, size)
    placed, positions = _positions(lists, named)
    try:
        reading = matrix_reading(tables, nodes, options, None, positions=positions)
    except TypeError:
        raise FormatError(None, "a matrix holds something other than numbers and null") from None
    if placed and _in_degrees(placed, lists[placed][0]):
        reading.graph.graph["crs"] = "EPSG:4326"
    reading = reading.noting(f"weights from {quote(first)}") if first else reading
    reading = reading.measuring(weight=first)
    data = {key: value for key, value in data.items() if key not in _OF_A_REPLY}
    arguments, timed = windows_beside(data, nodes, list(tables))
    if arguments:
        reading.graph.graph["labeltsp"] = arguments
        reading = reading.noting(f"with {' and '.join(map(quote, timed))}")
        data = {key: value for key, value in data.items() if key not in timed}
    return with_unread(reading, data, [*used, named, *filter(PLACES.search, lists)])


def with_unread(reading: Reading, data: dict[str, Any], used: Collection[str | None]) -> Reading:
    """Name each list or object beside what was read, and each other value that limits a route."""

    def matters(key: str, value: Any) -> bool:
        if isinstance(value, list | dict):
            return bool(value) and key.lower() not in DESCRIPTIVE and key not in used
        if is_constraint(key):
            return str(value) not in ("0", "1", "None", "")  # one van, from the first row
        return not _OF_A_ROUTE.isdisjoint(words(key)) and str(value) not in ("0", "None", "")

    unread = [key for key, value in data.items() if matters(key, value)]
    for entries in (data[key] for key in used if key in data and key not in ("edges", "links")):
        fields = (k for e in entries if isinstance(e, dict) for k in e)
        unread += filter(is_constraint, dict.fromkeys(fields))
    return reading.without(map(quote, unread), "format='json'")


def _lifted(data: dict[str, Any], options: ReadOptions, depth: int) -> dict[str, Any]:
    """With the first inner object that holds matrices merged in, as VROOM's "matrices" is."""
    if not depth or _matrices(data, options)[0]:
        return data
    for key, inner in data.items():
        if isinstance(inner, dict) and not is_split(inner):
            inner = _lifted(inner, options, depth - 1)
            if _matrices(inner, options)[0]:
                return {k: v for k, v in data.items() if k != key} | inner
    return data


def _matrices(data: dict[str, Any], options: ReadOptions) -> tuple[dict[str, Any], list[str]]:
    """The tables by name, and the keys that hold them. One with no telling name must fit."""
    named: dict[str, dict[str, Any]] = {}
    unnamed = {}
    for key, value in data.items():
        if isinstance(value, list) and all(isinstance(r, dict) and "elements" in r for r in value):
            value = [row["elements"] for row in value]  # Google's
        if not is_rows(value) or PLACES.search(key) or is_constraint(key) or key in _OF_A_REPLY:
            continue
        if any(isinstance(cell, dict) for cell in value[0]):
            named[key] = _fields(value)
        elif is_measure(key) or "matrix" in key.lower():
            named[key] = {key: value}
        elif is_matrix(value, options):
            unnamed[key] = value
    tables = {name: rows for found in named.values() for name, rows in found.items()}
    sizes = set(map(len, tables.values()))
    unnamed = {key: rows for key, rows in unnamed.items() if not sizes or len(rows) in sizes}
    return tables | unnamed, [*named, *unnamed]


def _preference(key: str) -> tuple[bool, bool, bool, str]:
    """The order of keys means nothing in JSON. Times are what routing services minimise."""
    return key != "weight", not is_measure(key), not re.search("duration|time", key.lower()), key


def _fields(rows: list[list[Any]]) -> dict[str, list[list[Any]]]:
    """A matrix for each measure in cells such as {"time": 5} or {"distance": {"value": 5}}."""
    cells = [[cell if isinstance(cell, dict) else {} for cell in row] for row in rows]
    keys = dict.fromkeys(key for row in cells for cell in row for key in cell)

    def value(field: Any) -> Any:
        return field.get("value", field) if isinstance(field, dict) else field

    return {
        key: [[value(cell.get(key)) for cell in row] for row in cells]
        for key in keys
        if is_measure(key) and not is_identifier(key) and not re.search("date|zone", key)
    }


def _check_same_places(data: dict[str, Any]) -> None:
    """A service also gives square tables from some places to as many others."""
    for first, second in _SIDES:
        starts, ends = data.get(first), data.get(second)
        listed = isinstance(starts, list) and isinstance(ends, list)
        if listed and list(map(_place, data[first])) != list(map(_place, data[second])):
            raise FormatError(None, f"the {first} are not the {second}; ask for one list as both")


def _place(entry: Any) -> Any:
    if not isinstance(entry, dict):
        return entry
    return entry.get("location") or stated_position(entry)


def names_in(data: dict[str, Any], size: int) -> tuple[str | None, Sequence[Hashable]]:
    """The first list that has a distinct name for each row, and those names as nodes."""
    lists = {key: v for key, v in data.items() if isinstance(v, list) and len(v) == size}
    others = [key for key in lists if key not in _OF_A_REPLY and not is_constraint(key)]
    for key in [key for key in _NAME_KEYS if key in lists] + others:
        kinds = (str, int) if key in _NAME_KEYS or is_identifier(key) else (str,)
        names = [cell_text(name) for name in lists[key] if isinstance(name, kinds)]
        if all(isinstance(entry, dict) for entry in lists[key]):
            names = record_names(lists[key])
        if len(set(names) - {""}) == size:
            return key, as_nodes(names)
    return None, range(1, size + 1)


def _positions(lists: dict[str, list[Any]], named: str | None) -> tuple[str | None, Any]:
    """The list of objects that says where the nodes are, and their positions."""
    for key in [key for key in ("sources", named) if key and key in lists]:
        with suppress(TypeError, ValueError, OverflowError):
            positions = np.array([_place(entry) for entry in lists[key]], float)
            if positions.shape == (len(lists[key]), 2):
                return key, positions
    return None, None


def _in_degrees(key: str, entry: Any) -> bool:
    """OSRM's sources have a "location" of longitude and latitude."""
    fields = list(entry) if isinstance(entry, dict) else []
    return key == "sources" if "location" in fields else coordinate_pairs(axes(fields)) == [GLOBE]
