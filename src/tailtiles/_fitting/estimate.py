"""From a user's arguments to a Fit: read, search, check, and put the peak in the user's terms.

A search works in whichever parameterization suits it, from an origin within the data, and with
weights of a convenient size. The law and its covariance are brought back from all three here.
"""

import math
from collections.abc import Callable

import numpy as np

from .._base.arguments import Array
from .._base.caller import quiet, warn
from .._base.regions import Intervals
from .._native import core
from .data.observations import Observations
from .data.reading import read
from .data.rows import read_rows
from .likelihood import admissible
from .likelihood.likelihood import Likelihood
from .likelihood.parameters import Space
from .result import doubts
from .result.fit import Fit, L
from .search.ascent import Ascent
from .search.search import Search

# A likelihood's ridge may bend, and its Hessian then needs more care, with fewer distinct
# observations than this, or with a greater share of them censored.
FEW, MUCH_CENSORED = 200, 0.05
# With so many observations, a standard error is too short for a ridge's bend to show in it.
STRAIGHT_RIDGE = 50_000
ALSO = ". Also, "  # between two doubts in one message


def _ridge_may_bend(observations: Observations, space: Space) -> bool:
    is_censored = observations.pair_counts.sum() > MUCH_CENSORED * observations.total
    is_weak = observations.size < FEW or observations.is_truncated or is_censored
    return (is_weak or space.holds_loc_in_s1) and observations.total < STRAIGHT_RIDGE


def _covariance_factor(search: Search, peak: Ascent) -> Array:
    """R in the covariance R R^T, with a row for each free parameter as the user knows it."""
    p, rows = peak.parameters, peak.covariance_factor
    if p.parameterization != search.space.parameterization:
        gradient, sign = p.offset_gradient(), 1 if p.parameterization == "S1" else -1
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


def _law(law_class: Callable[..., L], search: Search, peak: Ascent, held: dict[str, float]) -> L:
    """The peak in the user's parameterization and origin, with the held values exactly as given."""
    p = peak.parameters.to(search.space.parameterization)
    p = p.moved(loc=p.loc + search.origin).moved(**held)
    if search.space.is_stable:
        return law_class(**p._asdict())
    if p.alpha == 1 and "scale" not in held and peak.converged:
        # Users check this case against the textbook's formula, so it is given to the last digit.
        return law_class(1.0, scale=_time_at_risk_per_event(search.observations) or p.scale)
    return law_class(p.alpha, scale=p.scale)


@quiet
def estimate(
    law_class: Callable[..., L],
    parameterization: str,
    held: dict[str, float],
    data: object,
    censored: object,
    weights: object,
    truncation: tuple[object, object, Intervals | None],
) -> Fit[L]:
    """The fit of a family, whose laws `law_class` makes. `truncation` is as `read` takes it."""
    rows = read_rows(data, censored)
    observations, region = read(rows, weights, truncation, parameterization, held)
    range_of_pairs = rows.range_of_pairs
    del rows  # which may hold a copy of the data
    space = admissible.space(parameterization, held, observations)

    search = Search(observations, space)
    findings = search.findings()
    if (peak := findings.peak).value == -math.inf:
        raise ValueError(
            "no law that was tried gives the data a likelihood above 0: some lie outside the "
            "support that the fixed parameters allow, or farther apart than doubles can hold"
        )
    of_ties = doubts.ties_warning(search, findings, observations)
    if _ridge_may_bend(observations, space):
        peak.refine_covariance(search.likelihood)

    law = _law(law_class, search, peak, held)
    distribution = core.Distribution(law._map, np.array(observations.region))
    is_pole = of_ties and search.ties.has_drawn(space, peak.parameters)
    of_peak = None if is_pole else doubts.peak_warning(search, findings, distribution.log_mass)
    warnings = (
        ALSO.join(filter(None, [of_ties, of_peak])),
        None if of_ties else doubts.rounding_warning(search, peak),
        doubts.histogram_warning(range_of_pairs, observations, distribution),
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
        doubt=ALSO.join(filter(None, warnings)) or None,
    )
