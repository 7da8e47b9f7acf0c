"""Kernels: Python functions that become machine code when the package is built.

Start at `kernels`, which calls them. `building` compiles them, and only it needs numba.
"""
