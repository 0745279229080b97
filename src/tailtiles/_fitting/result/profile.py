"""Confidence intervals, from the likelihood's peak with one parameter held at each value.

The likelihood root is the square root of twice that peak's fall from the highest. It is nearly
linear in the parameter, and an interval ends where it reaches a quantile of the normal law.
"""

import math
import sys

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER
from ..likelihood.parameters import NAMES, Parameters
from ..search.search import Search

END_TOLERANCE = 1e-4  # of an end, over its distance from the estimate
OVERSHOOT, MOST_GROWTH = 1.1, 3.0  # of each step outwards, on what a parabola asks and on the last
MOST_STEPS = 30  # after which an end is taken to be the parameter's own bound
SAME_ROOT = 0.01
GREATEST_ROOT = 1e12  # stands for that of a law that cannot have given the data
BESIDE = 1e-9  # a profile's distance from a boundary, at which its limit there is taken
FARTHEST_LOG_RATIO = 300  # of a stable scale to its estimate; the data over it may then overflow
LOG_RANGE = math.log(2 * sys.float_info.min), math.log(sys.float_info.max / 2)  # of any scale


class Profile:
    """Along one parameter; for the scale, along its logarithm."""

    def __init__(self, search: Search, name: str, estimate: Parameters) -> None:
        self.search, self.name = search, name
        self.top = search.likelihood(estimate)
        self.centre = self._inward(estimate.get(name))
        self.peaks, self.roots = {self.centre: estimate}, {self.centre: 0.0}

    def _inward(self, value: float) -> float:
        return math.log(value) if self.name == "scale" else value

    def _outward(self, t: float) -> float:
        return float(np.exp(t)) if self.name == "scale" else t

    def _guesses(self, t: float) -> list[Parameters]:
        """The nearest known peak in either parameterization, and a line through the nearest two."""
        known = sorted(self.peaks, key=lambda s: abs(s - t))[:2]
        near = self.peaks[known[0]]
        free_loc = "loc" in self.search.space.free and self.name != "loc"
        guesses = [near.to("S0"), near.to("S1")] if free_loc else [near]
        if len(known) == 2:
            far, share = (
                self.peaks[known[1]].to(near.family),
                (t - known[0]) / (known[0] - known[1]),
            )
            values = {n: near.get(n) + share * (near.get(n) - far.get(n)) for n in NAMES}
            bounds = self.search.space.bounds
            if all(bounds(n)[0] < values[n] < bounds(n)[1] for n in self.search.space.free):
                guesses.append(near.moved(**values))
        return guesses

    def _root_of(self, value: float) -> float:
        return min(
            math.sqrt(2 * max(self.top - value, 0) / self.search.weight_factor), GREATEST_ROOT
        )

    def likelihood_root(self, t: float) -> float:
        """With the parameter held at t, from the peak that the nearest known one leads to."""
        if t not in self.roots:
            space = self.search.space.holding(**{self.name: self._outward(t)})
            peak = self.search.peak_near(space, self._guesses(t))
            if peak.value > -math.inf:
                self.peaks[t] = peak.parameters
            self.roots[t] = self._root_of(peak.value)
        return self.roots[t]

    def _is_refuted(self, t: float, side: int) -> bool:
        """Whether a search afresh finds a higher peak at t than the one that was followed there."""
        space = self.search.space.holding(**{self.name: self._outward(t)})
        peak = self.search.peak(space)
        if not self._root_of(peak.value) < self.likelihood_root(t) - SAME_ROOT:
            return False
        self.peaks = {s: p for s, p in self.peaks.items() if side * (s - self.centre) <= 0}
        self.roots = {s: root for s, root in self.roots.items() if s in self.peaks}
        self.peaks[t], self.roots[t] = peak.parameters, self._root_of(peak.value)
        return True

    def _root_afresh(self, t: float) -> float:
        return self._root_of(self.search.peak(self.search.space.holding(**{self.name: t})).value)

    def _may_jump_at_bound(self, side: int) -> bool:
        """Whether a tail may turn light at that bound, and so lose all of a far region at once.

        The profile can then stay high however near the bound, and be low only on it.
        """
        is_shape = self.name == "beta" or (self.name == "alpha" and side > 0)
        return is_shape and self.search.likelihood.observations.is_truncated

    def _farthest_log_scale(self, side: int) -> float:
        reach = math.inf if self.search.space.family == MITTAG_LEFFLER else FARTHEST_LOG_RATIO
        return min(max(self.centre + side * reach, LOG_RANGE[0]), LOG_RANGE[1])

    def _crossing(self, inner: float, outer: float, goal: float, bound: float | None) -> float:
        """Where the likelihood root is the goal; in the logarithm of the distance from a bound."""
        from scipy.optimize import brentq

        if bound is None:
            tolerance = END_TOLERANCE * abs(outer - self.centre)
            return float(
                brentq(lambda t: self.likelihood_root(t) - goal, inner, outer, xtol=tolerance)
            )
        ends = {math.log(abs(t - bound)): t for t in (inner, outer)}

        def at(s: float) -> float:  # the ends to the last bit, as their roots are known
            return ends.get(s, bound + math.copysign(math.exp(s), inner - bound))

        return at(brentq(lambda s: self.likelihood_root(at(s)) - goal, *ends, xtol=END_TOLERANCE))

    def end(self, side: int, goal: float, step: float) -> float:
        """Where the likelihood root reaches the goal. `step` is about one standard error."""
        bound = float(self.search.space.bounds(self.name)[side > 0])
        last = bound if self.name != "scale" else self._farthest_log_scale(side)
        if side * (last - self.centre) <= 0:
            return bound
        if may_jump := self._may_jump_at_bound(side):
            last = bound - side * BESIDE
            if side * (self.centre - last) >= 0 or self._root_afresh(last) < goal:
                return bound
        inner, distance = self.centre, step * min(max(goal, SAME_ROOT), 1)
        for _ in range(MOST_STEPS):
            outer = self.centre + side * distance
            outer = min(outer, last) if side > 0 else max(outer, last)
            if self.likelihood_root(outer) >= goal:
                is_beside = may_jump and outer == last
                outer = self._crossing(inner, outer, goal, bound if is_beside else None)
                refuted = self.search.multistart and self._is_refuted(outer, side)
                if not refuted or self.likelihood_root(outer) >= goal:
                    return self._outward(outer)
                distance = max(abs(outer - self.centre), END_TOLERANCE * distance)
            if outer == last:
                break
            inner, root = outer, self.likelihood_root(outer)
            distance *= min(OVERSHOOT * goal / root, MOST_GROWTH) if root else MOST_GROWTH
        return bound


