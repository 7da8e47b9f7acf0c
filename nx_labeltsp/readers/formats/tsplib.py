"""The TSPLIB format: `KEY: value` entries, then sections of numbers."""

import re

import numpy as np

from nx_labeltsp.arrays.cells import read_cells
from nx_labeltsp.arrays.distances import geo_degrees, manhattan
from nx_labeltsp.arrays.graph import Adjacency, Distances, array_graph
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import counted, quote

from ..decoding import as_lines, plain
from ..errors import MAX_BYTES, FormatError, check_coordinate, check_size
from ..keywords import ReadOptions, refuse_missing
from ..tables.notation import to_number
from .tsplib_choices import read_scores, read_sets
from .tsplib_entries import TRIANGLES, TsplibEntry, miscount, problem_type, read_entries

_SIGNATURE = re.compile(
    r"\s*(DIMENSION\s*[:=\s]\s*\d+\s*$|TYPE\s*:\s*A?TSP\b|EDGE_WEIGHT_(TYPE|FORMAT)|\w+_SECTION\b)",
    re.IGNORECASE,
)
_HEAD = 1_000_000
_SAMPLE, _MERGED_SHARE = 200, 0.2
"""Nodes that are sampled, and the share of them at a rounded distance of 0 that is warned of."""


def matches(text: str) -> bool:
    """Whether a line is one that only TSPLIB files have."""
    return any(map(_SIGNATURE.match, plain(text[:_HEAD]).split("\n")))


def vet(text: str, options: ReadOptions) -> int:
    for line, entry in enumerate(plain(text[:_HEAD]).split("\n"), 1):
        if found := re.fullmatch(r"DIMENSION[\s:=]*(\d{1,30})", entry.strip(), re.IGNORECASE):
            check_size(int(found[1]), line)
    return MAX_BYTES


def read(text: str, options: ReadOptions) -> Reading:
    """The complete graph of an instance, with whatever else it states."""
    entries = read_entries(lines := as_lines(text))

    def required(key: str) -> TsplibEntry:
        if key not in entries:
            raise FormatError(len(lines), f"the file ends without {key}; add it")
        return entries[key]

    size = _dimension(required("DIMENSION"))
    kind, problem = required("EDGE_WEIGHT_TYPE").value, problem_type(entries)
    if problem == "SOP":
        if kind != "EXPLICIT" or required("EDGE_WEIGHT_FORMAT").value != "FULL_MATRIX":
            raise FormatError(entries["TYPE"].line, "an SOP needs an EXPLICIT FULL_MATRIX")
        if options.missing not in (None, -1, np.inf):
            raise FormatError(None, "in an SOP only -1 is no edge; leave out missing=")
        if fixed := entries.get("FIXED_EDGES_SECTION"):
            raise FormatError(fixed.line, "an SOP has no fixed edges; remove them")
        return _sequential(required("EDGE_WEIGHT_SECTION"), size)
    directed = problem in ("ATSP", "AGTSP")
    nodes, positions = list(range(1, size + 1)), None
    if kind == "EXPLICIT":
        layout, section = required("EDGE_WEIGHT_FORMAT"), required("EDGE_WEIGHT_SECTION")
        weights = _explicit_weights(section, layout, size)
        if problem == "OP" or (problem == "GTSP" and "TYPE" not in entries):
            directed = bool((weights != weights.T).any())
        elif not directed:
            _check_symmetric(weights, section, problem)
        if "NODE_COORD_SECTION" in entries:
            solid = "NODE_COORD_TYPE" in entries and entries["NODE_COORD_TYPE"].value[:3] == "THR"
            nodes, positions = _points(entries["NODE_COORD_SECTION"], size, 3 if solid else 2)
    else:
        if "EDGE_WEIGHT_SECTION" in entries:
            raise FormatError(
                entries["EDGE_WEIGHT_SECTION"].line,
                f"{kind} computes the weights, yet they are listed; set EDGE_WEIGHT_TYPE: EXPLICIT",
            )
        refuse_missing(options)
        nodes, points = _points(required("NODE_COORD_SECTION"), size, 3 if "3D" in kind else 2)
        positions = geo_degrees(points)[:, ::-1] if kind == "GEO" else points
    if "DISPLAY_DATA_SECTION" in entries:
        positions = _display(entries["DISPLAY_DATA_SECTION"], nodes)
    positions = None if positions is None else positions[:, :2]
    if kind == "EXPLICIT":
        G, _, doubts, _ = read_cells(
            {"weight": weights},
            nodes,
            options.missing,
            directed=directed,
            positions=positions,
            complete=True,
            mixed=True,
        )
    else:
        distances = Distances(points, kind)
        doubts = _rounding_doubts(distances) if options.format is None else ()
        adjacency = Adjacency(nodes, {"weight": distances}, None)
        G = array_graph(adjacency, directed=directed, positions=positions)
        if kind == "GEO" and "DISPLAY_DATA_SECTION" not in entries:
            G.graph["crs"] = "EPSG:4326"
    summary = f"TSPLIB {problem}, {counted(size, 'node')}, {kind}"
    if problem in ("GTSP", "AGTSP"):
        G.graph["labeltsp"], remark = read_sets(required, nodes)
        summary += f", {remark}"
    elif problem == "OP":
        G.graph["labeltsp"], remark = read_scores(required, entries.get("DEPOT_SECTION"), nodes)
        summary += f", {remark}"
    if "FIXED_EDGES_SECTION" in entries:
        G.graph["fixed_edges"] = _fixed_edges(entries["FIXED_EDGES_SECTION"], nodes)
        summary += f", {counted(len(G.graph['fixed_edges']), 'fixed edge')}"
    return Reading(G, summary, doubts)


