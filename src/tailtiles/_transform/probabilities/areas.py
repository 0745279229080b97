"""The areas of the unit square on which f is below and above given values.

They are kept apart for each patch, so that a valley between two modes is no difference of halves.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..probe.margins import Margins
from ..probe.probe import Probe
from ..user_map import UNIT
from .columns import Columns
from .limits import Limits
from .solver import Solver, Sums

AT_ONCE, PIECES_AT_ONCE = 128, 2**16  # values of x; and their columns and kinks, all together
KINKED_PIECES = 2**11  # that an arc with many kinks is soon cut into
TINY = float(np.finfo(float).tiny)
KEPT_NUMBERS, ROW_OVERHEAD = 2**19, 20  # doubles in the cache, and what keeping a row costs
MINOR = 2.0**-70  # a column is left out where its area is this small a share of the smaller side
LEAST_DISTANCE = 1e-300  # from 0, within which values may have underflowed
ATOM = 16  # times its error, which a probability at a single value must exceed


class Split(NamedTuple):
    """What values of x make of the square. Areas are multiplied by UNIT**2."""

    error: Array  # of the quadrature, and from f's rounding
    unconverged: Array  # the part of that from panels that never met their tolerance
    in_margins: Array  # the area there whose side is in doubt
    next_value: Array  # above x, if f was seen to jump over x wherever it passes it; or else x
    below: Array  # with a last axis for the patches
    above: Array


class Probability(NamedTuple):
    """Probabilities times UNIT**2, and estimates of their errors."""

    value: Array
    error: Array


def log_ratio(value: Array, mass: float) -> Array:
    """It is finite where the ratio underflows."""
    ratio = value / mass
    if (is_normal := ratio >= TINY).all():
        return np.log(ratio)
    return np.where(is_normal, np.log(ratio), np.log(value) - np.log(mass))


def just_below(x: Array) -> Array:
    """The value up to which areas leave out x itself. NaN stands for one below -inf."""
    return np.where(x == -np.inf, np.nan, np.nextafter(x, -np.inf))


class Areas:
    """A value's areas depend on it alone, and never on the others that it is asked for with."""

    def __init__(self, probe: Probe) -> None:
        self.probe, self.margins = probe, Margins(probe)
        self.limits = Limits(self.margins)
        self.solver = Solver(probe)
        self.columns, self.kinks = Columns(self.solver), self.solver.kinks
        self._kept: dict[int, Array] = {}

    def _sums(self, x: Array) -> Sums:
        columns = self.columns
        size = len(x) * columns.patch_count
        entry = np.arange(len(x))[:, None] * columns.patch_count + columns.patch
        is_below, is_above = columns.most <= x[:, None], ~(columns.least <= x[:, None])
        sides = [
            np.bincount(entry.ravel(), (is_on_side * columns.areas).ravel(), size)
            for is_on_side in (is_below, is_above)
        ]
        sums = Sums(np.array(sides), np.zeros(size), np.zeros(size), np.full(size, np.inf))
        # The larger columns go first, to show which of the tiny ones can be left out. A map in
        # which u * v underflows has over a hundred of those.
        is_minor = columns.areas < MINOR * UNIT**2
        for is_due in ~is_minor, is_minor:
            k, column = np.nonzero(~is_below & ~is_above & is_due)
            matters = columns.areas[column] > MINOR * sums.sides.min(axis=0)[entry[k, column]]
            if matters.any():
                k, column = k[matters], column[matters]
                columns.add_crossed(x[k], column, entry[k, column], sums)
        return sums

    def _compute(self, x: Array) -> Array:
        """A row for each x: the members of Split, side by side."""
        sums = self._sums(x)
        below, above, error, unconverged, next_value = (
            each.reshape(len(x), -1) for each in (*sums.sides, *sums[1:])
        )
        # The next value above x is on an isoline, or else the least of a patch or a column that
        # lies wholly above x.
        least_in_patch = np.maximum(self.limits.least.ravel(), x[:, None])
        in_patches = np.where(below > 0, next_value, least_in_patch).min(axis=1)
        least = self.columns.least
        in_columns = np.where(least <= x[:, None], np.inf, least).min(axis=1, initial=np.inf)
        next_value = np.minimum(in_patches, in_columns)
        errors = error.sum(axis=1), unconverged.sum(axis=1), self.limits.area_across(x)
        return np.column_stack([*errors, next_value, below, above])

    @property
    def at_once(self) -> int:
        """The values of x whose arrays are of a fair size."""
        pieces = len(self.columns.patch) + sum(map(len, self.kinks.cuts))
        return max(PIECES_AT_ONCE // max(pieces, KINKED_PIECES * self.kinks.are_many, 1), 1)

    def cost(self, x: Array) -> float:
        """About the evaluations of f that the areas at all these values take, judged by a few."""
        before, few = self.solver.evaluations, np.quantile(x, [0.1, 0.4, 0.6, 0.9], method="lower")
        self._compute(few)
        return (self.solver.evaluations - before) * len(x) / len(few)

    def split(self, x: Array) -> Split:
        """At an array of any shape."""
        bits, back = np.unique((x + 0.0).view(np.int64), return_inverse=True)
        kept, rows = self._kept, np.empty((len(bits), 4 + 2 * self.columns.patch_count))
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
        error, unconverged, in_margins, next_value = np.moveaxis(rows[..., :4], -1, 0)
        return Split(
            error, unconverged, in_margins, next_value, *np.split(rows[..., 4:], 2, axis=-1)
        )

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
        # So it is for u**20, which underflows to 0.
        if is_atom.any():
            near = np.maximum(ATOM * np.spacing(abs(x[is_atom])), LEAST_DISTANCE)
            around = self.between(x[is_atom] - near, x[is_atom] + near)[0].value
            is_atom[is_atom] = ~(around > 2 * value[is_atom]) | np.isinf(x[is_atom])
        return Probability(value * is_atom, error * is_atom)
