"""A problem in; a proven walk and the means to count, list and rank the others out.

Start at `rules`. `proofs` says what it needs of a proof. For a plain problem, `proving` chooses
the route of the proof, and `optima` that of the count.
"""
