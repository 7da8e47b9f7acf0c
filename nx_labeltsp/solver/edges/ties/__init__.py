"""A finished search in; its optimal cycles, counted and numbered, out. Start at `queue`."""
