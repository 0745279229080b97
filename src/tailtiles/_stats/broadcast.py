"""The laws' members over arrays of parameters. A bad parameter gives NaN.

Throughout this folder, `parameters` are alpha, beta, loc and scale. A Mittag-Leffler law has a beta
of 0, and MITTAG_LEFFLER for its one parameterization.
"""

import math
import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import MITTAG_LEFFLER, PLAIN_NUMBERS, Array, _parts, real_array
from .._base.arrow import refuse_hidden
from .._base.caller import quiet
from .._base.equal_rows import equal_runs
from .._base.parameterizations import scale_shift
from .._laws.families import MittagLeffler, Stable
from .._laws.functions import CACHED_LAWS
from .._laws.law import Law
from .._native import core

NAMES = "alpha", "beta", "loc", "scale"
READY_TYPES = PLAIN_NUMBERS | {np.ndarray}  # these types hide no null or duration from NumPy
QUANTILES = "ppf", "isf"
LEAST, MOST = sys.float_info.min, sys.float_info.max  # the range of doubles with all their digits
# Rounding (x - loc) / scale may cost this many ulps. An element that loses more gets its own law.
MOST_CANCELLATION = 256


@lru_cache(CACHED_LAWS)
def law_of(parameterization: str, *parameters: float) -> tuple[Law, float] | None:
    """A law, and a shift to add to its values; or None if the parameters are bad.

    Only a Mittag-Leffler law, which has no loc of its own, needs the shift.
    """
    alpha, beta, loc, scale = parameters
    try:
        if parameterization == MITTAG_LEFFLER:
            return (MittagLeffler(alpha, scale=scale), loc) if math.isfinite(loc) else None
        return Stable(alpha, beta, loc=loc, scale=scale, parameterization=parameterization), 0.0
    except ValueError:
        return None


def branches_of(parameterization: str, alpha: Any, beta: Any, loc: Any, scale: Any) -> Any:
    """A law's `core.Branches`, far quicker to make than the law, or None for bad parameters."""
    try:  # adding 0 takes the sign off a zero, as the laws' constructors do
        return core.Branches(parameterization, alpha, beta + 0.0, loc + 0.0, scale)
    except (ValueError, OverflowError):
        return None


def bare_doubles(name: str, value: object) -> Array:
    """An argument as doubles. As in SciPy, its labels, mask and units are dropped without a word.

    A table's nulls and durations are refused first, as NumPy would turn them into other numbers.
    """
    for part in () if type(value) in READY_TYPES else _parts(value):
        refuse_hidden(name, part)
    return real_array(name, np.asarray(value)).astype(float, copy=False)


def plain(parameters: Sequence[Any]) -> Sequence[Any]:
    """Each parameter as a number if it is a scalar, and otherwise as an array of doubles."""
    if PLAIN_NUMBERS.issuperset(map(type, parameters)):
        return parameters
    arrays = map(bare_doubles, NAMES, parameters)
    return [array if array.ndim else float(array) for array in arrays]


def are_scalars(values: Sequence[Any]) -> bool:
    """Whether there is no array among values that `plain` gave."""
    return np.ndarray not in map(type, values)


def all_of(*conditions: Any) -> Any:
    """The conditions joined by &, less any plain True: NumPy is slow at an array & a scalar."""
    return reduce(operator.and_, [each for each in conditions if each is not True] or [True])


def is_placed(loc: Any, scale: Any) -> Any:
    """Whether loc and scale are in their ranges."""
    return all_of(scale > 0, scale <= MOST, loc >= -MOST, loc <= MOST)


def _groups(columns: Sequence[Array]) -> Iterator[tuple[list[float], NDArray[np.intp]]]:
    """Each distinct row of these flat columns, and the indices at which the row stands."""
    order, starts = equal_runs(columns)
    for start, end in pairwise([*starts, len(order)]):
        yield [float(column[order[start]]) for column in columns], order[start:end]


def _flat(values: Sequence[Any]) -> tuple[tuple[int, ...], list[Array]]:
    """The shape that the values broadcast to, and each value as a flat array of doubles."""
    arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in values))
    return arrays[0].shape, [array.ravel() for array in arrays]


def of_each_law(function: Callable[..., Any], parameterization: str, *values: Any) -> Any:
    """``function(law, shift, *more)``, called once for each distinct element.

    The values are the four parameters, and then `more`. They broadcast.
    """

    def of_one(*row: float) -> Any:
        shifted = law_of(parameterization, *row[: len(NAMES)])
        return function(*shifted, *row[len(NAMES) :]) if shifted else math.nan

    if not np.broadcast(*values).ndim:
        return np.asarray(of_one(*map(float, values)))[()]
    shape, columns = _flat(values)
    found = [(index, of_one(*row)) for row, index in _groups(columns)]
    result = np.empty(shape, complex if any(isinstance(y, complex) for _, y in found) else float)
    for index, y in found:
        result.flat[index] = y
    return result[()]