def _is_beside_the_pole(search: Search, estimate: Parameters, goal: float) -> bool:
    """Whether alpha may be 1, beside which the location in S1 takes every value."""
    space = search.space
    if space.family != "S1" or "alpha" in space.held or space.held.get("beta") == 0:
        return False
    return space.least_alpha < 1 and Profile(search, "alpha", estimate).likelihood_root(1.0) < goal


def interval(
    search: Search, name: str, estimate: Parameters, error: float, confidence: float
) -> tuple[float, float]:
    """`estimate` is in the family asked for, and measured from the user's origin."""
    from statistics import NormalDist  # here, so that importing the package does not load it

    goal = -NormalDist().inv_cdf((1 - confidence) / 2)
    estimate = estimate.moved(loc=estimate.loc - search.origin)
    if name == "loc" and _is_beside_the_pole(search, estimate, goal):
        return -math.inf, math.inf
    unit = estimate.scale if name == "loc" else 1.0
    error /= estimate.scale if name == "scale" else 1.0
    step = min(error, unit) if error > 0 else unit / math.sqrt(search.likelihood.observations.total)
    profile, shift = Profile(search, name, estimate), search.origin if name == "loc" else 0.0
    return shift + profile.end(-1, goal, step), shift + profile.end(1, goal, step)
