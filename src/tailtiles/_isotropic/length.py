"""The length of an isotropic stable vector, as a map of two uniforms.

In the symbols of `mixture.py`, the length is a product of two independent variables:

    scale sqrt(A) times |G|,    where |G|^2 / 4 has the gamma law of shape dim / 2; or
    B times sqrt(A) |G|,        the length of a Cauchy vector, at a small alpha.

So the product of their quantiles at u and v is a monotone map, and `Transform` does the rest.

A map resolves a tail only at u = 0 and v = 0, and the length has two tails. So there are two maps
of the one law: the *near* map, by `ppf`, for lengths below a typical one, and the *far* map, by
`isf`, for those above. A region is cut there into at most two *parts*, each a law of its own.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.random import BitGenerator

from .._base.arguments import Array, Real, Seed, Size, choice
from .._base.caller import quiet
from .._base.drawing import draw
from .._base.extras import require_scipy
from .._base.regions import Region
from .._base.tiling import Tiling
from .._laws.families import Stable
from .._transform.transform import Transform
from .mixture import Mixture

METHODS = "tiles", "ziggurat"
# In a tail rarer than this, A is a power law to the last digit. A itself would overflow there.
POWER_LAW_TAIL = 1e-35


def _length(alpha: float, dim: int, mixture: Mixture, is_far: bool, u: Array, v: Array) -> Array:
    """The near or the far map."""
    from scipy import special

    a, b, quantile = mixture.a, mixture.b, Stable.isf if is_far else Stable.ppf
    if b is not None:
        # The square of a Cauchy vector's length is t / (1 - t), for t of the law Beta(dim/2, 1/2).
        own, other = (special.betaincinv, special.betainccinv)[:: -1 if is_far else 1]
        cauchy = np.sqrt(own(dim / 2, 0.5, v)) / np.sqrt(other(0.5, dim / 2, v))
        return quantile(b, u) * (mixture.outer * cauchy)
    normal = 2 * np.sqrt((special.gammainccinv if is_far else special.gammaincinv)(dim / 2, v))
    if a is None:
        return mixture.outer * normal
    within = np.maximum(u, POWER_LAW_TAIL) if is_far else u
    beyond = (within / u) ** (0.5 / alpha)  # the root of the power law, which may itself overflow
    return mixture.outer * beyond * (np.sqrt(quantile(a, within)) * normal) * beyond


class Parts:
    """The law on a region, from those of its near and far parts."""

    def __init__(self, near: Transform, far: Transform) -> None:
        self.laws = near, far
        log_masses = np.array([near.log_mass, far.log_mass])
        self.log_mass = min(float(np.logaddexp(*log_masses)), 0.0)
        self.log_shares = log_masses - np.logaddexp(*log_masses)
        self.shares = np.exp(self.log_shares)

    def _sum(self, name: str, *points: Array) -> Array:
        near, far = (getattr(law, name)(*points) for law in self.laws)
        if name.startswith("log"):
            return np.asarray(np.logaddexp(self.log_shares[0] + near, self.log_shares[1] + far))
        return np.asarray(self.shares[0] * near + self.shares[1] * far)

    @quiet
    def evaluate(self, name: str, x: Array) -> Array:
        """The member of that name, from `pdf` to `isf`."""
        if name not in ("ppf", "isf"):
            return self._sum(name, x)
        first, second = (0, 1) if name == "ppf" else (1, 0)
        y, is_first = np.empty(x.shape), x <= self.shares[first]
        y[is_first] = getattr(self.laws[first], name)(x[is_first] / self.shares[first])
        rest = (x[~is_first] - self.shares[first]) / (1 - self.shares[first])
        y[~is_first] = getattr(self.laws[second], name)(rest)
        return y

    @quiet
    def between(self, x: Array, y: Array, logarithm: bool) -> Array:
        """P(x < X <= y), or its logarithm."""
        return self._sum("logcdf" if logarithm else "cdf", x, y)
