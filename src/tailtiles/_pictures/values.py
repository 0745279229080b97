"""Pictures of draws or data, against a law.

Heavy tails span hundreds of decades, which ruins a plain histogram and can overflow matplotlib. So
the axes are chosen from the values' quantiles, and what no axis can show is counted but not drawn.
Arrays are flat.
"""

import warnings
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator, ScalarFormatter
from numpy.typing import ArrayLike

from .._base.arguments import Array, real_array
from .._base.caller import quiet
from .._laws.law import Law
from .._transform.refusals import MapError
from .._transform.transform import Transform
from .shared import INNER, axes_or_new, check_law

BINS = 60  # more would make the bars of a thousand draws too ragged to compare with the curve
# The bins leave out this share of the draws at each end, so that one outlier cannot set the axis.
OUTLYING = 1e-4
# In units of the distance between the quartiles: the range from which tails count as heavy, the
# median from which a law is too far from 0 for a logarithmic axis to show its shape, and the most
# that a linear axis reaches from the median before the bulk would fall into a single bin.
HEAVY_RANGE, FAR_MEDIAN, MOST_REACH = 20, 10, 30
WIDEST = 1e100  # the ratio of an axis's ends; matplotlib overflows not far beyond
DIGIT = 0.65  # a digit's width over the font's size, by which labels are kept from overlapping
POWER_LABEL = 6.5  # the room for a label such as -10^100, in digits; with less, labels overlap
# A map's density is drawn only if it accounts for this share of the probability in the bins. Else
# the curve would miss an atom or a pole that the bars show.
MOSTLY_SMOOTH = 0.9
MOST_MARKS = 1000  # in a tail; a mark for each of a million values is slow, and shows no more
# The share of the data, nearest to the median, that is left out of two tails. On a logarithmic
# axis, those tiny distances would take most of the width.
NO_TAIL = 0.1
TAIL_STYLES = {1: ("#4393c3", "solid"), -1: ("#d6604d", "dashed")}  # for the right and the left


def _checked(name: str, values: ArrayLike) -> Array:
    """A user's values as a flat array, of which some can be drawn."""
    x = real_array(name, values).astype(float).ravel()
    if np.isnan(x).any() or not np.isfinite(x).any():
        raise ValueError(f"{name} must hold at least one finite value, and no NaN")
    return x


def _bins(x: Array, ax: Axes) -> Array:
    """Choose the axes' scales for the tails of x, and return bins' edges that are even on them."""
    low, lower, median, upper, high = np.quantile(
        x, [OUTLYING, 0.25, 0.5, 0.75, 1 - OUTLYING], method="nearest"
    )
    spread = upper - lower
    heavy = high - low > HEAVY_RANGE * spread > 0
    if heavy:
        ax.set_yscale("log")
    if not heavy or abs(median) > FAR_MEDIAN * spread:
        reach = MOST_REACH * spread or np.inf
        low, high = max(low, median - reach), min(high, median + reach)
        margin = max(1e-12 * abs(median), 1e-280)  # the least that an axis can show
        if high - low < margin:
            low, high = median - margin, median + margin
        return np.linspace(low, high, BINS + 1)
    least = max(-low, high) / WIDEST
    if low > 0:
        low = max(low, least)
        ax.set_xscale("log")
    else:
        linear = max(-high if high < 0 else spread, least)
        ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(linear)))
    scale = ax.xaxis.get_transform()
    start, stop = scale.transform([low, high])
    return scale.inverted().transform(np.linspace(start, stop, BINS + 1))


def _thin_ticks(ax: Axes) -> None:
    """Leave room for each label on the x axis, where matplotlib would not."""
    if ax.get_xscale() == "linear":
        digits = max(map(len, ax.xaxis.get_major_formatter().format_ticks(list(ax.get_xticks()))))
        ax.locator_params("x", nbins=max(int(_width_in_letters(ax) / (digits + 1)) - 1, 1))
    elif ax.get_xscale() == "symlog":
        (left, right), scale = ax.get_xlim(), ax.xaxis.get_transform()
        ticks = sorted((tick for tick in ax.get_xticks() if left <= tick <= right), key=abs)
        start, stop, *places = scale.transform([left, right, *ticks])
        room = POWER_LABEL * (stop - start) / _width_in_letters(ax)
        kept: dict[float, float] = {}
        for tick, place in zip(ticks, places, strict=True):
            if all(abs(place - other) >= room for other in kept.values()):
                kept[tick] = place
        ax.set_xticks(sorted(kept))
    else:
        ax.tick_params("x", which="minor", labelbottom=False)


def _width_in_letters(ax: Axes) -> float:
    """The axes' width, in digits of a tick's label."""
    points = 72 * ax.bbox.width / ax.figure.dpi
    return float(
        points / (DIGIT * ax.xaxis.get_major_ticks()[0].label1.get_fontproperties().get_size())
    )


def _curve(law: Law | Transform, edges: Array) -> tuple[Array, Array]:
    """Points on the density, or on each bin's mean if the density misses an atom or is refused."""
    grid = np.interp(np.linspace(0, BINS, 20 * BINS), np.arange(BINS + 1), edges)
    if isinstance(law, Law):
        return grid, law.pdf(grid)
    ends = np.append(np.nextafter(edges[:-1], -np.inf), edges[-1])  # as numpy.histogram counts
    with warnings.catch_warnings():  # an error that is negligible beside the law does not show
        warnings.filterwarnings("ignore", ".* is only an estimate", RuntimeWarning)
        chances = law.cdf(ends[:-1], ends[1:])
        with suppress(MapError):
            if np.trapezoid(density := law.pdf(grid), grid) > MOSTLY_SMOOTH * chances.sum():
                return grid, density
    return np.repeat(edges, 2)[1:-1], np.repeat(chances / np.diff(edges), 2)


