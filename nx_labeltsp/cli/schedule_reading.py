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
from nx_labeltsp.readers.tables.rows import Row, Table, check_widths
from nx_labeltsp.text import counted, quote

from .arguments import node_named
from .tour_reading import spellings

_EARLIER = {"before", "first", "earlier", "predecessor", "pickup", "pick", "from"}
_LATER = {"after", "then", "second", "later", "successor", "delivery", "dropoff", "drop", "to"}
_TIMES = {
    "earliest": {"earliest", "open", "opens", "opening", "from", "start", "ready"},
    "latest": {"latest", "close", "closes", "closing", "to", "until", "end", "due", "deadline"},
    "service": {"service", "duration"},
}


def _split(table: Table, names: Container[str]) -> tuple[list[str], list[Row]]:
    """The header, if any, and the data. Only rows with no node and no number can be headings."""

    def is_heading(row: Row) -> bool:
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
        first, second = (set(words(Row(0, header).cell(column))) for column in columns)
        if first & _LATER and second & _EARLIER:
            columns.reverse()
        elif second & {"after", "predecessor"} and not first & _EARLIER:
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


def _columns(header: list[str], width: int) -> dict[str, int]:
    """By their headings where those are plain, and else in the order stop, earliest, latest."""
    roles = [[role for role, said in _TIMES.items() if said & set(words(cell))] for cell in header]
    found = {own[0]: column for column, own in enumerate(roles) if own}
    others = [column for column, own in enumerate(roles) if not own]
    whole = {"earliest", "latest"} <= found.keys() or (found and len(others) == 1)
    if whole and others and len(found) + len(others) == len(header):
        if len(header) == 4 and others == [0, 3] and header[0]:
            found.setdefault("service", 3)
        return {
            "stop": next((c for c in others if header[c] and c not in found.values()), 0)
        } | found
    if not 3 <= width <= 4:
        raise FormatError(None, "expected the columns stop, earliest, latest and perhaps service")
    return dict(zip(["stop", *_TIMES], range(width), strict=False))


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
    said += "; hh:mm:ss counts in seconds, as the weights must" * any(":" in c for c in given)
    return {"windows": windows, "service": service or None}, said
