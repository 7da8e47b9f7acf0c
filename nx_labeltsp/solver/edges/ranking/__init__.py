"""An instance and its optimum in; its dearer orders out, cheapest first. Start at `bands`."""
