"""Confidence intervals, from the likelihood's peak with one parameter held at each value."""

import math

import numpy as np

from .parameters import NAMES, Parameters
from .search import Search

ROOT_TOLERANCE = 1e-4  # of an end, over its distance from the estimate
OVERSHOOT, MOST_GROWTH = 1.1, 3.0  # of each step outwards, on what a parabola asks and on the last
MOST_STEPS = 30  # after which an end is taken to be the parameter's own bound
SAME_DEPTH = 0.01
DEEPEST = 1e12  # stands for the depth of a law that cannot have given the data
FARTHEST_LOG_RATIO = 300  # of a scale to its estimate; beyond it, the data over it may overflow


class Profile:
    """Along one parameter; for the scale, along its logarithm."""

    def __init__(self, search: Search, name: str, estimate: Parameters) -> None:
        self.search, self.name = search, name
        self.top = search.likelihood(estimate)
        self.centre = self._inward(estimate.get(name))
        self.peaks, self.depths = {self.centre: estimate}, {self.centre: 0.0}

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

    def _depth_of(self, value: float) -> float:
        return min(math.sqrt(2 * max(self.top - value, 0) / self.search.weight_factor), DEEPEST)

    def depth(self, t: float) -> float:
        """The root of twice the log-likelihood's fall, which is nearly linear in t."""
        if t not in self.depths:
            space = self.search.space.holding(**{self.name: self._outward(t)})
            peak = self.search.peak_near(space, self._guesses(t))
            if peak.value > -math.inf:
                self.peaks[t] = peak.parameters
            self.depths[t] = self._depth_of(peak.value)
        return self.depths[t]

    def _is_refuted(self, t: float, side: int) -> bool:
        """Whether a search afresh finds a higher peak at t than the one that was followed there."""
        space = self.search.space.holding(**{self.name: self._outward(t)})
        peak = self.search.peak(space)
        if not self._depth_of(peak.value) < self.depth(t) - SAME_DEPTH:
            return False
        self.peaks = {s: p for s, p in self.peaks.items() if side * (s - self.centre) <= 0}
        self.depths = {s: depth for s, depth in self.depths.items() if s in self.peaks}
        self.peaks[t], self.depths[t] = peak.parameters, self._depth_of(peak.value)
        return True

    def end(self, side: int, goal: float, step: float) -> float:
        """Where the depth reaches the goal. `step` is about one standard error."""
        from scipy.optimize import brentq

        bound = self.search.space.bounds(self.name)[side > 0]
        last = bound if self.name != "scale" else self.centre + side * FARTHEST_LOG_RATIO
        inner, distance = self.centre, step * min(max(goal, SAME_DEPTH), 1)
        for _ in range(MOST_STEPS):
            outer = self.centre + side * distance
            outer = min(outer, last) if side > 0 else max(outer, last)
            if self.depth(outer) >= goal:
                tolerance = ROOT_TOLERANCE * distance
                outer = brentq(lambda t: self.depth(t) - goal, inner, outer, xtol=tolerance)
                refuted = self.search.multistart and self._is_refuted(outer, side)
                if not refuted or self.depth(outer) >= goal:
                    return self._outward(outer)
                distance = max(abs(outer - self.centre), tolerance)
            if outer == last:
                break
            inner, depth = outer, self.depth(outer)
            distance *= min(OVERSHOOT * goal / depth, MOST_GROWTH) if depth else MOST_GROWTH
        return float(bound)


def _is_beside_the_pole(search: Search, estimate: Parameters, goal: float) -> bool:
    """Whether alpha may be 1, beside which the location in S1 takes every value."""
    space = search.space
    if space.family != "S1" or "alpha" in space.held or space.held.get("beta") == 0:
        return False
    return space.least_alpha < 1 and Profile(search, "alpha", estimate).depth(1.0) < goal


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
