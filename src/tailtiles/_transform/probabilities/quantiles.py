"""A map's quantiles.

Each is sought by its signed tail: the probability below it, or minus that above it, whichever is
the smaller in size and so has all its digits.
"""

import itertools

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._native import core
from ..probe.margins import MAX_UNRESOLVED
from ..user_map import Index
from .areas import TINY
from .cell_table import Ordinals, doubles, ordinals
from .cells import TooManyKinksError
from .measure import CHUNK, Measure
from .subcells import Subcells

LEAST_TAIL = 2 * TINY  # a smaller area, even times UNIT**2, has underflowed
TIE = 1e-13  # a target that is this near to the top of a jump counts as at it
# A kinked map's areas are costly. Up to the first number of quantiles need fewer by a search
# than by polynomials. Up to the second are still searched for, if the polynomials take too long.
FEW_KINKED, MOST_KINKED = 128, 2048
BISECTION_PERIOD = 6  # steps, so that the search ends however the secant fares
CLOSE = 1e-11  # to its target, at which the search for such a quantile stops


def quantiles(measure: Measure, q: Array, is_upper: bool) -> Array:
    """The least x whose cdf reaches q, or whose sf falls to it."""
    signed_tails = q - (q > 0.5)
    signed_tails *= -measure.mass if is_upper else measure.mass
    is_sought = (q > 0) & (q < 1)
    for level in q[is_sought & (abs(signed_tails) < LEAST_TAIL)][:1].tolist():
        raise ValueError(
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
    seen = support.seen[is_upper]
    if sign * bound >= sign * seen:
        end = support.upper if is_upper else support.lower
        if not end.is_known:
            raise ValueError(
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
    just_under = signed_tails - TIE * abs(signed_tails) - TINY
    return subcells.origin_of_tail.take(core.last_not_above(subcells.signed_tails, just_under))


def _refined(measure: Measure, subcells: Subcells, signed_tails: Array) -> Subcells:
    """Subcells in which these quantiles lie in final cells."""
    budget = measure.cells.new_budget()
    while True:
        if not (is_open := subcells.is_open[origin := _origins(subcells, signed_tails)]).any():
            return subcells
        wanted = np.flatnonzero(np.bincount(subcells.cell[origin[is_open] % subcells.count]))
        table = measure.cells.advance(subcells.table, wanted, budget)
        signed_tails, subcells = signed_tails[is_open], measure.subcells(table)


def _reaching(measure: Measure, signed_tails: Array) -> Array:
    if not measure.areas.kinks.are_many or len(signed_tails) > FEW_KINKED:
        try:
            return _by_polynomials(measure, signed_tails)
        except TooManyKinksError:
            if len(signed_tails) > MOST_KINKED:
                raise
    subcells = measure.first_subcells
    origin = _origins(subcells, signed_tails)
    low, high = subcells.low_by_origin[origin], subcells.high_by_origin[origin]
    return _by_areas(measure, low, high, signed_tails)


def _by_polynomials(measure: Measure, signed_tails: Array) -> Array:
    x, subcells = np.empty(len(signed_tails)), measure.subcells(measure.cells.table)
    for part in chunks(len(signed_tails), CHUNK):
        while subcells.is_open.take(origin := _origins(subcells, signed_tails[part])).any():
            subcells = _refined(measure, subcells, signed_tails[part.start :])
        x[part] = _in_subcells(measure, subcells, origin, signed_tails[part])
    return x


def _in_subcells(measure: Measure, subcells: Subcells, origin: Index, signed_tails: Array) -> Array:
    target, curves = abs(signed_tails), subcells.curves
    within = np.maximum(target - subcells.base.value.take(origin), 0)
    x = curves.point_at(origin, curves.share_with(origin, within))
    low, high = subcells.low_by_origin.take(origin), subcells.high_by_origin.take(origin)
    x = np.where(curves.is_smooth.take(origin), np.minimum(np.maximum(x, low), high), high)
    if len(k := np.flatnonzero(subcells.is_doubtful.take(origin))):
        error = subcells.base.error[origin[k]] + subcells.error_within(origin[k], within[k])
        poor = k[~(error <= MAX_UNRESOLVED * target[k])]
        x[poor] = _by_areas(measure, low[poor], high[poor], signed_tails[poor])
    return x


def _by_areas(measure: Measure, low: Array, high: Array, signed_tails: Array) -> Array:
    x = np.empty(len(signed_tails))
    for is_upper in False, True:
        k = (signed_tails < 0) == is_upper
        target = abs(signed_tails[k]) * (1 + TIE if is_upper else 1 - TIE)
        x[k] = _search(measure, low[k], high[k], target, is_upper)
    return x


def _by_secant(first: Ordinals, last: Ordinals, middle: Ordinals, x: Array, y: Array) -> Ordinals:
    """Where the line through two points is 0, if that is inside the bracket, or else halfway."""
    halfway = ordinals(doubles(first) / 2 + doubles(last) / 2)
    root = ordinals(x[1] - y[1] * (x[1] - x[0]) / (y[1] - y[0]))
    is_inside = [(first < each) & (each < last) for each in (root, halfway)]
    return np.select(is_inside, [root, halfway], middle)


def _search(measure: Measure, low: Array, high: Array, target: Array, is_upper: bool) -> Array:
    """The least x in (low, high] whose tail reaches the target.

    It bisects the doubles, which finds an atom exactly. Where areas are costly, most steps are
    those of the secant through the last two points, and it stops when it is close.
    """
    first, last = ordinals(low), ordinals(high)
    is_kinked = measure.areas.kinks.are_many
    recent, misses = np.full((2, 2, len(target)), np.nan)  # the last two x, and log(tail/target)
    for step in itertools.count():
        if not (k := np.flatnonzero(last - first > 1)).size:
            break
        middle = first[k] + (last[k] - first[k]) // 2
        if is_kinked and step % BISECTION_PERIOD != BISECTION_PERIOD - 1:
            middle = _by_secant(first[k], last[k], middle, recent[:, k], misses[:, k])
        value, error = measure.tail(x := doubles(middle), is_upper)
        is_blurred = (abs(value - target[k]) <= error) & (error > MAX_UNRESOLVED * target[k])
        for point in x[is_blurred][:1].tolist():
            measure.refuse(f"the probability at the quantile near x={point!r}", ((point, point),))
        reaches = value <= target[k] if is_upper else value >= target[k]
        next_value = measure.areas.split(x).next_value
        last[k] = np.where(reaches, middle, last[k])
        first[k] = np.where(reaches, first[k], np.maximum(middle, ordinals(next_value) - 1))
        if is_kinked:
            recent[:, k], misses[:, k] = (
                (recent[1, k], x),
                (misses[1, k], np.log(value / target[k])),
            )
            is_close = abs(value - target[k]) <= np.maximum(CLOSE * target[k], error / 8)
            is_close &= next_value == x  # in a gap, the target may have been reached long before
            first[k[is_close]] = last[k[is_close]] = middle[is_close]
    return doubles(last)
