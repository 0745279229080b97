"""Coordinates without bounds, in which a likelihood is nearly quadratic.

beta and log alpha are sines of their coordinates. So a peak on a boundary is a peak like any other,
and a difference can be taken across it.

A far tail is the exception. It is light at alpha = 2 and at beta = -1 (for the right tail), and
beside those it gains a power law of weight (2 - alpha)(1 + beta). The data see the logarithm of
that weight, however small it is. So there the coordinates are the logarithms of the distances from
the boundaries, in which a ridge of equal weight is straight.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from ..._base.arguments import Array
from ..data.thinning import Quantiles
from ..likelihood.parameters import Parameters, Space

# From one coordinate to its parameter, and to that parameter's derivative in the coordinate.
Axis: TypeAlias = Callable[[float], tuple[float, float]]

# The parameters that leave the shape as it is come first, so that quadratic.py tries few shapes.
ORDER = "loc", "scale", "beta", "alpha"
# S0 is continuous at alpha = 1. At a small alpha the data pin the location in S1, which is the
# density's spike or the end of the support. Between these either serves, so no ascent flickers.
S1_BELOW, S0_ABOVE = 0.7, 0.85
FAR = 2.0  # a region so many scales from the location sees a tail alone, and none of the bulk
# A coordinate is logarithmic from this near the boundary of a light tail, until it is this far.
# Farther out, a logarithm would bend a ridge that is straight.
LOGARITHMIC_WITHIN, LOGARITHMIC_UNTIL = 0.1, 0.3
# The longest step in each coordinate. A longer one can jump to the slope of another peak.
TRUST_REGION = {"loc": 2.0, "scale": 1.0, "beta": 0.7, "alpha": 0.4}
LOGARITHMIC_TRUST_REGION = 1.5
MOST_LOG = 700  # math.exp raises an error a little beyond it


def _linear(start: float, unit: float, u: float) -> tuple[float, float]:
    return start + u * unit, unit


def _logarithmic(
    boundary: float, start: float, bounds: tuple[float, float], stretch: float, u: float
) -> tuple[float, float]:
    """u times the stretch is the logarithm of the distance from a boundary, less the start's."""
    value = boundary + (start - boundary) * math.exp(min(u * stretch, MOST_LOG))
    value = min(max(value, bounds[0]), bounds[1])
    return value, (value - boundary) * stretch


def _sine(angle: float, u: float) -> tuple[float, float]:
    return math.sin(angle + u), math.cos(angle + u)


def _log_sine(angle: float, most: float, half_range: float, u: float) -> tuple[float, float]:
    """The sine takes the parameter's logarithm from log(most) - 2 half_range to log(most)."""
    value = most * math.exp(half_range * (math.sin(angle + u) - 1))
    return value, value * half_range * math.cos(angle + u)


def near_light_boundaries(space: Space, p: Parameters, quantiles: Quantiles) -> dict[str, float]:
    """If the data lie in a far tail of p: the nearby values at which that tail would be light."""
    centre = p.to("S0").loc if space.is_stable else p.loc
    region = quantiles.observations.region
    if any(low - FAR * p.scale < centre < high + FAR * p.scale for low, high in region):
        return {}
    light = {"alpha": space.most_alpha, "beta": -1.0 if quantiles.median > centre else 1.0}
    return {
        name: boundary
        for name, boundary in light.items()
        if name not in space.held and 0 < abs(p.get(name) - boundary) < LOGARITHMIC_WITHIN
    }


class Coordinates:
    """A vector u with an element for each free parameter, in ORDER. It is 0 at the law `origin`."""

    def __init__(self, space: Space, origin: Parameters, quantiles: Quantiles) -> None:
        self.space, origin = space, space.admit(origin)
        self.light_boundaries = near_light_boundaries(space, origin, quantiles)
        if not self._suits_parameterization(origin):
            origin = origin.to("S1" if origin.parameterization == "S0" else "S0")
        self.origin = origin
        self.names = [name for name in ORDER if name not in space.held]
        self._angles: dict[str, float] = {}  # at the origin, of the coordinates that are angles
        self._axes = [self._axis(name) for name in self.names]
        self._fields = [Parameters._fields.index(name) for name in self.names]

    def _axis(self, name: str) -> Axis:
        start, bounds = self.origin.get(name), self.space.bounds(name)
        if name in self.light_boundaries:
            return partial(_logarithmic, self.light_boundaries[name], start, bounds, 1.0)
        if name == "alpha":
            half_range = math.log(bounds[1] / bounds[0]) / 2
            sine = 1 + math.log(start / bounds[1]) / half_range
            self._angles[name] = math.asin(min(max(sine, -1), 1))
            return partial(_log_sine, self._angles[name], bounds[1], half_range)
        if name == "beta":
            self._angles[name] = math.asin(start)
            return partial(_sine, self._angles[name])
        if name == "loc":
            return partial(_linear, start, self.origin.scale)
        # The logarithm of a Mittag-Leffler draw spreads as 1 / alpha, and so does the scale's.
        # Unstretched steps would be too short for waits that span the doubles.
        stretch = 1.0 if self.space.is_stable else 1 / self.origin.alpha
        return partial(_logarithmic, 0.0, start, bounds, stretch)

    def at(self, u: Array) -> Parameters:
        """The law at these coordinates."""
        values = list(self.origin)
        for field, axis, one in zip(self._fields, self._axes, u.tolist(), strict=True):
            values[field] = axis(one)[0]
        return Parameters._make(values)

    def jacobian(self, u: Array) -> Array:
        """Each parameter's derivative in its own coordinate: the Jacobian is diagonal."""
        return np.array([axis(one)[1] for axis, one in zip(self._axes, u.tolist(), strict=True)])

    def trust_region(self, scale: float) -> Array:
        """The longest step in each coordinate, where that in loc is measured by this scale."""
        longest = TRUST_REGION | dict.fromkeys(self.light_boundaries, LOGARITHMIC_TRUST_REGION)
        longest["loc"] *= scale / self.origin.scale
        return np.array([longest[name] for name in self.names])

    def _suits_parameterization(self, p: Parameters) -> bool:
        if "loc" in self.space.held:
            return True
        return p.alpha < S0_ABOVE if p.parameterization == "S1" else p.alpha > S1_BELOW

    def suits(self, p: Parameters) -> bool:
        """Whether these coordinates still serve at p, or should be centred there anew."""
        distances = (abs(p.get(name) - end) for name, end in self.light_boundaries.items())
        return self._suits_parameterization(p) and all(d < LOGARITHMIC_UNTIL for d in distances)

    def inside(self, margin: float) -> Array:
        """The u nearest to the origin whose angles are at least `margin` from every boundary."""
        angles: Array = np.array([self._angles.get(name, 0.0) for name in self.names])
        return np.clip(angles, margin - math.pi / 2, math.pi / 2 - margin) - angles
