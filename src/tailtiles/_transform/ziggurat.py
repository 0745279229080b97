"""A Ziggurat for any map: boxes under the density where that is verified, and rectangles elsewhere.

Tiles call f for every draw. A Ziggurat calls nothing for most: it cuts the range of x into strips,
lays a box of one common area under the density on each, and picks a box by one word's bits. The
slots that have no box lead to a cap, which lies between a box and the strip's envelope, or to the
rectangles, which cover whatever the strips leave of the region.

Unlike the core's, this Ziggurat assumes no single mode. The density comes from the polynomials of
`probabilities/`. On a strip of width h, its logarithm leaves the chord by at most

    (a bound on its second derivative) * h**2 / 8,

which gives the squeeze and the envelope. Densities and areas are those of the truncated law, whose
whole area is 1. Arrays have an entry for each strip, unless they say otherwise.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import BitGenerator
from numpy.typing import NDArray

from .._base.arguments import Array
from .._base.regions import Region
from .._native import core
from .drawing import MapTables
from .probabilities.cell_fit import times
from .probabilities.cell_table import TO_TERMS, State
from .probabilities.measure import Measure
from .probabilities.subcells import Subcells
from .probe.probe import Probe
from .refusals import MapError
from .tiles.rectangles import rectangles
from .user_map import Index

# The table has 2**bits slots, and so many for each subcell, whose last strip would else be a large
# share of it. Too few slots send many draws to the caps, and too many leave the cache.
LEAST_BITS, MOST_BITS, SLOTS_TO_A_SUBCELL = 13, 19, 64
LEAST_MASS = 2.0**-14  # a cell with less of the region is drawn too seldom to repay its polynomial
# After fitting so many cells or panels, the remainder is left to the rectangles. The set-up of a
# rough map would else have no bound.
MOST_CELLS, MOST_PANELS = 200, 20_000
# The most error in a subcell's probability that its boxes may bring. Where f's rounding leaves more
# in the region's own, the rectangles are no better, and so many times that is allowed.
VERIFIED, OVER_ROUNDING = 1e-9, 4
VERIFIED_DENSITY = 1e-4  # the most relative error in a subcell's density, however small its mass
LEAST_IN_STRIPS = 0.5  # with less of the law under the squeeze, the rectangles alone are as fast
# The area of all the slots. It starts just above 1, to make room for the envelopes, and grows until
# everything fits. At the most, half of the candidates are wasted.
FIRST_TOTAL, MOST_TOTAL = 1.004, 2.0
STEEPEST = 0.3  # the most that the log density falls across a strip, so that its cap rejects little
# A strip is laid to hold a box, CLEARANCE of one more, and FALL_ROOM boxes for each unit of its
# fall. With less, its squeeze would be too low for the box.
CLEARANCE, FALL_ROOM = 1e-4, 0.6
# A strip goes to the rectangles if its envelope is LOOSEST times its squeeze, as its cap would
# mostly reject, or if it holds under LEAST_STRIP of a box, as it would seldom be drawn.
LOOSEST, LEAST_STRIP = 4, 1 / 16
# So does a strip of fewer ulps, or a narrower one, whose draws rounding or underflow would spoil.
LEAST_ULPS, NARROWEST = 64, 1e-280
# Each subcell starts with so many even edges, which are respaced so often to even out the strips.
# Uneven strips would be too small for a box, or leave much to their caps.
FIRST_EDGES, LAYOUT_ROUNDS = 16, 4
LAST_FRACTION = 1 - 2.0**-50  # of a strip, so that rounding stays inside it


class Strips(NamedTuple):
    """Ranges of x, in order, with bounds below and above the density on each."""

    subcell: Index
    low: Array
    high: Array
    squeeze: Array
    envelope: Array


def _verified(measure: Measure) -> tuple[Subcells, Index]:
    """Subcells that are fitted wherever they hold LEAST_MASS, and those fit to carry boxes."""
    mass, fitted, budget = measure.mass, 0, measure.policy.new_budget()
    subcells = measure.subcells(measure.cells.table)
    while fitted < MOST_CELLS and measure.areas.solver.panels < MOST_PANELS:
        is_wanted = (subcells.state < State.FLAT) & (subcells.masses > 0)
        shares = np.bincount(subcells.cell, subcells.masses * is_wanted) / mass
        wanted = np.argsort(-shares, kind="stable")[: min(np.sum(shares > LEAST_MASS), MOST_CELLS)]
        if not len(wanted):
            break
        fitted += len(wanted)
        subcells = measure.subcells(measure.cells.advance(subcells.table, wanted, budget))
    every = np.arange(subcells.count)
    masses = subcells.curves.probability(every, np.ones(subcells.count))
    error = subcells.error_within(every, masses)
    allowed = max(VERIFIED * mass, OVER_ROUNDING * measure.error)
    is_good = (error <= allowed) & (subcells.slope_error <= VERIFIED_DENSITY)
    return subcells, np.flatnonzero(subcells.is_smooth & is_good & (masses > 0))


def _curvature(subcells: Subcells, subcell: Index) -> Array:
    """A bound on the second derivative of the log density in z, by Markov's inequality."""
    slopes = subcells.table["slopes"][subcells.cell[subcell]]
    terms, k = abs(times(slopes, TO_TERMS)), np.arange(len(TO_TERMS))
    first, second = (terms * k**2).sum(axis=1), (terms * k**2 * (k**2 - 1) / 3).sum(axis=1)
    least = abs(slopes).min(axis=1) / 2
    bound: Array = first + second / least + (first / least) ** 2
    return bound * subcells.curves.cell_length[subcell] ** 2


