"""From a user's arguments to a Fit, with the checks on what the data can tell."""

import math
from collections.abc import Callable

import numpy as np

from .._base.arguments import Array
from .._base.caller import quiet, warn
from .._base.extras import require_scipy
from .._base.regions import Region
from .._native import core
from . import admissible
from .ascent import Ascent
from .fit import Fit, L
from .likelihood import LEAST_LOG_MASS, Likelihood
from .observations import observe
from .parameters import MITTAG_LEFFLER
from .search import Search

# A limit whose log-likelihood is this near the peak's is not ruled out at 1%, with two parameters.
RULED_OUT = 4.6
MOST_SCALE_ERROR = 1.5  # relative, and times alpha where that is below 1
POLE_TAU = 100  # beyond it, a held location in S1 pins alpha too near 1 for differences


def _covariance_factor(search: Search, peak: Ascent) -> Array:
    """R in R R^T, with a row for each free parameter in the family asked for."""
    p, family = peak.parameters, search.space.family
    rows = peak.covariance_factor
    if p.family != family:
        slopes, sign = p.offset_gradient(), 1 if family == "S0" else -1
        rows["loc"] = rows["loc"] + sign * sum(slopes[name] * row for name, row in rows.items())
    unknown = np.full(max(map(len, rows.values()), default=1), np.nan)
    root = [rows.get(name, unknown) for name in search.space.free]
    return np.reshape(root, (len(root), len(unknown))) * math.sqrt(search.weight_factor)


def _doubt(search: Search, peak: Ascent, limit: Ascent | None, log_mass: float) -> str | None:
    """Why the estimates cannot be trusted, if so."""
    space, p = search.space, peak.parameters
    culprits: list[str] = [name for name in ("scale", "loc", "beta") if name in space.free] or [
        "alpha"
    ]
    advice = f"hold {' or '.join(culprits)} fixed, by giving a value"
    if limit and limit.value > peak.value - RULED_OUT:
        size = "vanishing" if limit.parameters.scale < search.quantiles.spread else "huge"
        return (
            f"the data cannot tell the parameters apart: within the region, a law of {size} scale "
            f"is about as likely; {advice}"
        )
    if space.is_at_least_alpha(p.alpha):
        return (
            f"the likelihood still rises at alpha = {p.alpha:.3g}, the least that is searched, so "
            "that is no estimate; hold alpha fixed, by giving a value"
        )
    if log_mass < LEAST_LOG_MASS / 2:
        return (
            "the region lies too far in a light tail for the search to go on, so these are no "
            "estimates; measure the data from the region's end, or hold scale fixed"
        )
    if (
        {"alpha", "loc"} & space.held.keys() == {"loc"}
        and p.family == "S1"
        and abs(p.offset) > POLE_TAU * p.scale
    ):
        return (
            "the loc that is held lies so far from the data that it pins alpha beside 1, and the "
            "standard errors are unsound; use parameterization='S0', or hold alpha fixed"
        )
    if not peak.converged:
        return f"the search did not converge, and these are only the best values seen; {advice}"
    scale_error = math.hypot(*peak.covariance_factor.get("scale", ())) / p.scale
    if scale_error * min(p.alpha, 1) > MOST_SCALE_ERROR or peak.is_flat:
        return f"the data cannot tell the parameters apart: the likelihood is nearly flat; {advice}"
    return None


@quiet
def estimate(
    law_class: Callable[..., L],
    family: str,
    held: dict[str, float],
    region: Region,
    data: object,
    censored: object,
    weights: object,
) -> Fit[L]:
    """The fit of a family, whose laws `law_class` makes."""
    require_scipy("fit")
    support, refused = admissible.support(family, held), admissible.end_refused(family, held)
    observations = observe(data, weights, censored, region, support, end_refused=refused)
    space = admissible.space(family, held, observations)
    search = Search(observations, space)
    peak, limit = search.peak(search.space), search.limit()
    if limit and limit.value > peak.value:
        peak = max(peak, search.peak_near(search.space, [limit.parameters]), key=lambda a: a.value)
    if peak.value == -math.inf:
        raise ValueError(
            "no law that was tried gives the data a likelihood above 0: some lie outside the "
            "support that the fixed parameters allow, or farther apart than doubles can hold"
        )
    admissible.check_clear_of_ties(space, observations, peak.parameters.alpha)

    p = peak.parameters.to(family)
    p = p.moved(loc=p.loc + search.origin).moved(**held)
    if family == MITTAG_LEFFLER:
        law = law_class(p.alpha, scale=p.scale)
    else:
        law = law_class(p.alpha, p.beta, loc=p.loc, scale=p.scale, parameterization=family)
    truncated = law.truncate(intervals=region)
    distribution = core.Distribution(truncated._map, np.array(truncated._region))
    if doubt := _doubt(search, peak, limit, distribution.log_mass):
        warn(doubt, RuntimeWarning)
    return Fit._of(
        law=law,
        truncated=truncated,
        log_likelihood=Likelihood(observations).of_law(distribution),
        root=_covariance_factor(search, peak),
        observations=observations,
        space=space,
        doubt=doubt,
    )
