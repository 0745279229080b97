"""An adaptive quadrature over a law's rays. Everything is held as its logarithm.

Along a ray, d = length (e^t - 1), where `length` is the distance over which the density first
changes. From an anchor where the integrand is singular, d = length e^t. Past the ends of t's range
the integrand is a power of d, to rounding, and its integral is added in closed form.
"""

import functools
import itertools
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..branched import Branched
from .rays import rays_of
from .signed import LOG_2, ONE, Position, Signed, log_size, position

NODE_COUNT = 24  # the nodes of a panel: with fewer, more panels would be halved
TOLERANCE = 1e-11  # a panel is halved if its error is over this share of the whole integral
# Gauss's rule has twice the degree of a panel's series. So where the series converges, the rule's
# error is far below the last terms. The estimate is never under this share of those terms.
MOST_GAIN = 0.01
SETTLED = 40.0  # exp(-SETTLED) is lost in rounding, so a power law holds that far out in t
LEAST_T = 2.0**-200  # stands for t = 0, where log d is infinite
LOG_NO_DISTANCE = -2000.0  # log d for an anchor itself: no double shows so small a distance
# If the nodes' total mass misses 1 by more than this, they have not resolved the law's shape.
MOST_LOST_MASS = 1e-9
# The first panels' edges in t are FIRST_WIDTH times the powers of GROWTH. Equal panels would be
# countless where the range of t is long.
FIRST_WIDTH, GROWTH = 2.0, 4
# Bounds on the refinement, which noise in the density could keep going. Each first panel adds one
# to MOST_HALVINGS.
MOST_ROUNDS, MOST_HALVINGS = 64, 512


class Lobatto(NamedTuple):
    """Gauss's rule with nodes at both ends, where a light tail may hold all of a panel's mass."""

    nodes: Array
    weights: Array
    last_terms: Array  # from weighted values to the last three terms of their Chebyshev series


@functools.cache
def _lobatto() -> Lobatto:
    top = np.polynomial.Legendre.basis(NODE_COUNT - 1)
    inner = top.deriv().roots().real  # NumPy 2.5 gives them as complex
    inner = inner - top.deriv()(inner) / top.deriv(2)(inner)
    nodes = np.r_[-1, inner, 1]
    weights = 2 / (NODE_COUNT * (NODE_COUNT - 1) * top(nodes) ** 2)
    to_series = np.linalg.inv(np.polynomial.chebyshev.chebvander(nodes, NODE_COUNT - 1))
    return Lobatto(nodes, weights, (to_series[-3:] / weights).T)


class Panels(NamedTuple):
    """A row for each panel; the logarithms have a column for each node."""

    ray: NDArray[np.intp]
    start: Array
    end: Array
    log_d: Array
    log_f: Array  # the density per unit of t
    log_weight: Array


def _ladder(start: float, end: float, bulk: float) -> list[float]:
    """Panels' edges from start to end, which crowd towards t = 0 and t = `bulk`."""
    steps = [FIRST_WIDTH]
    while steps[-1] < end - start:
        steps.append(GROWTH * steps[-1])
    edges = [0.0, *steps, *(-step for step in steps)]
    if SETTLED < bulk < end:
        edges = [t for t in edges if t < bulk / 2] + [bulk + t for t in edges if t > -bulk / 2]
    return [start, *sorted(t for t in edges if start < t < end - FIRST_WIDTH / 2), end]


