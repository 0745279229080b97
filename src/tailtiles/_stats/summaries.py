"""The support, the moments and the entropy, for arrays of parameters. A bad parameter gives NaN.

Each family has one light-tailed shape: the normal law at alpha = 2, and the exponential at 1. All
the other shapes have an infinite variance, and most have the whole line as their support. So these
numbers need no law to be built, which would take longer than SciPy's whole call.
"""

from functools import partial
from math import inf, nan, pi
from typing import Any

import numpy as np

from .._base.arguments import MITTAG_LEFFLER
from .._base.caller import quiet
from .._native import core
from . import expectations
from .broadcast import all_of, are_scalars, bare_doubles, branches_of, is_placed, of_each_law, plain

# The normal law and the exponential, at scale 1: alpha, variance, skewness and excess kurtosis.
LIGHT = (2, 2.0, 0.0, 0.0), (1, 1.0, 2.0, 6.0)


def is_shape(parameterization: str, alpha: Any, beta: Any) -> Any:
    """Whether alpha and beta are in their ranges."""
    most_alpha = 1 if parameterization == MITTAG_LEFFLER else 2
    return all_of(alpha >= core.LEAST_ALPHA, alpha <= most_alpha, beta >= -1, beta <= 1)


@quiet
def support(parameterization: str, parameters: Any) -> tuple[Any, ...]:
    """The lowest and the highest value."""
    alpha, beta, loc, scale = parameters = plain(parameters)
    if are_scalars(parameters) and (branches := branches_of(parameterization, *parameters)):
        return tuple(map(np.float64, branches.support))
    shape = np.broadcast(*parameters).shape
    low = np.full(shape, loc + 0.0 if parameterization == MITTAG_LEFFLER else -inf)
    high = np.full(shape, inf)
    is_valid = all_of(is_shape(parameterization, alpha, 0), is_placed(loc, scale))
    if np.asarray(all_of(is_valid, beta > -1, beta < 1)).all():  # no law is bad or one-sided
        return low[()], high[()]
    for end, side in (low, 1), (high, -1):
        np.copyto(end, loc + 0.0, where=all_of(alpha < 1, beta == side))
        np.copyto(end, nan, where=np.logical_not(all_of(is_valid, abs(beta) <= 1)))
    # In S0 the end is not at loc. Draws crowd against the end, so it needs the core's digits.
    if parameterization == "S0" and (has_end := np.isfinite(low) | np.isfinite(high)).any():
        columns = (x[has_end] for x in np.broadcast_arrays(*parameters))
        laws = map(partial(branches_of, "S0"), *columns)
        low[has_end], high[has_end] = np.transpose([x.support if x else (nan, nan) for x in laws])
    return low[()], high[()]


def _divergent(beta: Any) -> Any:
    """A stable law's odd moment that diverges: infinite with one heavy tail, and NaN with two."""
    return beta * inf * (abs(beta) == 1)


def _mean(parameterization: str, alpha: Any, beta: Any, loc: Any, scale: Any) -> Any:
    if parameterization == MITTAG_LEFFLER:
        return np.where(alpha == 1, loc + 0.0 + scale, inf)  # as integers, the sum could wrap
    if parameterization == "S0":  # the mean is the location in S1
        if are_scalars(law := (alpha, beta, loc, scale)) and (branches := branches_of("S0", *law)):
            loc = float(branches.zero)
        else:  # the ratio is -tan(pi alpha / 2), with all its digits near alpha = 1 and 2
            loc = loc + scale * beta * np.sin(pi / 2 * (2 - alpha)) / np.sin(pi / 2 * (alpha - 1))
    return np.where(alpha > 1, loc, _divergent(beta))


@quiet
def statistics(letters: Any, parameterization: str, parameters: Any) -> list[Any]:
    """A value for each letter: one of "mvsk", as in SciPy, or "d" for the standard deviation."""
    alpha, beta, loc, scale = parameters = plain(parameters)
    is_valid = all_of(is_shape(parameterization, alpha, beta), is_placed(loc, scale))
    light_alpha, variance, skew, excess = LIGHT[parameterization == MITTAG_LEFFLER]
    light = {"v": variance * scale * scale, "d": variance**0.5 * scale, "s": skew, "k": excess}

    def value(letter: str) -> Any:
        if letter == "m":
            return _mean(parameterization, *parameters)
        return np.where(alpha == light_alpha, light[letter], inf if letter in "vd" else nan)

    return [np.where(is_valid, value(letter), nan)[()] for letter in letters]


@quiet
def moment(order: Any, parameterization: str, parameters: Any) -> Any:
    """The mean of X^order. Only a light tail has a finite one above the first."""
    order = bare_doubles("order", order)
    if not ((order >= 0) & (order % 1 == 0)).all():
        raise ValueError(f"order must be a whole number from 0 up, got {order}")
    alpha, beta, _, _ = parameters = plain(parameters)
    of_laws = partial(of_each_law, expectations.moment, parameterization)
    if are_scalars(parameters):
        return of_laws(*parameters, order)
    mean, variance = statistics("mv", parameterization, parameters)
    is_signed = (order % 2 == 1) & (parameterization != MITTAG_LEFFLER)
    cases = [np.isnan(variance), order == 0, order == 1, is_signed]
    y = np.select(cases, [nan, 1, mean, _divergent(beta)], inf)
    is_light = (alpha == LIGHT[parameterization == MITTAG_LEFFLER][0]) & (order > 1)
    if is_light.any():
        is_light, *columns = np.broadcast_arrays(is_light, *parameters, order)
        y[is_light] = of_laws(*(x[is_light] for x in columns))
    return y


@quiet
def entropy(parameterization: str, parameters: Any) -> Any:
    """The differential entropy, which is integrated once for each distinct shape."""
    alpha, beta, loc, scale = parameters = plain(parameters)
    of_laws = partial(of_each_law, lambda law, _: law.entropy(), parameterization)
    if are_scalars(parameters):
        return of_laws(*parameters)
    return np.where(is_placed(loc, scale), of_laws(alpha, beta, 0, 1) + np.log(scale), nan)