def _respaced(owner: Index, z: Array, worth: Array) -> tuple[Index, Array]:
    """New edges, which share each subcell's worth evenly among a whole number of strips.

    An edge has its subcell in `owner`, and its place there in z. `worth` is the number of strips
    that the stretch up to the next edge deserves.
    """
    is_strip = np.diff(owner) == 0
    worth = np.maximum(worth, CLEARANCE) * is_strip
    totals = np.bincount(owner[1:], worth)
    counts = np.maximum(totals.astype(np.intp), 1)
    # The new edges lie at the whole numbers. A step of 1 leads from one subcell to the next.
    steps = np.where(is_strip, worth * (counts / totals)[owner[1:]], 1)
    owner = np.repeat(np.arange(len(counts)), counts + 1)
    z = np.interp(np.arange(len(owner)), np.cumsum(np.r_[0, steps]), z)
    ends = np.cumsum(counts + 1)
    z[ends - 1], z[ends - counts - 1] = 1, 0
    return owner, z


def _lay_strips(subcells: Subcells, chosen: Index, box_area: float) -> Strips:
    """Cut each subcell into strips that just hold a box, or else that are not too steep."""
    curves = subcells.curves

    def at_edges(owner: Index, z: Array) -> tuple[Array, Array]:
        subcell = chosen[owner]
        x = np.where(z < 1, curves.point_at(subcell, z), subcells.high[subcell])
        return x, curves.log_density(subcell, z, x)

    owner = np.repeat(np.arange(len(chosen)), FIRST_EDGES)
    z = np.tile(np.linspace(0, 1, FIRST_EDGES), len(chosen))
    for _ in range(LAYOUT_ROUNDS):
        falls = abs(np.diff(at_edges(owner, z)[1]))
        boxes = np.diff(curves.probability(chosen[owner], z)) / subcells.mass / box_area
        worth = np.maximum(boxes * (1 - CLEARANCE) - FALL_ROOM * falls, falls / STEEPEST)
        owner, z = _respaced(owner, z, worth)

    x, log_f = at_edges(owner, z)
    # Between two edges, the log density leaves its chord by no more than this.
    bulge = _curvature(subcells, chosen)[owner[1:]] * np.diff(z) ** 2 / 8 + VERIFIED
    squeeze = np.exp(np.minimum(log_f[1:], log_f[:-1]) - bulge)
    envelope = np.exp(np.maximum(log_f[1:], log_f[:-1]) + bulge)
    is_strip, width = np.diff(owner) == 0, np.diff(x)
    is_wide = width >= np.maximum(LEAST_ULPS * np.spacing(abs(x[1:])), NARROWEST)
    is_useful = (envelope * width > LEAST_STRIP * box_area) & (envelope < LOOSEST * squeeze)
    strips = chosen[owner[1:]], x[:-1], x[1:], squeeze, envelope
    return Strips(*(each[is_strip & is_wide & is_useful] for each in strips))


def _gaps(measure: Measure, subcells: Subcells, strips: Strips) -> Region:
    """What the strips leave of the region. A single point is left only if it is an atom."""
    lows, highs = measure.lows, measure.highs
    low, high = np.sort(np.r_[lows, strips.high]), np.sort(np.r_[highs, strips.low])
    is_kept = low < high
    may_be_atom = ~is_kept & np.isin(low, subcells.table["low"])
    is_kept[may_be_atom] = measure.areas.atoms(low[may_be_atom]).value > 0
    return tuple(zip(low[is_kept].tolist(), high[is_kept].tolist(), strict=True))


