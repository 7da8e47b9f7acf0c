"""Edge lists with a dictionary of attributes on each line, as `nx.write_edgelist` has them."""

import ast
import re
from dataclasses import replace
from typing import Any

from .cells import Row, Table, cell_text, split_rows
from .errors import FormatError, quote

_LINE = re.compile(r'([^{]*?)( *[\t,;|]\s*| +)("?)(\{.*\})\3\s*')
_TUPLES = re.compile(r"(\(.*?\))\s?[ \t,;|](\(.*\))")
_NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.\w+\(([^()]*)\)")
_NOT_FINITE = re.compile(r"(?<=: )(inf|nan)(?=[,}])")


def split_dictionaries(lines: list[str]) -> Table | None:
    """The table with a column for each attribute; None unless the last line has a dictionary."""
    numbered = [(i, text) for i, text in enumerate(lines, 1) if text.strip()[:1] not in "#"]
    if not numbered or not (last := _LINE.fullmatch(numbered[-1][1])):
        return None
    if last[4] != "{}" and ":" not in last[4]:
        return None
    while "{" not in numbered[0][1] and not re.search(r"\d", numbered[0][1].rpartition(" ")[0]):
        numbered.pop(0)  # a title or a header
    edges = [(line, *_edge(text, line)) for line, text in numbered]
    keys = list(dict.fromkeys(key for *_, data in edges for key in data))
    # As in networkx, an edge without a weight counts 1.
    rows = [
        Row(line, [*ends, *(cell_text(data.get(k, 1 if k == "weight" else None)) for k in keys)])
        for line, ends, data in edges
    ]
    header = Row(rows[0].line - 1, ["from", "to", *map(str, keys)])
    return replace(Table.of([header, *rows], ","), headings=[header], body=rows)


def _edge(text: str, line: int) -> tuple[list[str], dict[Any, Any]]:
    found = _LINE.fullmatch(text)
    data = found and _dictionary(found[4].replace('""', '"') if found[3] else found[4])
    if found is None or data is None:
        raise FormatError(line, f"{quote(text)} does not end in a dictionary of plain values")
    if tuples := _TUPLES.fullmatch(found[1]):
        return list(tuples.groups()), data
    prefix, separator = found[1], found[2].strip(" ")[:1] or " "
    ends = [cell for row in split_rows([prefix], separator, closed=False) for cell in row.filled]
    if len(ends) == 3 and ends[0].isdigit() and separator != " ":  # an index
        ends = ends[1:]
    if len(ends) != 2:
        raise FormatError(
            line, f"cannot tell the two ends in {quote(found[1])}; write the list with commas"
        )
    return ends, data


def _dictionary(text: str) -> dict[Any, Any] | None:
    try:
        data = ast.literal_eval(_NOT_FINITE.sub(r"'\1'", _NUMPY_SCALAR.sub(r"\1", text)))
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    return data if isinstance(data, dict) else None