def evaluate(name: str, parameterization: str, x: object, parameters: Sequence[Any]) -> Any:
    """The member of that name, from `pdf` to `isf`."""
    points, parameters = bare_doubles("q" if name in QUANTILES else "x", x), plain(parameters)
    if are_scalars(parameters):
        return _of_one_law(name, parameterization, points, *parameters)
    if are_scalars(parameters[:2]):
        return _of_one_shape(name, parameterization, points, *parameters)
    shape, (points, alpha, beta, loc, scale) = _flat([points, *parameters])
    y = np.empty(len(points))
    for pair, index in _groups([alpha, beta]):
        locs, scales = loc[index], scale[index]
        if len(index) == 1 or ((locs == locs[0]).all() and (scales == scales[0]).all()):
            y[index] = _of_one_law(name, parameterization, points[index], *pair, locs[0], scales[0])
        else:
            y[index] = _of_one_shape(name, parameterization, points[index], *pair, locs, scales)
    return y.reshape(shape)


_sum: Callable[..., Any] = quiet(np.add)


def _of_one_law(name: str, parameterization: str, x: Array, *parameters: float) -> Any:
    """A member for scalar parameters, with the law's own bits."""
    law, shift = law_of(parameterization, *parameters) or (None, 0.0)
    if law is None:
        return np.full(x.shape, np.nan)[()]
    member = getattr(law, name)
    if not shift:
        return member(x)
    return _sum(member(x), shift) if name in QUANTILES else member(_sum(x, -shift))


@quiet
def _of_one_shape(name: str, parameterization: str, x: Array, *parameters: Any) -> Any:
    """A member for arrays of loc and scale, through the unit law at z = (x - loc) / scale.

    An element whose z overflows, underflows or cancels is spoilt, and gets a law of its own.
    """
    alpha, beta, loc, scale = parameters
    unit, _ = law_of(parameterization, alpha, beta, 0.0, 1.0) or (None, 0.0)
    if unit is None:
        return np.full(np.broadcast(x, loc, scale).shape, np.nan)
    # A NaN scale spreads to the result.
    scale = np.where(is_placed(loc, scale), scale, np.nan)
    move = scale_shift(parameterization, float(alpha), beta, scale)
    if name in QUANTILES:
        z = getattr(unit, name)(x)
        y = loc + scale * (z + move)
    else:
        z = (x - loc) / scale
        y = _in_units_of_x(name, unit, z - move, scale)

    size = abs(z)
    spoilt = (size < LEAST) | (size > MOST)
    if spoilt.any():  # but z is rightly 0 or infinite at some x
        if name in QUANTILES:
            spoilt = spoilt & (x != 0) & (x != 1) & ((x != 0.5) | (beta != 0))
        else:
            spoilt = spoilt & (x != loc) & np.isfinite(x)
    tau = unit._branches.tau
    if parameterization == "S1" and abs(tau) > MOST_CANCELLATION:  # the bulk is far from loc
        spoilt = spoilt | (size > MOST_CANCELLATION * np.maximum(abs(z - tau), 1))
    elif parameterization == "S0" and alpha < 1 and tau:  # the spike or the end is not at loc
        spoilt = spoilt | (size > MOST_CANCELLATION * abs(z + tau))
    if spoilt.any():
        x, loc, scale, spoilt = np.broadcast_arrays(x, loc, scale, spoilt)
        points, exact = x[spoilt], y[spoilt]
        for place, index in _groups([loc[spoilt], scale[spoilt]]):
            exact[index] = _of_one_law(name, parameterization, points[index], alpha, beta, *place)
        y[spoilt] = exact
    return y


def _in_units_of_x(name: str, unit: Law, z: Array, scale: Array) -> Any:
    """A member of the unit law at z, with a density divided by the scale."""
    y = getattr(unit, name)(z)
    if name == "logpdf":
        return y - np.log(scale)
    if name == "pdf":
        out_of_range = (y < LEAST) | (
            y > MOST
        )  # the scale may bring such a density back into range
        y /= scale
        if out_of_range.any():
            scales = np.broadcast_to(scale, z.shape)[out_of_range]
            y[out_of_range] = np.exp(unit.logpdf(z[out_of_range]) - np.log(scales))
    return y
