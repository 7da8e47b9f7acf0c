"""Matrices and points in; read-only graphs that keep their weights in arrays out.

Start at `graph`. `matrices` and `points` are the two ways in. Every matrix, a file's too, goes
through `cells.read_cells`.
"""
