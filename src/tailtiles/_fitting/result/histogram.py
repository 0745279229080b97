"""A histogram with a finite range, which is a truncation that its user may not have declared."""

import math

import numpy as np

from ..._native import core
from ..data.advice import DIALECT
from ..data.observations import Observations
from ..likelihood.likelihood import Likelihood

# It is warned of if the fitted law would leave one side so empty less often than this.
LEAST_CHANCE = 1e-3


def _log_chance_within(
    observations: Observations, distribution: core.Distribution, low: float, high: float
) -> float:
    """That every observation would fall in that range, given its truncation."""
    pairs = np.broadcast_to([low, high], observations.pairs.shape)
    return float(Likelihood(observations._replace(pairs=pairs)).of_law(distribution))


def histogram_warning(
    range_of_pairs: tuple[float, float], observations: Observations, distribution: core.Distribution
) -> str | None:
    """If there are only pairs, and the fitted law plainly expects some beyond the outermost.

    The range includes the empty bins, as each says that a value there would have been counted.
    """
    if len(observations.values):
        return None
    first, last = range_of_pairs
    sides = {
        f"below {first:.6g}": (first, math.inf),
        f"above {last:.6g}": (-math.inf, last),
    }
    expected = []
    for side, within in sides.items():
        log_chance = _log_chance_within(observations, distribution, *within)
        if log_chance < math.log(LEAST_CHANCE):
            count = -observations.total * math.expm1(log_chance / observations.total)
            expected.append(f"{count:,.0f} {side}")
    if not expected:
        return None
    return (
        f"every observation lies between {first:.6g} and {last:.6g}, but the fitted law expects "
        f"about {' and '.join(expected)}. A histogram that left out the values beyond its range is "
        f"truncated, and biases the fit unless you give low={first!r}, high={last!r}. If none was "
        "left out, say so with an empty bin that reaches to infinity on each side"
        + DIALECT.get().for_truncation
    )
