"""The bias of a fit whose values were rounded, but given as exact."""

import math

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER, Array
from ..._base.parameterizations import scale_shift
from ..data import advice
from ..data.grid import grid_step
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters
from ..likelihood.probabilities import log_probabilities, whole_law
from ..search.ascent import Ascent
from ..search.quadratic import DIFFERENCE
from ..search.search import Search

# Where the true values lay, from each recorded one, in steps of the grid.
CELLS = {"to the nearest": (-0.5, 0.5), "down": (0.0, 1.0), "up": (-1.0, 0.0)}
# The bias that is warned of, in standard errors. At a half, a 95% interval covers 92% of the time.
MOST_BIAS = 0.5
# Waits are often rounded down or up, as a clock does, but other data seldom are. That would shift
# a stable law by half a step, which is warned of only where it would be gross.
MOST_UNLIKELY_BIAS = 5.0
FEWEST_REPEATS = 20  # with fewer, a grid is too fine, or the sample too small, for a bias to show


def _gains_from_censoring(sample: Likelihood, p: Parameters, step: float) -> Array:
    """What the log-likelihood gains if each value gives way to its cell, for each of CELLS."""
    values, counts = sample.observations.values, sample.observations.counts
    p = p.moved(loc=p.loc + p.scale * scale_shift(p.family, p.alpha, p.beta, p.scale))
    law = whole_law(p.family, p.alpha, p.beta)
    exact = law.evaluate("logpdf", (values - p.loc) / p.scale) - math.log(p.scale)
    censored = [
        log_probabilities(law, values + below * step, values + above * step, p.loc, p.scale)
        for below, above in CELLS.values()
    ]
    gains: Array = (censored - exact) @ counts
    return gains


def _biases(search: Search, peak: Ascent, step: float) -> dict[str, float]:
    """The most that censoring would move an estimate, in standard errors, by way of rounding.

    It is the length of one Newton step from the peak, on the likelihood of the cells.
    """
    factor, sample = peak.coordinate_covariance_factor, search.medium
    at_peak = _gains_from_censoring(sample, peak.parameters, step)
    nearby = (peak.coordinates.at(peak.u + DIFFERENCE * vector) for vector in factor.T)
    gradients = [(_gains_from_censoring(sample, p, step) - at_peak) / DIFFERENCE for p in nearby]
    moves = abs(factor @ gradients) / np.linalg.norm(factor, axis=1)[:, None]
    # The factor is that of the likelihood with its weights rescaled, and the gains are not.
    biases = moves.max(0) * math.sqrt(search.weight_factor)
    # A way that gives some value a cell outside the support is not how the data were rounded.
    return {way: bias for way, bias in zip(CELLS, biases, strict=True) if math.isfinite(bias)}


def rounding_warning(search: Search, peak: Ascent) -> str | None:
    """If the exact values lie on a grid that is coarse enough to bias the estimates."""
    observations = search.observations
    distinct = np.count_nonzero(np.diff(observations.values)) + 1
    if observations.counts.sum() - distinct < FEWEST_REPEATS:
        return None
    merged = observations.without_bounds()
    step = grid_step(merged.values, merged.counts)
    if step is None or not peak.converged or not len(peak.u):
        return None
    is_wait = search.space.family == MITTAG_LEFFLER
    biases = _biases(search, peak, step)
    if not any(
        bias > (MOST_BIAS if is_wait or way == "to the nearest" else MOST_UNLIKELY_BIAS)
        for way, bias in biases.items()
    ):
        return None
    sizes = ", ".join(f"{bias:.1f} if they were rounded {way}" for way, bias in biases.items())
    return (
        f"the data lie on a grid of step {step:.6g}, which is coarse enough to bias the fit (in "
        f"standard errors, by roughly {sizes}); {advice.censor(step, may_be_up='up' in biases)}"
    )
