"""The law of a user's own map."""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import (
    REJECTION,
    Array,
    Real,
    Seed,
    Size,
    choice,
    real_array,
    rejection_bound,
)
from .._base.caller import quiet
from .._base.conditioned import Conditioned
from .._base.drawing import draw
from .._base.tiling import Tiling
from .squares import Squares, SquareTiling
from .user_map import Function, UserMap

MAX_BREAKS = 200


def _breaks(name: str, value: ArrayLike) -> tuple[float, ...]:
    points = np.unique(real_array(name, value).astype(float))
    if not np.all((points >= 0) & (points <= 1)):
        raise ValueError(f"{name} must lie in [0, 1], got {value!r}")
    if len(points) > MAX_BREAKS:
        raise ValueError(f"{name} must hold at most {MAX_BREAKS} points, got {len(points)}")
    return tuple(points[(points > 0) & (points < 1)].tolist())


class Transform(Conditioned):
    """The law of ``f(U, V)``, for independent uniform U and V.

    It is sampled on a region by the paper's algorithm: equal square tiles, classified by their
    corners. The cost of the set-up grows as the region gets rarer.

    Parameters
    ----------
    f : callable
        Takes two arrays of points in the open unit square, and returns an array of their shape.
        Between the breaks it must be monotone in each argument. That is checked on a grid, which
        can miss a narrow bump.
    u_breaks, v_breaks : sequence of floats, optional
        Where `f` turns or jumps.

    Examples
    --------
    >>> gamma = tt.Transform(lambda u, v: -np.log(u) - np.log(v))
    >>> bool(gamma.truncate(low=5).sample(1000, rng=1).min() >= 5)
    True
    """

    __slots__ = ()

    def __init__(self, f: Function, *, u_breaks: ArrayLike = (), v_breaks: ArrayLike = ()) -> None:
        if not callable(f):
            raise TypeError(f"f must be callable as f(u, v), got {f!r}")
        in_u, in_v = _breaks("u_breaks", u_breaks), _breaks("v_breaks", v_breaks)
        self._assign({"f": f, "u_breaks": in_u, "v_breaks": in_v}, UserMap(f, in_u, in_v))

    def _squares(self, rejection: float = REJECTION) -> Squares:
        @quiet
        def build() -> Squares:
            return Squares(self._map, self._region, rejection)

        return self._keep("tiles", build) if rejection == REJECTION else build()

    @overload
    def sample(
        self, size: None = None, *, rng: Seed = None, method: str = "tiles", out: None = None
    ) -> float: ...
    @overload
    def sample(
        self,
        size: Size | None = None,
        *,
        rng: Seed = None,
        method: str = "tiles",
        out: Array | None = None,
    ) -> Array: ...
    def sample(
        self,
        size: Size | None = None,
        *,
        rng: Seed = None,
        method: str = "tiles",
        out: Array | None = None,
    ) -> float | Array:
        """Draw from the law.

        Parameters
        ----------
        size, rng, out
            As for `Stable.sample`.
        method : {"tiles"}, optional
            There is no density to build a Ziggurat from.

        Examples
        --------
        >>> 0 < tt.Transform(np.maximum).sample(rng=1) < 1
        True
        """
        choice("method", method, ("tiles",))
        return draw(self._squares(), size, rng, out)

    def tiling(self, rejection: Real = REJECTION) -> Tiling:
        """The squares that cover the region. At the default, they are those that `sample` uses.

        Parameters
        ----------
        rejection : float, optional
            The share of candidates that may be rejected, from 1e-6 to below 1.

        Returns
        -------
        Tiling

        Examples
        --------
        >>> tt.Transform(np.add).truncate(high=0.5).tiling(0.1).rejection < 0.1
        True
        """
        return SquareTiling(self._squares(rejection_bound(rejection)))
