"""Tables with an edge on each row: its two ends, then perhaps a weight and other attributes."""

import math
import re
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.no_edge import negative_doubts
from nx_labeltsp.arrays.reading import Reading, extent
from nx_labeltsp.headings import axes, is_identifier, is_measure, words
from nx_labeltsp.text import quote

from ..errors import FormatError
from ..keywords import Options
from .edge_columns import EdgeTable, find_edges
from .notation import MISSING_WORDS, as_nodes, is_gap, is_number, read_numbers
from .rows import Table, check_widths, counts_up, is_total, usual_width

Arc = tuple[Hashable, Hashable]
Arcs = dict[Arc, dict[str, Any]]

_NOT_WEIGHTS = {"lanes", "capacity", "speed", "maxspeed", "oneway", "year", "width", "demand"}
_MOMENTS = {"start", "end", "departure", "arrival", "open", "close"}
_ONE_WAY = {
    **dict.fromkeys(["yes", "y", "true", "t", "1", "ja", "wahr", "oui", "vrai", "sí", "si"], True),
    **dict.fromkeys(["no", "n", "false", "f", "0", "nein", "falsch", "non", "faux", ""], False),
}


def read_edges(table: Table, options: Options) -> Reading:
    """The graph of an edge list. Of an edge listed again, the least of each number counts."""
    edges = find_edges(table)
    _check_rows(edges, table.spaced)
    columns = _attribute_columns(edges)
    chosen = _weight_column(edges, columns)
    numeric = [
        i for i in columns if i == chosen or set(map(is_number, _values(edges, i))) == {True}
    ]
    texts = {row.cell(i): row.line for row in reversed(edges.rows) for i in numeric}
    cells = {text: line for text, line in reversed(texts.items()) if not _is_absent(text)}
    numbers = read_numbers(cells, table.usual_marks)
    numbers = {text: value for text, value in numbers.items() if value != options.missing}

    names = list(dict.fromkeys(name for pair in edges.pairs for name in pair))
    node = dict(zip(names, as_nodes(names), strict=True))
    one_way = _one_way(edges) if options.directed is not False else None
    arcs: Arcs = {}
    for place, (row, (u, v)) in enumerate(zip(edges.rows, edges.pairs, strict=True)):
        data: dict[str, Any] = {name: row.cell(i) for i, name in columns.items() if row.cell(i)}
        data |= {columns[i]: numbers.get(row.cell(i), math.inf) for i in numeric}
        data["weight"] = 1 if chosen is None else data[columns[chosen]]
        if u != v:
            _add(arcs, (node[u], node[v]), data)
            if one_way and not one_way[place]:
                _add(arcs, (node[v], node[u]), data)
    measures = [columns[i] for i in numeric if i == chosen or is_measure(columns[i])]
    directed = options.directed
    if directed is None:
        directed = any(one_way) if one_way else seems_directed(arcs, measures)
    G = _graph(list(node.values()), arcs, directed, measures)
    if chosen is None and numeric:  # so that solving names the numbers that went unused
        for *_, data in G.edges(data=True):
            del data["weight"]
    weights = "each of weight 1" if chosen is None else f"weights from {quote(columns[chosen])}"
    summary = extent(G) + ("" if chosen is not None and not edges.header else f", {weights}")
    doubts = [] if chosen is None or options.missing is not None else _doubts(edges, chosen, G)
    if options.format is None:
        doubts += _spelling_doubts(names)
    return Reading(G, summary, tuple(doubts))


def _check_rows(edges: EdgeTable, spaced: bool) -> None:
    width = len(edges.header.filled) if edges.header else usual_width(edges.rows)
    for row, pair in zip(edges.rows, edges.pairs, strict=True):
        if is_total(pair[0]) and not pair[1]:
            raise FormatError(row.line, f"{quote(pair[0])} looks like a sum; remove it")
        if edges.header and row.cells == edges.header.cells:
            raise FormatError(row.line, "the header is repeated here; remove this row")
        check_widths([row], max(width, 2), spaced)
        if not all(pair):
            raise FormatError(row.line, "one of the edge's two ends is missing; fill it in")


def _attribute_columns(edges: EdgeTable) -> dict[int, str]:
    """The other columns, with a distinct name for each. An index is left out."""
    width = max(len(row.filled) for row in edges.rows)
    columns: dict[int, str] = {}
    for i in range(max(width, len(edges.header.filled) if edges.header else 0)):
        name = edges.header.cell(i) if edges.header else ""
        if i in edges.ends or (i < min(edges.ends) and words(name) in ([], ["unnamed"])):
            continue
        if not edges.header and not columns:
            name = "weight"
        if name and name in columns.values():
            raise FormatError(edges.rows[0].line - 1, f"two columns are headed {quote(name)}")
        columns[i] = name or f"column {i + 1}"
    return columns


