"""From a user's arguments to a Fit, with the checks on what the data can tell."""

import math
from collections.abc import Callable

import numpy as np

from .._base import regions
from .._base.arguments import Array
from .._base.caller import quiet, warn
from .._base.extras import require_scipy
from .._base.regions import Region
from .._native import core
from .ascent import Ascent
from .fit import Fit, L
from .likelihood import Likelihood
from .observations import Observations, observe
from .parameters import MITTAG_LEFFLER, NAMES, Space
from .search import Search

LEAST_STABLE_ALPHA, LEAST_MITTAG_LEFFLER_ALPHA = 0.1, 0.01  # that are searched
# With k equal values among n, the likelihood is unbounded where alpha < k / (n - k). The search
# stays above that by a factor, unless ties take too much of alpha's range.
TIE_CLEARANCE, MOST_TIE_RATIO = 1.2, 0.25
# A limit whose log-likelihood is this near the peak's is not ruled out at 1%, with two parameters.
RULED_OUT = 4.6
MOST_SCALE_ERROR = 1.5  # relative, and times alpha where that is below 1
ROUNDED = "give rounded values as the (low, high) pairs that they stand for, in censored"


def _support(family: str, held: dict[str, float]) -> tuple[float, float]:
    """All that the laws of a search can reach."""
    if family == MITTAG_LEFFLER:
        return 0.0, math.inf
    if held.keys() >= {"alpha", "beta", "loc"} and (family == "S1" or "scale" in held):
        return core.Branches(family, *(held.get(name, 1.0) for name in NAMES)).support
    return regions.LINE[0]


def _end_refused(family: str, held: dict[str, float]) -> str | None:
    if family != MITTAG_LEFFLER:
        return "that is the end of the support, where the density is 0"
    if held.get("alpha") == 1:
        return None
    return (
        "a wait of 0 makes the likelihood unbounded; give it in censored, as the pair "
        "(0, the clock's resolution)"
    )


def _ties(observations: Observations, held: dict[str, float]) -> tuple[float, float, float]:
    """The value that a vanishing scale would gain most on, its count, and k / (n - k)."""
    values, counts, pairs, pair_counts, _ = observations
    if "loc" in held:
        values, counts = values[values == held["loc"]], counts[values == held["loc"]]
    if "scale" in held or not len(values):
        return 0.0, 0.0, 0.0
    value, count = float(values[counts.argmax()]), float(counts.max())
    around = pair_counts[(pairs[:, 0] <= value) & (value <= pairs[:, 1])].sum()
    return value, count, float(np.divide(count, observations.total - count - around))


def _unbounded(observations: Observations, held: dict[str, float]) -> ValueError:
    value, count, ratio = _ties(observations, held)
    return ValueError(
        f"data has ties: {count:g} of {observations.total:g} values equal {value!r}, which makes "
        f"the likelihood unbounded for alpha below {ratio:.3g}; {ROUNDED}"
    )


def _space(family: str, held: dict[str, float], observations: Observations) -> Space:
    """Refuses observations that cannot be fitted."""
    free = [name for name in NAMES if name not in held]
    informative = observations.size - np.isinf(observations.pairs).all(1).sum()
    if informative < max(len(free), 1):
        raise ValueError(
            f"too few distinct values: got {informative} in data and censored, and need at least "
            f"{max(len(free), 1)} to fit {', '.join(free) or 'a law'}; {ROUNDED}"
        )
    if family == MITTAG_LEFFLER:
        return Space(family, held, LEAST_MITTAG_LEFFLER_ALPHA)
    _, count, ratio = _ties(observations, held)
    least = max(LEAST_STABLE_ALPHA, TIE_CLEARANCE * ratio)
    if "alpha" in held:
        if ratio >= held["alpha"]:
            raise _unbounded(observations, held)
        return Space(family, held, LEAST_STABLE_ALPHA)
    if (count > 1 and ratio >= MOST_TIE_RATIO) or least >= 2:
        raise _unbounded(observations, held)
    return Space(family, held, least)


def _covariance_root(search: Search, peak: Ascent) -> Array:
    """R in R R^T, with a row for each free parameter in the family asked for."""
    p, family = peak.parameters, search.space.family
    rows = dict(zip(peak.chart.names, peak.root_covariance, strict=True))
    if p.family != family:
        slopes, sign = p.offset_slopes(), 1 if family == "S0" else -1
        rows["loc"] = rows["loc"] + sign * sum(slopes[name] * row for name, row in rows.items())
    unknown = np.full(max(peak.root_covariance.shape[1], 1), np.nan)
    root = [rows.get(name, unknown) for name in search.space.free]
    return np.reshape(root, (len(root), len(unknown))) * math.sqrt(search.weight)


def _doubt(search: Search, peak: Ascent, limit: Ascent | None) -> str | None:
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
    if "alpha" in space.free and p.alpha == space.least_alpha:
        return (
            f"the likelihood still rises at alpha = {p.alpha:.3g}, the least that is searched, so "
            "that is no estimate; hold alpha fixed, by giving a value"
        )
    if not peak.converged:
        return f"the search did not converge, and these are only the best values seen; {advice}"
    errors = dict(
        zip(peak.chart.names, np.linalg.norm(peak.root_covariance / p.scale, axis=1), strict=True)
    )
    if errors.get("scale", 0) * min(p.alpha, 1) > MOST_SCALE_ERROR or peak.is_flat:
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
    support, refused = _support(family, held), _end_refused(family, held)
    observations = observe(data, weights, censored, region, support, end_refused=refused)
    space = _space(family, held, observations)
    search = Search(observations, space)
    peak, limit = search.peak(search.space), search.limit()
    if limit and limit.value > peak.value:
        peak = max(peak, search.peak_near(search.space, [limit.parameters]), key=lambda a: a.value)
    if peak.value == -math.inf:
        raise ValueError(
            "no law that was tried gives the data a likelihood above 0: some lie outside the "
            "support that the fixed parameters allow, or farther apart than doubles can hold"
        )
    if (
        peak.parameters.alpha == space.least_alpha > LEAST_STABLE_ALPHA
        and _ties(observations, held)[1] > 1
    ):
        raise _unbounded(observations, held)

    p = peak.parameters.to(family)
    p = p.moved(loc=p.loc + search.origin).moved(**held)
    if family == MITTAG_LEFFLER:
        law = law_class(p.alpha, scale=p.scale)
    else:
        law = law_class(p.alpha, p.beta, loc=p.loc, scale=p.scale, parameterization=family)
    truncated = law.truncate(intervals=region)
    distribution = core.Distribution(truncated._map, np.array(truncated._region))
    if doubt := _doubt(search, peak, limit):
        warn(doubt, RuntimeWarning)
    return Fit._of(
        law=law,
        truncated=truncated,
        log_likelihood=Likelihood(observations).of_law(distribution),
        root=_covariance_root(search, peak),
        observations=observations,
        space=space,
        doubt=doubt,
    )
