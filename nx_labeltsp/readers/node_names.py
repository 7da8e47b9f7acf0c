"""The node that a word on the command line, or a cell of a table, names."""

import re
from difflib import get_close_matches
from typing import Any

import networkx as nx

from nx_labeltsp.text import as_cell, without_controls


def spellings(G: nx.Graph) -> dict[str, Any]:
    """Each node by the cells that it may be read as. The way in which it is saved comes first."""
    from .tables.rows import cell_text  # the command's examples start without the readers

    names: dict[str, Any] = {}
    for spell in (as_cell, str, lambda node: without_controls(str(node)), "'{}".format):
        for node in G:
            names.setdefault(cell_text(spell(node)), node)
    return names


def known_as(word: str, names: dict[str, Any]) -> str | None:
    """Its key among the names. A file's 007 is read as 7, and pandas may write 7 as 7.0."""
    if word in names:
        return word
    whole = re.fullmatch(r"0*(\d+?)(\.0+)?", word) if len(word) < 100 else None
    return whole[1] if whole and isinstance(names.get(whole[1]), int) else None


def node_named(word: str, names: dict[str, Any], where: str) -> Any:
    if (key := known_as(word, names)) is not None:
        return names[key]
    near = get_close_matches(word, names, 1) or [n for n in names if n.lower() == word.lower()]
    hint = f"Did you mean {near[0]!r}?" if near else f"The first is {next(iter(names))!r}."
    raise nx.NodeNotFound(f"{where}: there is no node {word!r}. {hint}")
