"""Edge lists with a dictionary of attributes on each line, as `nx.write_edgelist` has them."""

import ast
import re
from typing import Any

from nx_labeltsp.text import quote

from ..errors import FormatError
from ..tables.rows import Table, TableRow, cell_text, split_rows

_TUPLES = re.compile(r"(\([^()]*\))\s?[ \t,;|](\([^()]*\))")
_NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.\w+\(([^()]*)\)")
_NOT_FINITE = re.compile(r"(?<=: )(inf|nan)(?=[,}])")


def split_dictionaries(lines: list[str]) -> Table | None:
    """The table with a column for each attribute; None unless the last line has a dictionary."""
    numbered = [(i, text) for i, text in enumerate(lines, 1) if text.strip()[:1] not in "#"]
    last = _parts(numbered[-1][1]) if numbered else None
    if last is None or (last[2] != "{}" and ":" not in last[2]):
        return None
    while "{" not in numbered[0][1] and not re.search(r"\d", numbered[0][1].rpartition(" ")[0]):
        numbered.pop(0)  # a title or a header
    edges = [(line, *_edge(text, line)) for line, text in numbered]
    keys = list(dict.fromkeys(key for *_, data in edges for key in data))
    # As in networkx, an edge without a weight counts 1.
    rows = [
        TableRow(
            line, [*ends, *(cell_text(data.get(k, 1 if k == "weight" else None)) for k in keys)]
        )
        for line, ends, data in edges
    ]
    return Table([TableRow(rows[0].line - 1, ["from", "to", *map(str, keys)])], rows, ",")


def _parts(text: str) -> tuple[str, str, str] | None:
    """The ends, the separator and the dictionary, which may be quoted as CSV has it."""
    before, brace, after = text.rstrip().partition("{")
    if before.endswith('"') and after.endswith('"'):
        before, after = before[:-1], after[:-1].replace('""', '"')
    prefix = before.rstrip(" \t,;|")
    if prefix == before or not after.endswith("}"):
        return None
    return prefix, before[len(prefix) :].strip(" ")[:1] or " ", brace + after


def _edge(text: str, line: int) -> tuple[list[str], dict[Any, Any]]:
    parts = _parts(text)
    if parts is None or (data := _dictionary(parts[2])) is None:
        raise FormatError(line, f"{quote(text)} does not end in a dictionary of plain values")
    prefix, separator, _ = parts
    if tuples := _TUPLES.fullmatch(prefix):
        return list(tuples.groups()), data
    ends = [cell for row in split_rows([prefix], separator, closed=False) for cell in row.filled]
    if len(ends) == 3 and ends[0].isdigit() and separator != " ":  # an index
        ends = ends[1:]
    if len(ends) != 2:
        raise FormatError(
            line, f"cannot tell the two ends in {quote(prefix)}; write the list with commas"
        )
    return ends, data


def _dictionary(text: str) -> dict[Any, Any] | None:
    try:
        data = ast.literal_eval(_NOT_FINITE.sub(r"'\1'", _NUMPY_SCALAR.sub(r"\1", text)))
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    return data if isinstance(data, dict) else None
