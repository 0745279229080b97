"""Maps that use `numpy.vectorize` without `otypes`.

It casts all the results of a call to the type of the first. So where a scalar function returns the
integer 0 for some points and floats for others, a call that starts at a 0 is cut to whole numbers.
The cure is to start every call at a point whose result is a float: the lead point.
"""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.arguments import Array

MOST_LEAD_POINTS = 4  # that are tried
AGREEMENT = 1e-6  # NumPy's loops for one point and for many may round differently


def with_float_results(f: Callable[..., Any]) -> Callable[..., Any]:
    """If f is itself a vectorized function, its type can simply be set, in a copy."""
    if isinstance(f, np.vectorize) and f.otypes is None and f.signature is None:
        f = copy.copy(f)
        f.otypes = "d"
    return f


def takes_type_from_first_point(f: Callable[..., Any]) -> bool:
    """An empty call shows it, however deep in f it lies: NumPy then asks for `otypes`."""
    try:
        f(np.empty(0), np.empty(0))
    except Exception as error:  # f need not take empty arrays
        return "otypes" in str(error)
    return False


def lead_point(f: Callable[[Array, Array], Array], points: Array) -> Array:
    """One of points[axis, point], behind which all the others have the values that they have alone.

    A point whose value is spoilt has a wider type than the lead, and so is the next to be tried.
    """
    alone = np.concatenate([f(*point[:, None]) for point in points.T])
    is_defined = ~np.isnan(alone)
    points, alone, lead = points[:, is_defined], alone[is_defined], 0
    for _ in range(MOST_LEAD_POINTS):
        together = f(*np.c_[points[:, lead], points])[1:]
        is_spoilt = ~np.isclose(together, alone, rtol=AGREEMENT, atol=0)
        if not is_spoilt.any():
            return points[:, lead]
        lead = int(is_spoilt.argmax())
    raise ValueError(
        "f's value at a point depends on the other points of the call, as numpy.vectorize takes "
        "its type from the first result: write numpy.vectorize(..., otypes=[float])"
    )
