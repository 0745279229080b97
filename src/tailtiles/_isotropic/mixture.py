"""An isotropic stable vector as a normal vector with a random scale.

Let S(a) be the positive stable variable with E exp(-s S) = exp(-s^a), and let G have independent
normal coordinates of variance 2. Then

    X = scale sqrt(A) G, where A = S(alpha / 2),

has the characteristic function exp(-|scale k|^alpha). At alpha = 2, A is 1.

A spans twice as many powers of ten as X does, so at a small alpha A would overflow long before X.
There X is drawn as a Cauchy vector, the case alpha = 1, whose own scale is random:

    X = B sqrt(A) G, where B = scale S(alpha) and A = S(1 / 2).

The *factor* is all that multiplies G. Vectors are the rows of an array x[vector, coordinate].
Every bit here comes from the core, or from correctly rounded operations in a fixed order.
Each `rng` is a generator, and never a seed, which would start again at each use.
"""

import math
from typing import Any

import numpy as np

from .._base.arguments import Array, Seed
from .._base.caller import quiet
from .._base.regions import LINE, Region, contains
from .._laws.families import Stable
from .._native import core, probe

# Below this alpha, B is used. At it, A passes the largest double with a probability of 1e-39.
LEAST_PLAIN_ALPHA = 0.25
# B takes only so much of the scale. A subnormal scale would lose digits in `_positive`, and
# `Stable` refuses a skewed law near the largest double.
LEAST_SCALE_IN_B, MOST_SCALE_IN_B = 1e-307, 1e300
# A coordinate of G. It leaves out a gap about 0, of probability 1e-100. So an infinite factor makes
# no NaN, and G always has a direction, and squares that do not underflow.
NORMAL = Stable(2).truncate(intervals=[(-math.inf, -1e-100), (1e-100, math.inf)])
# In shorter rows than this, NumPy's loops are quicker down the columns.
LEAST_ALONG_ROWS = 8
# Times a factor between these, a coordinate of G neither overflows nor underflows.
LEAST_PLAIN_FACTOR, MOST_PLAIN_FACTOR = 1e-200, 1e300
# The trial that chooses a region's route. A change to these may change the stream of some region.
TRIAL_SEED, TRIAL_VECTORS, MOST_TRIAL_DIM = 271828, 256, 16
# A region with less of the trial takes the second route, lest a vector need many tries.
LEAST_MASS_TO_REJECT = 0.25


def _positive(index: float, scale: float = 1.0) -> Stable:
    """The law of scale S(index). As a `Stable`, its scale has cos(pi index / 2)^(1 / index) too.

    That power comes from the core's elementary functions: those of `math` differ between systems.
    """
    log_cosine = probe.elementary("log", probe.elementary("sin", math.pi / 2 * (1 - index)))
    return Stable(index, 1, scale=scale * probe.elementary("exp", log_cosine / index))


def _in_place(operation: np.ufunc, x: Array, y: Array) -> None:
    """x = operation(x, y), in the quicker order of the loops, which changes no result."""
    operation(x, y, out=x, order="F" if x.shape[1] < LEAST_ALONG_ROWS else "C")


def _norms(x: Array) -> Array:
    """The length of each row of G, as a column.

    The right half of the squares is added to the left half, until one column is left. NumPy's sums
    and BLAS choose their own order, which may depend on the CPU.
    """
    squares = x * x
    while (width := squares.shape[1]) > 1:
        _in_place(np.add, squares[:, : width // 2], squares[:, -(width // 2) :])
        squares = squares[:, : (width + 1) // 2]
    return np.sqrt(squares)


def fill_with_lengths(lengths: Array, rng: Seed, x: Array) -> int:
    """Give each row its length and a uniform direction. Returns the fewest words that both take."""
    NORMAL.sample(rng=rng, method="ziggurat", out=x)
    _in_place(np.divide, x, _norms(x))  # first, or a huge length could overflow on its way
    _in_place(np.multiply, x, lengths[:, None])
    return x.size + len(x)


class Mixture:
    """The factor is `outer` sqrt(A) B. `a` and `b` are the laws of A and B, or None for 1."""

    def __init__(self, alpha: float, dim: int, scale: float) -> None:
        self.alpha, self.dim, self.scale = alpha, dim, scale
        self.outer, self.b = scale, None
        if alpha < LEAST_PLAIN_ALPHA:
            inner = min(max(scale, LEAST_SCALE_IN_B), MOST_SCALE_IN_B)
            self.b, self.outer = _positive(alpha, inner), scale / inner
        self.a = None if alpha == 2 else _positive(0.5 if self.b else alpha / 2)

    def _factors(self, size: Any, rng: Seed, method: Any) -> Any:
        """An array of that shape; or a float, if `size` is None or the factor is not random."""
        a = self.a.sample(size, rng=rng, method=method) if self.a else 1.0
        b = self.b.sample(size, rng=rng, method=method) if self.b else 1.0
        # In place, since not every NumPy reuses an expression's temporaries.
        b *= self.outer
        b *= (math.sqrt if size is None else np.sqrt)(a)
        return b

    def _candidates(self, region: Region, method: str, rng: Seed, x: Array) -> Any:
        """Fill the rows from the whole law, and return the indices of those outside the region.

        A length is the factor times that of G. Squaring X itself could overflow or underflow.
        """
        NORMAL.sample(rng=rng, method="ziggurat", out=x)
        factors = self._factors((len(x), 1), rng, method)
        rejected = () if region == LINE else np.flatnonzero(~contains(region, factors * _norms(x)))
        _in_place(np.multiply, x, factors)
        return rejected

    def fill(self, region: Region, method: str, rng: Seed, x: Array) -> int:
        """Fill the rows with vectors of the region. Returns the fewest words that this took."""
        rejected, tries = self._candidates(region, method, rng, x), len(x)
        while len(rejected):
            again = np.empty((len(rejected), self.dim))
            rejected_again = self._candidates(region, method, rng, again)
            x[rejected] = again
            rejected, tries = rejected[rejected_again], tries + len(again)
        # A coordinate takes a word. A factor takes two by the tiles, and one by the Ziggurat.
        return tries * (self.dim + (self.alpha < 2) * (2 if method == "tiles" else 1))

    def one(self, region: Region, method: str, rng: Seed) -> Array:
        """One vector of the region. `quiet` is slow, so only an extreme factor goes through it."""
        with core.Floating():
            while True:
                x = NORMAL.sample(self.dim, rng=rng, method="ziggurat")
                factor = self._factors(None, rng, method)
                if region == LINE or contains(region, factor * math.sqrt(math.fsum((x * x).data))):
                    is_plain = LEAST_PLAIN_FACTOR < factor < MOST_PLAIN_FACTOR
                    return np.asarray(x * factor if is_plain else quiet(x.__mul__)(factor))

    @quiet
    def is_likely(self, region: Region) -> bool:
        """Whether the region holds enough of a fixed trial, which gives its probability to 0.03.

        In any dimension, the length of G has much the same spread about sqrt(2 dim - 1). So the
        trial shifts a length from fewer dimensions, and its cost does not grow with `dim`.
        """
        rng, dim = np.random.PCG64(TRIAL_SEED), min(self.dim, MOST_TRIAL_DIM)
        normal = _norms(NORMAL.sample((TRIAL_VECTORS, dim), rng=rng, method="ziggurat"))
        normal += math.sqrt(2 * self.dim - 1) - math.sqrt(2 * dim - 1)
        lengths = self._factors(normal.shape, rng, "tiles") * normal
        return bool(contains(region, lengths).mean() >= LEAST_MASS_TO_REJECT)
