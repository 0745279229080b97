"""The law of an isotropic stable vector, on a region of its length.

There are two exact *routes* to a vector. The first draws it whole, by `mixture.py`, and rejects it
if its length is outside the region. The second draws the length within the region, by `length.py`,
and takes the direction of a normal vector. Only the second suits a rare region, and only the first
needs no SciPy and gives the same bits everywhere.
"""

import operator
from functools import partial
from typing import Literal, SupportsIndex

import numpy as np
from numpy.random import BitGenerator, Generator

from .._base.arguments import Array, Real, Seed, Size, choice, output_shape
from .._base.caller import quiet
from .._base.chunks import chunks
from .._base.conditioned import Conditioned
from .._base.drawing import filled
from .._base.regions import LINE
from .._laws.families import Stable
from .._transform.transform import METHODS, Transform
from .length import Length
from .mixture import Mixture, fill_with_lengths

# The next three are part of the stream.
# The coordinates that are drawn at once: few enough to stay in the cache between the passes.
BLOCK = 2**17
# On the first route, a call of this many vectors repays the set-up of the factors' Ziggurat.
LEAST_FOR_ZIGGURAT = 2**19
# A single vector of more coordinates is quicker as a block of one row.
MOST_DIM_ALONE = 256


class IsotropicStable(Conditioned):
    """The stable law of a vector whose characteristic function is ``exp(-|scale * k|**alpha)``.

    It looks the same in every direction, and each coordinate is ``Stable(alpha, scale=scale)``.
    `truncate` and `intervals` are about the vector's Euclidean length. The law is immutable,
    comparable, hashable and picklable, and threads may share it.

    Parameters
    ----------
    alpha : float
        The index, in (0, 2]. Only at 2 are the coordinates independent: they are then normal, with
        standard deviation ``sqrt(2) * scale``.
    dim : int
        The number of coordinates, from 1 up.
    scale : float, optional
        The scale.

    Notes
    -----
    The whole law, and a region that holds half of it or more, need no SciPy, and give the same bits
    on any CPU. A region that holds less than about a quarter is drawn through `length`, which needs
    SciPy and a second or so of set-up, and is as reproducible as a `Transform`. In two or more
    dimensions, `length` serves a region of probability 1e-280 or more, and `dim` up to 2**20.
    Beyond those, it may raise a ValueError.

    For alpha near 0, a length may pass the largest double, and coordinates are then infinite; or it
    may round to 0. Either can come early, to a length beyond 1e290 or under 1e-300. No coordinate
    is ever NaN, and a cap keeps them all finite.

    Examples
    --------
    >>> jumps = tt.IsotropicStable(1.5, 3, scale=0.1).truncate(high=10)
    >>> steps = jumps.sample(1000, rng=1)
    >>> steps.shape, bool(np.linalg.norm(steps, axis=-1).max() <= 10)
    ((1000, 3), True)
    >>> print(f"{jumps.mass:.4f} {jumps.length.median():.3f}")
    0.9990 0.215
    """

    __slots__ = ()
    _map: Mixture
    _whole_support, _open_ends = Length._whole_support, Length._open_ends

    @quiet
    def __init__(self, alpha: Real, dim: SupportsIndex, *, scale: Real = 1.0) -> None:
        coordinate = Stable(alpha, scale=scale)  # which checks the two
        try:
            dim = operator.index(dim)
        except TypeError:
            raise TypeError(f"dim must be an integer, got {dim!r}") from None
        if dim < 1:
            raise ValueError(f"dim must be at least 1, got {dim!r}")
        parameters = {"alpha": coordinate.alpha, "dim": dim, "scale": coordinate.scale}
        self._assign(parameters, Mixture(coordinate.alpha, dim, coordinate.scale))

    @property
    def alpha(self) -> float:
        """The index."""
        return float(self._parameters["alpha"])

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return int(self._parameters["dim"])

    @property
    def scale(self) -> float:
        """The scale."""
        return float(self._parameters["scale"])

    @property
    def length(self) -> Transform:
        """The law of the vector's length, on the region. It needs SciPy.

        Examples
        --------
        >>> print(round(tt.IsotropicStable(1, 2).length.sf(0.75), 7))
        0.8
        """
        return self._keep("length", lambda: Length(self))

    @property
    def log_mass(self) -> float:
        """The logarithm of `mass`."""
        return 0.0 if self._region == LINE else self.length.log_mass

    @property
    def mass(self) -> float:
        """The probability of the region under the untruncated law. It may need SciPy.

        Examples
        --------
        >>> f"{tt.IsotropicStable(1, 2).truncate(low=1e30).mass:.6e}"
        '1.000000e-30'
        """
        return 1.0 if self._region == LINE else self.length.mass

    @property
    def _rejects(self) -> bool:
        """Whether the region takes the first route."""
        return self._keep("rejects", lambda: self._map.is_likely(self._region))

    @quiet
    def _fill(self, method: str, rng: BitGenerator, out: Array) -> int:
        """Fill a contiguous array, a block at a time. Returns the fewest words that this took."""
        rows, words = out.reshape((-1, self.dim), order="A"), 0
        # All at once, as each call of a map costs much.
        lengths = None if self._rejects else self.length.sample(len(rows), rng=rng, method=method)
        method = "ziggurat" if len(rows) >= LEAST_FOR_ZIGGURAT else method
        for block in chunks(len(rows), max(BLOCK // self.dim, 1)):
            x = np.ascontiguousarray(rows[block])  # no copy, unless `out` is in Fortran's order
            if lengths is None:
                words += self._map.fill(self._region, method, rng, x)
            else:
                words += fill_with_lengths(lengths[block], rng, x)
            rows[block] = x
        return words

    def sample(
        self,
        size: Size | None = None,
        *,
        rng: Seed = None,
        method: Literal["tiles", "ziggurat"] = "tiles",
        out: Array | None = None,
    ) -> Array:
        """Draw vectors from the law. Splitting a call into several changes the draws.

        Parameters
        ----------
        size : int or tuple of ints, optional
            How many. Without `size` or `out`, it is one vector.
        rng : Generator, BitGenerator, RandomState, seed or None, optional
            Goes through `numpy.random.default_rng`.
        method : {"tiles", "ziggurat"}, optional
            How the random scale or the length is drawn. Both are exact. In a rare region, the
            Ziggurat draws many times faster, after a longer set-up. Elsewhere it gains less, and a
            call of 2**19 vectors or more takes it anyway. So does a rare region that holds a shell.
        out : ndarray, optional
            A contiguous float64 array to fill, whose last axis has length `dim`.

        Returns
        -------
        ndarray
            Of shape ``(*size, dim)``.

        Examples
        --------
        >>> law = tt.IsotropicStable(1.5, 2)
        >>> law.sample(rng=1).shape, law.sample((4, 5), rng=1).shape
        ((2,), (4, 5, 2))
        """
        choice("method", method, METHODS)
        is_single = size is None and out is None and type(rng) is Generator
        if is_single and self._map.dim <= MOST_DIM_ALONE and self._rejects:
            return self._map.one(self._region, method, rng)
        given = output_shape(None, out)
        counts = output_shape(size, None) if size is not None else given and given[:-1]
        shape = (*(counts or ()), self.dim)
        if given not in (None, shape):
            raise ValueError(f"out must have the shape {shape}, from size and dim, got {given}")
        return filled(partial(self._fill, method), 1, shape, rng, out)