@quiet
def histogram(law: Law | Transform, draws: ArrayLike, ax: Axes | None = None) -> Axes:
    """Draw a histogram against the law's density, on logarithmic axes if its tails are heavy.

    Parameters
    ----------
    law : Stable, MittagLeffler or Transform
        Where a `Transform` has no density, as with atoms, each bin's mean density stands for it.
    draws : array_like
        Those that are too large for an axis count towards the total, and are not shown.
    ax : Axes, optional
        By default, those of a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from tailtiles import plot
    >>> law = tt.Stable(1.8).truncate(low=12)
    >>> plot.histogram(law, law.sample(10_000, rng=1)).get_yscale()
    'log'
    """
    check_law(law)
    x = _checked("draws", draws)
    ax = axes_or_new(ax)
    finite = x[np.isfinite(x)]
    edges = _bins(finite[abs(finite) / WIDEST <= max(abs(finite).min(), 1)], ax)
    density = np.histogram(x, edges)[0] / (len(x) * np.diff(edges))
    ax.stairs(density, edges, fill=True, color=INNER, label="draws")
    with suppress(MapError):  # a map may be resolved well enough for its draws alone
        ax.plot(*_curve(law, edges), color="black", linewidth=1, label="density")
    ax.set(xlabel="x", ylabel="density", xlim=(edges[0], edges[-1]))
    _thin_ticks(ax)
    ax.legend(fontsize="small")
    return ax


def _marks(distances: Array) -> tuple[Array, Array]:
    """Distances that an axis can show, in order, and the share that is at least so far."""
    distances = np.sort(distances)
    shown = np.unique(distances[(distances > 1 / WIDEST**2) & (distances < WIDEST**2)])
    if len(shown) > MOST_MARKS:
        shown = shown[-np.unique(np.geomspace(1, len(shown), MOST_MARKS).round().astype(int))][::-1]
    return shown, 1 - np.searchsorted(distances, shown) / len(distances)


def _origin(law: Law | Transform) -> tuple[float, str, dict[int, str]]:
    """Where tails are measured from, the axis's label, and the name of each side."""
    low, high = law.support() if isinstance(law, Law) else law.ppf([0, 1])
    if low >= 0 or high <= 0:
        return (0.0, "x", {1: ""}) if low >= 0 else (0.0, "-x", {-1: ""})
    median = type(law)(**law._parameters).median()
    median = median if low < median < high else law.median()
    return median, f"distance from {median:.6g}", {1: ", right tail", -1: ", left tail"}


@quiet
def tails(law: Law | Transform, data: ArrayLike, ax: Axes | None = None) -> Axes:
    """Draw the share of the data beyond each value against the law's, on logarithmic axes.

    A law on one side of 0 has one tail, measured from 0. Any other has two, from the median
    of the whole law, if that lies within its bounds, or else from its own.

    Parameters
    ----------
    law : Stable, MittagLeffler or Transform
        For truncated data, the truncated law, such as `Fit.truncated`.
    data : array_like
        Give a capped value as its cap, so that it counts among those beyond.
    ax : Axes, optional
        By default, those of a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from tailtiles import plot
    >>> law = tt.Stable(1.5, 0.5)
    >>> plot.tails(law, law.sample(1000, rng=1)).get_xscale()
    'log'
    """
    check_law(law)
    x = _checked("data", data)
    if sum(length > 1 for length in np.shape(data)) > 1:
        raise ValueError(f"data must be one column of numbers, got shape {np.shape(data)}")
    origin, label, names = _origin(law)
    marks = {side: _marks(side * (x - origin)) for side in names}
    marks = {side: found for side, found in marks.items() if len(found[0])}
    if not marks:
        raise ValueError(
            f"data must hold a value on the law's side of {origin!r}, at a distance from "
            f"{WIDEST**-2:g} to {WIDEST**2:g}"
        )
    ax = axes_or_new(ax)
    for side, (shown, shares) in marks.items():
        (colour, style), name = TAIL_STYLES[side], names[side]
        ax.loglog(shown, shares, ".", color=colour, markersize=4, label=f"data{name}")
        grid = np.geomspace(shown[0], 2 * shown[-1] - shown[0], 400)
        p = law.sf(origin + grid) if side > 0 else law.cdf(origin - grid)
        ax.loglog(grid, np.where(p > 0, p, np.nan), "k", ls=style, linewidth=1, label=f"law{name}")
    nearest = float(np.quantile(abs(x - origin), NO_TAIL, method="higher"))
    if len(names) == 2 and ax.get_xlim()[0] < nearest < ax.get_xlim()[1]:
        ax.set_xlim(left=nearest)
    ax.set(xscale="log", yscale="log", xlabel=label, ylabel="probability beyond")
    ax.set_ylim(0.2 / len(x), 1.5)
    left, right = ax.get_xlim()
    if right > 10 * left:  # the powers of ten are labels enough
        ax.tick_params("x", which="minor", labelbottom=False)
    else:
        ax.xaxis.set(major_locator=MaxNLocator(4), major_formatter=ScalarFormatter())
        ax.xaxis.set_minor_locator(NullLocator())
    ax.legend(fontsize="small")
    return ax
