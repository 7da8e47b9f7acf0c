"""Every example in the README and the manual runs and prints what it shows."""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest

import nx_labeltsp
from nx_labeltsp.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python" and ">>>" in block:
            examples = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert (
                not doctest.DocTestRunner(optionflags=FLAGS).run(examples, clear_globs=False).failed
            )
            names = examples.globs
        elif language == "python":
            exec(block, names)
        elif language == "console":
            for command, shown in re.findall(
                r"^\$ labeltsp (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE
            ):
                capsys.readouterr()
                assert main(shlex.split(command)) == 0
                printed = capsys.readouterr().out
                assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed
    for name, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page_and_example():
    readme = PAGES[0].read_text(encoding="utf-8")
    files = *PAGES[1:], *(ROOT / "examples").glob("*.*py*")
    assert [f.name for f in files if f"({f.parent.name}/{f.name})" not in readme] == []


def test_the_reference_has_every_name_and_argument():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    for name in nx_labeltsp.__all__:
        assert name in reference
        if inspect.isfunction(function := getattr(nx_labeltsp, name)):
            stated = re.search(rf"^{name}\((.*?)\) ->", reference, re.MULTILINE | re.DOTALL)[1]
            arguments = re.findall(r"(?:^|[\s*])(\w+)", stated)
            assert arguments == list(inspect.signature(function).parameters)
