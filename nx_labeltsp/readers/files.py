"""Which kind of file this is: unpack it, decode it, and hand it to its reader."""

import os
import warnings
from pathlib import Path

from nx_labeltsp.arrays.graph import array_graph, arrays_of

from .cells import split_table
from .dictionaries import split_dictionaries
from .errors import FormatError
from .json_data import is_json, read_json
from .large import read_large_matrix
from .networks import is_gml, is_xml, read_gml, read_graphml
from .points import read_points
from .reading import TABLES, Options, Reading
from .tables import read_table, rival
from .text import FALLBACK_ENCODING, as_lines, decode, unpacked
from .tsplib import is_tsplib, read_tsplib
from .workbooks import is_workbook, read_workbook


def read_file(path: str | os.PathLike[str], options: Options) -> Reading:
    """As `read_graph`, but a complete graph stays in arrays. Each doubt becomes a warning."""
    try:
        reading, encoding = _read(unpacked(Path(path).read_bytes()), options)
        reading = _in_direction(reading, options.directed)
    except FormatError as error:
        where = "" if error.line is None else f", line {error.line}"
        raise ValueError(f"{os.fspath(path)}{where}: {error}") from None
    guessed = [node for node in reading.graph if not str(node).isascii()]
    if encoding == FALLBACK_ENCODING and guessed:
        warnings.warn(
            f"{os.fspath(path)}: not Unicode, so read as Windows-1252; if names such as "
            f"{guessed[0]!r} look wrong, save the file as UTF-8",
            UnicodeWarning,
            stacklevel=3,
        )
    for doubt in reading.doubts:
        warnings.warn(f"{os.fspath(path)}: {doubt}", UserWarning, stacklevel=3)
    return reading


def _read(data: bytes, options: Options) -> tuple[Reading, str | None]:
    """The reading, and the encoding where the file is text."""
    if is_workbook(data):
        return read_workbook(data, options), None
    text, encoding = decode(data)
    del data
    wanted = options.format
    if wanted == "graphml" or (wanted is None and is_xml(text)):
        return read_graphml(text, options), encoding
    if wanted == "json" or (wanted in (None, *TABLES) and is_json(text)):
        return read_json(text, options), encoding
    if wanted == "gml" or (wanted is None and is_gml(text)):
        return read_gml(text, options), encoding
    lines = as_lines(text)
    del text
    if wanted == "tsplib" or (wanted is None and is_tsplib(lines)):
        return read_tsplib(lines, options), encoding
    return _read_lines(lines, options), encoding


def _read_lines(lines: list[str], options: Options) -> Reading:
    if options.format in (None, "matrix") and (reading := read_large_matrix(lines, options)):
        return reading
    if options.format in (None, "edges") and (table := split_dictionaries(lines)):
        reading = read_table(table, options)
        settled = options.format is not None or options.directed is not None
        return reading if settled else reading.doubting(*_as_named_points(lines))
    return read_table(split_table(lines), options)


def _as_named_points(lines: list[str]) -> list[str]:
    """Two numbers and a distinct dictionary on each line also read as x, y and a name."""
    try:
        read_points(split_table(lines), Options("points"))
    except FormatError:
        return []
    return [rival("edges", "points")]


def _in_direction(reading: Reading, directed: bool | None) -> Reading:
    """Only an edge list leaves its direction open. Any other two-way edge may become two arcs."""
    G = reading.graph
    if directed is None or directed == G.is_directed():
        return reading
    if not directed:
        raise FormatError(
            None, f"read as {reading.summary}, which has a direction; leave out directed=False"
        )
    if arrays := arrays_of(G):
        H = array_graph(arrays, directed=True)
        H._node, H.graph = G._node, G.graph
    else:
        H = G.to_directed()
    return reading._replace(graph=H, summary=f"{reading.summary}; made directed")
