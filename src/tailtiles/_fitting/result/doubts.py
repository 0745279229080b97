"""Why a peak's parameters may be no estimates. Each function returns a warning, or None.

A search always ends somewhere, and a wrong law looks like a right one. So the end is checked for a
pole beside it, for a direction in which the data say nothing, and for two common mistakes in the
data: rounded values given as exact, and a histogram whose range was not declared.
"""

import math

import numpy as np

from ..._base.arguments import Array
from ..._native import core
from ..data.advice import DIALECT, censor, grid_step, hold
from ..data.observations import Observations
from ..likelihood.admissible import LEAST_STABLE_ALPHA
from ..likelihood.likelihood import LEAST_LOG_MASS, Likelihood
from ..likelihood.parameters import Parameters
from ..likelihood.probabilities import log_probabilities, whole_law
from ..search.ascent import Ascent
from ..search.quadratic import DIFFERENCE
from ..search.search import Findings, Search

# From this ratio on, ties are warned of even beside a higher peak: they weigh on its estimates.
MOST_TIE_RATIO = 0.25
# With alpha held under this multiple of the ties' ratio, the ties shrink the scale manyfold.
NEAR_POLE = 1.1
# A law whose log-likelihood is this near the peak's is not ruled out at 1%, with two parameters.
RULED_OUT = 4.6
# With a greater relative error, the scale's 95% interval spans more than a factor of 300. The error
# is multiplied by an alpha under 1, where the data themselves span as many more decades.
MOST_SCALE_ERROR = 1.5
# With loc held in S1, an offset of more scales than this pins alpha too near 1 for differences.
MOST_OFFSET = 100

# Where the true values lay, from each recorded one, in steps of the grid.
CELLS = {"to the nearest": (-0.5, 0.5), "down": (0.0, 1.0), "up": (-1.0, 0.0)}
# The bias that is warned of, in standard errors. At a half, a 95% interval covers 92% of the time.
MOST_BIAS = 0.5
# Waits are often rounded down or up, as a clock does, but other data seldom are. That would shift
# a stable law by half a step, which is warned of only where it would be gross.
MOST_UNLIKELY_BIAS = 5.0
LEAST_REPEATS = 20  # with fewer, a grid is too fine, or the sample too small, for a bias to show

# A histogram is warned of if the fitted law would leave one side of it empty less often than this.
LEAST_CHANCE = 1e-3


def ties_warning(search: Search, findings: Findings, observations: Observations) -> str | None:
    """Warns of a pole at equal values. Raises if it leaves no peak, unless the dialect forbids."""
    space, ties, p = search.space, search.ties, findings.peak.parameters
    is_unbounded = ties.repeats > 1 and space.least_alpha > LEAST_STABLE_ALPHA
    is_held_near = space.held.get("alpha", 2) < min(NEAR_POLE * ties.ratio, 2)
    if is_held_near and ties.repeats > 1 and "scale" in space.free:
        return ties.describe(observations, "; so near that, the scale is no estimate")
    if not ties.has_drawn(space, p):
        matters = findings.is_under_ties or (is_unbounded and ties.ratio >= MOST_TIE_RATIO)
        outcome = "; the fit is the highest peak that is clear of that"
        return ties.describe(observations, outcome) if matters else None
    if is_unbounded and DIALECT.get().refuses_poles:
        raise ValueError(ties.describe(observations, ", and leaves it no peak above that"))
    outcome = f"; it still rises at alpha = {p.alpha:.3g}, so the fit is no estimate"
    return ties.describe(observations, outcome) if is_unbounded else None


