"""Rows of cells, from any format, to a graph.

Start at `kinds`, which chooses among `matrix_table`, `point_table` and `edge_table`.
"""
