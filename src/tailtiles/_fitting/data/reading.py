"""From a user's rows to Observations. A row that cannot be fitted is named by its index.

Each row is checked against its weight, its truncation and the *support*, which is all that the laws
of the search can reach. Arguments that mean the same are then put in one form, such as bounds that
are all equal into a region, so that they give the same fit to the last bit.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..._base import regions
from ..._base.arguments import MITTAG_LEFFLER, Array, real_array
from ..._base.regions import Intervals, Region
from ..._native import core
from . import advice
from .containers import listed, vector
from .observations import Bounds, Observations, overlaps, tallied, tally
from .rows import Rows


def _support(parameterization: str, held: dict[str, float]) -> tuple[float, float]:
    """All that the laws with these held parameters can reach."""
    if parameterization == MITTAG_LEFFLER:
        return 0.0, math.inf
    if held.keys() >= {"alpha", "beta", "loc"} and (parameterization == "S1" or "scale" in held):
        numbers = held["alpha"], held["beta"], held["loc"], held.get("scale", 1.0)
        return core.Branches(parameterization, *numbers).support
    return regions.LINE[0]


def _refuse(name: str, values: Array, bad: NDArray[np.bool_], cause: str) -> None:
    if bad.any():
        raise ValueError(f"{name}[{bad.argmax()}] is {float(values[bad.argmax()])!r}: {cause}")


def _for_each(rows: Rows) -> str:
    values, pairs = len(rows.data), len(rows.censored)
    order = f" ({values:,} in data, and then {pairs:,} in censored)" if pairs else ""
    return f"one value for each observation, {rows.size:,}{order}"


def _weights(weights: object, rows: Rows) -> Array:
    """The weight of each row. Pairs that were given none count once."""
    counts = vector("weights", weights)
    rows.refuse_unmatched("weights")
    if len(counts) not in (len(rows.data), rows.size):
        other = f", or have {_for_each(rows)}" if len(rows.censored) else ""
        raise ValueError(
            f"weights must be as long as data, {len(rows.data):,}{other}, got {len(counts):,}"
        )
    _refuse("weights", counts, ~np.isfinite(counts), "weights must be finite, and not NaN")
    _refuse("weights", counts, counts < 0, "weights must not be negative")
    if math.isinf(counts.sum()):
        raise ValueError("weights must have a finite sum")
    return counts if len(counts) == rows.size else np.append(counts, np.ones(len(rows.censored)))


def _side(name: str, given: NDArray[np.generic], rows: Rows) -> Array:
    """`low` or `high`, with one element if it is a scalar."""
    if not given.ndim:
        return given.astype(float).reshape(1)
    side = vector(name, given)
    rows.refuse_unmatched(name)
    if len(side) != rows.size:
        raise ValueError(f"{name} must be a scalar, or have {_for_each(rows)}, got {len(side):,}")
    no_bound = "-inf" if name == "low" else "inf"
    _refuse(name, side, np.isnan(side), f"for no bound, give {no_bound}, not NaN")
    return side


def _truncation(
    low: object, high: object, intervals: Intervals | None, rows: Rows
) -> tuple[Region, Bounds | None]:
    """The region, and each observation's own bounds if either is an array."""
    lows, highs = real_array("low", listed("low", low)), real_array("high", listed("high", high))
    if intervals is not None or not (lows.ndim or highs.ndim):
        return regions.parse(lows, highs, intervals), None
    bounds = Bounds(_side("low", lows, rows), _side("high", highs, rows))
    if not rows.size:
        return regions.LINE, None
    if (bad := ~(bounds.lows < bounds.highs)).any():
        index = int(bad.argmax())
        try:
            regions.parse(*_own(bounds, index), None)
        except ValueError as error:
            raise ValueError(f"at index {index}: {error}") from None
    return bounds.hull, bounds


def _own(bounds: Bounds, row: int) -> tuple[float, float]:
    """The low and the high of one row."""
    return bounds.take(slice(row, row + 1)).hull[0]


