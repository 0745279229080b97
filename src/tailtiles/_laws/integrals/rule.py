"""An adaptive quadrature over a law's rays. Everything is held as its logarithm.

Along a ray, d = length (e^t - 1), where `length` is the distance over which the density first
changes. From an anchor where the integrand is singular, d = length e^t. Past the ends of t's range
the integrand is a power of d, to rounding, and its integral is added in closed form.
"""

import itertools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..distribution import WithDistribution
from .rays import rays_of
from .signed import Signed, log_size

NODE_COUNT = 24
TOLERANCE = 1e-11  # of a panel's last Chebyshev terms, over the whole integral
SETTLED = 40.0  # e to minus this is lost in rounding
LEAST_T = 2.0**-200  # stands for t = 0, where log d is infinite
FIRST_WIDTH = 2.0  # of a panel, in t; each next one is about twice as wide
MOST_ROUNDS, MOST_HALVINGS = 64, 512  # the second, beyond one for each panel there is at first


def _lobatto() -> tuple[Array, Array]:
    """Gauss's rule with nodes at both ends, where a light tail may hold all of a panel's mass."""
    top = legendre.Legendre.basis(NODE_COUNT - 1)
    inner = top.deriv().roots()
    inner -= top.deriv()(inner) / top.deriv(2)(inner)
    nodes = np.r_[-1, inner, 1]
    return nodes, 2 / (NODE_COUNT * (NODE_COUNT - 1) * top(nodes) ** 2)


NODES, WEIGHTS = _lobatto()
LAST_TERMS = np.linalg.inv(chebyshev.chebvander(NODES, NODE_COUNT - 1))[-3:].T


class Panels(NamedTuple):
    """A row for each panel; `log_d` and `log_f` have a column for each node."""

    ray: NDArray[np.intp]
    start: Array
    end: Array
    log_d: Array
    log_f: Array  # the density per unit of t


def _ladder(start: float, end: float, origins: set[float]) -> list[float]:
    """Edges from start to end, which are the closer together the nearer they are to an origin."""
    edges = {start, end}
    for origin, side in itertools.product(origins, (-1, 1)):
        room = min(
            [
                abs(other - origin) / 2
                for other in origins - {origin}
                if (other - origin) * side > 0
            ],
            default=end - start,
        )
        step = 0.0
        while step <= room:
            edges.add(min(max(origin + side * step, start), end))
            step = 2 * step + FIRST_WIDTH
    return sorted(edges)


