"""Drawing from tiles of a user's map: what squares and rectangles share."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.random import BitGenerator, Generator

from ..._base.arguments import Array
from ..._base.caller import warn
from ..._base.regions import Region, contains, describe
from ..._base.tiling import Candidates, Extents, Tiling
from ..drawing import MapTables
from ..probe.margins import MAX_UNRESOLVED, MIRROR, Margins
from ..probe.probe import Grid, Probe
from ..user_map import NUDGE, ROUNDING, UNIT, Mask, beyond, refuse


class TooSmallError(ValueError):
    """The region is beyond the reach of one kind of tile."""


class Rows(NamedTuple):
    """Tiles' ranges and chances, the inner ones first."""

    u: Array
    v: Array
    probability: Array
    inner_count: int


def _held(grid: Grid, ranges: Array) -> Mask:
    """Which nodes lie in one of the tiles. Each tile marks its corners, and sums spread that."""
    (top, bottom), (left, right) = (
        (np.searchsorted(nodes, first), np.searchsorted(nodes, last, "right"))
        for nodes, (first, last) in zip((grid.u, grid.v), ranges, strict=True)
    )
    marks = np.zeros((len(grid.u) + 1, len(grid.v) + 1), np.int32)
    for i, j, sign in (top, left, 1), (top, right, -1), (bottom, left, -1), (bottom, right, 1):
        np.add.at(marks, (i, j), np.int32(sign))
    held: Mask = marks.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)[:-1, :-1] > 0
    return held


class Cover(MapTables):
    """Tiles that cover a region's preimage. Each is inner, or crossed by an isoline."""

    block = 2**15
    kind: str
    rejection: float
    rounding = ROUNDING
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
                refuse(grid.u[i[k]], grid.v[j[k]])

    def check_resolved(self, crossed: Array, area: float, margins: Margins, is_tiled: bool) -> None:
        """Raise if too much lies in the margins, or so near an isoline that f cannot tell."""
        first, last = crossed.swapaxes(0, 1)
        resolution = self.probe.resolution(*(last - (last - first) / 2))
        if self.probe.is_float32:
            # Draws that f rounds to float32 are as good as those that another rounds to doubles.
            # Only the rounding of its argument, as in 1 - u, still counts.
            of_doubles = np.minimum(resolution, np.spacing(last))
            resolution = np.where(resolution == NUDGE, NUDGE, of_doubles)
        # In each tile, a strip as wide as the resolution may lie on either side of the isoline.
        strips = UNIT * resolution * (UNIT * (last - first)[::-1])
        beside = float(strips.max(axis=0, initial=0).sum())
        in_margins, at_worst = margins.area_in(self.region, is_tiled)
        self.is_in_doubt = not at_worst <= MAX_UNRESOLVED * area
        if not max(in_margins, beside) <= MAX_UNRESOLVED * area:
            raise TooSmallError(
                f"more than {MAX_UNRESOLVED:g} of the probability of the region "
                f"{describe(self.region)} is unresolved. {margins.cause(self.region)}{MIRROR}"
            )

    def warn_if_in_doubt(self) -> None:
        """Tell the caller if the draws may lack a part of the law."""
        if self.is_in_doubt:
            warn(
                f"the draws may lack a part of the region {describe(self.region)}: f heads for it "
                "at an edge of the square, beyond the last point at which it can be trusted. By "
                f"its trend, under {MAX_UNRESOLVED:g} of the probability lies there, but that is "
                f"no bound. {MIRROR}",
                RuntimeWarning,
            )

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def rows(self) -> Rows:
        """The tiles, for display."""

    @abstractmethod
    def candidates(self, count: int, bit_generator: BitGenerator) -> tuple[Array, Array, Mask]:
        """u and v, uniform in the tiles, and whether each point's tile is inner."""

    def attempt(self, count: int, bit_generator: BitGenerator) -> tuple[Array, Array, Array, Mask]:
        """Candidates' u and v, their values, and whether they are accepted."""
        u, v, inner = self.candidates(count, bit_generator)
        return u, v, *self.judge(u, v, inner)

    def judge(self, u: Array, v: Array, inner: Mask) -> tuple[Array, Mask]:
        """The values of candidates, and whether they are accepted."""
        x = self.f(u, v)
        accepted = contains(self.region, x)
        # An infinity that f jumps to, as sqrt(u**-2 - 1) does when u**-2 overflows, is no draw.
        if not (finite := np.isfinite(x)).all():
            false = np.flatnonzero(~finite)[~self.probe.trusts(u[~finite], v[~finite])]
            accepted[false] = inner[false] = False
        for k in np.flatnonzero(inner & ~accepted):  # only rounding may bring one here
            if self.beyond(x[k], self.lows, self.highs).all():
                refuse(u[k], v[k])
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
        return len(self._tables)

    @property
    def rejection(self) -> float:
        return self._tables.rejection

    def _measure(self) -> Extents:
        u, v, probability, inner_count = self._tables.rows()
        inner = np.where(np.arange(len(u))[:, None] < inner_count, u, u[:, :1])
        kind = np.full(len(u), self._tables.kind)
        return Extents(u, -np.log(u), v, 1 - v, inner, -np.log(inner), probability, kind)

    def _candidates(self, count: int, rng: Generator) -> Candidates:
        u, v, _, accepted = self._tables.attempt(count, rng.bit_generator)
        return Candidates(-np.log(u), v, 1 - v, accepted)
