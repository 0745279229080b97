"""What every picture needs."""

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from .._laws.law import Law
from .._transform.transform import Transform

INNER, CUT, ACCEPTED, REJECTED = "#c6dbef", "#fdd49e", "#1b7837", "#d7191c"


def check_law(law: object) -> None:
    """Raise unless the argument is a law that can be plotted."""
    if not isinstance(law, Law | Transform):
        raise TypeError(
            f"law must be a Stable, a MittagLeffler or a Transform, such as fit.law, got {law!r}"
        )


def axes_or_new(ax: Axes | None) -> Axes:
    """The axes that were given, or else those of a new figure."""
    return plt.subplots(layout="constrained")[1] if ax is None else ax
