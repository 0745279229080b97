"""The whole law as polynomials, made where they are asked for.

They give what no difference of areas can: the density, and the probability of a thin interval. The
line starts as a few unseen cells, in a table of `cell_table.py`. A cell that holds a wanted x is
fitted, and is cut if its polynomial fails, until the cell of each x is final. Where a cell is cut
depends on the map alone, so no value depends on the calls that came before it.

Arrays of x are flat. Probabilities are multiplied by ZOOM**2.
"""

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..user_map import Index, Mask
from .areas import Areas, Probability, just_below
from .cell_fit import NOISY, POINTS, fit
from .cell_table import Slopes, State, Table, cell_of, error_within, from_ordinals, ordinals, unseen
from .policy import Policy

# A noisy cell is kept whole, unless a part of it has under this share of its misfit. Noise in f
# would else have it cut down to single doubles.
PROGRESS = 0.7
FAR_OFF = 1e-5  # a cell with a greater misfit is cut in four, as its halves would fail too
# A cell of more octaves is cut in WIDE_PARTS without a fit, which would nearly always be wasted.
MOST_OCTAVES, WIDE_PARTS = 8, 8
OCTAVE = 2**52  # the doubles from a power of 2 to the next


class Cells:
    """A map's cells. `table` is replaced whole, and never changed, so threads may share it.

    `size` is a power of 2 near f's median magnitude.
    """

    def __init__(self, areas: Areas, policy: Policy) -> None:
        self.areas, self.policy, probe = areas, policy, areas.probe
        self.size = 2.0 ** np.clip(np.frexp(probe.size or 1)[1], -1000, 1000)
        boundaries = np.r_[self.size * 4.0 ** np.arange(3), np.inf]
        self.table = unseen(np.r_[-boundaries[::-1], 0, boundaries])
        # Kinks and atoms are likeliest at f's values in the corners, and at those that it repeats.
        # A cut there saves the fifty halvings that would close in on one.
        values, counts = np.unique(probe.even.x, return_counts=True)
        repeated = values[counts > 2 * max(probe.even.x.shape)]
        self.likely_kinks = np.union1d(areas.limits.in_corners, repeated)

    def _regular_cuts(self, cell: Table) -> Array:
        """Cuts at doubles of few bits, for a cell in which nothing shows a better place."""
        low, high = cell["low"], cell["high"]
        if not low or not high:
            # Each cut goes more octaves towards 0 than the last, and soon reaches the least double.
            far = low + high
            return np.array([far * min(abs(far) / self.size, 1 / 4) or np.sign(far) * 5e-324])
        first, last = ordinals(np.array([low, high])).tolist()
        is_wide = last - first > MOST_OCTAVES * OCTAVE
        parts = WIDE_PARTS if is_wide else 4 if cell["misfit"] > FAR_OFF else 2
        step = 1 << ((last - first - 1) // parts).bit_length()
        step = max(step, MOST_OCTAVES * OCTAVE * is_wide)
        return from_ordinals(np.arange((first // step + 1) * step, last, step))

    def _cuts_at_causes(self, cell: Table) -> Array:
        """Cuts for a cell that has failed: at its middle likely kink, and a few of its atoms."""
        low, high = cell["low"], cell["high"]
        kinks = self.likely_kinks[(low < self.likely_kinks) & (self.likely_kinks < high)]
        cuts = kinks[len(kinks) // 2 :][:1]
        if np.isinf(cell["misfit"]):
            x = np.array([low, low + (high - low) / 3, high - (high - low) / 3])
            atoms = self.areas.split(x).next_value
            cuts = np.r_[cuts, atoms[(x < atoms) & (atoms < high)]]
        return cuts

    def _parts(self, cell: Table) -> Table:
        """The unseen cells that one cell is cut into."""
        cuts = self._cuts_at_causes(cell) if cell["state"] == State.ROUGH else np.empty(0)
        if not len(cuts):
            cuts = self._regular_cuts(cell)
        return unseen(np.unique(np.r_[cell["low"], cell["high"], cuts]))

    def _examine(self, cells: Table, budget: float) -> None:
        """Fit the unseen cells in place, unless they are too wide, endless, or one double wide."""
        low, high = cells["low"], cells["high"]
        count = ordinals(high) - ordinals(low)
        is_narrow = (count <= MOST_OCTAVES * OCTAVE) | (low == 0) | (high == 0)
        is_due = is_narrow & (cells["state"] == State.UNSEEN)
        is_direct = (count <= 1) | is_due & np.isinf(high - low)
        cells["state"][is_direct] = State.DIRECT
        chosen = np.flatnonzero(is_due & ~is_direct)
        for part in chunks(len(chosen), max(self.areas.at_once // len(POINTS), 1)):
            self.policy.check_budget(budget)
            some = cells[chosen[part]]
            fit(some, self.areas, self.policy.tolerance)
            cells[chosen[part]] = some

    def _keep_noisy_cells(self, parents: Table, children: list[Table], budget: float) -> None:
        """Put a parent back in place of its children if cutting has not lessened its misfit."""
        if not len(noisy := np.flatnonzero(parents["misfit"] < NOISY)):
            return
        parts = np.concatenate([children[k] for k in noisy])
        self._examine(parts, budget)
        ends = np.cumsum([len(children[k]) for k in noisy])
        for k, own_parts in zip(noisy, np.split(parts, ends[:-1]), strict=True):
            if (own_parts["misfit"] < PROGRESS * parents["misfit"][k]).any():
                children[k] = own_parts
            else:
                children[k] = parents[k : k + 1]
                children[k]["state"] = State.SMOOTH

    def advance(self, table: Table, wanted: Index, budget: float) -> Table:
        """A new table, in which each wanted cell has become final or has been cut."""
        cells = table[wanted]
        self._examine(cells, budget)
        is_open = cells["state"] < State.FLAT
        parents = cells[is_open]
        children = [self._parts(cell) for cell in parents]
        self._keep_noisy_cells(parents, children, budget)
        table = np.concatenate([np.delete(table, wanted), cells[~is_open], *children])
        self.table = table = table[np.argsort(table["low"])]
        return table

    def holding(self, x: Array) -> Table:
        """A table in which the cell of each finite x is final."""
        table, budget = self.table, self.policy.new_budget()
        while (is_open := (table["state"] < State.FLAT)[index := cell_of(table, x)]).any():
            x = x[is_open]
            table = self.advance(table, np.flatnonzero(np.bincount(index[is_open])), budget)
        return table

    def may_hold_atom(self, x: Array) -> Mask:
        """Whether each x is a boundary, or in a cell that has no polynomial."""
        table = self.holding(x[np.isfinite(x)])
        cells = table[["low", "state"]][cell_of(table, x)]
        found: Mask = (cells["low"] == x) | (cells["state"] == State.DIRECT) | np.isinf(x)
        return found

    def between(self, a: Array, b: Array, with_a: Mask, with_b: Mask) -> Probability:
        """The probability from a to b > a, for flat arrays. The masks say which ends count."""
        ends = np.array([a, just_below(b)])
        table = self.holding(ends[np.isfinite(ends)])
        first, last = index = cell_of(table, ends.ravel()).reshape(2, -1)
        is_fitted = np.isin(table["state"][index], (State.FLAT, State.SMOOTH)) & np.isfinite(ends)
        slopes, sums = Slopes(table), np.zeros((2, len(a)))

        def add_within(which: Mask, index: Index, start: Array, stop: Array) -> None:
            which = which & (table["state"][index] == State.SMOOTH)
            t, tail_sum, length = slopes.locate(own := index[which], start[which], stop[which])
            value = tail_sum * abs(np.expm1(length * slopes.mean(own, t, length)))
            sums[:, which] += value, error_within(table, own, tail_sum, value)

        # The polynomials give the parts in the first and the last cell.
        start, stop = table["high"][first], table["low"][last]
        is_apart = first < last
        add_within(is_fitted[0], first, a, np.minimum(b, start))
        add_within(is_fitted[1] & is_apart, last, stop, b)

        # The areas give the remainder: first the atoms on the boundaries of fitted cells.
        is_boundary = is_apart & is_fitted.all(axis=0) & (start == stop)
        for which, x in (
            (is_boundary, start),
            (with_a & is_fitted[0] & (a == table["low"][first]), a),
            (with_b & is_fitted[1] & (b == table["high"][last]), b),
        ):
            sums[:, which] += self.areas.atoms(x[which])
        # And then the whole cells in between, with any part of a cell that has no polynomial.
        is_left = ~is_boundary & (is_apart | ~is_fitted.all(axis=0))
        start = np.where(is_fitted[0], just_below(start), np.where(with_a, just_below(a), a))
        stop = np.where(is_fitted[1], stop, np.where(with_b, b, just_below(b)))
        sums[:, is_left] += self.areas.between(start[is_left], stop[is_left])[0]
        return Probability(*sums)
