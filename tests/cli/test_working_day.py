"""Units, speeds and clock times on the command line, and the small public rounds."""

import json
from pathlib import Path

import pytest
from public_data import DATA, needs_data

from nx_labeltsp.cli import main

pytestmark = pytest.mark.filterwarnings("default::UserWarning")

SHEET = """name,x (km),y (km),opening hours,service (min)
Depot,0,0,08:00-18:00,
Mill,30,0,14:00-15:00,10
Quay,30,40,09:00-10:00,
Quay,30,40,15:00-17:00,5
"""
HOURS = "stop,open,close\nMill,0:30,0:40\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(solved, words, hours=HOURS, status=0):
        Path("solved").write_text(solved)
        Path("hours").write_text(hours)
        assert main(["solve", "solved", *words.split()]) == status
        return capsys.readouterr()

    return run


def test_one_sheet_gives_the_drivers_day(run):
    said = run(SHEET.replace("09:00-10:00", "07:00-08:00"), "--windows solved --speed 60")
    assert "warning" not in said.err
    assert (
        "timetable:\n"
        "  arrive  begin  leave  stop\n"
        "                 13:40  Depot\n"
        "   14:10  14:10  14:20  Mill\n"
        "   15:00  15:00  15:05  Quay\n"
        "   15:55                Depot\n"
        "cost: 120\n"
    ) in said.out
    result = json.loads(run(SHEET, "--windows solved --speed 60 --json --ranked 2").out)
    assert result["num_cycles"] == 2 and result["times"][0] == "08:00:00"
    last = [entry["timetable"][-1]["arrive"] for entry in result["ranked"]]
    assert sorted(last) == ["14:40:00", "15:55:00"]
    assert "cost: 60" in run(SHEET, "--windows solved --speed 60 --nodes Depot Mill").out


def test_unused_columns_are_named_with_their_flag(run):
    said = run(SHEET, "").err
    assert "'opening hours', the column 'service (min)'; pass this file as --windows" in said


@pytest.mark.parametrize(
    ("solved", "words"),
    [
        ("minutes,Depot,Mill\nDepot,0,30\nMill,30,0", ""),
        ("Driving times in hours\n,Depot,Mill\nDepot,0,0.5\nMill,0.5,0", ""),
        (",Depot,Mill\nDepot,0,0:30:00\nMill,0:30:00,0", ""),
        (",Depot,Mill\nDepot,0,1800\nMill,1800,0", "--time-unit seconds"),
        ('{"names": ["Depot", "Mill"], "minutes": [[0, 30], [30, 0]]}', ""),
        ("from,to,km,Travel Time (min)\nDepot,Mill,7,30", "--travel|travel time (min)"),
        ("from,to,km,time\nDepot,Mill,7,0:30:00", "--travel|time"),
        ("from,to,length_m\nDepot,Mill,20000", "--speed 40"),
        ("from,to,toll,km\nDepot,Mill,3,20", "--weight toll --travel km --speed 40"),
    ],
)
def test_where_the_unit_comes_from(run, capsys, solved, words):
    run(
        solved,
        "--format " + ("json" if "{" in solved else "edges" if "from" in solved else "matrix"),
    )
    more = words.split("|") if "|" in words else words.split()
    assert main(["solve", "solved", "--windows", "hours", "--json", *more]) == 0
    said = capsys.readouterr()
    assert "warning" not in said.err
    assert json.loads(said.out)["timetable"][-1]["arrive"] == "01:00:00"


def test_without_a_unit_long_times_are_seconds_as_ever(run):
    hours = "Mill,0:30:00,0:40:00"
    said = run("from,to,time\nDepot,Mill,5", "--windows hours --json", hours)
    assert json.loads(said.out)["times"] == [0, 1800] and "counts in seconds" in said.err
    said = run("from,to,seconds\nDepot,Mill,5", "--windows hours --json", hours)
    assert json.loads(said.out)["times"] == [0, 1800]


def test_numbers_are_printed_as_clock_times_if_their_unit_is_given(run):
    said = run(
        "from,to,km\nDepot,Mill,10", "--windows hours --speed 40 --time-unit hours", "Mill,9.5,10"
    )
    assert "09:15  Depot\n   09:30  09:30  09:30  Mill" in said.out


def test_kilometres_are_not_times_in_silence(run):
    said = run("from,to,km\nDepot,Mill,5", "--windows hours", "Mill,8,9").err
    assert "warning" in said and "--speed" in said and "--travel" in said


@pytest.mark.parametrize(
    ("heading", "words", "hours", "said"),
    [
        ("time", "--windows hours", HOURS, "pass --time-unit"),
        ("km", "--windows hours --speed 40", "Mill,8,9", "pass --time-unit"),
        ("minutes", "--windows hours --speed 40", HOURS, "--speed is for distances"),
        ("km", "--speed 40", HOURS, "--speed needs --windows"),
        ("km", "--windows hours --travel hours", HOURS, "--travel: there is no column"),
    ],
)
def test_refusals(run, heading, words, hours, said):
    assert said in run(f"from,to,{heading}\nDepot,Mill,5", words, hours, status=1).err


def test_a_file_with_windows_can_still_be_compared(run, capsys):
    run("2\n0 1\n1 0\n0 9\n0 9", "")
    assert main(["compare", "solved", "--methods", "exact"]) == 0
    assert "windows are left out" in capsys.readouterr().err


@needs_data
@pytest.mark.parametrize(
    ("words", "cost"),
    [
        ("minutes.csv --windows hours-hhmm.csv", 126),
        ("minutes.csv --windows hours-one-cell.csv", 126),
        ("minutes.csv --windows deadlines-clock.xlsx", 138),
        ("minutes.csv --windows deadlines-minutes.csv", 138),
        ("minutes.csv --windows hours-two-rows.csv", 134),
        (
            "km-and-minutes.csv --weight km --travel minutes --source Depot "
            "--windows deadlines-minutes.csv",
            32.6,
        ),
        (
            "places-open-close.csv --windows places-open-close.csv --speed 40 --time-unit hours",
            28.184246,
        ),
        ("tsptw-matrix.txt", 126),
        ("ortools-data.json", 126),
        ("legs-one-departure.csv", 148),
    ],
)
def test_small_rounds(capsys, monkeypatch, words, cost):
    monkeypatch.chdir(DATA / "rounds")
    assert main(["solve", *words.split(), "--json"]) == 0
    said = capsys.readouterr()
    assert json.loads(said.out)["cost"] == pytest.approx(cost) and "warning" not in said.err
