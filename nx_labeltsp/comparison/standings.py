"""The result of `compare`: its rows, as text, as HTML and as a chart."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from nx_labeltsp.drawing.canvas import BLUE, GREY, axes
from nx_labeltsp.problem.weights import Number
from nx_labeltsp.text import amount, as_html, one_line, percent

from .heuristics import NEEDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CYCLE_WIDTH = 32
"""Characters of a cycle in a table. The row itself holds all of it."""

NOTE_WIDTH = 40
"""A longer note goes below the table, so that the rows do not wrap."""


class Row(NamedTuple):
    """How one method did. `cycle`, `cost` and `gap` are None when it gave no valid cycle."""

    method: str
    cycle: list[Any] | None
    cost: Number | None
    gap: float | None
    seconds: float
    note: str


class Comparison(Sequence[Row]):
    """The result of `compare`: a row for each method, in the order asked for.

    A row is a named tuple ``(method, cycle, cost, gap, seconds, note)``. The whole prints as a
    table, shows as one in a notebook, and goes into ``pandas.DataFrame``.

    Attributes
    ----------
    optimal : bool
        Whether the optimum was proven.
    lower_bound : number or None
        What the gaps are measured to: the optimum when `optimal`. None when the exact rule
        found no cycle in its time; then there are no gaps.

    See Also
    --------
    compare
    """

    def __init__(self, rows: Iterable[Row], optimal: bool, lower_bound: Number | None) -> None:
        self._rows = tuple(rows)
        self.optimal = optimal
        self.lower_bound = lower_bound

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> "Comparison": ...
    def __getitem__(self, index: int | slice) -> "Row | Comparison":
        if isinstance(index, slice):
            return Comparison(self._rows[index], self.optimal, self.lower_bound)
        return self._rows[index]

    def __repr__(self) -> str:
        return "\n".join([self._table("simple"), *self._footer()])

    def _repr_html_(self) -> str:
        # The classes keep MathJax, old and new, from reading $x$ in a name as a formula.
        footer = "".join(f"<p>{as_html(line)}</p>" for line in self._footer())
        table = self._table("unsafehtml", as_html)
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}{footer}</div>'

    def _table(self, style: str, escape: Callable[[str], str] = str) -> str:
        from tabulate import tabulate

        return tabulate(
            [[*map(escape, _cells(row))] for row in self],
            headers=["method", "cost", "gap", "seconds", "cycle", "note"],
            tablefmt=style,
            colalign=["left", "right", "right", "right", "left", "left"] if self else None,
            disable_numparse=True,
        )

    def _footer(self) -> list[str]:
        notes = [f"{row.method}: {row.note}" for row in self if len(row.note) > NOTE_WIDTH]
        return [self._caption(), *(one_line(note, 500) for note in notes)]

    def _caption(self) -> str:
        if self.lower_bound is None:
            return "No gaps: the exact rule found no cycle within its limits."
        if self.optimal:
            return f"Gaps are to the proven optimum, {amount(self.lower_bound)}."
        return (
            f"The optimum is not proven: gaps are to the lower bound, {amount(self.lower_bound)}."
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Chart each method's gap as a bar, with its time beside it.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            By default, those of a new figure.

        Returns
        -------
        matplotlib Axes

        Raises
        ------
        ImportError
            If matplotlib, from the ``plot`` extra, is not installed.

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> from nx_labeltsp import compare, examples
        >>> compare(examples.paper_1()).plot(Figure().subplots()).get_xlabel()
        'Gap to the optimum (%)'
        """
        ax = axes(ax, (7.0, 1.3 + 0.38 * len(self)))
        widths = [100 * row.gap if row.gap and math.isfinite(row.gap) else 0.0 for row in self]
        bars = ax.barh(range(len(self)), widths, height=0.6, color=BLUE)
        for text, row in zip(
            ax.bar_label(bars, [*map(_remark, self)], padding=4, parse_math=False),
            self,
            strict=True,
        ):
            if row.cycle is None:
                text.set_color(GREY)
        ax.set_yticks(range(len(self)), [one_line(r.method, 30) for r in self], parse_math=False)
        ax.set_ylim(len(self) - 0.4, -0.6)
        ax.set_xlim(0, 1.4 * max(widths, default=0) or 1)  # with room for the remarks
        ax.set_xlabel(f"Gap to the {'optimum' if self.optimal else 'lower bound'} (%)")
        ax.set_title(self._caption(), loc="left", fontsize="medium")
        ax.spines[["top", "right"]].set_visible(False)
        return ax


def _cells(row: Row) -> list[str]:
    return [
        one_line(row.method, 60),
        "-" if row.cost is None else amount(row.cost),
        percent(row.gap),
        f"{row.seconds:.3f}",
        "-" if row.cycle is None else one_line(row.cycle, CYCLE_WIDTH),
        "see below" if len(row.note) > NOTE_WIDTH else one_line(row.note, NOTE_WIDTH),
    ]


def _remark(row: Row) -> str:
    if row.cycle is None:
        applies = not row.note.startswith(NEEDS)
        return one_line(f"{'no cycle' if applies else 'does not apply'}: {row.note}", 60)
    result = f"cost {amount(row.cost)}" if row.gap is None else percent(row.gap)
    return f"{result} in {row.seconds:.3f} s"
