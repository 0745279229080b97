"""A map's density: the slope of a polynomial, or its limit where no polynomial holds."""

import math

import numpy as np

from ..._base.arguments import Array
from ..probe.margins import MAX_UNRESOLVED
from .areas import just_below
from .cells import State
from .measure import Measure

# Beside a pole or a zero, the mean densities over these shares of the law's size show which it is.
TREND_WIDTHS, CLEAR_TREND, TREND_ERROR = 2.0 ** np.array([-10, -16]), 1.5, 0.01


def log_density(measure: Measure, x: Array) -> Array:
    """At finite points."""
    y = _in_spans(measure, x, x, on_seams=False)
    if (is_odd := np.isnan(y)).any():
        points, back = np.unique(x[is_odd], return_inverse=True)
        for atom in points[measure.within(points, points, True, True).value > 0][:1].tolist():
            raise ValueError(f"the law has an atom at x={atom!r}, and so no density there")
        y[is_odd] = np.array([_limit(measure, point) for point in points.tolist()])[back]
    return y


def _in_spans(measure: Measure, x: Array, at: Array, on_seams: bool) -> Array:
    """At x, by the span that holds `at`. It is NaN where that is unresolved."""
    y = np.empty(len(x))
    for part, spans, span in measure.spans_holding(at):
        y[part] = spans.curves.log_density(span, spans.curves.share_at(span, x[part]), x[part])
        is_odd = ((spans.state == State.DIRECT) | ~(spans.slope_error <= MAX_UNRESOLVED)).take(span)
        y[part][is_odd if on_seams else is_odd | (x[part] == spans.low.take(span))] = np.nan
    return y


def _limit(measure: Measure, point: float) -> float:
    """The greater of those from both sides, as at a closed end of the support."""
    x, areas = np.array([point]), measure.areas
    is_landmark = point == 0 or point in measure.cells.landmarks
    is_skipped = areas.split(just_below(x)).next_value[0] > point
    if is_skipped and not (is_landmark or areas.split(x).in_margins[0]):
        return -math.inf
    sides = _in_spans(measure, np.repeat(x, 2), np.r_[just_below(x), x], on_seams=True)
    if np.fmax(*sides) > -np.inf or not np.isnan(sides).any():
        return float(np.fmax(*sides))
    if is_landmark:
        trends = np.array(
            [_trend(measure, point, way) for way in np.array([-1, 1])[np.isnan(sides)]]
        )
        if (trends > CLEAR_TREND).any():
            return math.inf
        if (trends < 1 / CLEAR_TREND).all():
            return -math.inf
    measure.refuse(f"the density at x={point!r}", ((point, point),))


def _trend(measure: Measure, point: float, direction: int) -> float:
    """By what factor the density grows towards the point, or NaN if that is not clear."""
    far = point + direction * measure.cells.size * TREND_WIDTHS
    value, error = measure.within(np.minimum(point, far), np.maximum(point, far), False, False)
    wide, narrow = np.where(
        error < TREND_ERROR * value, value / measure.mass / TREND_WIDTHS, np.nan
    )
    return float(narrow / wide)
