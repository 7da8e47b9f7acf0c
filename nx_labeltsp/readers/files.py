"""Which kind of file this is: unpack it, decode it, and hand it to its reader."""

import os
import warnings
from collections.abc import Container
from importlib import import_module
from itertools import filterfalse
from types import ModuleType

from nx_labeltsp.arrays.graph import array_graph, arrays_of
from nx_labeltsp.arrays.reading import Reading

from .decoding import FALLBACK_ENCODING, ZIP, decode, read_bytes
from .errors import FormatError, naming
from .formats import delimited, kml, xlsx
from .keywords import MODULES, ReadOptions
from .tables.rows import Table

_HOLDERS = {"matrix": ["json"], "edges": ["json"], "points": ["gpx", "kml", "json"]}
"""The formats, besides delimited text, that may hold each kind of table."""


def read_file(path: str | os.PathLike[str], options: ReadOptions) -> Reading:
    """As `read_graph`, but a complete graph stays in arrays."""
    with naming(path):
        content, encoding = _load(path, options)
        if isinstance(content, bytes):
            reading = xlsx.read(content, options)
        else:
            reading = _module(content, options.format).read(content, options)
        reading = _in_direction(reading, options.directed)
    guessed = [node for node in reading.graph if not str(node).isascii()]
    if encoding == FALLBACK_ENCODING and guessed:
        warnings.warn(
            f"{os.fspath(path)}: not Unicode, so read as Windows-1252; if names such as "
            f"{guessed[0]!r} look wrong, save the file as UTF-8",
            UnicodeWarning,
            stacklevel=3,
        )
    reading = reading._replace(doubts=tuple(filterfalse(options.settles, reading.doubts)))
    reading.warn(os.fspath(path))
    return reading


def read_rows(path: str | os.PathLike[str], names: Container[str] = ()) -> Table:
    """The cells of any table file, as text: CSV or the like, a workbook, or JSON.

    `Table.rows` has them all, with their line numbers and with any header first. In text, `names`
    that the cells are likely to hold help to find the separator.
    """
    with naming(path):
        content, _ = _load(path, ReadOptions("edges"))  # which lets a table be long
        if isinstance(content, bytes):
            return xlsx.as_table(content)
        module = _module(content, "edges")
        return (
            delimited.as_table(content, names) if module is delimited else module.as_table(content)
        )


def _load(path: str | os.PathLike[str], options: ReadOptions) -> tuple[str | bytes, str | None]:
    """A file's text and its encoding, or a workbook's bytes."""
    data = read_bytes(path, lambda head: _module(head, options.format).vet(head, options))
    data = kml.out_of_kmz(data) if data.startswith(ZIP) else data
    return (data, None) if xlsx.matches(data) else decode(data)


def _module(text: str, wanted: str | None) -> ModuleType:
    """The format that was asked for, or else the first that matches."""
    for name in MODULES if wanted is None else _HOLDERS.get(wanted, [wanted]):
        module = import_module(f".formats.{name}", __package__)
        if name == wanted or module.matches(text):
            return module
    return delimited


def _in_direction(reading: Reading, directed: bool | None) -> Reading:
    """Only an edge list leaves its direction open. Any other two-way edge may become two arcs."""
    G = reading.graph
    if directed is None or directed == G.is_directed():
        return reading
    if not directed:
        cause = f"read as {reading.summary}, which has a direction; leave out directed=False"
        raise FormatError(None, cause)
    if arrays := arrays_of(G):
        H = array_graph(arrays, directed=True)
        H._node, H.graph = G._node, G.graph
    else:
        H = G.to_directed()
    return reading._replace(graph=H, summary=f"{reading.summary}; made directed")
