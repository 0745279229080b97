"""What can be fitted: where observations may lie, how many are needed, and what ties allow."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER, Array
from ..._base.regions import LINE
from ..._native import core
from ..data.grid import advice, grid_step
from ..data.observations import Observations, tally
from .parameters import NAMES, Space

LEAST_STABLE_ALPHA, LEAST_MITTAG_LEFFLER_ALPHA = 0.1, 0.01  # that are searched
# The search stays above the ties' ratio by a factor, unless that takes too much of alpha's range.
TIE_CLEARANCE, MOST_TIE_RATIO = 1.2, 0.25


def support(family: str, held: dict[str, float]) -> tuple[float, float]:
    """All that the laws of a search can reach."""
    if family == MITTAG_LEFFLER:
        return 0.0, math.inf
    if held.keys() >= {"alpha", "beta", "loc"} and (family == "S1" or "scale" in held):
        return core.Branches(family, *(held.get(name, 1.0) for name in NAMES)).support
    return LINE[0]


def end_refusal(family: str, held: dict[str, float], values: Array) -> str | None:
    """Why none of these values may lie at the end of the support, if so."""
    if family != MITTAG_LEFFLER:
        return "that is the end of the support, where the density is 0"
    if held.get("alpha") == 1:
        return None
    (distinct,), counts = tally([values], None)
    remedy = advice(grid_step(distinct, counts), may_be_up=False)
    return (
        "a wait of 0 makes the likelihood unbounded, and shows that every wait was rounded. To "
        f"censor the zeros alone would bias the fit, so {remedy}"
    )


class Ties(NamedTuple):
    """With k equal values among n, a stable likelihood is unbounded where alpha < k / (n - k)."""

    value: float
    repeats: float
    total: float
    ratio: float

    @classmethod
    def of(cls, observations: Observations, held: dict[str, float]) -> "Ties":
        """Those that a vanishing scale would gain most on."""
        values, counts, pairs, pair_counts, _, _ = observations
        if "loc" in held:
            values, counts = values[values == held["loc"]], counts[values == held["loc"]]
        if "scale" in held or not len(values):
            return cls(0.0, 0.0, observations.total, 0.0)
        value, repeats = float(values[counts.argmax()]), float(counts.max())
        around = pair_counts[(pairs[:, 0] <= value) & (value <= pairs[:, 1])].sum()
        ratio = float(np.divide(repeats, observations.total - repeats - around))
        return cls(value, repeats, observations.total, ratio)

    def error(self, observations: Observations) -> ValueError:
        """For a search that they stop."""
        cause = f"makes the likelihood unbounded for alpha below {self.ratio:.3g}"
        if self.repeats <= 1:
            return ValueError(f"too few distinct values: having so few {cause}")
        return ValueError(
            f"data has ties: {self.repeats:g} of {self.total:g} values equal {self.value!r}, which "
            f"{cause}. If they are rows that were filled in, as by carrying a price forward over a "
            "weekend, drop those rows, and do not censor them. If they come from rounding, "
            + advice(grid_step(observations.values, observations.counts))
        )


def space(family: str, held: dict[str, float], observations: Observations) -> Space:
    """Where to search. Refuses observations that cannot be fitted."""
    observations = observations.without_bounds()
    is_stable = family != MITTAG_LEFFLER
    whole = Space(family, held, LEAST_STABLE_ALPHA if is_stable else LEAST_MITTAG_LEFFLER_ALPHA)
    free = whole.without_meaningless().free
    informative = observations.size - np.isinf(observations.pairs).all(1).sum()
    if informative < max(len(free), 1):
        is_tied = np.any(observations.counts > 1)
        hint = f". If the repeats come from rounding, {advice(None)}" if is_tied else ""
        raise ValueError(
            f"too few distinct values: got {informative} in data and censored, and need at least "
            f"{max(len(free), 1)} to fit {', '.join(free) or 'a law'}{hint}"
        )
    if not is_stable:
        return whole
    ties = Ties.of(observations, held)
    if "alpha" in held:  # the normal law has no power tail for the other values to lie in
        if ties.ratio >= (held["alpha"] if held["alpha"] < 2 else math.inf):
            raise ties.error(observations)
        return whole
    least = max(whole.least_alpha, TIE_CLEARANCE * ties.ratio)
    if (ties.repeats > 1 and ties.ratio >= MOST_TIE_RATIO) or least >= 2:
        raise ties.error(observations)
    return whole._replace(least_alpha=least)


def check_clear_of_ties(within: Space, observations: Observations, alpha: float) -> None:
    """Raise if ties have drawn a search down to the least alpha that they allow."""
    if within.least_alpha > LEAST_STABLE_ALPHA and within.has_reached_least_alpha(alpha):
        observations = observations.without_bounds()
        ties = Ties.of(observations, within.held)
        if ties.repeats > 1:
            raise ties.error(observations)
