"""An instance or a region in, its tied cycles out, by one of four kinds of label.

Start at `paper_rule`; `table`, `path_labels` and `frontier` are the exact ones.
"""
