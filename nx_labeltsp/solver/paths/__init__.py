"""Orders that must keep pairs ("a before b") and time windows. Start at `rounds`.

`constraints` states the problem and `deductions` what follows from it. `sweeps` makes the labels.
Where they are too many, `guides` bounds what each has yet to pay, at the prices of `first_cuts` and
`ascent`, and `reordering` finds a good order to compare that with. `label_kernels` has the inner
loops, and `numbering` counts, lists and ranks the orders.
"""
