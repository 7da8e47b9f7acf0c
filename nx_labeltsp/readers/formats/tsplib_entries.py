"""A TSPLIB file as its `KEY: value` entries and its sections of numbers."""

import re
from dataclasses import dataclass, field

import numpy as np

from nx_labeltsp.arrays.distances import TSPLIB_METRICS
from nx_labeltsp.text import quote

from ..errors import FormatError
from ..tables.notation import Number, to_number

_ENTRY = re.compile(r"([A-Za-z]\w*)\s*[:=]?\s*(.*)")
_KEYS = {
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
}
_SECTIONS = {f"{n}_SECTION" for n in ("NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA", "FIXED_EDGES")}
_OF_A_TYPE = {
    **dict.fromkeys(["GTSP_SETS", "GTSP_SET_SECTION"], ("GTSP", "AGTSP")),
    **dict.fromkeys(["COST_LIMIT", "TSPSOL", "NODE_SCORE_SECTION", "DEPOT_SECTION"], ("OP",)),
}
"""Entries that only these types of problem have."""
_SECTIONS |= {key for key in _OF_A_TYPE if key.endswith("_SECTION")}
# The cells that each layout lists, as a triangle and its offset from the diagonal.
# One triangle by columns is the other by rows, and both hold the same weights.
TRIANGLES = {
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], (np.triu_indices, 1)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], (np.triu_indices, 0)),
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], (np.tril_indices, -1)),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], (np.tril_indices, 0)),
}
_CHOICES = {
    "TYPE": ["TSP", "ATSP", "SOP", "GTSP", "AGTSP", "OP"],
    "EDGE_WEIGHT_TYPE": ["EXPLICIT", *TSPLIB_METRICS],
    "EDGE_WEIGHT_FORMAT": ["FUNCTION", "FULL_MATRIX", *TRIANGLES],
}


@dataclass
class TsplibEntry:
    """A key with its value, or a section with its rows and their lines."""

    key: str
    line: int
    value: str = ""
    rows: list[tuple[int, str]] = field(default_factory=list)

    @property
    def last_line(self) -> int:
        return self.rows[-1][0] if self.rows else self.line

    def numbers(self) -> list[tuple[Number, int]]:
        """Each with its line."""
        return [(to_number(word, line), line) for line, text in self.rows for word in text.split()]


def read_entries(lines: list[str]) -> dict[str, TsplibEntry]:
    """The file's keys and sections. Text above the first of them is a title."""
    entries: dict[str, TsplibEntry] = {}
    last = None
    for line, text in enumerate(map(str.strip, lines), 1):
        if not text or text.startswith("#"):
            continue
        if "EOF" in entries:
            raise FormatError(line, f"{quote(text)} comes after EOF; keep one instance to a file")
        match = _ENTRY.match(text)
        key = match[1].upper() if match else ""
        if match and (key in _KEYS or key in _SECTIONS or key in _OF_A_TYPE or key == "EOF"):
            if key in entries and key not in ("NAME", "COMMENT"):
                raise FormatError(line, f"{key} is already on line {entries[key].line}; keep one")
            last = entries[key] = _entry(key, match[2], line)
        elif last and last.key in _SECTIONS and not match:
            last.rows.append((line, text))
        elif last or key.endswith("_SECTION"):
            raise FormatError(
                line, f"{quote(text)} is not supported; remove it to solve the plain TSP or ATSP"
            )
    return entries


def problem_type(entries: dict[str, TsplibEntry]) -> str:
    """As TYPE says, or else as the entries imply. An entry of another type is refused."""
    own = [entries[key] for key in entries if key in _OF_A_TYPE]
    implied = _OF_A_TYPE[own[0].key][0] if own and own[0].key != "DEPOT_SECTION" else "TSP"
    kind = entries["TYPE"].value if "TYPE" in entries else implied
    for entry in own:
        if kind not in (types := _OF_A_TYPE[entry.key]):
            cause = f"is not supported in a {kind}; remove it, or set TYPE: {types[0]}"
            raise FormatError(entry.line, f"{quote(entry.key)} {cause}")
    return kind


def _entry(key: str, value: str, line: int) -> TsplibEntry:
    if key in _SECTIONS:
        return TsplibEntry(key, line, rows=[(line, value)] if value else [])
    if key in _CHOICES:
        # A remark may follow, as in si175's "TSP (M.~Hofmeister)".
        value = value.partition("(")[0].strip()
        if value.upper() not in _CHOICES[key]:
            choices = ", ".join(_CHOICES[key])
            raise FormatError(line, f"{key} {quote(value)} is not supported, only {choices}")
    return TsplibEntry(key, line, value.upper())


def miscount(
    line: int, section: TsplibEntry, found: int, expected: Number, unit: str
) -> FormatError:
    fault = "is cut short" if found < expected else "is too long"
    return FormatError(
        line,
        f"{section.key} {fault}: it has {found:,} {unit} where the header calls for "
        f"{expected:,}; correct one or the other",
    )
