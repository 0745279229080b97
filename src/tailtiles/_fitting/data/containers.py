"""A fit's arguments as arrays of doubles, from whatever held them.

Users pass lists, iterators, columns of tables, and the intervals of pandas and xarray. Each becomes
an array of shape (rows,), or (rows, 2) for censored pairs, without importing its library.
"""

import itertools
import math
import reprlib
from collections.abc import Iterator, MappingView
from typing import Any

import numpy as np

from ..._base.arguments import Array, real_array, refuse_masked
from ..._base.odd_types import is_interval

MOST_ITEMS = 10**7  # taken from an iterator; an endless one would else fill the memory


def listed(name: str, value: object) -> object:
    """The items of a zip, a generator or a dict's view; anything else as it is."""
    if not isinstance(value, Iterator | MappingView):
        return value
    iterable: Any = value
    items = list(itertools.islice(iterable, MOST_ITEMS + 1))
    if len(items) > MOST_ITEMS:
        raise ValueError(
            f"{name} is an iterator of more than {MOST_ITEMS:,} items, and may never end: give an "
            "array"
        )
    return items


def vector(name: str, value: object) -> Array:
    """The argument of that name, as an array with one number for each row."""
    array = real_array(name, listed(name, value)).astype(float, copy=False)
    if array.ndim != 1 and array.shape[1:] != (1,):
        raise ValueError(f"{name} must be one column of numbers, got shape {array.shape}")
    return array.ravel()


def _without_intervals(censored: Any) -> object:
    """`censored`, with pandas' intervals as pairs. A continuous law ignores which ends are open."""
    if is_interval(censored):  # an IntervalIndex or an IntervalArray
        ends = [real_array("censored", end) for end in (censored.left, censored.right)]
        return np.stack(ends, axis=-1)
    # A Series, a Categorical as from `pandas.cut`, or a coordinate from xarray's `groupby_bins`.
    # The last yields its items wrapped in arrays, so they are read through NumPy.
    is_objects = getattr(getattr(censored, "dtype", None), "kind", "") == "O"
    if is_objects and np.ndim(censored) == 1:
        refuse_masked("censored", censored)
        items = list(np.asarray(censored))
    elif isinstance(censored, list | tuple):
        items = list(censored)
    else:
        return censored
    if any(map(is_interval, items)):
        return [_as_pair(item) for item in items]
    return items if items and isinstance(items[0], list | tuple) else censored


def _as_pair(item: Any) -> object:
    if is_interval(item):
        return item.left, item.right
    is_missing = isinstance(item, float) and math.isnan(item)
    return (item, item) if is_missing else item


def censored_pairs(censored: object) -> Array:
    """A row of (low, high) for each censored observation."""
    given = () if censored is None else listed("censored", censored)
    pairs = real_array("censored", _without_intervals(given)).astype(float)
    if not pairs.size:
        return np.empty((0, 2))
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            f"censored must be a sequence of (low, high) pairs, got {reprlib.repr(given)}"
        )
    return pairs
