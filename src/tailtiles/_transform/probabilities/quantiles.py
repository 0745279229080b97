"""A map's quantiles. Each is sought by its key: the amount below it, or minus that above it,
whichever is the smaller in size."""

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._native import core
from ..probe.margins import MAX_UNRESOLVED
from ..user_map import Index
from .areas import TINY
from .cells import doubles, ordinals
from .measure import CHUNK, Measure
from .spans import Spans

TIE = 1e-13  # a level that is this near to the top of a jump counts as at it


def quantiles(measure: Measure, q: Array, is_upper: bool) -> Array:
    """The least x whose cdf reaches q, or whose sf falls to it."""
    keys = q - (q > 0.5)
    keys *= -measure.mass if is_upper else measure.mass
    if (is_sought := (q > 0) & (q < 1)).all():
        return _reaching(measure, keys)
    x, bounds = np.full(len(q), np.nan), (measure.lows[0], measure.highs[-1])
    for sign, end, bound in zip((1, -1), measure.areas.limits.support, bounds, strict=True):
        at_end = q == (is_upper == (sign > 0))
        x[at_end], keys[at_end] = end, sign * 2 * TINY
        is_sought |= at_end & (sign * bound > sign * end)  # the bound may lie in a gap
    x[is_sought] = _reaching(measure, keys[is_sought])
    return x


def _sides(spans: Spans, keys: Array) -> Index:
    return spans.side_of_key.take(core.last_not_above(spans.keys, keys - TIE * abs(keys) - TINY))


def _refined(measure: Measure, spans: Spans, keys: Array) -> Spans:
    """Spans in which these quantiles lie in final cells."""
    while True:
        if not (is_open := spans.is_open[side := _sides(spans, keys)]).any():
            return spans
        wanted = np.flatnonzero(np.bincount(spans.cell[side[is_open] % spans.count]))
        keys, spans = keys[is_open], measure.spans(measure.cells.advance(spans.table, wanted))


def _reaching(measure: Measure, keys: Array) -> Array:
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
        for is_upper in False, True:
            k = poor[(keys[poor] < 0) == is_upper]
            level = target[k] * (1 + TIE if is_upper else 1 - TIE)
            x[k] = _by_bisection(measure, low[k], high[k], level, is_upper)
    return x


def _by_bisection(measure: Measure, low: Array, high: Array, level: Array, is_upper: bool) -> Array:
    """The least x in (low, high] whose tail reaches the level, by areas alone."""
    first, last = ordinals(low), ordinals(high)
    while (apart := np.flatnonzero(last - first > 1)).size:
        middle = first[apart] + (last[apart] - first[apart]) // 2
        value, error = measure.tail(x := doubles(middle), is_upper)
        is_blurred = (abs(value - level[apart]) <= error) & (error > MAX_UNRESOLVED * level[apart])
        for point in x[is_blurred][:1].tolist():
            measure.refuse(f"the probability at the quantile near x={point!r}", ((point, point),))
        reaches = value <= level[apart] if is_upper else value >= level[apart]
        before_next = ordinals(measure.areas.split(x).next_value) - 1
        last[apart] = np.where(reaches, middle, last[apart])
        first[apart] = np.where(reaches, first[apart], np.maximum(middle, before_next))
    return doubles(last)
