"""The stable and Mittag-Leffler laws: their parameters."""

import math
from typing import Self

from numpy.typing import ArrayLike

from .._base.arguments import MITTAG_LEFFLER, Real, real, s0_or_s1
from .._base.regions import Intervals
from .._fitting.estimate import estimate
from .._fitting.result.fit import Fit
from .._native import core
from .law import Law

# Advice for a user who gives an array as a parameter.
FOR_ARRAYS = (
    "for arrays of parameters, tailtiles.stats.{} has the density and the other functions, and "
    "tailtiles.{}(...) draws"
)
STABLE_FOR_ARRAYS = FOR_ARRAYS.format("levy_stable", "stable")
MITTAG_LEFFLER_FOR_ARRAYS = FOR_ARRAYS.format("mittag_leffler", "mittag_leffler")
FIT_FOR_ARRAYS = (
    "a fit holds one value for all the observations; where each has its own, as in a regression, "
    "maximise the sum of tailtiles.stats.{}.logpdf"
)


def _checked(most_alpha: int, for_arrays: str, **given: object) -> dict[str, float]:
    """The parameters as floats, by name. Refuses one that is out of its range."""
    parameters = {}
    for name, one in given.items():
        parameters[name] = value = real(name, one, for_arrays)
        if need := _unmet_need(name, value, most_alpha):
            raise ValueError(f"{name} must be {need}, got {value!r}")
    return parameters


def _unmet_need(name: str, value: float, most_alpha: int) -> str | None:
    """What the parameter must be, in words, or None if it is in range."""
    if name == "beta":
        return None if -1 <= value <= 1 else "in [-1, 1]"
    if name == "loc":
        return None if math.isfinite(value) else "finite"
    if name == "scale":
        return None if 0 < value < math.inf else "positive and finite"
    if not 0 < value <= most_alpha:
        return f"in (0, {most_alpha}]"
    if value < core.LEAST_ALPHA:
        return f"at least {core.LEAST_ALPHA:g} for double precision to resolve the law"
    return None


def _held(most_alpha: int, scipy_name: str, **given: object) -> dict[str, float]:
    """The parameters that a fit was given, checked."""
    held = {name: value for name, value in given.items() if value is not None}
    return _checked(most_alpha, FIT_FOR_ARRAYS.format(scipy_name), **held)


