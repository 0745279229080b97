"""The support and the first four moments, for arrays of parameters. A bad parameter gives NaN.

Each family has one light-tailed shape: the normal law at alpha = 2, and the exponential at 1. All
the other shapes have an infinite variance, and most have the whole line as their support. So these
numbers need no law to be built, which would take longer than SciPy's whole call.
"""

from math import inf, nan
from typing import Any

import numpy as np

from .._base.arguments import MITTAG_LEFFLER
from .._base.caller import quiet
from .._native import core
from .broadcast import are_scalars, branches_of, is_placed, law_of, of_each_law, plain

# Of the normal law and then the exponential, at scale 1: alpha, variance, skewness, excess kurtosis.
LIGHT = (2, 2.0, 0.0, 0.0), (1, 1.0, 2.0, 6.0)


def is_shape(parameterization: str, alpha: Any, beta: Any) -> Any:
    """Whether alpha and beta are in their ranges."""
    most_alpha = 1 if parameterization == MITTAG_LEFFLER else 2
    return (alpha >= core.MIN_ALPHA) & (alpha <= most_alpha) & (abs(beta) <= 1)


@quiet
def support(parameterization: str, parameters: Any) -> tuple[Any, ...]:
    """The lowest and the highest value."""
    alpha, beta, loc, scale = parameters = plain(parameters)
    if are_scalars(parameters) and (branches := branches_of(parameterization, *parameters)):
        return tuple(map(np.float64, branches.support))
    is_valid = np.logical_and(is_shape(parameterization, alpha, beta), is_placed(loc, scale))
    low, high = np.full(is_valid.shape, -inf), np.full(is_valid.shape, inf)
    if parameterization == MITTAG_LEFFLER:
        low[...] = loc
    elif (has_end := (alpha < 1) & (abs(beta) == 1) & is_valid).any():
        alpha, beta, end, scale = (x[has_end] for x in np.broadcast_arrays(*parameters))
        if parameterization == "S0":  # draws crowd against the end, so it needs the core's digits
            laws = map(branches_of, ["S0"] * len(end), alpha, beta, end, scale)
            end = np.array([min(law.support, key=abs) if law else nan for law in laws])
        low[has_end], high[has_end] = np.where(beta > 0, end, -inf), np.where(beta < 0, end, inf)
    low[~is_valid] = high[~is_valid] = nan
    return low[()], high[()]


def _mean(parameterization: str, alpha: Any, beta: Any, loc: Any, scale: Any) -> Any:
    if parameterization == MITTAG_LEFFLER:
        return np.where(alpha == 1, loc + scale, inf)
    if parameterization == "S0":  # the mean is then the location in S1, which the core works out
        if are_scalars(law := (alpha, beta, loc, scale)) and (branches := branches_of("S0", *law)):
            loc = float(branches.zero)
        else:
            loc = loc + scale * of_each_law(lambda law, _: law.mean(), "S0", (alpha, beta, 0, 1))
    # With alpha up to 1, one heavy tail makes the mean infinite, and two make it NaN.
    return np.where(alpha > 1, loc, beta * inf * (abs(beta) == 1))


@quiet
def statistics(letters: Any, parameterization: str, parameters: Any) -> list[Any]:
    """For each of the letters that SciPy's `stats` takes, or "d" for the standard deviation."""
    alpha, beta, loc, scale = parameters = plain(parameters)
    is_valid = is_shape(parameterization, alpha, beta) & is_placed(loc, scale)
    light_alpha, variance, skew, excess = LIGHT[parameterization == MITTAG_LEFFLER]
    light = {"v": variance * scale * scale, "d": variance**0.5 * scale, "s": skew, "k": excess}
    found = (
        _mean(parameterization, *parameters)
        if letter == "m"
        else np.where(alpha == light_alpha, light[letter], inf if letter in "vd" else nan)
        for letter in letters
    )
    return [np.where(is_valid, values, nan)[()] for values in found]


@quiet
def entropy(parameterization: str, parameters: Any) -> Any:
    """The differential entropy, which is integrated once for each distinct shape."""
    alpha, beta, loc, scale = parameters = plain(parameters)
    if are_scalars(parameters) and (shifted := law_of(parameterization, *parameters)):
        return np.float64(shifted.law.entropy())
    unit = of_each_law(lambda law, _: law.entropy(), parameterization, (alpha, beta, 0, 1))
    return np.where(is_placed(loc, scale), unit + np.log(scale), nan)[()]
