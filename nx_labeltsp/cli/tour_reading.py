"""The file of ``--init``: any file of ``--save``, a TSPLIB tour, or a list of names."""

import re
from collections.abc import Container
from contextlib import suppress
from typing import Any

import networkx as nx

from nx_labeltsp.readers.decoding import decode, plain, read_bytes
from nx_labeltsp.readers.errors import naming
from nx_labeltsp.readers.files import read_rows
from nx_labeltsp.readers.formats import geojson, gpx, json, xlsx
from nx_labeltsp.readers.node_names import node_named, spellings
from nx_labeltsp.readers.tables.rows import cell_text, split_rows
from nx_labeltsp.writers.tour_files import tsplib_numbers


def read_route(G: nx.Graph, name: str) -> list[Any]:
    names = spellings(G)
    with naming(f"--init {name}"):
        data = read_bytes(name)
        text = "" if xlsx.matches(data) else decode(data)[0]
        if section := re.search(r"^[ \t]*TOUR_SECTION\s*:?", text, re.MULTILINE | re.IGNORECASE):
            return _numbered(G, text[section.end() :].split(), name)
        is_table = not text or re.search("order", text[:1000], re.IGNORECASE)
        words = _on_map(text) or (is_table and _name_column(name)) or _listed(text, names)
    if not words:
        raise ValueError(f"--init {name}: the file lists no names")
    return [node_named(word, names, f"--init {name}") for word in words]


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


def _on_map(text: str) -> list[str]:
    if gpx.matches(text):
        return [cell_text(place.name) for place in gpx.places(text)[0]]
    features = geojson.features(json.parse(text)) if json.matches(text) else []
    return [cell_text(place.name) for place in geojson.places(features)]


def _name_column(name: str) -> list[str]:
    """Of our own table, also as a spreadsheet saves it again."""
    with suppress(ValueError):
        header, *rows = read_rows(name).rows
        if {"order", "name"} <= set(said := [cell.lower() for cell in header.cells]):
            served = said.index("served" if "served" in said else "order")
            return [row.cell(said.index("name")) for row in rows if row.cell(served)]
    return []


def _listed(text: str, known: Container[str]) -> list[str]:
    """Split in the way that leaves the fewest unknown names: by lines, or within them too."""
    lines = plain(text).splitlines()
    bare = [line.strip().removeprefix("tour:").strip(" []") for line in lines]
    ways = [lines, [word for line in bare for word in line.split("->")]]
    for separator in ",;\t ":
        ways.append([c for row in split_rows(bare, separator, closed=False) for c in row.cells])
    ways = [list(filter(None, map(cell_text, way))) for way in ways]
    return max(ways, key=lambda way: sum(word in known for word in way) / max(len(way), 1))
