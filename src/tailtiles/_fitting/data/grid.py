"""The grid that rounded values lie on."""

import numpy as np

from ..._base.arguments import Array

FEWEST_GAPS = 3  # between distinct values, that must fit a grid before it is believed
SAME_GAP = 0.01  # the relative width of the classes in which the commonest gap is sought
# A gap fits if it is this near a whole number of steps. That allows for single precision, and for
# steps such as 1/24 that were written with a few decimals.
OFF_GRID = 0.05
WIDEST_GAP = 100  # in steps; over wider ones the step's own error adds up, so they are left out
LEAST_SHARE = 0.8  # of the observations, whose gaps must fit


def _commonest(gaps: Array, weights: Array) -> float:
    classes = np.unique(np.round(np.log(gaps) / SAME_GAP), return_inverse=True)[1]
    return float(np.median(gaps[classes == np.bincount(classes, weights).argmax()]))


def grid_step(values: Array, counts: Array) -> float | None:
    """That of the grid which nearly all these distinct, ordered values lie on, if there is one."""
    gaps, weights = np.diff(values), np.minimum(counts[:-1], counts[1:])
    is_usable = (gaps > 0) & (gaps < np.inf)
    gaps, weights = gaps[is_usable], weights[is_usable]
    if len(gaps) < FEWEST_GAPS:
        return None
    step = _commonest(gaps, weights)
    steps = gaps / step
    is_judged = steps < WIDEST_GAP
    fits = is_judged & (abs(steps - np.maximum(np.round(steps), 1)) < OFF_GRID)
    is_grid = fits.sum() >= FEWEST_GAPS and weights @ fits >= LEAST_SHARE * (weights @ is_judged)
    return step if is_grid else None