def _refuse_outside_bounds(
    rows: Rows, bounds: Bounds, support: tuple[float, float], counted: NDArray[np.bool_]
) -> None:
    # Only the part of a row's bounds that is in the support has any probability.
    lows, highs = bounds.lows.clip(*support), bounds.highs.clip(*support)
    starts, ends = rows.ends
    is_outside = (ends < lows) | (starts > highs)
    only_touches = ~rows.is_exact & ((ends == lows) | (starts == highs))
    is_empty = lows >= highs
    if not (bad := (is_outside | only_touches | is_empty) & counted).any():
        return
    row = int(bad.argmax())
    own = regions.describe((_own(bounds, row),))
    cause = f"that is outside its own bounds, {own}, at index {row} of low and high"
    if np.broadcast_to(is_empty, bad.shape)[row]:
        cause = f"its own bounds, {own}, must overlap the support, {regions.describe((support,))}"
    rows.refuse(bad, cause)


def _refuse_outside_region(
    rows: Rows, within: Region, where: str, counted: NDArray[np.bool_]
) -> None:
    if within == regions.LINE:
        return
    first, last = overlaps(within, rows.censored)
    is_inside = regions.contains(within, rows.ends[0]) & rows.is_exact
    is_inside[len(rows.data) :] |= first < last
    rows.refuse(~is_inside & counted, f"that is outside {where}, {regions.describe(within)}")


def _refuse_zero_waits(rows: Rows, counted: NDArray[np.bool_]) -> None:
    starts, is_exact = rows.ends[0], rows.is_exact
    if (is_zero := (starts == 0) & is_exact & counted).any():
        (distinct,), counts = tally([starts[is_exact]], None)
        remedy = advice.censor(advice.grid_step(distinct, counts), may_be_up=False)
        rows.refuse(
            is_zero,
            "a wait of 0 makes the likelihood unbounded, and shows that every wait was rounded. To "
            f"censor the zeros alone would bias the fit, so {remedy}",
        )


def read(
    rows: Rows,
    weights: object,
    truncation: tuple[object, object, Intervals | None],
    parameterization: str,
    held: dict[str, float],
) -> tuple[Observations, Region]:
    """The observations, and the region of `Fit.truncated`.

    `truncation` is low, high and intervals. A row of weight 0, as an empty bin, may lie anywhere.
    """
    support = _support(parameterization, held)
    counts = None if weights is None else _weights(weights, rows)
    counted = np.ones(rows.size, bool) if counts is None else counts > 0
    region, bounds = _truncation(*truncation, rows)
    within = regions.clip(regions.restrict(region, regions.LINE, support), support)

    _refuse_outside_region(rows, (support,), "the support", counted)
    if bounds:
        _refuse_outside_bounds(rows, bounds, support, counted)
    elif region != regions.LINE:
        _refuse_outside_region(rows, within, "the region", counted)
    if parameterization == MITTAG_LEFFLER and held.get("alpha") != 1:
        _refuse_zero_waits(rows, counted)
    elif parameterization != MITTAG_LEFFLER and support != regions.LINE[0]:
        is_at_end = np.isin(rows.ends[0], support) & rows.is_exact & counted
        rows.refuse(is_at_end, "that is the end of the support, where the density is 0")

    x, pairs, kept = rows.values_and_pairs(counted)
    counts = None if counts is None else counts[kept]
    bounds = bounds.take(kept) if bounds and counted.any() else None
    return _observations(x, pairs, counts, region, bounds, support), region


def _one_if_shared(side: Array) -> Array:
    return side[:1].copy() if (side == side[0]).all() else side


def _observations(
    x: Array,
    pairs: Array,
    counts: Array | None,
    region: Region,
    bounds: Bounds | None,
    support: tuple[float, float],
) -> Observations:
    """The checked rows in one form: shared bounds as a region, and pairs clipped to the bounds."""
    if bounds:
        region = bounds.hull
        bounds = Bounds(_one_if_shared(bounds.lows), _one_if_shared(bounds.highs))
        if len(bounds.lows) == len(bounds.highs) == 1:
            bounds = None
    if len(pairs):
        lows, highs = bounds.take(slice(len(x), None)) if bounds else (region[0][0], region[-1][1])
        clipped = np.clip(pairs.T, lows, highs).clip(*support).T
        pairs = np.where(np.isinf(pairs), pairs, clipped)
    of_values, of_pairs = (None, None) if counts is None else np.split(counts, [len(x)])
    return tallied(x, of_values, pairs, of_pairs, region, bounds)
