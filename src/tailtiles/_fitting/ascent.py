"""Newton's method, up to the nearest peak of a likelihood.

An optimiser that knows nothing of shapes, as SciPy's, needs ten times as many interpolants.
"""

import functools
import math

import numpy as np

from .._base.arguments import Array
from .chart import Chart
from .likelihood import Likelihood
from .parameters import Parameters, Space
from .survey import FLAT, STEEPEST, Survey, survey

FLAT_ERROR = 10.0  # a standard error, in longest steps, that shows a direction without curvature
# After so small a gain, with so many observations, the curvature is as it was to a per cent or two.
SMALL_GAIN, MANY = 0.02, 1000
START_MARGIN = 0.03  # from a boundary, where the slope is 0 whether or not it is a peak
ROUNDS, HALVINGS = 80, 14
MOST_STALLS = 6  # rounds that gain nothing, while their directions are still growing


class Ascent:
    """A point on its way up. It may go on from one likelihood to a finer one."""

    def __init__(self, space: Space, start: Parameters, spread: float) -> None:
        self.spread = spread
        self.value, self.converged = -math.inf, False
        self._root: Array = np.empty((0, 0))  # the last survey's
        self._rechart(space, start, START_MARGIN)

    def _rechart(self, space: Space, p: Parameters, margin: float = 0.0) -> None:
        self.chart = Chart(space, p)
        self.u = self.chart.inside(margin)
        self._directions: Array | None = None

    @property
    def space(self) -> Space:
        """Where it may go."""
        return self.chart.space

    @property
    def parameters(self) -> Parameters:
        """Where it stands."""
        return self.chart.at(self.u)

    @property
    def root_covariance(self) -> dict[str, Array]:
        """The rows of R in the free parameters' covariance R R^T; NaN unless it has converged."""
        root = self._root if self.converged else np.full((len(self.u),) * 2, np.nan)
        return dict(zip(self.chart.names, self.chart.slopes(self.u)[:, None] * root, strict=True))

    @property
    def is_flat(self) -> bool:
        """Whether it ended where some direction, other than beta's alone, has no curvature."""
        errors = np.linalg.norm(self._root, axis=1) / self.chart.longest_steps(self.u, self.spread)
        named = zip(self.chart.names, errors, strict=True)
        return any(error > FLAT_ERROR for name, error in named if name != "beta")

    def hold(self, space: Space, p: Parameters, value: float) -> None:
        """Move from a peak to p, which is as good as the same, and hold what that space holds."""
        for k, name in enumerate(self.chart.names):
            if name in space.held:  # the others' covariance, given this one
                row = self._root[k]
                self._root = self._root - np.outer(self._root @ row, row) / (row @ row)
        rows, columns = self.root_covariance, self._root.shape[1]
        self.value = value
        self._rechart(space, p)
        kept = np.reshape([rows[name] for name in self.chart.names], (len(self.u), columns))
        self._root = kept / self.chart.slopes(self.u)[:, None]

    def _rise(self, likelihood: Likelihood, step: Array) -> float:
        return likelihood(self.chart.at(self.u + step)) - self.value

    def _advance(self, likelihood: Likelihood, step: Array, tries: int) -> float:
        """Take the step, or a part of it, if that gains anything. Returns the gain."""
        for _ in range(tries):
            if (gain := self._rise(likelihood, step)) > 0:
                self.u, self.value = self.u + step, self.value + gain
                return gain
            step = step / 2
        return 0.0

    def _round(
        self, likelihood: Likelihood, here: Survey, longest: Array, tolerance: float
    ) -> bool:
        """Take a step. Returns whether that reaches the peak."""
        is_level = here.is_trusted and here.gain < tolerance
        is_peak = is_level and here.bends.min() > -FLAT
        gain = self._advance(likelihood, here.step(longest), 1 if is_peak else HALVINGS)
        if is_peak or (is_level and gain < tolerance):
            return True
        if not (
            0 < gain < SMALL_GAIN and likelihood.total >= MANY and here.bends.min() > 1 / STEEPEST
        ):
            return False
        step, left = here.next_step(functools.partial(self._rise, likelihood))
        if left < tolerance:
            self._advance(likelihood, step, 1)
        return left < tolerance

    def climb(self, likelihood: Likelihood, tolerance: float) -> "Ascent":
        """Until no more than the tolerance is left to gain."""
        self.value, self.converged, stalls = likelihood(self.parameters), not len(self.u), 0
        for _ in range(ROUNDS):
            if self.converged or self.value == -math.inf or stalls > MOST_STALLS:
                break
            if not self.chart.serves(self.parameters):
                self._rechart(self.space, self.parameters)
            longest, before = self.chart.longest_steps(self.u, self.spread), self.value
            if self._directions is None:
                self._directions = np.diag(np.minimum(longest, 1 / math.sqrt(likelihood.total)))
            here = survey(functools.partial(self._rise, likelihood), self._directions, longest)
            if here is None:
                break
            self._directions, self._root = here.next_directions, here.root
            self.converged = self._round(likelihood, here, longest, tolerance)
            if self.value == before and here.is_trusted:
                break
            stalls += self.value - before < tolerance and not here.is_trusted
        return self