class Rule:
    """Nodes and weights for the entropy, and for moments of one kind up to an order.

    The moment of that order must converge. `table` has a row for each ray: the two doubles whose
    sum is its anchor, and its direction.
    """

    def __init__(self, law: Branched, order: float, kind: str) -> None:
        self.law, self.absolute = law, kind == "absolute"
        self.zero, self.centre = position(law._branches.zero), position(law._branches.centre)
        self.singularities = [self.zero] * (law.alpha < 1) + [0] * self.absolute
        self.rays = rays = rays_of(law, absolute=self.absolute)
        self.table = np.array(
            [(hi := r.anchor / ONE, (r.anchor - position(hi)) / ONE, r.direction) for r in rays]
        )
        self.folded = np.array([ray.folded for ray in rays])
        self.singular = np.array([ray.anchor in self.singularities for ray in rays])
        self.log_length = self._log_lengths()
        edges = [self._edges(k) for k in range(len(rays))]
        self.first, self.last = [e[0] for e in edges], [e[-1] for e in edges]
        spans = [(k, *span) for k, e in enumerate(edges) for span in itertools.pairwise(e)]
        ray, start, end = np.array(spans).T
        self.panels = self._panels(ray.astype(np.intp), start, end)
        # Moments about the anchor with the most mass lose no digits on their way to the mean.
        heaviest = rays[self.panels.ray[self.panels.log_weight.argmax() // NODE_COUNT]]
        self.pivot = self.zero if heaviest.folded else heaviest.anchor
        if kind == "central":
            self._refine(self.pivot, {min(order, 1), min(order, 2), order})
        else:
            self._refine(0, {order})
        weights = self._with_remainders(0) + LOG_2 * self.folded[self.panels.ray, None]
        self._log_mass = Signed(np.ones(1), weights).total().log

    def _log_lengths(self) -> Array:
        scale, lengths = position(self.law.scale), []
        for ray in self.rays:
            away = min(abs(ray.anchor - self.zero), abs(ray.anchor - self.centre)) + scale
            nearest = min(
                [away, *(abs(ray.anchor - x) for x in self.singularities if x != ray.anchor)]
            )
            lengths.append(min(ray.log_reach, log_size(nearest)))
        # A density that is high at its anchor must fall soon.
        log_d = np.full((len(lengths), 1), LOG_NO_DISTANCE)
        log_f = (self.law._distribution.on_rays(self.table, log_d) - log_d)[:, 0]
        is_zero = np.array([ray.anchor == self.zero for ray in self.rays])
        return np.where(self.singular & is_zero, lengths, np.minimum(lengths, -log_f))

    def _log_flat(self) -> float:
        """log z, below which the density's series at z = 0 starts with its largest term."""
        alpha = self.law.alpha
        if not self.law._branches.is_stable:
            return 0.0
        return min(0.0, (math.lgamma(1 / alpha) - math.lgamma(3 / alpha)) / 2)

    def _edges(self, k: int) -> list[float]:
        ray, log_length = self.rays[k], float(self.log_length[k])
        log_scale, settled = math.log(self.law.scale), SETTLED / min(self.law.alpha, 1)
        log_reach = ray.log_reach
        if math.isinf(log_reach):
            spread = abs(ray.anchor - self.zero) + abs(self.centre - self.zero)
            spread += position(self.law.scale) + self.absolute * abs(ray.anchor)
            log_reach = log_size(spread) + settled
        end, bulk = log_reach - log_length, log_scale - log_length
        if self.singular[k]:
            at_zero = ray.anchor == self.zero
            start = min(0, bulk + self._log_flat()) - settled if at_zero else -SETTLED
        else:
            start, end = 0.0, float(np.logaddexp(0, end))
        return _ladder(start, end, bulk)

    def _panels(self, ray: NDArray[np.intp], start: Array, end: Array) -> Panels:
        t = start[:, None] + (end - start)[:, None] * ((_lobatto().nodes + 1) / 2)
        # log(d / (length e^t)), which is also minus the logarithm of the slope of log d in t.
        lag = np.where(self.singular[ray, None], 0, np.log(-np.expm1(-np.maximum(t, LEAST_T))))
        log_d = self.log_length[ray, None] + t + lag
        log_f = self.law._distribution.on_rays(self.table[ray], log_d) - lag
        log_weight = log_f + np.log((end - start)[:, None] * (_lobatto().weights / 2))
        return Panels(ray, start, end, log_d, log_f, log_weight)

    def _distances(self, about: Position) -> Signed:
        """x - about at the nodes; for a folded node, the distance to the farther of its images."""
        farther = self.zero - abs(about - self.zero)
        sign, log = Signed.of([r.anchor - (farther if r.folded else about) for r in self.rays])
        ray = self.panels.ray[:, None]
        return Signed(sign[ray], log[ray]).plus(Signed(self.table[ray, 2], self.panels.log_d))

    def _powers(self, y: Signed, about: Position, order: float) -> Signed:
        """(x - about)^order from `_distances`, summed over both images of a folded node."""
        powers = Signed(y.sign if order % 2 and not self.absolute else abs(y.sign), order * y.log)
        folded = self.folded[self.panels.ray, None]
        if not folded.any():
            return powers
        # The nearer image lies at (1 - u) y, on the other side.
        shift = about - self.zero
        u = np.minimum(np.exp(log_size(2 * shift) - y.log), 2) if shift else np.zeros(1)
        log_nearer = order * np.log1p(-np.minimum(u, 2 - u))
        cancels = (u < 1) & (order % 2 == 1)
        both = np.where(cancels, -np.expm1(log_nearer), 1 + np.exp(log_nearer))
        sign = -1.0 if shift > 0 and order % 2 else 1.0
        return Signed(
            np.where(folded, sign, powers.sign), powers.log + np.where(folded, np.log(both), 0)
        )

    def _rough(self, about: Position, orders: set[float]) -> NDArray[np.bool_]:
        """The panels that do not resolve the mass, or the moment of one of the orders."""
        panels, y = self.panels, self._distances(about)
        terms = [Signed(np.ones_like(y.log), np.zeros_like(y.log))]
        terms += [self._powers(y, about, order) for order in orders - {0}]
        sign, log = np.array(terms).transpose(1, 0, 2, 3)
        log = log + panels.log_weight
        values = sign * np.exp(log - log.max((1, 2), keepdims=True))
        size, last_terms = abs(values).sum(2), abs(values @ _lobatto().last_terms).sum(2)
        error = last_terms * np.clip(np.sqrt(last_terms / size), MOST_GAIN, 1)
        rough: NDArray[np.bool_] = (error > TOLERANCE * size.sum(1, keepdims=True)).any(0)
        return rough

    def _refine(self, about: Position, orders: set[float]) -> None:
        most = 2 * len(self.panels.ray) + MOST_HALVINGS
        for _ in range(MOST_ROUNDS):
            panels, rough = self.panels, self._rough(about, orders)
            if not rough.any() or len(rough) > most:
                return
            ray, start, end = panels.ray[rough], panels.start[rough], panels.end[rough]
            middle = (start + end) / 2
            halves = self._panels(
                np.append(ray, ray), np.append(start, middle), np.append(middle, end)
            )
            pairs: Iterable[tuple[Any, Any]] = zip(panels, halves, strict=True)
            self.panels = Panels(*(np.concatenate([old[~rough], new]) for old, new in pairs))

    def _with_remainders(self, order: float) -> Array:
        """The log weights, where a node at an end of t's range also stands for all beyond it."""
        panels, alpha, branches = self.panels, self.law.alpha, self.law._branches
        weights = panels.log_weight.copy()

        def add(row: int, node: int, rate: float) -> None:
            remainder = panels.log_f[row, node] - math.log(rate)
            weights[row, node] = np.logaddexp(weights[row, node], remainder)

        for row, k in enumerate(panels.ray.tolist()):
            ray = self.rays[k]
            is_heavy = math.isinf(ray.log_reach) and branches.is_heavy(ray.direction)
            if is_heavy and panels.end[row] == self.last[k]:
                add(row, -1, alpha - (order - (ray.folded and order % 2)))
            if self.singular[k] and panels.start[row] == self.first[k]:
                rate = alpha if ray.anchor == self.zero and not branches.is_stable else 1
                rate += order if self.absolute and ray.anchor == 0 else 0
                if rate > 0:  # or else the density vanishes faster than any power
                    add(row, 0, rate)
        return weights

    def check_resolved(self) -> None:
        """Raise unless the nodes found all the mass, as a summary of the law's shape needs."""
        if not abs(self._log_mass) < MOST_LOST_MASS:
            raise ValueError(
                "the law is narrower than the smallest double, so its shape cannot be resolved: "
                "use a larger scale"
            )

    def moment(self, about: Position, order: float) -> Signed:
        """E (X - about)^order."""
        sign, log = self._powers(self._distances(about), about, order)
        total = Signed(sign, log + self._with_remainders(order)).total()
        return Signed(total.sign, total.log - self._log_mass)

    def mean(self) -> Position:
        """The mean, with more digits than a double has, for central moments about it."""
        return self.pivot + self.moment(self.pivot, 1).position()

    def entropy(self) -> float:
        """-E log f(X). What lies beyond the ends of t's range is too small to count here."""
        self.check_resolved()
        ray, log_d = self.panels.ray[:, None], self.panels.log_d
        log_speed = np.where(self.singular[ray], log_d, np.logaddexp(log_d, self.log_length[ray]))
        weights = np.exp(self.panels.log_weight) * (1 + self.folded[ray])
        terms = np.where(weights > 0, weights * (log_speed - self.panels.log_f), 0)
        return float(terms.sum() / weights.sum())
