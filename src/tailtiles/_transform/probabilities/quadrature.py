"""The areas on the two sides of arcs, by adaptive panels.

The area between an arc u(v) and its patch's edge at u0 is the integral of (u - u0) dv/dt over the t
of `isolines.py`. A far tail needs that to full relative precision, so both sides are integrated.

An arc is monotone, so a panel's two ends are opposite corners of a box that holds it. The areas
beside that box are certain, and a rule only has to share out the box. A panel whose error is too
large beside the smaller side's whole area is cut, and its parts are tried in the next round.

Arrays have a last axis for the panels. A pair of areas has that at the lower u first. Lengths are
multiplied by ZOOM.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..user_map import ZOOM, Index, Mask
from .isolines import ERROR, HIGH, LOW, OFFSET, Isolines, Points
from .rule import Rule

# A panel's error, over the smaller side's area. A smooth panel is in truth a thousand times better
# than its estimate. With laxer areas, the cells' polynomials could not meet their own tolerance.
TOLERANCE = 2e-13
# A box under this share of the smaller side is halved with no rule, which spares the far ends of
# arcs. Between kinks the share is larger, so that the panel across a kink's bracket needs no rule.
NEGLIGIBLE, KINKED_NEGLIGIBLE = 1e-16, 1e-14
# Noise in f makes every panel fail, however it is cut, and their number would double without end.
# So after FREE_ROUNDS, the tolerance grows with the cube of the failures over FEW_FAILURES. With
# more than MOST_FAILURES, or after MOST_ROUNDS, all are accepted, with the errors that they have.
FEW_FAILURES, MOST_FAILURES, FREE_ROUNDS, MOST_ROUNDS = 16, 128, 2, 50
# Kinks that run aslant fail too, but there more panels do help. So a kinked map may have far more
# failures, and its tolerance grows only until the errors add up to KINKED_TOLERANCE.
KINKED_TOLERANCE, MOST_KINKED_FAILURES = 2e-7, 4096
AT_ONCE = 2**15  # nodes, which bounds the temporaries
# The short rule serves first between kinks, where panels are many, narrow and smooth.
LONG_RULE, SHORT_RULE = Rule(28, 4), Rule(6, 2)


class Panels(NamedTuple):
    """Stretches of arcs, each with its range t[end], and the isoline at both ends."""

    arc: Index
    t: Array
    u: Array  # [member of a crossing, end, panel]

    @classmethod
    def between(cls, points: Points) -> "Panels":
        """The panels from each point to the next on its arc."""
        ends = np.flatnonzero(points.arc[1:] == points.arc[:-1]) + np.arange(2)[:, None]
        return cls(points.arc[ends[0]], points.t[ends], points.u[:, ends])

    def where(self, which: Mask | slice) -> "Panels":
        """The panels that a mask or a slice picks."""
        return Panels(self.arc[which], self.t[:, which], self.u[..., which])

    def cut_at(self, t: Array, u: Array) -> "Panels":
        """The panels' parts, given two more points on each, which may coincide."""
        t = np.concatenate([self.t[:1], t, self.t[1:]])
        u = np.concatenate([self.u[:, :1], u, self.u[:, 1:]], axis=1)
        part, parent = np.nonzero(np.diff(t, axis=0))
        ends = part + np.arange(2)[:, None]
        return Panels(self.arc[parent], t[ends, parent], u[:, ends, parent])


def _rise(start: Array, stop: Array) -> Array:
    """The signed distance between crossings. The offsets hold digits that LOW cannot."""
    rise: Array = ZOOM * (stop[LOW] - start[LOW]) + ZOOM * (stop[OFFSET] - start[OFFSET])
    return rise


