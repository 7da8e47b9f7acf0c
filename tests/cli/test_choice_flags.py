"""--groups, --penalties, --scores and --budget."""

import json
from pathlib import Path

import pytest

from nx_labeltsp.cli import main

pytestmark = pytest.mark.filterwarnings("default::UserWarning")

SHEET = """name,x,y,prize,penalty,group
Hotel,0,0,,,
Tower,3,0,5,99,
Park,3,4,2,1,green
Zoo,-9,0,6,2,green
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sheet").write_text(SHEET)

    def run(words, table="", status=0):
        Path("table").write_text(table)
        assert main(["solve", "sheet", *words.split()]) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("words", "table", "cost", "skipped", "score"),
    [
        ("--scores sheet --budget 20", "", 12, ["Zoo"], 7),
        ("--scores table --budget 20", "Tower;0,5\nPark;1\nZoo;6", 18, ["Tower", "Park"], 6),
        ("--penalties sheet", "", 9, ["Park", "Zoo"], None),
        ("--penalties table", "stop,skip penalty\nZoo,99", 16 + 160**0.5, [], None),
        ("--groups sheet", "", 12, ["Zoo"], None),
        ("--groups table", "group,stop\n1,Tower\n1,Park\n1,Zoo", 6, ["Park", "Zoo"], None),
    ],
)
def test_tables_of_values(run, words, table, cost, skipped, score):
    result = json.loads(run(f"{words} --json", table).out)
    assert result["cost"] == pytest.approx(cost) and result["skipped"] == skipped
    assert result.get("score") == result.get("score_bound") == score


def test_what_is_left_out_is_printed_and_saved(run):
    said = run("--scores sheet --budget 20 --save day.csv")
    assert "skipped: Zoo\nscore: 7\ncost: 12\n" in said.out
    assert "'prize'" not in said.err and "'penalty'; pass this file as --penalties" in said.err
    assert "score: 7" in run("--scores sheet --budget 20 --init day.csv").out
    ranked = json.loads(run("--groups sheet --ranked 2 --json").out)["ranked"]
    assert [entry["skipped"] for entry in ranked] == [["Zoo"], ["Park"]]


def test_an_unknown_heading_is_spelled_out(run):
    assert "Zoo has the score 6" in run("--scores table --budget 99", "stop,stars\nZoo,6").err


@pytest.mark.parametrize(
    ("words", "table", "said"),
    [
        ("--scores table --budget 9", "stop,stars,fun\nZoo,6,1", "one headed 'score'"),
        ("--penalties table", "Zoo,6\nZoo,7", "line 2: 'Zoo' has another penalty"),
        ("--penalties table", "Zoo,high", "'high' is not a number"),
        ("--windows table", "Zoo,0,1", "pass --scores with a table"),
        ("--scores sheet --budget 9 --ranked 2", "", "take no scores"),
    ],
)
def test_refusals(run, words, table, said):
    assert said in run(words, table, status=1).err
