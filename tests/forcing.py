"""Settings under which easy graphs take the ways of hard ones."""

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.labels import frontier, ordering, table
from nx_labeltsp.solver.edges.ties import queue
from nx_labeltsp.solver.edges.tours import local_search, scout
from nx_labeltsp.solver.runtime.workers import _perform
from nx_labeltsp.solving.counting import head


def force(route, patch):
    """Send even a small graph down one of the ways that only large ones take."""
    patch.setattr(tuning, "TWINS_WORTHWHILE", float("inf") if route == "branching" else 2)
    if route == "table":
        return
    patch.setattr(tuning, "TABLE_STOPS", 3)
    patch.setattr(tuning, "FEW_STEPS", -1)
    if route == "narrow":  # every graph with revisits is swept, and every other tallied
        patch.setattr(queue.Ties, "cheap", False)
        patch.setattr(queue.Ties, "_quick_pieces", lambda self, clock: None)
        patch.setattr(tuning, "NARROW_WORK_AT_ONCE", 10**9)
        return
    patch.setattr(tuning, "NARROW_WORK", 0)
    patch.setattr(tuning, "TALLY_STOPS", 0)
    if route == "branching":  # the other routes start from spanning trees
        patch.setattr(tuning, "MOST_BY_TREES", 0)
    if route == "bounds":  # frontier labels pause within an iteration
        patch.setattr(frontier, "TRIES_PER_CHECK", 3)
    if route in ("bounds", "regions"):  # every sweep is rehearsed
        patch.setattr(tuning, "REHEARSED_BEAM", 0)
    if route != "late table":
        patch.setattr(table, "fits", lambda instance: False)
    if route != "bounds":  # a poor first cycle, a thin LP, and labels that always overflow
        patch.setattr(local_search.LocalSearch, "improve", lambda self, order, *rest: order)
        patch.setattr(tuning, "NEIGHBOURS", 1)
        patch.setattr(tuning, "DIRECTED_NEIGHBOURS", 1)
        patch.setattr(scout.Scout, "breed", lambda *args, **kwargs: None)
        patch.setattr(tuning, "FIRST_BEAM", 1)
        patch.setattr(tuning, "SCOUTING_BEAM", 1)
        patch.setattr(tuning, "BEAM", 1)
        patch.setattr(head.Head, "MOST", 3)
    if route == "branching":  # footprints: every region is split, and strands always have room
        patch.setattr(tuning, "FOOTPRINT_BEAMS", (2, 3, 4))
        patch.setattr(tuning, "LABELS_PER_LINK", 10**4)
        patch.setattr(tuning, "FIRST_STRAND_ROOM", -(10**6))
        patch.setattr(ordering, "MOVES_PER_NODE", 2)
        patch.setattr(tuning, "OTHER_PROOF_AFTER", 0)
    if route == "late table":  # footprints are counted one by one
        patch.setattr(tuning, "LABELS_PER_LINK", 0)
    if route == "regions":  # footprints give up, and orders take over
        patch.setattr(tuning, "FOOTPRINT_WORK", -1)
        patch.setattr(tuning, "NARROW_BEAM", 1)
        patch.setattr(tuning, "WIDE_BEAM", 2)
        patch.setattr(tuning, "PATH_WORK", 60)


def weaken(set_attribute=setattr):
    """No parity cuts and no labels to speak of, so that the search has to branch."""
    set_attribute(tuning, "FIRST_BEAM", 1)
    set_attribute(tuning, "SCOUTING_BEAM", 1)
    set_attribute(tuning, "MOST_BY_TREES", 0)
    set_attribute(tuning, "BEAM", 1)
    for name in ("AT_THE_ROOT", "BELOW_THE_ROOT"):
        set_attribute(tuning, name, tuning.Effort(3, 0.01, False))
    set_attribute(tuning, "FIRST_PARITY", tuning.AT_THE_ROOT)


def perform_weakly(*message):
    """A worker that is spawned, not forked, does not inherit the settings."""
    weaken()
    return _perform(*message)
