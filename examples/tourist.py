"""A tourist's day: the sights that are most worth seeing, with one lunch, on 9 km of walking."""

from nx_labeltsp import from_points, labelling_tsp

MINUTES_PER_KM = 15

# Kilometres east and north, opening hours, minutes spent there, and how much it is worth.
SIGHTS = {
    "Castle": ((1.6, 1.9), ("10:00", "16:00"), 90, 9),
    "Cathedral": ((0.7, 0.5), ("9:00", "17:00"), 40, 7),
    "Gallery": ((-0.6, 0.9), ("11:00", "17:00"), 75, 6),
    "Gardens": ((-1.5, -0.8), ("8:00", "19:00"), 45, 4),
    "Harbour": ((2.2, -0.4), (None, None), 30, 3),
    "Market": ((0.3, -0.5), ("7:00", "12:00"), 30, 5),
    "Tower": ((0.9, 1.2), ("14:00", "18:00"), 30, 4),
    "Zoo": ((-2.8, 2.4), ("9:00", "15:00"), 150, 8),
}
LUNCH = {"Bistro": (1.2, 1.5), "Canteen": (-0.4, 0.2), "Fish bar": (2.0, -0.2)}

places = {"Hotel": (0.0, 0.0)} | LUNCH | {name: sight[0] for name, sight in SIGHTS.items()}
hours = {name: sight[1] for name, sight in SIGHTS.items()}
stays = {name: sight[2] for name, sight in SIGHTS.items()}
worth = {name: sight[3] for name, sight in SIGHTS.items()}

tour = labelling_tsp(
    from_points(places, metric="manhattan"),
    "Hotel",
    scores=worth,  # these may be left out
    groups=[LUNCH],  # exactly one of these is served
    budget=9,
    windows=hours | dict.fromkeys(LUNCH, ("12:00", "13:30")) | {"Hotel": ("9:00", "17:30")},
    service=stays | dict.fromkeys(LUNCH, 60),
    travel=lambda u, v, edge: MINUTES_PER_KM * edge["weight"],
    time_unit="minutes",
)

for visit in tour.timetable:
    print(f"{visit.begin or visit.leave or visit.arrive:%H:%M} {visit.stop}")
print(f"Worth {tour.score} of {sum(worth.values())}, in {tour.cost:.1f} km. Proven: {tour.optimal}")
print("For another day:", ", ".join(name for name in tour.skipped if name in SIGHTS))
