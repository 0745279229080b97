"""Unequal rectangles, whose number hardly grows as a tail gets rarer.

A rare region is a sliver along an edge, which equal squares would cover by the million. Rectangles
start as the patches. In each round, the larger crossed ones are halved along whichever axis leaves
less crossed area. Near a patch's edge, the half is that of the logarithm of the distance, so that a
sliver at 1e-300 is reached in ten halvings.

An array of tiles has the shape (2, 2, 2, tiles): first RANGES[axis, end], then CORNERS[end of u,
end of v], the values of f. Areas are multiplied by ZOOM**2.
"""

from typing import NoReturn

import numpy as np
from numpy.random import PCG64, BitGenerator

from ..._base.arguments import REJECTION, Array
from ..._base.chunks import chunks
from ..._base.regions import Region, describe
from ..._native import core
from ..probe.lines import EDGE_ROUNDING
from ..probe.margins import Margins
from ..probe.probe import Probe
from ..refusals import MIRROR, MapError, refuse_turn
from ..user_map import BLOCK, HUGE, Index, Mask
from .cover import Cover, areas_of

# The tiles at which `sample` settles for a higher rejection, and at which a rejection that was
# asked for is refused. A thin interval would else take tiles without end.
BUDGET, MOST_TILES = 2**18, 2**22
MOST_REJECTION = 0.999  # above it the region is refused, as it may be empty and never give a draw
TRIAL_BLOCKS = 4  # of candidates; with fewer, an acceptance of 1 in 1,000 could not be measured
# A side is halved in the logarithm if its ends' distances from an edge differ by a greater factor.
# Plain halving would take a thousand rounds to reach a sliver at 1e-300.
GEOMETRIC = 8
# The share of the Ziggurat's own area that counts towards the rejection's goal. With none, its
# rarely drawn remainder would be tiled as finely as a whole law.
ELSEWHERE = 0.05
# Two halvings tie if their crossed areas differ by under this share of the tile's. A slight gain
# would else decide, and could leave the axis on which f moves unhalved.
NEAR_TIE = 0.05
TRIMMED_ROUNDING = 4 * EDGE_ROUNDING  # f's error between two corners that are each just trusted

RANGES, CORNERS = 0, 1  # on the first axis of an array of tiles


