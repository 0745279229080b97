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
from ..user_map import UNIT, Index, Mask
from .solver import Solver, Sums

SEAMS = np.array([-750, -324, -108, -36, -12, -4, 0, 4, 12, 36, 108, 324, 750.0])  # in t
# A panel's error, over the smaller side's area. A smooth one is a thousand times better than its
# last terms. One whose whole box is negligible needs no rule at all.
TOLERANCE, NEGLIGIBLE = 2e-13, 1e-16
# Noise in f makes every panel fail. So the tolerance grows with the cube of the number that do.
FEW_FAILURES, MOST_FAILURES, FREE_ROUNDS, MOST_ROUNDS = 16, 128, 2, 50
# Kinks that run aslant fail too, but more panels do help there, until the errors add up to this.
KINKED_TOLERANCE, MOST_KINKED_FAILURES = 2e-7, 4096
KINKED_NEGLIGIBLE = 1e-14  # so that the panel across a kink's bracket needs no rule
AT_ONCE = 2**15  # nodes


class Rule(NamedTuple):
    """Clenshaw and Curtis's, on [-1, 1]."""

    nodes: Array
    weights: Array  # a row for the integral, and one for each of the last Chebyshev terms

    @classmethod
    def of(cls, degree: int, last_terms: int) -> "Rule":
        """With so many terms to measure its error."""
        nodes = -np.cos(np.pi * np.arange(degree + 1) / degree)
        to_terms = np.linalg.inv(chebyshev.chebvander(nodes, degree))
        even = np.arange(0, degree + 1, 2)
        return cls(nodes, np.vstack([2 / (1 - even**2) @ to_terms[::2], to_terms[-last_terms:]]))


LONG_RULE, SHORT_RULE = Rule.of(28, 4), Rule.of(6, 2)  # the second is for panels between kinks


class Arcs(NamedTuple):
    """Arrays with an entry for each arc. Pairs have the two ends first."""

    x: Array
    total: Index  # the entry of the sums that it adds to
    is_above_first: Index  # 1 if f > x at the lower u, and otherwise 0
    edges: Array  # of its patch, in u
    v_edges: Array
    u: Array  # the range in which f is trusted
    v: Array
    overhang: Array  # beyond each end in v, over which the arc is taken to go straight on
    overhang_error: Array  # the error of that length, where it ends on the lower and the upper edge


class Panels(NamedTuple):
    """Each with its arc, its range of t, and the isoline at both ends."""

    arc: Index
    t: Array
    u: Array  # [member of Crossings, end, panel]

    def where(self, which: Mask | slice) -> "Panels":
        """Some of them."""
        return Panels(self.arc[which], self.t[:, which], self.u[..., which])


def _cuts_between(cuts: Array, low: Array, high: Array) -> tuple[Index, Array]:
    """Those of the ordered cuts that lie inside each range: the range's index, and the cut."""
    first = np.searchsorted(cuts, low, "right")
    counts = np.maximum(np.searchsorted(cuts, high) - first, 0)
    owner = np.repeat(np.arange(len(low)), counts)
    return owner, cuts[np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner]]


