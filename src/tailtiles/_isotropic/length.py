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
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np

from .._base.arguments import Array, choice, output_shape
from .._base.caller import quiet
from .._base.drawing import filled
from .._base.extras import require_scipy
from .._base.regions import Region, describe
from .._laws.families import Stable
from .._transform.refusals import MapError
from .._transform.transform import METHODS, Transform
from .mixture import Mixture

# In a rarer tail than this, A is a power law to the last digit. Its quantile may overflow there.
POWER_LAW_TAIL = 1e-35
# The maps resolve a tail of this probability, and a little less: u and v end at 5e-324.
LEAST_TAIL = 1e-296
# Beside a part of this probability, one that lies beyond LEAST_TAIL is lost in rounding.
LEAST_MASS = 1e-280
TOO_RARE = f"the law of the length is resolved only down to a probability of {LEAST_MASS}"
# A shell that is thinner than this share of its radius has too few doubles for the strips of a
# map's Ziggurat. A region that holds one is drawn by inversion.
LEAST_WIDTH = 2.0**-31
# SciPy's gamma quantile errs in the lower tail's probability by 1e-8 here, and by 1% at 1e7.
MOST_DIM = 2**20


@contextmanager
def _in_our_words() -> Iterator[None]:
    """A map's refusal ends in advice on f, which the user of an `IsotropicStable` never wrote."""
    try:
        yield
    except MapError as error:
        cause = str(error).partition(", through")[0].partition(". ")[0]
        raise ValueError(f"{cause}: {TOO_RARE}") from None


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
    # Beyond POWER_LAW_TAIL, sqrt(A) grows by the square of `growth`. That square is never formed:
    # it could overflow before it meets a small scale.
    growth = (within / u) ** (0.5 / mixture.alpha)
    return mixture.outer * growth * (np.sqrt(quantile(mixture.a, within)) * normal) * growth


def _part(mixture: Mixture, is_far: bool, side: list[tuple[float, float]]) -> Transform | None:
    """One map's law on its side of the region, or None if that lies beyond LEAST_TAIL."""
    whole = Transform(partial(_length, mixture, is_far), tiles="rectangles")
    part = whole.truncate(intervals=side)
    with suppress(MapError):  # if that has another cause, the part's members raise it again
        if part.log_mass > -math.inf:
            return part
    last = whole.isf(LEAST_TAIL) if is_far else whole.ppf(LEAST_TAIL)
    return None if (side[0][0] > last if is_far else side[-1][1] < last) else part


def _cut(mixture: Mixture, region: Region) -> tuple[list[Any], list[tuple[float, float]]]:
    """The region's parts, in order; and its intervals that are too rare to be in any."""
    if mixture.dim == 1:  # the positive half of a coordinate's law, which needs no map
        return [Stable(mixture.alpha, scale=mixture.scale).truncate(intervals=region)], []
    need = "an IsotropicStable's length, mass or rare region"
    if mixture.dim > MOST_DIM:
        raise ValueError(f"{need} needs dim to be at most {MOST_DIM}, got {mixture.dim}")
    require_scipy(need)
    # Near the median of |G|. A round number might cut a sliver from a user's interval.
    middle = mixture.scale * math.sqrt(2 * mixture.dim - math.pi / 3)
    near = [(low, min(high, middle)) for low, high in region if low < middle]
    far = [(max(low, middle), high) for low, high in region if high > middle]
    cut = [(side, _part(mixture, side is far, side)) for side in (near, far) if side]
    parts = [part for _, part in cut if part is not None]
    left_out = [interval for side, part in cut if part is None for interval in side]
    # A side that was left out is negligible only beside a part of LEAST_MASS.
    if left_out and sum(part.mass for part in parts) < LEAST_MASS:
        raise ValueError(f"the region {describe(region)} must have a mass of {LEAST_MASS} or more")
    return parts, left_out


