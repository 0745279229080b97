"""The members of a law that give densities, probabilities and quantiles."""

import math
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import Array, Real, real_array
from .._base.caller import quiet
from .._native import core
from .sampling import WithSampling


class WithDistribution(WithSampling):
    """A law with its distribution functions."""

    __slots__ = ()

    @property
    def _distribution(self) -> core.Distribution:
        return self._keep(
            "distribution", lambda: core.Distribution(self._branches, np.array(self._region))
        )

    def support(self) -> tuple[float, float]:
        """The lowest and the highest value of the law.

        Examples
        --------
        >>> tt.Stable(0.5, 1).truncate(high=3).support()
        (0.0, 3.0)
        """
        intervals = self.intervals
        return intervals[0][0], intervals[-1][1]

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
        x = np.require(real_array(name, values), float, ["C", "A"])
        return self._distribution.evaluate(function, x)[()]

    @overload
    def pdf(self, x: Real) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Array: ...
    def pdf(self, x: ArrayLike) -> Any:
        """The probability density.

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
    def cdf(self, x: Real) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Array: ...
    def cdf(self, x: ArrayLike) -> Any:
        """P(X <= x), to full relative precision.

        Parameters
        ----------
        x : array_like

        Examples
        --------
        >>> print(round(tt.Stable(1).cdf(1), 7))
        0.75
        """
        return self._evaluate("cdf", "x", x)

    @overload
    def logcdf(self, x: Real) -> float: ...
    @overload
    def logcdf(self, x: ArrayLike) -> Array: ...
    def logcdf(self, x: ArrayLike) -> Any:
        """The logarithm of `cdf`.

        Parameters
        ----------
        x : array_like

        Examples
        --------
        >>> print(round(tt.Stable(2).logcdf(-100), 7))
        -2505.177735
        """
        return self._evaluate("logcdf", "x", x)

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