class Quadrature:
    """Adds the areas beside some arcs to the sums."""

    def __init__(self, solver: Solver, arcs: Arcs, sums: Sums) -> None:
        self.solver, self.kinks, self.arcs, self.sums = solver, solver.kinks, arcs, sums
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
        edges, total = self.arcs.edges[:, arc], self.arcs.total[arc]
        found = self.solver.crossings(0, v.ravel(), x[arc], edges, bracket, self.sums, total)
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

    def _logit(self, arc: Index, v: Array) -> Array:
        """t at v."""
        start, stop = self.arcs.v[:, arc]
        t: Array = np.log(v - start) - np.log(stop - v)
        return t

    def _with_kinks(self, arc: Index, t: Array, u: Array) -> tuple[Index, Array, Array]:
        """The arcs' points, in order, joined by those at which they cross a kink."""
        arcs, every = self.arcs, np.arange(len(self.widths))
        ends = np.array([np.searchsorted(arc, every), np.searchsorted(arc, every, "right") - 1])
        (first_t, last_t), (first_u, last_u) = t[ends], u[0, ends]

        own_v, v = _cuts_between(self.kinks.cuts[1], *arcs.v)
        t_v = self._logit(own_v, v).clip(first_t[own_v], last_t[own_v])
        u_v = self._solve(own_v, self._place(own_v, t_v)[0], arcs.u[:, own_v])

        # At a kink in u, it is v that is sought. Its slack moves the arc as far as the next kink.
        own_u, at = _cuts_between(self.kinks.cuts[0], *np.sort([first_u, last_u], axis=0))
        total, x = arcs.total[own_u], arcs.x[own_u]
        edges, bracket = arcs.v_edges[:, own_u], arcs.v[:, own_u]
        found = self.solver.crossings(1, at, x, edges, bracket, self.sums, total)
        t_u = self._logit(own_u, found.low + found.offset).clip(first_t[own_u], last_t[own_u])
        u_u = np.array([at, at, 0 * at, 0 * at, x])
        to_next = np.where(np.diff(own_u, append=-1) == 0, np.diff(at, append=0), 0)
        slack = (UNIT * found.slack) * (UNIT * to_next)
        self.sums.error[...] += np.bincount(total, slack, len(self.sums.error))

        # Along a step one coordinate stays the same, so the order comes from both.
        arc, t, u = np.r_[arc, own_v, own_u], np.r_[t, t_v, t_u], np.c_[u, u_v, u_u]
        order = np.lexsort((t + np.sign(last_u - first_u)[arc] * u[0], arc))
        return arc[order], t[order], u[:, order]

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
        if any(map(len, self.kinks.cuts)):
            arc, t, u = self._with_kinks(arc, t, u)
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

    def _integrate(self, p: Panels, box: Array, rule: Rule) -> tuple[Array, ...]:
        """The box's two parts, their error, its share that is f's rounding, and where to cut."""
        half = (p.t[1] - p.t[0]) / 2
        t = np.vstack([p.t[0] + half * (1 + rule.nodes[:-1, None]), p.t[1]])
        v, slope = self._place(p.arc, t)
        bracket = np.array([p.u[0].min(axis=0), p.u[1].max(axis=0)])[:, None]
        inner = self._solve(p.arc, v[1:-1], bracket)
        u = np.concatenate([p.u[:, :1], inner, p.u[:, 1:]], axis=1)
        heights = UNIT * (u[0] - u[0, 0]) + UNIT * (u[2] - u[2, 0])
        from_last = UNIT * (u[0, -1] - u[0]) + UNIT * (u[2, -1] - u[2])
        parts = np.where(heights[-1] > 0, [heights, from_last], [-from_last, -heights]) * slope
        terms = sum(w[:, None, None] * parts[:, k] for k, w in enumerate(rule.weights.T)) * half
        errors = abs(terms[1:]).sum(axis=0) / len(terms[1:])
        # Take the part whose rule has converged better, and the other as the rest of the box.
        areas = np.where(
            errors[0] <= errors[1],
            [terms[0, 0], box - terms[0, 0]],
            [box - terms[0, 1], terms[0, 1]],
        )
        areas = np.where((errors <= errors.min(axis=0) + np.spacing(box)), terms[0], areas)
        rises = UNIT * abs(np.diff(u[0], axis=0) + np.diff(u[2], axis=0))
        across = self.solver.probe.grain(u[1], v)[1]
        in_v = rises * (UNIT * np.minimum(across[1:], across[:-1]))
        rounding = sum(rule.weights[0, :, None] * (UNIT * u[3]) * slope) * half + sum(in_v)
        # A panel is cut in the middle, or else on both sides of a step in the isoline.
        step = rises.argmax(axis=0)
        is_step = np.median(rises, axis=0) == 0
        cuts = np.where(is_step, [step, step + 1], len(rule.nodes) // 2)
        every = np.arange(len(box))
        return areas.clip(0, box), errors.min(axis=0), rounding, t[cuts, every], u[:, cuts, every]

    def _allowed(self, total: Index, error: Array, allowed: Array, side: Array) -> Array:
        """The errors that are allowed once so many panels fail that f may be noisy."""
        failures = np.bincount(total, error > allowed, len(self.sums.error))[total]
        grown = allowed * np.maximum(failures / FEW_FAILURES, 1) ** 3
        if not self.kinks.can_be_followed:
            return np.where(failures > MOST_FAILURES, np.inf, grown)
        shared = np.maximum(KINKED_TOLERANCE * side / np.maximum(failures, 1), allowed)
        return np.where(failures > MOST_KINKED_FAILURES, np.inf, np.minimum(grown, shared))

    def run(self) -> None:
        """Cut the panels that fail, until none does."""
        panels, size = self._first_panels(), len(self.sums.error)
        is_cut_at_kinks = any(map(len, self.kinks.cuts))
        negligible = KINKED_NEGLIGIBLE if is_cut_at_kinks else NEGLIGIBLE
        for count in range(1, MOST_ROUNDS + 1):
            width, sure, box = self._bounds(panels)
            total = self.arcs.total[panels.arc]
            known = self.sums.sides + self._on_sides(panels.arc, sure)
            flat = box <= negligible * known.min(axis=0)[total]
            rounding = UNIT * panels.u[3].min(axis=0) * width
            self._add(panels.arc[flat], (sure + box / 2)[:, flat], abs(box / 2 + rounding)[flat])
            if flat.all():
                return
            self.solver.panels += int(np.sum(~flat))
            panels, sure, box, total = panels.where(~flat), sure[:, ~flat], box[~flat], total[~flat]

            rule = SHORT_RULE if is_cut_at_kinks and count == 1 else LONG_RULE
            batches = chunks(len(box), AT_ONCE // len(rule.nodes))
            parts = zip(
                *(self._integrate(panels.where(k), box[k], rule) for k in batches), strict=True
            )
            areas, error, rounding, t, u = (np.concatenate(each, axis=-1) for each in parts)
            known += self._on_sides(
                panels.arc, np.maximum(areas - (len(rule.nodes) - 1) * error, 0)
            )
            side = known.min(axis=0)[total]
            allowed = np.maximum(TOLERANCE * side, rounding)
            is_unconverged = error > allowed
            if count > FREE_ROUNDS:
                allowed = self._allowed(total, error, allowed, side)
            done = ~(error > allowed) | (count == MOST_ROUNDS)
            self._add(panels.arc[done], (sure + areas)[:, done], (error + rounding)[done])
            self.sums.unconverged[...] += np.bincount(total, error * (done & is_unconverged), size)
            if done.all():
                return
            t = np.concatenate([panels.t[:1], t, panels.t[1:]])[:, ~done]
            u = np.concatenate([panels.u[:, :1], u, panels.u[:, 1:]], axis=1)[..., ~done]
            part, parent = np.nonzero(np.diff(t, axis=0))
            ends = part + np.arange(2)[:, None]
            panels = Panels(panels.arc[~done][parent], t[ends, parent], u[:, ends, parent])
