"""What every run needs: the clock and memory budget, workers, the compile. Start at `limits`."""
