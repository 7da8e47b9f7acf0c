"""A region in; a proven bound and reduced costs out, from an LP and its cuts.

Start at `tightening`. `pricing` says why the bounds are safe. `assignment`, `trees` and `sparse`
are the quicker bounds that come first.
"""