class Parts:
    """The `Distribution` of the length on a region, and its draws, from those of its parts."""

    @quiet
    @_in_our_words()
    def __init__(self, mixture: Mixture, region: Region) -> None:
        (self.laws, self.left_out), self.region = _cut(mixture, region), region
        log_masses = np.array([law.log_mass for law in self.laws])
        total = float(np.logaddexp.reduce(log_masses))
        self.log_shares, self.shares = log_masses - total, np.exp(log_masses - total)
        total += math.log(2) if mixture.dim == 1 else 0.0  # for a coordinate's two signs
        self.log_mass = 0.0 if region == ((0, math.inf),) else min(total, 0.0)

    def _sum(self, name: str, *points: Array) -> Any:
        """A density or a probability, or its logarithm. One that is 1 in both parts stays so."""
        y = np.stack([getattr(law, name)(*points) for law in self.laws], axis=-1)
        if not name.startswith("log"):
            return np.asarray((y * self.shares).sum(axis=-1) / self.shares.sum())
        total = np.logaddexp.reduce(y + self.log_shares, axis=-1)
        # The range of lengths that the value is about. logcdf has one point or two.
        start: Any = 0.0 if name == "logcdf" and len(points) == 1 else points[0]
        end: Any = np.inf if name == "logsf" else points[-1]
        for low, high in self.left_out:
            if np.any((total == -np.inf) & (start < high) & (low < end)):
                raise ValueError(f"{name} is unresolved in {describe(((low, high),))}: {TOO_RARE}")
        # The second form keeps the digits of a logarithm near 0.
        return np.where(abs(total) < 0.5, np.log1p((np.expm1(y) * self.shares).sum(axis=-1)), total)

    @quiet
    @_in_our_words()
    def evaluate(self, name: str, x: Array) -> Any:
        """The member of that name, from `pdf` to `isf`."""
        if name not in ("ppf", "isf"):
            return self._sum(name, x)
        below, above = (x, 1 - x) if name == "ppf" else (1 - x, x)
        # The ends are given here: in many dimensions, a map does not show that the least is 0.
        y = np.select([below == 0, above == 0], [self.region[0][0], self.region[-1][1]], np.nan)
        # Each part's quantile is measured from the part's outer end, where its tail is.
        is_inner = (x > 0) & (x < 1)
        is_near = below <= self.shares[0] if name == "ppf" else above >= self.shares[-1]
        near, far = is_inner & is_near, is_inner & ~is_near
        y[near] = self.laws[0].ppf(np.minimum(below[near] / self.shares[0], 1))
        y[far] = self.laws[-1].isf(np.minimum(above[far] / self.shares[-1], 1))
        return y

    @quiet
    @_in_our_words()
    def between(self, x: Array, y: Array, logarithm: bool) -> Any:
        """P(x < X <= y), or its logarithm."""
        return self._sum("logcdf" if logarithm else "cdf", x, y)

    @_in_our_words()
    def fill(self, method: str, rng: np.random.BitGenerator, out: Array) -> int:
        """Fill a contiguous array. Returns the fewest words that this takes."""
        flat = out.ravel("K")
        shells = [(low, high) for low, high in self.region if low > 0 and high < math.inf]
        # A map's tiles cost more as a shell gets thinner, and its Ziggurat does not.
        method = "ziggurat" if shells else method
        if any(high - low < LEAST_WIDTH * high for low, high in shells):
            flat[:] = self.evaluate("ppf", np.random.Generator(rng).random(len(flat)))
        elif len(self.laws) == 1:
            self.laws[0].sample(rng=rng, method=method, out=flat)
        else:
            for law in self.laws:  # a part that is refused must leave the generator as it was
                law.sample(0, rng=rng, method=method)
            is_near = np.random.Generator(rng).random(len(flat)) < self.shares[0]
            for law, is_own in zip(self.laws, (is_near, ~is_near), strict=True):
                flat[is_own] = law.sample(is_own.sum(), rng=rng, method=method)
        return len(flat)


class Length(Transform):
    """The law of the length of an `IsotropicStable` vector, with the members of a `Transform`.

    Splitting a call into several may change the draws.
    """

    __slots__ = ()

    def __init__(self, vectors: Any) -> None:
        """Only pictures use the far map that is assigned here: the members ask the parts."""
        far = Transform(partial(_length, vectors._map, True))
        self._assign({"whole": type(vectors)(**vectors._parameters)}, far._map, vectors._region)

    def _whole_support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _open_ends(self, low: float, high: float) -> tuple[float, float]:
        """A least length of 0 is no bound."""
        return (low if low > 0 else -math.inf), high

    def __reduce__(self) -> tuple[Any, ...]:
        """As a member of the vectors' law, so that a pickle names nothing private."""
        return getattr, (self._parameters["whole"].truncate(intervals=self._region), "length")

    def __repr__(self) -> str:
        return f"{self._parameters['whole'].truncate(intervals=self._region)!r}.length"

    @property
    def _distribution(self) -> Any:
        return self._keep("parts", lambda: Parts(self._parameters["whole"]._map, self.intervals))

    def sample(
        self, size: Any = None, *, rng: Any = None, method: str = "tiles", out: Any = None
    ) -> Any:
        """As `Transform.sample`, but a region that holds a shell chooses its own method."""
        method, shape = choice("method", method, METHODS), output_shape(size, out)
        x = filled(partial(self._distribution.fill, method), 1, shape or (), rng, out)
        return float(x) if shape is None else x

    def tiling(self, rejection: Any = None) -> Any:
        """The tiles of the region's one part, or else the far map's over both."""
        law: Any = laws[0] if len(laws := self._distribution.laws) == 1 else super()
        return law.tiling() if rejection is None else law.tiling(rejection)
