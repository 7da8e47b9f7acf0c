"""JSON: a graph as networkx writes it, the tables of a routing service, or plain rows."""

import json
import re
from dataclasses import replace
from typing import Any

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.headings import axes, coordinate_pairs, is_measure
from nx_labeltsp.text import one_line, quote

from ..errors import FormatError
from ..keywords import Options
from ..tables.kinds import read_table
from ..tables.rows import Row, Table, cell_text
from .json_matrices import is_matrix, is_rows, read_matrices
from .networks import is_node_link, read_node_link

_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_TABLE_KEYS = "edge|arc|link|location|coord|point|position"
_MAX_DEPTH = 4


def matches(text: str) -> bool:
    return bool(_START.match(text))


def read(text: str, options: Options) -> Reading:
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
    fields = data if isinstance(data, dict) else {}
    said = [fields[key] for key in ("code", "status", "message", "error") if key in fields]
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
    if isinstance(data, dict) and "nodes" in data and isinstance(data.get("edges"), list):
        return _read_rows(_rows(data["edges"]), replace(options, format="edges"))
    if isinstance(data, list):
        if options.format not in ("points", "edges") and is_matrix(data, options):
            return read_matrices({"": data}, options)
        return _read_rows(_rows(data), options)
    if not isinstance(data, dict) or not data:
        return None
    if {"columns", "index", "data"} <= data.keys():  # pandas, with orient="split"
        if not (is_rows(data["data"]) and is_rows([data["columns"], data["index"]])):
            return None
        rows = [[name, *row] for name, row in zip(data["index"], data["data"], strict=False)]
        return _read_rows([["", *data["columns"]], *rows], options)
    if options.format not in ("points", "edges") and (reading := read_matrices(data, options)):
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
        if is_rows(value) and len(inner) > 1 and not re.search(_TABLE_KEYS, key, re.IGNORECASE):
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


def _rows(entries: list[Any]) -> list[list[Any]]:
    """Lists as they are; objects, GeoJSON's points too, under a header of their keys."""
    if is_rows(entries):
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
        inner = value if isinstance(value, dict) else None
        flat |= {key: value} if inner is None else {f"{key} {k}": v for k, v in inner.items()}
    return flat


def _is_nested_by_name(data: dict[str, Any]) -> bool:
    if len(data) < 2 or not all(isinstance(value, dict) for value in data.values()):
        return False
    inner = {key for value in data.values() for key in value}
    return 2 * len(inner & data.keys()) >= len(inner) > 0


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
    if is_rows(values) and len({len(row) for row in values}) == 1:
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
