"""Drawing from tiles of a user's map: what squares and rectangles share.

f is monotone in a patch, so its values at a tile's corners bound it on the whole tile. A tile is
inner if those bounds lie in the region, dropped if they miss it, and otherwise crossed. A candidate
is a uniform point of the tiles, and is accepted if f takes it into the region. The draws are exact
if the tiles hold the whole preimage, so this module also checks that against the probe.

Tiles are given as ranges[axis, end, tile]. Areas are multiplied by ZOOM**2.
"""

from abc import abstractmethod

import numpy as np
from numpy.random import Generator

from ..._base.arguments import Array
from ..._base.caller import warn
from ..._base.regions import Region, contains, describe
from ..._base.tiling import Candidates, Extents, Tiling
from ..drawing import MapTables
from ..probe.margins import Margins
from ..probe.probe import Grid, Probe
from ..refusals import MIRROR, MOST_UNRESOLVED, TooSmallError, refuse_turn
from ..user_map import NUDGE, ROUNDING, ZOOM, Mask, beyond


def areas_of(ranges: Array) -> Array:
    """The area of each tile."""
    return np.asarray((ZOOM * (ranges[:, 1] - ranges[:, 0])).prod(axis=0))


def _held(grid: Grid, ranges: Array) -> Mask:
    """Which nodes lie in one of the tiles. Each tile marks its corners, and sums spread that."""
    (top, bottom), (left, right) = (
        (np.searchsorted(nodes, first), np.searchsorted(nodes, last, "right"))
        for nodes, (first, last) in zip((grid.u, grid.v), ranges, strict=True)
    )
    marks = np.zeros((len(grid.u) + 1, len(grid.v) + 1), np.int32)
    for i, j, sign in (top, left, 1), (top, right, -1), (bottom, left, -1), (bottom, right, 1):
        np.add.at(marks, (i, j), np.int32(sign))
    return marks.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)[:-1, :-1] > 0


