"""The `Tour`, its lazy cycles and their stored form. Nothing here solves. Start at `tour`."""
