"""JSON: a graph as networkx writes it, the tables of a routing service, GeoJSON, or rows."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.headings import axes, coordinate_pairs, end_columns, is_constraint, is_measure
from nx_labeltsp.text import one_line, quote

from ..errors import LONG, MAX_UNPACKED_BYTES, SAMPLE, FormatError, check_size
from ..keywords import ReadOptions
from ..tables.kinds import check_long, read_table, rival
from ..tables.rows import Table, TableRow, cell_text
from . import geojson
from .json_matrices import (
    DESCRIPTIVE,
    PLACES,
    is_matrix,
    is_rows,
    is_split,
    matrix_for_edges,
    names_in,
    read_matrices,
    with_unread,
)
from .networks import is_node_link, read_node_link

_NEXT = re.compile(r"[\s,\x1e]*+(?=.)")
"""Up to the next value. A GeoJSON text sequence has a record separator before each."""
_NEXT_INSIDE = re.compile(r"[\s,:\x1e]*+(?=.)")
_HEAD = 1_000_000
_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_TABLE_KEYS = "edge|arc|link|location|coord|point|position"
_MAX_DEPTH = 4


def matches(text: str) -> bool:
    return bool(_START.match(text))


def vet(text: str, options: ReadOptions) -> int:
    """By its count of points, the widths of its matrices, and the start of its first table."""
    if options.format != "edges" and '"nodes"' not in text[:_HEAD]:
        check_size(text.count('"Point"'), None, so_far=True)
    for row in re.finditer(r"\[\s*\[([^\[\]{}\"]*+)", text):
        check_size(row[1].count(",") + 1, None, so_far=True)
    if len(text) >= _HEAD:
        _table(_first_rows(text[: 4 * _HEAD]), options)
    return MAX_UNPACKED_BYTES


def _first_rows(head: str) -> list[list[Any]]:
    """Of a table with more than LONG of them: the outermost object, or else the first list."""

    def leading(start: int, count: int) -> list[Any]:
        values: list[Any] = []
        with suppress(ValueError, RecursionError):
            values += islice(_values(head, start, _NEXT_INSIDE), count)
        return values if len(values) == count else []

    if head.lstrip().startswith("{") and (both := leading(head.index("{") + 1, 2 * LONG + 2)):
        data = dict(zip(map(str, both[::2]), both[1::2], strict=True))
        return [] if _is_nested_by_name(data) else _rows_by_name(data)
    first = re.search(r'("\w*"\s*:\s*)?\[\s*(?=[\[{])', head[:_HEAD])
    if first and re.search("node|vert|feature", first[1] or ""):
        return []
    entries = leading(first.end() if first else 0, LONG + 1)
    return [] if geojson.features(entries[:1]) else _rows(entries)


def as_table(text: str) -> Table:
    data = parse(text)
    if found := geojson.features(data):
        data = [fields for fields, kind, _ in found if kind == "Point"]
    elif isinstance(data, dict) and not _rows_by_name(data):  # the one list of records inside it
        inner = [v for v in data.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
        plain = not any(isinstance(value, list | dict) for value in data.values())
        data = inner[0] if len(inner) == 1 else list(map(list, data.items())) if plain else None
    rows = _rows(data) if isinstance(data, list) else isinstance(data, dict) and _rows_by_name(data)
    if not (rows and (table := _table(rows, ReadOptions("edges")))):
        raise FormatError(None, "this JSON holds no table; give a list of rows or of objects")
    return table


def parse(text: str) -> Any:
    """Several values, as with one on each line, make a list."""
    try:
        values = list(_values(text, 0))
    except json.JSONDecodeError as error:
        raise FormatError(error.lineno, f"this is not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        cause = one_line(str(error).partition(";")[0], 120)
        raise FormatError(None, f"this is not valid JSON: {cause}") from None
    return values[0] if len(values) == 1 else values


def _values(text: str, start: int, gap: re.Pattern[str] = _NEXT) -> Iterator[Any]:
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    while found := gap.match(text, start):
        value, start = decoder.raw_decode(text, found.end())
        yield value


def read(text: str, options: ReadOptions) -> Reading:
    vet(text, options)
    data = parse(text)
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


def _read(data: Any, options: ReadOptions, depth: int) -> Reading | None:
    """What this value holds, or else the one value inside it that holds something."""
    if isinstance(data, dict) and data.get("directed") is True and options.directed is None:
        options = replace(options, directed=True)
    if isinstance(data, dict) and (key := matrix_for_edges(data, options)):
        reading = read_matrices(data, replace(options, format="matrix"))
        if reading and options.format is None and _may_be_edges(data, key):
            return reading.doubting(rival("matrix", "edges"))
        return reading
    if is_node_link(data):
        used = "nodes", "edges", "links", "adjacency", "graph"
        return with_unread(read_node_link(data, options), data, used)
    if isinstance(data, dict) and "nodes" in data and isinstance(data.get("edges"), list):
        beside = options.format == "matrix" and read_matrices(data, options)
        return beside or _read_edges(data, options)
    if found := geojson.features(data):
        if options.format != "edges" and any(kind == "Point" for _, kind, _ in found):
            return geojson.read(data, found, options)
        return _read_lines(found, options)
    if isinstance(data, list):
        if options.format not in ("points", "edges") and is_matrix(data, options):
            return read_matrices({"": data}, options)
        return _read_rows(_rows(data), options)
    if not isinstance(data, dict) or not data:
        return None
    if is_split(data):
        rows = [data["columns"], *data["data"]]
        if isinstance(index := data.get("index"), list) and len(index) == len(data["data"]):
            rows = [[name, *row] for name, row in zip(["", *index], rows, strict=True)]
        return _read_rows(rows, options)
    if options.format not in ("points", "edges") and (reading := read_matrices(data, options)):
        return reading
    if _is_nested_by_name(data):
        return _read_nested(data, options)
    if rows := _rows_by_name(data):
        return _read_rows(rows, options)
    return _read_inside(data, options, depth) if depth else None


def _may_be_edges(data: dict[str, Any], key: str) -> bool:
    """Three rows of three may be edges with their weights, if each begins with two nodes."""
    rows, nodes = data[key], data.get("nodes")
    known = nodes if isinstance(nodes, list) else range(len(rows) + 1)
    return len(rows) < 4 and all(u != v and u in known and v in known for u, v, *_ in rows)


def _read_edges(data: dict[str, Any], options: ReadOptions) -> Reading | None:
    """Edges in any layout, beside a list of nodes."""
    reading = _read_rows(_rows(data["edges"]), replace(options, format="edges"))
    if reading is None:
        return None
    lone = isinstance(data["nodes"], list | dict) and len(data["nodes"]) > len(reading.graph)
    unread = ["the nodes that no edge joins"] * lone
    return with_unread(reading.without(unread, "format='json'"), data, ("nodes", "edges"))


def _read_lines(found: list[geojson.Feature], options: ReadOptions) -> Reading | None:
    """GeoJSON's lines are edges if their properties name their ends."""
    rows = _rows([fields for fields, kind, _ in found if kind != "Point"])
    if not rows or not end_columns(rows[0]):
        return geojson.read({}, found, options)
    return _read_rows(rows, options)


