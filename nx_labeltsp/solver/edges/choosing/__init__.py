"""Which stops to serve: branch-and-cut with a variable for each stop. Start at `served_sets`.

It only chooses. The order of a chosen set is left to the searches that serve every stop.
"""
