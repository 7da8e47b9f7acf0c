"""A courier's day from one sheet, with a stop that does not fit."""

from pathlib import Path

import networkx as nx
import pandas as pd

from nx_labeltsp import Tour, from_points, labelling_tsp, write_tour

KMH = 30

sheet = pd.read_csv(Path(__file__).with_name("courier.csv"), index_col="name")
G = from_points(sheet)  # latitude and longitude, so the weights are straight-line kilometres


def plan(scores: dict[str, int] | None = None) -> Tour:
    return labelling_tsp(
        G,
        "Depot",
        windows=sheet,  # its opening hours and minutes of service
        travel=lambda u, v, edge: 60 * edge["weight"] / KMH,
        time_unit="minutes",
        scores=scores,
    )


try:
    tour = plan()
except nx.NetworkXError as error:
    print(error, end="\n\n")
    # With a point for each stop, the tour serves as many as fit, by the shortest way.
    tour = plan(scores=dict.fromkeys(sheet.index, 1))

print("arrive begin  leave")
for stop, *times in tour.timetable:
    print(*(f"{time:%H:%M} " if time else "      " for time in times), stop)
print(f"{tour.cost:.1f} km. Left out: {', '.join(tour.skipped)}. Proven: {tour.optimal}")

write_tour(G, tour, "courier.gpx")  # for the driver's phone
