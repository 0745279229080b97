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
"""

import math
from typing import Any, Literal

import numpy as np
from numpy.random import BitGenerator

from .._base.arguments import Array, Seed
from .._base.caller import quiet
from .._base.regions import LINE, Region, contains
from .._laws.families import Stable
from .._native import core, probe

# Below this alpha, B is used. At it, A passes the largest double with a probability of 1e-39.
LEAST_PLAIN_ALPHA = 0.25
# B takes no more of the scale than this: `Stable` refuses a skewed law near the largest double.
MOST_SCALE_IN_B = 1e300
# A coordinate of G. It leaves out a gap about 0, of probability 1e-100. So an infinite factor makes
# no NaN, and G always has a direction, and squares that do not underflow.
NORMAL = Stable(2).truncate(intervals=[(-math.inf, -1e-100), (1e-100, math.inf)])
# In shorter rows than this, NumPy's loops are quicker down the columns.
FEWEST_ALONG_ROWS = 8
# The trial that chooses a region's route. A change to these may change the stream of some region.
TRIAL_SEED, TRIAL_VECTORS, MOST_TRIAL_DIM = 271828, 256, 16


def _positive(index: float, scale: float = 1.0) -> Stable:
    """The law of scale S(index). As a `Stable`, its scale has cos(pi index / 2)^(1 / index) too."""
    log_cosine = probe.elementary("log", probe.elementary("sin", math.pi / 2 * (1 - index)))
    return Stable(index, 1, scale=scale * probe.elementary("exp", log_cosine / index))


def loop_order(x: Array) -> Literal["C", "F"]:
    """The quicker way for a ufunc to run over the vectors. It changes no result."""
    return "F" if x.shape[1] < FEWEST_ALONG_ROWS else "C"


def fill_normal(bit_generator: BitGenerator, x: Array) -> int:
    """Fill the rows with G, and return the number of words taken."""
    return NORMAL._tables("ziggurat").fill(bit_generator, x.ravel())


def norms(x: Array) -> Array:
    """The length of each row of G.

    The right half of the squares is added to the left half, until one column is left. NumPy's sums
    and BLAS choose their own order, which may depend on the CPU.
    """
    squares = x * x
    while (width := squares.shape[1]) > 1:
        left = squares[:, : width // 2]
        np.add(left, squares[:, -(width // 2) :], out=left, order=loop_order(left))
        squares = squares[:, : (width + 1) // 2]
    return np.sqrt(squares[:, 0])


class Mixture:
    """The factor is `outer` sqrt(A) B. `a` and `b` are the laws of A and B, or None for 1."""

    def __init__(self, alpha: float, dim: int, scale: float) -> None:
        self.alpha, self.dim, self.outer = alpha, dim, scale
        self.a = _positive(alpha / 2) if LEAST_PLAIN_ALPHA <= alpha < 2 else None
        self.b = None
        if alpha < LEAST_PLAIN_ALPHA:
            inner = min(scale, MOST_SCALE_IN_B)
            self.a, self.b, self.outer = _positive(0.5), _positive(alpha, inner), scale / inner
        # `one` serves vectors that are short enough for a Python list, and whose coordinates can
        # neither overflow nor underflow, as NumPy would warn of that.
        self.suits_one = self.b is None and 1e-100 < scale < 1e100 and dim <= 256

    def _factors(self, method: str, bit_generator: BitGenerator, count: int) -> tuple[Array, int]:
        """That many, and the number of words taken."""
        if self.a is None:
            return np.full(count, self.outer), 0
        words = self.a._tables(method).fill(bit_generator, factors := np.empty(count))
        np.sqrt(factors, out=factors)
        factors *= self.outer
        if self.b is not None:
            words += self.b._tables(method).fill(bit_generator, b := np.empty(count))
            factors *= b
        return factors, words

    def _candidates(
        self, region: Region, method: str, bit_generator: BitGenerator, x: Array
    ) -> tuple[Any, int]:
        """Fill the rows from the whole law. Returns the indices of the rejected, and the words.

        A length is the factor times that of G. Squaring X itself could overflow or underflow.
        """
        words = fill_normal(bit_generator, x)
        factors, more = self._factors(method, bit_generator, len(x))
        rejected = () if region == LINE else np.flatnonzero(~contains(region, factors * norms(x)))
        np.multiply(x, factors[:, None], out=x, order=loop_order(x))
        return rejected, words + more

    def fill(self, region: Region, method: str, bit_generator: BitGenerator, x: Array) -> int:
        """Fill the rows with vectors whose lengths are in the region. Returns the words taken."""
        rejected, words = self._candidates(region, method, bit_generator, x)
        while len(rejected):
            again = np.empty((len(rejected), self.dim))
            rejected_again, more = self._candidates(region, method, bit_generator, again)
            x[rejected] = again
            rejected, words = rejected[rejected_again], words + more
        return words

    def one(self, region: Region, method: Any, rng: Seed) -> Array:
        """One such vector from a `Generator`, with little overhead. It needs `suits_one`."""
        with core.Floating():
            while True:
                x = NORMAL.sample(self.dim, rng=rng, method="ziggurat")
                a = 1.0 if self.a is None else self.a.sample(rng=rng, method=method)
                factor: Any = math.sqrt(a) * self.outer
                if region == LINE or contains(region, factor * math.sqrt(math.fsum(x * x))):
                    x *= factor
                    return x

    @quiet
    def rough_mass(self, region: Region) -> float:
        """The share of a fixed trial's lengths that is in the region: its probability, to 0.03.

        In any dimension, the length of G has much the same spread about sqrt(2 dim - 1). So the
        trial shifts a length from fewer dimensions, and its cost does not grow with `dim`.
        """
        bit_generator, dim = np.random.PCG64(TRIAL_SEED), min(self.dim, MOST_TRIAL_DIM)
        fill_normal(bit_generator, x := np.empty((TRIAL_VECTORS, dim)))
        normal = norms(x) + (math.sqrt(2 * self.dim - 1) - math.sqrt(2 * dim - 1))
        factors, _ = self._factors("tiles", bit_generator, TRIAL_VECTORS)
        return float(contains(region, factors * normal).mean())
