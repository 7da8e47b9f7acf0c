"""What openpyxl finds in the first visible sheet of a workbook.

Its own read-only mode hides merged cells, hidden rows and formulas, and reads every string before
the first row. So this drives its parsers directly, in one pass.
"""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS

_NUMBER = re.compile(rb'<(?:\w+:)?c\b(?![^>]*\bt="[^n])[^>/]*>(?:<(?:\w+:)?f\b.*?)?<(?:\w+:)?v>')


class Sheet(WorkSheetParser):
    """`parse` yields each row's number and cells. The rest is known once it has finished."""

    def __init__(self, data: bytes) -> None:
        reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        archive, book = reader.archive, reader.wb
        apply_stylesheet(archive, book)
        (self.title, part), *others = (
            (sheet.name, link.target)
            for sheet, link in reader.parser.find_sheets()
            if sheet.state == "visible" and "chartsheet" not in link.Type
        )
        self.other_tables = [
            title
            for title, part in others
            if len(_NUMBER.findall(archive.open(part).read(20_000))) > 2
        ]
        """The titles of the later sheets that hold numbers."""
        settings = archive.read(reader.parser.workbook_part_name)
        self.is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"|calcMode="manual"', settings))
        """Whether the workbook says that its formulas are yet to be calculated."""
        self.formulas: list[dict[str, Any]] = []
        table = reader.package.find(SHARED_STRINGS)
        strings: Any = _Strings(archive.open(table.PartName[1:])) if table else []
        styles = book._date_formats, book._timedelta_formats
        super().__init__(archive.open(part), strings, True, book.epoch, *styles)

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if isinstance(cell["value"], datetime) and cell["value"].year < 1905:  # 24 hours or more
            cell["value"] = timedelta(0, round(to_excel(cell["value"], self.epoch) * 86_400, 3))
        if element.find(FORMULA_TAG) is not None:
            self.formulas.append(cell)
        return cell

    def hidden_rows(self) -> list[int]:
        return [int(row) for row, said in self.row_dimensions.items() if _is_hidden(said)]

    def hidden_columns(self) -> list[range]:
        groups = filter(_is_hidden, self.column_dimensions.values())
        return [
            range(int(group["min"]), int(group.get("max", group["min"])) + 1) for group in groups
        ]

    def merged(self) -> list[tuple[int, int, int, int]]:
        """The left, top, right and bottom of each merged cell."""
        return [area.bounds for area in self.merged_cells.mergeCell] if self.merged_cells else []


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")


class _Strings:
    """A workbook's shared strings, read only as far as they are asked for."""

    def __init__(self, file: IO[bytes]) -> None:
        self._known: list[str] = []
        self._rest = self._read(file)

    def __getitem__(self, index: int) -> str:
        while len(self._known) <= index:
            self._known.append(next(self._rest))
        return self._known[index]

    @staticmethod
    def _read(file: IO[bytes]) -> Iterator[str]:
        for _, item in iterparse(file):
            if item.tag.endswith("}si"):  # a text, or runs of it; not its pronunciation
                runs = [
                    run for part in item if not part.tag.endswith("}rPh") for run in part.iter()
                ]
                yield "".join(run.text or "" for run in runs if run.tag.endswith("}t")).replace(
                    "x005F_", ""
                )
                item.clear()
