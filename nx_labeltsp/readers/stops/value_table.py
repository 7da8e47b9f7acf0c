"""A table of a value for some of the stops: its group, its penalty or its score."""

from typing import Any

from nx_labeltsp.text import counted, quote

from ..errors import FormatError
from ..tables.notation import is_number, read_numbers
from .roster import Roster, Stated

_NOUNS = {"groups": "group", "penalties": "penalty", "scores": "score"}


def read_values(roster: Roster, keyword: str) -> Stated:
    """`keyword` is the solver's argument. A stop with an empty cell is left as it is."""
    column, noun = _column(roster, keyword), _NOUNS[keyword]
    cells = roster.cells(column)
    value: dict[str, Any] = {cell: cell for cell in cells}
    if keyword != "groups":
        value = read_numbers(cells, roster.usual_marks)
    found: dict[Any, Any] = {}
    for node, row in zip(roster.nodes(roster.stop_column), roster.rows, strict=True):
        if (cell := row.cell(column)) in value and found.setdefault(node, value[cell]) != value[
            cell
        ]:
            raise FormatError(row.line, f"{node!r} has another {noun} above; give it one")
    if not found:
        raise FormatError(None, f"no stop has a {noun} in {roster.called(column)}")
    doubts = []
    if roster.header and roster.roles[column] != keyword:
        node, first = next(iter(found.items()))
        doubts.append(
            f"{roster.called(column)} is not a known heading, and is read by its place: {node} has "
            f"the {noun} {first}; head it {noun} if that is right"
        )
    said = f"a {noun} for {counted(len(found), 'stop')}"
    if keyword == "groups":
        groups: dict[str, list[Any]] = {}
        for node, name in found.items():
            groups.setdefault(name, []).append(node)
        said, found = f"{counted(len(groups), 'group')} of {counted(len(found), 'stop')}", groups
    unread = roster.unread([roster.stop_column, column])
    summary = roster.summary(said, unread) + f"; a stop with no {noun} must be served"
    return Stated({keyword: found}, summary, doubts)


def _column(roster: Roster, keyword: str) -> int:
    """The one headed so, or else the only one that can hold such values."""
    others = roster.unread([roster.stop_column])
    fit = [column for column, role in enumerate(roster.roles) if role == keyword]
    if not fit and len(others) == 1 and not roster.in_order:
        fit = others
    elif not fit:
        fit = [column for column in others if roster.roles[column] is None]
        fit = [c for c in fit if keyword == "groups" or all(map(is_number, roster.cells(c)))]
    if len(fit) != 1:
        noun = quote(_NOUNS[keyword])
        raise FormatError(
            None, f"expected a column of stops, and one headed {noun}; head just one so"
        )
    return fit[0]
