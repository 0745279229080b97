"""The table of a law's cells, and how a cell's polynomial is read.

A cell is a range of x, open at both ends, so that an atom may sit on the boundary between two. On
it S, the tail sum, adds up each patch's smaller tail so as to rise or fall with the cdf. So
P(a < X < b) = |S(b) - S(a)|, with all its digits in a far tail. log S is a polynomial in

    t = -1 + 2 log((x - centre) / (low - centre)) / log((high - centre) / (low - centre)),

which makes a power law a straight line. The table keeps the slope of log S in t. A probability is
then S(a) |expm1(length * mean slope)|, in which nothing cancels however thin the interval.

A table is a structured array of CELL, in the order of x, that covers the whole line.
"""

from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..._native import core
from ..user_map import Index

NODES = core.CHEBYSHEV_NODES
# From a polynomial's values at the nodes to its Chebyshev terms. These nodes, unlike those of
# `rule.py`, keep off the ends of a cell, and are those on which the core evaluates polynomials.
TO_TERMS = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1)).astype(float)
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
    """Each double's signed place in the order of all doubles, counted from 0."""
    return np.where(x < 0, -1, 1) * abs(x).view(np.int64)


def from_ordinals(counts: Ordinals) -> Array:
    """The inverse of `ordinals`."""
    return np.copysign(abs(counts).view(np.float64), counts, dtype=np.float64)


def log_distance(a: Array, b: Array, centre: Array) -> Array:
    """The size of log((b - centre) / (a - centre)), to full precision."""
    return np.log1p(abs(b - a) / np.minimum(abs(a - centre), abs(b - centre)))


def moved(a: Array, centre: Array, distance: Array) -> Array:
    """The point whose `log_distance` from a is |distance|: above a if that is positive."""
    radius = a - centre
    return a + radius * np.expm1(np.sign(radius) * distance)


def error_within(table: Table, index: Index, tail_sum: Array, probability: Array) -> Array:
    """The error of a probability within a cell, which starts where S has the given value.

    It is a difference of two values of S, and also an integral of its slope. Either gives a bound.
    """
    by_ends = table["error"][index] * (2 * tail_sum + probability) + 2 * table["noise"][index]
    error: Array = np.minimum(table["slope_error"][index] * probability, by_ends)
    return error


def cell_of(table: Table, x: Array) -> Index:
    """The cell of each x in a flat array. A boundary belongs to the cell above it."""
    return core.last_not_above(table["low"].copy(), x)


def unseen(boundaries: Array) -> Table:
    """New cells, from each boundary to the next."""
    cells = np.zeros(len(boundaries) - 1, CELL)
    cells["low"], cells["high"], cells["misfit"] = boundaries[:-1], boundaries[1:], np.inf
    return cells


class Slopes:
    """The slopes of log S in a table, to be read at points within its smooth cells."""

    def __init__(self, cells: Table) -> None:
        self.cells = cells
        self.polynomials = core.Polynomials(np.ascontiguousarray(cells["slopes"]))

    def mean(self, index: Index, t: Array, length: Array) -> Array:
        """The mean slope from t to t + length, by an exact Gauss rule. The arguments broadcast."""
        index, t, length = np.broadcast_arrays(index, t, length)
        flat = index.ravel()
        parts = (
            weight / 2 * self.polynomials(flat, (t + length * (1 + node) / 2).ravel())
            for node, weight in zip(*_GAUSS, strict=True)
        )
        return np.reshape(sum(parts), t.shape)

    def locate(self, index: Index, a: Array, b: Array) -> tuple[Array, Array, Array]:
        """t and S at a, and the length in t from there to b."""
        low, high, centre = (self.cells[name][index] for name in ("low", "high", "centre"))
        unit = 2 / log_distance(low, high, centre)
        before = unit * log_distance(low, a, centre)
        growth = np.exp(before * self.mean(index, np.array(-1.0), before))
        return before - 1, self.cells["tail_sum"][index] * growth, unit * log_distance(a, b, centre)
