"""A finished search in; the `Tour`, its lazy cycles and their stored form out. Start at `tour`."""
