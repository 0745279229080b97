"""A few weighted observations whose likelihood is nearly that of many, and their quantiles.

A likelihood costs in proportion to the distinct observations, and most of a search needs only its
rough shape. So neighbours in order are put in groups, and each group's median takes the group's
count. A random subset would not do: it loses the extremes, which set alpha.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._base.arguments import Array
from .observations import Bounds, Observations, tallied

# A thinned sample's groups are even in log(rank + TAIL_RANKS), counted from either end, plus this
# multiple of the share of the ranks. So the extremes stand alone, and no group holds much weight.
TAIL_RANKS, EVENNESS = 1.0, 20.0
LEAST_GROUPS = 16  # for a kind of bounds that few observations have, which would else get none


def _group_starts(n: int, size: int) -> NDArray[np.intp]:
    """The first rank in each of about `size` groups of n neighbours."""
    ranks = np.geomspace(TAIL_RANKS, n / 2 + TAIL_RANKS, size) - TAIL_RANKS
    measure = np.log1p(ranks / TAIL_RANKS) + EVENNESS * ranks / n
    half = np.interp(np.linspace(0, measure[-1], size // 2 + 1), measure, ranks).astype(np.intp)
    starts: NDArray[np.intp] = np.unique(np.r_[half, 1, n - 1, n - half[1:-1]])
    return starts[starts < n]


def _representatives(counts: Array, size: int) -> tuple[NDArray[np.intp], Array]:
    """The index of the median of each group of neighbours, and the group's count."""
    n = len(counts)
    if n <= size:
        return np.arange(n), counts
    starts = _group_starts(n, size)
    totals, running = np.add.reduceat(counts, starts), np.cumsum(counts)
    medians = np.searchsorted(running, running[starts] - counts[starts] + totals / 2)
    return np.clip(medians, starts, np.append(starts[1:], n) - 1), totals


def _kinds(lows: Array, highs: Array) -> Iterator[NDArray[np.bool_]]:
    """The rows that have the same ends infinite, for each way that occurs."""
    for open_below in False, True:
        for open_above in False, True:
            if (rows := (np.isinf(lows) == open_below) & (np.isinf(highs) == open_above)).any():
                yield rows


def _bounds_to_match(bounds: Bounds, counts: Array, chosen: NDArray[np.intp]) -> NDArray[np.intp]:
    """The rows whose bounds the chosen observations should take.

    The likelihood does not care which observation has which bounds. So where the bounds can be put
    in order, each quantile of the observations takes that quantile of the bounds, which holds it.
    Its own bounds would do too, but are only a random few, and make a much rougher likelihood.
    """
    varying = [side for side in bounds if len(side) > 1 and np.isfinite(side[0])]
    if not varying or len(chosen) == len(counts):
        return chosen
    order = np.argsort(varying[0] if len(varying) == 1 else varying[0] / 2 + varying[1] / 2)
    if len(varying) > 1 and any((np.diff(side[order]) < 0).any() for side in varying):
        return chosen
    levels = np.cumsum(counts)[chosen] - counts[chosen] / 2
    ranks = np.searchsorted(np.cumsum(counts[order]), levels)
    matched: NDArray[np.intp] = order[ranks.clip(max=len(order) - 1)]
    return matched


def _thin(
    counts: Array, bounds: Bounds | None, size: int
) -> tuple[NDArray[np.intp], Array, NDArray[np.intp]]:
    """The rows that are chosen, their new counts, and the rows whose bounds they take."""
    if bounds is None or len(counts) <= size:
        chosen, totals = _representatives(counts, size)
        return chosen, totals, chosen
    parts = []
    for kind in _kinds(*bounds):
        rows = np.flatnonzero(np.broadcast_to(kind, counts.shape))
        some = slice(None) if len(rows) == len(counts) else rows  # a slice copies nothing
        groups = max(size * len(rows) // len(counts), LEAST_GROUPS)
        chosen, totals = _representatives(counts[some], groups)
        matched = _bounds_to_match(bounds.take(some), counts[some], chosen)
        parts.append((rows[chosen], totals, rows[matched]))
    chosen, totals, matched = map(np.concatenate, zip(*parts, strict=True))
    return chosen, totals, matched


def _are_within(values: Array, pairs: Array, bounds: Bounds) -> NDArray[np.bool_]:
    """Whether each value, and then each pair, could have been recorded between its bounds."""
    starts, ends = np.append(values, pairs[:, 0]), np.append(values, pairs[:, 1])
    is_on_a_bound = (starts == ends) & (bounds.lows <= starts) & (ends <= bounds.highs)
    are_within: NDArray[np.bool_] = is_on_a_bound | ((bounds.lows < ends) & (starts < bounds.highs))
    return are_within


def thinned(observations: Observations, size: int) -> Observations:
    """About `size` values, and as many pairs of each kind, each counting for its neighbours."""
    values, counts, pairs, pair_counts, region, bounds = observations
    if observations.size <= 2 * size:  # too little would be saved
        return observations
    of_values, counts, matched = _thin(counts, bounds and bounds.take(slice(len(values))), size)
    of_pairs, totals = np.empty(0, np.intp), np.empty(0)
    for kind in _kinds(*pairs.T):
        rows = np.flatnonzero(kind)
        own = bounds and bounds.take(len(values) + rows)
        some, weights, others = _thin(pair_counts[rows], own, size)
        of_pairs, totals = np.append(of_pairs, rows[some]), np.append(totals, weights)
        matched = np.append(matched, len(values) + rows[others])
    values, pairs = values[of_values], pairs[of_pairs]
    if bounds:
        own_rows = np.append(of_values, len(observations.values) + of_pairs)
        # Rounding in the running counts can match an observation with bounds that just miss it.
        holds = _are_within(values, pairs, bounds.take(matched))
        bounds = bounds.take(np.where(holds, matched, own_rows))
    return tallied(values, counts, pairs, totals, region, bounds)


class Quantiles:
    """The observations' quantiles, roughly: a censored pair counts as one point of its interval."""

    def __init__(self, observations: Observations) -> None:
        self.observations = observations
        self._values, counts = observations.rough_values()
        self.levels = (np.cumsum(counts) - counts / 2) / counts.sum()  # the cdf at each value
        low, self.median, high = self(np.array([0.25, 0.5, 0.75])).tolist()
        self.spread: float = high - low or abs(self.median) or 1.0

    def __call__(self, levels: Array) -> Array:
        """The quantiles at these probabilities."""
        quantiles: Array = np.interp(levels, self.levels, self._values)
        return quantiles
