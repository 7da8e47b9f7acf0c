"""The iterations of a run: a model in, labels and their tables out.

Start at `recording`, which makes the `Trace` of `sequence`.
"""

from .sequence import Trace

__all__ = ["Trace"]  # format 1 pickles name it here
