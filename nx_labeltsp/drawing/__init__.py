"""`draw`: a graph and a tour in, a matplotlib picture out. Start at `picture`."""
