"""The stable and Mittag-Leffler laws: their parameters."""

import math

from .._base.arguments import Real, family_name, real
from .._native import core
from .law import Law


def _index(alpha: object, most: int) -> float:
    value = real("alpha", alpha)
    if not 0 < value <= most:
        raise ValueError(f"alpha must be in (0, {most}], got {value!r}")
    if value < core.MIN_ALPHA:
        raise ValueError(
            f"alpha must be at least {core.MIN_ALPHA:g} for double precision to resolve the law, "
            f"got {value!r}"
        )
    return value


def _scale(scale: object) -> float:
    value = real("scale", scale)
    if not 0 < value < math.inf:
        raise ValueError(f"scale must be positive and finite, got {value!r}")
    return value


class Stable(Law):
    """The Lévy alpha-stable law, as `scipy.stats.levy_stable` defines it.

    It is immutable, comparable, hashable and picklable, and threads may share it.

    Parameters
    ----------
    alpha : float
        The index, in (0, 2]. At 2 the law is normal, with standard deviation ``sqrt(2) * scale``.
    beta : float, optional
        The skewness, in [-1, 1].
    loc, scale : float, optional
        Location and scale.
    parameterization : {"S1", "S0"}, optional
        S0 is continuous in alpha; S1 jumps at alpha = 1 unless beta is 0.

    Examples
    --------
    >>> tails = tt.Stable(1.5, 0.5).truncate(intervals=[(-np.inf, -5), (5, np.inf)])
    >>> round(tails.mass, 4)
    0.0397
    >>> bool(abs(tails.sample(1000, rng=1)).min() >= 5)
    True
    """

    __slots__ = ()

    def __init__(
        self,
        alpha: Real,
        beta: Real = 0.0,
        *,
        loc: Real = 0.0,
        scale: Real = 1.0,
        parameterization: str = "S1",
    ) -> None:
        alpha, beta, loc = _index(alpha, 2), real("beta", beta), real("loc", loc)
        if not -1 <= beta <= 1:
            raise ValueError(f"beta must be in [-1, 1], got {beta!r}")
        if not math.isfinite(loc):
            raise ValueError(f"loc must be finite, got {loc!r}")
        scale, family = _scale(scale), family_name(parameterization)
        parameters = {
            "alpha": alpha,
            "beta": beta,
            "loc": loc,
            "scale": scale,
            "parameterization": family,
        }
        self._assign(parameters, core.Branches(family, alpha, beta, loc, scale))

    @property
    def beta(self) -> float:
        """The skewness."""
        return float(self._parameters["beta"])

    @property
    def loc(self) -> float:
        """The location."""
        return float(self._parameters["loc"])

    @property
    def parameterization(self) -> str:
        """``"S1"`` or ``"S0"``."""
        return str(self._parameters["parameterization"])


class MittagLeffler(Law):
    """The Mittag-Leffler law, whose survival function is ``E_alpha(-(t / scale)**alpha)``.

    It is immutable, comparable, hashable and picklable, and threads may share it.

    Parameters
    ----------
    alpha : float
        The index, in (0, 1]. At 1 the law is exponential.
    scale : float, optional
        The scale.

    Examples
    --------
    >>> waits = tt.MittagLeffler(0.9).truncate(1, 2).sample(1000, rng=1)
    >>> bool(1 <= waits.min() and waits.max() <= 2)
    True
    """

    __slots__ = ()

    def __init__(self, alpha: Real, *, scale: Real = 1.0) -> None:
        alpha, scale = _index(alpha, 1), _scale(scale)
        branches = core.Branches("Mittag-Leffler", alpha, 0, 0, scale)
        self._assign({"alpha": alpha, "scale": scale}, branches)
