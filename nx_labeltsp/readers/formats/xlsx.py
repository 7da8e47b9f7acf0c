"""The first sheet of an .xlsx workbook, as a table."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import quote

from ..errors import MAX_XML_BYTES, FormatError, check_bytes
from ..keywords import TABLES, Options
from ..tables.kinds import read_table
from ..tables.rows import Row, Table, cell_text

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER = "this is not an .xlsx workbook that can be opened; save it as CSV or .xlsx, or unpack it"
_MAX_CELLS = 10_000_000
"""From A1 to the last cell that is used. A small file can name a cell that is very far away."""
_TOO_MANY = f"the sheet spans more than {_MAX_CELLS:,} cells; save it as CSV"


def matches(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def read(data: bytes, options: Options) -> Reading:
    if options.format not in (None, *TABLES):
        raise FormatError(None, f"a workbook holds a table; leave out format={options.format!r}")
    try:
        _check_archive(data)
        title, rows = _first_sheet(data)
    except (FormatError, MemoryError, ImportError):
        raise
    except Exception:  # openpyxl passes on whatever a damaged part makes its parsers raise
        raise FormatError(None, _OTHER) from None
    if not rows:
        raise FormatError(None, f"the first sheet, {quote(title)}, is empty; put the table first")
    width = max(len(row.cells) for row in rows)
    if width * len(rows) > _MAX_CELLS:
        raise FormatError(None, _TOO_MANY)
    padded = [Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows]
    try:
        reading = read_table(Table.of(padded, ","), options)
    except FormatError as error:
        raise FormatError(error.line, f"{error} (in the first sheet, {quote(title)})") from None
    return reading.noting(f"from the sheet {quote(title)}")


def _check_archive(data: bytes) -> None:
    """zipfile gives no more of a part than the size that the archive states for it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        check_bytes(sum(part.file_size for part in parts), MAX_XML_BYTES, "unpacked, the workbook")
        for part in parts:
            with archive.open(part) as content:
                if b"<!DOCTYPE" in content.read(4096) and part.filename.endswith(".xml"):
                    raise FormatError(None, _OTHER)


@contextmanager
def _sheet(data: bytes, *, data_only: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of styles and other ornaments
        book = load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )
        with closing(book):
            sheet = next(sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
            sheet.reset_dimensions()  # some programs state them wrongly
            yield sheet


def _first_sheet(data: bytes) -> tuple[str, list[Row]]:
    rows: list[Row] = []
    blanks: dict[int, list[int]] = {}
    cells_seen = 0
    with _sheet(data, data_only=True) as sheet:
        title = sheet.title
        for line, cells in enumerate(sheet.iter_rows(), 1):
            if (cells_seen := cells_seen + len(cells) + 1) > _MAX_CELLS:
                raise FormatError(None, _TOO_MANY)
            row = Row(line, [cell_text(cell.value) for cell in cells])
            if row.filled:
                rows.append(Row(line, row.filled))
            stored = [c for c in cells if c.value is None and hasattr(c, "column")]
            if columns := [cell.column - 1 for cell in stored if cell.data_type == "n"]:
                blanks[line] = columns
    if blanks:
        _check_formulas(data, blanks)
    return title, rows


def _check_formulas(data: bytes, blanks: dict[int, list[int]]) -> None:
    """A formula that was never calculated looks like an empty cell, which would be no edge."""
    with _sheet(data, data_only=False) as sheet:
        for line, cells in enumerate(sheet.iter_rows(max_row=max(blanks)), 1):
            for cell in (cells[column] for column in blanks.get(line, ())):
                if cell.data_type == "f":
                    raise FormatError(
                        line,
                        f"the formula in {cell.coordinate} has no saved value; "
                        "open the workbook in a spreadsheet program and save it",
                    )