class Ziggurat(MapTables):
    """A map's Ziggurat on a region.

    `base` is the height of each strip's box, or 0 if it has none. `remainder` has the rectangles
    over the `gaps` that the strips leave. A slot with no box picks one of the parts by `areas`: the
    caps, then the rectangles, and last the unused area, which gives no draw.
    """

    fewest_words, block = 1, 2**20

    def __init__(self, probe: Probe, region: Region) -> None:
        """Build the table, or raise a MapError where boxes cannot help.

        The cells are made afresh, since any from earlier calls would change the draws' bits.
        """
        if probe.is_discrete:
            raise MapError("boxes cannot help")
        measure = Measure(probe, region)
        measure.require_mass()
        self.mass, (self.subcells, chosen) = measure.mass, _verified(measure)
        bits = int(np.clip((SLOTS_TO_A_SUBCELL * len(chosen)).bit_length(), LEAST_BITS, MOST_BITS))
        total = FIRST_TOTAL
        while len(chosen) and total < MOST_TOTAL:
            self.box_area = total / 2**bits
            self.strips = strips = _lay_strips(self.subcells, chosen, self.box_area)
            widths = strips.high - strips.low
            if (in_strips := float(strips.squeeze @ widths)) < LEAST_IN_STRIPS:
                break
            has_box = strips.squeeze * widths >= self.box_area
            self.base = np.where(has_box, self.box_area / widths, 0)
            self.gaps, self.remainder = _gaps(measure, self.subcells, strips), None
            areas = (strips.envelope - self.base) * widths
            if self.gaps:
                self.remainder = rectangles(probe, self.gaps, None, elsewhere=in_strips * self.mass)
                if self.remainder.is_in_doubt:
                    break
                areas = np.r_[areas, self.remainder.areas / self.mass]
            unused = (2**bits - has_box.sum()) * self.box_area - areas.sum()
            if unused >= 0:
                slots = np.zeros((2**bits, 2))
                slots[: has_box.sum()] = np.c_[strips.low, np.ldexp(widths, bits - 64)][has_box]
                self.areas = np.append(areas, unused)
                self.boxes = core.Boxes(slots, int(has_box.sum()), self.areas)
                return
            # The parts need more area than the slots have, so lay them again with larger boxes.
            total = (total - unused) * FIRST_TOTAL
        raise MapError("boxes cannot help")

    def candidates(self, count: int, bit_generator: BitGenerator) -> tuple[Array, NDArray[Any]]:
        """A value for each candidate, and the spares: records of the candidates that had no box.

        A spare has its `place` among the values, its `part`, and a point `across` and `up` it.
        """
        return self.boxes.candidates(count, bit_generator)

    def density(self, strip: Index, x: Array) -> Array:
        """The density that the draws follow, at points on the given strips."""
        subcell, curves = self.strips.subcell[strip], self.subcells.curves
        return np.exp(curves.log_density(subcell, curves.share_at(subcell, x), x))

    def _from_caps(self, strip: Index, across: Array, up: Array) -> Array:
        """The draws from points at these shares of their caps' sides, or NaN if rejected."""
        _, low, high, squeeze, envelope = (each[strip] for each in self.strips)
        x, base = low + np.minimum(across, LAST_FRACTION) * (high - low), self.base[strip]
        height = base + up * (envelope - base)
        if len(undecided := np.flatnonzero(height >= squeeze)):
            x[undecided[height[undecided] >= self.density(strip[undecided], x[undecided])]] = np.nan
        return x

    def draws(self, candidates: tuple[Array, NDArray[Any]]) -> tuple[Array, int]:
        x, spares = candidates
        if not len(spares):
            return x, len(x)
        part, across, up = spares["part"], spares["across"], spares["up"]
        found, is_cap = np.empty(len(spares)), part < len(self.base)
        found[is_cap] = self._from_caps(part[is_cap], across[is_cap], up[is_cap])
        if self.remainder is not None and len(k := np.flatnonzero(~is_cap)):
            found[k] = self.remainder.draws_at(part[k] - len(self.base), across[k], up[k])
        x[spares["place"]] = found
        return x, len(x) - int(np.isnan(found).sum())
