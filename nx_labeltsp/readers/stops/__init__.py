"""Tables about the stops of a graph that is already read. Start at `roster`, which all build on."""
