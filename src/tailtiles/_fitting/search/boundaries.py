"""Peaks on a boundary of alpha or beta: moving onto one, and making sure that it is a peak."""

from collections.abc import Callable
from typing import TypeAlias

from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from .ascent import TOLERANCE, Ascent

Climb: TypeAlias = Callable[[Space, Parameters], Ascent]  # to the peak that a start leads to

NEAR_BOUNDARY, BOUNDARY_LOSS = 0.01, 1e-5  # a peak this near one goes there, if it loses no more
FARTHEST_PROBE = 1e-3  # from a boundary, to look for a way inside


def _onto_boundaries(peak: Ascent, likelihood: Likelihood, climb: Climb) -> Ascent:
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
        if peak.converged and gain < TOLERANCE:  # its Hessian serves, which spares a climb
            peak.hold(within, there, peak.value + gain)
        else:
            peak = climb(within, there)
        return _onto_boundaries(peak, likelihood, climb)
    return peak


def _way_inside(space: Space, peak: Ascent, likelihood: Likelihood) -> Parameters | None:
    """A likelier law beside a boundary of beta, or beside alpha = 2, where beta has no effect."""
    p, distance = peak.parameters, min(FARTHEST_PROBE, 1 / likelihood.total)
    if "beta" in space.held or "beta" in peak.space.free:
        return None
    if p.alpha < 2:
        probes = [p.moved(beta=p.beta * (1 - distance))]
    elif "alpha" in space.free:  # the derivative in alpha is linear in beta, so its ends will do
        probes = [p.moved(alpha=2 - distance, beta=beta) for beta in (-1.0, 1.0)]
    else:
        return None
    value, probe = max((likelihood(probe), probe) for probe in probes)
    return probe if value > peak.value else None


def settle(space: Space, peak: Ascent, likelihood: Likelihood, climb: Climb) -> Ascent:
    """The peak on the boundaries that it has reached, or a higher one just inside them."""
    peak = _onto_boundaries(peak, likelihood, climb)
    if probe := _way_inside(space, peak, likelihood):
        other = climb(space, probe)
        return _onto_boundaries(other, likelihood, climb) if other.value > peak.value else peak
    return peak
