"""Walks on a sparse graph: `links` in, the optimal walks out, counted and numbered.

`footprints/` finds which links they use, and `circuits/` the walks that use just those.
`narrow/` finds the footprints of a narrow graph on its own edges.
"""
