"""An isotropic stable vector as a normal vector with a random scale.

Let S(a) be the positive stable variable with E exp(-s S) = exp(-s^a), and let G have independent
normal coordinates of variance 2. Then

    X = scale sqrt(A) G, where A = S(alpha / 2),

has the characteristic function exp(-|scale k|^alpha). At alpha = 2, A is 1.

A spans twice as many powers of ten as X does, so at a small alpha it would overflow long before X.
There X is a Cauchy vector, which is the case alpha = 1, whose scale is itself random:

    X = B sqrt(A) G, where B = scale S(alpha) and A = S(1 / 2).

The *factor* is all that multiplies G. Vectors are the rows of an array x[vector, coordinate].
Every bit here comes from the core, or from correctly rounded operations in a fixed order.
"""

import math
from typing import Literal

import numpy as np
from numpy.random import BitGenerator, Generator

from .._base.arguments import Array
from .._base.caller import quiet
from .._base.regions import LINE, Region, contains
from .._laws.families import Stable
from .._laws.sampling import Method
from .._native import core
from .._native.probe import elementary

# Below this alpha, B is used. At it, A passes the largest double with a probability of 1e-39.
LEAST_PLAIN_ALPHA = 0.25
# B takes no more of the scale than this, since `Stable` refuses a skewed law near the largest double.
MOST_INNER_SCALE = 1e300
# G leaves out a gap of probability 1e-100 about 0. So an infinite factor makes no NaN, and G has a
# direction, and squares that do not underflow.
NORMAL = Stable(2).truncate(intervals=[(-math.inf, -1e-100), (1e-100, math.inf)])
# In fewer dimensions, NumPy's loops are quicker down the columns than along the short rows.
FEWEST_ALONG_ROWS = 8
# The trial that chooses a region's route. A change to these may change the stream of some region.
TRIAL_SEED, TRIAL_VECTORS, MOST_TRIAL_DIM = 271828, 256, 16


def _positive(index: float, scale: float = 1.0) -> Stable:
    """The law of scale S(index). Its own scale is cos(pi index / 2)^(1 / index) times that."""
    cosine = elementary("sin", math.pi / 2 * (1 - index))
    return Stable(index, 1, scale=scale * elementary("exp", elementary("log", cosine) / index))


def loop_order(x: Array) -> Literal["C", "F"]:
    """The quicker way for a ufunc to run over the vectors. It changes no result."""
    return "F" if x.shape[1] < FEWEST_ALONG_ROWS else "C"


def fill_normal(bit_generator: BitGenerator, x: Array) -> int:
    """Fill the rows with G, and return the number of words taken."""
    return NORMAL._tables("ziggurat").fill(bit_generator, x.ravel())


def norms(x: Array) -> Array:
    """The length of each row of normal numbers.

    The right half of the squares is added to the left until one is left. NumPy's sums and BLAS
    choose their own order, which may depend on the CPU.
    """
    squares = x * x
    while (width := squares.shape[1]) > 1:
        left = squares[:, : width // 2]
        np.add(left, squares[:, -(width // 2) :], out=left, order=loop_order(left))
        squares = squares[:, : (width + 1) // 2]
    return np.sqrt(squares[:, 0])


class Mixture:
    """The factor is `outer` sqrt(`a`) `b`, in which a law that is None stands for 1."""

    def __init__(self, alpha: float, dim: int, scale: float) -> None:
        self.alpha, self.dim, self.outer = alpha, dim, scale
        self.a: Stable | None = None
        self.b: Stable | None = None
        if alpha < LEAST_PLAIN_ALPHA:
            inner = min(scale, MOST_INNER_SCALE)
            self.a, self.b, self.outer = _positive(0.5), _positive(alpha, inner), scale / inner
        elif alpha < 2:
            self.a = _positive(alpha / 2)
        # Then the factor times G neither overflows nor underflows, and NumPy has nothing to warn of.
        self.is_moderate = self.b is None and 1e-100 < scale < 1e100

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

    def fill(self, region: Region, method: str, bit_generator: BitGenerator, x: Array) -> int:
        """Fill the rows with vectors whose lengths are in the region. Returns the words taken.

        The rejected rows are drawn again, together. A length is the factor times that of G, so no
        coordinate of X is squared.
        """
        words = fill_normal(bit_generator, x)
        factors, more = self._factors(method, bit_generator, len(x))
        if region != LINE and not (is_kept := contains(region, factors * norms(x))).all():
            rejected = np.flatnonzero(~is_kept)
            again = np.empty((len(rejected), self.dim))
            words += self.fill(region, method, bit_generator, again)
            x[rejected], factors[rejected] = again, 1
        np.multiply(x, factors[:, None], out=x, order=loop_order(x))
        return words + more

    def one(self, region: Region, method: Method, rng: Generator) -> Array:
        """What `fill` would put in a single row, with less overhead. It needs `is_moderate`."""
        with core.Floating():
            while True:
                x = NORMAL.sample(self.dim, rng=rng, method="ziggurat")
                factor = self.outer
                if self.a is not None:
                    factor *= math.sqrt(self.a.sample(rng=rng, method=method))
                if region == LINE or contains(region, factor * norms(x[None]))[0]:
                    x *= factor
                    return x

    @quiet
    def rough_mass(self, region: Region) -> float:
        """The share of a fixed trial's lengths that is in the region: its probability, to 0.03.

        The length of G has much the same spread in any dimension, about sqrt(2 dim - 1). So one in
        fewer dimensions stands for it, after a shift.
        """
        bit_generator, dim = np.random.PCG64(TRIAL_SEED), min(self.dim, MOST_TRIAL_DIM)
        fill_normal(bit_generator, x := np.empty((TRIAL_VECTORS, dim)))
        normal = norms(x) + (math.sqrt(2 * self.dim - 1) - math.sqrt(2 * dim - 1))
        factors, _ = self._factors("tiles", bit_generator, TRIAL_VECTORS)
        return float(contains(region, factors * normal).mean())
