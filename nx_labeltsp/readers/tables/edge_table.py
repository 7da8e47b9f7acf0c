"""Tables with an edge on each row: its two ends, then perhaps a weight and other attributes."""

import math
import re
from collections.abc import Hashable, Iterator
from itertools import chain, compress
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.no_edge import graph_doubts, is_stand_in
from nx_labeltsp.arrays.reading import Reading, extent
from nx_labeltsp.headings import axes, is_identifier, is_measure, is_total, words
from nx_labeltsp.text import quote

from ..errors import FormatError
from ..keywords import ReadOptions
from .directions import one_way_rows, reverse_columns, seems_directed
from .edge_columns import EdgeTable, find_edges
from .edge_doubts import blank_doubts, spelling_doubts, unread_limits, way_back_doubts
from .moments import is_moment
from .notation import MISSING_WORDS, Number, as_nodes, is_gap, is_number, read_numbers
from .roles import SECONDS, unit_of
from .rows import Table, check_widths, counts_up, usual_width

Arc = tuple[Hashable, Hashable]
Arcs = dict[Arc, dict[str, Any]]

_NOT_WEIGHTS = {"lanes", "capacity", "speed", "maxspeed", "oneway", "year", "width", "demand"}
_MOMENTS = {"start", "end", "departure", "depart", "arrival", "open", "close", "day"}


def read_edges(table: Table, options: ReadOptions) -> Reading:
    """The graph of an edge list. Of an edge listed again, the least of each number counts."""
    edges = find_edges(table)
    _check_rows(edges, table.spaced)
    columns = _attribute_columns(edges)
    back = reverse_columns(columns)
    paired = {i: name for i, name in columns.items() if i in back or name == "weight"}
    clocks = _clock_columns(edges, columns)
    others = {i: name for i, name in columns.items() if i not in clocks}
    chosen = _weight_column(edges, paired if back else others)
    if chosen is None and not back:
        chosen = _weight_column(edges, columns)
    chosen = min(back, default=None) if chosen is None else chosen
    numeric = [i for i in columns if set(map(is_number, _values(edges, i))) == {True}]
    numeric = sorted({*numeric, *back, *back.values(), *([] if chosen is None else [chosen])})
    numbers = _numbers(edges, numeric, table.usual_marks, options)
    names = list(dict.fromkeys(name for pair in edges.pairs for name in pair))
    node = dict(zip(names, as_nodes(names), strict=True))
    flags, one_way = (None, None) if back or options.directed is False else one_way_rows(edges)
    arcs: Arcs = {}
    for place, (row, (u, v)) in enumerate(zip(edges.rows, edges.pairs, strict=True)):
        cells: dict[int, Any] = {i: row.cell(i) for i in columns if row.cell(i)}
        cells |= {i: numbers.get(row.cell(i), math.inf) for i in numeric}
        ways = [((u, v), cells)]
        if back:
            ways = _both_ways(u, v, cells, back)
        elif one_way and not one_way[place]:
            ways.append(((v, u), cells))
        for (start, end), values in ways if u != v else ():
            data = {columns[i]: value for i, value in values.items()}
            data["weight"] = 1 if chosen is None else values[chosen]
            _add(arcs, (node[start], node[end]), data)
    kept = [i for i in numeric if i not in back.values()]
    measures = [columns[i] for i in kept if i == chosen or is_measure(columns[i])]
    directed = options.directed
    if directed is None and back:  # a way that is not listed is closed
        directed = seems_directed(arcs, measures) or any((v, u) not in arcs for u, v in arcs)
    elif directed is None:
        directed = any(one_way) if one_way else seems_directed(arcs, measures)
    G = _graph(list(node.values()), arcs, directed, measures)
    held = {i: "seconds" if ":" in "".join(_values(edges, i)) else columns[i] for i in numeric}
    units = {columns[i]: held[i] for i in held} | {"weight": "" if chosen is None else held[chosen]}
    reading = Reading(G, extent(G), measures=units)
    if chosen is None:
        reading = reading.noting("each of weight 1")
        for *_, data in G.edges(data=True) if numeric else ():
            del data["weight"]  # so that solving names the numbers that went unused
    elif edges.header:
        used = [chosen, back[chosen]] if chosen in back else [chosen]
        reading = reading.noting(f"weights from {' and '.join(quote(columns[i]) for i in used)}")
    if chosen is not None and options.missing is None:
        reading = reading.doubting(*graph_doubts(G, "weight", columns[chosen]))
        reading = reading.doubting(*blank_doubts(edges, {chosen, back.get(chosen, chosen)}))
    unused = {i: n for i, n in columns.items() if i not in (chosen, flags, *back, *back.values())}
    unread = unread_limits(edges, unused, flags is not None)
    if len(set(edges.pairs)) < len(edges.pairs):  # a leg may take longer at some times of day
        varying = (i for i in clocks if i != chosen and len(set(_values(edges, i))) > 1)
        unread += [f"the column {quote(columns[i])}" for i in varying]
    if chosen is not None and options.directed is None and not G.is_directed() and not back:
        rivals = [
            columns[i] for i in _possible_weights(edges, others) if i in numeric and i != chosen
        ]
        reading = reading.doubting(*way_back_doubts(columns[chosen], rivals))
    return reading.doubting(*spelling_doubts(names)).without(unread, "format='edges'")


