"""Latitudes and longitudes as people write them: 51.5 N, W 0.12, 51°30'26"N."""

import re

from nx_labeltsp.text import quote

from ..errors import FormatError

_PART = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEWOZ])?\ ?(?P<sign>[+-])?(?P<degrees>{_PART})\ ?(?P<mark>[°º˚]|deg)?
    (?:(?(mark)\ ?|[ :])(?P<minutes>{_PART})\ ?['\u2032\u2019]?
       (?:(?:(?<=\D)\ ?|[ :])(?P<seconds>{_PART})\ ?(?:["\u2033\u201d]|['\u2032\u2019]{{2}})?)?)?
    \ ?(?P<after>[NSEWOZ]|North|South|East|West)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
# O is Ost or oost in German and Dutch, but ouest, oeste or ovest in the south and west.
_SIGNS = {"latitude": {"N": 1, "S": -1, "Z": -1}, "longitude": {"E": 1, "W": -1}}
_O_IS_EAST = re.compile(r"l(ä|ae|a|e)ng(?!it)", re.IGNORECASE)
_O_IS_WEST = re.compile(r"longitud", re.IGNORECASE)


def is_angle(cell: str) -> bool:
    """Whether it can only be one: not a plain number, nor a name such as N1."""
    found = _ANGLE.fullmatch(cell)
    if found is None or found["mark"]:
        return found is not None
    return bool(hemisphere(cell)) and (" " in cell or not found["degrees"].isdigit())


def hemisphere(cell: str) -> str:
    """Its letter, or nothing."""
    found = _ANGLE.fullmatch(cell)
    return (found["before"] or found["after"] or "")[:1].upper() if found else ""


def in_degrees(cells: dict[str, int], axis: str, heading: str) -> dict[str, float]:
    """Those cells of a column, given with their lines, that have a hemisphere or a degree sign."""
    signs = {"": 1, **_SIGNS[axis]}
    if axis == "longitude":
        letters = set(map(hemisphere, cells))
        if "W" in letters or ("E" not in letters and _O_IS_EAST.search(heading)):
            signs["O"] = 1
        elif "E" in letters or _O_IS_WEST.search(heading):
            signs["O"] = -1
    degrees = {}
    for cell, line in cells.items():
        if not (found := _ANGLE.fullmatch(cell)) or not (found["mark"] or hemisphere(cell)):
            continue
        parts = [found[part] or "0" for part in ("degrees", "minutes", "seconds")]
        whole, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
        twice = sum(bool(found[part]) for part in ("before", "sign", "after")) > 1
        if hemisphere(cell) not in signs or twice or max(minutes, seconds) > 60:
            sides = " or ".join(list(_SIGNS[axis])[:2])
            raise FormatError(
                line, f"{quote(cell)} is not a clear {axis}; give degrees with {sides}, or a sign"
            )
        sign = -1 if found["sign"] == "-" else signs[hemisphere(cell)]
        degrees[cell] = sign * (whole + minutes / 60 + seconds / 3600)
    return degrees
