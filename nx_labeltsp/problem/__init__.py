"""A graph and arguments in; checked arrays, and the one cycle that the solver seeks, out.

Start at `statement`, then `model`.
"""