class Rule:
    """Nodes and weights that serve the moments up to one order. Its moments converge."""

    def __init__(self, law: WithDistribution, order: float, kind: str) -> None:
        self.law, self.absolute = law, kind == "absolute"
        self.zero, self.centre = law._branches.zero, law._branches.centre
        self.rays = rays = rays_of(law, absolute=self.absolute)
        self.table = np.array(
            [(hi := float(r.anchor), float(r.anchor - Fraction(hi)), r.direction) for r in rays]
        )
        self.folded = np.array([ray.folded for ray in rays])
        self.singular = np.array([self._is_singular(ray.anchor) for ray in rays])
        self.log_length = self._log_lengths()
        edges = [self._edges(k) for k in range(len(rays))]
        self.first, self.last = np.array([(e[0], e[-1]) for e in edges]).T
        self.panels = self._panels(
            np.repeat(np.arange(len(rays)), [len(e) - 1 for e in edges]),
            np.concatenate([e[:-1] for e in edges]),
            np.concatenate([e[1:] for e in edges]),
        )
        # Moments about the anchor with the most mass lose no digits on their way to the mean.
        heaviest = rays[self.panels.ray[self._log_weights().max(1).argmax()]]
        self.pivot = self.zero if heaviest.folded else heaviest.anchor
        if kind == "central":
            self._refine(self.pivot, {0, min(order, 1), min(order, 2), order})
        else:
            self._refine(Fraction(0), {0, order})
        self._log_mass = self._sum(self.pivot, 0).log

    def _is_singular(self, x: Fraction) -> bool:
        return (x == self.zero and self.law.alpha < 1) or (x == 0 and self.absolute)

    def _log_lengths(self) -> Array:
        log_scale = math.log(self.law.scale)
        lengths = []
        for ray in self.rays:
            away = min(abs(ray.anchor - self.zero), abs(ray.anchor - self.centre))
            to_singular = [ray.anchor - x for x in (self.zero, Fraction(0)) if self._is_singular(x)]
            lengths.append(
                min(
                    ray.log_reach,
                    np.logaddexp(log_size(away), log_scale),
                    *(log_size(distance) for distance in to_singular if distance),
                    math.inf,
                )
            )
        log_d = np.array(lengths)[:, None] + math.log(LEAST_T)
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
            spread += Fraction(self.law.scale) + self.absolute * abs(ray.anchor)
            log_reach = log_size(spread) + settled
        end, bulk = log_reach - log_length, log_scale - log_length
        if self.singular[k]:
            at_zero = ray.anchor == self.zero
            start = min(0, bulk + self._log_flat()) - settled if at_zero else -SETTLED
        else:
            start, end = 0.0, float(np.logaddexp(0, end))
        return _ladder(start, end, {0.0, bulk} if SETTLED < bulk < end else {0.0})

    def _panels(self, ray: NDArray[np.intp], start: Array, end: Array) -> Panels:
        t = start[:, None] + (end - start)[:, None] * ((NODES + 1) / 2)
        # log(d / (length e^t)), which is also minus the logarithm of the slope of log d in t.
        lag = np.where(self.singular[ray, None], 0, np.log(-np.expm1(-np.maximum(t, LEAST_T))))
        log_d = self.log_length[ray, None] + t + lag
        log_f = self.law._distribution.on_rays(self.table[ray], log_d) - lag
        return Panels(ray, start, end, log_d, log_f)

    def _log_weights(self) -> Array:
        panels = self.panels
        weights: Array = panels.log_f + np.log((panels.end - panels.start)[:, None] * (WEIGHTS / 2))
        return weights

    def _powers(self, about: Fraction, order: float, offsets: Signed) -> Signed:
        """(x - about)^order at the nodes, with that at the mirror image added for a folded one."""
        ray, log_d = self.panels.ray[:, None], self.panels.log_d
        folded = self.folded[ray]
        if order == 0:
            return Signed(np.ones_like(log_d), np.broadcast_to(folded * math.log(2), log_d.shape))
        y = Signed(offsets.sign[ray], offsets.log[ray]).plus(Signed(self.table[ray, 2], log_d))
        powers = Signed(abs(y.sign) if self.absolute else y.sign**order, order * y.log)
        if not folded.any():
            return powers
        # There, y is the distance to the farther image, and the nearer lies at (1 - u) y.
        shift = about - self.zero
        u = np.minimum(np.exp(log_size(2 * shift) - y.log), 2) if shift else np.zeros(1)
        log_nearer = order * np.log1p(-np.minimum(u, 2 - u))
        cancels = (u < 1) & (order % 2 == 1)
        both = np.where(cancels, -np.expm1(log_nearer), 1 + np.exp(log_nearer))
        sign = -1.0 if shift > 0 and order % 2 else 1.0
        return Signed(
            np.where(folded, sign, powers.sign), powers.log + np.where(folded, np.log(both), 0)
        )

    def _offsets(self, about: Fraction) -> Signed:
        farther = self.zero - abs(about - self.zero)
        return Signed.of([ray.anchor - (farther if ray.folded else about) for ray in self.rays])

    def _refine(self, about: Fraction, orders: set[float]) -> None:
        offsets, most = self._offsets(about), 2 * len(self.panels.ray) + MOST_HALVINGS
        for _ in range(MOST_ROUNDS):
            panels = self.panels
            half, rough = (panels.end - panels.start) / 2, np.zeros(len(panels.ray), bool)
            for order in orders:
                sign, log = self._powers(about, order, offsets)
                log = log + panels.log_f
                values = sign * np.exp(log - log.max())
                error = half * abs(values @ LAST_TERMS).sum(1)
                rough |= error > TOLERANCE * (half @ abs(values) @ WEIGHTS)
            if not rough.any() or len(rough) > most:
                return
            start, end = panels.start[rough], panels.end[rough]
            middle = start + half[rough]
            halves = self._panels(
                np.tile(panels.ray[rough], 2), np.append(start, middle), np.append(middle, end)
            )
            self.panels = Panels(
                *(
                    np.concatenate([old[~rough], new])
                    for old, new in zip(panels, halves, strict=True)
                )
            )

    def _with_remainders(self, order: float) -> Array:
        """The log weights, where a node at an end of t's range also stands for all beyond it."""
        panels, alpha, weights = self.panels, self.law.alpha, self._log_weights()
        for row in np.flatnonzero(panels.end == self.last[panels.ray]):
            ray = self.rays[panels.ray[row]]
            if math.isinf(ray.log_reach) and self.law._branches.is_heavy(ray.direction):
                rate = alpha - (order - (ray.folded and order % 2))
                weights[row, -1] = np.logaddexp(
                    weights[row, -1], panels.log_f[row, -1] - np.log(rate)
                )
        for row in np.flatnonzero(
            (panels.start == self.first[panels.ray]) & self.singular[panels.ray]
        ):
            ray = self.rays[panels.ray[row]]
            rate = alpha if ray.anchor == self.zero and not self.law._branches.is_stable else 1
            rate += order if self.absolute and ray.anchor == 0 else 0
            if rate > 0:  # or else the density vanishes faster than any power
                weights[row, 0] = np.logaddexp(weights[row, 0], panels.log_f[row, 0] - np.log(rate))
        return weights

    def _sum(self, about: Fraction, order: float) -> Signed:
        powers = self._powers(about, order, self._offsets(about))
        return Signed(powers.sign, powers.log + self._with_remainders(order)).total()

    def moment(self, about: Fraction, order: float) -> Signed:
        """E (X - about)^order."""
        total = self._sum(about, order)
        return Signed(total.sign, total.log - self._log_mass)

    def mean(self) -> Fraction:
        """With more digits than a double has, for central moments to be taken about it."""
        return self.pivot + self.moment(self.pivot, 1).exact()

    def entropy(self) -> float:
        """The remainders are too small to count here."""
        ray, log_d = self.panels.ray[:, None], self.panels.log_d
        log_speed = np.where(self.singular[ray], log_d, np.logaddexp(log_d, self.log_length[ray]))
        weights = np.exp(self._log_weights()) * (1 + self.folded[ray])
        terms = np.where(weights > 0, weights * (log_speed - self.panels.log_f), 0)
        return float(terms.sum() / weights.sum())