class Stable(Law):
    """The Lévy alpha-stable law, as `scipy.stats.levy_stable` defines it.

    It is immutable, comparable, hashable and picklable, and threads may share it.

    Parameters
    ----------
    alpha : float
        The index, in (0, 2]. At 2 the law is normal, with standard deviation ``sqrt(2) * scale``.
    beta : float, optional
        The skewness, in [-1, 1].
    loc, scale : float, optional
        Location and scale.
    parameterization : {"S1", "S0"}, optional
        S0 is continuous in alpha; S1 jumps at alpha = 1 unless beta is 0.

    Examples
    --------
    >>> tails = tt.Stable(1.5, 0.5).truncate(intervals=[(-np.inf, -5), (5, np.inf)])
    >>> round(tails.mass, 4)
    0.0397
    >>> bool(abs(tails.sample(1000, rng=1)).min() >= 5)
    True
    """

    __slots__ = ()

    def __init__(
        self,
        alpha: Real,
        beta: Real = 0.0,
        *,
        loc: Real = 0.0,
        scale: Real = 1.0,
        parameterization: str = "S1",
    ) -> None:
        numbers = _checked(2, STABLE_FOR_ARRAYS, alpha=alpha, beta=beta, loc=loc, scale=scale)
        parameterization = s0_or_s1(parameterization)
        branches = core.Branches(parameterization, *numbers.values())
        self._assign(numbers | {"parameterization": parameterization}, branches)

    @classmethod
    def fit(
        cls,
        data: ArrayLike,
        *,
        low: ArrayLike = -math.inf,
        high: ArrayLike = math.inf,
        intervals: Intervals | None = None,
        censored: Intervals | None = None,
        weights: ArrayLike | None = None,
        alpha: Real | None = None,
        beta: Real | None = None,
        loc: Real | None = None,
        scale: Real | None = None,
        parameterization: str = "S1",
    ) -> Fit[Self]:
        """Fit the law by maximum likelihood, to exact, censored or truncated data.

        It needs no starting values, and searches alpha from 0.1 to 2 for the highest peak.

        An array with one value for each observation lists those of `data` first, and then those of
        `censored`. Arrays are matched by position, whatever their labels.

        Parameters
        ----------
        data : array_like or scipy.stats.CensoredData
            The exact observations, in one column; ``[]`` if all are in `censored`. `CensoredData`
            may hold censored ones too. It then has lost their order, so `low`, `high` and `weights`
            cannot be arrays.
        low, high : float or array_like, optional
            The bounds outside which nothing was recorded: the same for all the observations, or
            one for each. Give a histogram's range here, if it left out the values beyond.
        intervals : sequence of (low, high), optional
            Instead of those, a union of intervals that all the observations share, as for
            `truncate`.
        censored : iterable of (low, high) pairs, optional
            One for each observation that is known only to lie there; an end may be infinite. Equal
            ends are an exact value. It may be an array or a table of two columns, a ``zip``,
            pandas' intervals, or the coordinate from xarray's ``groupby_bins``.
        weights : array_like, optional
            How many times each observation was made. If it is as long as `data` alone, each pair
            counts once. An observation of weight 0, as an empty bin, may lie outside its bounds.
        alpha, beta, loc, scale : float, optional
            One that is given is held fixed.
        parameterization : {"S1", "S0"}, optional
            That of `loc`, as given or as found, and of its standard error. Near alpha = 1 take S0,
            as the location in S1 is barely determined there.

        Returns
        -------
        Fit

        Raises
        ------
        ValueError
            If an observation is missing, infinite or outside its bounds; if there are fewer
            distinct ones than free parameters; or if so many are equal that the likelihood has no
            peak, and only rises as the law shrinks onto them.

        Warns
        -----
        RuntimeWarning
            If equal values make the likelihood unbounded beside the peak; if the search does not
            converge or ends at the least alpha; if the data cannot tell the parameters apart; if
            they lie on a grid that is coarse enough to bias the fit; or if all are pairs, and the
            fitted law plainly expects some beyond the outermost. Each warning says what to do, and
            the printed `Fit` repeats it.

        Examples
        --------
        >>> fit = tt.Stable.fit(tt.Stable(1.5, scale=2).sample(10_000, rng=1), beta=0)
        >>> round(fit.law.alpha, 1), round(fit.law.scale, 1), list(fit.standard_errors)
        (1.5, 2.0, ['alpha', 'loc', 'scale'])
        """

        held = _held(2, "levy_stable", alpha=alpha, beta=beta, loc=loc, scale=scale)
        parameterization = s0_or_s1(parameterization)
        return estimate(
            cls, parameterization, held, data, censored, weights, (low, high, intervals)
        )

    @property
    def beta(self) -> float:
        """The skewness."""
        return float(self._parameters["beta"])

    @property
    def loc(self) -> float:
        """The location."""
        return float(self._parameters["loc"])

    @property
    def parameterization(self) -> str:
        """``"S1"`` or ``"S0"``."""
        return str(self._parameters["parameterization"])


class MittagLeffler(Law):
    """The Mittag-Leffler law, whose survival function is ``E_alpha(-(t / scale)**alpha)``.

    It is immutable, comparable, hashable and picklable, and threads may share it.

    Parameters
    ----------
    alpha : float
        The index, in (0, 1]. At 1 the law is exponential.
    scale : float, optional
        The scale.

    Examples
    --------
    >>> waits = tt.MittagLeffler(0.9).truncate(1, 2).sample(1000, rng=1)
    >>> bool(1 <= waits.min() and waits.max() <= 2)
    True
    """

    __slots__ = ()

    def __init__(self, alpha: Real, *, scale: Real = 1.0) -> None:
        numbers = _checked(1, MITTAG_LEFFLER_FOR_ARRAYS, alpha=alpha, scale=scale)
        branches = core.Branches(MITTAG_LEFFLER, numbers["alpha"], 0, 0, numbers["scale"])
        self._assign(numbers, branches)

    @classmethod
    def fit(
        cls,
        data: ArrayLike,
        *,
        low: ArrayLike = -math.inf,
        high: ArrayLike = math.inf,
        intervals: Intervals | None = None,
        censored: Intervals | None = None,
        weights: ArrayLike | None = None,
        alpha: Real | None = None,
        scale: Real | None = None,
    ) -> Fit[Self]:
        """Fit the law by maximum likelihood, to exact, censored or truncated waiting times.

        It searches alpha from 0.01 to 1. The arguments, errors and warnings are those of
        `Stable.fit`. Waits are plain numbers: divide durations by a unit of time. An exact wait of
        0 makes the likelihood unbounded, and is refused unless alpha is held at 1.

        Returns
        -------
        Fit

        Examples
        --------
        >>> waits = tt.MittagLeffler(0.7).sample(10_000, rng=1)
        >>> unfinished = [(100, np.inf)] * np.sum(waits > 100)
        >>> round(tt.MittagLeffler.fit(waits[waits <= 100], censored=unfinished).law.alpha, 1)
        0.7
        """

        held = _held(1, "mittag_leffler", alpha=alpha, beta=0, loc=0, scale=scale)
        return estimate(cls, MITTAG_LEFFLER, held, data, censored, weights, (low, high, intervals))
