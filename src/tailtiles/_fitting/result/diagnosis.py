"""Whether a peak's parameters can be taken as estimates, and what to do if not."""

import math

from ..data.advice import DIALECT, hold
from ..data.observations import Observations
from ..likelihood.admissible import LEAST_STABLE_ALPHA, MOST_TIE_RATIO
from ..likelihood.likelihood import LEAST_LOG_MASS
from ..likelihood.parameters import Parameters, Space
from ..search.ascent import Ascent
from ..search.search import Findings, Search

# A law whose log-likelihood is this near the peak's is not ruled out at 1%, with two parameters.
RULED_OUT = 4.6
MOST_SCALE_ERROR = 1.5  # relative, and times alpha where that is below 1
# The locations in S0 and S1 differ by beta tan(pi alpha / 2) scales, which has a pole at alpha = 1.
# Beyond so many, a location that is held in S1 pins alpha too near the pole for differences.
POLE_TAU = 100


def _is_pinned_to_the_pole(space: Space, p: Parameters) -> bool:
    is_held_in_s1 = "loc" in space.held and p.family == "S1"
    return is_held_in_s1 and "alpha" in space.free and abs(p.offset) > POLE_TAU * p.scale


def _is_scale_unknown(peak: Ascent) -> bool:
    p = peak.parameters
    relative_error = math.hypot(*peak.covariance_factor.get("scale", ())) / p.scale
    return relative_error * min(p.alpha, 1) > MOST_SCALE_ERROR


def ties_warning(search: Search, findings: Findings, observations: Observations) -> str | None:
    """If equal values make the likelihood unbounded. Raises if they have left it no peak."""
    space, p = search.space, findings.peak.parameters
    ties = search.ties
    is_unbounded = ties.repeats > 1 and space.least_alpha > LEAST_STABLE_ALPHA
    if not ties.has_drawn(space, p):
        if findings.is_under_ties or (is_unbounded and ties.ratio >= MOST_TIE_RATIO):
            return ties.describe(
                observations, "; the fit is the highest peak that is clear of that"
            )
        return None
    if is_unbounded and DIALECT.get().refuses_poles:
        raise ValueError(ties.describe(observations, ", and leaves it no peak above that"))
    outcome = f"; it still rises at alpha = {p.alpha:.3g}, so the fit is no estimate"
    return ties.describe(observations, outcome) if is_unbounded else None


def peak_warning(search: Search, findings: Findings, log_mass: float) -> str | None:
    """Why the estimates cannot be trusted, if so."""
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
    if _is_pinned_to_the_pole(space, p):
        return (
            "the loc that is held lies so far from the data that it pins alpha beside 1, and the "
            f"standard errors are unsound; {DIALECT.get().in_s0}, or {hold('alpha')}"
        )
    if not peak.converged:
        return f"the search did not converge, and these are only the best values seen; {advice}"
    if _is_scale_unknown(peak) or peak.is_flat:
        return f"the data cannot tell the parameters apart: the likelihood is nearly flat; {advice}"
    return None