def _middle(first: Array, last: Array, edges: Array) -> Array:
    """Where to halve each range from first to last, given the edges[end, range] of its patch."""
    start, stop = edges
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
        self, probe: Probe, region: Region, rejection: float | None, elsewhere: float, trimmed: bool
    ) -> None:
        """The tiles start as the whole patches, or if `trimmed`, as where f is trusted."""
        super().__init__(probe, region)
        self._elsewhere, self._is_trimmed = elsewhere, trimmed
        self._columns = probe.trusted_columns()
        if trimmed:
            first, reaches, self.rounding = self._columns, (0.0, 0.0), TRIMMED_ROUNDING
        else:
            first = probe.patches(reaches := probe.reaches())
        margins = Margins(self.probe, reaches)
        inner, crossed = self._refine(self._with_corners(first), rejection)
        ranges = np.concatenate([inner, crossed], axis=-1)
        self.count, self.inner_count = ranges.shape[-1], inner.shape[-1]
        self.check_holds_probes(ranges, reaches)
        self.areas = areas_of(ranges)
        self.table = np.ascontiguousarray(ranges.reshape(4, -1).T)  # [tile, (u0, u1, v0, v1)]
        area = self._elsewhere or self._prepare(margins, rejection)
        self.check_resolved(crossed, area, margins, is_tiled=not trimmed)

    def _prepare(self, margins: Margins, rejection: float | None) -> float:
        """Build the picker, unless the tiles are refused, and return about the region's area."""
        region = describe(self.region)
        if not self.areas.sum() > 0:
            raise MapError(
                f"no value of f lies in the region {region}: its probability is zero, or too "
                f"small. {margins.cause(self.region)}{MIRROR}"
            )
        self.rejection = float(self.areas[self.inner_count :].sum() / self.areas.sum())
        self.picker = core.RectanglePicker(self.table, self.areas, self.inner_count)
        accepted = self._acceptance()
        if rejection is not None and not self.rejection < rejection:
            self._refuse_rejection(rejection)
        if accepted < 1 - MOST_REJECTION:
            raise MapError(
                f"the region {region} is too thin, or its probability is zero, as between two "
                f"values of a discrete map: {self.count:,} rectangles would reject over "
                f"{MOST_REJECTION:.1%} of their candidates. Widen it"
            )
        return accepted * float(self.areas.sum())

    def _with_corners(self, ranges: Array) -> Array:
        """The array of tiles that have these ranges."""
        return np.stack([ranges, self.f(ranges[0, :, None], ranges[1, None, :])])

    def _check_settled(self, ranges: Array, is_inner: Mask) -> None:
        """Raise if a tile was taken as inner, or dropped, on the word of an untrusted corner."""
        trusted = self.probe.trusts(ranges[0, :, None], ranges[1, None, :]).all(axis=(0, 1))
        for k in np.flatnonzero(~trusted):
            parts = self._columns.clip(ranges[:, :1, k, None], ranges[:, 1:, k, None])
            parts = parts[..., (parts[:, 0] < parts[:, 1]).all(axis=0)]
            inner, crossed = self._sort(self._with_corners(parts))
            if crossed.any() or (inner != is_inner[k]).any():
                refuse_turn(*ranges[:, 0, k])

    def _sort(self, tiles: Array) -> tuple[Mask, Mask]:
        """Which tiles are inner, and which crossed."""
        corners = tiles[CORNERS].reshape(4, -1)
        meets, leaves = self.classify(corners.min(axis=0), corners.max(axis=0))
        return meets & ~leaves, meets & leaves

    def _halves(self, tiles: Array, axis: int) -> tuple[Array, Array, Array]:
        """Halve every tile along one axis.

        It returns all the first halves and then the second, the crossed area that each tile is left
        with, and f at the two ends of each cut.
        """
        (first, last), other = tiles[RANGES, axis], tiles[RANGES, 1 - axis]
        middle = _middle(first, last, self.f.edges_around(axis, first))
        x = self.f(other, middle) if axis else self.f(middle, other)
        at_first, at_last = tiles[CORNERS].swapaxes(0, axis)
        turned = self.beyond(x, np.minimum(at_first, at_last), np.maximum(at_first, at_last))
        for end, k in np.argwhere(turned)[:1]:
            u, v = (other[end, k], middle[k]) if axis else (middle[k], other[end, k])
            refuse_turn(u, v, axis)

        halves = np.concatenate([tiles, tiles], axis=-1)
        for end, half in zip((1, 0), np.split(halves, 2, axis=-1), strict=True):
            half[RANGES, axis, end], half[CORNERS].swapaxes(0, axis)[end] = middle, x
        crossed = (areas_of(halves[RANGES]) * self._sort(halves)[1]).reshape(2, -1).sum(axis=0)
        return halves, np.where((first < middle) & (middle < last), crossed, np.inf), x

    def _halve(self, tiles: Array) -> Array:
        """The halves along the axis that leaves less crossed area. In a tie, f's move decides."""
        by_u, crossed_by_u, at_middle_u = self._halves(tiles, 0)
        by_v, crossed_by_v, at_middle_v = self._halves(tiles, 1)
        move_in_v = abs(np.diff(at_middle_u.clip(-HUGE, HUGE), axis=0)[0])
        move_in_u = abs(np.diff(at_middle_v.clip(-HUGE, HUGE), axis=0)[0])
        is_tie = abs(crossed_by_u - crossed_by_v) <= NEAR_TIE * areas_of(tiles[RANGES])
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
        goal, budget = (REJECTION, BUDGET) if rejection is None else (rejection, MOST_TILES)
        first_inner, crossed = self._inner_and_crossed(tiles)
        inner, inner_area = [first_inner], float(areas_of(first_inner).sum())
        while True:
            areas = areas_of(crossed[RANGES])
            count = len(areas) + sum(each.shape[-1] for each in inner)
            bound = areas.sum() / (inner_area + areas.sum() + ELSEWHERE * self._elsewhere)
            # Along a curve, halving the rejection takes twice the tiles.
            foreseen = len(areas) * bound / goal
            if rejection is not None and count > BLOCK and foreseen > 2 * MOST_TILES:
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
                inner_area += float(areas_of(new_inner).sum())
                still_crossed.append(new_crossed)
            crossed = np.concatenate(still_crossed, axis=-1)

    def _acceptance(self) -> float:
        """The share of candidates that are accepted, roughly, from a fixed seed."""
        if self.rejection < 0.5:
            return 1 - self.rejection / 2
        fixed = PCG64(0)
        accepted = sum(self.draws(self.candidates(BLOCK, fixed))[1] for _ in range(TRIAL_BLOCKS))
        return accepted / (TRIAL_BLOCKS * BLOCK)

    def _refuse_rejection(self, rejection: float) -> NoReturn:
        raise MapError(
            f"rejection={rejection!r} needs more than the limit of 2**22 rectangles over the "
            f"region {describe(self.region)}: ask for a larger one, or let sample() choose"
        )

    def ranges(self) -> Array:
        return self.table.T.reshape(2, 2, -1)

    def candidates(self, count: int, bit_generator: BitGenerator) -> tuple[Array, Array, Mask]:
        return self.picker.points(count, bit_generator)

    def draws_at(self, tile: Index, across: Array, up: Array) -> Array:
        """The draws from points at these shares of their tiles' sides, or NaN if rejected."""
        u0, u1, v0, v1 = self.table[tile].T
        u, v = np.minimum(u0 + across * (u1 - u0), u1), np.minimum(v0 + up * (v1 - v0), v1)
        x, accepted = self.judge(u, v, tile < self.inner_count)
        return np.where(accepted, x, np.nan)


def rectangles(
    probe: Probe, region: Region, rejection: float | None, elsewhere: float = 0
) -> Rectangles:
    """Rectangles from the whole patches, or from where f is trusted if its faults spoil those.

    The whole patches are tried first, as seeded streams rest on the tiles that they give. If the
    region is only what a Ziggurat leaves, `elsewhere` is the area that the Ziggurat draws itself.
    """
    found: list[Rectangles] = []
    for trimmed in False, True:
        try:
            found.append(Rectangles(probe, region, rejection, elsewhere, trimmed))
        except MapError:
            if trimmed and not found:
                raise
        if found and not found[-1].is_in_doubt:
            return found[-1]
    return found[0]
