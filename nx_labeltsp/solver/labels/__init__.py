"""An instance or a region in, its tied cycles out, by one of four kinds of label.

Start at `paper_rule`; `table`, `paths` and `frontier` are the exact ones.
"""
