"""Build the kernels with the package. `nx_labeltsp/solver/native/building.py` does the work."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

TOOLS = ("numba", "ziglang")
"""An editable install keeps these, to rebuild a kernel that was changed."""

PLATFORM = "LABELTSP_PLATFORM"
"""In the environment, the tag of the platform that a wheel is for. By default, this one."""

LIBRARIES = "nx_labeltsp/solver/native/lib"


class Kernels(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        command = [sys.executable, "-B", "-m", "nx_labeltsp.solver.native.building"]
        if version != "editable" and os.environ.get(PLATFORM):
            command += ["--for", os.environ[PLATFORM]]
        done = subprocess.run(command, cwd=self.root, capture_output=True, text=True)
        if done.returncode:
            reason = done.stderr.strip() or f"The build was ended, with status {done.returncode}."
            sys.exit(f"nx-labeltsp could not build its kernels. {reason}")
        platform, *libraries = done.stdout.split("\n")[:-1]
        if version == "editable":
            needed = self.metadata.build.requires
            build_data["dependencies"] += [one for one in needed if one.startswith(TOOLS)]
        else:
            build_data.update(tag=f"py3-none-{platform}", pure_python=False)
            for library in (Path(self.root, line) for line in libraries):
                build_data["force_include"][str(library)] = f"{LIBRARIES}/{library.name}"