def _share_out(box: Array, u: Array, slope: Array, half: Array, rule: Rule) -> tuple[Array, Array]:
    """The box's two parts, and their error. u and v's slope have an axis for the rule's nodes."""
    from_first, to_last = _rise(u[:, :1], u), _rise(u, u[:, -1:])
    is_rising = from_first[-1] > 0
    integrands = np.where(is_rising, [from_first, to_last], [-to_last, -from_first]) * slope
    # A loop adds in the same order for any number of panels, which a matrix product may not.
    terms = sum(w[:, None, None] * integrands[:, k] for k, w in enumerate(rule.weights.T)) * half
    (lower, upper), last_terms = terms[0], terms[1:]
    errors = abs(last_terms).sum(axis=0) / len(last_terms)
    # Take the part whose rule has converged better, and the other as the remainder of the box.
    areas = np.where(errors[0] <= errors[1], [lower, box - lower], [box - upper, upper])
    # Where both have converged to the box's last digit, each keeps its own value.
    areas = np.where(errors <= errors.min(axis=0) + np.spacing(box), terms[0], areas)
    return areas.clip(0, box), errors.min(axis=0)


def _nodes_to_cut_at(rises: Array) -> Index:
    """Two nodes of each panel, given the isoline's rises[node, panel] from each node to the next.

    Both are the middle node, unless the isoline is mostly flat: then they flank its main step. That
    closes in on a step of ceil(5 * v) + ndtri(u) with a third of the work.
    """
    step = rises.argmax(axis=0)
    return np.where(np.median(rises, axis=0) == 0, [step, step + 1], len(rises) // 2)


class Quadrature(Isolines):
    """Adds the areas beside some arcs to the sums."""

    def _by_side(self, arc: Index, areas: Array) -> Array:
        """From areas at the lower and the upper u to their sums below and above x."""
        size, side = len(self.sums.x), self.arcs.is_above_first[arc]
        place = np.array([side, 1 - side]) * size + self.arcs.entry[arc]
        return np.bincount(place.ravel(), areas.ravel(), 2 * size).astype(float).reshape(2, size)

    def _add(self, arc: Index, areas: Array, error: Array) -> None:
        """Add pairs of areas, and their errors, to their arcs' entries in the sums."""
        self.sums.sides += self._by_side(arc, areas)
        self.sums.error += self.sums.by_entry(self.arcs.entry[arc], error)

    def _to_edges(self, u: Array) -> Array:
        """The distances from crossings to the lower and the upper edge of their patch."""
        (start, stop), offset = self.solver.probe.f.edges_around(0, u[LOW]), ZOOM * u[OFFSET]
        return np.array([ZOOM * (u[LOW] - start) + offset, ZOOM * (stop - u[LOW]) - offset])

    def _add_overhangs(self, points: Points) -> None:
        """Add the areas beyond each arc's outermost points, where it is taken to go straight on."""
        arcs, widths = self.arcs, self.widths
        every = np.arange(len(widths))
        for end, outermost in enumerate(points.ends(len(widths))):
            odds = np.exp(-self.last_t[end])
            width = ZOOM * arcs.overhang[end] + ZOOM * widths * odds / (1 + odds)
            heights = self._to_edges(points.u[:, outermost])
            error = (ZOOM * arcs.overhang_error[end] * heights).sum(axis=0)
            self._add(every, width * heights, error)

    def _bounds(self, p: Panels) -> tuple[Array, Array, Array]:
        """The panels' widths, the certain areas at the lower and the upper u, and the box."""
        (odds0, odds1), (t0, t1) = np.exp(-abs(p.t)), p.t
        # The difference of two logistic functions, as a product in which nothing cancels.
        after_start = np.where(t0 > 0, odds0, 1) / (1 + odds0)
        before_stop = np.where(t1 < 0, odds1, 1) / (1 + odds1)
        width = ZOOM * self.widths[p.arc] * after_start * before_stop * -np.expm1(t0 - t1)
        certain = width * self._to_edges(p.u).min(axis=1)
        return width, certain, width * abs(_rise(p.u[:, 0], p.u[:, 1]))

    def _integrate(self, p: Panels, box: Array, rule: Rule) -> tuple[Array, ...]:
        """What a rule makes of some panels.

        It returns the two parts of each box, the rule's error, the error from f's resolution, which
        cutting cannot lessen, and t and u at the two points where a panel that fails is to be cut.
        """
        half = (p.t[1] - p.t[0]) / 2
        t = np.vstack([p.t[0] + half * (1 + rule.nodes[:-1, None]), p.t[1]])
        v, slope = self.v_at(p.arc, t)
        bracket = np.array([p.u[LOW].min(axis=0), p.u[HIGH].max(axis=0)])[:, None]
        inner = self.u_at(p.arc, v[1:-1], bracket)
        u = np.concatenate([p.u[:, :1], inner, p.u[:, 1:]], axis=1)
        areas, error = _share_out(box, u, slope, half, rule)

        # f's rounding leaves the arc in doubt along u, and also along v wherever it rises.
        # Without the second, panels would chase the rounding of v - 0.5 in the paper's map.
        rises = ZOOM * abs(np.diff(u[LOW], axis=0) + np.diff(u[OFFSET], axis=0))
        resolution = self.solver.probe.resolution(u[HIGH], v)[1]
        along_v = sum(rises * (ZOOM * np.minimum(resolution[1:], resolution[:-1])))
        along_u = sum(rule.weights[0, :, None] * (ZOOM * u[ERROR]) * slope) * half

        cuts, every = _nodes_to_cut_at(rises), np.arange(len(box))
        return areas, error, along_u + along_v, t[cuts, every], u[:, cuts, every]

    def _integrate_all(self, panels: Panels, box: Array, rule: Rule) -> list[Array]:
        """`_integrate` for any number of panels, a batch at a time."""
        self.solver.panels += len(box)
        batches = chunks(len(box), AT_ONCE // len(rule.nodes))
        parts = [self._integrate(panels.where(k), box[k], rule) for k in batches]
        return [np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)]

    def _relaxed(self, allowed: Array, error: Array, entry: Index, smaller_side: Array) -> Array:
        """The errors that are allowed once so many panels fail that f may be noisy."""
        failures = self.sums.by_entry(entry, error > allowed)[entry]
        grown = allowed * np.maximum(failures / FEW_FAILURES, 1) ** 3
        if not self.solver.kinks.can_be_followed:
            return np.where(failures > MOST_FAILURES, np.inf, grown)
        shared = np.maximum(KINKED_TOLERANCE * smaller_side / np.maximum(failures, 1), allowed)
        return np.where(failures > MOST_KINKED_FAILURES, np.inf, np.minimum(grown, shared))

    def _round(self, panels: Panels, count: int) -> Panels:
        """Round number `count`: add the panels that pass, and return the parts of the others."""
        width, certain, box = self._bounds(panels)
        known = self.sums.sides + self._by_side(panels.arc, certain)
        negligible = KINKED_NEGLIGIBLE if self.solver.kinks.has_cuts else NEGLIGIBLE
        is_flat = box <= negligible * known.min(axis=0)[self.arcs.entry[panels.arc]]
        flat_error = abs(box / 2 + ZOOM * panels.u[ERROR].min(axis=0) * width)
        self._add(panels.arc[is_flat], (certain + box / 2)[:, is_flat], flat_error[is_flat])
        panels, certain, box = panels.where(~is_flat), certain[:, ~is_flat], box[~is_flat]
        if not len(box):
            return panels

        rule = SHORT_RULE if self.solver.kinks.has_cuts and count == 1 else LONG_RULE
        areas, error, rounding, cut_t, cut_u = self._integrate_all(panels, box, rule)
        # The tolerance is a share of what the smaller side surely holds, lest it be too lax.
        at_least = np.maximum(areas - (len(rule.nodes) - 1) * error, 0)
        entry = self.arcs.entry[panels.arc]
        smaller_side = (known + self._by_side(panels.arc, at_least)).min(axis=0)[entry]
        allowed = np.maximum(TOLERANCE * smaller_side, rounding)
        is_unconverged = error > allowed
        if count > FREE_ROUNDS:
            allowed = self._relaxed(allowed, error, entry, smaller_side)
        is_done = ~(error > allowed) | (count == MOST_ROUNDS)

        self._add(panels.arc[is_done], (certain + areas)[:, is_done], (error + rounding)[is_done])
        np.add.at(self.sums.unconverged, entry, error * (is_done & is_unconverged))
        return panels.where(~is_done).cut_at(cut_t[:, ~is_done], cut_u[..., ~is_done])

    def run(self) -> None:
        """Cut the panels that fail, until none does."""
        points = self.first_points()
        self._add_overhangs(points)
        if self.solver.kinks.has_cuts:
            points = self.with_kinks(points)
        panels, count = Panels.between(points), 0
        while len(panels.arc):
            count += 1
            panels = self._round(panels, count)
