"""Imports go one way, and nothing that users keep depends on the layout."""

import ast
import pickle
import pickletools
from collections import Counter
from importlib.metadata import version
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

import nx_labeltsp
from nx_labeltsp.cli import main

PACKAGE = Path(nx_labeltsp.__file__).parent

LAYERS = """version text headings examples
    solver.array_types solver.tuning solver.native solver.traversal solver.runtime solver.instance
    solver.dag solver.twins solver.required_edges solver.constraints solver.deductions
    solver.protocol solver.pareto
    solver.itinerary solver.route_moves solver.ruin_and_recreate
    solver.edges.cuts solver.edges.regions
    solver.edges.tours solver.edges.bounds solver.edges.labels solver.edges.proof solver.edges.ties
    solver.edges.ranking solver.edges.sieve solver.edges solver.walks solver.paths
    solver.combined solver
    arrays problem readers trace solving result api backend writers drawing comparison pickles
    cli __init__ __main__""".split()  # noqa: SIM905
"""Each may import only those before it."""


def imports():
    """A graph of the package's modules, with the imports inside functions too."""
    paths = {
        ".".join(p.relative_to(PACKAGE).with_suffix("").parts): p for p in PACKAGE.rglob("*.py")
    }
    G = nx.DiGraph()
    for module, path in paths.items():
        package = f"nx_labeltsp.{module}".rpartition(".")[0]
        for line in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            for alias in line.names if isinstance(line, ast.ImportFrom) else ():
                base = resolve_name("." * line.level + (line.module or ""), package)
                if base.startswith("nx_labeltsp"):
                    tried = (f"{base}.{alias.name}", base, f"{base}.__init__")
                    names = (name.removeprefix("nx_labeltsp.") for name in tried)
                    G.add_edge(module, next(name for name in names if name in paths))
    return G


def layer(module):
    return next(n for n, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def test_imports_go_one_way():
    G = imports()
    assert len(G) > 50 and list(nx.simple_cycles(G)) == []
    assert [(a, b) for a, b in G.edges if layer(a) < layer(b)] == []
    assert all(b.startswith("solver") for a, b in G.edges if a.startswith("solver"))


def test_the_solver_knows_nothing_of_networkx():
    sources = (path.read_text(encoding="utf-8") for path in (PACKAGE / "solver").rglob("*.py"))
    assert not any("import networkx" in source for source in sources)


def test_no_two_modules_share_a_name():
    names = [path.stem for path in PACKAGE.rglob("*.py") if not path.stem.startswith("__")]
    assert len(names) == len(set(names))


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py"))
    classes = (line for tree in trees for line in tree.body if isinstance(line, ast.ClassDef))
    names = Counter(line.name.lstrip("_") for line in classes)
    assert [name for name, count in names.items() if count > 1] == []


def test_pickles_name_no_module_inside_the_package():
    G = nx_labeltsp.examples.paper_2()
    kept = nx_labeltsp.labelling_tsp(G, trace=True), nx_labeltsp.compare(G)
    stored = pickle.dumps(kept)
    words = {word for _, word, _ in pickletools.genops(stored) if "nx_labeltsp" in str(word)}
    tour, table = pickle.loads(stored)
    assert words == {"nx_labeltsp"}
    assert (repr(tour), tour.trace, repr(table)) == (repr(kept[0]), kept[0].trace, repr(kept[1]))


@pytest.mark.parametrize("name", ["standings\nComparison", "standings\nRow", "iteration\nLabel"])
def test_classes_are_found_where_older_pickles_name_them(name):
    assert pickle.loads(f"cnx_labeltsp.{name}\n.".encode()).__name__ == name.split()[1]


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"labeltsp {nx_labeltsp.__version__}\n"
    assert nx_labeltsp.__version__ == version("nx-labeltsp")
