"""The command line, as a user at a shell meets it."""

import io
import json
import logging
import math
import os
import re
import subprocess
import sys

import networkx as nx
import pytest

from nx_labeltsp import Tour
from nx_labeltsp.cli import command

PAPER_2 = "solve", "--example", "paper-2"
READ_TIES = "labeltsp: read as: a symmetric matrix of 30 nodes\n"
ROADS = "from,to,km,time/A,B,5,1/B,C,7,2/A,C,9,3"
RING = "-1,5,-1,5/5,-1,5,-1/-1,5,-1,5/5,-1,5,-1"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    towns = 'name,x,y\nDepot,0,0\n"Mill, Old",3,0\nŁódź,3,4\n7,0,4\n'
    (tmp_path / "towns.csv").write_text(towns, encoding="utf-8")
    (tmp_path / "star.csv").write_text("0,1,1\n1,0,-\n1,-,0\n")
    (tmp_path / "broken.csv").write_text("x,y\n0,0\n1,oops\n2,2\n")
    rows = (",".join("0" if i == j else "1" for j in range(30)) for i in range(30))
    (tmp_path / "ties.csv").write_text("\n".join(rows))
    return tmp_path


@pytest.fixture
def run(capsys):
    return lambda *words: (command.main(list(words)), *capsys.readouterr())


def start(*words):
    return subprocess.Popen(
        [sys.executable, "-m", "nx_labeltsp", *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def counting(monkeypatch, count):
    monkeypatch.setattr(Tour, "num_cycles", property(lambda tour: count()))


def test_solve_prints_the_tour_its_proof_and_the_count(run):
    """The lines that scripts read, with nothing on stderr."""
    out = "tour: 1 -> 2 -> 3 -> 5 -> 4 -> 1\ncost: 32\noptimal: yes, proven\noptimal cycles: 2\n"
    assert run(*PAPER_2) == (0, out, "")


def test_the_papers_rule_claims_no_optimum(run):
    """Its tables come first, and its cycles are not called optimal."""
    _, out, _ = run("solve", "--example", "counterexample", "--rule", "paper", "--trace")
    assert out.startswith("Trace of the paper's rule")
    assert "cost: 23\noptimal: not proven" in out
    assert "optimal cycles" not in out


@pytest.mark.parametrize(
    ("words", "tour"),
    [
        ("--example counterexample --source 3", [3, 1, 4, 2, 3]),
        ("--example counterexample --open-path", [2, 3, 1, 4]),
        ("--example counterexample --source 04 --target 1", [4, 2, 3, 1]),
        ("--example paper-1 --nodes 2,5 --no-revisit", [2, 5, 2]),
        ("--example paper-1 --nodes 2 5 --workers -1 --time-limit none", [2, 5, 2]),
        ("star.csv --source 2 --target 3", [2, 1, 3]),
        ("towns.csv --nodes 7,Łódź", ["7", "Łódź", "7"]),
    ],
)
def test_flags_reach_the_library(run, words, tour):
    """Typed names find integer and text nodes, and JSON keeps them apart."""
    status, out, _ = run("solve", *words.split(), "--json")
    assert (status, json.loads(out)["tour"]) == (0, tour)


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    ("text", "flags", "cost", "said"),
    [
        ("lat,lon/0,0/0,0", "", 0, "read as: 2 points, great-circle km"),
        (ROADS, "", 21, "read as: 3 two-way edges among 3 nodes, weights from 'km'"),
        (ROADS, "--weight Time", 6, "solving by 'time'"),
        (ROADS, "--weight none", 3, "solving by the number of edges"),
        ("1,2,10/2,3,20/3,4,30/4,1,40", "--directed", 100, "read as: 4 one-way edges"),
        ("1,2,10/2,3,20/3,4,30/4,1,40", "--format edges", 100, "read as: 4 two-way edges"),
        (RING, "", 8, "pass --missing -1 if"),
        (RING, "--missing -1", 20, "read as: a symmetric matrix of 4 nodes, 2 missing edges"),
        (RING.replace("-1", "-1e9"), "--missing -1e9", 20, "2 missing edges"),
    ],
)
def test_how_a_file_was_read_is_said_on_stderr(run, folder, text, flags, cost, said):
    """So stdout is the result alone. A warning names the flag that settles it."""
    (folder / "case").write_text(text.replace("/", "\n"))
    status, out, err = run("solve", "case", "--json", *flags.split())
    assert (status, json.loads(out)["cost"]) == (0, cost) and said in err
    assert ("warning" in err) == ("pass" in said)
    status, out, _ = run("compare", "case", "--json", "--methods", "exact", *flags.split())
    assert (status, json.loads(out)[0]["cost"]) == (0, cost)


def test_a_name_may_hold_a_comma(run):
    """It is not taken for a list."""
    _, out, _ = run("solve", "towns.csv", "--nodes", "Mill, Old", "Depot")
    assert out.startswith("tour: Mill, Old -> Depot -> Mill, Old\ncost: 6\n")


@pytest.mark.parametrize(("how_many", "listed"), [("0", 0), ("1", 1), ("all", 2), ("9" * 30, 2)])
def test_json_with_cycles_and_a_trace(run, how_many, listed):
    """The streamed parts make one document."""
    result = json.loads(run(*PAPER_2, "--json", "--trace", "--cycles", how_many)[1])
    assert result["cycles"] == [[1, 2, 3, 5, 4, 1], [1, 3, 2, 4, 5, 1]][:listed]
    assert (result["cost"], result["optimal"], result["num_cycles"]) == (32, True, 2)
    assert result["trace"]["iterations"][0]["kept"][0] == {"cost": 10, "path": [1, 2]}


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("", 2, "required"),
        ("solve", 2, "FILE"),
        ("solve star.csv --example paper-1", 2, "either"),
        ("solve --example paper-9", 2, "paper-1"),
        ("solve star.csv --tra", 2, "--tra"),
        ("solve star.csv --cycles -1", 2, "--cycles"),
        ("solve star.csv --time-limit nan", 2, "--time-limit"),
        ("solve star.csv --workers 0", 2, "--workers"),
        ("compare star.csv --open-path", 2, "--open-path"),
        ("solve absent.csv", 1, "absent.csv"),
        ("solve .", 1, "."),
        ("solve broken.csv", 1, "line 3"),
        ("solve towns.csv --source depot", 1, "Did you mean 'Depot'?"),
        ("solve star.csv --weight time", 1, "Choose from 'weight'"),
        ("solve star.csv --missing none", 2, "--missing"),
        ("solve star.csv --format csv", 2, "matrix"),
        ("solve --example paper-1 --directed", 2, "for a FILE"),
        ("solve towns.csv --missing 0", 1, "leave out --missing"),
        ("solve star.csv --no-revisit", 1, "Pass --revisit"),
        ("compare star.csv --methods best", 1, "christofides"),
    ],
)
def test_bad_input_is_one_line(run, words, status, said):
    """It names the fault in the command's own terms, and stdout stays empty."""
    found, out, err = run(*words.split())
    err = re.sub(r"\Alabeltsp: read as: .*\n", "", err)
    assert (found, out, err.count("\n")) == (status, "", 1)
    assert err.startswith("labeltsp: error: ")
    assert said in err


