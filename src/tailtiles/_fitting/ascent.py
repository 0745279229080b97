"""Newton's method, up to the nearest peak of a likelihood.

SciPy's optimisers need ten times as many interpolants. Here, differences are taken along directions
that the last round found to be uncorrelated and one standard error long, which keeps them accurate
on a narrow ridge. The directions are triangular, so that only five in a round need a new shape.
"""

import functools
import itertools
import math

import numpy as np

from .._base.arguments import Array
from .chart import Chart
from .likelihood import Likelihood
from .parameters import Parameters, Space

DIFFERENCE = 0.02  # along a direction
FLAT = 1e-3  # a curvature along the directions that is no more than noise
FLAT_ERROR = 10.0  # a standard error, in longest steps, that shows such a curvature
STEEPEST = 30.0  # a curvature above this shows that the directions were too long to trust
# After so small a gain, with so many observations, the curvature is as it was to a per cent or two.
SMALL_GAIN, MANY = 0.02, 1000
START_MARGIN = 0.03  # from a boundary, where the slope is 0 whether or not it is a peak
ROUNDS, HALVINGS, SHRINKINGS = 80, 14, 12
SHRINK = 16  # the directions, where the likelihood is 0 within a difference
DAMPINGS = np.r_[0, np.geomspace(1e-4, 1e12, 54)]


