"""Write a trace's layout as text, HTML, Markdown or LaTeX, so that any node's name stays text."""

from collections.abc import Callable
from typing import NamedTuple

from nx_labeltsp.text import as_html, printable

from .layout import Cell, Layout, TraceTable


class Format(NamedTuple):
    """The templates take text that is already escaped."""

    escape: Callable[[str], str]
    tablefmt: str
    """One of tabulate's formats that escapes nothing itself."""
    kept: str
    legend: str
    heading: str
    table: str
    whole: str = "{}"


def write(layout: Layout, style: Format) -> str:
    sentences = layout.heading + [style.legend] * layout.marked
    heading = style.heading.format("\n".join(map(style.escape, sentences)))
    return style.whole.format("\n\n".join([heading, *(_table(t, style) for t in layout.tables)]))


def _table(table: TraceTable, style: Format) -> str:
    from tabulate import tabulate

    def written(cell: Cell) -> str:
        text = style.escape(printable(cell.text))
        return style.kept.format(text) if cell.kept else text

    header = [written(Cell(text)) for text in table.header]
    rows = [list(map(written, row)) for row in table.rows]
    return style.table.format(
        table.title, tabulate(rows, header, style.tablefmt, disable_numparse=True)
    )


_MARKDOWN = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;"} | {c: "\\" + c for c in "\\`*_[]|~$"}
)

_LATEX = str.maketrans(
    {c: "\\" + c for c in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\`{}",
    }
)


def _latex(text: str) -> str:
    """Two hyphens would become a dash. It takes two passes to part a run of three."""
    return text.translate(_LATEX).replace("--", "-{}-").replace("--", "-{}-")


_BOLD = "Kept labels are in bold."

TEXT = Format(str, "simple", "{}*", "Kept labels are marked *.", "{}", "{}\n{}")
MARKDOWN = Format(
    lambda text: text.translate(_MARKDOWN), "pipe", "**{}**", _BOLD, "{}", "### {}\n\n{}"
)
LATEX = Format(_latex, "latex_raw", r"\textbf{{{}}}", _BOLD, "{}", "\\subsubsection*{{{}}}\n{}")
HTML = Format(
    as_html,
    "unsafehtml",
    "<strong>{}</strong>",
    _BOLD,
    "<p>{}</p>",
    "<h4>{}</h4>\n{}",
    # Notebooks would typeset whatever lies between two dollar signs.
    '<div class="tex2jax_ignore mathjax_ignore">\n{}\n</div>',
)
