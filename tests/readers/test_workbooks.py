"""Workbooks, as openpyxl and XlsxWriter write them."""

import io
from datetime import time, timedelta

import networkx as nx
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from nx_labeltsp import labelling_tsp

MATRIX = [["", *"ABC"], ["A", 0, 5, 5], ["B", 5, 0, 7], ["C", 5, 7, 0]]
POINTS = [["name", "x", "y"], ["A", 0, 0], ["B", 3, 0], ["C", 3, 4]]


def workbook(rows, *, corner=(1, 1), change=lambda sheet: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for i, row in enumerate(rows, corner[0]):
        for j, value in enumerate(row, corner[1]):
            book.active.cell(i, j, value)
    book.create_sheet("Notes").append(["not", "this"])
    change(book.active)
    book.save(file)
    return file.getvalue()


def written(rows, change=lambda sheet: None):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
        change(sheet)
    return file.getvalue()


@pytest.mark.parametrize(
    ("rows", "cost"),
    [
        ([["km", *"ABC"], ["A", 0, 1, 5], ["B", 5, None, 1], ["C", 2, "#N/A", 0]], 4),
        ([["Town", "X", "Y"], ["A", 0, 0], ["B", "3", 0], [], ["C", 3.0, 4]], 12),
        ([["From", "To", "km"], ["A", "B", 1.234], ["B", "C", 1]], 4.468),
        ([["A"], [3, "B"], [4, 5, "C"]], 12),
    ],
)
def test_titles_and_empty_rows_above_the_table(read, rows, cost):
    for indent in ([], [None]):
        titled = [["Deliveries, week 12"], [], ["Made by", "Ann"], [], *(indent + r for r in rows)]
        assert labelling_tsp(read(workbook(titled, corner=(3, 2)))).cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("write", "rows", "cause"),
    [
        (workbook, [], "is empty"),
        (workbook, [["x", "y"], [0, 0], [1, "=1+1"]], "line 3: the formula in B3"),
        (workbook, [["x", "y"], [0, 0], [1, "#DIV/0!"]], "line 3: '#DIV/0!' is not a number"),
        (workbook, [["x", "y"], [1.234, "2,5"]], "differ in their decimal mark"),
        (written, [[0, "=2+3", 1], ["=2+3", 0, 1], [1, 1, 0]], "line 1: the formulas in B1, A2"),
        (written, [["from", "to", "km"], ["A", "B", "=2+3"]], "the formula in C2"),
        (written, [*POINTS, ['="D"', 0, 4]], "the formula in A5"),
    ],
)
def test_refusals_name_the_cause(read, write, rows, cause):
    with pytest.raises(ValueError, match=cause):
        read(write(rows))


def test_formulas_count_by_their_values_and_do_no_harm_beside_points(read):
    def with_value(sheet):
        sheet.write_formula("C2", "=2+3", None, 5)

    assert labelling_tsp(read(written(MATRIX, with_value))).cost == 17
    linked = [[*row, "=B2+1" if i else "more"] for i, row in enumerate(POINTS)]
    assert labelling_tsp(read(written(linked))).cost == 12
    with pytest.warns(UserWarning, match="formulas in D3 are saved as 0"):
        read(written(MATRIX, lambda sheet: (with_value(sheet), sheet.write("D3", "=3+4"))))


def test_a_merged_cell_holds_for_each_of_its_cells(read):
    def merge(sheet):
        for area in ("A1:D1", "C3:D3", "B4:B5"):
            sheet.merge_cells(area)

    G = read(workbook([["Road distances"], *MATRIX], change=merge))
    assert nx.to_numpy_array(G).tolist() == [row[1:] for row in MATRIX[1:]]
    legs = pd.DataFrame({"from": list("AAB"), "to": list("BCC"), "km": [5, 5, 7]})
    legs.set_index(["from", "to"]).to_excel(file := io.BytesIO())
    assert labelling_tsp(read(file.getvalue())).cost == 17


def test_times_are_seconds(read):
    def without_days(sheet):
        sheet["C5"].number_format = "h:mm"

    legs = [time(0, 15), timedelta(hours=30), time(0, 0, 1, 500_000), 1.25]
    rows = [
        ["from", "to", "time"],
        *([u, v, t] for u, v, t in zip("ABCD", "BCDA", legs, strict=True)),
    ]
    G = read(workbook(rows, change=without_days))
    assert [G[u][v]["weight"] for u, v in ("AB", "BC", "CD", "DA")] == [900, 108_000, 1.5, 108_000]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), "read too: row 3;"),
        (lambda sheet: sheet.column_dimensions.group("B", "C", hidden=True), "column B, column C"),
        (lambda sheet: sheet.parent.create_sheet("Times").append([1, 2, 3]), "the sheet 'Times'"),
    ],
)
def test_what_is_hidden_or_on_another_sheet_is_named(read, change, said):
    data = workbook(POINTS, change=change)
    with pytest.warns(UserWarning, match=said):
        assert len(read(data)) == 3
    assert len(read(data, format="points")) == 3
