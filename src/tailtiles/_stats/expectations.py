"""One law's moments and expectations, as SciPy defines them."""

import decimal
import math
from collections.abc import Callable
from typing import Any

from scipy import integrate

from .._laws.law import Law

# A tail's probability is this power of the variable of integration, which tames a heavy tail.
TAIL_POWER = 4
MOST_SUBINTERVALS = 200
SPARE_DIGITS = 40


def variance(law: Law) -> float:
    """SciPy calls it infinite where the mean does not exist, and the laws call it NaN."""
    return math.inf if math.isnan(value := law.var()) else value


def deviation(law: Law) -> float:
    """Likewise."""
    return math.inf if math.isnan(value := law.std()) else value


def moment(law: Law, shift: float, order: float) -> float:
    """E (shift + X)^order."""
    own = law.moment(order)
    if not shift or law.alpha < 1:
        return own
    # This is the exponential law, whose moments follow from one another by parts. In doubles the
    # terms could overflow, and with a negative shift they cancel by up to a digit for each order.
    n = int(order)
    with decimal.localcontext(decimal.Context(n + SPARE_DIGITS, Emax=decimal.MAX_EMAX, traps=[])):
        start, scale = decimal.Decimal(shift), decimal.Decimal(law.scale)
        power = total = decimal.Decimal(1)
        for k in range(1, n + 1):
            power *= start
            total = power + k * scale * total
    return float(total)


def expectation(
    function: Callable[[float], Any] | None,
    conditional: bool,
    options: dict[str, Any],
    law: Law,
    shift: float,
    low: float,
    high: float,
) -> Any:
    """The integral of the function times the density, or of x times it.

    It runs over the probabilities of the truncated law. An integral over x, as SciPy's is, would
    miss a law that is narrow or far from 0, and lose a far tail's digits.
    """
    if math.isnan(low) or math.isnan(high):
        return math.nan
    first, last = sorted([low - shift, high - shift])
    least, most = law.support()
    if max(first, least) >= min(last, most):
        return math.nan if conditional else 0.0
    part = law.truncate(first, last)
    if function is None:
        mean = shift + part.mean()
    else:
        options = {"epsabs": 0, "limit": MOST_SUBINTERVALS} | options

        def half(quantile: Callable[[float], float]) -> Any:
            def integrand(t: float) -> Any:
                slope = TAIL_POWER * t ** (TAIL_POWER - 1) / 2
                return slope * function(shift + quantile(t**TAIL_POWER / 2))

            return integrate.quad(integrand, 0, 1, **options)[0]

        mean = half(part.ppf) + half(part.isf)
    return mean if conditional else math.copysign(part.mass, high - low) * mean
