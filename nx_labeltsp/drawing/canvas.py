"""What every picture shares: the Axes and the colours."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, ORANGE, GREY, INK = "#1f5fa8", "#e07b00", "#8a94a0", "#20262e"
"""Blue and orange stay apart under every common kind of colour blindness."""
RED = "#b3382c"


def axes(ax: "Axes | None", inches: tuple[float, float]) -> "Axes":
    """The caller's Axes, or else those of a new pyplot figure of this size."""
    try:
        from matplotlib.axes import Axes
    except ImportError as error:
        raise ImportError(
            "Pictures need matplotlib, from the plot extra: pip install 'nx-labeltsp[plot]'"
        ) from error
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=inches, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a matplotlib Axes or None, not {type(ax).__name__}.")
    return ax
