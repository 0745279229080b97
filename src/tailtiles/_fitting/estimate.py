"""From a user's arguments to a Fit, with the checks on what the data can tell."""

import functools
import math
from collections.abc import Callable

import numpy as np

from .._base.arguments import MITTAG_LEFFLER, Array
from .._base.caller import quiet, warn
from .._base.regions import Intervals
from .._native import core
from .data.observations import Observations
from .data.reading import read
from .data.rows import read_rows
from .likelihood import admissible
from .likelihood.likelihood import Likelihood
from .likelihood.parameters import Parameters, Space
from .result.diagnosis import peak_warning, ties_warning
from .result.fit import Fit, L
from .result.histogram import histogram_warning
from .result.rounding import rounding_warning
from .search.ascent import Ascent
from .search.search import Search

# With so many observations, a standard error is too short for a ridge's bend to show in it.
STRAIGHT_RIDGE = 50_000


def _ridge_may_bend(observations: Observations, space: Space) -> bool:
    is_held_in_s1 = space.family == "S1" and "loc" in space.held
    is_hidden = observations.pair_counts.sum() > 0.05 * observations.total
    is_weak = observations.size < 200 or observations.is_truncated or is_held_in_s1 or is_hidden
    return is_weak and observations.total < STRAIGHT_RIDGE


def _covariance_factor(search: Search, peak: Ascent) -> Array:
    """R in R R^T, with a row for each free parameter in the family asked for."""
    p, family = peak.parameters, search.space.family
    rows = peak.covariance_factor
    if p.family != family:
        gradient, sign = p.offset_gradient(), 1 if family == "S0" else -1
        rows["loc"] = rows["loc"] + sign * sum(gradient[name] * row for name, row in rows.items())
    unknown = np.full(max(map(len, rows.values()), default=1), np.nan)
    factor = [rows.get(name, unknown) for name in search.space.free]
    return np.reshape(factor, (len(factor), len(unknown))) * math.sqrt(search.weight_factor)


def _time_at_risk_per_event(observations: Observations) -> float | None:
    """The exponential law's likeliest scale, if truncation is from below and censoring above."""
    values, counts, pairs, pair_counts, region, bounds = observations
    if len(region) > 1 or observations.truncated_sides[1] or np.isfinite(pairs[:, 1]).any():
        return None
    entries = np.maximum(bounds.lows if bounds else region[0][0], 0)
    at_risk = np.maximum(np.append(values, pairs[:, 0]) - entries, 0)
    scale = float((at_risk * np.append(counts, pair_counts)).sum() / counts.sum())
    return scale if 0 < scale < math.inf else None


def _law(law_class: Callable[..., L], p: Parameters) -> L:
    if p.family == MITTAG_LEFFLER:
        return law_class(p.alpha, scale=p.scale)
    return law_class(p.alpha, p.beta, loc=p.loc, scale=p.scale, parameterization=p.family)


def _as_asked(search: Search, peak: Ascent, space: Space, observations: Observations) -> Parameters:
    """The peak in the user's family and from the user's origin, with the held values as given."""
    p = peak.parameters.to(space.family)
    p = p.moved(loc=p.loc + search.origin).moved(**space.held)
    is_exponential = p.family == MITTAG_LEFFLER and p.alpha == 1
    if is_exponential and "scale" in space.free and peak.converged:
        # Users check this case against the textbook's formula, so it is given to the last digit.
        return p.moved(scale=_time_at_risk_per_event(observations) or p.scale)
    return p


@quiet
def estimate(
    law_class: Callable[..., L],
    family: str,
    held: dict[str, float],
    data: object,
    censored: object,
    weights: object,
    truncation: tuple[object, object, Intervals | None],
) -> Fit[L]:
    """The fit of a family, whose laws `law_class` makes. `truncation` is as `read` takes it."""
    support = admissible.support(family, held)
    end_refusal = functools.partial(admissible.end_refusal, family, held)
    rows = read_rows(data, censored)
    observations, region = read(rows, weights, truncation, support, end_refusal)
    range_of_pairs = rows.range_of_pairs
    del rows  # which may hold a copy of the data
    space = admissible.space(family, held, observations)

    search = Search(observations, space)
    findings = search.findings()
    if (peak := findings.peak).value == -math.inf:
        raise ValueError(
            "no law that was tried gives the data a likelihood above 0: some lie outside the "
            "support that the fixed parameters allow, or farther apart than doubles can hold"
        )
    of_ties = ties_warning(search, findings, observations)
    if _ridge_may_bend(observations, space):
        peak.refine_covariance(search.likelihood)

    law = _law(law_class, _as_asked(search, peak, space, observations))
    distribution = core.Distribution(law._map, np.array(observations.region))
    warnings = (
        of_ties or peak_warning(search, findings, distribution.log_mass),
        None if of_ties else rounding_warning(search, peak),
        histogram_warning(range_of_pairs, observations, distribution),
    )
    for message in filter(None, warnings):
        warn(message, RuntimeWarning)
    return Fit._of(
        law=law,
        truncated=law.truncate(intervals=region),
        log_likelihood=float(Likelihood(observations).of_law(distribution)),
        root=_covariance_factor(search, peak),
        observations=observations,
        space=space,
        doubt=". Also, ".join(filter(None, warnings)) or None,
    )
