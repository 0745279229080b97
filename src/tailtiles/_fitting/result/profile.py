"""Confidence intervals, from the likelihood's peak with one parameter held at each value.

The likelihood root is the square root of twice that peak's fall from the highest. It is nearly
linear in the parameter, and an interval ends where it reaches a quantile of the normal law.
"""

import math
import sys

import numpy as np

from ..._base.caller import warn
from ..likelihood.parameters import NAMES, Parameters, Space
from ..search.search import Search

END_TOLERANCE = 1e-4  # of an end, over its distance from the estimate; the peaks are no more exact
# A step outwards goes so much beyond what a parabola asks, so as to pass the end; and at most so
# many times as far as the last step, since a guess from farther away may lead to another peak.
OVERSHOOT, MOST_GROWTH = 1.1, 3.0
MOST_STEPS = 30  # after so many steps outwards, an end is taken to be the parameter's own bound
SAME_ROOT = 0.01  # two searches whose likelihood roots are this near have found one peak
MOST_EXCESS = 0.01  # of a profile over the peak, that the searches' tolerances could explain
MOST_ROOT = 1e12  # stands for the root of an impossible law, as Brent's method takes no inf
# Huge weights are scaled down for the search. By more than this, the fall at an interval's end
# would be lost in rounding. A wider interval is then found, and shrunk as for a parabola.
LEAST_WEIGHT_FACTOR = 1e-3
BESIDE = 1e-9  # the distance from a boundary at which a profile is taken to have reached it
FARTHEST_LOG_RATIO = 300  # of a stable scale to its estimate; the data over it may then overflow
LOG_RANGE = math.log(2 * sys.float_info.min), math.log(sys.float_info.max / 2)  # of any scale


