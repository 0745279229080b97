"""The areas on the two sides of arcs of isolines.

An arc is the part of an isoline that runs from one side of a column to the other in v, or to its
edges in u. On it u is a monotone function of v, so the ends of a panel bound its area for sure.
Panels are laid in t, the logit of the position between the arc's ends. That resolves a singularity
at either end, and an arc that spans hundreds of decades.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._native import core
from ..probe.probe import Probe
from ..user_map import UNIT, Index, Mask

SEAMS = np.array([-750, -324, -108, -36, -12, -4, 0, 4, 12, 36, 108, 324, 750.0])  # in t
DEGREE, LAST_TERMS = 28, 4  # of the Clenshaw-Curtis rule, and those that measure its error
# A panel's error, over the smaller side's area. A smooth one is a thousand times better than its
# last terms. One whose whole box is negligible needs no rule at all.
TOLERANCE, NEGLIGIBLE = 2e-13, 1e-16
# Noise in f makes every panel fail. So the tolerance grows with the cube of the number that do.
FEW_FAILURES, MOST_FAILURES, FREE_ROUNDS, MOST_ROUNDS = 16, 128, 2, 50
AT_ONCE = 1024  # panels

NODES = -np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)
_TO_TERMS = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE))
_EVEN = np.arange(0, DEGREE + 1, 2)
RULES = np.vstack([2 / (1 - _EVEN**2) @ _TO_TERMS[::2], _TO_TERMS[-LAST_TERMS:]])


class Crossings(NamedTuple):
    """Where f passes its targets along lines, as in the core's tt_crossing."""

    low: Array
    high: Array
    offset: Array
    slack: Array
    above: Array


def crossings(
    probe: Probe, axis: int, other: Array, x: Array, edges: Array, bracket: Array
) -> Crossings:
    """Along flat arrays of lines, in patches with those edges. The slack includes f's grain."""

    def values(rows: Index | slice, position: Array) -> Array:
        return probe.f(other[rows], position) if axis else probe.f(position, other[rows])

    problems = np.column_stack([*edges, x, *bracket, *values(slice(None), bracket)])
    low, high, offset, slack, above = core.crossings(values, problems)
    grain = (probe.grain(other, high) if axis else probe.grain(high, other))[axis]
    is_rounding = grain > high - np.nextafter(high, 0)
    return Crossings(low, high, offset, np.maximum(slack, grain), np.where(is_rounding, x, above))


class Arcs(NamedTuple):
    """Arrays with an entry for each arc. Pairs have the two ends first."""

    x: Array
    total: Index  # the entry of the sums that it adds to
    is_above_first: Index  # 1 if f > x at the lower u, and otherwise 0
    edges: Array  # of its patch, in u
    u: Array  # the range in which f is trusted
    v: Array
    overhang: Array  # beyond each end in v, over which the arc is taken to go straight on
    overhang_error: Array  # the error of that length, where it ends on the lower and the upper edge


class Sums(NamedTuple):
    """For each pair of an x and a patch. Areas are multiplied by UNIT**2."""

    sides: Array  # where f <= x, and where f > x
    error: Array
    next_value: Array  # the least value above x that f was seen to take


class Panels(NamedTuple):
    """Each with its arc, its range of t, and the isoline at both ends."""

    arc: Index
    t: Array
    u: Array  # [member of Crossings, end, panel]

    def where(self, which: Mask | slice) -> "Panels":
        """Some of them."""
        return Panels(self.arc[which], self.t[:, which], self.u[..., which])


