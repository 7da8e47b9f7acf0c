"""Text with a row on each line: CSV, and cells between semicolons, tabs, bars or spaces."""

import heapq
import re
import warnings
from collections.abc import Container, Iterator
from contextlib import suppress
from itertools import islice, takewhile, zip_longest

import numpy as np

from nx_labeltsp.arrays.cells import EXACT_IN_FLOATS
from nx_labeltsp.arrays.reading import Reading

from ..decoding import as_lines, plain
from ..errors import LONG, MAX_BYTES, MAX_LINE_LENGTH, MAX_NODES, SAMPLE, FormatError, check_size
from ..keywords import ANY_TABLE, ReadOptions
from ..tables.angles import is_angle
from ..tables.kinds import check_long, read_table, rival
from ..tables.matrix_table import matrix_reading
from ..tables.notation import as_nodes, is_number, is_word
from ..tables.pairs import is_pair
from ..tables.point_table import read_points
from ..tables.rows import NO_NUMBERS, Table, split_rows
from .edgelist import split_dictionaries
from .tsptw import read_tsptw

LEAST_ROWS = 300
"""Of a matrix that is worth the short cut."""

# Enough lines to outvote any title when choosing the separator.
_VOTERS = 50
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
# The header "#,x,y", the name "#1" and a spreadsheet's "#N/A" are not comments.
# The rule under a header in Markdown or from psql is one, and so is psql's last line.
_COMMENT = re.compile(
    r"\s*#(?![,;|\t\d]|N/?[A-Z]\b|[A-Z/0]+[!?])|[|+: ]*+---[-|+: ]*+$|\(\d+ rows?\)$"
)
_COMMENTED_HEADER = re.compile(
    r"\b(x\W+y|y\W+x|lat|latitude)\b|^\W+(from|source|origin)\W(to|target|destination)(\W\w+)+$",
    re.IGNORECASE,
)


def vet(text: str, options: ReadOptions) -> int:
    _check_size(plain(text).split("\n"), options)
    return MAX_BYTES


def as_table(text: str, names: Container[str]) -> Table:
    """Such a table may hold no number, so the separator is the one that sets most names apart."""
    _check_size(lines := as_lines(text), ReadOptions("edges"))
    sample = [text for text in _without_comments(lines) if text.strip()][:_VOTERS] or [""]

    def named(separator: str) -> int:
        if separator == " " and re.search(r"[;\t|]|, | ,", sample[-1].strip()):
            return 0
        rows = (row.cells for row in split_rows(sample, separator, closed=False))
        columns = zip_longest(*rows, fillvalue="")
        return max((sum(cell in names for cell in set(column)) for column in columns), default=0)

    return split_table(lines, max([_separator(_without_comments(lines)), *";\t|, "], key=named))


def read(text: str, options: ReadOptions) -> Reading:
    _check_size(lines := as_lines(text), options)
    if options.format is None and len(lines) > 3 and lines[1].startswith("# GMT "):
        raise FormatError(None, "this is an adjacency list; read it with networkx, or save edges")
    if options.format in (None, "matrix") and (
        reading := read_tsptw(_without_comments(lines), options)
    ):
        return reading
    if options.format in (None, "matrix") and (reading := _large_matrix(lines, options)):
        return reading
    if options.format in (None, "edges") and (table := split_dictionaries(lines)):
        reading = read_table(table, options)
        if options.format is None and options.directed is None:
            with suppress(FormatError):  # two numbers and a dictionary may be x, y and a name
                read_points(split_table(lines), ReadOptions("points"))
                return reading.doubting(rival("edges", "points"))
        return reading
    reading = read_table(table := split_table(lines), options)
    return reading.without(_commented_rows(lines, table), ANY_TABLE)


def _commented_rows(lines: list[str], table: Table) -> Iterator[str]:
    """Comments that may be data: "#Ash,0,0" is as likely a name, where the rows have names."""
    kinds = list(map(is_word, table.body[-1].filled))
    for line, text in enumerate(lines, 1):
        if text[:1] == "#" and text[1:2].isalpha() and _COMMENT.match(text) and not all(kinds):
            row = split_rows([text], table.separator, closed=False)[:1]
            if row and list(map(is_word, row[0].filled)) == kinds:
                yield f"the comment on line {line}"


