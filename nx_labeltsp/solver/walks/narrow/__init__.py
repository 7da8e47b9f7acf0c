"""A narrow graph in; its optimal footprints out, with no LP. Start at `cheapest`.

The sweep is that of Ratliff and Rosenthal (1983) for a warehouse, on any graph that has an order
with few nodes open at once. It works on the graph's own edges, where `footprints/` joins stops.
"""
