"""Each moment: whether it diverges, or else its closed form, or else its quadrature."""

import math
from fractions import Fraction

import numpy as np

from ..branched import Branched
from . import closed_forms
from .rays import exact_intervals
from .rule import Rule
from .signed import ONE, Signed


def _divergence(law: Branched, order: float, *, signed: bool) -> float:
    """What the heavy tails add to a moment: 0, an infinity or NaN."""
    return sum(
        -math.inf if signed and side < 0 and order % 2 else math.inf
        for side, end in zip((-1, 1), law.support(), strict=True)
        if order >= law.alpha and math.isinf(end) and law._branches.is_heavy(side)
    )


def _diverges_at_origin(law: Branched, order: float) -> bool:
    branches = law._branches
    if not any(low <= 0 <= high for low, high in exact_intervals(law)):
        return False
    if not branches.is_stable:
        return order <= -law.alpha
    is_light_end = branches.zero == 0 and 0 in branches.support
    return order <= -1 and not is_light_end


def absolute(law: Branched, order: float) -> float:
    """E abs(X)^order."""
    if _divergence(law, order, signed=False) or _diverges_at_origin(law, order):
        return math.inf
    if (known := closed_forms.absolute(law, order)) is not None:
        return known
    return Rule(law, order, "absolute").moment(0, order).rounded()


def raw(law: Branched, order: int) -> float:
    """E X^order."""
    if diverging := _divergence(law, order, signed=True):
        return diverging
    known = closed_forms.mean(law) if order == 1 else closed_forms.whole_moment(law, order, "raw")
    if known is not None:
        return known
    if order == 1:
        return closed_forms.rounded(Fraction(Rule(law, 1, "central").mean(), ONE))
    return Rule(law, order, "raw").moment(0, order).rounded()


def central(law: Branched, order: int, *, standardized: bool) -> float:
    """E (X - mean)^order, or that over the same power of the standard deviation."""
    if mean := _divergence(law, 1, signed=True):
        return abs(mean) if order == 2 and not standardized else math.nan
    if order == 1:
        return 0.0
    if diverging := _divergence(law, order, signed=True):
        return math.nan if standardized else diverging
    known = closed_forms.whole_moment(law, order, "standardized" if standardized else "central")
    if known is not None:
        return known
    rule = Rule(law, order, "central")
    about = rule.mean()
    sign, log = rule.moment(about, order)
    if standardized:
        rule.check_resolved()
        log = log - order / 2 * rule.moment(about, 2).log
    return Signed(sign, log).rounded()


def deviation(law: Branched) -> float:
    """The standard deviation."""
    if _divergence(law, 2, signed=True):
        return central(law, 2, standardized=False)
    if (known := closed_forms.deviation(law)) is not None:
        return known
    rule = Rule(law, 2, "central")
    return float(np.exp(rule.moment(rule.mean(), 2).log / 2))


def entropy(law: Branched) -> float:
    """-E log f(X)."""
    known = closed_forms.entropy(law)
    return Rule(law, 0, "central").entropy() if known is None else known
