"""The tables of ``--before`` and ``--windows``. Each becomes arguments, and a line about them."""

import re
from collections.abc import Container
from itertools import takewhile
from typing import Any

import networkx as nx

from nx_labeltsp.headings import words
from nx_labeltsp.readers.errors import FormatError, naming
from nx_labeltsp.readers.files import read_rows
from nx_labeltsp.readers.tables.notation import MISSING_WORDS, is_gap, is_number, read_numbers
from nx_labeltsp.readers.tables.rows import Table, TableRow, check_widths
from nx_labeltsp.text import counted, quote

from .arguments import node_named
from .tour_reading import spellings

_EARLIER = {"before", "first", "earlier", "predecessor", "pickup", "pick", "from"}
_LATER = {"after", "then", "second", "later", "successor", "delivery", "dropoff", "drop", "to"}
_NEEDS = re.compile(r"after|predec|preced|previous|prior|prereq|depend|requi|need|follows")
"""A heading beside a column of stops that could name either the earlier stop or the later."""
_STOP = {"stop", "node", "customer", "client", "location", "place", "site", "name"}
_TIMES = {
    "earliest": {"earliest", "open", "opens", "opening", "from", "start", "ready", "min", "after"},
    "latest": {"latest", "close", "closes", "closing", "to", "until", "end", "due", "deadline"}
    | {"max", "by", "before"},
    "service": {"service", "duration", "dwell", "stay"},
}
_EXPECTED = "expected the columns stop, earliest, latest and perhaps service; head them so"


def _split(table: Table, names: Container[str]) -> tuple[list[str], list[TableRow]]:
    """The header, if any, and the data. Only rows with no node and no number can be headings."""

    def is_heading(row: TableRow) -> bool:
        return not any(cell in names or is_number(cell) for cell in row.cells)

    headings = list(takewhile(is_heading, table.rows))
    if not (body := table.rows[len(headings) :]):
        raise FormatError(None, "no row names a node of the graph; correct the names")
    return headings[-1].filled if headings and len(headings[-1].filled) > 1 else [], body


def _under(header: list[str]) -> str:
    return f" under the header {quote(', '.join(header))}" if header else ""


def read_before(G: nx.Graph, name: str) -> tuple[dict[str, Any], str]:
    """The pairs are added to any that the graph's own file has."""
    names, table = spellings(G), read_rows(name)
    with naming(f"--before {name}"):
        header, rows = _split(table, names)
        columns = [1, 2] if len(header) == 3 and not header[0] else [0, 1]  # pandas' index
        check_widths(rows, columns[1] + 1, table.spaced)
        first, second = (set(words(TableRow(0, header).cell(column))) for column in columns)
        if first & _LATER and second & _EARLIER:
            columns.reverse()
        elif any(map(_NEEDS.match, first | second)) and not (first & _EARLIER and second & _LATER):
            raise FormatError(
                None, "the header leaves the order open; head the columns first, then"
            )
    pairs = [
        tuple(node_named(row.cell(c), names, f"--before {name}, line {row.line}") for c in columns)
        for row in rows
    ]
    return {"before": [*G.graph.get("before", ()), *pairs]}, counted(len(pairs), "pair") + _under(
        header
    )


def _role(heading: str) -> str | None:
    said = set(every := words(heading))
    if every[:1] != ["min"]:
        said.discard("min")  # after another word, it means minutes
    roles = [role for role, own in _TIMES.items() if said & own]
    return roles[0] if roles else "stop" if said & _STOP else None


def _columns(header: list[str], width: int) -> dict[str, int]:
    """By their headings. If none of those names a time, in the order stop, earliest, latest."""
    roles = {column: _role(cell) for column, cell in enumerate(header)}
    found = {role: column for column, role in roles.items() if role}
    if not found.keys() & _TIMES.keys():
        first = int(bool(header) and not header[0] and width > 3)  # pandas' index
        if not 3 <= width - first <= 4 or found.get("stop", first) != first:
            raise FormatError(None, _EXPECTED)
        return dict(zip(["stop", *_TIMES], range(first, width), strict=False))
    others = [column for column, role in roles.items() if not role and header[column]]
    twice = len(found) < sum(map(bool, roles.values()))
    if "stop" not in found and min(others, default=width) < min(found.values()):
        twice |= len(others) > 1 and others[1] < min(found.values())
        found["stop"] = others.pop(0)
    elif "stop" not in found and not header[0]:  # pandas' index holds the stops
        found["stop"] = 0
    # Beside half a window, an unknown heading may well be the other half.
    if twice or "stop" not in found or (others and not {"earliest", "latest"} <= found.keys()):
        raise FormatError(None, _EXPECTED)
    return found


def read_windows(G: nx.Graph, name: str) -> tuple[dict[str, Any], str]:
    """An empty cell is an open end, or no service."""
    names, table = spellings(G), read_rows(name)
    with naming(f"--windows {name}"):
        header, rows = _split(table, names)
        width = len(header) or max([3, *(len(row.filled) for row in rows)])
        check_widths([row for row in rows if len(row.filled) > width], width, table.spaced)
        if not header or table.spaced:  # nothing else tells which of its cells a short row lacks
            check_widths([row for row in rows if len(row.cells) < 3], min(width, 3), table.spaced)
        columns = _columns(header, width)
        unread = [cell for n, cell in enumerate(header) if cell and n not in columns.values()]
        stop = columns.pop("stop")
        cells = {row.cell(column): row.line for row in rows for column in columns.values()}
        given = {c: n for c, n in cells.items() if not is_gap(c) and c.lower() not in MISSING_WORDS}
        if clock := next((cell for cell in given if re.fullmatch(r"\d+:\d\d", cell)), None):
            cause = "write a number in the unit of the weights, or hh:mm:ss if they are seconds"
            raise FormatError(given[clock], f"{quote(clock)} has no plain unit; {cause}")
        numbers = read_numbers(given, table.usual_marks)
    windows, service = {}, {}
    for row in rows:
        node = node_named(row.cell(stop), names, where := f"--windows {name}, line {row.line}")
        if node in windows:
            raise ValueError(f"{where}: {node!r} has a window already, and can have only one")
        times = {role: numbers.get(row.cell(column)) for role, column in columns.items()}
        windows[node] = times.get("earliest"), times.get("latest")
        service[node] = times.get("service") or 0
    said = (
        counted(len(windows), "window") + " with service" * ("service" in columns) + _under(header)
    )
    said += f"; not read: {quote(', '.join(unread))}" * bool(unread)
    said += "; hh:mm:ss counts in seconds, as the weights must" * any(":" in c for c in given)
    return {"windows": windows, "service": service or None}, said
