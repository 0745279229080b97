"""The members of a law that draw."""

from typing import Literal, TypeAlias, overload

import numpy as np

from .._base.arguments import REJECTION, Array, Real, Seed, Size, choice, rejection_bound
from .._base.conditioned import Conditioned
from .._base.drawing import draw
from .._base.tiling import Tiling
from .._compiled.sampler import Sampler
from .._native import core
from .columns import ColumnTiling

Method: TypeAlias = Literal["tiles", "ziggurat"]
METHODS = "tiles", "ziggurat"


def method_name(method: object) -> str:
    """A sampling method."""
    return choice("method", method, METHODS)


class WithSampling(Conditioned):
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
