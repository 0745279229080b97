"""A map's density: the slope of a polynomial, or else what the areas around a point show.

The x axis is cut into *cells*, each with a polynomial for its probabilities. A *subcell* is a
cell's part in the region. Most points get the slope of their subcell's polynomial. If f has kinks,
as abs or clip give it, polynomials are dear, and `policy.py` may have differences of areas tried
first. A point that is still unresolved is *odd*:

- At an atom there is no density, and in a gap or outside the support it is 0.
- On a cell's boundary, or where the density is likely to have a kink, it is the greater of the
  limits from both sides. If only one is resolved, and is not 0, that one serves. Where no
  polynomial gives a limit, it is extrapolated from the means over ever narrower windows.
- At any other point the value is an estimate, if its absolute error is negligible, or is refused.

x has shape (n,). y is the logarithm of the truncated law's density there, and `error` its error,
which is the density's relative error. Probabilities from `Measure` are areas of the square times
ZOOM**2, as is its `mass`, so the factor cancels in each ratio.
"""

import math

import numpy as np

from ..._base.arguments import Array
from ..._base.regions import contains
from ..refusals import MOST_UNRESOLVED, MapError
from ..user_map import ZOOM, Mask
from .areas import LEAST_DISTANCE, just_below, log_ratio
from .cell_table import State
from .measure import Measure
from .quantiles import quantiles

# Where the density has a cusp, as 2 exp(-2 sqrt(x)) has at 0, a polynomial that ends there is up
# to so many times worse at that end than it seems. Its error there is raised by as much.
CUSP = 10
# A limit from one side comes from the mean densities over these shares of f's median magnitude.
MEAN_WIDTHS = 2.0 ** -np.arange(4, 42, 2)
MEAN_TERMS = 4  # powers of the width that are taken out of those means; more would amplify noise
CLEAR_MEAN = 1e-3  # a mean with a greater relative error is not used, as it could fake a trend
# To show a pole, two means must differ by so many times their noise; to show a zero, by so many
# times CLEAR_MEAN of themselves.
CLEAR_RISE = 10
# The means grow without bound if each rise is at least this share of the last. A logarithmic pole
# has equal rises, which noise would hide if the share were 1.
STEADY = 0.98
# Differences take steps of these shares of the *reach*: the law's spread, or the point's distance
# from the median if that is more. The first step has less noise, and the second is for a point that
# has a kink within the first.
STEPS, STENCIL = 2.0 ** np.array([-14, -18]), np.arange(-2, 3)
# Shares of the same reach, over which the mean density stands for its own.
# They are tried in turn: the second has less noise, and the last two keep clear of a nearby end.
WINDOWS = 2.0 ** np.array([-10, -5, -18, -26])
# Half a window spans at least so many doubles. An empty window would show no probability and no
# error, and so give 1e9 + ndtri(u) a density of 0.
LEAST_ULPS = 16


def log_density(measure: Measure, x: Array, allows_estimates: bool) -> tuple[Array, Mask]:
    """The log density at finite points, and which values are mere estimates.

    An estimate's error may pass MOST_UNRESOLVED of the density, but not of the mean density between
    the quartiles. A greater error is refused, and so is every estimate unless `allows_estimates`.
    """
    if measure.policy.suits_differences(x, len(STENCIL)):
        y, error = _by_differences(measure, x)
        k = np.flatnonzero(~(error <= MOST_UNRESOLVED))
        y[k], error[k] = _by_polynomials(measure, x[k])
    else:
        y, error = _by_polynomials(measure, x)
    is_estimate = np.zeros(len(x), bool)
    if (is_odd := ~(error <= MOST_UNRESOLVED)).any():
        points, first, back = np.unique(x[is_odd], return_index=True, return_inverse=True)
        found = _at_odd_points(measure, points, y[is_odd][first], error[is_odd][first])
        is_poor = ~(found[1] <= MOST_UNRESOLVED)
        if is_poor.any():
            if not allows_estimates:
                _refuse(measure, points[is_poor][0])
            found[0, is_poor] = _estimates(measure, points[is_poor], *found[:, is_poor])
        y[is_odd], is_estimate[is_odd] = found[0, back], is_poor[back]
    return y, is_estimate


def _refuse(measure: Measure, point: float) -> None:
    """Raise for a density that is unresolved."""
    measure.refuse(f"the density at x={float(point)!r}", ((point, point),))


