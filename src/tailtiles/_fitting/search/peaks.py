"""Which of several ascents are worth going on with."""

from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters
from .ascent import MOST_ITERATIONS, Ascent

MOST_CANDIDATES = 3  # that go on from one thinned sample to the next
# A peak of a thinned sample that is this near the highest may be the highest in truth.
CANDIDATE_MARGIN = 10.0
SAME_SHAPE = 0.02  # in alpha and beta together
# An ascent may be on a peak's own slope if it is this near: in alpha, as a ratio of scales, and in
# log-likelihood for each observation.
NEAR_ALPHA, NEAR_SCALE, NEAR_FALL = 0.3, 2.0, 0.004
SLACK = 0.005  # of log-likelihood, since a thinned sample's peak is only found roughly
# What an ascent must lack, in all and for each observation, before it may be given up.
FAR_BELOW, FAR_BELOW_EACH = 2 * CANDIDATE_MARGIN, 0.005
RECENT = 3  # iterations, whose gains give an ascent's pace


def _have_like_scales(p: Parameters, q: Parameters) -> bool:
    return q.scale / NEAR_SCALE < p.scale < q.scale * NEAR_SCALE


def leads_to(ascent: Ascent, peak: Ascent, likelihood: Likelihood) -> bool:
    """Whether the ascent is near the peak, and the likelihood is concave between them.

    Between two peaks, or along a ridge that bends, the midpoint would lie under the chord.
    """
    fall = peak.value - ascent.value
    if not (peak.converged and 0 <= fall < NEAR_FALL * likelihood.total):
        return False
    q = peak.parameters
    p = ascent.parameters.to(q.family)
    if abs(p.alpha - q.alpha) > NEAR_ALPHA or not _have_like_scales(p, q):
        return False
    midpoint = Parameters(q.family, *(a / 2 + b / 2 for a, b in zip(p[1:], q[1:], strict=True)))
    return -SLACK <= peak.value - likelihood(midpoint) <= fall / 2 + SLACK


def is_far_below(ascent: Ascent, best: float, likelihood: Likelihood) -> bool:
    """Whether it is farther below the best value than thinning can explain."""
    return ascent.value < best - FAR_BELOW - FAR_BELOW_EACH * likelihood.total


def is_hopeless(ascent: Ascent, best: float, likelihood: Likelihood) -> bool:
    """Whether it would still be far below after all its iterations, at its recent pace."""
    if len(ascent.gains) < RECENT:
        return False
    return is_far_below(ascent, best - MOST_ITERATIONS * max(ascent.gains[-RECENT:]), likelihood)


def candidates(ascents: list[Ascent], finer: Likelihood) -> list[Ascent]:
    """The few distinct ones that may lead to the highest peak of a finer likelihood, best first."""
    if len(ascents) == 1:
        return ascents
    ranked = sorted(((finer(a.parameters), a) for a in ascents), key=lambda pair: -pair[0])
    kept: list[Ascent] = []
    for value, ascent in ranked:
        p = ascent.parameters
        is_repeat = any(
            abs(p.alpha - q.alpha) + abs(p.beta - q.beta) <= SAME_SHAPE and _have_like_scales(p, q)
            for q in (other.parameters for other in kept)
        )
        if not is_repeat and value >= ranked[0][0] - CANDIDATE_MARGIN:
            kept.append(ascent)
    return kept[:MOST_CANDIDATES]
