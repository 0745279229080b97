"""The members of a law that draw."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import MITTAG_LEFFLER, REJECTION, Array, Real, Seed, Size, rejection_bound
from .._base.drawing import draw
from .._base.regions import LINE
from .._base.tiling import Tiling
from .._compiled.sampler import NO_HIGH, NO_LOW, Sampler
from .._native import core
from .branched import Branched
from .columns import ColumnTiling
from .elements import METHODS, Method, arrays_of, draw_elements, method_name, stepped_law


class WithSampling(Branched):
    """A law with its three methods of drawing."""

    __slots__ = ()

    def _tiles(self, rejection: float = REJECTION) -> core.Tiles:
        def build() -> core.Tiles:
            return core.Tiles(self._branches, np.array(self._region), rejection)

        return self._keep("tiles", build) if rejection == REJECTION else build()

    def _in_the_core(self) -> tuple[str, float, float, float, float]:
        """The parameterization, alpha, beta, loc and scale."""
        own: dict[str, Any] = {"parameterization": MITTAG_LEFFLER, "beta": 0.0, "loc": 0.0}
        own |= self._parameters
        return own["parameterization"], self.alpha, own["beta"], own["loc"], self.scale

    def _tables(self, method: object) -> core.Tables:
        if (name := method_name(method)) == "tiles":
            return self._tiles()
        if name == "staircase":
            return self._keep(name, lambda: stepped_law(self._region, *self._in_the_core()))
        return self._keep("ziggurat", lambda: core.Ziggurat(self._branches, np.array(self._region)))

    @overload
    def sample(
        self,
        size: None = None,
        *,
        low: Real = NO_LOW,
        high: Real = NO_HIGH,
        rng: Seed = None,
        method: Method = "tiles",
        out: None = None,
    ) -> float: ...
    @overload
    def sample(
        self,
        size: Size | None = None,
        *,
        low: ArrayLike = NO_LOW,
        high: ArrayLike = NO_HIGH,
        rng: Seed = None,
        method: Method = "tiles",
        out: Array | None = None,
    ) -> Array: ...
    def sample(
        self,
        size: Size | None = None,
        *,
        low: ArrayLike = NO_LOW,
        high: ArrayLike = NO_HIGH,
        rng: Seed = None,
        method: Method = "tiles",
        out: Array | None = None,
    ) -> float | Array:
        """Draw from the law, with the bits that `stable` or `mittag_leffler` would give.

        The same generator state and method give the same bits on any CPU, however the draws are
        split into calls.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. Without `size` or `out`, it is one float.
        low, high : array_like, optional
            Further bounds, which broadcast. Each pair is intersected with the law's region.
        rng : Generator, BitGenerator, RandomState, seed or None, optional
            Goes through `numpy.random.default_rng`.
        method : {"tiles", "ziggurat", "staircase"}, optional
            All are exact. The tiles need no set-up to speak of. The Ziggurat is for many draws from
            one region, and the staircase for many that each have their own bounds.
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
        >>> (tt.Stable(1.8).sample(low=[0, 1e30], rng=1, method="staircase") >= [0, 1e30]).all()
        np.True_
        """
        is_named = type(method) is str  # the shortcuts leave any other method to be refused
        if low is NO_LOW and high is NO_HIGH:
            if out is None and is_named and method in METHODS and method in self._kept:
                draws: float | Array | None = self._kept[method].few(size, rng)
                if draws is not None:
                    return draws
            return draw(self._tables(method), size, rng, out)
        if size is None and out is None and is_named and method == "staircase":
            tables = self._kept.get(method) or self._tables(method)
            if (x := tables.between(rng, low, high)) is not None:
                return x
        bounds = arrays_of([low, high])
        if not (bounds[0].ndim or bounds[1].ndim):
            return self._part(*map(float, bounds)).sample(size, rng=rng, method=method, out=out)
        parameterization, *parameters = self._in_the_core()
        arrays = [*map(np.array, parameters), *bounds]
        region = None if self._region == LINE else self._region
        return draw_elements(parameterization, arrays, region, self._part, size, rng, method, out)

    def _part(self, *element: float) -> "WithSampling":
        """The law between an element's bounds, which are the last two of its values."""
        law = self.truncate(*element[-2:])
        # The latest part is kept, so that the same bounds again find their tables built.
        latest = self if law == self else self._kept.get("latest")
        if law != latest:
            latest = self._kept["latest"] = law
        return latest

    def sampler(self, method: Method = "tiles") -> Sampler:
        """The law's tables, built, to draw from inside Numba, Cython or C.

        Parameters
        ----------
        method : {"tiles", "ziggurat", "staircase"}, optional
            As for `sample`. One draw at a time, the Ziggurat is the fastest, and only the staircase
            takes new bounds for each.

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
