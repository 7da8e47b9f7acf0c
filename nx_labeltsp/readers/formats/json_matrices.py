"""The square tables in JSON, as routing services give them."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nx_labeltsp.arrays.positions import stated_position
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.headings import is_identifier, is_measure
from nx_labeltsp.text import quote

from ..errors import FormatError, check_size
from ..keywords import Options
from ..tables.matrix_table import matrix_reading
from ..tables.notation import as_nodes
from ..tables.rows import cell_text

_NAME_KEYS = ("names", "labels", "nodes", "cities", "stops", "locations", "origin_addresses")
_PLACES = re.compile("location|coord|point|position|window", re.IGNORECASE)
_SIDES = [
    ("sources", "destinations"),
    ("sources", "targets"),
    ("origin_addresses", "destination_addresses"),
]


def is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def is_matrix(value: Any, options: Options) -> bool:
    """Two or three rows may be points or edges instead, unless their diagonal is all one."""
    if not is_rows(value) or any(len(row) != len(value) for row in value):
        return False
    if any(isinstance(cell, str) for cell in [*value[0], *value[-1]]):
        return False
    alike = all(row[i] == value[0][0] for i, row in enumerate(value))
    return len(value) > 3 or alike or options.format == "matrix" or isinstance(value[0][-1], dict)


def read_matrices(data: dict[str, Any], options: Options) -> Reading | None:
    """Each matrix is an attribute of the edges. The preferred one is also their weight."""
    tables: dict[str, Any] = {}
    for key, value in data.items():
        if isinstance(value, list) and all(isinstance(r, dict) and "elements" in r for r in value):
            value = [row["elements"] for row in value]  # Google's
        if not is_rows(value) or _PLACES.search(key):
            continue
        if any(isinstance(cell, dict) for cell in value[0]):
            tables |= _fields(value)
        elif is_measure(key) or "matrix" in key.lower() or is_matrix(value, options):
            tables[key] = value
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
    first, nodes = min(tables, key=_preference), _nodes(data, size)
    tables = {key or "weight": tables[key] for key in (first, *tables)}
    try:
        reading = matrix_reading(tables, nodes, options, None, positions=_positions(data, size))
    except TypeError:
        raise FormatError(None, "a matrix holds something other than numbers and null") from None
    return reading.noting(f"weights from {quote(first)}") if first else reading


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


def _nodes(data: dict[str, Any], size: int) -> Sequence[Hashable]:
    """The names, if the file lists a distinct one for each row."""
    for key in _NAME_KEYS:
        listed = data[key] if isinstance(data.get(key), list) else []
        names = [cell_text(name) for name in listed if isinstance(name, str | int)]
        if len(set(names) - {""}) == len(listed) == size:
            return as_nodes(names)
    return range(1, size + 1)


def _positions(data: dict[str, Any], size: int) -> np.ndarray | None:
    try:
        positions = np.array([_place(entry) for entry in data["sources"]], float)
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return positions if positions.shape == (size, 2) else None
