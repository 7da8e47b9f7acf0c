"""The names in a file as nodes."""

import re
from collections.abc import Hashable, Sequence

from .errors import FormatError, quote

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")


def as_nodes(names: Sequence[str]) -> Sequence[Hashable]:
    """Integers if all of the names are."""
    return [int(name) for name in names] if all(map(_INTEGER.fullmatch, names)) else names


def named_nodes(names: Sequence[str], lines: Sequence[int]) -> Sequence[Hashable]:
    """The nodes that a table names on these lines, once each."""
    seen: dict[str, int] = {}
    for name, line in zip(names, lines, strict=True):
        if not name:
            raise FormatError(line, "a node has no name; name every node, or none")
        if name in seen:
            raise FormatError(
                line, f"the name {quote(name)} is already on line {seen[name]}; rename or drop one"
            )
        seen[name] = line
    return as_nodes(names)
