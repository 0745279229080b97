"""Where an ascent ends: on a peak that is known already, or on a boundary of alpha or beta.

Most starts lead to one peak, and climbing each to the top would cost many times the fit. So an
ascent is given up once the likelihood is concave from there to a known peak, by a test of the
midpoint.

An ascent only nears a boundary, since its coordinate is an angle. A peak there is therefore moved
onto the boundary, and held. Every gradient in such an angle is 0 on the boundary, so a probe just
inside must then show that the peak is a true one.
"""

from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from .ascent import TOLERANCE, Ascent

MOST_CANDIDATES = 3  # that climb the whole sample's likelihood, where each step is dear
# A peak of a thinned sample that lacks less than this of the highest may be the highest in truth.
CANDIDATE_MARGIN = 10.0
# Two peaks are one if they are this near: in alpha and beta together, and as a ratio of scales.
SAME_SHAPE, SAME_SCALE = 0.02, 2.0
SLACK = 0.005  # of log-likelihood, since a thinned sample's peak is only found roughly
# With truncation a ridge may hold several peaks. So an ascent is cut short only when it lacks less
# than this of a known peak, for each observation.
NEAR_PEAK_EACH = 0.004
# A peak this near a boundary goes there, if it loses no more log-likelihood than this. Normal data
# would else be given an alpha of 1.99999, and a beta that means nothing.
NEAR_BOUNDARY, BOUNDARY_LOSS = 0.01, 1e-5
FARTHEST_PROBE = 1e-3  # from a boundary; a farther probe could step over a peak just inside


def is_under(p: Parameters, peak: Ascent, likelihood: Likelihood) -> bool:
    """Whether the likelihood is concave from p up to the peak.

    Between two peaks, or along a ridge that bends, the midpoint would lie under the chord.
    """
    fall, q = peak.value - likelihood(p), peak.parameters
    # A one-sided law's peak may be a mere ledge, with a higher peak just inside beta's bound.
    if not (peak.converged and fall >= 0) or (q.is_one_sided and not p.is_one_sided):
        return False
    halves = (a / 2 + b / 2 for a, b in zip(p.to(q.parameterization)[1:], q[1:], strict=True))
    midpoint = Parameters(q.parameterization, *halves)
    return -SLACK <= peak.value - likelihood(midpoint) <= fall / 2 + SLACK


def leads_to(ascent: Ascent, peak: Ascent, likelihood: Likelihood) -> bool:
    """Whether the ascent has taken a step, and is on that peak's slope."""
    is_far = peak.value - ascent.value > NEAR_PEAK_EACH * likelihood.total
    if not ascent.steps or (is_far and likelihood.observations.is_truncated):
        return False
    return is_under(ascent.parameters, peak, likelihood)


def _are_alike(p: Parameters, q: Parameters) -> bool:
    have_one_shape = abs(p.alpha - q.alpha) + abs(p.beta - q.beta) <= SAME_SHAPE
    return have_one_shape and q.scale / SAME_SCALE < p.scale < q.scale * SAME_SCALE


def repeats(ascent: Ascent, peak: Ascent) -> bool:
    """Whether the ascent has ended on that peak, or on another that is like it and no higher."""
    return ascent.value < peak.value + SLACK and _are_alike(ascent.parameters, peak.parameters)


def candidates(ascents: list[Ascent], finer: Likelihood) -> list[Ascent]:
    """The few distinct ascents that may lead to a finer likelihood's highest peak, best first."""
    best, *others = sorted(ascents, key=lambda ascent: finer(ascent.parameters), reverse=True)
    kept, least = [best], finer(best.parameters) - CANDIDATE_MARGIN
    for ascent in others:
        p = ascent.parameters
        if finer(p) >= least and not any(_are_alike(p, other.parameters) for other in kept):
            kept.append(ascent)
    return kept[:MOST_CANDIDATES]


def _onto_boundaries(peak: Ascent, likelihood: Likelihood) -> Ascent:
    """The same peak, with each parameter that has reached a boundary held there."""
    space, p = peak.space, peak.parameters
    for name in sorted({"alpha", "beta"} & set(space.free)):
        bound = min(space.bounds(name), key=lambda x: abs(x - p.get(name)))
        if abs(bound - p.get(name)) >= NEAR_BOUNDARY:
            continue
        within = space.holding(**{name: float(bound)}).without_meaningless()
        there = within.admit(p)
        gain = likelihood(there) - peak.value
        if gain < -BOUNDARY_LOSS:
            continue
        if peak.converged and gain < TOLERANCE:  # the peak's Hessian serves, which spares a climb
            peak.hold(within, there, peak.value + gain)
        else:
            peak = Ascent(within, there, peak.quantiles).climb(likelihood)
        return _onto_boundaries(peak, likelihood)
    return peak


def _probes(space: Space, peak: Ascent, distance: float) -> list[Parameters]:
    """Laws just inside a boundary of beta, or beside alpha = 2, where beta has no effect."""
    p = peak.parameters
    if "beta" in space.held or "beta" in peak.space.free:
        return []
    if p.alpha < 2:
        return [p.moved(beta=p.beta * (1 - distance))]
    # The derivative in alpha is linear in beta, so the ends of beta will do.
    return [p.moved(alpha=2 - distance, beta=beta) for beta in (1.0, -1.0) if "alpha" in space.free]


def settle(space: Space, peak: Ascent, likelihood: Likelihood) -> Ascent:
    """The peak on the boundaries that it has reached, or a higher one just inside them."""
    peak = _onto_boundaries(peak, likelihood)
    probes = _probes(space, peak, min(FARTHEST_PROBE, 1 / likelihood.total))
    if probes and likelihood(probe := max(probes, key=likelihood)) > peak.value:
        other = Ascent(space, probe, peak.quantiles).climb(likelihood)
        return _onto_boundaries(other, likelihood) if other.value > peak.value else peak
    return peak
