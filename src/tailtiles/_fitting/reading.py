"""From a user's arguments to Observations. A row that cannot be fitted is named by its index."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._base import regions
from .._base.arguments import Array, real_array
from .._base.regions import Intervals, Region
from .columns import censored_pairs, column, listed, refuse
from .observations import Bounds, Observations, overlaps, tallied


def _values(data: object) -> Array:
    x = column("data", () if data is None else data)
    refuse("data", x, np.isnan(x), "drop what is missing, as NaN has no likelihood")
    refuse("data", x, np.isinf(x), "data must be finite; give an infinite one in censored")
    return x


def _pairs(censored: object) -> Array:
    pairs = censored_pairs(censored)
    low, high = pairs.T
    missing = np.isnan(low) | np.isnan(high)
    refuse("censored", pairs, missing, "drop what is missing; for no bound, give inf, not NaN")
    refuse("censored", pairs, low > high, "the pair is reversed, and must have low < high")
    refuse("censored", pairs, low == high, "an exact value belongs in data")
    return pairs


def _for_each(values: int, pairs: int) -> str:
    order = f" ({values:,} in data, and then {pairs:,} in censored)" if pairs else ""
    return f"one value for each observation, {values + pairs:,}{order}"


def _weights(weights: object, values: int, pairs: int) -> Array:
    """One for each value and then each pair."""
    counts = column("weights", weights)
    if len(counts) not in (values, values + pairs):
        other = f", or have {_for_each(values, pairs)}" if pairs else ""
        raise ValueError(f"weights must be as long as data, {values:,}{other}, got {len(counts):,}")
    refuse("weights", counts, ~np.isfinite(counts), "weights must be finite, and not NaN")
    refuse("weights", counts, counts < 0, "weights must not be negative")
    if math.isinf(counts.sum()):
        raise ValueError("weights must have a finite sum")
    return counts if len(counts) == values + pairs else np.append(counts, np.ones(pairs))


def _side(name: str, given: NDArray[np.generic], values: int, pairs: int) -> Array:
    """`low` or `high`, with one element if it is a scalar."""
    if not given.ndim:
        return given.astype(float).reshape(1)
    side = column(name, given)
    if len(side) != values + pairs:
        raise ValueError(
            f"{name} must be a scalar, or have {_for_each(values, pairs)}, got {len(side):,}"
        )
    no_bound = "-inf" if name == "low" else "inf"
    refuse(name, side, np.isnan(side), f"for no bound, give {no_bound}, not NaN")
    return side


def _truncation(
    low: object, high: object, intervals: Intervals | None, values: int, pairs: int
) -> tuple[Region, Bounds | None]:
    """The region, and each observation's own bounds if either is an array."""
    lows, highs = real_array("low", listed("low", low)), real_array("high", listed("high", high))
    if intervals is not None or not (lows.ndim or highs.ndim):
        return regions.parse(lows, highs, intervals), None
    bounds = Bounds(_side("low", lows, values, pairs), _side("high", highs, values, pairs))
    if not values + pairs:
        return regions.LINE, None
    if (bad := ~(bounds.lows < bounds.highs)).any():
        index = int(bad.argmax())
        try:
            regions.parse(*_own(bounds, index), None)
        except ValueError as error:
            raise ValueError(f"at index {index}: {error}") from None
    return bounds.hull, bounds


def _own(bounds: Bounds, row: int) -> tuple[float, float]:
    return bounds.take(slice(row, row + 1)).hull[0]


def _refuse_outside_bounds(
    x: Array, pairs: Array, bounds: Bounds, support: tuple[float, float], counted: NDArray[np.bool_]
) -> None:
    # Only the part of a row's bounds that is in the support has any probability.
    inside = Bounds(bounds.lows.clip(*support), bounds.highs.clip(*support))
    lows, highs = inside.take(slice(len(x)))
    bad_values = (x < lows) | (x > highs)
    lows, highs = inside.take(slice(len(x), None))
    bad_pairs = np.maximum(pairs[:, 0], lows) >= np.minimum(pairs[:, 1], highs)
    is_empty = inside.lows >= inside.highs
    if not (bad := (np.append(bad_values, bad_pairs) | is_empty) & counted).any():
        return
    row = int(bad.argmax())
    own = regions.describe((_own(bounds, row),))
    cause = f"that is outside its own bounds, {own}, at index {row} of low and high"
    if np.broadcast_to(is_empty, bad.shape)[row]:
        cause = f"its own bounds, {own}, must overlap the support, {regions.describe((support,))}"
    refuse("data", x, bad[: len(x)], cause)
    refuse("censored", pairs, bad[len(x) :], cause)


def _refuse_outside_region(
    x: Array, pairs: Array, within: Region, where: str, counted: NDArray[np.bool_]
) -> None:
    cause = f"that is outside {where}, {regions.describe(within)}"
    refuse("data", x, ~regions.contains(within, x) & counted[: len(x)], cause)
    first, last = overlaps(within, pairs)
    refuse("censored", pairs, (first >= last) & counted[len(x) :], cause)


def read(
    data: object,
    censored: object,
    weights: object,
    truncation: tuple[object, object, Intervals | None],
    support: tuple[float, float],
    end_refusal: Callable[[Array], str | None],
) -> tuple[Observations, Region]:
    """The observations, and the region of `Fit.truncated`.

    `truncation` is low, high and intervals. `end_refusal` says, given the values, why none may lie
    at the end of the support. A row of weight 0, as an empty bin, may lie anywhere.
    """
    x, pairs = _values(data), _pairs(censored)
    n = len(x)
    counts = None if weights is None else _weights(weights, n, len(pairs))
    counted = np.ones(n + len(pairs), bool) if counts is None else counts > 0
    region, bounds = _truncation(*truncation, n, len(pairs))
    within = regions.clip(regions.restrict(region, regions.LINE, support), support)

    _refuse_outside_region(x, pairs, (support,), "the support", counted)
    if bounds:
        _refuse_outside_bounds(x, pairs, bounds, support, counted)
    elif region != regions.LINE:
        _refuse_outside_region(x, pairs, within, "the region", counted)
    at_end = ((x == support[0]) | (x == support[1])) & counted[:n]
    if at_end.any() and (cause := end_refusal(x)):
        refuse("data", x, at_end, cause)

    if counts is not None and not counted.all():
        x, pairs, counts = x[counted[:n]], pairs[counted[n:]], counts[counted]
        bounds = bounds.take(counted) if bounds and counted.any() else None
    return _observations(x, pairs, counts, region, bounds, support), region


def _observations(
    x: Array,
    pairs: Array,
    counts: Array | None,
    region: Region,
    bounds: Bounds | None,
    support: tuple[float, float],
) -> Observations:
    """In one form, so that arguments which mean the same give the same fit to the last bit."""
    if bounds:
        region = bounds.hull
        bounds = Bounds(*(side[:1].copy() if (side == side[0]).all() else side for side in bounds))
        if len(bounds.lows) == len(bounds.highs) == 1:
            bounds = None
    lows, highs = bounds.take(slice(len(x), None)) if bounds else (region[0][0], region[-1][1])
    clipped = np.clip(pairs.T, lows, highs).clip(*support).T
    pairs = np.where(np.isinf(pairs), pairs, clipped)
    of_values, of_pairs = (None, None) if counts is None else np.split(counts, [len(x)])
    return tallied(x, of_values, pairs, of_pairs, region, bounds)