class Ascent:
    """A point on its way up. It may go on from one likelihood to a finer one."""

    def __init__(self, space: Space, start: Parameters, spread: float) -> None:
        self.space, self.spread = space, spread
        self.value, self.converged = -math.inf, False
        self._root: Array = np.empty((0, 0))  # R, in the coordinates
        self._rechart(start, START_MARGIN)

    def _rechart(self, p: Parameters, margin: float = 0.0) -> None:
        self.chart = Chart(self.space, p)
        self.u = self.chart.inside(margin)
        self.directions: Array | None = None  # columns

    @property
    def parameters(self) -> Parameters:
        """Where it stands."""
        return self.chart.at(self.u)

    @property
    def root_covariance(self) -> Array:
        """R in the covariance R R^T of `chart.names`, by the last round's curvature."""
        root = self._root if self.converged else np.full((len(self.u),) * 2, np.nan)
        return self.chart.slopes(self.u)[:, None] * root

    @property
    def is_flat(self) -> bool:
        """Whether it ended where some direction, other than beta's alone, has no curvature."""
        errors = np.linalg.norm(self._root, axis=1) / self.chart.longest_steps(self.u, self.spread)
        return any(
            e > FLAT_ERROR
            for e, name in zip(errors, self.chart.names, strict=True)
            if name != "beta"
        )

    def hold(self, space: Space, p: Parameters, value: float) -> None:
        """Move from a peak to p, which is as good as the same, and hold what that space holds."""
        root = self._root
        for row, name in zip(root, self.chart.names, strict=True):
            if name in space.held:  # the others' covariance, given this one
                root -= np.outer(root @ row, row) / (row @ row)
        rows = dict(zip(self.chart.names, self.root_covariance, strict=True))
        self.space, self.value = space, value
        self._rechart(p)
        kept = np.reshape([rows[name] for name in self.chart.names], (len(self.u), root.shape[1]))
        self._root = kept / self.chart.slopes(self.u)[:, None]

    def _rise(self, likelihood: Likelihood, direction: Array) -> float:
        return likelihood(self.chart.at(self.u + DIFFERENCE * direction)) - self.value

    def _derivatives(self, likelihood: Likelihood, directions: Array) -> tuple[Array, Array]:
        """The slope, and minus the second derivatives, along the directions."""
        steps, rise = directions.T, functools.partial(self._rise, likelihood)
        ahead, behind = np.array([(rise(step), rise(-step)) for step in steps]).T
        curvature = np.diag(-ahead - behind)
        for i, j in itertools.combinations(range(len(steps)), 2):
            curvature[i, j] = curvature[j, i] = ahead[i] + ahead[j] - rise(steps[i] + steps[j])
        return (ahead - behind) / (2 * DIFFERENCE), curvature / DIFFERENCE**2

    def _survey(self, likelihood: Likelihood, longest: Array) -> tuple[Array, Array, Array] | None:
        """The slope and curvature along the curvature's own axes, and those axes."""
        if self.directions is None:
            self.directions = np.diag(np.minimum(longest, 1 / math.sqrt(likelihood.total)))
        for _ in range(SHRINKINGS):
            directions = self.directions
            slope, curvature = self._derivatives(likelihood, directions)
            if not np.isfinite(curvature).all():
                self.directions = directions / SHRINK
                continue
            bends, axes = np.linalg.eigh(curvature)
            stiffness = np.sqrt(np.maximum(abs(bends), FLAT))
            self._root = directions @ axes / stiffness
            triangle = np.linalg.qr(stiffness[:, None] * axes.T)[1]
            directions = directions @ np.linalg.inv(triangle)
            too_long = np.maximum(abs(directions / longest[:, None]).max(0), 1)
            old, self.directions = self.directions, np.triu(directions) / too_long
            if abs(bends).max() < STEEPEST:
                return axes.T @ slope, bends, old @ axes
        return None

    def _step(self, slope: Array, bends: Array, axes: Array, longest: Array) -> Array:
        """Newton's, uphill along every axis, and damped until it is short enough."""
        stiffness, relative = np.maximum(abs(bends), FLAT), axes / longest[:, None]
        push = np.where(
            bends < -FLAT, np.copysign(np.maximum(abs(slope), np.sqrt(stiffness)), slope), slope
        )
        for damping in DAMPINGS:
            lengths = np.linalg.solve(np.diag(stiffness) + damping * relative.T @ relative, push)
            if abs(relative @ lengths).max() <= 1:
                break
        step: Array = axes @ lengths
        return step

    def _finish(self, likelihood: Likelihood, tolerance: float) -> bool:
        """Take the last step by the last round's curvature, at half the cost, if it is short."""
        directions = np.flip(np.linalg.qr(self._root[::-1].T)[1].T)  # triangular, again
        rises = np.array([self._rise(likelihood, direction) for direction in directions.T])
        slope = rises / DIFFERENCE + DIFFERENCE / 2
        is_short = bool(slope @ slope / 2 < tolerance)
        if is_short:
            self._advance(likelihood, directions @ slope, 1)
        return is_short

    def _advance(self, likelihood: Likelihood, step: Array, tries: int) -> bool:
        for _ in range(tries):
            value = likelihood(self.chart.at(self.u + step))
            if value > self.value:
                self.u, self.value = self.u + step, value
                return True
            step = step / 2
        return False

    def climb(self, likelihood: Likelihood, tolerance: float) -> "Ascent":
        """Until no more than the tolerance is left to gain."""
        self.value = likelihood(self.parameters)
        self.converged = not len(self.u)
        if self.converged or self.value == -math.inf:
            return self
        for _ in range(ROUNDS):
            if not self.chart.serves(self.parameters):
                self._rechart(self.parameters)
            longest = self.chart.longest_steps(self.u, self.spread)
            if (survey := self._survey(likelihood, longest)) is None:
                break
            slope, bends, axes = survey
            is_level = np.sum(slope**2 / np.maximum(abs(bends), FLAT)) / 2 < tolerance
            is_peak = is_level and bends.min() > -FLAT
            before = self.value
            step = self._step(slope, bends, axes, longest)
            rose = self._advance(likelihood, step, 1 if is_peak else HALVINGS)
            self.converged = bool(is_peak or (is_level and self.value - before < tolerance))
            is_near = self.value - before < SMALL_GAIN and likelihood.total >= MANY
            if rose and is_near and not self.converged and bends.min() > 1 / STEEPEST:
                self.converged = self._finish(likelihood, tolerance)
            if self.converged or not rose:
                break
        return self
