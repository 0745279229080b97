"""Which of several ascents are worth going on with."""

from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters
from .ascent import Ascent

MOST_CANDIDATES = 3  # that go on from one thinned sample to the next
# A peak of a thinned sample that is this near the highest may be the highest in truth.
CANDIDATE_MARGIN = 10.0
# Two peaks are one if they are this near: in alpha and beta together, and as a ratio of scales.
SAME_SHAPE, SAME_SCALE = 0.02, 2.0
SLACK = 0.005  # of log-likelihood, since a thinned sample's peak is only found roughly
# Thinning cannot explain a lack of so much log-likelihood, and so much more for each observation.
FAR_BELOW, FAR_BELOW_EACH = 2 * CANDIDATE_MARGIN, 0.005
# With truncation a ridge may hold several peaks. So an ascent is cut short only when it lacks less
# than this of a known peak, for each observation.
NEAR_PEAK_EACH = 0.004


def is_under(p: Parameters, peak: Ascent, likelihood: Likelihood) -> bool:
    """Whether the likelihood is concave from p up to the peak.

    Between two peaks, or along a ridge that bends, the midpoint would lie under the chord.
    """
    fall, q = peak.value - likelihood(p), peak.parameters
    # A one-sided law's peak may be a mere ledge, with a higher peak just inside beta's bound.
    if not (peak.converged and fall >= 0) or (q.is_one_sided and not p.is_one_sided):
        return False
    halves = (a / 2 + b / 2 for a, b in zip(p.to(q.family)[1:], q[1:], strict=True))
    return -SLACK <= peak.value - likelihood(Parameters(q.family, *halves)) <= fall / 2 + SLACK


def leads_to(ascent: Ascent, peak: Ascent, likelihood: Likelihood) -> bool:
    """Whether the ascent has taken a step, and is on that peak's slope."""
    is_far = peak.value - ascent.value > NEAR_PEAK_EACH * likelihood.total
    if not ascent.steps or (is_far and likelihood.observations.is_truncated):
        return False
    return is_under(ascent.parameters, peak, likelihood)


def is_far_below(ascent: Ascent, law: Parameters, likelihood: Likelihood) -> bool:
    """Whether it is less likely than that law, by more than thinning can explain."""
    return ascent.value < likelihood(law) - FAR_BELOW - FAR_BELOW_EACH * likelihood.total


def _are_alike(p: Parameters, q: Parameters) -> bool:
    have_one_shape = abs(p.alpha - q.alpha) + abs(p.beta - q.beta) <= SAME_SHAPE
    return have_one_shape and q.scale / SAME_SCALE < p.scale < q.scale * SAME_SCALE


def repeats(ascent: Ascent, peak: Ascent) -> bool:
    """Whether the ascent has ended on that peak, or on another that is like it and no higher."""
    return ascent.value < peak.value + SLACK and _are_alike(ascent.parameters, peak.parameters)


def candidates(ascents: list[Ascent], finer: Likelihood) -> list[Ascent]:
    """The few distinct ones that may lead to the highest peak of a finer likelihood, best first."""
    best, *others = sorted(ascents, key=lambda ascent: finer(ascent.parameters), reverse=True)
    kept, least = [best], finer(best.parameters) - CANDIDATE_MARGIN
    for ascent in others:
        p = ascent.parameters
        if finer(p) >= least and not any(_are_alike(p, other.parameters) for other in kept):
            kept.append(ascent)
    return kept[:MOST_CANDIDATES]
