"""A pen plotter's strokes, in the order and directions that move the pen least.

Each stroke is a required edge between its two ends. So the tour's cost includes the ink, which is
the same in every order: the rest is travel with the pen up.
"""

import math
import random
from itertools import pairwise

from nx_labeltsp import from_points, labelling_tsp

STROKES = 40

random.seed(1)
ends = {"park": (0.0, 0.0)}  # in millimetres
strokes = [(f"{number}a", f"{number}b") for number in range(STROKES)]
for a, b in strokes:
    x, y = random.uniform(10, 200), random.uniform(10, 280)
    ends[a], ends[b] = (x, y), (x + random.uniform(-9, 9), y + random.uniform(-9, 9))

tour = labelling_tsp(from_points(ends), "park", required=strokes)

inked = {*strokes, *((b, a) for a, b in strokes)}
with open("strokes.hpgl", "w") as file:  # PD is pen down, PU pen up, and a unit 1/40 mm
    for step in pairwise(tour):
        x, y = ends[step[1]]
        print(f"{'PD' if step in inked else 'PU'}{40 * x:.0f},{40 * y:.0f};", file=file)

ink = sum(math.dist(ends[a], ends[b]) for a, b in strokes)
as_given = sum(math.dist(ends[a], ends[b]) for a, b in pairwise([*ends, "park"]))
print(f"Ink: {ink:.0f} mm")
print(f"Pen up, in the order given: {as_given - ink:.0f} mm")
print(f"Pen up, at best: {tour.cost - ink:.0f} mm. Proven: {tour.optimal}")
