"""The search on edges: branch-and-cut, with frontier labels. Start at `proof/search`.

It decides which edges a cycle takes, in no particular order, and is strong where stops are free.
"""
