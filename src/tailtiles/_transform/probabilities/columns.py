"""The columns of the unit square in which f is trusted, and what an isoline makes of one.

The trusted part of a patch is ragged, so it is cut into columns: ranges of v, each with one range
of u. f is monotone along each of a column's two edges in u, so an isoline meets each at most once.
Those two points cut the column, along v, into three pieces. Where a piece's edges lie on the same
side of x, so does all of it. In any other, the isoline runs between the edges, as an arc.

Arrays have a last axis for the columns. Areas are multiplied by ZOOM**2.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..user_map import ZOOM, Index, Mask
from .isolines import ERROR, HIGH, LOW, OFFSET, Arcs, Solver, Sums
from .quadrature import Quadrature


class Pieces(NamedTuple):
    """The three pieces of each crossed column, in order along v."""

    bounds: Array  # [member of a crossing, 4, column]: the start, the two cuts and the stop
    first_edge: Index  # the edge in u, 0 or 1, on which the first cut lies
    is_above: Mask  # [edge, piece, column]: whether f > x there
    is_arc: Mask  # [piece, column]: whether the isoline runs between the edges, and has room to


class Columns:
    """A map's columns, with the `least` and the `most` that f is in each, and their `areas`."""

    def __init__(self, solver: Solver) -> None:
        self.solver, f = solver, solver.probe.f
        self.ranges = ranges = solver.probe.trusted_columns()  # [axis, end]
        self.corners = f(ranges[0, :, None], ranges[1, None, :])  # [end of u, end of v]
        self.least, self.most = self.corners.min(axis=(0, 1)), self.corners.max(axis=(0, 1))
        self.patch, (start, stop) = f.patch_at(ranges[:, 0]), f.patch_around(ranges[:, 0])
        # A patch's columns stand for its margins too, so the outermost reach its edges.
        is_outermost = np.diff(self.patch, prepend=-1), np.diff(self.patch, append=-1)
        self.v_extents = np.where(is_outermost, [start[1], stop[1]], ranges[1])
        self.heights = ZOOM * (stop[0] - start[0])
        self.areas = self.heights * (ZOOM * (self.v_extents[1] - self.v_extents[0]))

    def add_crossed(self, column: Index, entry: Index, sums: Sums) -> None:
        """Add the areas of columns, each of which is crossed by the isoline of its entry's x."""
        pieces = self._pieces(column, entry, sums)
        self._add_plain_pieces(pieces, self.heights[column], entry, sums)
        if pieces.is_arc.any():
            Quadrature(self.solver, self._arcs(pieces, column, entry), sums).run()

    def _pieces(self, column: Index, entry: Index, sums: Sums) -> Pieces:
        """Cut each column where its isoline meets its two edges in u."""
        is_above = self.corners[..., column] > sums.x[entry]
        (first, last), (start, stop) = self.ranges[1][:, column], self.v_extents[:, column]
        every, zero = np.arange(len(column)), np.zeros(len(column))
        at_start = np.array([first, first, start - first, zero])
        at_stop = np.array([last, last, stop - last, zero])

        # An edge that the isoline does not meet has its cut at the start, which leaves no piece.
        cuts = np.stack([at_start, at_start], axis=1)
        edge, k = np.nonzero(is_above[:, 0] != is_above[:, 1])
        u, bracket = self.ranges[0, edge, column[k]], self.ranges[1][:, column[k]]
        cuts[:, edge, k] = self.solver.crossings(1, u, bracket, sums, entry[k])

        gap = (cuts[LOW, 1] - cuts[LOW, 0]) + (cuts[OFFSET, 1] - cuts[OFFSET, 0])
        first_edge = (gap < 0).astype(np.intp)
        in_order = cuts[:, first_edge, every], cuts[:, 1 - first_edge, every]
        bounds = np.stack([at_start, *in_order, at_stop], axis=1)
        # On each edge, a piece has the side of the column's start until it is past that edge's cut.
        is_past_cut = np.array([[zero, first_edge == e, zero + 1] for e in (0, 1)], bool)
        sides = np.where(is_past_cut, is_above[:, 1:], is_above[:, :1])
        is_arc = (sides[0] != sides[1]) & (bounds[HIGH, :-1] < bounds[LOW, 1:])
        return Pieces(bounds, first_edge, sides, is_arc)

    @staticmethod
    def _add_plain_pieces(pieces: Pieces, heights: Array, entry: Index, sums: Sums) -> None:
        """Add the pieces that are no arcs. Each lies on one side, or is narrow enough to share."""
        bounds, is_arc = pieces.bounds, pieces.is_arc
        widths = ZOOM * np.diff(bounds[LOW], axis=0) + ZOOM * np.diff(bounds[OFFSET], axis=0)
        areas, share_above = np.where(is_arc, 0, widths) * heights, pieces.is_above.mean(axis=0)
        for side, share in enumerate((1 - share_above, share_above)):
            sums.sides[side] += sums.by_entry(entry, (areas * share).sum(axis=0))
        # At a cut with no arc beside it, the isoline runs straight across the column.
        is_straight = ~(is_arc[:2] | is_arc[1:])
        error = ZOOM * (bounds[ERROR, 1:3] * is_straight).max(axis=0) * heights
        sums.error += sums.by_entry(entry, error)

    def _arcs(self, pieces: Pieces, column: Index, entry: Index) -> Arcs:
        """The arcs among the pieces. Each runs between the inner ends of its cuts' brackets."""
        piece, k = np.nonzero(pieces.is_arc)
        start, stop = pieces.bounds[:, piece, k], pieces.bounds[:, piece + 1, k]
        zero = np.zeros(len(column))
        edge_of_bound = np.array([zero, pieces.first_edge, 1 - pieces.first_edge, zero])
        edge_of_end = np.array([edge_of_bound[piece, k], edge_of_bound[piece + 1, k]])
        is_on_edge = edge_of_end[:, None] == np.arange(2)[:, None]
        return Arcs(
            entry=entry[k],
            is_above_first=pieces.is_above[0, piece, k].astype(np.intp),
            u=self.ranges[0][:, column[k]],
            v=np.array([start[HIGH], stop[LOW]]),
            overhang=np.array([start[HIGH] - start[LOW] - start[OFFSET], stop[OFFSET]]),
            overhang_error=np.array([start[ERROR], stop[ERROR]])[:, None] * is_on_edge,
        )
