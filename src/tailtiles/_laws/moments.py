"""Moments, entropy and mode, from a quadrature that knows where a law's mass lies."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from .._base.arguments import Array
from .._base.caller import quiet
from .._base.regions import contains

FARTHEST = 2.0**1022
NODES = 16  # to a panel


class Moments:
    """Those that diverge are infinite, or NaN if they do so with both signs."""

    def __init__(self, law: Any) -> None:
        self.law = law

    def _edges(self) -> Array:
        """The bounds, the quantiles, and every octave of the distance from z = 0."""
        law, octaves = self.law, 2.0 ** np.arange(-1074, 1023)
        q = 1 / (1 + np.exp(np.sinh(np.linspace(0, 7.2, 100))))
        zero = law._branches.zero
        parts = np.ravel(law.intervals), law.ppf(q), law.isf(q), zero - octaves, zero + octaves
        return np.unique(np.clip(np.concatenate(parts), -FARTHEST, FARTHEST))

    @cached_property
    def _rule(self) -> tuple[Array, Array, Array]:
        """Nodes in order, and the logarithms of their densities and of their probabilities."""
        edges, (nodes, weights) = self._edges(), np.polynomial.legendre.leggauss(NODES)
        inside = contains(self.law.intervals, edges[:-1] + np.diff(edges) / 2)
        start, width = edges[:-1][inside, None], np.diff(edges)[inside, None]
        x = (start + width * ((nodes + 1) / 2)).ravel()
        log_f = self.law.logpdf(x)
        log_p = log_f + (np.log(width) + np.log(weights / 2)).ravel()
        kept = np.isfinite(log_p)
        return x[kept], log_f[kept], log_p[kept]

    @property
    def _unresolved(self) -> float:
        """The probability that lies between doubles, or beyond them."""
        return 1 - float(np.exp(self._rule[2]).sum())

    def _beyond(self, side: int, order: int) -> float:
        """The part of a moment that lies in a power law past the last node."""
        law = self.law
        if math.isfinite(law.support()[side > 0]) or not law._branches.is_heavy(side):
            return 0.0
        if order >= law.alpha:
            return math.inf if side > 0 or order % 2 == 0 else -math.inf
        log_p = law.logsf(FARTHEST) if side > 0 else law.logcdf(-FARTHEST)
        return float(side * math.exp(log_p + math.log(FARTHEST)) * law.alpha / (law.alpha - 1))

    def _about(self, centre: float, order: int) -> float:
        if order == 0:
            return 1.0
        beyond = self._beyond(-1, order) + self._beyond(1, order)
        if not math.isfinite(beyond):
            return beyond
        x, log_f, log_p = self._rule
        offset = x - centre
        terms = np.sign(offset) ** order * np.exp(order * np.log(abs(offset)) + log_p)
        # What the doubles cannot resolve lies at the peak of the density.
        return float(terms.sum() + self._unresolved * offset[log_f.argmax()] ** order + beyond)

    @quiet
    def moment(self, order: int, kind: str) -> float:
        """A raw, central or standardized moment."""
        order = int(order)
        if kind == "raw" and order != 1:
            return self._about(0, order)
        median = float(np.clip(self.law.ppf(0.5), -FARTHEST, FARTHEST))
        mean = median + self._about(median, 1)
        if kind == "raw":
            return mean
        if order and not math.isfinite(mean):
            return abs(mean) if (order, kind) == (2, "central") else math.nan
        central = 0.0 if order == 1 else self._about(mean, order)
        if kind == "central":
            return central
        return float(central / np.float64(self._about(mean, 2)) ** (order / 2))

    @quiet
    def entropy(self) -> float:
        """The differential entropy; NaN if doubles do not resolve the law."""
        _, log_f, log_p = self._rule
        return float(-np.exp(log_p) @ log_f) if abs(self._unresolved) < 1e-9 else math.nan

    @quiet
    def mode(self) -> float:
        """Where the density is greatest."""
        bounds = np.ravel(self.law.intervals)
        x = np.union1d(self._rule[0], bounds[np.isfinite(bounds)])
        for _ in range(8):
            best = int(self.law.logpdf(x).argmax())
            mode = float(x[best])
            x = np.union1d(np.linspace(x[max(best - 1, 0)], x[min(best + 1, len(x) - 1)], 21), mode)
        return mode
