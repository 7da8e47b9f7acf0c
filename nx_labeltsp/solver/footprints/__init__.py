"""A block's links in; the footprints of its optimal walks, as labels, out. Start at `search`."""