def _sequential(section: TsplibEntry, size: int) -> Reading:
    """A path from the first node to the last. -1 in row b and column a puts a before b.

    Such an edge is forbidden, so that the graph is complete; but the way home is free.
    """
    words = sum(len(text.split()) for _, text in section.rows)
    repeats = words == size * size + 1  # TSPLIB's own files begin with the dimension again
    values = _weights(section, size * size + repeats)
    if repeats and values[0] != size:
        raise miscount(section.last_line, section, words, size * size, "weights")
    weights = values[repeats:].reshape(size, size)
    marked = (weights == -1) & ~np.eye(size, dtype=bool)
    weights[marked], weights[-1, 0] = np.inf, 0
    marked[-1, :-1] = True
    G = array_graph(Adjacency(range(1, size + 1), {"weight": weights}, None), directed=True)
    G.graph["before"] = list(map(tuple, (np.argwhere(marked.T) + 1).tolist()))
    return Reading(G, f"TSPLIB SOP, {counted(size, 'node')}, {counted(int(marked.sum()), 'pair')}")


def _rounding_doubts(distances: Distances) -> tuple[str, ...]:
    """Coordinates in too large a unit, such as degrees, leave a tour little but zeros to add."""
    points, everyone = distances.points, np.arange(len(distances.points))
    sample = everyone[:: len(points) // _SAMPLE + 1]
    merged = sum(
        bool(((distances[i, everyone] == 0) & (manhattan(points[i], points) > 0)).any())
        for i in sample
    )
    if merged < _MERGED_SHARE * len(sample):
        return ()
    return (
        f"{distances.metric} rounds distances to whole numbers, and many here round to 0; "
        "scale the coordinates up or give them as a table of x, y, "
        "or pass format='tsplib' if that is meant",
    )


def _fixed_edges(section: TsplibEntry, nodes: list[int]) -> list[tuple[int, int]]:
    """Pairs of nodes, which -1 ends."""
    numbers = section.numbers()
    if numbers and numbers[-1][0] == -1:
        numbers.pop()
    known = set(nodes)
    for number, line in numbers:
        if number not in known:
            raise FormatError(line, f"{section.key} has an unknown node {number}; correct it")
    ends = [int(number) for number, _ in numbers]
    pairs = list(zip(ends[::2], ends[1::2], strict=False))
    if len(ends) % 2 or any(u == v for u, v in pairs):
        raise FormatError(section.last_line, f"{section.key} must list pairs of distinct nodes")
    return pairs


def _dimension(entry: TsplibEntry) -> int:
    size = to_number(entry.value, entry.line)
    if not isinstance(size, int) or size < 1:
        raise FormatError(entry.line, f"DIMENSION is {size}; give the number of nodes")
    check_size(size, entry.line)
    return size


def _points(section: TsplibEntry, size: int, axes: int) -> tuple[list[int], np.ndarray]:
    """A section's node numbers in order, and their coordinates."""
    if len(section.rows) != size:
        line = section.rows[size][0] if len(section.rows) > size else section.last_line
        raise miscount(line, section, len(section.rows), size, "nodes")
    points: dict[int, list[float]] = {}
    for line, text in section.rows:
        node, *point = (to_number(word, line) for word in text.split(None, 9)[:9])
        if len(point) != axes or not isinstance(node, int):
            raise FormatError(line, f"{quote(text)} is not a node number and {axes} coordinates")
        if node in points:
            raise FormatError(line, f"node {node} is listed twice; give each its own number")
        points[node] = [check_coordinate(value, line) for value in point]
    nodes = sorted(points)
    return nodes, np.array([points[node] for node in nodes])


def _display(section: TsplibEntry, nodes: list[int]) -> np.ndarray:
    shown, positions = _points(section, len(nodes), 2)
    if shown != nodes:
        stray = min(set(shown) - set(nodes))
        raise FormatError(section.line, f"{section.key} has an unknown node {stray}; renumber it")
    return positions


def _explicit_weights(section: TsplibEntry, layout: TsplibEntry, size: int) -> np.ndarray:
    if layout.value == "FUNCTION":
        raise FormatError(layout.line, "EXPLICIT weights need a layout, such as FULL_MATRIX")
    if layout.value == "FULL_MATRIX":
        return _weights(section, size * size).reshape(size, size)
    triangle, offset = TRIANGLES[layout.value]
    values = _weights(section, size * (size - 1 if offset else size + 1) // 2)
    rows, columns = triangle(size, offset)
    weights = np.zeros((size, size), dtype=object)
    weights[rows, columns] = weights[columns, rows] = values
    return weights


def _weights(section: TsplibEntry, expected: int) -> np.ndarray:
    """A section's numbers as Python objects, so that integers of any size stay exact."""
    values: list[float] = []
    for line, text in section.rows:
        words = text.split(None, expected - len(values))
        if len(values) + len(words) > expected:
            raise miscount(line, section, expected + 1, expected, "or more weights")
        values += [to_number(word, line) for word in words]
    if len(values) < expected:
        raise miscount(section.last_line, section, len(values), expected, "weights")
    return np.array(values, dtype=object)


def _check_symmetric(weights: np.ndarray, section: TsplibEntry, problem: str) -> None:
    unequal = weights != weights.T
    if unequal.any():
        i, j = divmod(int(unequal.argmax()), len(weights))
        raise FormatError(
            section.line,
            f"the weight from {i + 1} to {j + 1} is {weights[i, j]} but back it is "
            f"{weights[j, i]}; correct it, or set TYPE: A{problem}",
        )
