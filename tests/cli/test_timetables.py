"""--before and --windows: their tables, and the timetable that is printed and saved."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

from nx_labeltsp.cli import main

ROADS = "from,to,minutes\nDepot,Old Mill,10\nOld Mill,Quay,10\nDepot,Zürich,10\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roads.csv").write_text(ROADS, encoding="utf-8")

    def run(flag, text, *words, status=0):
        if text is not None:
            Path("table").write_text(text, encoding="utf-8")
        assert main(["solve", "roads.csv", flag, "table", *words]) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    "text",
    [
        "Quay,Old Mill\nOld Mill,Zürich\n",
        "first;then\r\nQuay;Old Mill\r\nOld Mill;Zürich\r\n",
        "Monday\n\npickup\tdelivery\nQuay\tOld Mill\nOld Mill\tZürich\n",
        "after,before\nOld Mill,Quay\nZürich,Old Mill\n",
        ",a,b\n0,Quay,Old Mill\n1,Old Mill,Zürich\n",
        'Quay "Old Mill"\n"Old Mill" Zürich\n',
        '[["Quay", "Old Mill"], ["Old Mill", "Zürich"]]',
    ],
)
def test_tables_of_pairs(run, text):
    said = run("--before", text, "--json")
    result = json.loads(said.out)
    assert result["stops"] == ["Depot", "Quay", "Old Mill", "Zürich"] and "times" not in result
    assert "2 pairs" in said.err


@pytest.mark.parametrize(
    "text",
    [
        "Quay,0,20,5\nOld Mill,40,45,0\n",
        "Quay,,20,5\nOld Mill,40,\n",
        "stop;earliest;latest;service\nQuay;0;20,0;5\nOld Mill;40;45;\n",
        "Ort,von,bis,Dauer\nQuay,0,20,5\nOld Mill,40,45,NA\n",
        "name,service time,due,ready,note\nQuay,5,20,0,ring\nOld Mill,0,45,40,\n",
        ",stop,earliest,latest,service\n0,Quay,0,20,5\n1,Old Mill,40,45,0\n",
        "stop,from,to,stay (s)\nQuay,0,20,300\nOld Mill,40,45,0\n",
        "id,stop,earliest,latest,dwell,demand\n7,Quay,0,20,5,9\n8,Old Mill,40,45,0,9\n",
        "stop,service (min),min,max\nQuay,5,0,20\nOld Mill,0,40,45\n",
        ",earliest,latest,service\nQuay,0,20,5\nOld Mill,40,45,0\n",
        None,
    ],
)
def test_tables_of_windows(run, text):
    book = openpyxl.Workbook()
    for row in ["stop", "earliest", "latest", "service"], ["Quay", 0, 20, 5], ["Old Mill", 40, 45]:
        book.active.append(row)
    book.save("table")
    said = run("--windows", text, "--json")
    assert json.loads(said.out)["times"] == [0, 20, 40, 60] and "with service" in said.err


@pytest.mark.parametrize(
    ("flag", "text", "said"),
    [
        ("--before", "Quay,Old Mil\n", "line 1: there is no node 'Old Mil'. Did you mean"),
        ("--before", "Key,Mill\n", "no row names a node"),
        ("--before", "Quay\nQuay,Old Mill\n", "expected 2 cells"),
        ("--before", "Quay,Old Mill,Zürich\n", "expected 2 cells"),
        ("--before", "stop,after\nQuay,Old Mill\n", "leaves the order open"),
        ("--before", "Quay,Depot\n", "'Quay' cannot come before 'Depot'"),
        ("--windows", "Quay,20\n", "expected 3 cells"),
        ("--windows", "Quay,0,19\n", "'Quay' cannot be served by its latest time, 19"),
    ],
)
def test_refusals(run, flag, text, said):
    assert said in run(flag, text, status=1).err


def test_a_column_that_is_not_read_is_named(run):
    said = run("--windows", "stop,earliest,latest,demand\nQuay,0,20,5\n").err
    assert "not read: 'demand'" in said and "with service" not in said


def test_the_timetable_is_printed_saved_and_read_back(run):
    table = "Quay,0,20,5\nOld Mill,40,45\n"
    printed = run("--windows", table, "--save", "round.csv", "--ranked", "1").out
    assert "      20     20     25  Quay\n      35     40     40  Old Mill\n" in printed
    assert "Depot (stops: Depot -> Quay -> Old Mill -> Zürich)" in printed
    with open("round.csv", encoding="utf-8-sig", newline="") as file:
        assert [row["time"] for row in csv.DictReader(file)] == [
            "0",
            "",
            "20",
            "40",
            "",
            "60",
            "70",
        ]
    assert "cost: 60" in run("--windows", table, "--init", "round.csv").out
    assert "choose another name" in run("--windows", table, "--save", "roads.csv", status=1).err


def test_a_map_holds_the_times(run):
    Path("roads.csv").write_text("name,lon,lat\nDepot,0,0\nQuay,0,0.01\n")
    for name in "round.geojson", "round.gpx":
        run("--windows", "Quay,30,40\n", "--save", name)
    assert json.loads(Path("round.geojson").read_text())["features"][2]["properties"]["time"] == 30
    assert "<desc>Time 30</desc>" in Path("round.gpx").read_text()
