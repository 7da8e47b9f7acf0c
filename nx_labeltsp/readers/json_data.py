"""JSON: a graph as networkx writes it, the tables of a routing service, or plain rows."""

import json
import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nx_labeltsp.arrays.headings import axes, coordinate_pairs, is_identifier, is_measure
from nx_labeltsp.arrays.matrices import Weights, read_weights
from nx_labeltsp.arrays.positions import stated_position
from nx_labeltsp.text import one_line

from .cells import Row, Table, cell_text
from .errors import FormatError, check_size, quote
from .names import as_nodes
from .networks import is_node_link, read_node_link
from .reading import Options, Reading
from .stand_ins import matrix_reading
from .tables import read_table

_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_NAME_KEYS = ("names", "labels", "nodes", "cities", "stops", "locations", "origin_addresses")
_SIDES = [
    ("sources", "destinations"),
    ("sources", "targets"),
    ("origin_addresses", "destination_addresses"),
]
_TABLE_KEYS = "edge|arc|link|location|coord|point|position"
_MAX_DEPTH = 4


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def read_json(text: str, options: Options) -> Reading:
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise FormatError(error.lineno, f"this is not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise FormatError(None, f"this is not valid JSON: {one_line(error, 80)}") from None
    try:
        if reading := _read(data, options, _MAX_DEPTH):
            return reading
    except FormatError as error:  # the rows of its tables are not the lines of the file
        where = f"entry {error.line}: " if error.line else ""
        raise FormatError(None, where + str(error).replace("on line", "in entry")) from None
    said = (
        [data[key] for key in ("code", "status", "message", "error") if key in data]
        if isinstance(data, dict)
        else []
    )
    remark = f"; it says {quote(': '.join(map(str, said)))}" if said else ""
    raise FormatError(None, f"this JSON holds no graph, square matrix, points or edges{remark}")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(data := dict(pairs)) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key {max(data, key=keys.count)!r} is repeated")
    return data


def _read(data: Any, options: Options, depth: int) -> Reading | None:
    """What this value holds, or else the one value inside it that holds something."""
    if is_node_link(data):
        return read_node_link(data, options)
    if isinstance(data, list):
        if options.format not in ("points", "edges") and _is_matrix(data, options):
            return _read_matrices({"": data}, options)
        return _read_rows(_rows(data), options)
    if not isinstance(data, dict) or not data:
        return None
    if {"columns", "index", "data"} <= data.keys():  # pandas, with orient="split"
        if not (_is_rows(data["data"]) and _is_rows([data["columns"], data["index"]])):
            return None
        rows = [[name, *row] for name, row in zip(data["index"], data["data"], strict=False)]
        return _read_rows([["", *data["columns"]], *rows], options)
    if options.format not in ("points", "edges") and (reading := _read_matrices(data, options)):
        return reading
    if _is_nested_by_name(data):
        return _read_nested(data, options)
    if rows := _rows_by_name(data):
        return _read_rows(rows, options)
    return _read_inside(data, options, depth) if depth else None


def _read_inside(data: dict[str, Any], options: Options, depth: int) -> Reading | None:
    """Beside its table, a document may list vehicles, time windows or the like."""
    inner = {key: value for key, value in data.items() if isinstance(value, dict | list)}
    found: list[Reading] = []
    errors: list[FormatError] = []
    for key, value in inner.items():
        if _is_rows(value) and len(inner) > 1 and not re.search(_TABLE_KEYS, key, re.IGNORECASE):
            continue
        try:
            found += filter(None, [_read(value, options, depth - 1)])
        except FormatError as error:
            errors.append(error)
    if faults := [error for error in errors if not error.is_guess or not found]:
        raise min(faults, key=lambda error: error.is_guess)
    if len(found) > 1:
        raise FormatError(None, "this JSON holds several tables; keep one")
    return found[0] if found else None


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def _is_matrix(value: Any, options: Options) -> bool:
    """Two or three rows may be points or edges instead, unless their diagonal is all one."""
    if not _is_rows(value) or any(len(row) != len(value) for row in value):
        return False
    if any(isinstance(cell, str) for cell in [*value[0], *value[-1]]):
        return False
    alike = all(row[i] == value[0][0] for i, row in enumerate(value))
    return len(value) > 3 or alike or options.format == "matrix" or isinstance(value[0][-1], dict)


def _read_matrices(data: dict[str, Any], options: Options) -> Reading | None:
    """Each matrix is an attribute of the edges. The one named so is their weight, or the first."""
    tables: dict[str, Any] = {}
    for key, value in data.items():
        if isinstance(value, list) and all(isinstance(r, dict) and "elements" in r for r in value):
            value = [row["elements"] for row in value]  # Google's
        if not _is_rows(value) or _is_places(key):
            continue
        if any(isinstance(cell, dict) for cell in value[0]):
            tables |= _fields(value)
        elif is_measure(key) or "matrix" in key.lower() or _is_matrix(value, options):
            tables[key] = value
    if not tables:
        return None
    layers = {key: _weights(key, rows) for key, rows in tables.items()}
    size = len(next(iter(tables.values())))
    if any(len(rows) != size for rows in tables.values()):
        raise FormatError(None, "the matrices differ in size; keep one")
    _check_same_places(data)
    first = min(layers, key=lambda key: (key != "weight", not is_measure(key)))
    named = {"weight": layers[first]} | {key: layer for key, layer in layers.items() if key}
    reading = matrix_reading(_nodes(data, size), named, options, None, _positions(data, size))
    source = f", weights from {quote(first)}" if first else ""
    return reading._replace(summary=reading.summary + source)


def _is_places(key: str) -> bool:
    return bool(re.search("location|coord|point|position|window", key, re.IGNORECASE))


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


def _weights(key: str, rows: list[list[Any]]) -> Weights:
    check_size(len(rows), None)
    name = quote(key) if key else "the matrix"
    if any(len(row) != len(rows) for row in rows):
        raise FormatError(None, f"{name} is not square; give each place a row and a column")
    try:
        values, present = read_weights(rows)
    except TypeError:
        raise FormatError(None, f"{name} holds something other than numbers and null") from None
    if (values[present] < -1e308).any() or (values[present] > 1e308).any():
        raise FormatError(None, f"{name} holds a number that is not finite; write null for no edge")
    return values, present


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


def _rows(entries: list[Any]) -> list[list[Any]]:
    """Lists as they are; objects, GeoJSON's points too, under a header of their keys."""
    if _is_rows(entries):
        if not all(len(row) == 3 and isinstance(row[2], dict) for row in entries):
            return entries
        entries = [{"from": u, "to": v, **data} for u, v, data in entries]
    if not entries or not all(isinstance(entry, dict) for entry in entries):
        return []
    records = [_flat(entry) for entry in entries]
    keys = list(dict.fromkeys(key for record in records for key in record))
    return [keys, *([record.get(key) for key in keys] for record in records)]


def _flat(entry: dict[str, Any]) -> dict[str, Any]:
    """An object with the fields of the objects inside it as its own."""
    shape, fields = entry.get("geometry"), entry.get("properties")
    if isinstance(shape, dict) and isinstance(place := shape.get("coordinates"), list):
        fields = fields if isinstance(fields, dict) else {}
        found = axes(list(fields))
        others = {key: fields[key] for key, axis in zip(fields, found, strict=True) if not axis}
        return others | dict(zip(("longitude", "latitude"), place, strict=False))
    flat: dict[str, Any] = {}
    for key, value in entry.items():
        flat |= (
            {f"{key} {k}": v for k, v in value.items()} if isinstance(value, dict) else {key: value}
        )
    return flat


def _is_nested_by_name(data: dict[str, Any]) -> bool:
    if len(data) < 2 or not all(isinstance(value, dict) for value in data.values()):
        return False
    inner = {key for value in data.values() for key in value}
    return 2 * len(inner & data.keys()) > len(inner)


def _read_nested(data: dict[str, Any], options: Options) -> Reading | None:
    """As {"A": {"B": 5}}. pandas writes a whole square so, but with its columns outside."""
    records = [
        {"from": u, "to": v, **(edge if isinstance(edge, dict) else {"weight": edge})}
        for u, edges in data.items()
        for v, edge in edges.items()
    ]
    reading = _read_rows(
        _rows([{**r, "weight": "-"} if r.get("weight", 0) is None else r for r in records]), options
    )
    square = all(edges.keys() == data.keys() for edges in data.values())
    if reading and square and reading.graph.is_directed() and options.format is None:
        return reading.doubting(
            "the outer keys are read as where edges start, but pandas puts the ends there; "
            "save it with orient='split' if it did, or pass format='json' if not"
        )
    return reading


def _rows_by_name(data: dict[str, Any]) -> list[list[Any]]:
    """Names with their coordinates, or headings with their columns."""
    values = list(data.values())
    if _is_rows(values) and len({len(row) for row in values}) == 1:
        if any(isinstance(cell, dict | list) for row in values for cell in row):
            return []
        if coordinate_pairs(axes(list(data))) or any(map(is_measure, data)):
            return [list(data), *map(list, zip(*values, strict=True))]
        return [[name, *row] for name, row in data.items()]
    if len(data) < 2 or not all(isinstance(value, dict) for value in values):
        return []
    inner = {key for value in values for key in value}
    if coordinate_pairs(axes(list(inner))):
        return _rows([{"name": name, **fields} for name, fields in data.items()])
    if all(value.keys() == inner for value in values) and all(map(str.isdigit, inner)):
        return _rows([{key: data[key][i] for key in data} for i in values[0]])  # from pandas
    return []


def _read_rows(rows: list[list[Any]], options: Options) -> Reading | None:
    headed = bool(rows) and all(isinstance(cell, str) for cell in rows[0])
    cells = [Row(i, list(map(cell_text, row))) for i, row in enumerate(rows, 1 - headed)]
    cells = [row for row in cells if row.filled]
    return read_table(Table.of(cells, ","), options) if cells else None
