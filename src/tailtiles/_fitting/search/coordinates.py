"""Coordinates without bounds, in which a likelihood is nearly quadratic.

beta and log alpha are sines of their coordinates. So a peak on a boundary is a peak like any other,
and a difference can be taken across it.

A far tail is the exception. It is light at alpha = 2 and at beta = -1 (for the right tail), and
beside those it gains a power law of weight (2 - alpha)(1 + beta). The data see the logarithm of
that weight, however small it is. So there the coordinates are the logarithms of the distances from
the boundaries, in which a ridge of equal weight is straight.
"""

import math

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER, Array
from ..likelihood.parameters import Parameters, Space

# Those that need no new interpolant come first.
ORDER = "loc", "scale", "beta", "alpha"
# S0 is continuous at alpha = 1. At a small alpha the data pin the location in S1, which is the
# density's spike or the end of the support. Either serves between these.
S1_BELOW, S0_ABOVE = 0.7, 0.85
# A coordinate is logarithmic from this near the boundary of a light tail, until it is this far.
LOGARITHMIC_WITHIN, LOGARITHMIC_UNTIL = 0.03, 0.1
TRUST_REGION = {"loc": 2.0, "scale": 1.0, "beta": 0.7, "alpha": 0.4}  # the longest step in each
LOGARITHMIC_TRUST_REGION = 1.5
LARGEST_LOG = 700  # of a double, nearly


def near_light_boundaries(space: Space, p: Parameters, tail: int) -> dict[str, float]:
    """The boundaries at which that tail would be light, for the free parameters beside theirs."""
    light = {"alpha": space.most_alpha, "beta": -float(tail)} if tail else {}
    return {
        name: boundary
        for name, boundary in light.items()
        if name not in space.held and 0 < abs(p.get(name) - boundary) < LOGARITHMIC_WITHIN
    }


class Coordinates:
    """Those of `origin` are 0. `tail` is 1 or -1 if the data lie in its far right or left tail."""

    def __init__(self, space: Space, origin: Parameters, tail: int = 0) -> None:
        self.space, origin = space, space.admit(origin)
        if not self._suits_family(origin):
            origin = origin.to("S1" if origin.family == "S0" else "S0")
        self.origin = origin
        self.names = [name for name in ORDER if name not in space.held]
        # For each logarithmic coordinate: its boundary, and the origin less that.
        self._logarithmic = {
            name: (boundary, origin.get(name) - boundary)
            for name, boundary in near_light_boundaries(space, origin, tail).items()
        }
        self._half_range = math.log(space.most_alpha / space.least_alpha) / 2
        sine = 1 + math.log(origin.alpha / space.most_alpha) / self._half_range
        angles = {"alpha": math.asin(min(max(sine, -1), 1)), "beta": math.asin(origin.beta)}
        self._angles = {name: angles[name] for name in angles.keys() - self._logarithmic.keys()}
        # The logarithm of a Mittag-Leffler draw spreads as 1 / alpha, and so does the scale's.
        self._stretch = 1 / origin.alpha if origin.family == MITTAG_LEFFLER else 1.0

    def _value(self, name: str, u: float) -> float:
        if name == "loc":
            return self.origin.loc + u * self.origin.scale
        if name == "scale":
            return self.origin.scale * math.exp(min(u * self._stretch, LARGEST_LOG))
        if name in self._logarithmic:
            (boundary, offset), (least, most) = self._logarithmic[name], self.space.bounds(name)
            return min(max(boundary + offset * math.exp(min(u, LARGEST_LOG)), least), most)
        sine = math.sin(self._angles[name] + u)
        if name == "beta":
            return sine
        return self.space.most_alpha * math.exp(self._half_range * (sine - 1))

    def at(self, u: Array) -> Parameters:
        """The parameters at these coordinates."""
        named = zip(self.names, u.tolist(), strict=True)
        return self.origin.moved(**{name: self._value(name, one) for name, one in named})

    def jacobian(self, u: Array) -> Array:
        """Each parameter's derivative in its own coordinate: the Jacobian is diagonal."""
        p, derivatives = self.at(u), []
        factors = {"loc": self.origin.scale, "scale": p.scale * self._stretch, "beta": 1.0}
        factors |= {name: p.get(name) - end for name, (end, _) in self._logarithmic.items()}
        for name, one in zip(self.names, u.tolist(), strict=True):
            cosine = math.cos(self._angles[name] + one) if name in self._angles else 1
            derivatives.append(cosine * factors.get(name, p.alpha * self._half_range))
        return np.array(derivatives)

    def trust_region(self, u: Array, spread: float) -> Array:
        """The longest step in each. Data whose spread is far above the scale allow more in loc."""
        loc = TRUST_REGION["loc"] * max(self.at(u).scale, spread) / self.origin.scale
        longest = TRUST_REGION | {"loc": loc}
        longest |= dict.fromkeys(self._logarithmic, LOGARITHMIC_TRUST_REGION)
        return np.array([longest[name] for name in self.names])

    def is_logarithmic(self, name: str) -> bool:
        """Whether that parameter's coordinate is."""
        return name in self._logarithmic

    def _suits_family(self, p: Parameters) -> bool:
        if "loc" in self.space.held:
            return True
        return p.alpha < S0_ABOVE if p.family == "S1" else p.alpha > S1_BELOW

    def suits(self, p: Parameters) -> bool:
        """Whether they still serve at p, or should be centred there anew."""
        distances = (abs(p.get(name) - end) for name, (end, _) in self._logarithmic.items())
        return self._suits_family(p) and all(d < LOGARITHMIC_UNTIL for d in distances)

    def inside(self, margin: float) -> Array:
        """The coordinates nearest to the origin whose angles are so far from every boundary."""
        angles = np.array([self._angles.get(name, 0.0) for name in self.names])
        u: Array = np.clip(angles, margin - math.pi / 2, math.pi / 2 - margin) - angles
        return u
