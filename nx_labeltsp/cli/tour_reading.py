"""The file of ``--init``: a TSPLIB tour, the table of ``--save``, or a list of names."""

import csv
import io
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import networkx as nx

from nx_labeltsp.readers.decoding import decode, plain, unpacked
from nx_labeltsp.readers.errors import FormatError

from .arguments import node_named
from .tour_writing import FORMULA, tsplib_numbers

SEPARATORS = ",;\t"


def read_route(G: nx.Graph, name: str) -> list[Any]:
    try:
        text = decode(unpacked(Path(name).read_bytes()))[0]
    except FormatError as error:
        raise ValueError(f"--init {name}: {error}") from None
    if section := re.search(r"^\s*TOUR_SECTION\s*:?", text, re.MULTILINE | re.IGNORECASE):
        return _numbered(G, text[section.end() :].split(), name)
    names = {str(node): node for node in G}
    words = _name_column(text) or _listed(text, lambda word: _unguarded(word, names) in names)
    if not words:
        raise ValueError(f"--init {name}: the file is empty")
    return [node_named(_unguarded(word, names), names, f"--init {name}") for word in words]


def _numbered(G: nx.Graph, words: list[str], name: str) -> list[Any]:
    """The first tour of the section."""
    nodes, route = {number: node for node, number in tsplib_numbers(G).items()}, []
    for word in words:
        if word.upper() in ("-1", "EOF"):
            break
        if not word.isdecimal() or int(word) not in nodes:
            raise ValueError(f"--init {name}: there is no node number {word!r}")
        route.append(nodes[int(word)])
    return route


def _rows(text: str, separator: str) -> list[list[str]]:
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
        return [row for row in rows if any(cell.strip() for cell in row)]
    return []


def _name_column(text: str) -> list[str]:
    """Of our own table, also as a spreadsheet saves it again."""
    for separator in SEPARATORS:
        header, *rows = _rows(text, separator) or [[]]
        header = [cell.strip().lower() for cell in header]
        if {"order", "name"} <= set(header) and rows:
            column = header.index("name")
            return [row[column] if column < len(row) else "" for row in rows]
    return []


def _listed(text: str, known: Callable[[str], bool]) -> list[str]:
    """Split in the way that leaves the fewest unknown names: by lines, or within them too."""
    lines = [line.strip() for line in plain(text).splitlines()]
    bare = [line.removeprefix("tour:").strip(" []") for line in lines]
    ways = [lines, [word.strip() for line in bare for word in line.split("->")]]
    for separator in SEPARATORS + " ":
        ways.append([cell for row in _rows("\n".join(bare), separator) for cell in row])
    ways = [[word for word in way if word.strip()] for way in ways]
    return max(ways, key=lambda way: sum(map(known, way)) / max(len(way), 1))


def _unguarded(word: str, names: dict[str, Any]) -> str:
    """As the graph has it: without the apostrophe that kept it text, or stray spaces."""
    bare = word[1:] if word.startswith("'") and FORMULA.match(word[1:]) else word
    return next((way for way in (bare, word, plain(bare).strip()) if way in names), bare.strip())
