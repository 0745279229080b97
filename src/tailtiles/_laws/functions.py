"""The one-call samplers."""

from functools import lru_cache, partial
from math import inf
from typing import Any, overload

from numpy.typing import ArrayLike

from .._base import regions
from .._base.arguments import MITTAG_LEFFLER, PLAIN_NUMBERS, Array, Real, Seed, Size, s0_or_s1
from .._base.regions import Intervals, Region
from .elements import Method, arrays_of, draw_elements, staircase_of
from .families import MittagLeffler, Stable
from .law import Law

# So many laws are kept. A union of more intervals is not, so a kept law takes a few MB at most.
CACHED_LAWS, CACHED_INTERVALS = 16, 32


def _make_law(parameterization: str, region: Region | None, *values: Any) -> Law:
    """The truncated law with these values of alpha, beta, loc, scale, low and high."""
    alpha, beta, loc, scale, low, high = values
    if parameterization == MITTAG_LEFFLER:
        return MittagLeffler(alpha, scale=scale).truncate(low, high, intervals=region)
    whole = Stable(alpha, beta, loc=loc, scale=scale, parameterization=parameterization)
    return whole.truncate(low, high, intervals=region)


# The keys are plain numbers, and never a caller's other objects, which can change even if hashable.
_recent_law = lru_cache(CACHED_LAWS)(_make_law)


def _sample(
    parameterization: str,
    values: tuple[Any, ...],
    intervals: Intervals | None,
    size: Any,
    rng: Seed,
    method: Method,
    out: Array | None,
) -> float | Array:
    """Draws, for a user's values of alpha, beta, loc, scale, low and high."""
    region = None
    if intervals is not None:
        regions.refuse_both(*values[-2:])
        region = regions.union(intervals)
    if not PLAIN_NUMBERS.issuperset(map(type, values)):
        arrays = arrays_of(values)
        if any(array.ndim for array in arrays):
            make_law = partial(_make_law, parameterization, region)
            return draw_elements(parameterization, arrays, region, make_law, size, rng, method, out)
        values = tuple(map(float, arrays))
    is_one_draw = size is None and out is None
    if is_one_draw and region is None and type(method) is str and method == "staircase":
        alpha, beta, loc, scale, low, high = values
        try:  # no law is made, as the next call is likely to have other bounds
            x = staircase_of(parameterization, alpha, beta).between(loc, scale, low, high, rng)
        except (ValueError, OverflowError):
            x = None  # the law's constructor, below, words the error
        if x is not None:
            return x
    make = _make_law if region and len(region) > CACHED_INTERVALS else _recent_law
    return make(parameterization, region, *values).sample(size, rng=rng, method=method, out=out)


