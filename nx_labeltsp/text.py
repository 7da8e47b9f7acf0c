"""Names and costs as text, for every table, picture and message."""

import html
import math
import re
import sys

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=['"\s]*[=+\-@])""")
"""Where a formula could start, also if ; separates the cells. An apostrophe keeps it text."""


def users_level() -> int:
    """The `stacklevel` at which a warning shows the line that called into the package."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("nx_labeltsp."):
        frame, level = frame.f_back, level + 1
    return level


def printable(text: str) -> str:
    """With line breaks and control characters spelled as Python does, so that it is one line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def without_controls(text: str) -> str:
    """For a file: as `printable`, but only of what could steer a terminal or break XML."""
    return _CONTROLS.sub(lambda found: printable(found[0]), text)


def as_cell(node: object) -> str:
    """A name that no spreadsheet works out, and no terminal obeys."""
    name = without_controls(str(node))
    return name if isinstance(node, int | float) else _FORMULA.sub("'", name)


def as_html(text: str) -> str:
    """Notebooks typeset $x$ and \\(x\\), but not where a delimiter has an element to itself."""
    return re.sub(
        r"\$|\\(?=[(\[]|begin|ref|eqref)", r"<span>\g<0></span>", html.escape(text, quote=False)
    )


def one_line(value: object, most: int) -> str:
    """A user's text, cut to fit a label or a cell."""
    text = printable(" ".join(str(value).split()))
    return text if len(text) <= most else text[: most - 3] + "..."


def quote(text: str) -> str:
    """A user's text in quotes, cut short enough for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listing(names: list[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)


def amount(cost: object) -> str:
    """A cost, without the rounding noise of a float sum."""
    return f"{cost:.10g}" if isinstance(cost, float) else str(cost)


def percent(gap: float | None) -> str:
    """Only a tie reads as 0.00%."""
    if gap is None:
        return "-"
    if math.isinf(gap):
        return "inf"
    return "<0.01%" if 0 < gap < 0.0001 else f"{gap:.2%}"
