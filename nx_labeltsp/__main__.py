"""``python -m nx_labeltsp`` is the ``labeltsp`` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
