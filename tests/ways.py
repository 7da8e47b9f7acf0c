"""Settings under which small constrained problems take the ways of large ones."""

from nx_labeltsp.result import storage
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.combined import coordinator, numbering
from nx_labeltsp.solver.edges.sieve.relax_first import RelaxFirst
from nx_labeltsp.solver.paths import steering

WAYS = {
    "labels alone": "proof by labels alone",
    "guided": "guide of",
    "no local search": "ties overflow",
    "depth first": "ties depth first",
    "sieve": "sifted the cycles",
    "split sieve": "a region of the band is split",
    "by turns": "without the constraints",
}
"""Each with what it logs."""


def out_of_memory(*args):
    raise MemoryError


def without_the_edge_search(patch):
    patch.setattr(RelaxFirst, "improve", out_of_memory)
    patch.setattr(RelaxFirst, "within", out_of_memory)


def take_way(way, patch):
    if way == "labels alone":
        return
    patch.setattr(steering, "MOST_TO_SKIP", 100 * (way == "skipping"))
    patch.setattr(steering, "SKIPPING_WIDTH", 1)
    patch.setattr(steering, "FIRST_PRICING", 0)
    patch.setattr(steering, "PRICING_SHARE", 0.1)
    patch.setattr(tuning, "MANY_TIMED", -1)
    for name in ("FIRST_WIDTH", "WIDTH", "MOVES_PER_LABEL", "NEW_KEYS"):
        patch.setattr(steering, name, 1)
    patch.setattr(steering, "CLIMBS", 3)
    patch.setattr(steering, "CHANGES", 3)
    patch.setattr(tuning, "FIRST_BAND", 8)
    patch.setattr(tuning, "MOST_FOR_SHORTEST", 5)
    patch.setattr(numbering, "MOST_IN_HEAD", 3)
    patch.setattr(storage, "MOST_STORED", 0)
    if way in ("guided", "no local search", "depth first"):
        without_the_edge_search(patch)
    if way not in ("guided", "by turns"):
        patch.setattr(coordinator.Coordinator, "_seek", lambda *args: None)
    if way in ("no local search", "by turns"):
        patch.setattr(tuning, "WORK_FOR_A_HEAD", 0)
    if way == "depth first":
        patch.setattr(coordinator.Coordinator, "within", out_of_memory)
        patch.setattr(coordinator.Coordinator, "at_hand", lambda *args: False)
    if way == "by turns":
        patch.setattr(tuning, "LEAD", 1)
        patch.setattr(tuning, "HEAD_START", 0)
        patch.setattr(tuning, "SHORT_TRY", 1)
        patch.setattr(tuning, "LATE_BANDS", 0)
    if "sieve" in way:
        patch.setattr(tuning, "TABLE_STOPS", 3)
        patch.setattr(tuning, "LEAD", 10**12)
        patch.setattr(tuning, "MANY_ORDERED", 2)
        patch.setattr(tuning, "FIRST_REACH", 0.3)
    if way == "split sieve":
        patch.setattr(tuning, "SIEVE_LABELS", 3)
