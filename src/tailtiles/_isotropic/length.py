"""The length of an isotropic stable vector, as a map of two uniforms.

In the symbols of `mixture.py`, the length is a product of two independent variables:

    scale sqrt(A) times |G|, where |G|^2 / 4 has the gamma law of shape dim / 2; or
    B times sqrt(A) |G|, which is the length of a Cauchy vector, at a small alpha.

So the product of their quantiles at u and v is a monotone map, and `Transform` does the rest.

A map resolves a tail only at u = 0 and v = 0, and the length has two tails. So there are two maps
of the one law: the *near* map, by `ppf`, for lengths below a middle one, and the *far* map, by
`isf`, for those above. A region is cut there into one or two *parts*, each a truncated law.
"""

import math
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.random import BitGenerator, Generator

from .._base.arguments import Array, choice, output_shape, real_array
from .._base.caller import quiet
from .._base.drawing import filled
from .._base.extras import require_scipy
from .._base.regions import LINE, describe
from .._laws.families import Stable
from .._transform.transform import Transform
from .mixture import Mixture

METHODS = "tiles", "ziggurat"
# In a rarer tail than this, A is a power law to the last digit. Its quantile may overflow there.
POWER_LAW_TAIL = 1e-35
# The maps resolve a tail of this probability, and a little less: u and v end at 5e-324.
LEAST_TAIL = 1e-296
# Beside a part of this probability, one that lies beyond LEAST_TAIL is lost in rounding.
LEAST_MASS = 1e-280
# Across a shell that is thinner than this share of its radius, the density counts as level. A map's
# Ziggurat finds too few doubles there for its strips.
LEAST_WIDTH = 2.0**-31


def _length(mixture: Mixture, is_far: bool, u: Array, v: Array) -> Any:
    """The near or the far map."""
    from scipy import special

    quantile, shape = Stable.isf if is_far else Stable.ppf, mixture.dim / 2
    if mixture.b is not None:
        # A Cauchy vector's squared length is t / (1 - t), where t has the law Beta(dim / 2, 1 / 2).
        # 1 - t comes from a quantile of its own, as the difference would lose a tail.
        own, other = (special.betaincinv, special.betainccinv)[:: -1 if is_far else 1]
        cauchy = np.sqrt(own(shape, 0.5, v)) / np.sqrt(other(0.5, shape, v))
        return quantile(mixture.b, u) * (mixture.outer * cauchy)
    normal = 2 * np.sqrt((special.gammainccinv if is_far else special.gammaincinv)(shape, v))
    if mixture.a is None:
        return mixture.outer * normal
    within = np.maximum(u, POWER_LAW_TAIL) if is_far else u
    # Beyond, sqrt(A) grows by the square of this, which could overflow before a small scale is met.
    growth = (within / u) ** (0.5 / mixture.alpha)
    return mixture.outer * growth * (np.sqrt(quantile(mixture.a, within)) * normal) * growth


def _part(mixture: Mixture, is_far: bool, intervals: list[tuple[float, float]]) -> Transform | None:
    """One map's law on the intervals, or None if they are unresolved and beyond LEAST_TAIL."""
    whole = Transform(partial(_length, mixture, is_far), tiles="rectangles")
    part = whole.truncate(intervals=intervals)
    with suppress(ValueError):  # if that has another cause, the part's members raise it again
        if part.log_mass > -math.inf:
            return part
    if is_far:
        return None if intervals[0][0] > whole.isf(LEAST_TAIL) else part
    return None if intervals[-1][1] < whole.ppf(LEAST_TAIL) else part


class TwoParts:
    """The `Distribution` of a region that has a near and a far part, and its draws."""

    def __init__(self, near: Transform, far: Transform) -> None:
        self.laws, self.log_masses = (near, far), np.array([near.log_mass, far.log_mass])
        self.log_mass = float(np.logaddexp(*self.log_masses))
        self.shares = np.exp(self.log_masses - self.log_mass)

    def _sum(self, name: str, *points: Array) -> Array:
        """A density or a probability, or its logarithm. One that is 1 in both parts stays so."""
        near, far = (getattr(law, name)(*points) for law in self.laws)
        if name.startswith("log"):
            total = np.logaddexp(self.log_masses[0] + near, self.log_masses[1] + far)
            return np.asarray(total - self.log_mass)
        return np.asarray((self.shares[0] * near + self.shares[1] * far) / sum(self.shares))

    @quiet
    def evaluate(self, name: str, x: Array) -> Array:
        """The member of that name, from `pdf` to `isf`."""
        if name not in ("ppf", "isf"):
            return self._sum(name, x)
        # Each part's quantile is measured from the part's outer end, where its tail is.
        below, above = (x, 1 - x) if name == "ppf" else (1 - x, x)
        is_near = (below <= self.shares[0]) & (x < 1) if name == "ppf" else x >= self.shares[1]
        y = np.empty(x.shape)
        y[is_near] = self.laws[0].ppf(np.minimum(below / self.shares[0], 1)[is_near])
        y[~is_near] = self.laws[1].isf(np.minimum(above / self.shares[1], 1)[~is_near])
        return y

    @quiet
    def between(self, x: Array, y: Array, logarithm: bool) -> Array:
        """P(x < X <= y), or its logarithm."""
        return self._sum("logcdf" if logarithm else "cdf", x, y)

    def fill(self, method: str, bit_generator: BitGenerator, out: Array) -> int:
        """Choose each draw's part, and draw from it. Returns the fewest words that this takes."""
        for law in self.laws:  # a part that is refused must leave the generator as it was
            law.sample(0, rng=bit_generator, method=method)
        flat = out.ravel("K")
        is_near = Generator(bit_generator).random(len(flat)) < self.shares[0]
        for law, is_own in zip(self.laws, (is_near, ~is_near), strict=True):
            flat[is_own] = law.sample(is_own.sum(), rng=bit_generator, method=method)
        return 2 * len(flat)


