"""A finished proof in; its optimal walks, counted and numbered, out.

There are two ways, `by_footprints` and `by_orders`, and `head` comes before either.
"""
