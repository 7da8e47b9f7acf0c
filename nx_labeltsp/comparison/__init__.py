"""`compare`: a graph and some methods in, a table of their gaps out. Start at `contest`."""