def _by_polynomials(measure: Measure, x: Array, at: Array | None = None) -> tuple[Array, Array]:
    """The log density by polynomials, and the relative error: infinite where no polynomial fits.

    An x on a boundary has two subcells, so its error is NaN, unless `at` has a point in the one
    that is meant.
    """
    y, error = np.empty(len(x)), np.empty(len(x))
    for part, subcells, subcell in measure.subcells_holding(x if at is None else at):
        curves = subcells.curves
        y[part] = curves.log_density(subcell, curves.share_at(subcell, x[part]), x[part])
        errors = np.where(subcells.state == State.DIRECT, np.inf, subcells.slope_error)
        error[part] = errors.take(subcell)
        if at is None:
            error[part][x[part] == subcells.low.take(subcell)] = np.nan
    return y, error


def _by_differences(measure: Measure, x: Array) -> tuple[Array, Array]:
    """The log density from its means over four short intervals in a row, and the relative error."""
    y, error = np.empty(len(x)), np.full(len(x), np.inf)
    values = measure.areas.probe.even.x
    first, median, third = np.quantile(values, [0.25, 0.5, 0.75], method="lower")
    for step in STEPS:
        k = np.flatnonzero(contains(measure.region, x) & ~(error <= MOST_UNRESOLVED))
        cuts = x[k] + STENCIL[:, None] * step * np.maximum(abs(x[k] - median), third - first)
        probabilities, _ = measure.areas.between(cuts[:-1].ravel(), cuts[1:].ravel())
        widths = ZOOM * np.diff(cuts, axis=0)
        (a, b, c, d), noise = np.reshape(probabilities, (2, *widths.shape)) / widths
        # The slope at the middle of the quartic through the cdf at the five cuts.
        density = (7 * (b + c) - (a + d)) / 12
        # A kink or a jump among the intervals shows in one of the higher differences.
        bend = np.maximum(abs(a - b - c + d), abs(a - 3 * b + 3 * c - d))
        doubt = bend + noise.max(axis=0, initial=0)
        y[k] = log_ratio(density, measure.mass / ZOOM)
        error[k] = np.where(doubt == 0, 0, doubt / np.maximum(density, 0))
    return y, error


def _at_odd_points(measure: Measure, x: Array, y: Array, error: Array) -> Array:
    """The log density and its relative error in gaps, on cells' boundaries and at likely kinks."""
    # The probability of the closed interval [x, x] shows an atom. The first one is refused.
    for atom in x[measure.within(x, x, True, True).value > 0][:1].tolist():
        raise MapError(f"the law has an atom at x={atom!r}, and so no density there")
    areas, support = measure.areas, measure.support
    is_outside = support.has_empty_tail(-1, x) | support.has_empty_tail(1, x)
    is_end = support.is_at_an_end(x)
    is_likely_kink = (x == 0) | np.isin(x, measure.cells.likely_kinks) | is_end
    # f jumps over x, and no margin, where f is not trusted, could hold values beside x.
    is_skipped = (areas.split(just_below(x)).next_value > x) & (areas.split(x).in_margins == 0)
    is_zero = is_outside & ~is_end | is_skipped & ~is_likely_kink

    found = np.array([y, error])
    found[0, is_zero], found[1, is_zero] = -np.inf, 0
    for k in np.flatnonzero(~is_zero & (np.isnan(error) | is_likely_kink)):
        found[:, k] = _from_both_sides(measure, x[k], is_likely_kink[k])
    return found


def _from_both_sides(measure: Measure, point: float, is_likely_kink: bool) -> tuple[float, float]:
    """The greater of the log density's two limits at a point, and its error."""
    x = np.array([point, point])
    y, error = _by_polynomials(measure, x, at=np.r_[just_below(x[:1]), point])
    if point == 0:  # a tiny gap beside 0, with probability just beyond, is only f's underflow
        beside = measure.within(np.r_[-LEAST_DISTANCE, 0], np.r_[0, LEAST_DISTANCE], False, False)
        error[(y == -np.inf) & (beside.value > beside.error)] = np.inf
    if is_likely_kink:
        for side in np.flatnonzero(~(CUSP * error <= MOST_UNRESOLVED)):
            other, other_error = _from_one_side(measure, point, 1 if side else -1)
            error[side] *= CUSP
            if not other_error >= error[side]:
                y[side], error[side] = other, other_error
    is_good = error <= MOST_UNRESOLVED
    if is_good.all() or y[is_good].max(initial=-np.inf) > -np.inf:
        return y[is_good].max(), 0
    worse = int(np.nan_to_num(error, nan=np.inf).argmax())
    return y[worse], error[worse]


