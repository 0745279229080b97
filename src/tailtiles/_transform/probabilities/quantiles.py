"""A map's quantiles. Each is sought by its key: the amount below it, or minus that above it,
whichever is the smaller in size."""

import itertools

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._native import core
from ..probe.margins import MAX_UNRESOLVED
from ..user_map import Index
from .areas import TINY
from .cells import TooManyKinksError, doubles, ordinals
from .measure import CHUNK, Measure
from .spans import Spans

TIE = 1e-13  # a level that is this near to the top of a jump counts as at it
# A kinked map's areas are costly. So many quantiles take fewer by a search than by polynomials.
FEW_KINKED, MOST_KINKED = 128, 2048
BISECTION_PERIOD = 6  # steps, so that the search ends however the secant fares
CLOSE = 1e-11  # to its level, at which the search for such a quantile stops


def quantiles(measure: Measure, q: Array, is_upper: bool) -> Array:
    """The least x whose cdf reaches q, or whose sf falls to it."""
    keys = q - (q > 0.5)
    keys *= -measure.mass if is_upper else measure.mass
    if (is_sought := (q > 0) & (q < 1)).all():
        return _reaching(measure, keys)
    x = np.full(len(q), np.nan)
    x[is_sought] = _reaching(measure, keys[is_sought])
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
                f"{seen!r} and is still moving, and on the edge of the square it gives no value "
                "that settles where it ends. Ask for a quantile strictly between 0 and 1"
            )
        if sign * bound >= sign * end.value:
            return end.value
        if not measure.areas.probe.is_discrete:
            return float(bound)
    # The bound may lie in a gap of the support.
    return float(_reaching(measure, np.array([-sign * 2 * TINY]))[0])


def _sides(spans: Spans, keys: Array) -> Index:
    return spans.side_of_key.take(core.last_not_above(spans.keys, keys - TIE * abs(keys) - TINY))


def _refined(measure: Measure, spans: Spans, keys: Array) -> Spans:
    """Spans in which these quantiles lie in final cells."""
    budget = measure.cells.new_budget()
    while True:
        if not (is_open := spans.is_open[side := _sides(spans, keys)]).any():
            return spans
        wanted = np.flatnonzero(np.bincount(spans.cell[side[is_open] % spans.count]))
        table = measure.cells.advance(spans.table, wanted, budget)
        keys, spans = keys[is_open], measure.spans(table)


def _reaching(measure: Measure, keys: Array) -> Array:
    if not measure.areas.kinks.are_many or len(keys) > FEW_KINKED:
        try:
            return _by_polynomials(measure, keys)
        except TooManyKinksError:
            if len(keys) > MOST_KINKED:
                raise
    spans = measure.first_spans
    side = _sides(spans, keys)
    return _by_areas(measure, spans.side_low[side], spans.side_high[side], keys)


def _by_polynomials(measure: Measure, keys: Array) -> Array:
    x, spans = np.empty(len(keys)), measure.spans(measure.cells.table)
    for part in chunks(len(keys), CHUNK):
        while spans.is_open.take(side := _sides(spans, keys[part])).any():
            spans = _refined(measure, spans, keys[part.start :])
        x[part] = _in_spans(measure, spans, side, keys[part])
    return x


def _in_spans(measure: Measure, spans: Spans, side: Index, keys: Array) -> Array:
    target, curves = abs(keys), spans.curves
    within = np.maximum(target - spans.base.value.take(side), 0)
    x = curves.point_at(side, curves.share_with(side, within))
    low, high = spans.side_low.take(side), spans.side_high.take(side)
    x = np.where(curves.is_smooth.take(side), np.minimum(np.maximum(x, low), high), high)
    if len(k := np.flatnonzero(spans.is_doubtful.take(side))):
        error = spans.base.error[side[k]] + spans.error_within(side[k], within[k])
        poor = k[~(error <= MAX_UNRESOLVED * target[k])]
        x[poor] = _by_areas(measure, low[poor], high[poor], keys[poor])
    return x


def _by_areas(measure: Measure, low: Array, high: Array, keys: Array) -> Array:
    x = np.empty(len(keys))
    for is_upper in False, True:
        k = (keys < 0) == is_upper
        level = abs(keys[k]) * (1 + TIE if is_upper else 1 - TIE)
        x[k] = _search(measure, low[k], high[k], level, is_upper)
    return x


def _search(measure: Measure, low: Array, high: Array, level: Array, is_upper: bool) -> Array:
    """The least x in (low, high] whose tail reaches the level.

    It bisects the doubles, which finds an atom exactly. Where areas are costly, most steps are
    those of the secant through the last two points, and it stops when it is close.
    """
    first, last = ordinals(low), ordinals(high)
    is_kinked = measure.areas.kinks.are_many
    recent, misses = np.full((2, 2, len(level)), np.nan)  # the last two x, and log(tail / level)
    for step in itertools.count():
        if not (k := np.flatnonzero(last - first > 1)).size:
            break
        middle = first[k] + (last[k] - first[k]) // 2
        if is_kinked and step % BISECTION_PERIOD != BISECTION_PERIOD - 1:
            (x0, x1), (y0, y1) = recent[:, k], misses[:, k]
            guess = x1 - y1 * (x1 - x0) / (y1 - y0)
            for x in doubles(first[k]) / 2 + doubles(last[k]) / 2, guess:
                middle = np.where(
                    (first[k] < ordinals(x)) & (ordinals(x) < last[k]), ordinals(x), middle
                )
        value, error = measure.tail(x := doubles(middle), is_upper)
        is_blurred = (abs(value - level[k]) <= error) & (error > MAX_UNRESOLVED * level[k])
        for point in x[is_blurred][:1].tolist():
            measure.refuse(f"the probability at the quantile near x={point!r}", ((point, point),))
        reaches = value <= level[k] if is_upper else value >= level[k]
        next_value = measure.areas.split(x).next_value
        last[k] = np.where(reaches, middle, last[k])
        first[k] = np.where(reaches, first[k], np.maximum(middle, ordinals(next_value) - 1))
        if is_kinked:
            recent[:, k], misses[:, k] = (recent[1, k], x), (misses[1, k], np.log(value / level[k]))
            is_close = abs(value - level[k]) <= np.maximum(CLOSE * level[k], error / 8)
            is_close &= next_value == x  # in a gap, the level may have been reached long before
            first[k[is_close]] = last[k[is_close]] = middle[is_close]
    return doubles(last)
