"""`Transform`, the public law of a user's own map.

It checks the arguments, and builds each table on first use: the probe, the tiles, the Ziggurat and
the distribution. The fallbacks are here too: squares give way to rectangles, and so does the
Ziggurat.
"""

from contextlib import nullcontext, suppress
from typing import Any, overload

from numpy.typing import ArrayLike

from .._base.arguments import REJECTION, Array, Real, Seed, Size, choice, rejection_bound
from .._base.caller import quiet
from .._base.distribution import WithDistribution
from .._base.drawing import draw
from .._base.tiling import Tiling
from .drawing import MapTables
from .probabilities.distribution import MapDistribution
from .probe.probe import Probe
from .refusals import MapError, TooSmallError
from .signature import check_signature
from .tiles.cover import Cover, CoverTiling
from .tiles.rectangles import rectangles
from .tiles.squares import Squares
from .user_map import Function, UserMap, ordered_breaks
from .ziggurat import Ziggurat

METHODS = "tiles", "ziggurat"


class Transform(WithDistribution):
    """The law of ``f(U, V)``, for independent uniform U and V.

    It is sampled on a region through tiles of the unit square, classified by their corners. Its
    distribution functions come from `f` alone, to 1e-6 of their size or better.

    Parameters
    ----------
    f : callable
        Takes two arrays of points in the open unit square, and returns an array of their shape.
        Between the breaks it must be monotone in each argument. That is checked on a grid, which
        can miss a narrow bump. A scalar function goes through `numpy.vectorize` or
        `numpy.frompyfunc`.
    u_breaks, v_breaks : sequence of floats, optional
        Where `f` turns, or jumps against its direction: up to 200 on each axis. Other kinks and
        steps need not be listed.
    tiles : {"auto", "rectangles", "squares"}, optional
        Use rectangles for new work: they reach a tail at u = 0 or v = 0 as far as doubles do. The
        paper's equal squares cost more as the region gets rarer. ``"auto"`` takes squares wherever
        they can be built, and rectangles elsewhere.

    Raises
    ------
    TypeError
        If `f` is a method of a SciPy law, such as ``norm.ppf``, which would take v for a parameter.
        Write ``lambda u, v: norm.ppf(u)``.

    Warns
    -----
    RuntimeWarning
        If v lands in an optional parameter of `f` that is not named ``v``.

    Notes
    -----
    **Near an edge.** Within 1e-6 of an edge or a break, `f` may overflow, give NaN, or raise a
    ValueError or an ArithmeticError, as `math` does. It is used as far as it is seen to be good.
    Elsewhere a NaN is refused, and an exception reaches the caller. To find the ends of the
    support, `f` is also tried on the edges themselves, where it may fail in any way.

    **Values that cannot be had to 1e-6**, as in a far tail at u = 1. `pdf`, `cdf` and `sf` return
    their estimates, with one RuntimeWarning for the call, if the error is negligible beside the
    whole law: under 1e-6 in a probability, or under 1e-6 of the mean density between the quartiles.
    Otherwise they raise a ValueError, as `mass`, the logarithms and the quantiles always do.

    **The ends of the support.** At or beyond one, `cdf` and `sf` are exactly 0 or 1. ``ppf(0)`` and
    ``ppf(1)`` are the ends, or raise a ValueError if `f` does not show where those lie.

    **Atoms and jumps.** At an atom, `cdf` includes it, `sf` does not, and `pdf` raises a
    ValueError. A region includes the atoms at its bounds. If it holds no value of `f`, its `mass`
    is 0, and its other members raise. Where the density jumps, `pdf` is the greater side's.

    **Maps made from data.** Up to 16,384 kinks or steps on an axis are found and followed, at a
    cost in proportion to their number. A density or a very long array that would take more than
    about ten seconds is refused. Draws are not affected.

    Examples
    --------
    >>> gamma = tt.Transform(lambda u, v: -np.log(u) - np.log(v), tiles="rectangles")
    >>> bool(gamma.truncate(low=50).sample(1000, rng=1).min() >= 50)
    True
    >>> print(f"{gamma.truncate(low=50).mass:.9e} {51 * np.exp(-50):.9e}")
    9.836624225e-21 9.836624225e-21
    """

    __slots__ = ()

    def __init__(
        self,
        f: Function,
        *,
        u_breaks: ArrayLike = (),
        v_breaks: ArrayLike = (),
        tiles: str = "auto",
    ) -> None:
        check_signature(f)
        self._restore(f=f, u_breaks=u_breaks, v_breaks=v_breaks, tiles=tiles)

    def _restore(self, **parameters: Any) -> None:
        """Take the parameters without checking f's signature, so that every stored law opens."""
        f, tiles = parameters["f"], parameters.get("tiles", "auto")
        in_u, in_v = (ordered_breaks(name, parameters[name]) for name in ("u_breaks", "v_breaks"))
        parameters = {"f": f, "u_breaks": in_u, "v_breaks": in_v}
        if (tiles := choice("tiles", tiles, ("auto", "squares", "rectangles"))) != "auto":
            parameters["tiles"] = tiles
        self._assign(parameters, UserMap(f, in_u, in_v))

    def _pickle_format(self) -> int:
        return 2 if "tiles" in self._parameters else 1

    @property
    def _probe(self) -> Probe:
        return self._keep("probe", lambda: Probe(self._map))

    @quiet
    def _build(self, rejection: float | None = None, tiles: str | None = None) -> Cover:
        """New tiles of the given kind, or by default of the law's own."""
        tiles = tiles or self._parameters.get("tiles", "auto")
        if tiles != "rectangles":
            with suppress(TooSmallError) if tiles == "auto" else nullcontext():
                squares = Squares(self._probe, self._region, rejection or REJECTION)
                if tiles == "squares" or not squares.is_in_doubt:
                    return squares
        return rectangles(self._probe, self._region, rejection)

    def _cover(self) -> Cover:
        """The tiles that `sample` uses."""
        return self._keep("tiles", self._build)

    @quiet
    def _ziggurat(self) -> MapTables:
        """The Ziggurat, or rectangles alone where boxes cannot help."""
        probe = self._probe  # outside the fallback, as its refusal holds for rectangles too
        with suppress(MapError):
            return Ziggurat(probe, self._region)
        return self._build(tiles="rectangles")

    @property
    @quiet
    def _distribution(self) -> MapDistribution:
        return self._keep("distribution", lambda: MapDistribution(self._probe, self._region))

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
        method : {"tiles", "ziggurat"}, optional
            The Ziggurat draws many times faster, after some tenths of a second of set-up. Its bits
            are promised within one release only.

        Raises
        ------
        ValueError
            If more than 1e-6 of the region's probability is seen to lie where `f` cannot be
            trusted, or if `f` is not monotone. The generator and `out` are left as they were.

        Warns
        -----
        RuntimeWarning
            If `f` heads for the region at an edge, and its trend there shows no loss but is too
            uncertain to rule one out.

        Examples
        --------
        >>> 0 < tt.Transform(np.maximum).sample(rng=1) < 1
        True
        """
        by_tiles = choice("method", method, METHODS) == "tiles"
        tables = self._cover() if by_tiles else self._keep("ziggurat", self._ziggurat)
        tables.warn_if_in_doubt()
        return draw(tables, size, rng, out)

    def tiling(self, rejection: Real | None = None) -> Tiling:
        """The tiles that cover the region. By default, they are those that `sample` uses.

        Parameters
        ----------
        rejection : float, optional
            The share of candidates that may be rejected, from 1e-6 to below 1. The default is
            0.01, or more in a region so thin that this would take over 2**18 rectangles.

        Returns
        -------
        Tiling

        Examples
        --------
        >>> tt.Transform(np.add).truncate(high=0.5).tiling(0.1).rejection < 0.1
        True
        """
        bound = None if rejection is None else rejection_bound(rejection)
        is_own = bound is None or (bound == REJECTION and self._cover().rejection < bound)
        cover = self._cover() if is_own else self._build(bound)
        cover.warn_if_in_doubt()
        return CoverTiling(cover)
