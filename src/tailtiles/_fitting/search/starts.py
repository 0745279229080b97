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
BETA_SIZES = 0.0, 0.4, 0.8, 1.0
GUESS_EXCESS = 0.75  # below 1, a guess of alpha may be too high by this ratio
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
    low, high = quantiles(OUTER)
    if space.family == MITTAG_LEFFLER:
        # The logarithm's variance is (2 / alpha^2 - 1) pi^2 / 6.
        variance = np.var(np.log(quantiles(np.linspace(0.01, 0.99, 50))))
        guess = np.sqrt(2 / (1 + 6 * variance / math.pi**2))
    else:
        excess = (np.log((high - low) / quantiles.spread) - NORMAL_RANGE) / (
            CAUCHY_RANGE - NORMAL_RANGE
        )
        guess = 2 / (1 + max(excess, 0))
    return float(guess) if guess > 0 else space.most_alpha / 2


def _matchings(likelihood: Likelihood, quantiles: Quantiles, beta: float) -> Iterator[Matching]:
    """One for each share of the law that truncation may hide."""
    sides = (HIDDEN_SHARES if cut else (0.0,) for cut in likelihood.observations.truncated_sides)
    choices = [QUARTILES]
    if abs(beta) == 1:  # the light tail must reach the last observation
        choices.append(np.sort([0.5, quantiles.outer_levels[int(beta < 0)]]))
    for levels, below, above in itertools.product(choices, *sides):
        if not (below and above):
            yield levels, "ppf", below + (1 - below - above) * levels
        elif below == above:
            yield levels, "ppf", 0.5 + (1 - below) * (levels - 0.5)


def placed(
    likelihood: Likelihood,
    space: Space,
    quantiles: Quantiles,
    alpha: float,
    beta: float,
    matchings: Iterable[Matching] | None = None,
) -> Iterator[Parameters]:
    """Laws of one shape, with two quantiles at those of the data."""
    shape = space.admit(Parameters(space.family, alpha, beta, 0.0, 1.0))
    family = (
        space.family
        if ("loc" in space.held and shape.alpha != 1) or space.family == MITTAG_LEFFLER
        else "S0"
    )
    distribution = likelihood.unit_law(family, shape.alpha, shape.beta)[1]
    for levels, function, in_law in matchings or _matchings(likelihood, quantiles, shape.beta):
        x, z = quantiles(levels), distribution.evaluate(function, in_law)
        if family == MITTAG_LEFFLER and x.all():
            # Near alpha = 0.001 the law's quartiles leave the doubles, but its median is near 1.
            scale = float((np.sqrt(x) / np.sqrt(z)).prod())
            is_usable = np.all(z > sys.float_info.min) and 0 < scale < math.inf
            yield space.admit(shape.moved(scale=scale if is_usable else quantiles.median))
            continue
        if "loc" in space.held:
            scale = float(abs(x - shape.loc).max() / abs(z).max()) or quantiles.spread
            yield space.admit(shape.moved(scale=scale))
            continue
        scale = space.held.get("scale", float((x[1] - x[0] or quantiles.spread) / (z[1] - z[0])))
        # The quantile that is nearer to a light side is the better known.
        for k in {int(shape.beta < 0), *([0, 1] if "scale" in space.held else [])}:
            yield Parameters(family, shape.alpha, shape.beta, float(x[k] - scale * z[k]), scale)


def starts(
    likelihood: Likelihood, space: Space, quantiles: Quantiles, *, multistart: bool
) -> list[Parameters]:
    """The likeliest law at a guess of alpha; or also that of each of several other shapes."""

    def inside(alpha: float) -> float:
        low, high = space.least_alpha, space.most_alpha
        return space.held.get("alpha", min(max(alpha, ABOVE_LEAST * low), BELOW_MOST * high))

    def likeliest(alpha: float, betas: tuple[float, ...]) -> Parameters:
        betas = (space.held["beta"],) if "beta" in space.held else betas
        laws = (p for beta in betas for p in placed(likelihood, space, quantiles, alpha, beta))
        return max(laws, key=likelihood)

    guess = _guess_alpha(space, quantiles)
    alphas = {inside(guess), inside(guess * (GUESS_EXCESS if guess < 1 else 1))}
    low, high = quantiles(OUTER)
    sign = math.copysign(1, low / 2 + high / 2 - quantiles.median)
    betas = tuple(sign * size for size in BETA_SIZES)
    found = [max((likeliest(alpha, betas) for alpha in sorted(alphas)), key=likelihood)]
    if multistart:
        alphas = {inside(share * space.most_alpha) for share in ALPHA_SHARES}
        betas = (0.0,) if "beta" in space.held else SEVERAL_BETAS
        found += [likeliest(alpha, (beta,)) for alpha in sorted(alphas) for beta in betas]
    return list(dict.fromkeys(found))