def _check_size(lines: list[str], options: ReadOptions) -> None:
    """Refuse a table that is too wide or too long, without splitting more than a sample."""
    line = lines.index(longest := max(lines, key=len)) + 1
    if len(longest) > MAX_LINE_LENGTH:
        raise FormatError(line, f"this is longer than the limit of {MAX_LINE_LENGTH:,} characters")
    # The very longest may be the header, and a row may begin with its name.
    for text in heapq.nlargest(3, (text for text in lines if len(text) > 2 * MAX_NODES), key=len):
        separator = next((mark for mark in ";\t|," if mark in text), " ")
        for row in split_rows([text], separator, closed=False):
            values = min(sum(not is_word(cell) for cell in row.filled), len(row.filled) - 1)
            check_size(values, lines.index(text) + 1, so_far=True)
    filled = (text for text in lines if re.search(r"\w", text) and not _COMMENT.match(text))
    if len(lines) > LONG and len(rows := list(islice(filled, LONG + 1))) > LONG:
        sample = [text for text in rows[:SAMPLE] if text.count('"') % 2 == 0]  # whole rows
        if sample:
            check_long(split_dictionaries(sample) or split_table(sample), options)


def split_table(lines: list[str], separator: str | None = None) -> Table:
    """The table in these lines, without its comments, empty rows and empty margin."""
    lines = _without_comments(lines)
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = separator or _separator(lines)
    if not (rows := split_rows(lines, separator)):
        raise FormatError(1, NO_NUMBERS)
    return Table.of(rows, separator)


def _without_comments(lines: list[str]) -> list[str]:
    """Comments emptied, except a header at the top, which is how numpy.savetxt writes one."""
    top = len(list(takewhile(lambda text: not text or _COMMENT.match(text), lines)))
    header = [text.lstrip("# ") if _COMMENTED_HEADER.search(text) else "" for text in lines[:top]]
    return header + ["" if _COMMENT.match(text) else text for text in lines[top:]]


def _separator(lines: list[str]) -> str:
    """The first separator that splits most lines of data and leaves no numbers together."""
    sample = list(islice((text for text in lines if re.search(r"\d", text)), _VOTERS))
    for separator in ";\t|,":
        rows = [row.cells for text in sample for row in split_rows([text], separator, closed=False)]
        split = sum(len(cells) > 1 and any(map(_is_value, cells)) for cells in rows)
        together = any(_several_numbers(cell) for cells in rows for cell in cells)
        if split and 2 * split >= len(rows) and not (together and separator in "\t,"):
            return separator
    if sample and sample[-1].upper().startswith("POINT") and is_pair(sample[-1]):
        return ","  # one column of WKT
    # Edges may have no numbers at all, or only with their units.
    last = [text for text in lines[-_VOTERS:] if text.strip()][-3:]
    if not any(is_number(text.split()[-1]) for text in last if text.split()):
        return next((mark for mark in ";\t|," if last and all(mark in text for text in last)), " ")
    return " "


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_angle(cell) or is_pair(cell)


def _several_numbers(cell: str) -> bool:
    words = cell.split()
    return len(words) > 1 and all(map(is_number, words)) and not _is_value(cell)


def _large_matrix(lines: list[str], options: ReadOptions) -> Reading | None:
    """A short cut through numpy for plain numbers. None leaves the file to the reader of tables.

    The diagonal must be zero, and any names the same in the header and the first column.
    """
    if not LEAST_ROWS <= len(lines) <= MAX_NODES + 1:
        return None
    separator = next((mark for mark in ";\t," if mark in lines[-1]), " ")
    if len(lines[-1].split(separator.strip(" ") or None)) != len(lines):
        return None
    if separator == ";" and any("." in text for text in lines):  # they may group thousands
        return None
    names = _names(lines, separator)
    rows = [text.partition(separator)[2] for text in lines[1:]] if names else lines
    check_size(len(rows), len(lines))
    values = _numbers(rows, separator)
    if values is None or values.shape != (len(rows), len(rows)) or values.diagonal().any():
        return None
    if values.dtype == float:
        gaps = ~(values < np.inf)
        values[gaps] = 0
        if max(values.max(), -values.min()) >= EXACT_IN_FLOATS:
            return None
        whole = all((row == row.round()).all() for row in values)
        values = np.ma.array(values.astype(np.int64) if whole else values, mask=gaps)
    nodes = as_nodes(names) if names else range(1, len(rows) + 1)
    corner = lines[0].partition(separator)[0] if names else ""
    return matrix_reading({"weight": values}, nodes, options, 1).measuring(weight=corner)


def _names(lines: list[str], separator: str) -> list[str] | None:
    side = [text.partition(separator)[0].strip().strip('"') for text in lines[1:]]
    for top in split_rows(lines[:1], separator, closed=False):
        corner, *names = top.cells
        if names == side and all(side) and len(set(side)) == len(side) and not corner[:1].isdigit():
            return side
    return None


def _numbers(rows: list[str], separator: str) -> np.ndarray | None:
    """Small integers if they all are, which are quicker to read and half the size."""
    for kind in (np.int32, np.float64):
        with suppress(ValueError, DeprecationWarning), warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)  # older numpy cuts 2.5 down to 2
            return np.loadtxt(rows, kind, delimiter=separator.strip(" ") or None, comments=None)
    return None
