"""What can be fitted: where observations may lie, how many are needed, and what ties allow."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER, Array
from ..._base.regions import LINE
from ..._native import core
from ..data import advice
from ..data.grid import grid_step
from ..data.observations import Observations, tally
from .parameters import NAMES, Parameters, Space

LEAST_STABLE_ALPHA, LEAST_MITTAG_LEFFLER_ALPHA = 0.1, 0.01  # that are searched
# The search stays above the ties' ratio by this factor, so that its likelihood is bounded.
TIE_CLEARANCE = 1.2
# Up to this multiple of the ratio, the pole can lift the likelihood over that of any peak.
POLE_REACH = 2.5
# From this ratio on, ties are warned of even beside a higher peak: they weigh on its estimates.
MOST_TIE_RATIO = 0.25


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
    remedy = advice.censor(grid_step(distinct, counts), may_be_up=False)
    return (
        "a wait of 0 makes the likelihood unbounded, and shows that every wait was rounded. To "
        f"censor the zeros alone would bias the fit, so {remedy}"
    )


class Ties(NamedTuple):
    """The value that is repeated most, onto which a stable law can shrink.

    As the scale s vanishes, each of k equal values gains 1 / s, and each of the n - k others loses
    s^alpha. So the likelihood has a pole wherever alpha is under the *ratio*, k / (n - k). That
    holds for k = 1 too, and shows in a sample of a dozen or fewer.
    """

    value: float
    repeats: float
    total: float
    ratio: float

    @classmethod
    def of(cls, observations: Observations, space: Space) -> "Ties":
        """A law whose loc is held can only shrink onto that value."""
        values, counts, pairs, pair_counts, _, _ = observations.without_bounds()
        if "loc" in space.held:
            values, counts = (
                values[values == space.held["loc"]],
                counts[values == space.held["loc"]],
            )
        if space.family == MITTAG_LEFFLER or not len(values):
            return cls(0.0, 0.0, observations.total, 0.0)
        value, repeats = float(values[counts.argmax()]), float(counts.max())
        around = pair_counts[(pairs[:, 0] <= value) & (value <= pairs[:, 1])].sum()
        ratio = float(np.divide(repeats, observations.total - repeats - around))
        return cls(value, repeats, observations.total, ratio)

    def has_drawn(self, space: Space, p: Parameters) -> bool:
        """Whether an ascent that ended at p was stopped on its way up the pole."""
        is_beside_pole = space.least_alpha <= POLE_REACH * self.ratio
        return is_beside_pole and space.has_reached_least_alpha(p.alpha)

    def describe(self, observations: Observations, outcome: str = "") -> str:
        """The cause, what came of it, and the remedy."""
        cause = (
            "makes the likelihood unbounded, as the scale vanishes, for alpha below "
            f"{self.ratio:.3g}{outcome}"
        )
        if self.repeats <= 1:
            return f"too few distinct values: having so few {cause}"
        merged = observations.without_bounds()
        return (
            f"data has ties: {self.repeats:g} of {self.total:g} values equal {self.value!r}, which "
            f"{cause}. If they are rows that were filled in, as by carrying a price forward over a "
            "weekend, drop those rows, and do not censor them. If they come from rounding, "
            + advice.censor(grid_step(merged.values, merged.counts))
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
        hint = f". If the repeats come from rounding, {advice.censor(None)}" if is_tied else ""
        raise ValueError(
            f"too few distinct values: got {informative} in data and censored, and need at least "
            f"{max(len(free), 1)} to fit {', '.join(free) or 'a law'}{hint}"
        )
    # There is no pole if the scale cannot vanish, or if the law has no power tail for the others.
    if "scale" in held or held.get("alpha") == 2:
        return whole
    ties = Ties.of(observations, whole)
    if ties.ratio >= held.get("alpha", 2):
        raise ValueError(ties.describe(observations))
    least = min(TIE_CLEARANCE * ties.ratio, (ties.ratio + 2) / 2)
    return whole if "alpha" in held else whole._replace(least_alpha=max(whole.least_alpha, least))
