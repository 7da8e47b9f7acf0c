"""Lines to rows of cells: the separator, and where the headings end and the data begins."""

import csv
import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, islice, takewhile

from .angles import is_angle
from .errors import FormatError
from .notation import is_number, is_word
from .text import plain

_NO_NUMBERS = "found no numbers; give a TSPLIB file, a distance matrix, rows of x, y, or edges"
MOST_TITLES = 30
TOTALS = {"total", "totals", "grand total", "sum"}

# Enough lines to outvote any title when choosing the separator.
_SAMPLE = 50
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
# The header "#,x,y", the name "#1" and a spreadsheet's "#N/A" are not comments.
_COMMENT = re.compile(r"\s*#(?![,;|\t\d]|N/?[A-Z]\b|[A-Z/0]+[!?])")
_COMMENTED_HEADER = re.compile(
    r"\b(x\W+y|y\W+x|lat|latitude)\b|^\W+(from|source|origin)\W(to|target|destination)(\W\w+)+$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Row:
    """The cells that start on one line, without their surrounding spaces."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells up to the last that is not empty."""
        end = len(self.cells)
        while end and not self.cells[end - 1]:
            end -= 1
        return self.cells[:end]

    def cell(self, column: int) -> str:
        """Empty beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Rows of data, and the rows above them: any titles, then perhaps a header."""

    headings: list[Row]
    body: list[Row]
    separator: str

    @classmethod
    def of(cls, rows: list[Row], separator: str) -> "Table":
        """The table of these rows, none of them empty, without its empty margin."""
        rows = _without_margin(rows)
        named = is_word(rows[-1].cells[0])
        headings = list(takewhile(lambda row: _is_heading(row, named), rows[:-1]))
        return cls(headings, rows[len(headings) :], separator)

    @cached_property
    def rows(self) -> list[Row]:
        return self.headings + self.body

    @property
    def spaced(self) -> bool:
        """Whether spaces separate the cells, so that any title splits as a header would."""
        return self.separator == " "

    @property
    def usual_marks(self) -> str:
        """The decimal mark that goes with the separator."""
        return "," if self.separator == ";" else "."


def split_table(lines: list[str]) -> Table:
    """The table in these lines, without its comments, empty rows and empty margin."""
    lines = _without_comments(lines)
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)
    if not (rows := split_rows(lines, separator)):
        raise FormatError(1, _NO_NUMBERS)
    return Table.of(rows, separator)


def check_has_numbers(table: Table) -> None:
    if not any(is_number(cell) for row in table.rows for cell in row.cells):
        raise FormatError(table.rows[0].line, _NO_NUMBERS, is_guess=True)


def cell_text(value: object) -> str:
    """A value of a workbook or of JSON as a cell. A float never reads as grouped thousands."""
    if isinstance(value, float):
        text = repr(value)
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    return "" if value is None else " ".join(plain(str(value)).split())


def joined_words(row: Row) -> Row:
    """The row with each run of words as one cell: a name that its own spaces split."""
    cells: list[str] = []
    for worded, run in groupby(row.cells, lambda cell: is_word(cell) and not is_angle(cell)):
        parts = list(run)
        cells += [" ".join(parts)] if worded else parts
    return replace(row, cells=cells)


def counts_up(cells: list[str]) -> bool:
    """Whether the cells number things in order, from 0 or from 1."""
    return any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def _without_comments(lines: list[str]) -> list[str]:
    """Comments emptied, except a header at the top, which is how numpy.savetxt writes one."""
    top = len(list(takewhile(lambda text: not text or _COMMENT.match(text), lines)))
    header = [text.lstrip("# ") if _COMMENTED_HEADER.search(text) else "" for text in lines[:top]]
    return header + ["" if _COMMENT.match(text) else text for text in lines[top:]]


def _separator(lines: list[str]) -> str:
    """The first separator that splits most lines of data and leaves no numbers together."""
    sample = list(islice((text for text in lines if re.search(r"\d", text)), _SAMPLE))
    for separator in ";\t|,":
        rows = [row.cells for text in sample for row in split_rows([text], separator, closed=False)]
        split = sum(len(cells) > 1 and any(map(_is_value, cells)) for cells in rows)
        together = any(_several_numbers(cell) for cells in rows for cell in cells)
        if split and 2 * split >= len(rows) and not (together and separator in "\t,"):
            return separator
    # Edges may have no numbers at all, or only with their units.
    last = [text for text in lines[-_SAMPLE:] if text][-3:]
    if not any(is_number(text.split()[-1]) for text in last if text.split()):
        return next((mark for mark in ";\t|," if last and all(mark in text for text in last)), " ")
    return " "


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_angle(cell)


def _several_numbers(cell: str) -> bool:
    words = cell.split()
    return len(words) > 1 and all(map(is_number, words)) and not is_number(cell)


def split_rows(lines: list[str], separator: str, *, closed: bool = True) -> list[Row]:
    """The rows that are not empty. With `closed`, a quotation must end before the lines do."""
    if separator == " ":
        lines = [" ".join(text.split()) for text in lines]
    # The extra line comes out as an empty row, unless an open quotation swallows it.
    reader = csv.reader(
        (text + "\n" for text in [*lines, ""]), delimiter=separator, skipinitialspace=True
    )
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append(Row(line, [" ".join(cell.split()) for cell in cells]))
            line = reader.line_num + 1
    except csv.Error:
        if closed:
            raise FormatError(line, "a cell is too long; check its quotation marks") from None
    if closed and rows[-1].cells:
        raise FormatError(rows[-1].line, "a quotation mark is never closed; close or remove it")
    return [row for row in rows if any(row.cells)]


def _without_margin(rows: list[Row]) -> list[Row]:
    """Titles may stand further left than their table, and are then left out."""
    indents = [len(list(takewhile(lambda cell: not cell, row.cells))) for row in rows]
    margin = min(indents)
    top = max(i for i, indent in enumerate(indents) if indent == margin) + 1
    if top < min(len(rows) - 1, MOST_TITLES) and not _is_upper_triangle(rows[top:]):
        width = max(sum(map(bool, row.cells)) for row in rows[top:])
        if all(_is_title(row, width) for row in rows[:top]):
            return _without_margin(rows[top:])
    return [replace(row, cells=row.cells[margin:]) for row in rows] if margin else rows


def _is_title(row: Row, width: int) -> bool:
    cells = [cell for cell in row.cells if cell]
    return len(cells) < width and is_word(cells[0]) and sum(map(is_number, cells)) < 2


def _is_upper_triangle(rows: list[Row]) -> bool:
    return sum(map(bool, rows[-1].cells)) == 1


def _is_heading(row: Row, named: bool) -> bool:
    """Whether a row at the top is a title or a header, given whether the data rows have names."""
    words = sum(map(is_word, row.cells))
    values = sum(map(bool, row.cells)) - words
    if not words or not values:
        return bool(words)
    if values > 1 or (named and words == 1):
        return False
    # One number among words, as in "Deliveries, week 12" split at its spaces.
    return row.cells[0][:1].isalpha()
