"""Settings under which easy graphs need the search."""


def weaken(set_attribute=setattr):
    """No parity cuts and no labels to speak of, so that the search has to branch."""
    from nx_labeltsp.solver.bounds import tightening
    from nx_labeltsp.solver.proof import examining, root

    set_attribute(root, "FIRST_BEAM", 1)
    set_attribute(examining, "BEAM", 1)
    for name in ("AT_THE_ROOT", "BELOW_THE_ROOT"):
        set_attribute(examining, name, tightening.Effort(3, 0.01, False))
    set_attribute(root, "FIRST_PARITY", examining.AT_THE_ROOT)
