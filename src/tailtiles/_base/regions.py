"""Regions: unions of closed intervals, held in order and apart."""

import itertools
import math
import reprlib
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import Array, real, real_array

Region: TypeAlias = tuple[tuple[float, float], ...]
Intervals: TypeAlias = ArrayLike | Iterable[ArrayLike]

LINE: Region = ((-math.inf, math.inf),)
# Tables and set-up times grow with the intervals. The limit also ends the reading of an endless
# iterator.
MOST_INTERVALS = 10_000
MOST_SHOWN = 4  # a message lists this many intervals, and then "..."


def _interval(low: float, high: float, where: str = "") -> tuple[float, float]:
    if not low < high:
        need = "must not be NaN" if math.isnan(low) or math.isnan(high) else "must have low < high"
        raise ValueError(f"{where or 'the bounds'} {need}, got low={low!r} and high={high!r}")
    return low, high


def _check_count(count: int, got: str) -> None:
    if count > MOST_INTERVALS:
        raise ValueError(f"intervals must hold at most {MOST_INTERVALS:,} pairs, got {got}")


def _merged(intervals: list[tuple[float, float]]) -> Region:
    merged: list[tuple[float, float]] = []
    for low, high in sorted(intervals):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return tuple(merged)


def union(intervals: Any) -> Region:
    """The union of a user's intervals."""
    if isinstance(intervals, str) or not np.iterable(intervals):
        raise TypeError(f"intervals must be a sequence of (low, high) pairs, got {intervals!r}")
    if not hasattr(intervals, "__array__"):
        intervals = list(itertools.islice(intervals, MOST_INTERVALS + 1))
        _check_count(len(intervals), "more")
    ends = real_array("intervals", intervals)
    if ends.ndim != 2 or ends.shape[1] != 2 or not ends.size:
        raise ValueError(
            f"intervals must be one or more (low, high) pairs, got {reprlib.repr(intervals)}"
        )
    _check_count(len(ends), f"{len(ends):,}")
    checked = [
        _interval(low, high, f"intervals[{index}]")
        for index, (low, high) in enumerate((ends.astype(float) + 0.0).tolist())
    ]
    return _merged(checked)


def refuse_both(low: object, high: object) -> None:
    """Raise unless the bounds are at their defaults, as they must be beside `intervals`."""
    for name, value, default in ("low", low, -math.inf), ("high", high, math.inf):
        array = real_array(name, value)
        if array.ndim or array != default:
            raise ValueError(
                f"give intervals, or low and high, not both: got {name}={reprlib.repr(value)}"
            )


def parse(low: object, high: object, intervals: Intervals | None) -> Region:
    """The region that a user's arguments describe."""
    if intervals is None:
        return (_interval(real("low", low), real("high", high)),)
    refuse_both(low, high)
    return union(intervals)


def describe(region: Region) -> str:
    """The region as text, for a message."""
    shown = [f"[{low!r}, {high!r}]" for low, high in region[:MOST_SHOWN]]
    return " U ".join(shown if len(region) <= MOST_SHOWN else [*shown, "..."])


def restrict(region: Region, within: Region, support: tuple[float, float] = LINE[0]) -> Region:
    """The part of both regions that has probability."""
    first, last = support
    common = []
    i = j = 0
    while i < len(region) and j < len(within):
        low, high = max(region[i][0], within[j][0]), min(region[i][1], within[j][1])
        if max(low, first) < min(high, last):
            common.append((low, high))
        if region[i][1] < within[j][1]:
            i += 1
        else:
            j += 1
    if not common:
        raise ValueError(
            f"the region {describe(region)} (from low and high, or intervals) has probability "
            f"zero: it must overlap the support, {describe(clip(within, support))}"
        )
    _check_count(len(common), f"{len(common):,} from intersecting two unions")
    return tuple(common)


def clip(region: Region, support: tuple[float, float]) -> Region:
    """The region with its outer bounds brought into the support."""
    return tuple((max(low, support[0]), min(high, support[1])) for low, high in region)


def contains(region: Region, x: Array) -> NDArray[np.bool_]:
    """Whether each x is in the region."""
    if len(region) == 1:
        return (region[0][0] <= x) & (x <= region[0][1])
    lows, highs = np.array(region).T
    index = np.maximum(np.searchsorted(lows, x, "right") - 1, 0)
    inside: NDArray[np.bool_] = (lows[index] <= x) & (x <= highs[index])
    return inside


def truncate_call(region: Region) -> str:
    """Python source that truncates a law to the region."""
    if region == LINE:
        return ""
    if len(region) == 1:
        named = zip(("low", "high"), region[0], strict=True)
        return f".truncate({', '.join(f'{k}={x!r}' for k, x in named if math.isfinite(x))})"
    intervals = repr(list(region)).replace("inf", "float('inf')")
    return f".truncate(intervals={intervals})"
