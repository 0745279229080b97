"""The laws' members over arrays of parameters. A bad parameter gives NaN."""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import MITTAG_LEFFLER, PLAIN_NUMBERS, Array, real_array
from .._base.caller import quiet
from .._fitting.likelihood.parameters import NAMES
from .._laws.families import MittagLeffler, Stable
from .._laws.functions import CACHED_LAWS
from .._laws.law import Law

QUANTILES = "ppf", "isf"
LEAST, MOST = sys.float_info.min, sys.float_info.max
# Rounding (x - loc) / scale may cost up to this many ulps. Beyond, an element gets its own law.
MOST_CANCELLATION = 256


class Shifted(NamedTuple):
    """The law of `shift` plus a draw. Only a Mittag-Leffler law, which has no loc, needs one."""

    law: Law
    shift: float


@lru_cache(CACHED_LAWS)
def law_of(family: str, alpha: float, beta: float, loc: float, scale: float) -> Shifted | None:
    """None for bad parameters."""
    try:
        if family != MITTAG_LEFFLER:
            return Shifted(Stable(alpha, beta, loc=loc, scale=scale, parameterization=family), 0.0)
        return Shifted(MittagLeffler(alpha, scale=scale), loc) if math.isfinite(loc) else None
    except ValueError:
        return None


def doubles(name: str, value: object) -> Array:
    """As in SciPy, an array's labels, mask and units are dropped without a word."""
    return real_array(name, np.asarray(value)).astype(float, copy=False)


def plain(parameters: Sequence[Any]) -> Sequence[Any]:
    """Each as a number if it is a scalar, and otherwise as an array of doubles."""
    if PLAIN_NUMBERS.issuperset(map(type, parameters)):
        return parameters
    arrays = map(doubles, NAMES, parameters)
    return [array if array.ndim else float(array) for array in arrays]


def are_scalars(values: Sequence[Any]) -> bool:
    """Of values that `plain` gave."""
    return np.ndarray not in map(type, values)


def _are_valid(loc: Any, scale: Any) -> Any:
    return (scale > 0) & (scale <= MOST) & (abs(loc) <= MOST)


def _groups(columns: Sequence[Array]) -> Iterator[tuple[list[float], NDArray[np.intp]]]:
    """Each distinct row of these flat columns, and where it stands. One sort finds them all."""
    rows = np.stack(columns, axis=1)
    bits = rows.view(np.int64)  # by which NaNs are equal too
    order = np.lexsort(bits.T)
    bits = bits[order]
    edges = np.flatnonzero((bits[1:] != bits[:-1]).any(axis=1)) + 1
    if len(order):
        for start, end in zip(np.append(0, edges), np.append(edges, len(order)), strict=True):
            yield rows[order[start]].tolist(), order[start:end]


def _flat(values: Sequence[Any]) -> tuple[tuple[int, ...], list[Array]]:
    """The shape that they broadcast to, and each as a flat array of that many doubles."""
    arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in values))
    return arrays[0].shape, [array.ravel() for array in arrays]


def of_each_law(
    function: Callable[..., Any], family: str, parameters: Sequence[Any], *more: Any
) -> Any:
    """``function(law, shift, *more)``, called once for each distinct element."""

    def of_one(*row: float) -> Any:
        shifted = law_of(family, *row[: len(NAMES)])
        return function(*shifted, *row[len(NAMES) :]) if shifted else math.nan

    shape, columns = _flat([*plain(parameters), *more])
    found = [(index, of_one(*row)) for row, index in _groups(columns)]
    result = np.empty(shape, complex if any(isinstance(y, complex) for _, y in found) else float)
    for index, y in found:
        result.flat[index] = y
    return result[()]


def evaluate(name: str, family: str, x: object, parameters: Sequence[Any]) -> Any:
    """The member of that name, from `pdf` to `isf`."""
    points, parameters = doubles("q" if name in QUANTILES else "x", x), plain(parameters)
    if are_scalars(parameters):
        return _of_one_law(name, family, points, *parameters)
    if are_scalars(parameters[:2]):
        return _of_one_shape(name, family, points, *parameters)
    shape, (points, alpha, beta, loc, scale) = _flat([points, *parameters])
    y = np.empty(len(points))
    for pair, index in _groups([alpha, beta]):
        locs, scales = loc[index], scale[index]
        if len(index) == 1 or ((locs == locs[0]).all() and (scales == scales[0]).all()):
            y[index] = _of_one_law(name, family, points[index], *pair, locs[0], scales[0])
        else:
            y[index] = _of_one_shape(name, family, points[index], *pair, locs, scales)
    return y.reshape(shape)


