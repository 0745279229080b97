"""Coordinates without bounds, in which a likelihood is nearly quadratic.

beta and log alpha are sines of their coordinates. So a peak on a boundary is a peak like any other,
and a difference can be taken across it.
"""

import math

import numpy as np

from .._base.arguments import Array
from .parameters import MITTAG_LEFFLER, Parameters, Space

# Those that need no new interpolant come first.
ORDER = "loc", "scale", "beta", "alpha"
# S0 is continuous at alpha = 1. At a small alpha the data pin the location in S1, which is the
# density's spike or the end of the support. Either serves between these.
S1_BELOW, S0_ABOVE = 0.7, 0.85
TRUST_REGION = {"loc": 2.0, "scale": 1.0, "beta": 0.7, "alpha": 0.4}
LARGEST_LOG = 700


class Coordinates:
    """The coordinates of `origin` are 0."""

    def __init__(self, space: Space, origin: Parameters) -> None:
        self.space, origin = space, space.admit(origin)
        if not self.suits(origin):
            origin = origin.to("S1" if origin.family == "S0" else "S0")
        self.origin = origin
        self.names = [name for name in ORDER if name not in space.held]
        self._half_range = math.log(space.most_alpha / space.least_alpha) / 2
        sine = 1 + math.log(origin.alpha / space.most_alpha) / self._half_range
        self._angles = {"alpha": math.asin(min(max(sine, -1), 1)), "beta": math.asin(origin.beta)}
        # The logarithm of a Mittag-Leffler draw spreads as 1 / alpha, and so does the scale's.
        self._stretch = 1 / origin.alpha if origin.family == MITTAG_LEFFLER else 1.0

    def _value(self, name: str, u: float) -> float:
        if name == "loc":
            return self.origin.loc + u * self.origin.scale
        if name == "scale":
            return self.origin.scale * math.exp(min(u * self._stretch, LARGEST_LOG))
        sine = math.sin(self._angles[name] + u)
        if name == "beta":
            return sine
        return self.space.most_alpha * math.exp(self._half_range * (sine - 1))

    def at(self, u: Array) -> Parameters:
        """The parameters at these coordinates."""
        named = zip(self.names, u.tolist(), strict=True)
        return self.origin.moved(**{name: self._value(name, one) for name, one in named})

    def jacobian(self, u: Array) -> Array:
        """Each parameter's derivative in its coordinate."""
        p, slopes = self.at(u), []
        factors = {"loc": self.origin.scale, "scale": p.scale * self._stretch, "beta": 1.0}
        for name, one in zip(self.names, u.tolist(), strict=True):
            cosine = math.cos(self._angles[name] + one) if name in self._angles else 1
            slopes.append(cosine * factors.get(name, p.alpha * self._half_range))
        return np.array(slopes)

    def trust_region(self, u: Array, spread: float) -> Array:
        """In each coordinate. Data whose spread is far above the scale allow longer ones in loc."""
        loc = TRUST_REGION["loc"] * max(self.at(u).scale, spread) / self.origin.scale
        return np.array([loc if name == "loc" else TRUST_REGION[name] for name in self.names])

    def suits(self, p: Parameters) -> bool:
        """Whether its parameterization still suits, at p."""
        if "loc" in self.space.held:
            return True
        return p.alpha < S0_ABOVE if p.family == "S1" else p.alpha > S1_BELOW

    def inside(self, margin: float) -> Array:
        """The coordinates nearest to the origin that are so far from every boundary."""
        angles = np.array([self._angles.get(name, 0.0) for name in self.names])
        u: Array = np.clip(angles, margin - math.pi / 2, math.pi / 2 - margin) - angles
        return u
