"""Kernels: Python functions that become machine code when the package is built.

Start at `kernels`, which calls them. `building` compiles them for one of the `platforms`, and only
it needs numba. `interpreting` runs them as plain Python.
"""
