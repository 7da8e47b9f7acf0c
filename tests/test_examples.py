"""The examples run, and their answers are those of trying every order."""

import ast
import json
import math
import runpy
from itertools import pairwise
from pathlib import Path

import gpxpy
import pytest
from matplotlib import pyplot

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(EXAMPLES / name))


def minutes(clock):
    hour, minute = clock.split(":")
    return 60 * int(hour) + int(minute)


def days(home, hours, stays, km, pace):
    """The stops and the length of every round that keeps the hours."""
    [(start, end)] = hours[home]

    def onwards(path, now, length):
        if now + pace * km(path[-1], home) <= end:
            yield path, length + km(path[-1], home)
        for stop in hours.keys() - path:
            arrival = now + pace * (leg := km(path[-1], stop))
            if begins := [max(arrival, a) for a, b in hours[stop] if arrival <= b]:
                yield from onwards([*path, stop], min(begins) + stays[stop], length + leg)

    return [*onwards([home], start, 0)]


def test_the_courier(run, capsys):
    names = run("courier.py")
    sheet, G, tour = names["sheet"], names["G"], names["tour"]
    hours = {
        stop: [tuple(map(minutes, window.split("-"))) for window in cell.split(",")]
        for stop, cell in sheet["opening hours"].items()
    }
    km = {(u, v): 0 if u == v else G[u][v]["weight"] for u in G for v in G}
    rounds = days("Depot", hours, dict(sheet["service (min)"]), lambda *leg: km[leg], 2)
    stops, length = min(rounds, key=lambda day: (-len(day[0]), day[1]))
    assert (tour.stops, tour.cost, tour.optimal) == (stops, pytest.approx(length), True)
    assert "Left out: Mill." in capsys.readouterr().out
    assert len(gpxpy.parse(Path("courier.gpx").read_text()).waypoints) == len(stops)


def test_the_tourist(run):
    names = run("tourist.py")
    places, lunch, worth, tour = (names[name] for name in ("places", "LUNCH", "worth", "tour"))
    given = names["hours"] | dict.fromkeys(lunch, ("12:00", "13:30")) | {"Hotel": ("9:00", "17:30")}
    hours = {
        stop: [(minutes(a or "0:00"), minutes(b or "24:00"))] for stop, (a, b) in given.items()
    }

    def km(u, v):
        return sum(abs(a - b) for a, b in zip(places[u], places[v], strict=True))

    loss, length = min(
        (-sum(worth.get(stop, 0) for stop in stops), length)
        for stops, length in days("Hotel", hours, names["stays"] | dict.fromkeys(lunch, 60), km, 15)
        if length <= 9 + 1e-9 and len(lunch.keys() & stops) == 1
    )
    assert (tour.score, tour.cost, tour.optimal) == (-loss, pytest.approx(length), True)


def test_the_plotter_draws_each_stroke_once(run):
    names = run("plotter.py")
    moves = [("PU", (0, 0))]
    moves += [
        (line[:2], ast.literal_eval(line[2:-1]))
        for line in Path("strokes.hpgl").read_text().split()
    ]
    lengths = {"PU": [], "PD": []}
    for (_, start), (pen, end) in pairwise(moves):
        lengths[pen].append(math.dist(start, end) / 40)
    ink = sorted(math.dist(*map(names["ends"].get, stroke)) for stroke in names["strokes"])
    assert sorted(lengths["PD"]) == pytest.approx(ink, abs=0.04)
    assert names["tour"].optimal
    assert names["tour"].cost == pytest.approx(sum(ink) + sum(lengths["PU"]), abs=1)


def test_the_notebook_shows_what_its_text_says():
    names, shown = {}, {}
    for cell in json.loads((EXAMPLES / "labelling.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            body = ast.parse("".join(cell["source"])).body
            last = ast.unparse(body.pop()) if isinstance(body[-1], ast.Expr) else "None"
            exec(compile(ast.Module(body, []), "cell", "exec"), names)
            value = eval(last, names)
            shown[last] = getattr(value, "_repr_html_", value.__repr__)()
    pyplot.close("all")
    assert all(shown[f"tour.trace[{z}]"].count("<table>") == 1 for z in range(5))
    assert "<strong>11(1,3,2)" in shown["missed.trace[1]"]
    assert "<td>13(1,4,2)" in shown["missed.trace[1]"]
    assert "<strong>13(1,4,2)" in shown["best.trace[1]"]
    assert (names["tour"].cost, names["missed"].cost, names["best"].cost) == (32, 23, 21)
    assert "proven optimum" in shown["result"]
