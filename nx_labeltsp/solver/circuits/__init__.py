"""Optimal footprints in; their walks, counted and numbered, out. Start at `tree`."""