@overload
def stable(
    alpha: Real,
    beta: Real = 0.0,
    *,
    loc: Real = 0.0,
    scale: Real = 1.0,
    parameterization: str = "S1",
    low: Real = -inf,
    high: Real = inf,
    intervals: Intervals | None = None,
    size: None = None,
    rng: Seed = None,
    method: Method = "tiles",
    out: None = None,
) -> float: ...
@overload
def stable(
    alpha: ArrayLike,
    beta: ArrayLike = 0.0,
    *,
    loc: ArrayLike = 0.0,
    scale: ArrayLike = 1.0,
    parameterization: str = "S1",
    low: ArrayLike = -inf,
    high: ArrayLike = inf,
    intervals: Intervals | None = None,
    size: Size | None = None,
    rng: Seed = None,
    method: Method = "tiles",
    out: Array | None = None,
) -> Array: ...
def stable(
    alpha: ArrayLike,
    beta: ArrayLike = 0.0,
    *,
    loc: ArrayLike = 0.0,
    scale: ArrayLike = 1.0,
    parameterization: str = "S1",
    low: ArrayLike = -inf,
    high: ArrayLike = inf,
    intervals: Intervals | None = None,
    size: Size | None = None,
    rng: Seed = None,
    method: Method = "tiles",
    out: Array | None = None,
) -> float | Array:
    """Draw from a Lévy alpha-stable law, on the whole line or on any region.

    The draws are exact, and cost the same however rare the region is. The numeric arguments
    broadcast against each other and `size`.

    Parameters
    ----------
    alpha : array_like
        The index, in (0, 2]. At 2 the law is normal, with standard deviation ``sqrt(2) * scale``.
    beta : array_like, optional
        The skewness, in [-1, 1].
    loc, scale : array_like, optional
        Location and scale.
    parameterization : {"S1", "S0"}, optional
        What `loc` means, as in `scipy.stats.levy_stable`. Lower case will do.
    low, high : array_like, optional
        Bounds, in the units of the draws. Every draw has ``low <= x <= high``. Parts of a region
        outside the support count for nothing.
    intervals : sequence of (low, high) pairs, optional
        Their union, instead of `low` and `high`: up to 10,000, in any order.
    size : int or tuple of ints, optional
        The shape of the result. Without `size` or `out`, scalar arguments give a float.
    rng : Generator, BitGenerator, RandomState, seed or None, optional
        Goes through `numpy.random.default_rng`.
    method : {"tiles", "ziggurat", "staircase"}, optional
        The tiles need no set-up to speak of. The Ziggurat is for many draws from one region, and
        needs scalar arguments. The staircase is for many draws that each have their own bounds,
        `loc` or `scale`, and needs scalar `alpha` and `beta`, and no union.
    out : ndarray, optional
        A contiguous float64 array to fill.

    Returns
    -------
    float or ndarray
        A draw beyond the largest double is infinite, where the region is unbounded.

    See Also
    --------
    Stable : The same draws, and the distribution functions.

    Examples
    --------
    >>> rng = np.random.default_rng(1)
    >>> bool(tt.stable(1.8, high=-12, size=1000, rng=rng).max() <= -12)
    True
    >>> (tt.stable(1.5, low=[0, 10, 1e30], rng=rng) >= [0, 10, 1e30]).tolist()
    [True, True, True]
    """
    values = alpha, beta, loc, scale, low, high
    return _sample(s0_or_s1(parameterization), values, intervals, size, rng, method, out)


@overload
def mittag_leffler(
    alpha: Real,
    *,
    scale: Real = 1.0,
    low: Real = -inf,
    high: Real = inf,
    intervals: Intervals | None = None,
    size: None = None,
    rng: Seed = None,
    method: Method = "tiles",
    out: None = None,
) -> float: ...
@overload
def mittag_leffler(
    alpha: ArrayLike,
    *,
    scale: ArrayLike = 1.0,
    low: ArrayLike = -inf,
    high: ArrayLike = inf,
    intervals: Intervals | None = None,
    size: Size | None = None,
    rng: Seed = None,
    method: Method = "tiles",
    out: Array | None = None,
) -> Array: ...
def mittag_leffler(
    alpha: ArrayLike,
    *,
    scale: ArrayLike = 1.0,
    low: ArrayLike = -inf,
    high: ArrayLike = inf,
    intervals: Intervals | None = None,
    size: Size | None = None,
    rng: Seed = None,
    method: Method = "tiles",
    out: Array | None = None,
) -> float | Array:
    """Draw from a Mittag-Leffler law, on the whole line or on any region.

    Its survival function is ``E_alpha(-(t / scale)**alpha)``.

    Parameters
    ----------
    alpha : array_like
        The index, in (0, 1]. At 1 the law is exponential.
    scale : array_like, optional
        The scale.
    low, high, intervals, size, rng, method, out
        As for `stable`.

    Returns
    -------
    float or ndarray

    See Also
    --------
    MittagLeffler : The same draws, and the distribution functions.

    Examples
    --------
    >>> 1 <= tt.mittag_leffler(0.9, low=1, high=2, rng=1) <= 2
    True
    """
    values = alpha, 0.0, 0.0, scale, low, high
    return _sample(MITTAG_LEFFLER, values, intervals, size, rng, method, out)