class Cover(MapTables):
    """Tiles that cover a region's preimage. Each is inner, or crossed by an isoline.

    `candidates` gives u and v, uniform in the tiles, and whether each point's tile is inner.
    """

    block = 2**15
    kind: str  # "square" or "rectangle"
    count: int  # of the tiles, or of the equal squares that they stand for
    inner_count: int  # the inner tiles come first
    rejection: float  # the crossed tiles' share of the area
    rounding = ROUNDING  # the relative error that f may have before it counts as turning back
    is_in_doubt = False  # the margins are not seen to hold any of the region, but they may

    def __init__(self, probe: Probe, region: Region) -> None:
        self.probe, self.f, self.region = probe, probe.f, region
        self.lows, self.highs = np.array(region).T

    def classify(self, least: Array, most: Array) -> tuple[Mask, Mask]:
        """Whether each range of values meets the region, and whether it also leaves it."""
        # The first interval that does not end below the values, or else the last.
        index = np.minimum(np.searchsorted(self.highs, least), len(self.highs) - 1)
        low, high = self.lows[index], self.highs[index]
        return (most >= low) & (least <= high), (least < low) | (most > high)

    def beyond(self, x: Array, low: Array, high: Array) -> Mask:
        """Where x is outside [low, high] by more than f's rounding."""
        return beyond(x, low, high, self.probe.noise, self.rounding)

    def check_holds_probes(self, ranges: Array, reaches: tuple[float, float]) -> None:
        """Raise unless the tiles hold whatever the probe has found well inside the region."""
        for grid in self.probe.even, self.probe.edge:
            missed = grid.trusted & contains(self.region, grid.x) & ~_held(grid, ranges)
            i, j = np.nonzero(missed & (grid.u >= reaches[0])[:, None] & (grid.v >= reaches[1]))
            x = grid.x[i, j]
            interval = np.searchsorted(self.highs, x)
            bounds = np.array([self.lows[interval], self.highs[interval]])
            is_clear = (self.beyond(bounds, x, x) | np.isinf(bounds)).all(axis=0)
            for k in np.flatnonzero(is_clear & self.probe.trusts(grid.u[i], grid.v[j]))[:1]:
                refuse_turn(grid.u[i[k]], grid.v[j[k]])

    def check_resolved(self, crossed: Array, area: float, margins: Margins, is_tiled: bool) -> None:
        """Raise if too much lies in the margins, or so near an isoline that f cannot tell.

        `crossed` has the ranges of the crossed tiles, and `area` is about the region's. `is_tiled`
        says that the tiles reach into the margins.
        """
        first, last = crossed.swapaxes(0, 1)
        resolution = self.probe.resolution(*(last - (last - first) / 2))
        if self.probe.is_float32:
            # Draws that f rounds to float32 are as good as those that another rounds to doubles.
            # Only the rounding of its argument, as in 1 - u, still counts.
            of_doubles = np.minimum(resolution, np.spacing(last))
            resolution = np.where(resolution == NUDGE, NUDGE, of_doubles)
        # In each tile, a strip as wide as the resolution may lie on either side of the isoline.
        strips = ZOOM * resolution * (ZOOM * (last - first)[::-1])
        beside = float(strips.max(axis=0, initial=0).sum())
        in_margins, at_worst = margins.area_in(self.region, is_tiled)
        self.is_in_doubt = not at_worst <= MOST_UNRESOLVED * area
        if not max(in_margins, beside) <= MOST_UNRESOLVED * area:
            raise TooSmallError(
                f"more than {MOST_UNRESOLVED:g} of the probability of the region "
                f"{describe(self.region)} is unresolved. {margins.cause(self.region)}{MIRROR}"
            )

    def warn_if_in_doubt(self) -> None:
        """Tell the caller if the draws may lack a part of the law."""
        if self.is_in_doubt:
            warn(
                f"the draws may lack a part of the region {describe(self.region)}: f heads for it "
                "at an edge of the square, beyond the last point at which it can be trusted. By "
                f"its trend, under {MOST_UNRESOLVED:g} of the probability lies there, but that is "
                f"no bound. {MIRROR}",
                RuntimeWarning,
            )

    @abstractmethod
    def ranges(self) -> Array:
        """The tiles, with the inner ones first."""

    def judge(self, u: Array, v: Array, inner: Mask) -> tuple[Array, Mask]:
        """The values of candidates, and whether they are accepted."""
        x = self.f(u, v)
        accepted = contains(self.region, x)
        # An infinity that f jumps to, as sqrt(u**-2 - 1) does when u**-2 overflows, is no draw.
        if not (finite := np.isfinite(x)).all():
            false = np.flatnonzero(~finite)[~self.probe.trusts(u[~finite], v[~finite])]
            accepted[false] = inner[false] = False
        for k in np.flatnonzero(inner & ~accepted):  # only rounding may put an inner tile outside
            if self.beyond(x[k], self.lows, self.highs).all():
                refuse_turn(u[k], v[k])
            nearest = np.clip(x[k], self.lows, self.highs)
            x[k] = nearest[np.argmin(abs(nearest - x[k]))]
        return x, inner | accepted

    def draws(self, candidates: tuple[Array, Array, Mask]) -> tuple[Array, int]:
        x, accepted = self.judge(*candidates)
        return (kept := x[accepted]), len(kept)


class CoverTiling(Tiling):
    """The tiles of a `Transform`."""

    _tables: Cover

    def __init__(self, cover: Cover) -> None:
        self._tables = cover

    def __len__(self) -> int:
        return self._tables.count

    @property
    def rejection(self) -> float:
        return self._tables.rejection

    def _measure(self) -> Extents:
        cover = self._tables
        u, v = (ranges := cover.ranges()).swapaxes(1, 2).copy()
        inner = np.where(np.arange(len(u))[:, None] < cover.inner_count, u, u[:, :1])
        areas, kind = areas_of(ranges), np.full(len(u), cover.kind)
        return Extents(u, -np.log(u), v, 1 - v, inner, -np.log(inner), areas / areas.sum(), kind)

    def _candidates(self, count: int, rng: Generator) -> Candidates:
        u, v, inner = self._tables.candidates(count, rng.bit_generator)
        return Candidates(-np.log(u), v, 1 - v, self._tables.judge(u, v, inner)[1])
