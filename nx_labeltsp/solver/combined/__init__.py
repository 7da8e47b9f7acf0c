"""The two searches on one constrained problem. Read `coordinator`."""