def _means(measure: Measure, point: float, length: float) -> tuple[Array, Array, Mask]:
    """The mean densities over MEAN_WIDTHS of a signed length, their noise, and which are clear."""
    far = point + length * MEAN_WIDTHS
    value, error = measure.within(np.minimum(point, far), np.maximum(point, far), False, False)
    means, noise = np.array([value, error]) / measure.mass / abs(far - point)
    noise += means * abs(np.spacing(far) / (far - point))  # an open window is short by a double
    return means, noise, np.logical_and.accumulate(noise < CLEAR_MEAN * means)


def _from_one_side(measure: Measure, point: float, direction: int) -> tuple[float, float]:
    """The logarithm of the density's limit from one side, and its relative error."""
    means, noise, is_clear = _means(measure, point, length := direction * measure.cells.size)
    # The law of 1e12 + u is far narrower than its size. Windows that are mostly empty would show a
    # pole, so they start again inside the narrowest that holds half of what the widest does.
    holds_half = is_clear & (means * MEAN_WIDTHS > means[0] * MEAN_WIDTHS[0] / 2)
    if holds_half[1:].any():
        means, noise, is_clear = _means(measure, point, length * MEAN_WIDTHS[holds_half][-1])
    if not is_clear[:3].all():  # next to nothing lies on this side, or else nothing can be told
        is_faint = np.nanmin(means + noise) * measure.cells.size < MOST_UNRESOLVED
        return -math.inf, 0 if is_faint else math.inf
    means, noise = means[is_clear], noise[is_clear]
    before, last = np.diff(means[-3:])
    if before > CLEAR_RISE * noise[-1] and last > STEADY * before:
        return math.inf, 0
    density, density_error = _extrapolated(means, noise)
    # The limit is 0 if it is lost in its own error, and that is small beside the widest mean.
    if abs(density) <= max(density_error, MOST_UNRESOLVED * means[0]) < means[0] * CLEAR_MEAN:
        return -math.inf, 0
    # The means of a density that vanishes as a power fall by the same factor at each step.
    earlier, later = -np.diff(np.log(means[-3:]))
    if earlier > CLEAR_RISE * CLEAR_MEAN and later > STEADY * earlier:
        return -math.inf, 0
    return (math.log(density), density_error / density) if density > 0 else (-math.inf, math.inf)


def _extrapolated(terms: Array, noise: Array) -> tuple[float, float]:
    """The limit of a sequence whose error is a sum of geometric ones, by Wynn's epsilon algorithm.

    Of all the estimates, it takes the one that best agrees with its two neighbours.
    """
    best = float(terms[-1]), math.inf
    previous, estimates = np.zeros(len(terms) + 1), terms
    for order in range(2 * MEAN_TERMS + 1):
        if len(estimates) < 3:
            break
        if order % 2 == 0:
            moves = abs(np.diff(estimates))
            errors = np.nan_to_num(moves[1:] + moves[:-1], nan=np.inf) + noise[order + 2 :]
            if errors.min() < best[1]:
                best = float(estimates[errors.argmin() + 1]), float(errors.min())
        previous, estimates = estimates, previous[1:-1] + 1 / np.diff(estimates)
    return best


def _estimates(measure: Measure, x: Array, y: Array, error: Array) -> Array:
    """Estimates of the log density at unresolved points, or a refusal.

    A value stands if its absolute error is negligible beside the mean density between the
    quartiles. Failing that, the mean over a window stands for it, if that mean is negligible.
    """
    error = np.where(error < 1, error * np.exp(y), np.inf)  # absolute from here on
    try:
        first, median, third = quantiles(measure, np.array([0.25, 0.5, 0.75]), False)
    except MapError:
        _refuse(measure, x[0])
    spread = third - first or measure.cells.size
    allowed, y = MOST_UNRESOLVED / (2 * spread), y.copy()
    for window in WINDOWS:
        k = np.flatnonzero(~(error <= allowed))
        half = window * np.maximum(abs(x[k] - median), spread)
        half = np.maximum(half, LEAST_ULPS * np.spacing(abs(x[k])))
        around = np.array(measure.within(x[k] - half, x[k] + half, False, False))
        mean, noise = around / measure.mass / (2 * half)
        y[k], error[k] = np.log(mean), mean + noise
    for point in x[~(error <= allowed)][:1]:
        _refuse(measure, point)
    return y
