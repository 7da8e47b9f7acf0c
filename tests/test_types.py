"""Scripts that follow the manual pass ``mypy --strict``, and misspelt ones do not."""

import os
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

from nx_labeltsp.readers import FormatName
from nx_labeltsp.readers.keywords import FORMATS

ROOT = Path(__file__).parents[1]

UNREAD = "networkx numpy scipy pandas matplotlib nx_labeltsp.solver nx_labeltsp.solving"
"""They would take most of the time, and define no public name."""


def test_users_scripts(tmp_path):
    pytest.importorskip("mypy", reason="mypy comes with the dev extra")
    config = tmp_path / "mypy.ini"
    config.write_text(
        "[mypy]\nstrict = True\nfollow_imports = silent\n"
        f"[mypy-{','.join(f'{name}.*' for name in UNREAD.split())}]\n"
        "follow_imports = skip\nfollow_imports_for_stubs = True\nignore_missing_imports = True\n"
        "[mypy-nx_labeltsp.*]\nignore_errors = True\n"
    )
    scripts = ROOT / "tests" / "typed_script.py", *(ROOT / "examples").glob("*.py")
    command = sys.executable, "-m", "mypy", "--config-file", config, "--cache-dir", os.devnull
    done = subprocess.run([*command, *scripts], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_format_has_its_name_in_the_type():
    assert set(get_args(FormatName)) == set(FORMATS)
