"""Optimal footprints in; their walks, counted and numbered, out. Start at `block_tree`."""
