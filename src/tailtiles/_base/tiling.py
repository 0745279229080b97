"""The public view of a set of tiles."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple, overload

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .arguments import Array, Seed, Size
from .caller import quiet
from .drawing import Tables, draw


class Extents(NamedTuple):
    """The arrays behind a `Tiling`'s properties of the same names."""

    u: Array
    w: Array
    v: Array
    v_complement: Array
    inner: Array
    inner_w: Array
    probability: Array
    kind: NDArray[np.str_]


class Candidates(NamedTuple):
    """Points tried in the tiles, for plots."""

    w: Array
    v: Array
    v_complement: Array
    accepted: NDArray[np.bool_]


class Tiling(ABC):
    """Tiles that cover a region's preimage in the unit square. A law's `tiling` method makes one.

    ``len()`` counts the tiles. The arrays have a row for each, except that a `Transform`'s equal
    squares are merged into larger ones inside the region.

    Examples
    --------
    >>> tiling = tt.Stable(1.8).truncate(high=-12).tiling()
    >>> tiling.v.shape == (len(tiling), 2)
    True
    >>> bool(tiling.sample(100, rng=1).max() <= -12)
    True
    """

    _tables: Tables

    @abstractmethod
    def __len__(self) -> int: ...

    @property
    @abstractmethod
    def rejection(self) -> float:
        """A bound on the share of candidates that are rejected."""

    @abstractmethod
    def _measure(self) -> Extents: ...

    @abstractmethod
    def _candidates(self, count: int, rng: Generator) -> Candidates: ...

    @cached_property
    @quiet
    def _extents(self) -> Extents:
        extents = self._measure()
        for array in extents:
            array.flags.writeable = False
        return extents

    @property
    def u(self) -> Array:
        """Each tile's range of u. A sheared tile's is measured from the edge of its band."""
        return self._extents.u

    @property
    def w(self) -> Array:
        """``-log(u)``, which resolves the tails that lie within rounding of u = 0 or 1."""
        return self._extents.w

    @property
    def v(self) -> Array:
        """Each tile's range of v. Like the other ranges, it has the shape (rows, 2)."""
        return self._extents.v

    @property
    def v_complement(self) -> Array:
        """``1 - v``, to full relative precision: a far right tail lies within rounding of v = 1."""
        return self._extents.v_complement

    @property
    def inner(self) -> Array:
        """The part of each tile's range of u that no isoline cuts, which may be empty."""
        return self._extents.inner

    @property
    def probability(self) -> Array:
        """The chance that a candidate comes from each row."""
        return self._extents.probability

    @property
    def kind(self) -> NDArray[np.str_]:
        """``"plain"``, ``"sheared"``, ``"square"``, ``"rectangle"``, or ``"ramp"``.

        A ramp is too thin for the square, and its ranges are NaN.
        """
        return self._extents.kind

    @overload
    def sample(self, size: None = None, *, rng: Seed = None, out: None = None) -> float: ...
    @overload
    def sample(self, size: Size, *, rng: Seed = None, out: Array | None = None) -> Array: ...
    @overload
    def sample(self, size: None = None, *, rng: Seed = None, out: Array) -> Array: ...
    def sample(
        self, size: Size | None = None, *, rng: Seed = None, out: Array | None = None
    ) -> float | Array:
        """Draw from the region through these tiles.

        Parameters
        ----------
        size, rng, out
            As for `Stable.sample`.

        Examples
        --------
        >>> tt.MittagLeffler(0.9).truncate(low=5).tiling(0.2).sample(rng=1) >= 5
        True
        """
        return draw(self._tables, size, rng, out)

    def __repr__(self) -> str:
        return f"<Tiling of {len(self)} tiles, rejection at most {self.rejection:.3g}>"
