"""A region, cut into rays along which the density is smooth in the logarithm of the distance.

A ray starts at an anchor, where the mass may crowd: a bound, z = 0, the law's centre, or x = 0 for
an absolute moment. It reaches half-way to the next. Anchors are exact, because a law may
be far narrower than the doubles around it.
"""

import itertools
import math
import sys
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ..._native import core
from ..branched import Branched
from .signed import LOG_2, Position, log_size, position

Bound: TypeAlias = Position | float  # the only floats are -inf and inf
Interval: TypeAlias = tuple[Bound, Bound]

LARGEST = position(sys.float_info.max)


class Ray(NamedTuple):
    """x = anchor + direction d. A folded ray also stands for its mirror image in z = 0."""

    anchor: Position
    direction: int
    log_reach: float
    folded: bool


def exact_intervals(law: Branched) -> list[Interval]:
    """The region within the support, whose end need not be a double."""
    ends: list[Bound] = [x if math.isinf(x) else position(x) for pair in law._region for x in pair]
    for side, end in zip((0, -1), law._whole_support(), strict=True):
        if math.isfinite(end) and isinstance(ends[side], float):
            ends[side] = position(law._branches.zero)
    return list(zip(ends[::2], ends[1::2], strict=True))


def _mirrored(x: Bound, zero: Position) -> Bound:
    return -x if isinstance(x, float) else max(-LARGEST, min(2 * zero - x, LARGEST))


def _fold(intervals: list[Interval], zero: Position) -> Iterator[tuple[Interval, bool]]:
    """The region's parts, each with whether its mirror image in z = 0 is in the region too.

    Of such a pair, only the right part is given.
    """
    own = {x for pair in intervals for x in pair}
    images = {_mirrored(x, zero) for x in own}
    in_region = in_image = False
    for low, high in itertools.pairwise(sorted(own | images | {zero})):
        in_region ^= low in own
        in_image ^= low in images
        if in_region and not (in_image and high <= zero):
            yield (low, high), in_image


def rays_of(law: Branched, *, absolute: bool) -> list[Ray]:
    """The rays that cover the law's region. `absolute` adds an anchor at x = 0.

    Otherwise a symmetric law is folded, so that its two sides cancel exactly in odd moments.
    """
    branches, intervals = law._branches, exact_intervals(law)
    zero = position(branches.zero)
    inner = {zero}
    if abs(branches.tau) > core.BULK_TAU:  # z = 0 lies outside the law's bulk
        inner.add(position(branches.centre))
    if absolute:
        inner.add(0)
    is_symmetric = branches.is_stable and (branches.beta == 0 or law.alpha == 2)
    parts = (
        _fold(intervals, zero)
        if is_symmetric and not absolute
        else ((interval, False) for interval in intervals)
    )
    rays = []
    for (low, high), folded in parts:
        for a, b in itertools.pairwise([low, *sorted(x for x in inner if low < x < high), high]):
            bounded = isinstance(a, int) and isinstance(b, int)
            log_reach = log_size(int(b - a)) - LOG_2 if bounded else math.inf
            for anchor, direction in (a, 1), (b, -1):
                if isinstance(anchor, int):
                    rays.append(Ray(anchor, direction, log_reach, folded))
    return rays
