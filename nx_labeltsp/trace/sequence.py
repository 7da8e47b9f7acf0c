"""`Tour.trace`: the iterations, as the user sees them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

from . import markup
from .iterations import Iteration, Scope
from .layout import lay_out


@dataclass(frozen=True)
class Trace(Sequence[Iteration]):
    """``trace[0]`` is the initialisation, and ``trace[z]`` is iteration z.

    It prints, shows in a notebook and exports as the paper's tables, or as a summary when those
    would be large. Its heading says which labels it holds, and whether some are missing.

    Examples
    --------
    >>> from nx_labeltsp import examples, labelling_tsp
    >>> trace = labelling_tsp(examples.paper_1(), rule="paper", trace=True).trace
    >>> print(*trace[3].kept)
    34(1,3,4,5,2) 33(1,3,4,6,5) 32(1,3,4,5,6)
    """

    _iterations: list[Iteration]
    _scope: Scope

    def __len__(self) -> int:
        return len(self._iterations)

    @overload
    def __getitem__(self, index: int) -> Iteration: ...
    @overload
    def __getitem__(self, index: slice) -> list[Iteration]: ...
    def __getitem__(self, index: int | slice) -> Iteration | list[Iteration]:
        return self._iterations[index]

    def __repr__(self) -> str:
        return self._written(markup.TEXT)

    def _repr_html_(self) -> str:
        return self._written(markup.HTML)

    def to_markdown(self) -> str:
        """The tables in GitHub's Markdown, with kept labels in bold."""
        return self._written(markup.MARKDOWN)

    def to_latex(self) -> str:
        """The tables as LaTeX that needs no package, with kept labels in bold."""
        return self._written(markup.LATEX)

    def _written(self, style: markup.Format) -> str:
        return markup.write(lay_out(self._iterations, self._scope), style)
