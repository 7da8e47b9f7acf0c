"""Settings under which easy graphs take the ways of hard ones."""

from nx_labeltsp.solver import twins
from nx_labeltsp.solver.labels import table
from nx_labeltsp.solver.proof import search
from nx_labeltsp.solver.runtime.workers import _perform


def force(route, patch):
    """Send even a small graph down one of the ways that only large ones take."""
    patch.setattr(twins, "WORTHWHILE", float("inf") if route == "branching" else 2)
    if route == "table":
        return
    from nx_labeltsp.result.numbering import assembly, head
    from nx_labeltsp.solver.circuits import counting
    from nx_labeltsp.solver.footprints import annealing
    from nx_labeltsp.solver.footprints import search as footprints
    from nx_labeltsp.solver.proof import examining, root
    from nx_labeltsp.solver.ties import resolving
    from nx_labeltsp.solver.tours import local_search, scout

    patch.setattr(search, "TABLE_STOPS", 3)
    patch.setattr(assembly, "FEW_STEPS", -1)
    if route == "branching":  # the other routes start from spanning trees
        patch.setattr(root, "MOST_BY_TREES", 0)
    if route != "late table":
        patch.setattr(table, "fits", lambda instance: False)
    if route != "bounds":  # a poor first cycle, a thin LP, and labels that always overflow
        patch.setattr(local_search.LocalSearch, "improve", lambda self, order, *rest: order)
        patch.setattr(scout, "NEIGHBOURS", 1)
        patch.setattr(scout, "DIRECTED_NEIGHBOURS", 1)
        patch.setattr(scout.Scout, "breed", lambda self, cycles, best, *rest: best)
        patch.setattr(root, "FIRST_BEAM", 1)
        patch.setattr(examining, "BEAM", 1)
        patch.setattr(head.Head, "MOST", 3)
    if route == "branching":  # footprints: every region is split, and strands always have room
        patch.setattr(footprints, "BEAMS", (2, 3, 4))
        patch.setattr(counting, "LABELS_PER_LINK", 10**4)
        patch.setattr(counting, "FIRST_ROOM", -(10**6))
        patch.setattr(annealing, "MOVES_PER_NODE", 2)
        patch.setattr(search, "OTHER_PROOF_AFTER", 0)
    if route == "late table":  # footprints are counted one by one
        patch.setattr(counting, "LABELS_PER_LINK", 0)
    if route == "regions":  # footprints give up, and orders take over
        patch.setattr(assembly, "MOST_WORK", -1)
        patch.setattr(resolving, "NARROW_BEAM", 1)
        patch.setattr(resolving, "WIDE_BEAM", 2)
        patch.setattr(resolving, "PATH_WORK", 60)


def weaken(set_attribute=setattr):
    """No parity cuts and no labels to speak of, so that the search has to branch."""
    from nx_labeltsp.solver.bounds import tightening
    from nx_labeltsp.solver.proof import examining, root

    set_attribute(root, "FIRST_BEAM", 1)
    set_attribute(root, "MOST_BY_TREES", 0)
    set_attribute(examining, "BEAM", 1)
    for name in ("AT_THE_ROOT", "BELOW_THE_ROOT"):
        set_attribute(examining, name, tightening.Effort(3, 0.01, False))
    set_attribute(root, "FIRST_PARITY", examining.AT_THE_ROOT)


def perform_weakly(*message):
    """A worker that is spawned, not forked, does not inherit the settings."""
    weaken()
    return _perform(*message)
