"""The probabilities of parts of a region, under the whole law, each with its error.

A region may have thousands of intervals, so they are weighed once, and their running sums are kept
from both ends. A range of x then costs only the two intervals that it may cut:

    P(range and region) = P(part of the first) + P(whole intervals between) + P(part of the last).

Each part comes from areas or from polynomials, as `policy.py` chooses. A law may have atoms, so a
range comes with the masks `with_a` and `with_b`, which say whether its ends count. Arrays are flat,
and probabilities are multiplied by ZOOM**2.
"""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._base.regions import Region, contains, describe
from ..probe.probe import Probe
from ..refusals import MIRROR, MOST_UNRESOLVED, MapError
from ..user_map import Index, Mask
from .areas import Areas, Probability, just_below
from .cell_table import Table
from .cells import Cells
from .policy import FEW_INTERVALS, Policy
from .subcells import Subcells
from .support import Support

CHUNK = 2**13  # points at a time, so that the temporaries stay in cache


def tail_range(x: Array, is_upper: bool) -> tuple[Array, Array]:
    """The ends a and b of the tail above each x if `is_upper`, or else of the tail up to it."""
    far = np.full(len(x), np.inf)
    return (x, far) if is_upper else (-far, x)


class Measure:
    """A map's law on a region, whose probability is `mass`, with `error`.

    No probability here is divided by the mass. A region whose mass is unresolved is refused.
    """

    def __init__(self, probe: Probe, region: Region) -> None:
        self.region, self.areas = region, Areas(probe)
        self.policy = Policy(self.areas)
        self.cells, self.support = Cells(self.areas, self.policy), Support(self.areas)
        self.lows, self.highs = np.array(region).T
        always = np.ones(len(region), bool)
        intervals = np.array(self._between(self.lows, self.highs, always, always, False))
        # The sums[value or error, k] of the intervals before number k, and of those from it on.
        self._before = np.cumsum(np.c_[[0, 0], intervals], axis=1)
        self._after = np.cumsum(np.c_[intervals, [0, 0]][:, ::-1], axis=1)[:, ::-1]
        self.mass, self.error = map(float, self._before[:, -1])
        if not self.error <= MOST_UNRESOLVED * self.mass:
            self.refuse(f"the probability of the region {describe(region)}", region)
        # A search by areas takes its brackets from these, so that earlier calls cannot move it.
        self.first_subcells = Subcells(self.cells.table, region, self.mass, self.within)
        self._subcells = self.first_subcells

    def refuse(self, what: str, where: Region) -> NoReturn:
        """Raise for a value that is unresolved, with the likeliest cause at the bounds `where`."""
        unresolved, areas = f"more than {MOST_UNRESOLVED:g} of {what} is unresolved", self.areas
        bounds = np.ravel(where)
        split = areas.split(bounds[np.isfinite(bounds)][:FEW_INTERVALS])
        is_from_kinks = 2 * split.unconverged.sum() > split.error.sum() + split.in_margins.sum()
        if areas.kinks.are_many and is_from_kinks:
            raise MapError(
                f"{unresolved}, as f has {areas.kinks} along a line, or is as noisy as that. "
                "Smooth the map, or build it from fewer values. Draws are not affected"
            )
        raise MapError(
            f"{unresolved}, through f's rounding, or kinks and jumps that are not listed as "
            f"breaks. {areas.margins.cause(where)}{MIRROR}"
        )

    def require_mass(self) -> None:
        """Raise if the region has no probability, and so no truncated law."""
        if not self.mass:
            raise MapError(
                f"no value of f lies in the region {describe(self.region)}: its probability is zero"
            )

    def _between(
        self, a: Array, b: Array, with_a: Mask, with_b: Mask, by_polynomials: bool
    ) -> Probability:
        """The probability from a to b, whatever the region. A thin interval is tried both ways."""
        sums, by_cells = np.zeros((2, len(a))), a < b
        by_polynomials |= self.policy.has_many_intervals(len(self.region))
        if (is_point := (a == b) & with_a & with_b).any():
            if by_polynomials:
                is_point[is_point] = self.cells.may_hold_atom(a[is_point])
            sums[:, is_point] = self.areas.atoms(a[is_point])
        if by_polynomials:
            sums[1, by_cells] = np.inf
        else:
            start, stop = np.where(with_a, just_below(a), a), np.where(with_b, b, just_below(b))
            (value, error), terms = self.areas.between(start[by_cells], stop[by_cells])
            sums[:, by_cells] = value, error
            by_cells[by_cells] = self.policy.is_thin(value, error, terms)
        if by_cells.any():
            other = self.cells.between(a[by_cells], b[by_cells], with_a[by_cells], with_b[by_cells])
            sums[:, by_cells] = np.where(other.error < sums[1, by_cells], other, sums[:, by_cells])
        return Probability(*sums)

    def _whole_intervals(self, start: Index, stop: Index) -> Array:
        """The value and error of the region's intervals from each start, up to but not each stop.

        They come from the running sums from whichever end leaves the smaller terms.
        """
        before, after = self._before, self._after
        from_below = before[:, stop] - before[:, start]
        from_above = after[:, start] - after[:, stop]
        sums: Array = np.where(before[0, stop] < after[0, start], from_below, from_above)
        sums[1] += np.spacing(np.minimum(before[0, stop], after[0, start]))
        return sums

    def within(
        self, a: Array, b: Array, with_a: Mask | bool, with_b: bool, by_polynomials: bool = False
    ) -> Probability:
        """The probability of the region's part from a to b."""
        # Of the region's intervals that a range meets, only the first and the last may be cut.
        first, last = np.searchsorted(self.highs, a), np.searchsorted(self.lows, b, "right") - 1
        is_last, k = np.nonzero([first <= last, first < last])
        interval = np.where(is_last, last[k], first[k])
        low, high = self.lows[interval], self.highs[interval]
        start, stop = np.maximum(a[k], low), np.minimum(b[k], high)
        with_start = np.broadcast_to(with_a, a.shape)[k] | (a[k] < low)
        parts = self._between(start, stop, with_start, with_b | (b[k] > high), by_polynomials)
        sums = np.array([np.bincount(k, part, len(a)) for part in parts], float)
        wide = np.flatnonzero(last - first > 1)
        sums[:, wide] += self._whole_intervals(first[wide] + 1, last[wide])
        return Probability(*sums)

    def tail(self, x: Array, is_upper: bool) -> Probability:
        """The probability of the region's part up to each x, or above it if `is_upper`."""
        points, back = np.unique(x, return_inverse=True)
        value, error = self.within(*tail_range(points, is_upper), not is_upper, True)
        is_whole = points < self.lows[0] if is_upper else points >= self.highs[-1]
        return Probability(np.where(is_whole, self.mass, value)[back], error[back])

    def exact_at_ends(self, a: Array, b: Array, probability: Probability) -> Probability:
        """The probability in (a, b], made exact where that holds none of the support, or all."""
        is_empty, (value, error) = self.support.has_empty_tail, probability
        is_none, is_all = is_empty(-1, b) | is_empty(1, a), is_empty(-1, a) & is_empty(1, b)
        value = np.select([is_none, is_all], [0, self.mass], value)
        return Probability(value, np.where(is_none | is_all, 0, error))

    def subcells(self, table: Table) -> Subcells:
        """The region's subcells for a table of cells. The latest are kept."""
        subcells = self._subcells
        if subcells.table is not table:
            subcells = self._subcells = Subcells(table, self.region, self.mass, self.within)
        return subcells

    def subcells_holding(self, x: Array) -> Iterator[tuple[slice, Subcells, Index]]:
        """Each chunk of x, with subcells that are final at its points, and each point's subcell.

        The first chunk that lacks a final cell has them made for all the points that remain.
        """
        subcells = self.subcells(self.cells.table)
        for part in chunks(len(x), CHUNK):
            if subcells.is_open.take(subcell := subcells.holding(x[part])).any():
                remainder = x[part.start :]
                table = self.cells.holding(remainder[contains(self.region, remainder)])
                subcells = self.subcells(table)
                subcell = subcells.holding(x[part])
            yield part, subcells, subcell
