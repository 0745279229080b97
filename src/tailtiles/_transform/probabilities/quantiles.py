"""A map's quantiles: the least x at which the cdf reaches q.

Each is sought by its signed tail: the probability below it, or minus that above it, whichever is
the smaller in size and so has all its digits. The running sums of the subcells show which holds the
quantile, and that subcell's polynomial is inverted. Where the polynomial is too poor, or
`policy.py` prefers areas, a search over the doubles calls the cdf instead.

Arrays are flat, with an entry for each quantile. Tails are multiplied by ZOOM**2.
"""

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._native import core
from ..refusals import MOST_UNRESOLVED, MapError
from ..user_map import Index
from .areas import TINY
from .cell_table import Ordinals, from_ordinals, ordinals
from .measure import CHUNK, Measure
from .policy import QUANTILES
from .subcells import Subcells

LEAST_TAIL = 2 * TINY  # a smaller area, even times ZOOM**2, has underflowed
# A target that is this near to the top of a jump counts as at it. Else rounding would make the
# median of a fair die 4 and not 3.
TIE = 1e-13
BISECTION_PERIOD = 6  # one step in so many bisects, so that a search ends however the secant fares
CLOSE = 1e-11  # a kinked map's search stops this near to its target, as more digits cost more areas


def quantiles(measure: Measure, q: Array, is_upper: bool) -> Array:
    """The least x whose cdf reaches q, or whose sf falls to it."""
    signed_tails = q - (q > 0.5)
    signed_tails *= -measure.mass if is_upper else measure.mass
    is_sought = (q > 0) & (q < 1)
    for level in q[is_sought & (abs(signed_tails) < LEAST_TAIL)][:1].tolist():
        raise MapError(
            f"the quantile at q={level!r} is unresolved: its tail has a probability under 1e-614 "
            "of the whole law, which no area of the unit square can hold"
        )
    if is_sought.all():
        return _reaching(measure, signed_tails)
    x = np.full(len(q), np.nan)
    x[is_sought] = _reaching(measure, signed_tails[is_sought])
    for sign in -1, 1:
        if (at_end := q == (is_upper != (sign > 0))).any():
            x[at_end] = _end(measure, sign)
    return x


def _end(measure: Measure, sign: int) -> float:
    """The upper end of the truncated law if the sign is 1, or else the lower."""
    support, is_upper = measure.support, sign > 0
    bound = measure.highs[-1] if is_upper else measure.lows[0]
    seen = support.seen[sign]
    if sign * bound >= sign * seen:
        end = support.end(sign)
        if not end.is_known:
            raise MapError(
                f"the {'upper' if is_upper else 'lower'} end of the law is unresolved: f reaches "
                f"{seen!r} as far as it can be trusted, and what it gives nearer to the edge does "
                "not settle where it ends. Ask for a quantile strictly between 0 and 1"
            )
        if sign * bound >= sign * end.value:
            return end.value
        if not measure.areas.probe.is_discrete:
            return float(bound)
    # The bound may lie in a gap of the support.
    return float(_reaching(measure, np.array([-sign * LEAST_TAIL]))[0])


def _origins(subcells: Subcells, signed_tails: Array) -> Index:
    """The origin from which each quantile is measured, in the subcell that holds it."""
    just_under = signed_tails - TIE * abs(signed_tails) - TINY
    return subcells.origin_of_tail.take(core.last_not_above(subcells.signed_tails, just_under))


def _refined(measure: Measure, subcells: Subcells, signed_tails: Array) -> Subcells:
    """Subcells in which these quantiles lie in final cells."""
    budget = measure.policy.new_budget()
    while (is_open := subcells.is_open[origin := _origins(subcells, signed_tails)]).any():
        wanted = np.flatnonzero(np.bincount(subcells.cell[origin[is_open] % subcells.count]))
        table = measure.cells.advance(subcells.table, wanted, budget)
        signed_tails, subcells = signed_tails[is_open], measure.subcells(table)
    return subcells


def _reaching(measure: Measure, signed_tails: Array) -> Array:
    """The quantile of each signed tail."""

    def find(by_polynomials: bool) -> Array:
        if by_polynomials:
            return _by_polynomials(measure, signed_tails)
        subcells = measure.first_subcells
        return _by_areas(measure, subcells, _origins(subcells, signed_tails), signed_tails)

    return measure.policy.run(QUANTILES, len(signed_tails), find)


