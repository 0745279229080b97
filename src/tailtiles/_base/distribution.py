"""The members that give densities, probabilities and quantiles, for any kind of law."""

import math
from collections.abc import Callable
from typing import Any, Protocol, overload

import numpy as np
from numpy.typing import ArrayLike

from .arguments import Array, Real, Seed, Size, real_array
from .caller import quiet
from .conditioned import Conditioned


class Distribution(Protocol):
    """What computes a law's functions: the core for a built-in law, quadrature for a user's map."""

    @property
    def log_mass(self) -> float:
        """The logarithm of the region's probability under the whole law."""

    def evaluate(self, name: str, x: Array) -> Array:
        """The member of that name, from `pdf` to `isf`, as a new array of x's shape."""

    def between(self, x: Array, y: Array, logarithm: bool) -> Array:
        """P(x < X <= y), or its logarithm, for flat arrays of one length."""


def contiguous_doubles(name: str, values: ArrayLike) -> Array:
    """A user's points, as the core can read them."""
    x = np.asarray(real_array(name, values), float, "C")
    return x if x.flags.aligned else x.copy()


class WithDistribution(Conditioned):
    """A law with its distribution functions. Subclasses supply `_distribution` and `sample`."""

    __slots__ = ()
    sample: Callable[..., Any]

    @property
    def _distribution(self) -> Distribution:
        raise NotImplementedError

    @property
    def log_mass(self) -> float:
        """The logarithm of `mass`, which is finite where that underflows.

        Examples
        --------
        >>> round(tt.Stable(2).truncate(high=-1000).log_mass, 3)
        -250007.48
        """
        return self._distribution.log_mass

    @property
    @quiet
    def mass(self) -> float:
        """The probability of the region under the untruncated law.

        Examples
        --------
        >>> f"{tt.Stable(1.8).truncate(low=1000).mass:.3e}"
        '3.647e-07'
        """
        return math.exp(self.log_mass)

    def _evaluate(self, function: str, name: str, values: ArrayLike) -> Any:
        return self._distribution.evaluate(function, contiguous_doubles(name, values))[()]

    def _between(self, x: ArrayLike, y: ArrayLike, logarithm: bool) -> Any:
        first, second = contiguous_doubles("x", x), contiguous_doubles("y", y)
        try:
            first, second = np.broadcast_arrays(first, second)
        except ValueError:
            raise ValueError(
                f"x and y must broadcast together, got shapes {first.shape} and {second.shape}"
            ) from None
        p = self._distribution.between(first.ravel(), second.ravel(), logarithm)
        return p.reshape(first.shape)[()]

    @overload
    def pdf(self, x: Real) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Array: ...
    def pdf(self, x: ArrayLike) -> Any:
        """The probability density.

        Like every function from here to `isf`, it is that of the truncated law, works elementwise,
        and gives NaN for NaN.

        Parameters
        ----------
        x : array_like

        Examples
        --------
        >>> print(round(tt.Stable(1).pdf(0) * np.pi, 7))
        1.0
        """
        return self._evaluate("pdf", "x", x)

    @overload
    def logpdf(self, x: Real) -> float: ...
    @overload
    def logpdf(self, x: ArrayLike) -> Array: ...
    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of the density, which is finite where that underflows.

        Parameters
        ----------
        x : array_like

        Examples
        --------
        >>> print(round(tt.Stable(1.4, -1).logpdf(15), 7))
        -426.0724094
        """
        return self._evaluate("logpdf", "x", x)

    @overload
    def cdf(self, x: Real, y: Real | None = None) -> float: ...
    @overload
    def cdf(self, x: ArrayLike, y: ArrayLike | None = None) -> Array: ...
    def cdf(self, x: ArrayLike, y: ArrayLike | None = None) -> Any:
        """P(X <= x), or P(x < X <= y), to full relative precision.

        Parameters
        ----------
        x : array_like
        y : array_like, optional
            It broadcasts against `x`. Where it is not above `x`, the probability is 0, and not
            negative as in SciPy.

        Examples
        --------
        >>> print(round(tt.Stable(1).cdf(1), 7))
        0.75
        >>> print(f"{tt.Stable(1.5).cdf(1e3, 1e3 + 1e-9):.4e}")
        9.4626e-18
        """
        return self._evaluate("cdf", "x", x) if y is None else self._between(x, y, False)

    @overload
    def logcdf(self, x: Real, y: Real | None = None) -> float: ...
    @overload
    def logcdf(self, x: ArrayLike, y: ArrayLike | None = None) -> Array: ...
    def logcdf(self, x: ArrayLike, y: ArrayLike | None = None) -> Any:
        """The logarithm of `cdf`.

        Parameters
        ----------
        x : array_like
        y : array_like, optional

        Examples
        --------
        >>> print(round(tt.Stable(2).logcdf(-100), 7))
        -2505.177735
        """
        return self._evaluate("logcdf", "x", x) if y is None else self._between(x, y, True)

    @overload
    def sf(self, x: Real) -> float: ...
    @overload
    def sf(self, x: ArrayLike) -> Array: ...
    def sf(self, x: ArrayLike) -> Any:
        """P(X > x), to full relative precision.

        Parameters
        ----------
        x : array_like

        Examples
        --------
        >>> print(round(tt.MittagLeffler(0.5).sf(900), 7))
        0.0187959
        """
        return self._evaluate("sf", "x", x)

    @overload
    def logsf(self, x: Real) -> float: ...
    @overload
    def logsf(self, x: ArrayLike) -> Array: ...
    def logsf(self, x: ArrayLike) -> Any:
        """The logarithm of `sf`.

        Parameters
        ----------
        x : array_like

        Examples
        --------
        >>> print(round(tt.MittagLeffler(1).logsf(800), 7))
        -800.0
        """
        return self._evaluate("logsf", "x", x)

    @overload
    def ppf(self, q: Real) -> float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Array: ...
    def ppf(self, q: ArrayLike) -> Any:
        """The least x with ``cdf(x) >= q``; NaN for a q outside [0, 1].

        Parameters
        ----------
        q : array_like

        Examples
        --------
        >>> print(round(tt.Stable(1).ppf(0.75), 7))
        1.0
        """
        return self._evaluate("ppf", "q", q)

    @overload
    def isf(self, q: Real) -> float: ...
    @overload
    def isf(self, q: ArrayLike) -> Array: ...
    def isf(self, q: ArrayLike) -> Any:
        """The least x with ``sf(x) <= q``; NaN for a q outside [0, 1].

        Parameters
        ----------
        q : array_like

        Examples
        --------
        >>> print(round(tt.MittagLeffler(1).isf(1e-300), 7))
        690.7755279
        """
        return self._evaluate("isf", "q", q)

    def median(self) -> float:
        """``ppf(0.5)``.

        Examples
        --------
        >>> tt.Stable(0.7, loc=3).median()
        3.0
        """
        return float(self.ppf(0.5))

    @overload
    def rvs(self, size: None = None, random_state: Seed = None) -> float: ...
    @overload
    def rvs(self, size: Size, random_state: Seed = None) -> Array: ...
    def rvs(self, size: Size | None = None, random_state: Seed = None) -> float | Array:
        """`sample`, under the names that scikit-learn and SciPy call.

        **It ignores** `numpy.random.seed`: without a `random_state`, each call takes fresh entropy.
        The objects of `tailtiles.stats` do follow that seed.

        Examples
        --------
        >>> tt.Stable(1.5).rvs(3, random_state=np.random.RandomState(1)).shape
        (3,)
        """
        draws: float | Array = self.sample(size, rng=random_state)
        return draws
