"""Side constraints on the edge search: relax them, and sift its cycles. Read `relax_first`."""
