"""Which kind of file this is: unpack it, decode it, and hand it to its reader."""

import os
import warnings
from importlib import import_module
from pathlib import Path
from types import ModuleType

from nx_labeltsp.arrays.graph import array_graph, arrays_of
from nx_labeltsp.arrays.reading import Reading

from .decoding import FALLBACK_ENCODING, decode, unpacked
from .errors import FormatError
from .formats import delimited, xlsx
from .keywords import MODULES, TABLES, Options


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
    if xlsx.matches(data):
        return xlsx.read(data, options), None
    text, encoding = decode(data)
    del data
    return _module(text, options.format).read(text, options), encoding


def _module(text: str, wanted: str | None) -> ModuleType:
    """The format that was asked for, or else the first that matches. JSON may hold any table."""
    for name in MODULES if wanted is None else ["json"] if wanted in TABLES else [wanted]:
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
