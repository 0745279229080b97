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
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.random import BitGenerator

from .._base.arguments import Array, Real, Seed, choice, output_shape
from .._base.caller import quiet
from .._base.drawing import filled
from .._base.extras import require_scipy
from .._base.regions import describe
from .._base.tiling import Tiling
from .._laws.families import Stable
from .._transform.transform import Transform
from .mixture import Mixture

Part: TypeAlias = Transform | Stable
METHODS = "tiles", "ziggurat"
# In a tail rarer than this, A is a power law to the last digit. A itself would overflow there.
POWER_LAW_TAIL = 1e-35
# The maps resolve tails to this probability, and a little beyond: u and v end at 5e-324.
LEAST_TAIL = 1e-290
# A part that lies beyond LEAST_TAIL is nothing beside a part of this probability.
LEAST_MASS_BESIDE = LEAST_TAIL * 2**53


def _length(mixture: Mixture, is_far: bool, u: Array, v: Array) -> Array:
    """The near or the far map."""
    from scipy import special

    a, b, dim = mixture.a, mixture.b, mixture.dim
    quantile = Stable.isf if is_far else Stable.ppf
    if b is not None:
        # The square of a Cauchy vector's length is t / (1 - t), for t of the law Beta(dim/2, 1/2).
        own, other = (special.betaincinv, special.betainccinv)[:: -1 if is_far else 1]
        cauchy = np.sqrt(own(dim / 2, 0.5, v)) / np.sqrt(other(0.5, dim / 2, v))
        return quantile(b, u) * (mixture.outer * cauchy)
    normal = 2 * np.sqrt((special.gammainccinv if is_far else special.gammaincinv)(dim / 2, v))
    if a is None:
        return mixture.outer * normal
    within = np.maximum(u, POWER_LAW_TAIL) if is_far else u
    beyond = (within / u) ** (
        0.5 / mixture.alpha
    )  # the root of the power law, which may itself overflow
    return mixture.outer * beyond * (np.sqrt(quantile(a, within)) * normal) * beyond


def _is_out_of_reach(whole: Transform, part: Transform, is_far: bool) -> bool:
    """Whether the part's mass is unresolved because it lies beyond LEAST_TAIL."""
    with suppress(ValueError):  # for any other cause, the part's members raise it again
        if part.log_mass > -math.inf:
            return False
    if is_far:
        return part.intervals[0][0] > whole.isf(LEAST_TAIL)
    return part.intervals[-1][1] < whole.ppf(LEAST_TAIL)


class TwoParts:
    """The law on a region, from those of its near and far parts."""

    def __init__(self, near: Part, far: Part) -> None:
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

    def fill(self, method: Any, bit_generator: BitGenerator, out: Array) -> int:
        """Choose each draw's part, and draw from it. Returns the fewest words that this takes."""
        rng, flat = np.random.Generator(bit_generator), out.ravel("K")
        for law in self.laws:  # a part that is refused must leave the generator as it was
            law.sample(0, rng=rng, method=method)
        is_near = rng.random(len(flat)) < self.shares[0]
        for law, is_own in zip(self.laws, (is_near, ~is_near), strict=True):
            flat[is_own] = law.sample(np.count_nonzero(is_own), rng=rng, method=method)
        return 2 * len(flat)


class Length(Transform):
    """The law of the length of an `IsotropicStable` vector.

    It is the `Transform` of the far map, whose members ask the parts instead.
    """

    __slots__ = ()

    def __init__(self, alpha: float, dim: int, scale: float) -> None:
        far = Transform(partial(_length, Mixture(alpha, dim, scale), True))
        self._assign({"alpha": alpha, "dim": dim, "scale": scale}, far._map)

    def _whole_support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _open_ends(self, low: float, high: float) -> tuple[float, float]:
        return (low if low > 0 else -math.inf), high

    @quiet
    def _cut(self) -> list[Part]:
        alpha, dim, scale = self._parameters.values()
        if dim == 1:  # the positive half of a coordinate, which needs no map
            return [Stable(alpha, scale=scale).truncate(intervals=self.intervals)]
        require_scipy("the length of an IsotropicStable vector, as for mass or a rare region,")
        # Near the median. It is no round number, which might cut a sliver from a user's interval.
        middle = scale * math.sqrt(2 * dim - math.pi / 3)
        near = [(low, min(high, middle)) for low, high in self._region if low < middle]
        far = [(max(low, middle), high) for low, high in self._region if high > middle]
        parts: list[Part] = []
        least_mass = 0.0
        for is_far, intervals in (False, near), (True, far):
            if intervals:
                f = partial(_length, Mixture(alpha, dim, scale), is_far)
                whole = Transform(f, tiles="rectangles")
                if _is_out_of_reach(whole, part := whole.truncate(intervals=intervals), is_far):
                    least_mass = LEAST_MASS_BESIDE
                else:
                    parts.append(part)
        if least_mass and (not parts or parts[0].mass < least_mass):
            raise ValueError(
                f"the region {describe(self.intervals)} of the length is too rare to resolve: it "
                f"must have a probability of {LEAST_MASS_BESIDE:.0e} or more"
            )
        return parts

    @property
    def _parts(self) -> list[Part]:
        return self._keep("parts", self._cut)

    @property
    @quiet
    def _distribution(self) -> Any:
        if len(self._parts) == 1:
            return self._parts[0]._distribution
        return self._keep("distribution", lambda: TwoParts(*self._parts))

    @property
    def log_mass(self) -> float:
        """The logarithm of `mass`."""
        both_signs = math.log(2) if self._parameters["dim"] == 1 else 0
        return min(float(self._distribution.log_mass) + both_signs, 0.0)

    def sample(
        self, size: Any = None, *, rng: Seed = None, method: Any = "tiles", out: Any = None
    ) -> Any:
        """As `Transform.sample`."""
        method, shape = choice("method", method, METHODS), output_shape(size, out)
        if len(self._parts) == 1:
            return self._parts[0].sample(shape, rng=rng, method=method, out=out)
        x = filled(partial(self._distribution.fill, method), 2, shape or (), rng, out)
        return float(x) if shape is None else x

    def tiling(self, rejection: Real | None = None) -> Tiling:
        """The tiles of the region's one part, or else the far map's over both."""
        law = self._parts[0] if len(self._parts) == 1 else super()
        return law.tiling() if rejection is None else law.tiling(rejection)
