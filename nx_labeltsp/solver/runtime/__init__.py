"""What every run needs: the clock and memory budget, workers, HiGHS. Start at `limits`."""
