"""Every example in the README and the manual runs and prints what it shows."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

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
    links = re.findall(r"\]\(([^):#]+)[^):]*\)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