def peak_warning(search: Search, findings: Findings, log_mass: float) -> str | None:
    """Warns of a search that ended on no true peak, or on one that is too flat to tell much."""
    peak, extreme, _ = findings
    space, p = search.space, peak.parameters
    culprits: list[str] = [name for name in ("scale", "loc", "beta") if name in space.free]
    advice = hold(*culprits or ["alpha"])
    if search.has_collapsed(peak):
        return (
            "the law has shrunk onto one value, which lies within the bounds of so few rows "
            f"that the likelihood is unbounded there; {hold('scale')}"
        )
    if extreme and extreme.value > peak.value - RULED_OUT:
        size = "vanishing" if extreme.parameters.scale < search.quantiles.spread else "huge"
        return (
            f"the data cannot tell the parameters apart: within the region, a law of {size} scale "
            f"is about as likely; {advice}"
        )
    if space.has_reached_least_alpha(p.alpha):
        return (
            f"the likelihood still rises at alpha = {p.alpha:.3g}, the least that is searched, so "
            f"that is no estimate; {hold('alpha')}"
        )
    if log_mass < LEAST_LOG_MASS / 2:
        return (
            "the region lies too far in a light tail for the search to go on, so these are no "
            f"estimates; measure the data from the region's end, or {hold('scale')}"
        )
    if space.holds_loc_in_s1 and "alpha" in space.free and abs(p.offset) > MOST_OFFSET * p.scale:
        return (
            "the loc that is held lies so far from the data that it pins alpha beside 1, and the "
            f"standard errors are unsound; {DIALECT.get().in_s0}, or {hold('alpha')}"
        )
    if not peak.converged:
        return f"the search did not converge, and these are only the best values seen; {advice}"
    scale_error = math.hypot(*peak.covariance_factor.get("scale", ())) / p.scale
    if scale_error * min(p.alpha, 1) > MOST_SCALE_ERROR or peak.is_flat:
        return f"the data cannot tell the parameters apart: the likelihood is nearly flat; {advice}"
    return None


def _gains_from_censoring(sample: Likelihood, p: Parameters, step: float) -> Array:
    """What the log-likelihood gains if each value gives way to its cell, for each of CELLS."""
    values, counts = sample.observations.values, sample.observations.counts
    law, loc = whole_law(*p[:3]), p.unit_loc
    exact = law.evaluate("logpdf", (values - loc) / p.scale) - math.log(p.scale)
    censored = [
        log_probabilities(law, values + below * step, values + above * step, loc, p.scale)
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
    """Warns if the exact values lie on a grid that is coarse enough to bias the estimates."""
    observations = search.observations
    distinct = np.count_nonzero(np.diff(observations.values)) + 1
    if observations.counts.sum() - distinct < LEAST_REPEATS:
        return None
    merged = observations.without_bounds()
    step = grid_step(merged.values, merged.counts)
    if step is None or not peak.converged or not len(peak.u):
        return None
    is_wait = not search.space.is_stable
    biases = _biases(search, peak, step)
    if not any(
        bias > (MOST_BIAS if is_wait or way == "to the nearest" else MOST_UNLIKELY_BIAS)
        for way, bias in biases.items()
    ):
        return None
    sizes = ", ".join(f"{bias:.1f} if they were rounded {way}" for way, bias in biases.items())
    return (
        f"the data lie on a grid of step {step:.6g}, which is coarse enough to bias the fit (in "
        f"standard errors, by roughly {sizes}); {censor(step, may_be_up='up' in biases)}"
    )


def histogram_warning(
    range_of_pairs: tuple[float, float], observations: Observations, distribution: core.Distribution
) -> str | None:
    """Warns if there are only pairs, and the fitted law plainly expects some beyond the outermost.

    The range includes the empty bins, as each says that a value there would have been counted.
    """
    if len(observations.values):
        return None
    first, last = range_of_pairs
    sides = {f"below {first:.6g}": (first, math.inf), f"above {last:.6g}": (-math.inf, last)}
    expected = []
    for side, within in sides.items():
        # The chance that every observation would fall within, given its truncation.
        pairs = np.broadcast_to(within, observations.pairs.shape)
        log_chance = Likelihood(observations._replace(pairs=pairs)).of_law(distribution)
        if log_chance < math.log(LEAST_CHANCE):
            count = -observations.total * math.expm1(log_chance / observations.total)
            expected.append(f"{count:,.0f} {side}")
    if not expected:
        return None
    return (
        f"every observation lies between {first:.6g} and {last:.6g}, but the fitted law expects "
        f"about {' and '.join(expected)}. A histogram that left out the values beyond its range is "
        f"truncated, and biases the fit unless you give low={first!r}, high={last!r}. If none was "
        "left out, say so with an empty bin that reaches to infinity on each side"
        + DIALECT.get().for_truncation
    )
