"""An instance in, good cycles out. Nothing here proves anything. Start at `local_search`."""