@pytest.mark.filterwarnings("default")
def test_a_warning_is_one_line(run, folder):
    """Without Python's file name and source line."""
    (folder / "old.csv").write_bytes("name,x,y\nKöln,0,0\nUlm,3,0\nHof,3,4\n".encode("cp1252"))
    status, _, err = run("solve", "old.csv")
    assert (status, err.count("\n")) == (0, 2)
    assert err.startswith("labeltsp: warning: old.csv: not Unicode")


def test_the_tour_is_out_before_a_count_that_fails(run, monkeypatch, capsys):
    """The user neither waits for it nor loses it."""

    def count():
        assert "cost: 32" in capsys.readouterr().out
        raise nx.ExceededMaxIterations("Not within time_limit=1 s.")

    counting(monkeypatch, count)
    warning = "labeltsp: warning: Not within --time-limit 1 s.\n"
    assert run(*PAPER_2) == (0, "optimal cycles: not counted\n", warning)


def test_a_whole_list_is_its_own_count(run, monkeypatch):
    """Cycles that were all listed are not reported as uncounted."""
    counting(monkeypatch, lambda: pytest.fail("counted again"))
    assert run(*PAPER_2, "--cycles", "all")[1].endswith("optimal cycles: 2\n")


def test_a_huge_count_prints_in_full(run, monkeypatch):
    """Past the 4,300 digits that Python converts by default, a limit that is then put back."""
    counting(monkeypatch, lambda: 10**5000)
    limit = sys.get_int_max_str_digits()
    assert all("1" + "0" * 5000 in run(*PAPER_2, *more)[1] for more in ([], ["--json"]))
    assert sys.get_int_max_str_digits() == limit


def test_progress_follows_the_terminal(run, monkeypatch):
    """On for a person, off in a log, and either can be forced."""
    assert run(*PAPER_2, "--progress")[2]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run(*PAPER_2)[2]
    assert not run(*PAPER_2, "--no-progress")[2]


def test_compare(run):
    """A table or JSON, with a row even for a method that does not apply."""
    words = "compare", "--example", "counterexample"
    assert "threshold_accepting" in run(*words, "--seed", "3")[1]
    rows = json.loads(run(*words, "--methods", "exact,paper", "christofides", "--json")[1])
    assert [row["cost"] for row in rows] == [21, 23, None]
    assert math.isclose(rows[1]["gap"], 2 / 21)


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_plot_replaces_the_file_and_leaves_nothing_else(run, folder, command):
    """Scratch files do not stay behind."""
    pytest.importorskip("matplotlib")
    (folder / "out.PNG").write_text("old")
    before = set(folder.iterdir())
    assert run(command, "--example", "paper-2", "--plot", "out.PNG")[0] == 0
    assert (folder / "out.PNG").read_bytes().startswith(b"\x89PNG")
    assert set(folder.iterdir()) == before


