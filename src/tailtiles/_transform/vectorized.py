"""Maps that use `numpy.vectorize` without `otypes`.

It casts all the results of a call to the type of the first. So where a scalar function returns the
integer 0 for some points and floats for others, a call that starts at a 0 is cut to whole numbers.
The cure is to start every call at a point whose result is a float: the lead point.
"""

import copy
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import Array
from .refusals import MapError

OnArrays: TypeAlias = Callable[[Array, Array], Array]

# Each lead point that is tried has a wider type than the last. If so many fail, f is no function.
MOST_LEAD_POINTS = 4
# The trial points are sent in so many orders, as one order may happen to start at a float. Steps of
# the golden ratio spread the orders' first points evenly.
ORDERS, GOLDEN = 8, 0.618034
# Two values within this relative distance count as equal, since NumPy's loops for one point and for
# many may round differently.
AGREEMENT = 1e-6


def with_float_results(f: Callable[..., Any]) -> Callable[..., Any]:
    """f, or a copy that returns floats if f is itself a vectorized function with no type."""
    if isinstance(f, np.vectorize) and f.otypes is None and f.signature is None:
        f = copy.copy(f)
        f.otypes = "d"
    return f


def _asks_for_otypes(f: Callable[..., Any]) -> bool:
    """Whether an empty call shows a vectorized function with no type, however deep in f."""
    try:
        f(np.empty(0), np.empty(0))
    except Exception as error:  # f need not take empty arrays
        return "otypes" in str(error)
    return False


def _spoilt(f: OnArrays, points: Array, want: Array, lead: Array) -> NDArray[np.bool_]:
    """The points whose values are not those wanted, in one of several orders behind any lead."""
    is_spoilt = np.zeros(len(want), bool)
    noise = AGREEMENT**2 * np.median(np.nan_to_num(abs(want)))
    for shift in (np.arange(ORDERS) * GOLDEN % 1 * len(want)).astype(int):
        x = f(*np.c_[lead, np.roll(points, shift, axis=1)])[-len(want) :]
        is_spoilt |= ~np.isclose(np.roll(x, -shift), want, AGREEMENT, noise, equal_nan=True)
    return is_spoilt


def lead_point(original: Callable[..., Any], f: OnArrays, points: Array) -> Array | None:
    """One of points[axis, point], behind which all the others have the values that they have alone.

    It is None if the map needs no lead. `original` is the user's own function, and `f` is the same
    with NaN where it fails at an edge.
    """
    # A vectorized function that an empty call skips, as under `if mask.any()`, still shows: f's
    # values change with the order of the points.
    if not (_asks_for_otypes(original) or _spoilt(f, points, f(*points), points[:, :0]).any()):
        return None
    alone = np.concatenate([f(*point[:, None]) for point in points.T])
    is_defined = ~np.isnan(alone)
    points, alone, lead = points[:, is_defined], alone[is_defined], 0
    for _ in range(MOST_LEAD_POINTS):
        is_spoilt = _spoilt(f, points, alone, points[:, lead])
        if not is_spoilt.any():
            return points[:, lead]
        lead = int(is_spoilt.argmax())  # a point that was spoilt has a wider type than the lead
    raise MapError(
        "f must give a point the same value in every call, but it does not. If it uses "
        "numpy.vectorize, that takes its type from the first result: give it otypes=[float]"
    )
