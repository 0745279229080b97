"""The paper's algorithm: equal squares, classified by their corners.

The squares are those of a quadtree's last level. Each level quarters the crossed squares, until
their share of the area is under the rejection that was asked for. A square that lies inside the
region is not split further, and stands for all the equal squares in it, so that memory follows the
boundary.

Squares are given by their lower left corners[square, axis]. Areas here are not multiplied by ZOOM.
"""

import numpy as np
from numpy.random import BitGenerator, Generator

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._base.ranges import expand_ranges
from ..._base.regions import Region, describe
from ..probe.margins import Margins
from ..probe.probe import Probe
from ..refusals import TooSmallError, refuse_turn
from ..user_map import BLOCK, NUDGE, ZOOM, Index, Mask
from .cover import Cover

MOST_CROSSED = 2**22  # squares on the boundary; more would take too much time and memory
MOST_LEVELS = 31  # so that the count of squares fits 63 bits, and each is 2**22 doubles wide
QUARTERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])


class Squares(Cover):
    """The squares that cover a region. A candidate takes three doubles."""

    fewest_words, kind = 3, "square"

    def __init__(self, probe: Probe, region: Region, rejection: float) -> None:
        super().__init__(probe, region)
        if not probe.is_sound_at_nudge():
            raise TooSmallError(
                "f returns NaN, or is not monotone, at 1e-16 from an edge or a break, where the "
                "squares have corners: use tiles='rectangles', which keep away from there"
            )
        inner: list[Array] = []  # each level's lower left corners
        crossed, side, inner_area = np.zeros((1, 2)), 1.0, 0.0
        while len(crossed) * side**2 >= rejection * (inner_area + len(crossed) * side**2):
            if not len(crossed):
                raise TooSmallError(
                    f"no value of f lies in the region {describe(region)}: its probability is "
                    "zero, or too small for double precision. Move it into the range of f, "
                    "or use tiles='rectangles'"
                )
            # Along a curve, a level doubles the crossed squares and at best halves the rejection.
            foreseen = len(crossed) / (1 + inner_area / (len(crossed) * side**2)) / rejection
            is_hopeless = len(crossed) > BLOCK and foreseen > 4 * MOST_CROSSED
            too_many = len(crossed) > MOST_CROSSED or is_hopeless
            if too_many or len(inner) == MOST_LEVELS:
                limit = "the limit of 2**22 crossed tiles" if too_many else "double precision"
                raise TooSmallError(
                    f"the region {describe(region)} is too small for {limit} at rejection="
                    f"{rejection!r}: widen it, sample from tiling() with a larger rejection, "
                    "or use tiles='rectangles'. If f jumps over it, its probability is zero"
                )
            side /= 2
            parts = [self._split(crossed[some], side) for some in chunks(len(crossed), BLOCK)]
            inside, crossed = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
            inner.append(inside)
            inner_area += len(inside) * side**2

        # A group is the inner squares of one level, and the last group is the crossed squares.
        # `areas` has the groups' running sum.
        self.corners = np.concatenate([*inner, crossed])
        self.counts = np.array([*map(len, inner), len(crossed)])
        self.sides = np.append(0.5 ** np.arange(1, len(inner) + 1), side)
        self.areas = np.append(0, np.cumsum(self.counts * self.sides**2))
        self.count = round(float(self.areas[-1] / side**2))
        self.rejection = float(len(crossed) * side**2 / self.areas[-1])

        self.inner_count, ranges = len(self.corners) - len(crossed), self.ranges()
        self.check_holds_probes(ranges, (NUDGE, NUDGE))
        crossed, margins = ranges[..., self.inner_count :], Margins(probe, (NUDGE, NUDGE))
        self.check_resolved(crossed, inner_area * ZOOM**2, margins, is_tiled=True)

    def _in_patches(self, corners: Array, side: float) -> tuple[Index, list[Index]]:
        """A row for each square and patch that overlap: the square, and the patch on each axis."""
        square, patches = np.arange(len(corners)), list[Index]()
        for axis, edges in enumerate(self.f.edges):
            first = np.searchsorted(edges, corners[square, axis], "right") - 1
            count = np.searchsorted(edges, corners[square, axis] + side) - first
            row, own = expand_ranges(first, count)
            square, patches = square[row], [*(patch[row] for patch in patches), own]
        return square, patches

    def _split(self, corners: Array, side: float) -> tuple[Array, Array]:
        """The inner and the crossed quarters of these squares. `side` is that of a quarter."""
        square, patches = self._in_patches(corners, 2 * side)
        steps = side * np.arange(3)[:, None]
        u, v = (self.f.into_patch(k, patches[k], corners[square, k] + steps) for k in range(2))
        x = self.f(u[:, None], v[None, :])
        for axis, (first, middle, last) in enumerate((x, x.swapaxes(0, 1))):
            turned = self.beyond(middle, np.minimum(first, last), np.maximum(first, last))
            for row in np.flatnonzero(turned.any(axis=0))[:1]:
                refuse_turn(u[1, row], v[1, row], axis)

        inner, crossed = [], []
        for i, j in QUARTERS:
            four = x[i : i + 2, j : j + 2]
            in_patch = (u[i] < u[i + 1]) & (v[j] < v[j + 1])
            meets, leaves = in_patch & self.classify(four.min(axis=(0, 1)), four.max(axis=(0, 1)))
            met, left = (np.bincount(square, mask, len(corners)) > 0 for mask in (meets, leaves))
            inner.append(corners[met & ~left] + (side * i, side * j))
            crossed.append(corners[met & left] + (side * i, side * j))
        return np.concatenate(inner), np.concatenate(crossed)

    def candidates(self, count: int, bit_generator: BitGenerator) -> tuple[Array, Array, Mask]:
        pick, across, up = Generator(bit_generator).random((count, 3)).T
        area = pick * self.areas[-1]  # a uniformly drawn one of the equal squares
        group = np.searchsorted(self.areas, area, "right") - 1
        side = self.sides[group]
        place = np.minimum((area - self.areas[group]) // side**2, self.counts[group] - 1)
        corner = self.corners[(np.cumsum(self.counts) - self.counts)[group] + place.astype(int)]
        u = np.clip(corner[:, 0] + across * side, NUDGE, 1 - NUDGE)
        v = np.clip(corner[:, 1] + up * side, NUDGE, 1 - NUDGE)
        return u, v, group < len(self.counts) - 1

    def ranges(self) -> Array:
        sides = np.repeat(self.sides, self.counts)
        return np.stack([self.corners.T, self.corners.T + sides], axis=1)
