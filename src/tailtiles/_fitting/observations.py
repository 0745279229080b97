"""What was observed: exact values and censored pairs, each with its count, and the region."""

import math
import reprlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base import regions
from .._base.arguments import Array, real_array
from .._base.regions import Region

# A thinned sample's groups are even in log(rank + TAIL_RANKS), counted from either end, plus this
# multiple of the share of the ranks. So the extremes stand alone, and no group holds much weight.
TAIL_RANKS, EVENNESS = 1.0, 20.0


class Observations(NamedTuple):
    """Values and pairs are distinct, and in order."""

    values: Array
    counts: Array
    pairs: Array
    pair_counts: Array
    region: Region

    @property
    def size(self) -> int:
        """The number of distinct ones."""
        return len(self.values) + len(self.pairs)

    @property
    def total(self) -> float:
        """Their number, with repeats."""
        return float(self.counts.sum() + self.pair_counts.sum())

    def shifted(self, origin: float) -> "Observations":
        """Measured from another origin."""
        if not origin:
            return self
        region = tuple((low - origin, high - origin) for low, high in self.region)
        return self._replace(values=self.values - origin, pairs=self.pairs - origin, region=region)

    def thinned(self, size: int) -> "Observations":
        """About so many of them, each of which also counts for its neighbours."""
        chosen, counts = _representatives(self.counts, size)
        pairs, pair_counts = [], []
        kinds = np.isinf(self.pairs) @ np.array([1, 2])  # by which ends are open
        for kind in range(4):
            some, weights = _representatives(self.pair_counts[kinds == kind], size)
            pairs.append(self.pairs[kinds == kind][some])
            pair_counts.append(weights)
        return Observations(
            self.values[chosen], counts, np.vstack(pairs), np.hstack(pair_counts), self.region
        )

    def rough_values(self) -> tuple[Array, Array]:
        """Values in order and their counts, with a point of each pair standing for it."""
        low, high = self.pairs.T
        points = np.where(np.isinf(low), high, np.where(np.isinf(high), low, low / 2 + high / 2))
        known = np.isfinite(points)
        values = np.append(self.values, points[known])
        order = np.argsort(values, kind="stable")
        return values[order], np.append(self.counts, self.pair_counts[known])[order]


def _representatives(counts: Array, size: int) -> tuple[NDArray[np.intp], Array]:
    """The index of the median of each group of neighbours, and the group's count."""
    n = len(counts)
    if n <= size:
        return np.arange(n), counts
    ranks = np.geomspace(TAIL_RANKS, n / 2 + TAIL_RANKS, size) - TAIL_RANKS
    measure = np.log1p(ranks / TAIL_RANKS) + EVENNESS * ranks / n
    half = np.interp(np.linspace(0, measure[-1], size // 2 + 1), measure, ranks).astype(np.intp)
    starts = np.unique(np.r_[half, 1, n - 1, n - half[1:-1]])
    starts = starts[starts < n]
    totals, running = np.add.reduceat(counts, starts), np.cumsum(counts)
    medians = np.searchsorted(running, running[starts] - counts[starts] + totals / 2)
    return np.clip(medians, starts, np.append(starts[1:], n) - 1), totals


def _refuse(name: str, values: Array, bad: NDArray[np.bool_], cause: str) -> None:
    if bad.any():
        index = int(bad.argmax())
        value = values[index].tolist()
        shown = tuple(value) if isinstance(value, list) else value
        raise ValueError(f"{name}[{index}] is {shown!r}: {cause}")


def _column(name: str, value: object) -> Array:
    array = real_array(name, value).astype(float, copy=False)
    if array.ndim != 1 and array.shape[1:] != (1,):
        raise ValueError(f"{name} must be one column of numbers, got shape {array.shape}")
    return array.ravel()


def _weights(weights: object, length: int) -> Array:
    counts = _column("weights", weights)
    if len(counts) != length:
        raise ValueError(f"weights must be as long as data, {length:,}, got {len(counts):,}")
    _refuse("weights", counts, ~np.isfinite(counts), "weights must be finite, and not NaN")
    _refuse("weights", counts, counts < 0, "weights must not be negative")
    if math.isinf(counts.sum()):
        raise ValueError("weights must have a finite sum")
    return counts


def _pairs(censored: object, region: Region, where: str) -> Array:
    pairs = real_array("censored", () if censored is None else censored).astype(float)
    if not pairs.size:
        return np.empty((0, 2))
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            f"censored must be a sequence of (low, high) pairs, got {reprlib.repr(censored)}"
        )
    low, high = pairs.T
    _refuse("censored", pairs, np.isnan(low) | np.isnan(high), "for no bound, give inf, not NaN")
    _refuse("censored", pairs, low > high, "the pair is reversed, and must have low < high")
    _refuse("censored", pairs, low == high, "an exact value belongs in data")
    first, last = overlaps(region, pairs)
    _refuse("censored", pairs, first >= last, f"that is outside {where}")
    return pairs


def overlaps(region: Region, pairs: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The range of the region's intervals that each pair overlaps."""
    lows, highs = np.array(region).T
    return np.searchsorted(highs, pairs[:, 0], "right"), np.searchsorted(lows, pairs[:, 1])


def _distinct(values: Array, counts: Array | None) -> tuple[Array, Array]:
    if counts is None:
        values, repeats = np.unique(values, return_counts=True)
        return values, repeats.astype(float)
    values, inverse = np.unique(values[counts > 0], return_inverse=True)
    return values, np.bincount(inverse, counts[counts > 0], len(values)).astype(float)


def observe(
    data: object,
    weights: object,
    censored: object,
    region: Region,
    support: tuple[float, float],
    *,
    end_refused: str | None,
) -> Observations:
    """Check a user's arguments. `end_refused` says why no value may be at the support's end."""
    x = _column("data", () if data is None else data)
    _refuse("data", x, np.isnan(x), "drop what is missing, as NaN has no likelihood")
    _refuse("data", x, np.isinf(x), "data must be finite; give an infinite one in censored")
    counts = None if weights is None else _weights(weights, len(x))
    where = f"the support, {regions.describe((support,))}"
    _refuse("data", x, (x < support[0]) | (x > support[1]), f"that is outside {where}")
    within = regions.clip(regions.restrict(region, regions.LINE, support), support)
    if region != regions.LINE:
        where = f"the region, {regions.describe(within)}"
        _refuse("data", x, ~regions.contains(within, x), f"that is outside {where}")
    if end_refused:
        at_end = (x == support[0]) | (x == support[1])
        _refuse("data", x, at_end if counts is None else at_end & (counts > 0), end_refused)
    pairs = _pairs(censored, within, where)
    pairs = np.where(np.isinf(pairs), pairs, pairs.clip(within[0][0], within[-1][1]))
    # Complex numbers sort as pairs do, and far faster than rows.
    keys = np.ascontiguousarray(pairs).view(complex).ravel()
    keys, pair_counts = np.unique(keys, return_counts=True)
    pairs = keys.view(float).reshape(-1, 2)
    return Observations(*_distinct(x, counts), pairs, pair_counts.astype(float), region)