def _weight_column(edges: EdgeTable, columns: dict[int, str]) -> int | None:
    """The one headed "weight", else the first headed as a measure, else the first of numbers."""
    for i, name in columns.items():
        if name == "weight":
            return i
    used = {i: name for i, name in columns.items() if any(row.cell(i) for row in edges.rows)}
    measures = [i for i, name in used.items() if is_measure(name) and _has_digits(edges, i)]
    if measures:
        return min(measures, key=lambda i: _preference(words(columns[i])))
    found = axes(list(columns.values()))
    for (i, name), axis in zip(columns.items(), found, strict=True):
        index = i == 0 and counts_up([row.cell(i) for row in edges.rows])
        other = index or axis or is_identifier(name) or _NOT_WEIGHTS.intersection(words(name))
        if i in used and not other and _has_digits(edges, i):
            return i
    return next((i for i, name in used.items() if is_measure(name)), None)


def _preference(said: list[str]) -> tuple[bool, bool, bool]:
    """A total comes before its parts, and a time of day after everything."""
    return said != ["weight"], "total" not in said, not _MOMENTS.isdisjoint(said)


def _has_digits(edges: EdgeTable, column: int) -> bool:
    """Whether most of it was meant as numbers, even if as "5 km", which is then refused."""
    cells = _values(edges, column)
    return 2 * sum(bool(re.match(r"\W{0,2}\d", cell)) for cell in cells) >= len(cells)


def _values(edges: EdgeTable, column: int) -> list[str]:
    return [row.cell(column) for row in edges.rows if not _is_absent(row.cell(column))]


def _is_absent(cell: str) -> bool:
    return is_gap(cell) or cell.lower() in MISSING_WORDS


def _one_way(edges: EdgeTable) -> list[bool] | None:
    """Whether each row is one-way, where a column says so: "oneway", or Gephi's "Type"."""
    for i, heading in enumerate(edges.header.cells if edges.header else ()):
        name, cells = "".join(words(heading)), [row.cell(i).casefold() for row in edges.rows]
        if set(cells) <= {"directed", "undirected"} and i not in edges.ends:
            return [cell == "directed" for cell in cells]
        both = name in ("twoway", "bidirectional")
        if both or name in ("oneway", "isoneway", "directed", "einbahn", "einbahnstrasse"):
            for cell, row in zip(cells, edges.rows, strict=True):
                if cell not in _ONE_WAY:
                    cause = f"{quote(row.cell(i))} under {quote(heading)} is neither yes nor no"
                    raise FormatError(row.line, f"{cause}; write one of those")
            return [_ONE_WAY[cell] != both for cell in cells]
    return None


def _add(arcs: Arcs, arc: Arc, data: dict[str, Any]) -> None:
    known = arcs.get(arc, data)
    lighter, other = (data, known) if data["weight"] < known["weight"] else (known, data)
    arcs[arc] = {
        name: value if isinstance(value, str) else min(value, other[name])
        for name, value in lighter.items()
    }


def seems_directed(arcs: Mapping[Any, Mapping[str, Any]], measures: Collection[str]) -> bool:
    """Unless no pair is listed both ways, or every pair is and at equal weights."""
    both = [(data, arcs[v, u]) for (u, v), data in arcs.items() if (v, u) in arcs]
    unequal = any(there.get(name) != back.get(name) for there, back in both for name in measures)
    return unequal or 0 < len(both) < len(arcs)


def _graph(nodes: list[Hashable], arcs: Arcs, directed: bool, measures: list[str]) -> nx.Graph:
    G = nx.empty_graph(nodes, nx.DiGraph if directed else nx.Graph)
    if not directed:
        listed, arcs = arcs, {}
        for (u, v), data in listed.items():
            _add(arcs, (v, u) if (v, u) in arcs else (u, v), data)
    G.add_edges_from(
        (u, v, data)
        for (u, v), data in arcs.items()
        if any(data[name] < math.inf for name in ["weight", *measures])
    )
    return G


def _doubts(edges: EdgeTable, column: int, G: nx.Graph) -> list[str]:
    doubts = negative_doubts(np.array([weight for *_, weight in G.edges(data="weight")], object))
    pairs = zip(edges.rows, edges.pairs, strict=True)
    if blank := [row.line for row, (u, v) in pairs if u != v and not row.cell(column)]:
        doubts.append(
            f"line {blank[0]} has no weight, so is read as no edge; "
            "fill it in, or pass missing=inf if that is right"
        )
    return doubts


def _spelling_doubts(names: list[str]) -> list[str]:
    """A name typed a second way would be one more stop."""
    first: dict[str, str] = {}
    for name in names:
        if len(name) > 2 and (known := first.setdefault(name.casefold().rstrip("."), name)) != name:
            return [
                f"{quote(known)} and {quote(name)} are read as two nodes; "
                "spell them alike, or pass format='edges' if they are two"
            ]
    return []
