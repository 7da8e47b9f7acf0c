"""What a cell spells: a number with either decimal mark, a missing edge, or a node's name."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence

from nx_labeltsp.text import quote

from ..errors import FormatError

Number = int | float

NO_EDGE = frozenset({"", "-", "--", "\N{EN DASH}", "\N{EM DASH}"})
INFINITE = frozenset({"inf", "+inf", "infinity", "\N{INFINITY}"})
MISSING_WORDS = frozenset(
    """na n/a n.a. n.a #n/a #na <na> nan -nan null none nil missing . .. \\n n/d n.d. k.a. n.v.
    #nv #n/d #n/b #n/v #i/t #saknas! #puuttuu! #\u043d/\u0434""".split()  # noqa: SIM905
)
"""What spreadsheets, databases and statistics packages write for no value, in lower case."""


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_WITH_MARK = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_DURATION = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,6}):([0-5]\d):([0-5]\d(?:\.\d+)?)", re.ASCII)
"""As spreadsheets, pandas and Python write one. 0:15 could be hours or minutes, and is refused."""
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")
_GROUPING = re.compile(r"[^\d.eE+-]")


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark, or a duration."""
    point, comma = _WITH_MARK.values()
    return bool(point.fullmatch(cell) or comma.fullmatch(cell) or _DURATION.fullmatch(cell))


def is_gap(cell: str) -> bool:
    """Whether the cell stands for a missing edge."""
    return cell in NO_EDGE or cell.lower() in INFINITE


def is_word(cell: str) -> bool:
    """Whether the cell can only be a name or a heading."""
    return not is_number(cell) and not is_gap(cell)


def to_number(text: str, line: int | None) -> Number:
    """A finite number in Python's notation; an exact int if it is whole."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        raise FormatError(line, f"{quote(text)} is not a finite number such as 12 or 3.5")
    if not value.is_integer():
        return value
    return int(text) if text.lstrip("+-").isdigit() and len(text) < 400 else int(value)


def read_numbers(cells: Mapping[str, int], usual_marks: str) -> dict[str, Number]:
    """The values of a table's distinct cells, given with their lines, under one decimal mark.

    A cell such as 1.234 reads either way. Unless another cell settles the matter, its mark is
    decimal if it is among `usual_marks`, and otherwise the table is refused. Durations are seconds.
    """
    seconds: dict[str, Number] = {}
    for found in filter(None, map(_DURATION.fullmatch, cells)):
        days, hours, minutes, rest = (float(part or 0) for part in found.groups())
        seconds[found[0]] = to_number(repr(((days * 24 + hours) * 60 + minutes) * 60 + rest), None)
    cells = {cell: line for cell, line in cells.items() if cell not in seconds}
    mark = _decimal_mark(cells, usual_marks)
    group = "," if mark == "." else "."
    return seconds | {
        cell: to_number(_GROUPING.sub("", cell.replace(group, "").replace(mark, ".")), line)
        for cell, line in cells.items()
    }


def _decimal_mark(cells: Mapping[str, int], usual_marks: str) -> str:
    proofs: dict[str, str] = {}
    for cell, line in cells.items():
        marks = [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(cell)]
        if not marks:
            raise FormatError(line, f"{quote(cell)} is not a number; write one such as 12 or 3.5")
        if len(marks) == 1:
            proofs.setdefault(marks[0], cell)
        if len(proofs) == 2:
            raise FormatError(
                line,
                f"{quote(proofs['.'])} and {quote(proofs[','])} differ in their decimal mark; "
                "use one throughout",
            )
    if proofs:
        return next(iter(proofs))
    marked = {mark: cell for cell in reversed(list(cells)) for mark in ".," if mark in cell}
    for mark, cell in marked.items():
        if mark not in usual_marks or len(marked) == 2:
            raise FormatError(
                cells[cell],
                f"the {mark!r} in {quote(cell)} may mark decimals or thousands; "
                f"write {cell}0 or {cell.replace(mark, '')}, and no thousands marks elsewhere",
            )
    return next(iter(marked), ".")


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
