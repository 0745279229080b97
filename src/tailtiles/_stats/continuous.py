"""What the two families share as SciPy's `rv_continuous`."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from scipy._lib._util import check_random_state

from .._base.caller import quiet
from .._laws.law import Law
from . import expectations, fitting
from .broadcast import QUANTILES, are_scalars, doubles, evaluate, of_each_law, plain, summary

# For each letter that `stats` takes: its value for a law, and how loc and scale change that.
STATISTICS: dict[str, tuple[Callable[[Law], float], Callable[[Any, Any, Any], Any]]] = {
    "m": (Law.mean, lambda mean, loc, scale: loc + scale * mean),
    "v": (expectations.variance, lambda variance, loc, scale: variance * scale * scale),
    "s": (lambda law: law.moment(3, "standardized"), lambda skew, loc, scale: skew),
    "k": (lambda law: law.moment(4, "standardized") - 3, lambda excess, loc, scale: excess),
}


def _function(name: str, text: str) -> Callable[..., Any]:
    """One of the eight functions. SciPy calls the argument of the last two q."""

    def of_x(self: "Continuous", x: ArrayLike, *args: Any, **kwds: Any) -> Any:
        return evaluate(name, self._family(), x, self._parameters(*args, **kwds))

    def of_q(self: "Continuous", q: ArrayLike, *args: Any, **kwds: Any) -> Any:
        return evaluate(name, self._family(), q, self._parameters(*args, **kwds))

    function: Callable[..., Any] = of_q if name in QUANTILES else of_x
    function.__name__, function.__qualname__ = name, f"Continuous.{name}"
    function.__doc__ = f"""{text}

        The shapes follow, and then `loc` and `scale`, by position or by name. All the arguments
        broadcast, and an element with bad parameters is NaN.
        """
    return function


class Continuous(stats.rv_continuous):
    """Every public member goes to the laws.

    SciPy's own members would hand (x - loc) / scale to its private hooks. That loses digits, misses
    the move of S1 at alpha = 1, and broadcasts the shapes even where they are scalars. So here the
    hooks, which `make_distribution` and SciPy's fits still call, are the public members.
    """

    def _family(self) -> str:
        """The core's name for it."""
        raise NotImplementedError

    def _parameters(self, *args: Any, **kwds: Any) -> tuple[Any, ...]:
        """A call's alpha, beta, loc and scale."""
        raise NotImplementedError

    def _draw(self, alpha: Any, beta: Any, loc: Any, scale: Any, size: Any, rng: Any) -> Any:
        raise NotImplementedError

    pdf = _pdf = _function("pdf", "The probability density at `x`.")
    logpdf = _logpdf = _function("logpdf", "The log density, finite where the density underflows.")
    cdf = _cdf = _function("cdf", "P(X <= x), to full relative precision.")
    logcdf = _logcdf = _function("logcdf", "The logarithm of `cdf`, finite where that underflows.")
    sf = _sf = _function("sf", "P(X > x), to full relative precision.")
    logsf = _logsf = _function("logsf", "The logarithm of `sf`, finite where that underflows.")
    ppf = _ppf = _function("ppf", "The least x with ``cdf(x) >= q``; NaN for q outside [0, 1].")
    isf = _isf = _function("isf", "The least x with ``sf(x) <= q``; NaN for q outside [0, 1].")

    def support(self, *args: Any, **kwds: Any) -> tuple[Any, Any]:
        """The lowest and the highest value. A stable law has an end if alpha < 1 = abs(beta)."""
        return self.ppf(0.0, *args, **kwds), self.ppf(1.0, *args, **kwds)

    def interval(self, confidence: ArrayLike, *args: Any, **kwds: Any) -> tuple[Any, Any]:
        """The interval that has this probability, and equal tails on either side."""
        level = doubles("confidence", confidence)
        if ((level < 0) | (level > 1)).any():
            raise ValueError(f"confidence must be between 0 and 1 inclusive, got {confidence!r}")
        tail = (1 - level) / 2
        return self.ppf(tail, *args, **kwds), self.isf(tail, *args, **kwds)

    def stats(self, *args: Any, **kwds: Any) -> Any:
        """The mean, variance, skewness and excess kurtosis: those of "mvsk" that are in `moments`.

        By default ``moments="mv"``. With a heavy tail, the variance is infinite and the last two
        are NaN. A mean that diverges is infinite with one heavy tail, and NaN with two.
        """
        shapes, loc, scale, moments = self._parse_args_stats(*args, **kwds)
        family, parameters = self._family(), self._parameters(*shapes, loc, scale)
        found = [summary(*STATISTICS[k], family, parameters) for k in STATISTICS if k in moments]
        return found[0] if len(found) == 1 else tuple(found)

    def std(self, *args: Any, **kwds: Any) -> Any:
        """The standard deviation, which is infinite with a heavy tail."""
        law = self._family(), self._parameters(*args, **kwds)
        return summary(expectations.deviation, lambda unit, loc, scale: scale * unit, *law)

    def entropy(self, *args: Any, **kwds: Any) -> Any:
        """The differential entropy, in nats."""
        law = self._family(), self._parameters(*args, **kwds)
        return summary(Law.entropy, lambda unit, loc, scale: unit + np.log(scale), *law)

    def moment(self, order: ArrayLike, *args: Any, **kwds: Any) -> Any:
        """The mean of ``X**order``, for a whole order from 0 up.

        One that diverges is infinite, or NaN if it does so with both signs.
        """
        orders = doubles("order", order)
        if not np.all((orders >= 0) & (orders == np.floor(orders))):
            raise ValueError(f"order must be a whole number from 0 up, got {order!r}")
        parameters = self._parameters(*args, **kwds)
        return of_each_law(expectations.moment, self._family(), parameters, orders)

    def expect(
        self,
        func: Callable[[float], Any] | None = None,
        args: tuple[Any, ...] = (),
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
        lb: ArrayLike | None = None,
        ub: ArrayLike | None = None,
        conditional: bool = False,
        **kwds: Any,
    ) -> Any:
        """The integral of ``func(x) * pdf(x)`` from `lb` to `ub`.

        Parameters
        ----------
        func : callable, optional
            Of one float. Without it the integrand is ``x * pdf(x)``, the result has full
            precision, and one that diverges is infinite or NaN.
        args : tuple
            The shapes.
        loc, scale : array_like, optional
        lb, ub : array_like, optional
            By default, the ends of the support. They may lie in any tail, however far.
        conditional : bool, optional
            Whether to divide by the probability between them.
        **kwds
            For `scipy.integrate.quad`, which integrates over the law's probabilities. With
            `points` or `weight`, which speak of x, SciPy's own integral over x is used.
        """
        if kwds.get("points") is not None or kwds.get("weight") is not None:
            return super().expect(func, args, loc, scale, lb, ub, conditional, **kwds)
        low = doubles("lb", -math.inf if lb is None else lb)
        high = doubles("ub", math.inf if ub is None else ub)
        of_law = partial(expectations.expectation, func, conditional, kwds)
        parameters = self._parameters(*args, loc=loc, scale=scale)
        return of_each_law(of_law, self._family(), parameters, low, high)

    def nnlf(self, theta: Any, x: ArrayLike) -> Any:
        """Minus the log-likelihood of `theta`: the shapes, `loc` and `scale`.

        It is infinite for bad parameters, and for data outside the support.
        """
        loc, scale, shapes = self._unpack_loc_scale(theta)
        total = -_sum(self.logpdf(x, *shapes, loc, scale))
        return np.where(np.isnan(total), np.inf, total)[()]

    def rvs(self, *args: Any, random_state: Any = None, **kwds: Any) -> Any:
        """Exact draws: those of `tailtiles.stable` or `tailtiles.mittag_leffler`, bit for bit.

        Parameters
        ----------
        *args, **kwds : array_like
            The shapes, `loc` and `scale`, which broadcast. A scale of 0 gives `loc`.
        size : int or tuple of ints, optional
            The shape of the result. By default, it is that of the parameters.
        random_state : None, int, RandomState or Generator, optional
            An integer seeds a new `RandomState`. None is this object's `random_state`, which
            at first is NumPy's global one, so that `numpy.random.seed` works.

        Raises
        ------
        ValueError
            For a bad parameter. No random number is then taken.
        """
        size = self._parse_args_rvs(*args, **kwds)[-1]
        kwds.pop("size", None)
        parameters = plain(self._parameters(*args[: self.numargs + 2], **kwds))
        rng = self._random_state if random_state is None else check_random_state(random_state)
        alpha, beta, loc, scale = parameters
        # SciPy lets the parameters have more leading axes of length 1 than the result.
        wide = (
            size
            if are_scalars(parameters)
            else np.broadcast_shapes(size, *map(np.shape, parameters))
        )
        is_point = np.equal(scale, 0)
        if is_point.any():
            scale = np.where(is_point, 1.0, scale)
        try:
            x = self._draw(alpha, beta, loc, scale, size=wide, rng=rng)
        except ValueError as error:
            raise ValueError(f"Domain error in arguments: {error}") from None
        return (np.where(is_point, loc, x) if is_point.any() else x).reshape(size)[()]

    def fit(self, data: Any, *args: Any, **kwds: Any) -> tuple[Any, ...]:
        """Estimate the shapes, `loc` and `scale`, by the maximum likelihood of `Stable.fit`.

        Parameters
        ----------
        data : array_like or scipy.stats.CensoredData
            An array is flattened, and must be finite.
        *args, loc, scale : float, optional
            Guesses. Our search finds its own starts, so only SciPy's uses them.
        f0, falpha, fix_alpha, f1, fbeta, fix_beta, floc, fscale : float, optional
            A value at which to hold that parameter.
        method : {"MLE", "MM"}, optional
            The method of moments is SciPy's own, and needs moments that are finite.
        optimizer : callable or str, optional
            If it is given, SciPy's own `fit` runs it on our density.

        Returns
        -------
        tuple of floats
            Every parameter, held or not. For standard errors, intervals, weights and truncated
            data, call `tailtiles.Stable.fit` or `tailtiles.MittagLeffler.fit`.

        Raises
        ------
        ValueError
            If the likelihood has no maximum, as with very few values or many equal ones.

        Warns
        -----
        RuntimeWarning
            As `tailtiles.Stable.fit` does.
        """
        return fitting.fit(self._family(), super().fit, data, args, kwds)

    # The rest of SciPy's hooks, which are for the law at loc 0 and scale 1.
    _get_support, _entropy, _munp = support, entropy, moment

    def _stats(self, *shapes: Any, moments: str = "mvsk", **named: Any) -> Any:
        return self.stats(*shapes, moments="mvsk", **named)

    def _rvs(self, *shapes: Any, size: Any = None, random_state: Any = None, **named: Any) -> Any:
        alpha, beta, loc, scale = self._parameters(*shapes, **named)
        return self._draw(alpha, beta, loc, scale, size, random_state)


@quiet
def _sum(log_densities: Any) -> Any:
    """They may be infinite with both signs, or overflow together."""
    return np.sum(log_densities, axis=0)
