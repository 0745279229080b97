"""Unequal rectangles, whose number hardly grows as a tail gets rarer.

They start as the patches. In each round, the larger crossed ones are halved along whichever axis
leaves less crossed area. Near a patch's edge, the half is that of the logarithm.
"""

from contextlib import suppress
from typing import NoReturn

import numpy as np
from numpy.random import PCG64, BitGenerator

from ..._base.arguments import REJECTION, Array
from ..._base.chunks import chunks
from ..._base.regions import Region, describe
from ..._native import core
from ..probe.lines import EDGE_ROUNDING
from ..probe.margins import MIRROR, Margins
from ..probe.probe import Probe
from ..user_map import BLOCK, HUGE, UNIT, Index, Mask, refuse
from .cover import Cover, Rows

BUDGET = 2**18  # tiles, at which `sample` settles for a higher rejection
MAX_TILES = 2**22  # for a rejection that was asked for
MAX_REJECTION = 0.999
TRIAL_CANDIDATES = 4 * BLOCK  # which measure a rejection that has no useful bound
GEOMETRIC = 8  # the ratio of a side's distances from an edge, above which it is halved in the log
ELSEWHERE = 0.05  # the share of the area elsewhere that counts towards the rejection's goal
NEAR_TIE = 0.05  # of a tile's area
TRIMMED_ROUNDING = 4 * EDGE_ROUNDING  # between two corners that are each only just trusted

# An array of tiles has the shape (2, 2, 2, tiles): first RANGES[axis, end], then CORNERS[end of u,
# end of v], the values of f.
RANGES, CORNERS = 0, 1


def _areas(ranges: Array) -> Array:
    width, height = UNIT * (ranges[:, 1] - ranges[:, 0])
    area: Array = width * height
    return area


def _middle(edges: Array, first: Array, last: Array) -> Array:
    """Where to halve each range."""
    patch = np.searchsorted(edges, first, "right") - 1
    start, stop = edges[patch], edges[patch + 1]
    near_start = last - start > GEOMETRIC * (first - start)
    near_stop = stop - first > GEOMETRIC * (stop - last)
    edge, inwards = np.where(near_start, start, stop), np.where(near_start, 1, -1)
    geometric = edge + inwards * np.sqrt(abs(first - edge)) * np.sqrt(abs(last - edge))
    arithmetic = first + (last - first) / 2
    return np.where(near_start != near_stop, geometric, arithmetic).clip(first, last)


def _worth_halving(ranges: Array, areas: Array) -> Index:
    """The tiles that have over half the mean area, and a double inside them on some axis."""
    first, last = ranges.swapaxes(0, 1)
    is_divisible = (np.nextafter(first, 1) < last).any(axis=0)
    return np.flatnonzero(is_divisible & (areas > areas.sum() / (2 * len(areas) or 1)))


