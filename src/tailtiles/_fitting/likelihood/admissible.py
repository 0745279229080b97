"""What can be fitted: how many observations are needed, and which alpha their ties allow.

A stable law can shrink onto one value. As the scale s vanishes, each of k observations at that
value gains 1 / s in density, and each of the n - k others loses s^alpha. So the likelihood is
unbounded wherever alpha is under the ties' *ratio*, k / (n - k). We call that a *pole*. It is no
estimate, so the search stays above the ratio, and looks for a peak there. The same holds for k = 1,
and shows in a sample of a dozen or fewer.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER
from ..data import advice
from ..data.observations import Observations
from .parameters import Parameters, Space

# The least alpha that is searched. Below it, a stable density's spike is too narrow for
# differences, and typical waits leave the doubles.
LEAST_STABLE_ALPHA, LEAST_MITTAG_LEFFLER_ALPHA = 0.1, 0.01
# The search stays above the ties' ratio by this factor, so that its likelihood is bounded.
TIE_CLEARANCE = 1.2
# Up to this multiple of the ratio, the pole can lift the likelihood over that of any peak.
POLE_REACH = 2.5


class Ties(NamedTuple):
    """The value that is repeated most, onto which a stable law can shrink."""

    value: float
    repeats: float  # k
    total: float  # n
    ratio: float

    @classmethod
    def of(cls, observations: Observations, space: Space) -> "Ties":
        """The ties that matter in a space: a law whose loc is held can only shrink onto loc."""
        values, counts, pairs, pair_counts, _, _ = observations.without_bounds()
        if "loc" in space.held:
            is_at_loc = values == space.held["loc"]
            values, counts = values[is_at_loc], counts[is_at_loc]
        if not (space.is_stable and len(values)):
            return cls(0.0, 0.0, observations.total, 0.0)
        value, repeats = float(values[counts.argmax()]), float(counts.max())
        # A pair that holds the value loses nothing as the law shrinks.
        around = pair_counts[(pairs[:, 0] <= value) & (value <= pairs[:, 1])].sum()
        ratio = float(np.divide(repeats, observations.total - repeats - around))
        return cls(value, repeats, observations.total, ratio)

    def has_drawn(self, space: Space, p: Parameters) -> bool:
        """Whether an ascent that ended at p was stopped on its way up the pole."""
        is_beside_pole = space.least_alpha <= POLE_REACH * self.ratio
        return is_beside_pole and space.has_reached_least_alpha(p.alpha)

    def describe(self, observations: Observations, outcome: str = "") -> str:
        """A message: the ties, their pole, the `outcome` for the fit, and the remedy."""
        cause = (
            "makes the likelihood unbounded, for laws that shrink onto one value with alpha below "
            f"{self.ratio:.3g}{outcome}"
        )
        if self.repeats <= 1:
            return f"too few distinct values: having so few {cause}"
        merged = observations.without_bounds()
        return (
            f"data has ties: {self.repeats:g} of {self.total:g} values equal {self.value!r}, which "
            f"{cause}. If they are rows that were filled in, as by carrying a price forward over a "
            "weekend, drop those rows, and do not censor them. If they come from rounding, "
            + advice.censor(advice.grid_step(merged.values, merged.counts))
        )


def space(parameterization: str, held: dict[str, float], observations: Observations) -> Space:
    """Where to search. Refuses observations that cannot be fitted."""
    observations = observations.without_bounds()
    least = LEAST_MITTAG_LEFFLER_ALPHA if parameterization == MITTAG_LEFFLER else LEAST_STABLE_ALPHA
    whole = Space(parameterization, held, least)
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
    clear = min(TIE_CLEARANCE * ties.ratio, (ties.ratio + 2) / 2)
    return whole if "alpha" in held else whole._replace(least_alpha=max(least, clear))