@quiet
def _sum(x: Any, shift: float) -> Any:
    return x + shift


def _of_one_law(name: str, family: str, x: Array, *parameters: float) -> Any:
    shifted = law_of(family, *parameters)
    if shifted is None:
        return np.full(x.shape, np.nan)[()]
    member, shift = getattr(shifted.law, name), shifted.shift
    if not shift:
        return member(x)
    return _sum(member(x), shift) if name in QUANTILES else member(_sum(x, -shift))


@quiet
def _of_one_shape(name: str, family: str, x: Array, *parameters: Any) -> Array:
    """All through the law at loc 0 and scale 1, but for the elements that this would spoil."""
    alpha, beta, loc, scale = parameters
    shifted = law_of(family, alpha, beta, 0.0, 1.0)
    if shifted is None:
        return np.full(np.broadcast(x, loc, scale).shape, np.nan)
    unit = shifted.law
    # A NaN scale spreads to the result.
    scale = np.where(_are_valid(loc, scale), scale, np.nan)
    # In S1 at alpha = 1, the scale also moves the law.
    move = scale_move(beta, scale) if family == "S1" and alpha == 1 else None
    if name in QUANTILES:
        z = getattr(unit, name)(x)
        y = loc + scale * (z if move is None else z + move)
    else:
        z = (x - loc) / scale
        y = _in_units_of_x(name, unit, z if move is None else z - move, scale)

    size = abs(z)
    spoilt = (size < LEAST) | (size > MOST)
    if spoilt.any():  # unless z is rightly 0 or infinite
        if name in QUANTILES:
            spoilt = spoilt & (x != 0) & (x != 1) & ((x != 0.5) | (beta != 0))
        else:
            spoilt = spoilt & (x != loc) & np.isfinite(x)
    tau = unit._branches.tau
    if family == "S1" and abs(tau) > MOST_CANCELLATION:  # the bulk is far from loc
        spoilt = spoilt | (size > MOST_CANCELLATION * np.maximum(abs(z - tau), 1))
    elif family == "S0" and alpha < 1 and tau:  # the spike, or the support's end, is not at loc
        spoilt = spoilt | (size > MOST_CANCELLATION * abs(z + tau))
    if spoilt.any():
        x, loc, scale, spoilt = np.broadcast_arrays(x, loc, scale, spoilt)
        points, exact = x[spoilt], y[spoilt]
        for place, index in _groups([loc[spoilt], scale[spoilt]]):
            exact[index] = _of_one_law(name, family, points[index], alpha, beta, *place)
        y[spoilt] = exact
    result: Array = y
    return result


def scale_move(beta: Any, scale: Any) -> Any:
    """How many scales a law of index 1 lies to the right of its loc in S1."""
    return 2 / np.pi * beta * np.log(scale)


def _in_units_of_x(name: str, unit: Law, z: Array, scale: Array) -> Any:
    y = getattr(unit, name)(z)
    if name == "logpdf":
        return y - np.log(scale)
    if name == "pdf":
        out_of_range = (y < LEAST) | (y > MOST)  # which the scale may bring back
        y /= scale
        if out_of_range.any():
            scales = np.broadcast_to(scale, z.shape)[out_of_range]
            y[out_of_range] = np.exp(unit.logpdf(z[out_of_range]) - np.log(scales))
    return y


@quiet
def summary(
    of_law: Callable[[Law], float],
    placed: Callable[[Any, Any, Any], Any],
    family: str,
    parameters: Sequence[Any],
) -> Any:
    """A number that sums a law up. `placed` takes it from the unit law to any loc and scale."""
    alpha, beta, loc, scale = parameters = plain(parameters)
    if are_scalars(parameters) and (shifted := law_of(family, *parameters)):
        return np.float64(placed(of_law(shifted.law), shifted.shift, 1.0))
    unit = of_each_law(lambda law, _: of_law(law), family, (alpha, beta, 0.0, 1.0))
    is_valid = _are_valid(loc, scale)
    return np.where(is_valid, placed(unit, np.asarray(loc), np.asarray(scale)), np.nan)[()]
