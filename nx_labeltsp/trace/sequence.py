"""`Tour.trace`: the iterations, as the user sees them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

from . import markup
from .iterations import Iteration, Label, Scope
from .layout import Layout, lay_out, lay_out_one


class Tabulated(ABC):
    """Prints, shows in a notebook and exports as its layout."""

    @abstractmethod
    def _layout(self) -> Layout: ...

    def __repr__(self) -> str:
        return markup.write(self._layout(), markup.TEXT)

    def _repr_html_(self) -> str:
        return markup.write(self._layout(), markup.HTML)

    def to_markdown(self) -> str:
        """The tables in GitHub's Markdown, with kept labels in bold."""
        return markup.write(self._layout(), markup.MARKDOWN)

    def to_latex(self) -> str:
        """The tables as LaTeX that needs no package, with kept labels in bold."""
        return markup.write(self._layout(), markup.LATEX)


class TraceEntry(Tabulated, Iteration):
    """``trace[z]``. Its table needs the trace, since the rows are the labels kept before it."""

    def __init__(self, kept: list[Label], candidates: list[Label], trace: "Trace", z: int) -> None:
        super().__init__(kept, candidates)
        self._trace, self._z = trace, z

    def _layout(self) -> Layout:
        return lay_out_one(self._z, self._trace._iterations, self._trace._scope)


@dataclass(frozen=True, repr=False)
class Trace(Tabulated, Sequence[TraceEntry]):
    """``trace[0]`` is the initialisation, and ``trace[z]`` is iteration z.

    It prints, shows in a notebook and exports as the paper's tables, or as a summary when those
    would be large. So does each iteration. Its heading says which labels it holds, and whether
    some are missing.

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
    def __getitem__(self, index: int) -> TraceEntry: ...
    @overload
    def __getitem__(self, index: slice) -> list[TraceEntry]: ...
    def __getitem__(self, index: int | slice) -> TraceEntry | list[TraceEntry]:
        if isinstance(index, slice):
            return [self[z] for z in range(len(self))[index]]
        labels = self._iterations[index]
        return TraceEntry(labels.kept, labels.candidates, self, range(len(self))[index])

    def _layout(self) -> Layout:
        return lay_out(self._iterations, self._scope)
