"""Pictures of the unit square: a map, and its tiles."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from .._base.arguments import Array, real_array
from .._base.caller import quiet
from .._base.regions import LINE, contains
from .._base.tiling import Candidates, Extents, Tiling
from .._laws.columns import square_map
from .._laws.law import Law
from .._transform.transform import Transform
from .shared import ACCEPTED, CUT, INNER, REJECTED, axes_or_new, check_law

# The cells along each side of a map's picture, and the candidates that a tiling's picture shows.
GRID, POINTS = 500, 2000
# The unit square's own axes serve if the points span SPREAD of them, and half lie further than
# NEAR_EDGE from an edge. An axis zooms in on one edge if under FEW_ELSEWHERE lie in the far half.
SPREAD, NEAR_EDGE, FEW_ELSEWHERE = 0.2, 0.02, 0.01
LOG_RATIO = 30  # an axis whose ends are in a greater ratio is logarithmic


def _levels(x: Array) -> tuple[Array, int]:
    """Quantiles of x, rounded to the fewest digits that keep most of them apart."""
    quantiles = np.unique(np.quantile(np.clip(x, -1e300, 1e300), np.linspace(0.03, 0.97, 15)))
    if len(quantiles) == 1:
        quantiles = quantiles + max(abs(quantiles[0]), 1) * np.array([-0.1, 0.1])
    for digits in range(2, 18):
        rounded = np.unique([float(f"{level:.{digits}g}") for level in quantiles])
        if 2 * len(rounded) > len(quantiles):
            break
    return rounded, digits


@quiet
def transform_map(
    law: Law | Transform, ax: Axes | None = None, *, levels: ArrayLike | None = None
) -> Axes:
    """Colour the unit square between the isolines of a law's map.

    Parameters
    ----------
    law : Stable, MittagLeffler or Transform
        If it is truncated, what lies outside its region is faded.
    ax : Axes, optional
        By default, those of a new figure.
    levels : array_like, optional
        The values of the isolines. By default, rounded quantiles.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from tailtiles import plot
    >>> plot.transform_map(tt.Stable(1.5)).get_xlabel()
    'v'
    """
    check_law(law)
    centres = (np.arange(GRID) + 0.5) / GRID
    v, u = np.meshgrid(centres, centres)
    x = square_map(law._branches, u, v) if isinstance(law, Law) else law._map(u, v)
    values, digits = _levels(x) if levels is None else (real_array("levels", levels), 6)
    if values.ndim != 1 or len(values) < 2 or not np.all(np.diff(values) > 0):
        raise ValueError(f"levels must be two or more increasing values, got {levels!r}")
    # Contours are drawn of the levels' ranks, which stay in range whatever the levels are.
    padded = np.r_[2 * values[0] - values[1], values, 2 * values[-1] - values[-2]]
    rank, ranks = np.interp(x, padded, np.arange(-1, len(values) + 1)), np.arange(len(values))
    ax = axes_or_new(ax)
    filled = ax.contourf(v, u, rank, ranks, cmap="Spectral_r", extend="both")
    ax.contour(v, u, rank, ranks, colors="black", linewidths=0.3, linestyles="solid")
    if law._region != LINE:
        ax.contourf(v, u, contains(law._region, x), [-0.5, 0.5], colors="white", alpha=0.75)
    ticks = ranks[:: 1 + len(ranks) // 10]
    bar = ax.figure.colorbar(filled, ax=ax, label="x", shrink=0.8)
    bar.set_ticks(ticks.tolist(), labels=[f"{value:.{max(digits, 3)}g}" for value in values[ticks]])
    ax.set(xlabel="v", ylabel="u", xlim=(0, 1), ylim=(0, 1), aspect="equal")
    return ax


def _across(tiles: Extents, points: Candidates) -> tuple[str, str, Array, Array]:
    """The horizontal axis: its label and scale, and the tiles and points on it."""
    v, complement = points.v, points.v_complement
    if np.nanmedian(np.minimum(v, complement)) > NEAR_EDGE:
        return "v", "linear", tiles.v, v
    if np.mean(v > 0.5) < FEW_ELSEWHERE:
        return "v", "log", tiles.v, v
    if np.mean(v < 0.5) < FEW_ELSEWHERE:
        return "1 - v", "log", tiles.v_complement, complement
    odds = np.log10(tiles.v) - np.log10(tiles.v_complement), np.log10(v / complement)
    return "log10(v / (1 - v))", "linear", *odds


def _up(tiles: Extents, points: Candidates) -> tuple[str, str, Array, Array, Array]:
    """The vertical axis: its label and scale, and the tiles, their inner parts and the points."""
    low, median, high = np.nanquantile(points.w, [0.05, 0.5, 0.95])
    sheared = " above the isoline" if np.any(tiles.kind == "sheared") else ""
    if np.exp(-low) - np.exp(-high) > SPREAD and np.exp(-median) > NEAR_EDGE:
        return f"u{sheared}", "linear", tiles.u, tiles.inner, np.exp(-points.w)
    scale = "log" if high > LOG_RATIO * low else "linear"
    return f"w = -log(u{sheared})", scale, tiles.w, tiles.inner_w, points.w


def _limits(tiles: Array, points: Array, scale: str) -> tuple[float, float]:
    """A little more than the range of the points, within that of the tiles."""
    low, high = np.nanmin(points), np.nanmax(points)
    margin = 0.1 * (high - low)
    low, high = (low / 2, high * 2) if scale == "log" else (low - margin, high + margin)
    return max(low, np.nanmin(tiles)), min(high, np.nanmax(tiles))


def _rectangles(x: Array, y: Array, **style: Any) -> PolyCollection:
    shown = (abs(np.diff(x)) > 0)[:, 0] & (abs(np.diff(y)) > 0)[:, 0]
    corners: Any = np.stack([x[shown][:, [0, 1, 1, 0]], y[shown][:, [0, 0, 1, 1]]], axis=-1)
    width = 0.4 if len(corners) < 2000 else 0.05  # thick edges would hide many small tiles
    return PolyCollection(corners, edgecolor="#555555", linewidth=width, rasterized=True, **style)


@quiet
def tiling(law_or_tiling: Law | Transform | Tiling, ax: Axes | None = None) -> Axes:
    """Draw the tiles, their inner and cut parts, and some accepted and rejected points.

    The axes are those of the unit square where the region is likely, and otherwise are
    logarithmic and zoomed so that its sliver is visible.

    Parameters
    ----------
    law_or_tiling : Stable, MittagLeffler, Transform or Tiling
        A coarse tiling, such as ``law.tiling(0.3)``, shows the most.
    ax : Axes, optional
        By default, those of a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from tailtiles import plot
    >>> plot.tiling(tt.Stable(1.8).truncate(high=-1e30).tiling(0.3)).get_xscale()
    'log'
    """
    if not isinstance(law_or_tiling, Tiling):
        check_law(law_or_tiling)
        law_or_tiling = law_or_tiling.tiling()
    tiles = law_or_tiling._extents
    points = law_or_tiling._candidates(POINTS, np.random.default_rng(0))
    ax = axes_or_new(ax)
    if np.isnan(points.v).all():
        ax.text(0.5, 0.5, "This region is too thin for the unit square.", ha="center")
        return ax
    xlabel, xscale, x, point_x = _across(tiles, points)
    ylabel, yscale, y, inner, point_y = _up(tiles, points)
    xlim, ylim = _limits(x, point_x, xscale), _limits(y, point_y, yscale)
    ax.set(xlabel=xlabel, ylabel=ylabel, xscale=xscale, yscale=yscale, xlim=xlim, ylim=ylim)
    for ranges, colour, label in (y, CUT, "cut by an isoline"), (inner, INNER, "inner"):
        shapes = _rectangles(
            np.clip(x, *xlim), np.clip(ranges, *ylim), facecolor=colour, label=label
        )
        ax.add_collection(shapes, autolim=False)
    for chosen, colour, label in (
        (points.accepted, ACCEPTED, "accepted"),
        (~points.accepted, REJECTED, "rejected"),
    ):
        ax.scatter(point_x[chosen], point_y[chosen], s=3, color=colour, linewidth=0, label=label)
    ax.legend(loc="lower left" if xscale == "log" else "upper right", fontsize=8, markerscale=3)
    return ax
