"""The solver: arrays in, arrays out. It knows nothing of networkx or the rest of the package.

Stops are numbered from 0, which is home. An *order* lists every stop once, home first, and
stands for the cycle that returns home from its last stop.
"""
