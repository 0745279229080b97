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
from numpy.random import BitGenerator

from .._base.arguments import Array
from .._base.regions import Region, contains
from .._laws.families import Stable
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

    def __init__(self, alpha: float, scale: float) -> None:
        self.a: Stable | None = None
        self.b: Stable | None = None
        self.outer = scale
        if alpha < LEAST_PLAIN_ALPHA:
            inner = min(scale, MOST_INNER_SCALE)
            self.a, self.b, self.outer = _positive(0.5), _positive(alpha, inner), scale / inner
        elif alpha < 2:
            self.a = _positive(alpha / 2)

    def factors(self, bit_generator: BitGenerator, count: int, method: str) -> tuple[Array, int]:
        """That many, and the number of words taken."""
        if self.a is None:
            return np.full(count, self.outer), 0
        factors = np.empty(count)
        words = self.a._tables(method).fill(bit_generator, factors)
        np.sqrt(factors, out=factors)
        factors *= self.outer
        if self.b is not None:
            words += self.b._tables(method).fill(bit_generator, b := np.empty(count))
            factors *= b
        return factors, words

    def fill(self, region: Region | None, method: str, bit_generator: BitGenerator, x: Array) -> int:
        """Fill the rows, and draw again each whose length is not in the region, if there is one.

        The length is the factor times that of G, so no coordinate of X is squared.
        """
        words = fill_normal(bit_generator, x)
        factors, more = self.factors(bit_generator, len(x), method)
        rejected = np.flatnonzero(~contains(region, factors * norms(x))) if region else ()
        np.multiply(x, factors[:, None], out=x, order=loop_order(x))
        if len(rejected):
            again = np.empty((len(rejected), x.shape[1]))
            words += self.fill(region, method, bit_generator, again)
            x[rejected] = again
        return words + more