def _by_polynomials(measure: Measure, signed_tails: Array) -> Array:
    """Quantiles a chunk at a time. The first chunk that lacks a cell has them made for all."""
    x, subcells = np.empty(len(signed_tails)), measure.subcells(measure.cells.table)
    for part in chunks(len(signed_tails), CHUNK):
        while subcells.is_open.take(origin := _origins(subcells, signed_tails[part])).any():
            subcells = _refined(measure, subcells, signed_tails[part.start :])
        x[part] = _in_subcells(measure, subcells, origin, signed_tails[part])
    return x


def _in_subcells(measure: Measure, subcells: Subcells, origin: Index, signed_tails: Array) -> Array:
    """Quantiles in final subcells. In one with no probability, the quantile is the atom above."""
    target, curves = abs(signed_tails), subcells.curves
    within = np.maximum(target - subcells.base.value.take(origin), 0)
    x = curves.point_at(origin, curves.share_with(origin, within))
    low, high = subcells.low_by_origin.take(origin), subcells.high_by_origin.take(origin)
    x = np.where(curves.is_smooth.take(origin), np.minimum(np.maximum(x, low), high), high)
    if len(k := np.flatnonzero(subcells.is_doubtful.take(origin))):
        error = subcells.base.error[origin[k]] + subcells.error_within(origin[k], within[k])
        poor = k[~(error <= MOST_UNRESOLVED * target[k])]
        x[poor] = _by_areas(measure, subcells, origin[poor], signed_tails[poor])
    return x


def _by_areas(measure: Measure, subcells: Subcells, origin: Index, signed_tails: Array) -> Array:
    """Quantiles by a search between the ends of each origin's subcell."""
    x = np.empty(len(signed_tails))
    low, high = subcells.low_by_origin[origin], subcells.high_by_origin[origin]
    for is_upper in False, True:
        k = (signed_tails < 0) == is_upper
        target = abs(signed_tails[k]) * (1 + TIE if is_upper else 1 - TIE)
        x[k] = _search(measure, low[k], high[k], target, is_upper)
    return x


def _by_secant(first: Ordinals, last: Ordinals, middle: Ordinals, x: Array, y: Array) -> Ordinals:
    """The next double to try between first and last, given the last two points x and misses y.

    That is the root of the line through those points, if it lies inside. Else it is halfway in x,
    and failing that the `middle` double.
    """
    halfway = ordinals(from_ordinals(first) / 2 + from_ordinals(last) / 2)
    root = ordinals(x[1] - y[1] * (x[1] - x[0]) / (y[1] - y[0]))
    is_inside = [(first < each) & (each < last) for each in (root, halfway)]
    return np.select(is_inside, [root, halfway], middle)


def _search(measure: Measure, low: Array, high: Array, target: Array, is_upper: bool) -> Array:
    """The least x in (low, high] whose tail reaches the target.

    It bisects the doubles, which finds an atom exactly. Where areas are costly, most steps are
    those of the secant through the last two points, and it stops when it is close.
    """
    first, last = ordinals(low), ordinals(high)
    step, is_kinked = 0, measure.policy.is_kinked
    recent, misses = np.full((2, 2, len(target)), np.nan)  # the last two x, and log(tail/target)
    while len(k := np.flatnonzero(last - first > 1)):
        step += 1
        middle = first[k] + (last[k] - first[k]) // 2
        if is_kinked and step % BISECTION_PERIOD:
            middle = _by_secant(first[k], last[k], middle, recent[:, k], misses[:, k])
        value, error = measure.tail(x := from_ordinals(middle), is_upper)
        is_blurred = (abs(value - target[k]) <= error) & (error > MOST_UNRESOLVED * target[k])
        for point in x[is_blurred][:1].tolist():
            measure.refuse(f"the probability at the quantile near x={point!r}", ((point, point),))
        reaches = value <= target[k] if is_upper else value >= target[k]
        next_value = measure.areas.split(x).next_value
        last[k] = np.where(reaches, middle, last[k])
        first[k] = np.where(reaches, first[k], np.maximum(middle, ordinals(next_value) - 1))
        if is_kinked:
            recent[:, k] = recent[1, k], x
            misses[:, k] = misses[1, k], np.log(value / target[k])
            is_close = abs(value - target[k]) <= np.maximum(CLOSE * target[k], error / 8)
            is_close &= next_value == x  # in a gap, the target may have been reached long before
            first[k[is_close]] = last[k[is_close]] = middle[is_close]
    return from_ordinals(last)
