"""Lines to rows of cells: the separator, and where the headings end and the data begins."""

import csv
import re
from dataclasses import dataclass, replace
from itertools import islice, takewhile

from .errors import FormatError
from .notation import is_number, is_word

# Enough lines to outvote any title when choosing the separator.
_SAMPLE = 50
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
# The header "#,x,y", the name "#1" and a spreadsheet's "#N/A" are not comments.
_COMMENT = re.compile(r"\s*#(?![,;|\t\d]|N/A|[A-Z/0]+[!?])")
_COMMENTED_HEADER = re.compile(r"\b(x\W+y|y\W+x|lat|latitude)\b", re.IGNORECASE)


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


@dataclass(frozen=True)
class Table:
    """Rows of data, and the rows above them: any titles, then perhaps a header."""

    headings: list[Row]
    body: list[Row]
    separator: str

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
    rows = _without_margin(_rows(lines, separator))
    if not any(is_number(cell) for row in rows for cell in row.cells):
        raise FormatError(
            rows[0].line if rows else 1,
            "found no numbers; give a TSPLIB file, a distance matrix or rows of x, y",
        )
    named = is_word(rows[-1].cells[0])
    headings = list(takewhile(lambda row: _is_heading(row, named), rows[:-1]))
    return Table(headings, rows[len(headings) :], separator)


def joined_words(row: Row) -> Row:
    """The row with each run of words as one cell: a name that its own spaces split."""
    cells = row.cells[:1]
    for cell in row.cells[1:]:
        if is_word(cells[-1]) and is_word(cell):
            cells[-1] += " " + cell
        else:
            cells.append(cell)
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
        rows = [row.cells for text in sample for row in _rows([text], separator, closed=False)]
        split = sum(len(cells) > 1 and any(map(is_number, cells)) for cells in rows)
        together = any(_several_numbers(cell) for cells in rows for cell in cells)
        if split and 2 * split >= len(rows) and not (together and separator in "\t,"):
            return separator
    return " "


def _several_numbers(cell: str) -> bool:
    words = cell.split()
    return len(words) > 1 and all(map(is_number, words)) and not is_number(cell)


def _rows(lines: list[str], separator: str, *, closed: bool = True) -> list[Row]:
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
    margin = min((len(list(takewhile(lambda c: not c, row.cells))) for row in rows), default=0)
    return [replace(row, cells=row.cells[margin:]) for row in rows] if margin else rows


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
