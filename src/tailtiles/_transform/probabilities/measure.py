"""The probabilities of parts of a region: by areas, or by polynomials where those do better."""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._base.regions import Region, contains, describe
from ..probe.margins import MAX_UNRESOLVED, MIRROR
from ..probe.probe import Probe
from ..user_map import Index, Mask
from .areas import Amount, Areas, just_below
from .cells import Cells, Table
from .spans import Spans
from .support import Support

FEW_INTERVALS = 32  # more are weighed by polynomials
# An interval is thin if it is this small a part of the areas that it is the difference of, and if
# that leaves it this large an error.
THIN, THIN_ERROR = 1e-3, 1e-11
CHUNK = 2**13  # points at a time, so that the temporaries stay in cache


class Measure:
    """Amounts within the region, not yet divided by its own."""

    def __init__(self, probe: Probe, region: Region) -> None:
        self.region, self.areas = region, Areas(probe)
        self.cells, self.support = Cells(self.areas), Support(self.areas)
        self.lows, self.highs = np.array(region).T
        always = np.ones(len(region), bool)
        self._intervals = np.array(self._between(self.lows, self.highs, always, always, False))
        self._before = np.cumsum(np.c_[[0, 0], self._intervals], axis=1)
        self._after = np.cumsum(np.c_[self._intervals, [0, 0]][:, ::-1], axis=1)[:, ::-1]
        self.mass, self.error = map(float, self._before[:, -1])
        if not self.error <= MAX_UNRESOLVED * self.mass:
            self.refuse(f"the probability of the region {describe(region)}", region)
        self.first_spans = self._spans = Spans(self.cells.table, region, self.mass, self.within)

    def refuse(self, what: str, where: Region) -> NoReturn:
        """Raise the error for a value whose own is too large."""
        unresolved, areas = f"more than {MAX_UNRESOLVED:g} of {what} is unresolved", self.areas
        bounds = np.ravel(where)
        split = areas.split(bounds[np.isfinite(bounds)][:FEW_INTERVALS])
        is_from_kinks = 2 * split.unconverged.sum() > split.error.sum() + split.in_margins.sum()
        if areas.kinks.are_many and is_from_kinks:
            raise ValueError(
                f"{unresolved}, as f has {areas.kinks} along a line, or is as noisy as that. "
                "Smooth the map, or build it from fewer values. Draws are not affected"
            )
        raise ValueError(
            f"{unresolved}, through f's rounding, or kinks and jumps that are not listed as "
            f"breaks. {areas.margins.cause(where)}{MIRROR}"
        )

    def require_mass(self) -> None:
        """Raise if there is no law to speak of."""
        if not self.mass:
            raise ValueError(
                f"no value of f lies in the region {describe(self.region)}: its probability is zero"
            )

    def _between(self, a: Array, b: Array, with_a: Mask, with_b: Mask, is_long: bool) -> Amount:
        """Under the whole law."""
        sums, by_cells = np.zeros((2, len(a))), a < b
        is_kinked = self.areas.kinks.are_many
        is_long |= len(self.region) > FEW_INTERVALS and not is_kinked
        if (is_point := (a == b) & with_a & with_b).any():
            if is_long:  # only a seam can be an atom, or a point in a cell that has no polynomial
                is_point[is_point] = self.cells.may_hold_atom(a[is_point])
            sums[:, is_point] = self.areas.atoms(a[is_point])
        if is_long:
            sums[1, by_cells] = np.inf
        else:
            start, stop = np.where(with_a, just_below(a), a), np.where(with_b, b, just_below(b))
            (value, error), terms = self.areas.between(start[by_cells], stop[by_cells])
            sums[:, by_cells] = value, error
            thin_error = MAX_UNRESOLVED if is_kinked else THIN_ERROR
            by_cells[by_cells] = (value < THIN * terms) & (error > thin_error * value)
        if by_cells.any():
            other = self.cells.between(a[by_cells], b[by_cells], with_a[by_cells], with_b[by_cells])
            sums[:, by_cells] = np.where(other.error < sums[1, by_cells], other, sums[:, by_cells])
        return Amount(*sums)

    def within(
        self,
        a: Array,
        b: Array | float,
        with_a: Mask | bool,
        with_b: Mask | bool,
        is_long: bool = False,
    ) -> Amount:
        """The region's part from a to b, with each end or without, for flat arrays."""
        b = np.broadcast_to(b, a.shape)
        first, last = np.searchsorted(self.highs, a), np.searchsorted(self.lows, b, "right") - 1
        sums = np.zeros((2, len(a)))
        pair, interval = np.nonzero([first <= last, first < last])[::-1]
        interval = np.where(interval, last[pair], first[pair])
        low, high = self.lows[interval], self.highs[interval]
        with_a, with_b = np.broadcast_to(with_a, a.shape), np.broadcast_to(with_b, b.shape)
        ends = np.maximum(a[pair], low), np.minimum(b[pair], high)
        parts = self._between(
            *ends, with_a[pair] | (a[pair] < low), with_b[pair] | (b[pair] > high), is_long
        )
        for row, part in zip(sums, parts, strict=True):
            row += np.bincount(pair, part, len(a))
        # Whole intervals lie between those two. Their sum is taken from the nearer end of all.
        some = np.flatnonzero(last - first > 1)
        start, stop = first[some] + 1, last[some]
        before, after = self._before, self._after
        is_low = before[0, stop] < after[0, start]
        sums[:, some] += np.where(
            is_low, before[:, stop] - before[:, start], after[:, start] - after[:, stop]
        )
        sums[1, some] += np.spacing(np.minimum(before[0, stop], after[0, start]))
        return Amount(*sums)

    def tail(self, x: Array, is_upper: bool) -> Amount:
        """The region's part up to each x, or above it."""
        points, back = np.unique(x, return_inverse=True)
        if is_upper:
            value, error = self.within(points, np.inf, False, True)
        else:
            value, error = self.within(np.full(len(points), -np.inf), points, True, True)
        is_whole = points < self.lows[0] if is_upper else points >= self.highs[-1]
        return Amount(np.where(is_whole, self.mass, value)[back], error[back])

    def exact_at_ends(self, a: Array, b: Array, amount: Amount) -> Amount:
        """The amount in (a, b], made exact where that holds none of the support, or all of it."""
        support, (value, error) = self.support, amount
        is_none = support.is_at_or_below(b) | support.is_at_or_above(a)
        is_all = support.is_at_or_below(a) & support.is_at_or_above(b)
        value = np.select([is_none, is_all], [0, self.mass], value)
        return Amount(value, np.where(is_none | is_all, 0, error))

    def spans(self, table: Table) -> Spans:
        """Those of a table of cells."""
        spans = self._spans
        if spans.table is not table:
            spans = self._spans = Spans(table, self.region, self.mass, self.within)
        return spans

    def spans_holding(self, x: Array) -> Iterator[tuple[slice, Spans, Index]]:
        """Each chunk, with final spans for its points. The first that lacks one makes them all."""
        spans = self.spans(self.cells.table)
        for part in chunks(len(x), CHUNK):
            if spans.is_open.take(span := spans.holding(x[part])).any():
                rest = x[part.start :]
                spans = self.spans(self.cells.holding(rest[contains(self.region, rest)]))
                span = spans.holding(x[part])
            yield part, spans, span
