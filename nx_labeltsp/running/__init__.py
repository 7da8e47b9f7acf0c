"""A problem and options in, a `Tour` out, with progress and warnings. Start at `rules`."""
