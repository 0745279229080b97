"""The areas of the unit square on which f is below and above given values: P(X <= x) and P(X > x).

A column of the square lies wholly on one side of x, or else is crossed by the isoline, and
`columns.py` shares it out. Both sides are summed, so that either tail keeps its digits. They are
also kept apart for each patch, so that a valley between two modes is no difference of halves.

Areas, and so all probabilities in this folder, are multiplied by ZOOM**2.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..probe.margins import Margins
from ..probe.probe import Probe
from ..user_map import ZOOM
from .columns import Columns
from .isolines import Solver, Sums
from .limits import Limits

# The most values of x in a batch, and the most columns and kinks of all of them together. These
# bound the temporaries.
AT_ONCE, PIECES_AT_ONCE = 128, 2**16
KINKED_PIECES = 2**11  # the least reckoned for a kinked map, as kinks aslant cut an arc so finely
TINY = float(np.finfo(float).tiny)
# The cache of areas is emptied when it holds so many doubles, with so many more for each row's
# overhead. A long run would else fill the memory.
KEPT_NUMBERS, ROW_OVERHEAD = 2**19, 20
# A crossed column is left out if its area is under this share of the smaller side. A map in which
# u * v underflows has over a hundred such columns, and each would cost a quadrature.
MINOR = 2.0**-70
# Nearer to 0 than this, f's values may have underflowed, which would show as a false atom or gap.
LEAST_DISTANCE = 1e-300
# An atom exceeds so many times its error, and outweighs the values within so many ulps. Else the
# rounding of a smooth f would put an atom at every double.
ATOM = 16


class Split(NamedTuple):
    """How values of x split the square. Each array starts with the shape of x."""

    error: Array  # of the quadrature, and from f's rounding
    unconverged: Array  # the part of the error from panels that never met their tolerance
    in_margins: Array  # the area in the margins whose side is in doubt
    next_value: Array  # f's least value above x, which is x itself unless the law has a gap there
    below: Array  # with a last axis for the patches
    above: Array


class Probability(NamedTuple):
    """Probabilities times ZOOM**2, and estimates of their errors."""

    value: Array
    error: Array


def log_ratio(value: Array, mass: float) -> Array:
    """log(value / mass), which stays finite where the ratio underflows."""
    ratio = value / mass
    if (is_normal := ratio >= TINY).all():
        return np.log(ratio)
    return np.where(is_normal, np.log(ratio), np.log(value) - np.log(mass))


def just_below(x: Array) -> Array:
    """The value up to which areas leave out x itself. NaN stands for one below -inf."""
    return np.where(x == -np.inf, np.nan, np.nextafter(x, -np.inf))


class Areas:
    """A map's areas, with a cache. Those at one x never depend on the others in the call."""

    def __init__(self, probe: Probe) -> None:
        self.probe, self.margins = probe, Margins(probe)
        self.limits = Limits(self.margins)
        self.solver = Solver(probe)
        self.columns, self.kinks = Columns(self.solver), self.solver.kinks
        self._kept: dict[int, Array] = {}

    def _sums(self, x: Array) -> Sums:
        """The areas at a flat array of values, with an entry for each value and patch."""
        columns, patch_count = self.columns, self.probe.f.patch_count
        sums = Sums(x.repeat(patch_count))
        entry = np.arange(len(x))[:, None] * patch_count + columns.patch  # [x, column]
        is_below, is_above = columns.most <= x[:, None], ~(columns.least <= x[:, None])
        for side, is_on_side in enumerate((is_below, is_above)):
            sums.sides[side] = sums.by_entry(entry.ravel(), (is_on_side * columns.areas).ravel())
        # The larger columns go first, to show which of the tiny ones can be left out.
        is_minor = columns.areas < MINOR * ZOOM**2
        for is_due in ~is_minor, is_minor:
            k, column = np.nonzero(~is_below & ~is_above & is_due)
            matters = columns.areas[column] > MINOR * sums.sides.min(axis=0)[entry[k, column]]
            if matters.any():
                columns.add_crossed(column[matters], entry[k, column][matters], sums)
        return sums

    def _compute(self, x: Array) -> Array:
        """A row for each x: the members of Split, side by side."""
        sums = self._sums(x)
        members = [*sums.sides, sums.error, sums.unconverged, sums.next_value]
        below, above, error, unconverged, next_value = np.reshape(members, (5, len(x), -1))
        # The next value above x is on an isoline, or else the least of a patch or a column that
        # lies wholly above x.
        least_in_patch = np.maximum(self.limits.least, x[:, None])
        in_patches = np.where(below > 0, next_value, least_in_patch).min(axis=1)
        least = self.columns.least
        in_columns = np.where(least <= x[:, None], np.inf, least).min(axis=1, initial=np.inf)
        next_value = np.minimum(in_patches, in_columns)
        errors = error.sum(axis=1), unconverged.sum(axis=1), self.limits.area_across(x)
        return np.column_stack([*errors, next_value, below, above])

    @property
    def at_once(self) -> int:
        """How many values of x fit in PIECES_AT_ONCE."""
        pieces = len(self.columns.patch) + sum(map(len, self.kinks.cuts))
        return max(PIECES_AT_ONCE // max(pieces, KINKED_PIECES * self.kinks.are_many, 1), 1)

    def cost(self, x: Array) -> float:
        """About the evaluations of f that the areas at all these values take, judged by a few."""
        before, few = self.solver.evaluations, np.quantile(x, [0.1, 0.4, 0.6, 0.9], method="lower")
        self._compute(few)
        return (self.solver.evaluations - before) * len(x) / len(few)

    def split(self, x: Array) -> Split:
        """The split at an array of any shape. The cache knows a value by its bits."""
        bits, back = np.unique((x + 0.0).view(np.int64), return_inverse=True)
        kept, rows = self._kept, np.empty((len(bits), 4 + 2 * self.probe.f.patch_count))
        missing = []
        for k, each in enumerate(bits.tolist()):
            if (row := kept.get(each)) is None:
                missing.append(k)
            else:
                rows[k] = row
        for part in chunks(len(missing), min(AT_ONCE, self.at_once)):
            some = missing[part]
            rows[some] = new = self._compute(bits[some].view(float))
            if len(kept) * (rows.shape[1] + ROW_OVERHEAD) > KEPT_NUMBERS:
                kept = self._kept = {}
            kept.update(zip(bits[some].tolist(), new, strict=True))
        rows = rows[back.reshape(x.shape)]
        return Split(*np.moveaxis(rows[..., :4], -1, 0), *np.split(rows[..., 4:], 2, axis=-1))

    def between(self, a: Array, b: Array) -> tuple[Probability, Array]:
        """P(a < X <= b) for flat arrays, and the size of the terms that it is a difference of."""
        found = np.zeros((3, len(a)))
        for some in chunks(len(a), self.at_once):
            s = self.split(np.array([a[some], b[some]]))
            # In each patch, take the difference of the smaller tails.
            is_low = s.below[1] <= s.above[0]
            larger, smaller = np.where(is_low, s.below[::-1], s.above)
            is_empty = b[some] < s.next_value[0]
            value, terms = np.maximum(larger - smaller, 0).sum(axis=1), larger.sum(axis=1)
            error = s.error.sum(axis=0) + np.spacing(terms) * (terms > 0)
            found[:, some] = np.where(is_empty, 0, [value, error, terms])
            found[1, some] += s.in_margins.sum(axis=0)
        return Probability(found[0], found[1]), found[2]

    def atoms(self, x: Array) -> Probability:
        """The probability of each x itself. One that is within the noise counts as none."""
        (value, error), _ = self.between(just_below(x), x)
        is_atom = value > ATOM * error
        # Where a density is only rounded to few doubles, the neighbours hold as much as x does.
        # u**20, which underflows to 0, is such a map.
        if is_atom.any():
            near = np.maximum(ATOM * np.spacing(abs(x[is_atom])), LEAST_DISTANCE)
            around = self.between(x[is_atom] - near, x[is_atom] + near)[0].value
            is_atom[is_atom] = ~(around > 2 * value[is_atom]) | np.isinf(x[is_atom])
        return Probability(value * is_atom, error * is_atom)