@pytest.mark.parametrize("path", ["absent/out.png", "out.docx", "out", "folder.png", "star.csv"])
def test_a_bad_plot_path_is_found_before_solving(run, folder, path):
    """An hour's search is not lost to a typing slip."""
    pytest.importorskip("matplotlib")
    (folder / "folder.png").mkdir()
    status, out, err = run(*PAPER_2, "--plot", path)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert f"--plot {path}" in err


def test_a_failure_leaves_an_existing_plot(run, folder, monkeypatch):
    """Whether the solving fails, or the saving does half-way."""
    figure = pytest.importorskip("matplotlib.figure")

    def half_saved(self, path, **options):
        if isinstance(path, os.PathLike):  # not the trial before the solve
            path.write_text("half")
            raise OSError("disk full")

    monkeypatch.setattr(figure.Figure, "savefig", half_saved)
    (folder / "out.png").write_text("old")
    assert run("solve", "star.csv", "--no-revisit", "--plot", "out.png")[0] == 1
    status, out, _ = run(*PAPER_2, "--json", "--plot", "out.png")
    assert (status, json.loads(out)["cost"]) == (1, 32)
    assert (folder / "out.png").read_text() == "old"


def test_a_format_that_cannot_be_written_is_found_before_solving(run, monkeypatch):
    monkeypatch.setenv("PATH", "")  # so there is no TeX
    status, out, err = run(*PAPER_2, "--plot", "out.pgf")
    assert (status, out, err.count("\n")) == (1, "", 1) and "cannot be written" in err


def test_a_name_is_never_taken_for_an_argument(run, folder):
    (folder / "odd.csv").write_text("name,x,y\nrevisit=True,0,0\nnodes=,3,0\n")
    for words in (
        ["solve", "--trace"],
        ["compare", "--methods=exact"],
        ["solve", "--source=nodes"],
    ):
        said = "".join(run(*words, "odd.csv")[1:])
        assert "nodes=" in said and "--revisit" not in said and "--nodes" not in said


def test_a_huge_integer_in_json_is_refused_by_pythons_limit(run, folder):
    (folder / "huge.json").write_text(f"[[0, {'9' * 5000}], [1, 0]]")
    status, _, err = run("solve", "huge.json")
    assert status == 1 and "limit (4300" in err


def test_plot_without_matplotlib_names_the_extra(run, monkeypatch):
    """And does so before solving."""
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    status, out, err = run(*PAPER_2, "--plot", "out.png")
    assert (status, out) == (1, "")
    assert "nx-labeltsp[plot]" in err


def test_small_inputs_load_nothing_that_they_do_not_need():
    """So they start at once."""
    script = """if True:
        import sys, numpy, nx_labeltsp as tsp
        def loaded(*names): return [m for m in sys.modules if m.startswith(names)]
        tsp.labelling_tsp(numpy.ones((4, 4))), tsp.labelling_tsp(tsp.from_points([(0, 0), (3, 4)]))
        assert not loaded("scipy", "tabulate", "tqdm", "nx_labeltsp.readers.")
        from nx_labeltsp.cli import main
        assert main(['solve', '--example', 'paper-1', '--trace']) == 0
        assert main(['compare', '--example', 'paper-2']) == 0
        assert main(['solve', 'towns.csv']) == 0
        assert not loaded("numba", "matplotlib", "highspy", "openpyxl")"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_names_that_the_terminal_lacks(monkeypatch):
    """They are escaped, not fatal."""
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(out := io.BytesIO(), "ascii"))
    assert command.main(["solve", "towns.csv", "--trace"]) == 0
    assert rb"\u0141\xf3d\u017a" in out.getvalue()


@posix
def test_a_closed_pipe_ends_an_endless_list_quietly():
    """As with `| head`; the 29!/2 cycles must stream for any to arrive."""
    with start("solve", "ties.csv", "--cycles", "all") as process:
        assert [process.stdout.readline() for _ in range(5)][-1].startswith("cycle 2: 1 ->")
        process.stdout.close()
        assert (process.wait(timeout=60), process.stderr.read()) == (0, READ_TIES)


def test_ctrl_c_in_the_count_leaves_whole_json(run, monkeypatch):
    """Giving up on the count does not spoil the result."""

    def count():
        raise KeyboardInterrupt

    counting(monkeypatch, count)
    status, out, err = run(*PAPER_2, "--json", "--cycles", "1")
    assert (status, json.loads(out)["num_cycles"], err) == (130, None, "labeltsp: interrupted\n")


def test_verbose_shows_the_log_and_leaves_the_logger_as_it_was(run, monkeypatch):
    logger = logging.getLogger("nx_labeltsp")
    before = logger.level, list(logger.handlers)
    monkeypatch.setattr(command, "_run", lambda args: (logger.info("a %s", 1), logger.debug("b")))
    for name in ("solve", "compare"):
        assert run(name, "star.csv", "--verbose") == (0, "", "labeltsp: a 1\n")
        assert run(name, "star.csv") == (0, "", "")
    assert (logger.level, logger.handlers) == before