def _numbers(
    edges: EdgeTable, columns: list[int], usual_marks: str, options: ReadOptions
) -> dict[str, Number]:
    """The value of each cell in these columns that is not absent or a stand-in."""
    texts = {row.cell(i): row.line for row in reversed(edges.rows) for i in columns}
    cells = {text: line for text, line in reversed(texts.items()) if not _is_absent(text)}
    numbers = read_numbers(cells, usual_marks)
    absent = is_stand_in(np.array(list(numbers.values()), object), options.missing)
    return dict(compress(numbers.items(), ~absent))


def _both_ways(
    u: str, v: str, cells: dict[int, Any], back: dict[int, int]
) -> list[tuple[tuple[str, str], dict[int, Any]]]:
    """A row's arcs there and back. As in pgRouting, a negative cost means no such arc."""
    shared = {i: value for i, value in cells.items() if i not in back.values()}
    ways = []
    for arc, sources in (((u, v), back.keys()), ((v, u), back.values())):
        own = {
            i: cells[j] if cells[j] >= 0 else math.inf for i, j in zip(back, sources, strict=True)
        }
        if min(own.values()) < math.inf:
            ways.append((arc, shared | own))
    return ways


def _check_rows(edges: EdgeTable, spaced: bool) -> None:
    width = len(edges.header.filled) if edges.header else usual_width(edges.rows)
    for row, pair in zip(edges.rows, edges.pairs, strict=True):
        if is_total(row.cell(0)) and not (0 in edges.ends and all(pair)):
            raise FormatError(row.line, f"{quote(row.cell(0))} looks like a sum; remove it")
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


def _clock_columns(edges: EdgeTable, columns: dict[int, str]) -> list[int]:
    """Those that say when, and not how long. 08:00:00 may be either, so its heading must tell."""

    def says_when(i: int) -> bool:
        cells, said = set(_values(edges, i)), set(words(columns[i]))
        if not cells or not all(map(is_moment, cells)):
            return False
        if said & {"travel", "duration", "driving", "weight"} or unit_of(columns[i]):
            return False
        timed = (name for j, name in columns.items() if j != i)
        rival = any(
            unit_of(name) in SECONDS or {"travel", "duration"} & {*words(name)} for name in timed
        )
        return rival or len(cells) == 1 or bool(said & _MOMENTS) or not all(map(is_number, cells))

    return list(filter(says_when, columns))


def _weight_column(edges: EdgeTable, columns: dict[int, str]) -> int | None:
    """The one headed "weight", else the first headed as a measure, else the first of numbers."""
    for i, name in columns.items():
        if name == "weight":
            return i
    used = {i: name for i, name in columns.items() if any(row.cell(i) for row in edges.rows)}
    measures = [i for i, name in used.items() if is_measure(name) and _has_digits(edges, i)]
    if measures:
        return min(measures, key=lambda i: _preference(words(columns[i])))
    possible = (i for i in _possible_weights(edges, columns) if i in used and _has_digits(edges, i))
    return next(chain(possible, (i for i, name in used.items() if is_measure(name))), None)


def _possible_weights(edges: EdgeTable, columns: dict[int, str]) -> Iterator[int]:
    """The columns that are not known to hold something else."""
    for (i, name), axis in zip(columns.items(), axes(list(columns.values())), strict=True):
        index = i == 0 and counts_up([row.cell(i) for row in edges.rows])
        if not (index or axis or is_identifier(name) or _NOT_WEIGHTS.intersection(words(name))):
            yield i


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


def _add(arcs: Arcs, arc: Arc, data: dict[str, Any]) -> None:
    known = arcs.get(arc, data)
    lighter, other = (data, known) if data["weight"] < known["weight"] else (known, data)
    arcs[arc] = {
        name: value if isinstance(value, str) else min(value, other[name])
        for name, value in lighter.items()
    }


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
