"""Newton's method, up to the nearest peak of a likelihood.

An optimiser that knows nothing of shapes, as SciPy's, needs ten times as many interpolants.
"""

import functools
import math

import numpy as np

from .._base.arguments import Array
from .coordinates import Coordinates
from .likelihood import Likelihood
from .parameters import Parameters, Space
from .quadratic import LEAST_CURVATURE, MOST_CURVATURE, Quadratic, quadratic_model

FLAT_ERROR = 10.0  # a standard error, in longest steps, that shows a direction without curvature
# After so small a gain, with so many observations, the curvature is as it was to a per cent or two.
SMALL_GAIN, MANY = 0.02, 1000
START_MARGIN = 0.03  # from a boundary, where the slope is 0 whether or not it is a peak
MOST_ITERATIONS, HALVINGS = 80, 14
MOST_STALLS = 6  # rounds that gain nothing, while their directions are still growing


class Ascent:
    """A point on its way up. It may go on from one likelihood to a finer one."""

    def __init__(self, space: Space, start: Parameters, spread: float) -> None:
        self.spread = spread
        self.value, self.converged = -math.inf, False
        self._factor: Array = np.empty((0, 0))  # the last Hessian's
        self._recentre(space, start, START_MARGIN)

    def _recentre(self, space: Space, p: Parameters, margin: float = 0.0) -> None:
        self.coordinates = Coordinates(space, p)
        self.u = self.coordinates.inside(margin)
        self._basis: Array | None = None

    @property
    def space(self) -> Space:
        """Where it may go."""
        return self.coordinates.space

    @property
    def parameters(self) -> Parameters:
        """Where it stands."""
        return self.coordinates.at(self.u)

    @property
    def covariance_factor(self) -> dict[str, Array]:
        """The rows of R in the free parameters' covariance R R^T; NaN unless it has converged."""
        root = self._factor if self.converged else np.full((len(self.u),) * 2, np.nan)
        return dict(
            zip(
                self.coordinates.names,
                self.coordinates.jacobian(self.u)[:, None] * root,
                strict=True,
            )
        )

    @property
    def is_flat(self) -> bool:
        """Whether it ended where some direction, other than beta's alone, has no curvature."""
        errors = np.linalg.norm(self._factor, axis=1) / self.coordinates.trust_region(
            self.u, self.spread
        )
        named = zip(self.coordinates.names, errors, strict=True)
        return any(error > FLAT_ERROR for name, error in named if name != "beta")

    def hold(self, space: Space, p: Parameters, value: float) -> None:
        """Move from a peak to p, which is as good as the same, and hold what that space holds."""
        for k, name in enumerate(self.coordinates.names):
            if name in space.held:  # the others' covariance, given this one
                row = self._factor[k]
                self._factor = self._factor - np.outer(self._factor @ row, row) / (row @ row)
        rows, columns = self.covariance_factor, self._factor.shape[1]
        self.value = value
        self._recentre(space, p)
        kept = np.reshape([rows[name] for name in self.coordinates.names], (len(self.u), columns))
        self._factor = kept / self.coordinates.jacobian(self.u)[:, None]

    def _gain(self, likelihood: Likelihood, step: Array) -> float:
        return likelihood(self.coordinates.at(self.u + step)) - self.value

    def _advance(self, likelihood: Likelihood, step: Array, tries: int) -> float:
        """Take the step, or a part of it, if that gains anything. Returns the gain."""
        for _ in range(tries):
            if (gain := self._gain(likelihood, step)) > 0:
                self.u, self.value = self.u + step, self.value + gain
                return gain
            step = step / 2
        return 0.0

    def _iterate(
        self, likelihood: Likelihood, model: Quadratic, trust_region: Array, tolerance: float
    ) -> bool:
        """Take a step. Returns whether that reaches the peak."""
        is_level = model.is_accurate and model.predicted_gain < tolerance
        is_peak = is_level and model.curvatures.min() > -LEAST_CURVATURE
        gain = self._advance(likelihood, model.step(trust_region), 1 if is_peak else HALVINGS)
        if is_peak or (is_level and gain < tolerance):
            return True
        if not (
            0 < gain < SMALL_GAIN
            and likelihood.total >= MANY
            and model.curvatures.min() > 1 / MOST_CURVATURE
        ):
            return False
        step, left = model.chord_step(functools.partial(self._gain, likelihood))
        if left < tolerance:
            self._advance(likelihood, step, 1)
        return left < tolerance

    def climb(self, likelihood: Likelihood, tolerance: float) -> "Ascent":
        """Until no more than the tolerance is left to gain."""
        self.value, self.converged, stalls = likelihood(self.parameters), not len(self.u), 0
        for _ in range(MOST_ITERATIONS):
            if self.converged or self.value == -math.inf or stalls > MOST_STALLS:
                break
            if not self.coordinates.suits(self.parameters):
                self._recentre(self.space, self.parameters)
            trust_region, before = self.coordinates.trust_region(self.u, self.spread), self.value
            if self._basis is None:
                self._basis = np.diag(np.minimum(trust_region, 1 / math.sqrt(likelihood.total)))
            model = quadratic_model(
                functools.partial(self._gain, likelihood), self._basis, trust_region
            )
            if model is None:
                break
            self._basis, self._factor = model.next_basis, model.covariance_factor
            self.converged = self._iterate(likelihood, model, trust_region, tolerance)
            if self.value == before and model.is_accurate:
                break
            stalls += self.value - before < tolerance and not model.is_accurate
        return self
