"""An instance in; an optimal cycle, and the regions that hold its ties, out. Start at `search`."""