class Quadrature:
    """Adds the areas beside some arcs to the sums."""

    def __init__(self, probe: Probe, arcs: Arcs, sums: Sums) -> None:
        self.probe, self.arcs, self.sums = probe, arcs, sums
        self.work = 0  # the panels that were integrated
        self.widths = arcs.v[1] - arcs.v[0]

    def _place(self, arc: Index, t: Array) -> tuple[Array, Array]:
        """v, and UNIT times its slope."""
        small, width = np.exp(-abs(t)), self.widths[arc]
        offset = width * (small / (1 + small))
        v = np.where(t < 0, self.arcs.v[0, arc] + offset, self.arcs.v[1, arc] - offset)
        return v, UNIT * width * small / (1 + small) ** 2

    def _solve(self, arc: Index, v: Array, bracket: Array) -> Array:
        """The members of Crossings, each with the shape of v."""
        arc, x = np.broadcast_to(arc, v.shape).ravel(), self.arcs.x
        bracket = np.broadcast_to(bracket, (2, *v.shape)).reshape(2, -1)
        found = crossings(self.probe, 0, v.ravel(), x[arc], self.arcs.edges[:, arc], bracket)
        np.minimum.at(self.sums.next_value, self.arcs.total[arc], found.above)
        return np.reshape(found, (len(found), *v.shape))

    def _on_sides(self, arc: Index, areas: Array) -> Array:
        """From areas at the lower and the upper u to their sums below and above x."""
        size, side = len(self.sums.error), self.arcs.is_above_first[arc]
        entry = np.array([side, 1 - side]) * size + self.arcs.total[arc]
        sums: Any = np.bincount(entry.ravel(), areas.ravel(), 2 * size)
        return np.reshape(sums, (2, size))

    def _add(self, arc: Index, areas: Array, error: Array) -> None:
        self.sums.sides[...] += self._on_sides(arc, areas)
        self.sums.error[...] += np.bincount(self.arcs.total[arc], error, len(self.sums.error))

    def _lengths(self, arc: Index, u: Array) -> Array:
        """From crossings to the lower and the upper edge, times UNIT."""
        (low, _, offset, *_), (start, stop) = u, self.arcs.edges[:, arc]
        return np.array([UNIT * (low - start) + UNIT * offset, UNIT * (stop - low) - UNIT * offset])

    def _first_panels(self) -> Panels:
        arcs, every = self.arcs, np.arange(len(self.widths))
        reach = np.maximum(np.log(self.widths) - np.log(np.spacing(arcs.v)), 0)
        t = SEAMS.clip(-reach[0, :, None], reach[1, :, None])
        arc, seam = np.nonzero(np.diff(t, prepend=-np.inf))
        t = t[arc, seam]
        u = self._solve(arc, self._place(arc, t)[0], arcs.u[:, arc])
        for end in 0, 1:
            k = np.searchsorted(arc, every + end) - end
            skipped = UNIT * self.widths * np.exp(-reach[end]) / (1 + np.exp(-reach[end]))
            lengths = self._lengths(every, u[:, k])
            error = (UNIT * arcs.overhang_error[end] * lengths).sum(axis=0)
            self._add(every, (UNIT * arcs.overhang[end] + skipped) * lengths, error)
        ends = np.flatnonzero(arc[1:] == arc[:-1]) + np.arange(2)[:, None]
        return Panels(arc[ends[0]], t[ends], u[:, ends])

    def _bounds(self, p: Panels) -> tuple[Array, Array, Array]:
        """The panels' widths, the sure areas at the lower and the upper u, and the box between."""
        (before, after), (t0, t1) = np.exp(-abs(p.t)), p.t
        logistics = (
            np.where(t0 > 0, before, 1) / (1 + before),
            np.where(t1 < 0, after, 1) / (1 + after),
        )
        width = UNIT * self.widths[p.arc] * logistics[0] * logistics[1] * -np.expm1(t0 - t1)
        rise = UNIT * np.diff(p.u[0], axis=0)[0] + UNIT * np.diff(p.u[2], axis=0)[0]
        return width, width * self._lengths(p.arc, p.u).min(axis=1), width * abs(rise)

    def _integrate(self, p: Panels, box: Array) -> tuple[Array, ...]:
        """The box's two parts, their error, its share that is f's rounding, and where to cut."""
        half = (p.t[1] - p.t[0]) / 2
        t = np.vstack([p.t[0] + half * (1 + NODES[:-1, None]), p.t[1]])
        v, slope = self._place(p.arc, t)
        bracket = np.array([p.u[0].min(axis=0), p.u[1].max(axis=0)])[:, None]
        inner = self._solve(p.arc, v[1:-1], bracket)
        u = np.concatenate([p.u[:, :1], inner, p.u[:, 1:]], axis=1)
        heights = UNIT * (u[0] - u[0, 0]) + UNIT * (u[2] - u[2, 0])
        from_last = UNIT * (u[0, -1] - u[0]) + UNIT * (u[2, -1] - u[2])
        parts = np.where(heights[-1] > 0, [heights, from_last], [-from_last, -heights]) * slope
        terms = sum(rule[:, None, None] * parts[:, k] for k, rule in enumerate(RULES.T)) * half
        errors = abs(terms[1:]).sum(axis=0) / LAST_TERMS
        # Take the part whose rule has converged better, and the other as the rest of the box.
        areas = np.where(
            errors[0] <= errors[1],
            [terms[0, 0], box - terms[0, 0]],
            [box - terms[0, 1], terms[0, 1]],
        )
        areas = np.where((errors <= errors.min(axis=0) + np.spacing(box)), terms[0], areas)
        rises = UNIT * abs(np.diff(u[0], axis=0) + np.diff(u[2], axis=0))
        across = self.probe.grain(u[1], v)[1]
        in_v = rises * (UNIT * np.minimum(across[1:], across[:-1]))
        rounding = sum(RULES[0, :, None] * (UNIT * u[3]) * slope) * half + sum(in_v)
        # A panel is cut in the middle, or else on both sides of a step in the isoline.
        step = rises.argmax(axis=0)
        is_step = np.median(rises, axis=0) == 0
        cuts = np.where(is_step, [step, step + 1], DEGREE // 2)
        every = np.arange(len(box))
        return areas.clip(0, box), errors.min(axis=0), rounding, t[cuts, every], u[:, cuts, every]

    def run(self) -> None:
        """Cut the panels that fail, until none does."""
        panels, size = self._first_panels(), len(self.sums.error)
        for count in range(1, MOST_ROUNDS + 1):
            width, sure, box = self._bounds(panels)
            total = self.arcs.total[panels.arc]
            known = self.sums.sides + self._on_sides(panels.arc, sure)
            flat = box <= NEGLIGIBLE * known.min(axis=0)[total]
            rounding = UNIT * panels.u[3].min(axis=0) * width
            self._add(panels.arc[flat], (sure + box / 2)[:, flat], (box / 2 + rounding)[flat])
            if flat.all():
                return
            self.work += int(np.sum(~flat))
            panels, sure, box, total = panels.where(~flat), sure[:, ~flat], box[~flat], total[~flat]

            batches = chunks(len(box), AT_ONCE)
            parts = zip(*(self._integrate(panels.where(k), box[k]) for k in batches), strict=True)
            areas, error, rounding, t, u = (np.concatenate(each, axis=-1) for each in parts)
            known += self._on_sides(panels.arc, np.maximum(areas - DEGREE * error, 0))
            allowed = np.maximum(TOLERANCE * known.min(axis=0)[total], rounding)
            if count > FREE_ROUNDS:
                failures = np.bincount(total, error > allowed, size)[total]
                allowed *= np.maximum(failures / FEW_FAILURES, 1) ** 3
                allowed[failures > MOST_FAILURES] = np.inf
            done = ~(error > allowed) | (count == MOST_ROUNDS)
            self._add(panels.arc[done], (sure + areas)[:, done], (error + rounding)[done])
            if done.all():
                return
            t = np.concatenate([panels.t[:1], t, panels.t[1:]])[:, ~done]
            u = np.concatenate([panels.u[:, :1], u, panels.u[:, 1:]], axis=1)[..., ~done]
            part, parent = np.nonzero(np.diff(t, axis=0))
            ends = part + np.arange(2)[:, None]
            panels = Panels(panels.arc[~done][parent], t[ends, parent], u[:, ends, parent])
