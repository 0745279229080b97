"""What is known of whole laws in closed form. Each function gives None for any other law.

A moment that is asked for here converges.
"""

import math
import sys
from fractions import Fraction

import numpy as np

from ..._base.regions import LINE
from ..branched import Branched

MOST_EXACT_BITS = 20_000  # with more bits, sums of exact fractions are slower than the quadrature
LEAST_COSINE = 1e-3  # in a smaller cosine, the rounding of the angle would show


def rounded(x: Fraction) -> float:
    """The nearest double, which may be infinite."""
    return float(x) if abs(x) <= sys.float_info.max else math.inf if x > 0 else -math.inf


def _is_normal(law: Branched) -> bool:
    return law._region == LINE and law.alpha == 2


def _is_exponential(law: Branched) -> bool:
    return law._region == LINE and law.alpha == 1 and not law._branches.is_stable


def mean(law: Branched) -> float | None:
    """A whole law's mean: the location in S1, or the exponential's scale."""
    if _is_exponential(law):
        return law.scale
    return float(law._branches.zero) if law._region == LINE else None


def deviation(law: Branched) -> float | None:
    """The standard deviation of the normal and the exponential."""
    return (
        law.scale * math.sqrt(2) if _is_normal(law) else law.scale if _is_exponential(law) else None
    )


def whole_moment(law: Branched, order: int, kind: str) -> float | None:
    """A raw, central or standardized moment of the normal or the exponential."""
    if not (_is_normal(law) or _is_exponential(law)):
        return None
    scale = Fraction(law.scale)
    bits = sum(n.bit_length() for n in (law._branches.zero / scale).as_integer_ratio())
    if order * (bits + sys.float_info.mant_dig) > MOST_EXACT_BITS:
        return None
    # X = origin + scale Z, where Z has these moments.
    if _is_normal(law):
        unit = [0 if k % 2 else math.perm(k, k // 2) for k in range(order + 1)]
        origin = law._branches.zero if kind == "raw" else Fraction(0)
        deviation_power = (2 * scale**2) ** (order // 2)  # odd moments are 0
    else:
        unit = [math.factorial(k) for k in range(order + 1)]
        origin, deviation_power = Fraction(0) if kind == "raw" else -scale, scale**order
    total = scale**order * sum(
        math.comb(order, k) * unit[k] * (origin / scale) ** (order - k) for k in range(order + 1)
    )
    return rounded(total / deviation_power if kind == "standardized" else total)


def _log_unit_absolute(law: Branched, p: float) -> float | None:
    """log E abs(Z)^p at unit scale, for a law that is strictly stable or Mittag-Leffler."""
    alpha, branches = law.alpha, law._branches
    if _is_exponential(law):
        return math.lgamma(1 + p)
    if alpha == 2:
        return p * math.log(2) + math.lgamma((1 + p) / 2) - math.log(math.pi) / 2
    tail = math.lgamma((alpha - p) / alpha)
    if not branches.is_stable:
        return tail + math.lgamma((alpha + p) / alpha) - math.lgamma(1 - p)
    tail += p / alpha * math.log(math.hypot(1, branches.tau))
    if alpha < 1 and abs(branches.beta) == 1:
        return tail - math.lgamma(1 - p)
    cosine = math.cos(p / alpha * math.atan(branches.tau))
    if cosine < LEAST_COSINE:
        return None
    sinc = math.sin(math.pi / 2 * min(p, 2 - p)) / (math.pi / 2 * p)
    return tail + math.lgamma(1 + p) + math.log(sinc * cosine)


def absolute(law: Branched, p: float) -> float | None:
    """E abs(X)^p, for a whole law whose z = 0 lies at x = 0."""
    branches = law._branches
    if law._region != LINE or branches.zero or (law.alpha == 1 and branches.beta):
        return None
    log_unit = _log_unit_absolute(law, p)
    return None if log_unit is None else float(np.exp(log_unit + p * math.log(law.scale)))


def entropy(law: Branched) -> float | None:
    """The entropy of the exponential, normal, Cauchy and Lévy laws."""
    if law._region != LINE:
        return None
    shape = law.alpha, abs(law._branches.beta)
    if _is_exponential(law):
        unit = 1.0
    elif _is_normal(law):
        unit = (1 + math.log(4 * math.pi)) / 2
    elif shape == (1, 0):
        unit = math.log(4 * math.pi)
    elif shape == (0.5, 1):
        unit = (1 + 3 * np.euler_gamma + math.log(16 * math.pi)) / 2
    else:
        return None
    return unit + math.log(law.scale)
