"""Links in; the footprints of the optimal walks, as labels, out. Start at `link_search`."""