class Profile:
    """The peaks and likelihood roots along t, which is one parameter, or the scale's logarithm."""

    def __init__(self, search: Search, name: str, estimate: Parameters) -> None:
        self.search, self.name = search, name
        self.top = self.highest = search.likelihood(estimate)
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
            far = self.peaks[known[1]].to(near.parameterization)
            share = (t - known[0]) / (known[0] - known[1])
            values = {n: near.get(n) + share * (near.get(n) - far.get(n)) for n in NAMES}
            bounds = self.search.space.bounds
            if all(bounds(n)[0] < values[n] < bounds(n)[1] for n in self.search.space.free):
                guesses.append(near.moved(**values))
        return guesses

    def _root_of(self, value: float) -> float:
        self.highest = max(self.highest, value)
        fall = max(self.top - value, 0) / self.search.weight_factor
        return min(math.sqrt(2 * fall), MOST_ROOT)

    def _held_at(self, t: float) -> Space:
        return self.search.space.holding(**{self.name: self._outward(t)})

    def likelihood_root(self, t: float) -> float:
        """The root with the parameter held at t, at the peak that the nearest known leads to."""
        if t not in self.roots:
            peak = self.search.peak_near(self._held_at(t), self._guesses(t))
            if peak.value > -math.inf:
                self.peaks[t] = peak.parameters
            self.roots[t] = self._root_of(peak.value)
        return self.roots[t]

    def _is_refuted(self, t: float, side: int) -> bool:
        """Whether a search afresh finds a higher peak at t than the one that was followed there."""
        peak = self.search.peak(self._held_at(t))
        if not self._root_of(peak.value) < self.likelihood_root(t) - SAME_ROOT:
            return False
        self.peaks = {s: p for s, p in self.peaks.items() if side * (s - self.centre) <= 0}
        self.roots = {s: root for s, root in self.roots.items() if s in self.peaks}
        self.peaks[t], self.roots[t] = peak.parameters, self._root_of(peak.value)
        return True

    def _root_afresh(self, t: float) -> float:
        return self._root_of(self.search.peak(self._held_at(t)).value)

    def _may_jump_at_bound(self, side: int) -> bool:
        """Whether a tail may turn light at that bound, and so lose all of a far region at once.

        The profile can then stay high however near the bound, and be low only on it.
        """
        is_shape = self.name == "beta" or (self.name == "alpha" and side > 0)
        return is_shape and self.search.observations.is_truncated

    def _bound(self, side: int) -> float:
        return float(self.search.space.bounds(self.name)[side > 0])

    def _farthest_log_scale(self, side: int) -> float:
        reach = FARTHEST_LOG_RATIO if self.search.space.is_stable else math.inf
        return min(max(self.centre + side * reach, LOG_RANGE[0]), LOG_RANGE[1])

    def _crossing(self, inner: float, outer: float, goal: float, bound: float | None) -> float:
        """The t of the goal, between two. Beside a `bound`, it is sought in the log distance."""
        from scipy.optimize import brentq

        if bound is None:
            tolerance = END_TOLERANCE * abs(outer - self.centre)
            t = brentq(lambda t: self.likelihood_root(t) - goal, inner, outer, xtol=tolerance)
            return float(t)
        ends = {math.log(abs(t - bound)): t for t in (inner, outer)}

        def at(s: float) -> float:  # the ends to the last bit, as their roots are known
            return ends.get(s, bound + math.copysign(math.exp(s), inner - bound))

        return at(brentq(lambda s: self.likelihood_root(at(s)) - goal, *ends, xtol=END_TOLERANCE))

    def _last_to_try(self, side: int, goal: float) -> float | None:
        """The farthest t on that side; or None if the interval is known to reach the bound."""
        last = self._farthest_log_scale(side) if self.name == "scale" else self._bound(side)
        if may_jump := self._may_jump_at_bound(side):
            last -= side * BESIDE
        if side * (last - self.centre) <= 0 or (may_jump and self._root_afresh(last) < goal):
            return None
        return last

    def end(self, side: int, goal: float, step: float) -> float:
        """The interval's end on the side -1 or 1. `step` is about one standard error."""
        widening = math.sqrt(max(LEAST_WEIGHT_FACTOR / self.search.weight_factor, 1))
        t = self._reach(side, widening * goal, widening * step)
        if t is None:
            return self._bound(side)
        return self._outward(t if widening == 1 else self.centre + (t - self.centre) / widening)

    def _reach(self, side: int, goal: float, step: float) -> float | None:
        """The t at which the likelihood root reaches the goal; or None if it never does."""
        if (last := self._last_to_try(side, goal)) is None:
            return None
        inner, distance = self.centre, step * min(max(goal, SAME_ROOT), 1)
        for _ in range(MOST_STEPS):
            outer = self.centre + side * distance
            outer = min(outer, last) if side > 0 else max(outer, last)
            if self.likelihood_root(outer) >= goal:
                is_beside = outer == last and self._may_jump_at_bound(side)
                outer = self._crossing(inner, outer, goal, self._bound(side) if is_beside else None)
                refuted = self._is_refuted(outer, side)
                if not refuted or self.likelihood_root(outer) >= goal:
                    return outer
                distance = max(abs(outer - self.centre), END_TOLERANCE * distance)
            if outer == last:
                break
            inner, root = outer, self.likelihood_root(outer)
            distance *= min(OVERSHOOT * goal / root, MOST_GROWTH) if root else MOST_GROWTH
        return None


def interval(
    search: Search, name: str, estimate: Parameters, error: float, confidence: float
) -> tuple[float, float]:
    """The interval of one parameter, whose standard error is `error`.

    `estimate` is in the parameterization that was asked for, and measured from the user's origin.
    """
    from statistics import NormalDist  # here, so that importing the package does not load it

    goal = -NormalDist().inv_cdf((1 - confidence) / 2)
    estimate = estimate.moved(loc=estimate.loc - search.origin)
    # If alpha may be 1, then beside it the location in S1 takes every value.
    may_diverge = name == "loc" and search.space.holding(loc=0.0).is_split_at_alpha_1
    if may_diverge and Profile(search, "alpha", estimate).likelihood_root(1.0) < goal:
        return -math.inf, math.inf
    unit = estimate.scale if name == "loc" else 1.0
    error /= estimate.scale if name == "scale" else 1.0
    step = min(error, unit) if error > 0 else unit / math.sqrt(search.observations.total)
    profile, shift = Profile(search, name, estimate), search.origin if name == "loc" else 0.0
    ends = shift + profile.end(-1, goal, step), shift + profile.end(1, goal, step)
    if (excess := profile.highest - profile.top) > MOST_EXCESS:
        warn(
            f"with {name} held at another value, a law is likelier than the fit, by "
            f"{excess / search.weight_factor:.3g} in log-likelihood. So the fit is not the highest "
            f"point, and this interval is unsound; fit again with {name} held, at several values",
            RuntimeWarning,
        )
    return ends
