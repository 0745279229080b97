"""One law's moments and expectations, as SciPy defines them."""

import math
from collections.abc import Callable
from typing import Any

from scipy import integrate

from .._laws.law import Law

# A tail's probability is this power of the variable of integration, which tames a heavy tail.
TAIL_POWER = 4
MOST_SUBINTERVALS = 200


def variance(law: Law) -> float:
    """SciPy calls it infinite where the mean does not exist, and the laws call it NaN."""
    return math.inf if math.isnan(value := law.var()) else value


def deviation(law: Law) -> float:
    """Likewise."""
    return math.inf if math.isnan(value := law.std()) else value


def moment(law: Law, shift: float, order: float) -> float:
    """E (shift + X)^order."""
    own = law.moment(order)
    if not shift or not math.isfinite(own):
        return own
    n = int(order)
    return math.fsum(math.comb(n, k) * shift ** (n - k) * law.moment(k) for k in range(n + 1))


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
