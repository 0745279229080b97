"""One law's moments and expectations, as SciPy defines them."""

import decimal
import math
from collections.abc import Callable
from typing import Any

from .._laws.law import Law
from .quadrature import mean_of

SPARE_DIGITS = 40  # in a sum of decimals, beyond those that its terms may cancel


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
    """The integral from low to high of the function, or else of x, times the density."""
    if math.isnan(low) or math.isnan(high):
        return math.nan
    first, last = sorted([low - shift, high - shift])
    least, most = law.support()
    if max(first, least) >= min(last, most):
        return math.nan if conditional else 0.0
    part = law.truncate(first, last)
    mean = shift + part.mean() if function is None else mean_of(function, part, shift, options)
    return mean if conditional else math.copysign(part.mass, high - low) * mean