def _read_inside(data: dict[str, Any], options: ReadOptions, depth: int) -> Reading | None:
    """The one table in a document, which may also list vehicles, time windows or the like."""
    inner = {k: v for k, v in data.items() if isinstance(v, dict | list) and k not in DESCRIPTIVE}
    found: dict[str, Reading] = {}
    named: dict[str, str | None] = {}
    errors: list[FormatError] = []
    for key, value in inner.items():
        if is_rows(value) and len(inner) > 1 and not re.search(_TABLE_KEYS, key, re.IGNORECASE):
            continue
        if is_rows(value) and len(value[0]) == 2 and PLACES.search(key):
            named[key], names = names_in(inner, len(value))
            if named[key] and not any(isinstance(cell, str) for cell in value[0]):
                value = [
                    ["name", "x", "y"],
                    *([n, *row] for n, row in zip(names, value, strict=True)),
                ]
        try:
            if reading := _read(value, options, depth - 1):
                found[key] = reading
        except FormatError as error:
            error.is_guess |= is_constraint(key)
            errors.append(error)
    if faults := [error for error in errors if not error.is_guess or not found]:
        raise min(faults, key=lambda error: error.is_guess)
    if len(tables := [key for key in found if not is_constraint(key)]) > 1:
        raise FormatError(None, f"this JSON holds several tables, {tables[:5]}; keep one")
    if not found:
        return None
    key = max(tables or found, key=lambda key: len(found[key].graph))
    return with_unread(found[key], data, [key, named.get(key)])


def _rows(entries: list[Any]) -> list[list[Any]]:
    """Lists as they are; objects under a header of their keys."""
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


def _read_nested(data: dict[str, Any], options: ReadOptions) -> Reading | None:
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
    if reading and square and reading.graph.is_directed():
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
    numbered = all(map(str.isdigit, inner))
    if all(v.keys() == inner for v in values) and (numbered or coordinate_pairs(axes(list(data)))):
        rows = [[name, *(value[name] for value in values)] for name in values[0]]  # from pandas
        return [row[numbered:] for row in (["", *data], *rows)]
    return []


def _table(rows: list[list[Any]], options: ReadOptions) -> Table | None:
    if len(rows) > LONG and (sample := _table(rows[:SAMPLE], options)):
        check_long(sample, options)
    headed = bool(rows) and all(isinstance(cell, str) for cell in rows[0])
    cells = [TableRow(i, list(map(cell_text, row))) for i, row in enumerate(rows, 1 - headed)]
    cells = [row for row in cells if row.filled]
    return Table.of(cells, ",") if cells else None


def _read_rows(rows: list[list[Any]], options: ReadOptions) -> Reading | None:
    table = _table(rows, options)
    return read_table(table, options) if table else None
