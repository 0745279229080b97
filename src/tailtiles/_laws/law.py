"""The members that the stable and Mittag-Leffler laws share."""

import math
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import (
    METHODS,
    REJECTION,
    Array,
    Real,
    Seed,
    Size,
    method_name,
    real_array,
    rejection_bound,
)
from .._base.caller import quiet
from .._base.conditioned import Conditioned
from .._base.drawing import draw
from .._base.tiling import Tiling
from .._compiled.sampler import Sampler
from .._native import core
from .columns import ColumnTiling
from .scipy_variable import random_variable

Method: TypeAlias = Literal["tiles", "ziggurat"]


class Law(Conditioned):
    """A law that the C core knows."""

    __slots__ = ()

    @property
    def _branches(self) -> core.Branches:
        branches: core.Branches = self._map
        return branches

    def _whole_support(self) -> tuple[float, float]:
        return self._branches.support

    def _open_ends(self, low: float, high: float) -> tuple[float, float]:
        return self._branches.open_ends(low, high)

    def _tiles(self, rejection: float = REJECTION) -> core.Tiles:
        def build() -> core.Tiles:
            return core.Tiles(self._branches, np.array(self._region), rejection)

        return self._keep("tiles", build) if rejection == REJECTION else build()

    def _tables(self, method: object) -> core.Tables:
        if method_name(method) == "tiles":
            return self._tiles()
        return self._keep("ziggurat", lambda: core.Ziggurat(self._branches, np.array(self._region)))

    @property
    def _distribution(self) -> core.Distribution:
        return self._keep(
            "distribution", lambda: core.Distribution(self._branches, np.array(self._region))
        )

    @property
    def alpha(self) -> float:
        """The index."""
        return float(self._parameters["alpha"])

    @property
    def scale(self) -> float:
        """The scale."""
        return float(self._parameters["scale"])

    @overload
    def sample(
        self, size: None = None, *, rng: Seed = None, method: Method = "tiles", out: None = None
    ) -> float: ...
    @overload
    def sample(
        self, size: Size, *, rng: Seed = None, method: Method = "tiles", out: Array | None = None
    ) -> Array: ...
    @overload
    def sample(
        self, size: None = None, *, rng: Seed = None, method: Method = "tiles", out: Array
    ) -> Array: ...
    def sample(
        self,
        size: Size | None = None,
        *,
        rng: Seed = None,
        method: Method = "tiles",
        out: Array | None = None,
    ) -> float | Array:
        """Draw from the law.

        The same generator state and method give the same bits on any CPU, however the draws are
        split into calls.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. Without `size` or `out`, it is one float.
        rng : Generator, BitGenerator, seed or None, optional
            Goes through `numpy.random.default_rng`.
        method : {"tiles", "ziggurat"}, optional
            Both are exact. The Ziggurat draws faster, and takes milliseconds to set up.
        out : ndarray, optional
            A contiguous float64 array to fill.

        Returns
        -------
        float or ndarray
            A draw beyond the largest double is infinite.

        Examples
        --------
        >>> tt.Stable(1.8).truncate(high=-12).sample(3, rng=1).shape
        (3,)
        """
        if out is None and type(method) is str and method in METHODS and method in self._kept:
            draws: float | Array | None = self._kept[method].few(size, rng)
            if draws is not None:
                return draws
        return draw(self._tables(method), size, rng, out)

    def sampler(self, method: Method = "tiles") -> Sampler:
        """The law's tables, built, to draw from inside Numba, Cython or C.

        Parameters
        ----------
        method : {"tiles", "ziggurat"}, optional
            As for `sample`. One draw at a time, the Ziggurat is many times faster.

        Returns
        -------
        Sampler

        Examples
        --------
        >>> tt.MittagLeffler(0.8).sampler("ziggurat")
        MittagLeffler(alpha=0.8, scale=1.0).sampler('ziggurat')
        """
        return Sampler._of(self, method_name(method), self._tables(method))

    def tiling(self, rejection: Real = REJECTION) -> Tiling:
        """The tiles that cover the region. At the default, they are those that `sample` uses.

        Parameters
        ----------
        rejection : float, optional
            The share of candidates that may be rejected, from 1e-6 to below 1.

        Returns
        -------
        Tiling

        Examples
        --------
        >>> tt.Stable(1.8).truncate(high=-12).tiling(0.05).rejection < 0.05
        True
        """
        return ColumnTiling(self._tiles(rejection_bound(rejection)), self._branches)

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
        y = np.empty(x.shape)
        self._distribution.evaluate(function, x.ravel(), y.ravel())
        return y[()]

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

    def to_scipy(self) -> Any:
        """This law as a SciPy random variable, which draws through `sample`.

        It needs SciPy 1.16 or later. A moment that diverges is infinite or NaN.

        Returns
        -------
        scipy.stats.ContinuousDistribution

        Examples
        --------
        >>> print(round(tt.Stable(1).to_scipy().icdf(0.75), 7))
        1.0
        """
        return random_variable(self)
