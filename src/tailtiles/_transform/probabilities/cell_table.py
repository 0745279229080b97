"""The table of a law's cells, and how a cell's polynomial is read.

A cell is a range of x, open at both ends, so that an atom may sit on the boundary between two. On
it S, the tail sum, adds up small tails so as to rise or fall with the cdf. The logarithm of S is a
polynomial in t, which runs from -1 to 1 with the logarithm of the distance from a centre.
"""

from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..._native import core
from ..user_map import Index

NODES = core.CHEBYSHEV_NODES
TO_TERMS = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))
_GAUSS = legendre.leggauss(len(NODES) // 2)


class State(IntEnum):
    """What is known of a cell. From FLAT on, it is final."""

    UNSEEN = 0
    ROUGH = 1  # it was fitted, and is to be cut
    FLAT = 2  # it has no probability
    SMOOTH = 3
    DIRECT = 4  # no polynomial will do, so each value needs its own areas


CELL = np.dtype(
    [
        ("low", float),
        ("high", float),
        ("state", np.int8),
        ("centre", float),
        ("tail_sum", float),  # S at the low end
        ("slopes", float, len(NODES)),  # of log S in t, at the nodes
        ("error", float),  # of the polynomial
        ("noise", float),  # the greatest error in the areas that made it
        ("misfit", float),  # of the density, over the density: the part that cutting may cure
        ("slope_error", float),  # the whole error of the density, over the density
    ]
)
Table: TypeAlias = NDArray[Any]
Ordinals: TypeAlias = NDArray[np.int64]


def ordinals(x: Array) -> Ordinals:
    """Doubles counted from 0."""
    return np.where(x < 0, -1, 1) * abs(x).view(np.int64)


def doubles(counts: Ordinals) -> Array:
    """The inverse of `ordinals`."""
    return np.copysign(abs(counts).view(np.float64), counts, dtype=np.float64)


def log_distance(a: Array, b: Array, centre: Array) -> Array:
    """The size of log((b - centre) / (a - centre)), to full precision."""
    return np.log1p(abs(b - a) / np.minimum(abs(a - centre), abs(b - centre)))


def moved(a: Array, centre: Array, distance: Array) -> Array:
    """The point at a signed logarithmic distance from a."""
    radius = a - centre
    return a + radius * np.expm1(np.sign(radius) * distance)


def error_within(table: Table, index: Index, tail_sum: Array, probability: Array) -> Array:
    """That of a probability within a cell, which starts where S has the given value.

    It is a difference of two values of S, and also an integral of its slope. Either gives a bound.
    """
    by_ends = table["error"][index] * (2 * tail_sum + probability) + 2 * table["noise"][index]
    error: Array = np.minimum(table["slope_error"][index] * probability, by_ends)
    return error


def cell_of(table: Table, x: Array) -> Index:
    """For a flat array. A boundary belongs to the cell above it."""
    return core.last_not_above(table["low"].copy(), x)


def unseen(boundaries: Array) -> Table:
    """New cells, from each boundary to the next."""
    cells = np.zeros(len(boundaries) - 1, CELL)
    cells["low"], cells["high"], cells["misfit"] = boundaries[:-1], boundaries[1:], np.inf
    return cells


class Slopes(NamedTuple):
    """Of some smooth cells, to be read at points within them."""

    cells: Table
    polynomials: core.Polynomials

    @classmethod
    def of(cls, cells: Table) -> "Slopes":
        """From their rows."""
        return cls(cells, core.Polynomials(np.ascontiguousarray(cells["slopes"])))

    def mean(self, index: Index, t: Array, length: Array) -> Array:
        """Over t to t + length, by a rule that is exact. The arguments broadcast."""
        index, t, length = np.broadcast_arrays(index, t, length)
        flat = index.ravel()
        parts = (
            weight / 2 * self.polynomials(flat, (t + length * (1 + node) / 2).ravel())
            for node, weight in zip(*_GAUSS, strict=True)
        )
        return np.reshape(sum(parts), t.shape)

    def locate(self, index: Index, a: Array, b: Array) -> tuple[Array, Array, Array]:
        """t and S at a, and the length in t from there to b."""
        low, high, centre, tail_sum = (
            self.cells[k][index] for k in ("low", "high", "centre", "tail_sum")
        )
        unit = 2 / log_distance(low, high, centre)
        before = unit * log_distance(low, a, centre)
        tail_sum = tail_sum * np.exp(before * self.mean(index, np.array(-1.0), before))
        return before - 1, tail_sum, unit * log_distance(a, b, centre)
