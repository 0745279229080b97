"""The mean of a user's function, which may have steps, kinks and narrow windows.

An integral over x would miss a law that is narrow or far from 0, and lose a far tail's digits. So
the variable is the probability p of a tail, and the mean is the integral over 0 < p < 1/2 of
f(ppf(p)) + f(isf(p)).

`scipy.integrate.quad` alone will not do. It starts from 21 points, between which a window can hide.
And its rule leaves out the ends of each panel, so at every halving a step can slip out of its
sight. Here the first panels are many and short, and Clenshaw and Curtis's rule, in log p, includes
their ends. The panels with the largest errors are halved until the sum is small.

That leaves two slivers to `quad`, whose extrapolation copes with an infinite integrand: the far
tail, and the neighbourhood of the median, where a symmetric law has the pole of log(abs(x)).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import integrate

from .._base.arguments import Array
from .._base.caller import quiet, warn
from .._laws.law import Law
from .broadcast import MOST

NODES = chebyshev.chebpts2(17)
# The values at the nodes, times this matrix, are the coefficients of their Chebyshev series.
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1)).T
WEIGHTS = TO_COEFFICIENTS[:, ::2] @ (2 / (1 - np.arange(0, len(NODES), 2) ** 2))
# A panel's error is the sum of its last four coefficients: a kink can make any one of them vanish.
TO_ERRORS = TO_COEFFICIENTS[:, -4:]

# The slivers: p under FAR, and p within NEAR of 1/2. A function that is 0 all the way down to FAR,
# as a far tail's indicator is, is followed down to FARTHEST.
NEAR, FAR, FARTHEST = 1e-6, 1e-12, 1e-100
# The widest gap between nodes is a tenth of a panel, so panels of 0.008 see a window of 1e-3.
BULK_EDGES = np.log(np.linspace(0.008, 0.5 - NEAR, 63))
# The error that is aimed for, and the error that is warned of, as shares of the mean of abs(f).
TOLERANCE, MOST_ERROR = 1e-9, 1e-6
MOST_PANELS = 4000  # cos(x) in a heavy tail would take panels without end
LEAST_WIDTH = 1e-13  # of a panel in log p: in a narrower one, a node could land on a pole of f
TAIL_POWER = 4  # in the far sliver, p is this power of quad's variable, which tames a heavy tail
MOST_SUBINTERVALS = 200  # for quad, whose own 50 are too few where the mean barely converges


@quiet
def _sums(values: Array, p: Array, widths: Array) -> list[Any]:
    """Each panel's integrals of f and of abs(f), and its error. `values` is (tail, panel, node)."""
    terms = values * p * widths[:, None] / 2
    sums = terms @ WEIGHTS, abs(terms) @ WEIGHTS, abs(terms @ TO_ERRORS).sum(axis=2)
    return [of_each_tail.sum(axis=0) for of_each_tail in sums]


def mean_of(function: Callable[[float], Any], law: Law, shift: float, options: Any) -> Any:
    """The mean of the function of shift + X, where X has the law. The options are `quad`'s."""
    dtype = complex if options.get("complex_func") else float
    # A quantile can round onto an end, where the function may have a pole, as log(1 + x) has at -1.
    ends = shift + np.array(law.support())
    least, most = np.where(np.isinf(ends), ends, np.nextafter(ends, ends[::-1]))
    overflows: dict[float, OverflowError] = {}  # by the p at which each was raised
    greatest = 0.0  # of abs(f)

    def guarded(x: float, p: float) -> Any:
        """max(1 - math.exp(x), 0) overflows far out in a tail, where it counts for nothing."""
        try:
            return function(x)
        except OverflowError as error:
            overflows[p] = error
            return 0.0

    def at(quantile: Callable[[Any], Any], p: Any) -> Any:
        nonlocal greatest
        x = np.clip(shift + quantile(p), least, most)
        # Under FAR, a quantile that overflows must not turn x / (1 + x), say, into NaN.
        x = np.where(p < FAR, np.clip(x, -MOST, MOST), x)
        values = np.fromiter(map(guarded, x.flat, np.ravel(p)), dtype).reshape(x.shape)
        greatest = max(greatest, abs(values).max())
        return values

    def panels(starts: Array, widths: Array) -> Any:
        """A column for each panel: its start and width in log p, and its three sums."""
        p = np.exp(starts[:, None] + widths[:, None] * (1 + NODES) / 2)
        values = np.array([at(law.ppf, p), at(law.isf, p)])
        return np.array([starts, widths, *_sums(values, p, widths)])

    for far in FAR, FARTHEST:
        edges = np.append(np.arange(np.log(far), BULK_EDGES[0]), BULK_EDGES)
        table = panels(edges[:-1], np.diff(edges))
        if table[3].any():
            break
    while True:
        starts, widths, _, sizes, errors = table.real
        goal = max(options.get("epsabs", 0), options.get("epsrel", TOLERANCE) * sizes.sum())
        split = (errors >= errors.mean()) & (widths > LEAST_WIDTH)
        if not (errors.sum() > goal and split.any() and len(starts) < MOST_PANELS):
            break
        starts, widths = starts[split], widths[split] / 2
        halves = panels(np.append(starts, starts + widths), np.tile(widths, 2))
        table = np.hstack([table[:, ~split], halves])
    if errors.sum() > max(goal, MOST_ERROR * sizes.sum()):
        warn(
            f"the mean of func may be off by {errors.sum():.1g}, as func oscillates, is noisy or "
            "has a pole: integrate it in parts, with lb and ub",
            integrate.IntegrationWarning,
        )

    def slivers(t: float, quantile: Callable[[Any], Any], is_far: bool) -> Any:
        if is_far:
            return far * TAIL_POWER * t ** (TAIL_POWER - 1) * at(quantile, far * t**TAIL_POWER)[()]
        return NEAR * at(quantile, 0.5 - NEAR * t)[()]

    options = {"limit": MOST_SUBINTERVALS} | options | {"epsabs": goal}
    parts = [(quantile, is_far) for quantile in (law.ppf, law.isf) for is_far in (True, False)]
    of_slivers = [integrate.quad(slivers, 0, 1, part, **options)[0] for part in parts]
    # An overflow matters unless even the greatest value seen would be negligible in its place.
    if overflows and not 0 < max(overflows) * greatest <= MOST_ERROR * sizes.sum():
        raise overflows[max(overflows)]
    return sum(table[2].tolist() + of_slivers)