class Length(Transform):
    """The law of the length of an `IsotropicStable` vector, with the members of a `Transform`.

    Splitting a call into several may change the draws.
    """

    __slots__ = ()

    def __init__(self, vectors: Any) -> None:
        """`vectors` is the whole law. Only pictures use the map here: the members ask the parts."""
        self._assign({"vectors": vectors}, Transform(partial(_length, vectors._map, True))._map)

    def _whole_support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _open_ends(self, low: float, high: float) -> tuple[float, float]:
        return (low if low > 0 else -math.inf), high

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._parameters["vectors"].truncate(intervals=self._region), "length")

    def __repr__(self) -> str:
        return f"{self._parameters['vectors'].truncate(intervals=self._region)!r}.length"

    @quiet
    def _cut(self) -> list[Any]:
        vectors = self._parameters["vectors"]
        if vectors.dim == 1:  # the positive half of a coordinate's law, which needs no map
            return [Stable(vectors.alpha, scale=vectors.scale).truncate(intervals=self.intervals)]
        require_scipy("an IsotropicStable's length, mass or rare region")
        # Near the median of |G|. A round number might cut a sliver from a user's interval.
        middle = vectors.scale * math.sqrt(2 * vectors.dim - math.pi / 3)
        near = [(low, min(high, middle)) for low, high in self._region if low < middle]
        far = [(max(low, middle), high) for low, high in self._region if high > middle]
        cut = [_part(vectors._map, side is far, side) for side in (near, far) if side]
        parts = [part for part in cut if part is not None]
        if len(parts) < len(cut) and sum(part.mass for part in parts) < LEAST_MASS:
            raise ValueError(
                f"the region {describe(self.intervals)} is too rare for a length: its probability "
                f"must be at least {LEAST_MASS:g}"
            )
        return parts

    @property
    @quiet
    def _distribution(self) -> Any:
        if len(parts := self._keep("parts", self._cut)) == 1:
            return parts[0]._distribution
        return self._keep("distribution", lambda: TwoParts(*parts))

    def _evaluate(self, function: str, name: str, values: Any) -> Any:
        """The least length is given here: in many dimensions, a map does not show that it is 0."""
        x = real_array(name, values)
        is_least = x == {"ppf": 0, "isf": 1}.get(function, math.nan)
        y = super()._evaluate(function, name, np.where(is_least, math.nan, x))
        return np.where(is_least, self.intervals[0][0], y)[()]

    @property
    def log_mass(self) -> float:
        """The logarithm of `mass`."""
        both_signs = math.log(2) if self._parameters["vectors"].dim == 1 else 0.0
        return 0.0 if self._region == LINE else min(self._distribution.log_mass + both_signs, 0.0)

    def sample(
        self, size: Any = None, *, rng: Any = None, method: str = "tiles", out: Any = None
    ) -> Any:
        """As `Transform.sample`, but a region that holds a shell is drawn by the Ziggurat.

        A map's tiles cost more as a shell gets thinner, and its Ziggurat does not.
        """
        method, shape = choice("method", method, METHODS), output_shape(size, out)
        low, high = self.intervals[0][0], self.intervals[-1][1]
        if high - low < LEAST_WIDTH * high and len(self._region) == 1:
            parts = self._keep("level", lambda: [Transform(lambda u, v: low + (high - low) * u)])
        else:
            parts = self._keep("parts", self._cut)
            method = "ziggurat" if np.isfinite(self._region).all(axis=1).any() else method
        if len(parts) == 1:
            return parts[0].sample(shape, rng=rng, method=method, out=out)
        x = filled(partial(self._distribution.fill, method), 2, shape or (), rng, out)
        return float(x) if shape is None else x

    def tiling(self, rejection: Any = None) -> Any:
        """The tiles of the region's one part, or else the far map's over both."""
        parts = self._keep("parts", self._cut)
        law: Any = parts[0] if len(parts) == 1 else super()
        return law.tiling() if rejection is None else law.tiling(rejection)
