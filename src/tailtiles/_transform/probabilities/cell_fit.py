"""Fitting a cell's polynomial to the areas at its nodes, and judging it.

The polynomial interpolates log S, of `cell_table.py`, at Chebyshev nodes. Its error is the greater
of its last terms and its misses at five points that did not make it. The density is a slope, so the
cell is judged by its misfit:

    misfit = SLOPE_OVER_VALUE * error / (the least slope of log S in t).

Arrays have the shape [cell, point], after any axis for the two candidates for S.
"""

import numpy as np
from numpy.polynomial import chebyshev

from ..._base.arguments import Array
from .areas import Areas, Split, just_below
from .cell_table import NODES, TO_TERMS, State, Table, log_distance, moved

SLOPE_OVER_VALUE = 100  # by which a polynomial's slope magnifies the errors in its values
NOISY = 1e-3  # a cell whose areas have this error beside its probability is not cut: none would fit
# Where S or x reaches 0 in a cell, its logarithm has no bound. So many times its range is added.
PADDING = 4
# A cell with more atoms is not cut at them, as floor(1e6 * u) would take a million cells.
MOST_ATOMS = 256
LAST_TERMS = 3  # that measure a polynomial's error, since any one may vanish by symmetry or chance

# A cell's points, in t: the nodes, and then five that check the polynomial, from end to end.
CHECKS = np.array([-1, -0.55, 0, 0.55, 1])
POINTS = np.r_[NODES, CHECKS]
LOW_END, HIGH_END = len(NODES), len(POINTS) - 1
# From the values at the nodes to the polynomial's values at the checks, and to its slopes in t.
_TO_CHECKS = chebyshev.chebvander(CHECKS, len(NODES) - 1) @ TO_TERMS
_TO_SLOPES = chebyshev.chebvander(POINTS, len(NODES) - 2) @ chebyshev.chebder(TO_TERMS)


def times(values: Array, matrix: np.ndarray) -> Array:
    """values @ matrix.T, in an order that does not depend on the number of rows."""
    product: Array = (values[..., None, :] * matrix).sum(axis=-1)
    return product


def _tail_sums(split: Split) -> tuple[Array, Array]:
    """S at each cell's points, and 1 where it rises with x, or else -1.

    Each patch gives its smaller tail, which has all its digits. So some tails rise and some fall.
    The lesser kind is turned round, as twice its greatest value less itself, to move with the
    other kind.
    """
    is_lower = (split.below[:, HIGH_END] <= split.above[:, LOW_END])[:, None]
    rising, falling = (split.below * is_lower).sum(axis=-1), (split.above * ~is_lower).sum(axis=-1)
    most_rising, most_falling = rising[:, HIGH_END, None], falling[:, LOW_END, None]
    as_rising = rising + (2 * most_falling - falling)
    as_falling = falling + (2 * most_rising - rising)
    is_rising = most_falling <= most_rising
    return np.where(is_rising, as_rising, as_falling), np.where(is_rising, 1.0, -1.0)


def _fit_polynomials(cells: Table, tail_sums: Array, sign: Array, noise: Array) -> None:
    """Of two candidates for S, keep the one whose logarithm is nearer to a polynomial."""
    y = np.log(tail_sums / tail_sums[..., len(NODES) // 2, None])
    at_nodes, at_checks = y[..., : len(NODES)], y[..., len(NODES) :]
    last_terms = abs(times(at_nodes, TO_TERMS)[..., -LAST_TERMS:]).max(axis=-1)
    residual = np.maximum(last_terms, abs(times(at_nodes, _TO_CHECKS) - at_checks).max(axis=-1))

    slopes = times(at_nodes, _TO_SLOPES)
    least_slope = np.maximum((sign * slopes).min(axis=-1), 0)
    misfit = np.nan_to_num(SLOPE_OVER_VALUE * residual / least_slope, nan=np.inf, posinf=np.inf)
    from_noise = (noise / tail_sums).max(axis=-1) / least_slope

    best = misfit.argmin(axis=0), np.arange(len(cells))
    cells["tail_sum"] = tail_sums[best][:, LOW_END]
    cells["slopes"] = slopes[best][:, : len(NODES)]
    cells["error"], cells["noise"] = residual[best], noise.max(axis=1)
    cells["misfit"], cells["slope_error"] = misfit[best], (misfit + from_noise)[best]


def fit(cells: Table, areas: Areas, tolerance: float) -> None:
    """Give cells their polynomials and their states. A smooth cell's misfit is in tolerance."""
    low, high = cells["low"][:, None], cells["high"][:, None]
    centre = np.where((low == 0) | (high == 0), low - PADDING * (high - low), 0)
    cells["centre"] = centre[:, 0]
    x = moved(low, centre, log_distance(low, high, centre) * (1 + POINTS) / 2)
    x[:, HIGH_END] = np.inf
    split = areas.split(np.minimum(x, just_below(high)))  # a cell is open at its high end too

    tail_sum, sign = _tail_sums(split)
    mass, noise = abs(tail_sum[:, HIGH_END] - tail_sum[:, LOW_END]), split.error + split.in_margins
    # At an end of the support S reaches 0, and only with padding is its logarithm smooth.
    _fit_polynomials(cells, np.array([tail_sum, tail_sum + PADDING * mass[:, None]]), sign, noise)

    gaps = (split.next_value - x)[:, :HIGH_END]
    is_discrete = (gaps > 0).all(axis=1)
    cells["misfit"][is_discrete] = np.inf
    is_empty = (split.next_value[:, LOW_END] >= cells["high"]) & ~split.in_margins.any(axis=1)
    is_smooth = cells["misfit"] <= tolerance
    is_crowded = is_discrete & (MOST_ATOMS * gaps.max(axis=1) < cells["high"] - cells["low"])
    is_noise = (noise.min(axis=1) >= NOISY * mass) & (noise.min(axis=1) > 0)
    cells["state"] = np.select(
        [is_empty, is_smooth, is_crowded | is_noise],
        [State.FLAT, State.SMOOTH, State.DIRECT],
        State.ROUGH,
    )