class Rectangles(Cover):
    """The rectangles that cover a region. Without a rejection, they are the best in the budget."""

    fewest_words, kind = 2, "rectangle"

    def __init__(
        self,
        probe: Probe,
        region: Region,
        rejection: float | None,
        elsewhere: float,
        is_trimmed: bool,
    ) -> None:
        """They start as the whole patches, or else trimmed to where f is trusted."""
        super().__init__(probe, region)
        self._elsewhere, self._columns = elsewhere, probe.trusted_columns()
        if is_trimmed:
            first, reaches, self.rounding = self._columns, (0.0, 0.0), TRIMMED_ROUNDING
        else:
            first = probe.patches(reaches := probe.reaches())
        self._is_trimmed = is_trimmed
        margins = Margins(self.probe, reaches)
        inner, crossed = self._refine(self._with_corners(first), rejection)
        self.inner_count = inner.shape[-1]
        ranges = np.concatenate([inner, crossed], axis=-1)
        self.check_holds_probes(ranges, reaches)
        self.areas = _areas(ranges)
        self.table = np.ascontiguousarray(ranges.reshape(4, -1).T)
        area = self._elsewhere or self._prepare(margins, rejection)
        self.check_resolved(crossed, area, margins, is_tiled=not is_trimmed)

    def _prepare(self, margins: Margins, rejection: float | None) -> float:
        """Get ready to be drawn from alone, and return about the region's area."""
        region = describe(self.region)
        if not self.areas.sum() > 0:
            raise ValueError(
                f"no value of f lies in the region {region}: its probability is zero, or too "
                f"small. {margins.cause(self.region)}{MIRROR}"
            )
        self.rejection = float(self.areas[self.inner_count :].sum() / self.areas.sum())
        self.picker = core.RectanglePicker(self.table, self.areas, self.inner_count)
        accepted = self._acceptance()
        if rejection is not None and not self.rejection < rejection:
            self._refuse_rejection(rejection)
        if accepted < 1 - MAX_REJECTION:
            raise ValueError(
                f"the region {region} is too thin, or its probability is zero, as between two "
                f"values of a discrete map: {len(self):,} rectangles would reject over "
                f"{MAX_REJECTION:.1%} of their candidates. Widen it"
            )
        return accepted * float(self.areas.sum())

    def _with_corners(self, ranges: Array) -> Array:
        return np.stack([ranges, self.f(ranges[0, :, None], ranges[1, None, :])])

    def _check_settled(self, ranges: Array, is_inner: Mask) -> None:
        """Raise if a tile was taken as inner, or dropped, on the word of an untrusted corner."""
        trusted = self.probe.trusts(ranges[0, :, None], ranges[1, None, :]).all(axis=(0, 1))
        for k in np.flatnonzero(~trusted):
            parts = self._columns.clip(ranges[:, :1, k, None], ranges[:, 1:, k, None])
            parts = parts[..., (parts[:, 0] < parts[:, 1]).all(axis=0)]
            inner, crossed = self._sort(self._with_corners(parts))
            if crossed.any() or (inner != is_inner[k]).any():
                refuse(*ranges[:, 0, k])

    def _sort(self, tiles: Array) -> tuple[Mask, Mask]:
        """Which are inner, and which crossed."""
        corners = tiles[CORNERS].reshape(4, -1)
        meets, leaves = self.classify(corners.min(axis=0), corners.max(axis=0))
        return meets & ~leaves, meets & leaves

    def _halves(self, tiles: Array, axis: int) -> tuple[Array, Array, Array]:
        """All the first halves and then the second, their crossed area, and f across the middle."""
        (first, last), other = tiles[RANGES, axis], tiles[RANGES, 1 - axis]
        middle = _middle(self.f.edges[axis], first, last)
        x = self.f(other, middle) if axis else self.f(middle, other)
        at_first, at_last = tiles[CORNERS].swapaxes(0, axis)
        turned = self.beyond(x, np.minimum(at_first, at_last), np.maximum(at_first, at_last))
        for end, k in np.argwhere(turned)[:1]:
            u, v = (other[end, k], middle[k]) if axis else (middle[k], other[end, k])
            refuse(u, v, axis)

        halves = np.concatenate([tiles, tiles], axis=-1)
        for end, half in zip((1, 0), np.split(halves, 2, axis=-1), strict=True):
            half[RANGES, axis, end], half[CORNERS].swapaxes(0, axis)[end] = middle, x
        crossed = (_areas(halves[RANGES]) * self._sort(halves)[1]).reshape(2, -1).sum(axis=0)
        return halves, np.where((first < middle) & (middle < last), crossed, np.inf), x

    def _halve(self, tiles: Array) -> Array:
        """Along the axis that leaves less crossed area, or in a tie, that on which f moves more."""
        by_u, crossed_by_u, at_middle_u = self._halves(tiles, 0)
        by_v, crossed_by_v, at_middle_v = self._halves(tiles, 1)
        move_in_v = abs(np.diff(at_middle_u.clip(-HUGE, HUGE), axis=0)[0])
        move_in_u = abs(np.diff(at_middle_v.clip(-HUGE, HUGE), axis=0)[0])
        is_tie = abs(crossed_by_u - crossed_by_v) <= NEAR_TIE * _areas(tiles[RANGES])
        takes_v = np.where(is_tie, move_in_v > move_in_u, crossed_by_v < crossed_by_u)
        return np.where(np.tile(takes_v, 2), by_v, by_u)

    def _inner_and_crossed(self, tiles: Array) -> tuple[Array, Array]:
        """The ranges of the inner tiles, and the crossed tiles whole. The others are dropped."""
        is_inner, is_crossed = self._sort(tiles)
        if not self._is_trimmed:
            self._check_settled(tiles[RANGES][..., ~is_crossed], is_inner[~is_crossed])
        return tiles[RANGES].compress(is_inner, axis=-1), tiles.compress(is_crossed, axis=-1)

    def _refine(self, tiles: Array, rejection: float | None) -> tuple[Array, Array]:
        """The ranges of the inner and the crossed tiles, once the bound or the budget is met."""
        goal, budget = (REJECTION, BUDGET) if rejection is None else (rejection, MAX_TILES)
        first_inner, crossed = self._inner_and_crossed(tiles)
        inner, inner_area = [first_inner], float(_areas(first_inner).sum())
        while True:
            areas = _areas(crossed[RANGES])
            count = len(areas) + sum(each.shape[-1] for each in inner)
            bound = areas.sum() / (inner_area + areas.sum() + ELSEWHERE * self._elsewhere)
            # Along a curve, halving the rejection takes twice the tiles.
            foreseen = len(areas) * bound / goal
            if rejection is not None and count > BLOCK and foreseen > 2 * MAX_TILES:
                self._refuse_rejection(rejection)
            chosen = _worth_halving(crossed[RANGES], areas)
            if not bound >= goal or count >= budget or not len(chosen):
                return np.concatenate(inner, axis=-1), crossed[RANGES]
            if count + len(chosen) > budget:
                chosen = chosen[np.argsort(-areas[chosen], kind="stable")[: budget - count]]
                budget = 0  # that was the last round

            still_crossed = [np.delete(crossed, chosen, axis=-1)]
            for some in chunks(len(chosen), BLOCK // 4):
                halves = self._halve(crossed.take(chosen[some], axis=-1))
                new_inner, new_crossed = self._inner_and_crossed(halves)
                inner.append(new_inner)
                inner_area += float(_areas(new_inner).sum())
                still_crossed.append(new_crossed)
            crossed = np.concatenate(still_crossed, axis=-1)

    def _acceptance(self) -> float:
        """The share of candidates that are accepted, roughly. The same map gives the same."""
        if self.rejection < 0.5:
            return 1 - self.rejection / 2
        fixed = PCG64(0)
        blocks = range(TRIAL_CANDIDATES // BLOCK)
        return float(np.mean([self.attempt(BLOCK, fixed)[-1] for _ in blocks]))

    def _refuse_rejection(self, rejection: float) -> NoReturn:
        raise ValueError(
            f"rejection={rejection!r} needs more than the limit of 2**22 rectangles over the "
            f"region {describe(self.region)}: ask for a larger one, or let sample() choose"
        )

    def __len__(self) -> int:
        return len(self.table)

    def rows(self) -> Rows:
        u, v = np.hsplit(self.table.copy(), 2)
        return Rows(u, v, self.areas / self.areas.sum(), self.inner_count)

    def candidates(self, count: int, bit_generator: BitGenerator) -> tuple[Array, Array, Mask]:
        return self.picker.points(count, bit_generator)


def rectangles(
    probe: Probe, region: Region, rejection: float | None, elsewhere: float = 0
) -> Rectangles:
    """The whole patches are tried first, as seeded streams rest on the tiles that they give.

    If f's faults beside an edge spoil those, the tiles keep to where it is trusted.
    If the region is only the remainder of a law, `elsewhere` is the area of all that is not in it.
    """
    whole = None
    with suppress(ValueError):
        whole = Rectangles(probe, region, rejection, elsewhere, is_trimmed=False)
        if not whole.is_in_doubt:
            return whole
    try:
        trimmed = Rectangles(probe, region, rejection, elsewhere, is_trimmed=True)
    except ValueError:
        if whole is None:
            raise
        return whole
    return whole if whole is not None and trimmed.is_in_doubt else trimmed
