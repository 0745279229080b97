"""Where a search starts: laws whose quantiles match the data's."""

import itertools
import math
import sys
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER, Array
from ..data.observations import Observations
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space

QUARTILES, OUTER = np.array([0.25, 0.75]), np.array([0.05, 0.95])
BETA_SIZES = 0.0, 0.4, 0.8, 1.0  # among which the first start is chosen
ABOVE_LEAST, BELOW_MOST = 1.2, 0.95  # a start keeps its alpha these ratios from the bounds
# The shapes of several starts, with alpha as a share of its greatest value.
ALPHA_SHARES, SEVERAL_BETAS = (0.2, 0.4, 0.65, 0.9), (-0.7, 0.0, 0.7)
HIDDEN_SHARES = 0.0, 0.5, 0.9, 0.99  # of the law, that truncation may hide on either side
# The logarithm of the 5% to 95% range over the quartiles' range, for the normal and Cauchy laws. It
# is nearly linear in 1 / alpha.
NORMAL_RANGE, CAUCHY_RANGE = 0.891, 1.843

# Two probabilities among the data; a quantile function; and what it is given in the whole law.
Matching: TypeAlias = tuple[Array, str, Array]


class Quantiles:
    """Those of the observations, roughly."""

    def __init__(self, observations: Observations) -> None:
        self.values, counts = observations.rough_values()
        self._levels = (np.cumsum(counts) - counts / 2) / counts.sum()
        low, high = self(QUARTILES)
        self.median = float(self(np.array(0.5)))
        self.spread = float(high - low or abs(self.median) or 1.0)

    def __call__(self, levels: Array) -> Array:
        """At these probabilities."""
        quantiles: Array = np.interp(levels, self._levels, self.values)
        return quantiles

    @property
    def outer_levels(self) -> Array:
        """The probabilities of the least and the greatest."""
        return np.array([self._levels[0], self._levels[-1]])


def _guess_alpha(space: Space, quantiles: Quantiles) -> float:
    if space.family == MITTAG_LEFFLER:
        # The logarithm's variance is (2 / alpha^2 - 1) pi^2 / 6.
        variance = np.var(np.log(quantiles(np.linspace(0.01, 0.99, 50))))
        guess = np.sqrt(2 / (1 + 6 * variance / math.pi**2))
    else:
        low, high = quantiles(OUTER)
        log_range = np.log((high - low) / quantiles.spread)
        excess = (log_range - NORMAL_RANGE) / (CAUCHY_RANGE - NORMAL_RANGE)
        guess = 2 / (1 + max(excess, 0))
    return float(guess) if guess > 0 else space.most_alpha / 2


def _matchings(likelihood: Likelihood, quantiles: Quantiles, beta: float) -> Iterator[Matching]:
    """One for each share of the law that truncation may hide."""
    sides = (HIDDEN_SHARES if cut else (0.0,) for cut in likelihood.observations.truncated_sides)
    choices = [QUARTILES]
    if abs(beta) == 1:  # with the quartiles matched, the support may end short of an observation
        choices.append(np.sort([0.5, quantiles.outer_levels[int(beta < 0)]]))
    for levels, below, above in itertools.product(choices, *sides):
        if not (below and above):  # it is hidden on one side at most
            yield levels, "ppf", below + (1 - below - above) * levels
        elif below == above:  # the region is a sliver of the law's middle
            yield levels, "ppf", 0.5 + (1 - below) * (levels - 0.5)


def _matched(
    shape: Parameters, space: Space, quantiles: Quantiles, x: Array, z: Array
) -> Parameters:
    """The law of that shape whose quantiles z, at unit scale, come to lie near the data's x."""
    if shape.family == MITTAG_LEFFLER and x.all():
        # Near alpha = 0.001 the law's quartiles leave the doubles, but its median is near 1.
        scale = float((np.sqrt(x) / np.sqrt(z)).prod())
        is_usable = np.all(z > sys.float_info.min) and 0 < scale < math.inf
        return space.admit(shape.moved(scale=scale if is_usable else quantiles.median))
    if "loc" in space.held:
        scale = float(abs(x - shape.loc).max() / abs(z).max()) or quantiles.spread
        return space.admit(shape.moved(scale=scale))
    scale = space.held.get("scale", float((x[1] - x[0] or quantiles.spread) / (z[1] - z[0])))
    k = int(shape.beta < 0)  # the quantile that is nearer to a light side is the better known
    return Parameters("S0", shape.alpha, shape.beta, float(x[k] - scale * z[k]), scale)


def placed(
    likelihood: Likelihood,
    space: Space,
    quantiles: Quantiles,
    alpha: float,
    beta: float,
    matchings: Iterable[Matching] | None = None,
) -> Parameters:
    """The likeliest law of one shape that has two quantiles at those of the data."""
    shape = space.admit(Parameters(space.family, alpha, beta, 0.0, 1.0))
    is_in_own_family = space.family == MITTAG_LEFFLER or ("loc" in space.held and shape.alpha != 1)
    family = space.family if is_in_own_family else "S0"
    distribution = likelihood.unit_law(family, shape.alpha, shape.beta)
    laws = []
    for levels, function, in_law in matchings or _matchings(likelihood, quantiles, shape.beta):
        z = distribution.evaluate(function, in_law)
        laws.append(_matched(shape, space, quantiles, quantiles(levels), z))
    return max(laws, key=likelihood)


def _inside(space: Space, alpha: float) -> float:
    """The held alpha; or else that one, kept clear of the bounds."""
    least, most = ABOVE_LEAST * space.least_alpha, BELOW_MOST * space.most_alpha
    return space.held.get("alpha", min(max(alpha, least), most))


def _shapes(
    space: Space, alphas: Iterable[float], betas: Iterable[float]
) -> Iterator[tuple[float, float]]:
    """Each alpha with each beta, as far as the space allows."""
    allowed = sorted({_inside(space, alpha) for alpha in alphas})
    return itertools.product(allowed, [space.held["beta"]] if "beta" in space.held else betas)


def first_start(likelihood: Likelihood, space: Space, quantiles: Quantiles) -> Parameters:
    """The likeliest of a few laws whose alpha and side of skewness are guessed from quantiles."""
    alpha = _guess_alpha(space, quantiles)
    low, high = quantiles(OUTER)
    sign = math.copysign(1, low / 2 + high / 2 - quantiles.median)
    shapes = _shapes(space, [alpha], [sign * size for size in BETA_SIZES])
    return max((placed(likelihood, space, quantiles, *shape) for shape in shapes), key=likelihood)


def other_starts(likelihood: Likelihood, space: Space, quantiles: Quantiles) -> list[Parameters]:
    """The likeliest law of each shape in a grid."""
    shapes = _shapes(space, [share * space.most_alpha for share in ALPHA_SHARES], SEVERAL_BETAS)
    return [placed(likelihood, space, quantiles, *shape) for shape in shapes]
