"""Coordinates without bounds, in which a likelihood is nearly quadratic.

beta and log alpha are sines of their coordinates. So a peak on a boundary is a peak like any other,
and a difference can be taken across it.

A far tail is the exception. It is light at alpha = 2 and at beta = -1 (for the right tail), and
beside those it gains a power law of weight (2 - alpha)(1 + beta). The data see the logarithm of
that weight, however small it is. So there the coordinates are the logarithms of the distances from
the boundaries, in which a ridge of equal weight is straight.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER, Array
from ..likelihood.parameters import Parameters, Space

# Those that leave the shape as it is come first: see quadratic.py.
ORDER = "loc", "scale", "beta", "alpha"
# S0 is continuous at alpha = 1. At a small alpha the data pin the location in S1, which is the
# density's spike or the end of the support. Either serves between these.
S1_BELOW, S0_ABOVE = 0.7, 0.85
# A coordinate is logarithmic from this near the boundary of a light tail, until it is this far.
LOGARITHMIC_WITHIN, LOGARITHMIC_UNTIL = 0.1, 0.3
TRUST_REGION = {"loc": 2.0, "scale": 1.0, "beta": 0.7, "alpha": 0.4}  # the longest step in each
LOGARITHMIC_TRUST_REGION = 1.5
LARGEST_LOG = 700  # of a double, nearly


class Linear(NamedTuple):
    """The location's coordinate, in units of the scale."""

    start: float
    unit: float

    def value(self, u: float) -> float:
        """The parameter."""
        return self.start + u * self.unit

    def derivative(self, u: float) -> float:
        """The parameter's, in the coordinate."""
        return self.unit


class Logarithmic(NamedTuple):
    """The logarithm of the distance from a boundary, over `stretch`."""

    boundary: float
    offset: float  # from the boundary, at u = 0
    bounds: tuple[float, float]
    stretch: float = 1.0

    def value(self, u: float) -> float:
        """The parameter."""
        value = self.boundary + self.offset * math.exp(min(u * self.stretch, LARGEST_LOG))
        return min(max(value, self.bounds[0]), self.bounds[1])

    def derivative(self, u: float) -> float:
        """The parameter's, in the coordinate."""
        return (self.value(u) - self.boundary) * self.stretch


class Sine(NamedTuple):
    """The angle whose sine is beta."""

    angle: float  # at u = 0

    def value(self, u: float) -> float:
        """The parameter."""
        return math.sin(self.angle + u)

    def derivative(self, u: float) -> float:
        """The parameter's, in the coordinate."""
        return math.cos(self.angle + u)


class LogSine(NamedTuple):
    """The angle whose sine takes log alpha from its least value to its greatest."""

    angle: float  # at u = 0
    most: float
    half_range: float  # of log alpha

    @classmethod
    def through(cls, alpha: float, least: float, most: float) -> "LogSine":
        """With that alpha at u = 0."""
        half_range = math.log(most / least) / 2
        sine = 1 + math.log(alpha / most) / half_range
        return cls(math.asin(min(max(sine, -1), 1)), most, half_range)

    def value(self, u: float) -> float:
        """The parameter."""
        return self.most * math.exp(self.half_range * (math.sin(self.angle + u) - 1))

    def derivative(self, u: float) -> float:
        """The parameter's, in the coordinate."""
        return self.value(u) * self.half_range * math.cos(self.angle + u)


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
        self.light_boundaries = near_light_boundaries(space, origin, tail)
        self._axes = [self._axis(name) for name in self.names]
        self._fields = [Parameters._fields.index(name) for name in self.names]

    def _axis(self, name: str) -> Linear | Logarithmic | Sine | LogSine:
        origin, bounds = self.origin, self.space.bounds(name)
        if name in self.light_boundaries:
            boundary = self.light_boundaries[name]
            return Logarithmic(boundary, origin.get(name) - boundary, bounds)
        if name == "alpha":
            return LogSine.through(origin.alpha, *bounds)
        if name == "beta":
            return Sine(math.asin(origin.beta))
        if name == "loc":
            return Linear(origin.loc, origin.scale)
        # The logarithm of a Mittag-Leffler draw spreads as 1 / alpha, and so does the scale's.
        # Unstretched steps would be too short for waits that span the doubles.
        stretch = 1 / origin.alpha if origin.family == MITTAG_LEFFLER else 1.0
        return Logarithmic(0.0, origin.scale, bounds, stretch)

    def at(self, u: Array) -> Parameters:
        """The parameters at these coordinates."""
        values = list(self.origin)
        for field, axis, one in zip(self._fields, self._axes, u.tolist(), strict=True):
            values[field] = axis.value(one)
        return Parameters._make(values)

    def jacobian(self, u: Array) -> Array:
        """Each parameter's derivative in its own coordinate: the Jacobian is diagonal."""
        along = zip(self._axes, u.tolist(), strict=True)
        return np.array([axis.derivative(one) for axis, one in along])

    def trust_region(self, scale: float) -> Array:
        """The longest step in each coordinate, where that in loc is measured by this scale."""
        longest = TRUST_REGION | dict.fromkeys(self.light_boundaries, LOGARITHMIC_TRUST_REGION)
        longest["loc"] *= scale / self.origin.scale
        return np.array([longest[name] for name in self.names])

    def _suits_family(self, p: Parameters) -> bool:
        if "loc" in self.space.held:
            return True
        return p.alpha < S0_ABOVE if p.family == "S1" else p.alpha > S1_BELOW

    def suits(self, p: Parameters) -> bool:
        """Whether they still serve at p, or should be centred there anew."""
        distances = (abs(p.get(name) - end) for name, end in self.light_boundaries.items())
        return self._suits_family(p) and all(d < LOGARITHMIC_UNTIL for d in distances)

    def inside(self, margin: float) -> Array:
        """The coordinates nearest to the origin whose angles are so far from every boundary."""
        widest, u = math.pi / 2 - margin, np.zeros(len(self._axes))
        for k, axis in enumerate(self._axes):
            if isinstance(axis, Sine | LogSine):
                u[k] = min(max(axis.angle, -widest), widest) - axis.angle
        return u
