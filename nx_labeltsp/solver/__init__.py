"""The solver: arrays in, arrays out. It knows nothing of networkx or the rest of the package.

Stops are numbered from 0, which is home. An *order* lists the served stops once each, home first,
and stands for the cycle that returns home from its last stop.

There are two searches. `edges/` is branch-and-cut with frontier labels, and solves a plain problem
alone. `paths/` is dynamic programming on paths from home. Under side constraints (`constraints`),
`combined/` lets them take turns behind one `protocol`. `walks/` counts ties where nodes repeat.
"""
