"""What the two families share as SciPy's `rv_continuous`."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._base.caller import quiet
from . import expectations, fitting, summaries
from .broadcast import QUANTILES, bare_doubles, evaluate, of_each_law, plain
from .frozen import _Frozen

PICKLE_FORMAT = 2  # format 1 has no number in its state, which is the one that SciPy pickles


def _function(name: str, text: str) -> Callable[..., Any]:
    """One of the eight functions. As in SciPy, the argument of `ppf` and `isf` is q."""

    def of_x(self: "Continuous", x: ArrayLike, *args: Any, **kwds: Any) -> Any:
        return evaluate(name, self._in_force(), x, self._parameters(*args, **kwds))

    def of_q(self: "Continuous", q: ArrayLike, *args: Any, **kwds: Any) -> Any:
        return evaluate(name, self._in_force(), q, self._parameters(*args, **kwds))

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

    _in_force: Callable[..., str]  # gives the parameterization: "S1", "S0" or MITTAG_LEFFLER
    _parameters: Callable[..., tuple[Any, ...]]  # gives a call's alpha, beta, loc and scale

    def __init__(self, **kwds: Any) -> None:
        super().__init__(**kwds)
        self._seed = kwds.get("seed")  # each frozen law's `random_state` starts from this seed
        # SciPy binds these to this object, so a frozen law's copy would answer for the original.
        for name in "generic_moment", "vecentropy":
            self.__dict__.pop(name, None)

    def __getstate__(self) -> dict[str, Any]:
        """The attributes, less the private ones and the functions that SciPy gives every family."""
        scipys = {k for k, v in vars(stats.uniform).items() if k[0] == "_" or callable(v)}
        own = {name: value for name, value in vars(self).items() if name not in scipys}
        return own | {"format": PICKLE_FORMAT, "random_state": self.random_state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "format" not in state:
            seeds = {"random_state": state["_random_state"], "_seed": state["_ctor_param"]["seed"]}
            state = {name: value for name, value in state.items() if name[0] != "_"} | seeds
        elif (number := state.pop("format")) > PICKLE_FORMAT:
            raise ValueError(f"this family was pickled in format {number}: upgrade tailtiles")
        Continuous.__init__(self, name=state["name"], shapes=state["shapes"])
        for name, value in state.items():
            setattr(self, name, value)

    def freeze(self, /, *args: Any, **kwds: Any) -> Any:
        """The law with these parameters."""
        return _Frozen(self, *args, **kwds)

    pdf = _pdf = _function("pdf", "The probability density at `x`.")
    logpdf = _logpdf = _function("logpdf", "The log density, finite where the density underflows.")
    cdf = _cdf = _function("cdf", "P(X <= x), to full relative precision.")
    logcdf = _logcdf = _function("logcdf", "The logarithm of `cdf`, finite where that underflows.")
    sf = _sf = _function("sf", "P(X > x), to full relative precision.")
    logsf = _logsf = _function("logsf", "The logarithm of `sf`, finite where that underflows.")
    ppf = _ppf = _function("ppf", "The least x with ``cdf(x) >= q``; NaN for q outside [0, 1].")
    isf = _isf = _function("isf", "The least x with ``sf(x) <= q``; NaN for q outside [0, 1].")

    def support(self, *args: Any, **kwds: Any) -> tuple[Any, ...]:
        """The lowest and the highest value. A stable law has an end if alpha < 1 = abs(beta)."""
        return summaries.support(self._in_force(), self._parameters(*args, **kwds))

    def interval(self, confidence: ArrayLike, *args: Any, **kwds: Any) -> tuple[Any, Any]:
        """The interval that has this probability, and equal tails on either side."""
        level = bare_doubles("confidence", confidence)
        if ((level < 0) | (level > 1)).any():
            raise ValueError(f"confidence must be between 0 and 1 inclusive, got {confidence!r}")
        tail = (1 - level) / 2
        return self.ppf(tail, *args, **kwds), self.isf(tail, *args, **kwds)

    def stats(self, *args: Any, **kwds: Any) -> Any:
        """The mean, variance, skewness and excess kurtosis: those of "mvsk" that are in `moments`.

        By default ``moments="mv"``. With a heavy tail, the variance is infinite and the last two
        are NaN. A mean that diverges is infinite with one heavy tail, and NaN with two.
        """
        if len(args) > self.numargs + 2 and "moments" not in kwds:
            args, kwds["moments"] = args[:-1], args[-1]
        moments = kwds.pop("moments", "mv")
        letters = [letter for letter in "mvsk" if letter in moments]
        found = summaries.statistics(letters, self._in_force(), self._parameters(*args, **kwds))
        return found[0] if len(found) == 1 else tuple(found)

    def std(self, *args: Any, **kwds: Any) -> Any:
        """The standard deviation, which is infinite with a heavy tail."""
        return summaries.statistics("d", self._in_force(), self._parameters(*args, **kwds))[0]

    def entropy(self, *args: Any, **kwds: Any) -> Any:
        """The differential entropy, in nats."""
        return summaries.entropy(self._in_force(), self._parameters(*args, **kwds))

    def moment(self, order: ArrayLike, *args: Any, **kwds: Any) -> Any:
        """The mean of ``X**order``, for a whole order from 0 up.

        One that diverges is infinite, or NaN if it does so with both signs.
        """
        return summaries.moment(order, self._in_force(), self._parameters(*args, **kwds))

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
            Those of `scipy.integrate.quad`. `epsabs` and `epsrel` bound the error in the
            conditional mean. With `points` or `weight`, SciPy's own integral over x is used.

        Warns
        -----
        scipy.integrate.IntegrationWarning
            If the error may be over 1e-6 of the mean of ``abs(func)``, as when `func` oscillates
            in a heavy tail, or the integral diverges.

        Notes
        -----
        `func` is called some thousands of times, at the law's quantiles, and never on a bound. Its
        steps and kinks, as in a tail's indicator or a put, are found, and the result is right to
        1e-6. An `OverflowError` from it is ignored in a tail too faint to matter.

        **Two things can be missed, in silence.** One is a window or a spike that holds under 1e-3
        of the probability between `lb` and `ub`. The other is a step or a kink in a tail of under
        1e-12, or of under 1e-100 if `func` is 0 up to there. Give the ends of such a window or tail
        as `lb` and `ub`.
        """
        if kwds.get("points") is not None or kwds.get("weight") is not None:
            return super().expect(func, args, loc, scale, lb, ub, conditional, **kwds)
        low = bare_doubles("lb", -math.inf if lb is None else lb)
        high = bare_doubles("ub", math.inf if ub is None else ub)
        of_law = partial(expectations.expectation, func, conditional, kwds)
        parameters = plain(self._parameters(*args, loc=loc, scale=scale))
        return of_each_law(of_law, self._in_force(), *parameters, low, high)

    @quiet
    def nnlf(self, theta: Any, x: ArrayLike) -> Any:
        """Minus the log-likelihood of `theta`: the shapes, `loc` and `scale`.

        It is infinite for bad parameters, and for data outside the support.
        """
        if len(theta) != self.numargs + 2:
            error = TypeError if len(theta) >= 2 else ValueError  # as in SciPy
            raise error(f"theta must hold {self.shapes}, loc and scale, got {theta!r}")
        total = -np.sum(self.logpdf(x, *theta), axis=0)  # NaN if the terms are infinite both ways
        return np.where(np.isnan(total), np.inf, total)[()]

    def fit_loc_scale(self, data: ArrayLike, *args: Any) -> Any:
        """SciPy's estimate of `loc` and `scale` from the mean and variance, given the shapes."""
        return super().fit_loc_scale(bare_doubles("data", data), *args)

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
        scipy.stats.FitError
            If the data cannot be fitted at all, as when a value is not finite, or there are fewer
            distinct values than free parameters. The error is a `ValueError` too.

        Warns
        -----
        RuntimeWarning
            Wherever `tailtiles.Stable.fit` warns. Equal values, such as repeated prices, give a
            result with a warning: enough of them make the likelihood unbounded at a small alpha,
            and the result is its peak away from that pole. If every ascent runs up the pole, the
            result is the best law above a bound on alpha, and the warning says that this is no
            estimate.
        """
        return fitting.fit(self._in_force(), super().fit, data, args, kwds)

    # SciPy's other hooks, which it calls for the law at loc 0 and scale 1.
    _entropy = vecentropy = entropy
    _munp = generic_moment = moment

    def _get_support(self, *shapes: Any, **named: Any) -> tuple[Any, ...]:
        # A truncated or moved random variable hands over its own parameters too, as lb or loc.
        return self.support(*shapes, **{k: named[k] for k in ("alpha", "beta") if k in named})

    def _argcheck(self, alpha: Any, beta: Any = 0.0) -> Any:
        return summaries.is_shape(self._in_force(), alpha, beta)

    def _stats(self, *shapes: Any, moments: str = "mvsk", **named: Any) -> Any:
        return self.stats(*shapes, moments="mvsk", **named)
