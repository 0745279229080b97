"""A law's tables, built, for compiled code."""

import importlib
from pathlib import Path
from typing import Any, Self

from .._base.arguments import Array, Real, Seed, real
from .._base.drawing import draw
from .._base.immutable import Immutable
from .._base.regions import LINE
from .._native import core

ADDRESSES = "state", "draw", "fill", "draw_between", "after_spare", "strips", "box_count", "bits"
((NO_LOW, NO_HIGH),) = LINE


def get_include() -> str:
    """The folder of ``tailtiles.h``, for C and Cython code that takes a `Sampler`'s capsule.

    Examples
    --------
    >>> import os
    >>> "tailtiles.h" in os.listdir(tt.get_include())
    True
    """
    return str(Path(__file__).parent / "include")


class Sampler(Immutable):
    """Draws from one law by one method, in Python, Numba, Cython or C.

    A law's `sampler` method makes one. It gives the bits of that law's `sample`. It is immutable
    and pickles as its law and method, and threads may share it. Pass it to a Numba function as
    an argument.

    Examples
    --------
    >>> law = tt.Stable(1.7).truncate(-50, 50)
    >>> jumps, rng = law.sampler("ziggurat"), np.random.default_rng(1)
    >>> jumps.draw(rng) == law.sample(rng=1, method="ziggurat")
    True
    """

    __slots__ = ("__weakref__", "_addresses", "_capsule", "_law", "_method", "_tables")
    _law: Any  # anything with a `sampler` method
    _method: str
    _tables: core.Tables
    _capsule: object
    _addresses: tuple[int, ...]  # for Numba, in the order of ADDRESSES

    def __init__(self) -> None:
        raise TypeError("a Sampler comes from a law: call law.sampler()")

    @classmethod
    def _of(cls, law: object, method: str, tables: core.Tables) -> Self:
        sampler = object.__new__(cls)
        capsule, addresses = tables.capsule(), tuple(map(tables.addresses().get, ADDRESSES))
        sampler._set(
            _law=law, _method=method, _tables=tables, _capsule=capsule, _addresses=addresses
        )
        return sampler

    def draw(self, rng: Seed, low: Real = NO_LOW, high: Real = NO_HIGH) -> float:
        """One draw.

        Parameters
        ----------
        rng : Generator
            Outside compiled code, anything that `Stable.sample` takes.
        low, high : float, optional
            Bounds for this draw, within the law's own. Only the staircase takes them.

        Raises
        ------
        ValueError
            If the bounds have no probability, or the method takes none. Inside Numba's `prange`,
            which cannot raise, the draw is NaN instead, with a `RuntimeWarning`.

        Examples
        --------
        >>> waits, rng = tt.MittagLeffler(0.9).sampler("staircase"), np.random.default_rng(1)
        >>> waits.draw(rng) > 0, 5 <= waits.draw(rng, 5, 6) <= 6
        (True, True)
        """
        if low is NO_LOW and high is NO_HIGH:
            x = self._tables.few(None, rng)
            return float(draw(self._tables, None, rng, None) if x is None else x)
        if (within := self._tables.between(rng, low, high)) is not None:
            return within
        low, high = real("low", low), real("high", high)
        if self._method != "staircase" and (low, high) != (NO_LOW, NO_HIGH):
            raise ValueError(
                f"a sampler of the method {self._method!r} takes no bounds, got low={low!r} and "
                f"high={high!r}: use law.sampler('staircase')"
            )
        return float(self._law.sample(low=low, high=high, rng=rng, method=self._method))

    def fill(self, rng: Seed, out: Array) -> Array:
        """Fill an array in the order of its memory, and return it.

        Parameters
        ----------
        rng : Generator
            As for `draw`.
        out : ndarray
            Contiguous, and of float64.

        Examples
        --------
        >>> tt.Stable(1.5).sampler().fill(np.random.default_rng(1), np.empty((2, 3))).shape
        (2, 3)
        """
        if out is None:
            raise TypeError("out must be an array of native float64, got None")
        draw(self._tables, None, rng, out)
        return out

    @property
    def capsule(self) -> object:
        """A PyCapsule named "tailtiles.Sampler", which holds the struct of ``tailtiles.h``.

        It has the functions `draw`, `fill` and `draw_between`. The macro `TAILTILES_TAKES_BOUNDS`
        tells a staircase's from any other, and from that of version 0.2, which lacks the last.
        """
        return self._capsule

    @property
    def _numba_type_(self) -> object:
        """Numba asks this before its first compilation has loaded the package's entry point."""
        return importlib.import_module(f"{__package__}.numba_sampler").SAMPLER

    def __reduce__(self) -> tuple[object, ...]:
        return self._law.sampler, (self._method,)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sampler):
            return NotImplemented
        return (self._law, self._method) == (other._law, other._method)

    def __hash__(self) -> int:
        return hash((self._law, self._method))

    def __repr__(self) -> str:
        return f"{self._law!r}.sampler({self._method!r})"
