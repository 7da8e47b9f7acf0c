"""The `labeltsp` command: flags in, text, JSON and files out. Start at `command`."""

from .command import main

__all__ = ["main"]
