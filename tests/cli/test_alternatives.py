"""--ranked, --within, --init and --save."""

import csv
import json
from pathlib import Path

import pytest
from public_data import DATA, needs_data

from nx_labeltsp import labelling_tsp, read_graph
from nx_labeltsp.cli import main, tour_reading

NAMES = ["=1+1", "Zürich", "St Ives, Cornwall", "-x", "'@y"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with open("roads.csv", "w", encoding="utf-8", newline="") as file:
        roads = zip(NAMES, NAMES[1:], [2, 3.5, 4, 5], strict=False)
        csv.writer(file).writerows([("from", "to", "distance"), *roads])

    def run(*words, status=0):
        assert main(["solve", *words]) == status
        return capsys.readouterr()

    return run


def test_the_ranking_as_a_table_and_as_json(run):
    rows = [
        line.split()[:3]
        for line in run("--example", "counterexample", "--ranked", "2").out.splitlines()
    ]
    assert rows[3:6] == [["rank", "cost", "gap"], ["1", "21", "0.00%"], ["2", "23", "9.52%"]]
    for share in ("0.1", "10%"):
        ranked = json.loads(run("--example", "counterexample", "--within", share, "--json").out)[
            "ranked"
        ]
        assert [entry["cost"] for entry in ranked] == [21, 23, 23]
        assert ranked[0] == {"cost": 21, "gap": 0, "cycle": [1, 4, 2, 3, 1]}
    assert (
        "no place" in run("--example", "paper-1", "--rule", "paper", "--ranked", "2", status=2).err
    )


def test_the_stops_are_shown_where_they_differ_from_the_walk(run):
    assert "stops: =1+1 -> -x\n" in run("roads.csv", "--nodes", "=1+1,-x").out
    assert "stops" not in run("--example", "paper-1").out


@pytest.mark.parametrize("name", ["best.tour", "best.csv"])
def test_what_is_saved_is_read_back(run, name):
    tour = json.loads(run("roads.csv", "--save", name, "--json").out)["tour"]
    assert tour_reading.read_route(read_graph("roads.csv"), name) in (tour, tour[:-1])
    assert "cost: 29\n" in run("roads.csv", "--init", name).out


def test_the_table_has_legs_and_no_formula(run):
    run("roads.csv", "--save", "best.csv")
    rows = list(csv.reader(Path("best.csv").read_text("utf-8-sig").splitlines()))
    assert rows[:3] == [
        ["order", "name", "leg", "running cost"],
        ["1", "'=1+1", "0", "0"],
        ["2", "Zürich", "2", "2"],
    ]
    assert rows[-1] == ["9", "'=1+1", "2", "29"] and not any(r[1][0] in "=-@" for r in rows)


@pytest.mark.parametrize(
    "text", ["1\r\n3\r\n2\r\n4\r\n", "1, 3, 2, 4", "1 3\n2 4", "[1, 3, 2, 4]", "1 -> 3 -> 2 -> 4"]
)
def test_a_list_of_names(run, text):
    Path("start.txt").write_text(text, encoding="utf-16")
    assert tour_reading.read_route(range(1, 5), "start.txt") == [1, 3, 2, 4]
    assert "misses the stop 5" in run("--example", "paper-2", "--init", "start.txt", status=1).err


def test_a_failed_write_leaves_the_old_file(run, monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    Path("best.csv").write_text("old")
    monkeypatch.setattr("nx_labeltsp.cli.tour_writing._rows", full)
    assert "No space" in run("roads.csv", "--save", "best.csv", status=1).err
    assert Path("best.csv").read_text() == "old" and len(list(Path().iterdir())) == 2
    assert "being solved" in run("roads.csv", "--save", "./roads.csv", status=1).err
    assert ".tour or .csv" in run("roads.csv", "--save", "best.txt", status=1).err


@needs_data
def test_the_fixed_edge_of_linhp318(run):
    assert "cost: 45214\noptimal: yes" in run(str(DATA / "tsplib" / "linhp318.tsp")).out
    G = read_graph(DATA / "tsplib" / "lin318.tsp")
    assert labelling_tsp(G, required=[(1, 214)]).cost == 45214
