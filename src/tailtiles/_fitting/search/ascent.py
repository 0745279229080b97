"""Newton's method, up to the nearest peak of a likelihood.

What costs is each new shape, and an optimiser that knows nothing of that, as SciPy's, tries ten
times as many.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from ..._base.arguments import Array
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from .coordinates import Coordinates, near_light_boundaries
from .quadratic import Quadratic, quadratic_model, triangular

TOLERANCE = 2e-4  # the log-likelihood that may be left to gain at a peak
FLAT_ERROR = 10.0  # a standard error, in trust regions, that shows a direction without curvature
# A fall in log-likelihood at a nearby boundary, which shows that the data need a faint power law.
CLIFF = 1.0
# A start keeps this angle from a boundary, where the gradient is 0 whether or not it is a peak.
START_MARGIN = 0.03
# The last Hessian's differences are so much shorter than the search's. It is taken for rounding
# noise if it differs from the search's by more than this ratio.
FINE_DIFFERENCE, MOST_CORRECTION = 0.2, 5.0
# Along a ridge that bends it changes even within the tolerance, so it is taken again after a step.
FINE_HESSIANS, FINE_TOLERANCE = 2, 1e-5
MOST_ITERATIONS, MOST_HALVINGS = 80, 14
# Iterations that gain nothing while their basis is still growing, as on the cusp of a spike.
MOST_STALLS = 6


class Ascent:
    """A point on its way up.

    It can climb a thinned sample's likelihood and then a fuller one's. It keeps the basis of its
    differences between them, which spares the first iteration on the second.
    """

    def __init__(
        self, space: Space, start: Parameters, spread: float, tail: Callable[[Parameters], int]
    ) -> None:
        """`tail` gives the side of a law's far tail that the data lie in, or 0."""
        self.spread, self.tail = spread, tail
        self.value = -math.inf
        self.steps, self.converged, self.was_futile = 0, False, False  # in the last climb
        # R in the coordinates' covariance R R^T, from the last Hessian.
        self.coordinate_covariance_factor: Array = np.empty((0, 0))
        self._recentre(space, start, START_MARGIN)

    def _recentre(self, space: Space, p: Parameters, margin: float = 0.0) -> None:
        self.coordinates = Coordinates(space, p, self.tail(space.admit(p)))
        self._move_to(self.coordinates.inside(margin))
        self._basis: Array | None = None

    def _move_to(self, u: Array) -> None:
        self.u, self.parameters = u, self.coordinates.at(u)

    @property
    def space(self) -> Space:
        """Where it may go."""
        return self.coordinates.space

    @property
    def _trust_region(self) -> Array:
        return self.coordinates.trust_region(max(self.parameters.scale, self.spread))

    @property
    def covariance_factor(self) -> dict[str, Array]:
        """The rows of R in the free parameters' covariance R R^T; NaN unless it has converged."""
        unknown = np.full((len(self.u),) * 2, np.nan)
        factor = self.coordinate_covariance_factor if self.converged else unknown
        rows = self.coordinates.jacobian(self.u)[:, None] * factor
        return dict(zip(self.coordinates.names, rows, strict=True))

    @property
    def is_flat(self) -> bool:
        """Whether it ended where some direction, other than beta's alone, has no curvature."""
        errors = np.linalg.norm(self.coordinate_covariance_factor, axis=1)
        errors /= self._trust_region
        named = zip(self.coordinates.names, errors, strict=True)
        return any(error > FLAT_ERROR for name, error in named if name != "beta")

    def hold(self, space: Space, p: Parameters, value: float) -> None:
        """Move from a peak to p, which is as good as the same, and hold what that space holds."""
        factor = self.coordinate_covariance_factor
        for k, name in enumerate(self.coordinates.names):
            if name in space.held:  # the others' covariance, given this one
                factor = factor - np.outer(factor @ factor[k], factor[k]) / (factor[k] @ factor[k])
        self.coordinate_covariance_factor, self.value = factor, value
        rows = self.covariance_factor
        self._recentre(space, p)
        shape = len(self.u), factor.shape[1]
        kept = np.reshape([rows[name] for name in self.coordinates.names], shape)
        self.coordinate_covariance_factor = kept / self.coordinates.jacobian(self.u)[:, None]

    def refine_covariance(self, likelihood: Likelihood) -> None:
        """Take the Hessian once more, at the peak itself and with shorter differences.

        Few or truncated observations leave a ridge that bends. The search's straight differences
        run off its crest, which overstates the curvature, and its last Hessian is a step old.
        """
        if not (self.converged and len(self.u)):
            return
        self.value = likelihood(self.parameters)
        gain = functools.partial(self._gain, likelihood)
        for _ in range(FINE_HESSIANS):
            basis = FINE_DIFFERENCE * triangular(self.coordinate_covariance_factor)
            trust_region = self._trust_region
            if (model := quadratic_model(gain, basis, trust_region)) is None:
                return
            ratios = model.curvatures / FINE_DIFFERENCE**2
            if not (ratios.min() > 1 / MOST_CORRECTION and ratios.max() < MOST_CORRECTION):
                return
            self.coordinate_covariance_factor = model.covariance_factor
            if model.predicted_gain < FINE_TOLERANCE:
                return
            self._backtrack(likelihood, model.step(trust_region), 1)

    def _gain(self, likelihood: Likelihood, step: Array) -> float:
        return likelihood(self.coordinates.at(self.u + step)) - self.value

    def _backtrack(self, likelihood: Likelihood, step: Array, tries: int) -> float:
        """Take the step, halved until it gains anything. Returns the gain."""
        for _ in range(tries):
            if (gain := self._gain(likelihood, step)) > 0:
                self._move_to(self.u + step)
                self.value += gain
                return gain
            step = step / 2
        return 0.0

    def _model(self, likelihood: Likelihood) -> Quadratic | None:
        """That of the likelihood here, along the basis that the last one has left."""
        if self._needs_recentring(likelihood):
            self._recentre(self.space, self.parameters)
        trust_region, basis = self._trust_region, self._basis
        if basis is None:
            basis = np.diag(np.minimum(trust_region, 1 / math.sqrt(likelihood.total)))
        model = quadratic_model(functools.partial(self._gain, likelihood), basis, trust_region)
        if model:
            self._basis = model.next_basis
            self.coordinate_covariance_factor = model.covariance_factor
        return model

    def _needs_recentring(self, likelihood: Likelihood) -> bool:
        """Whether the coordinates no longer suit, or one should now become logarithmic."""
        p = self.parameters
        return not self.coordinates.suits(p) or any(
            name not in self.coordinates.light_boundaries
            and likelihood(p.moved(**{name: boundary})) < self.value - CLIFF
            for name, boundary in near_light_boundaries(self.space, p, self.tail(p)).items()
        )

    def climb(
        self,
        likelihood: Likelihood,
        tolerance: float,
        is_futile: Callable[["Ascent"], bool] | None = None,
    ) -> "Ascent":
        """Until no more than the tolerance is left to gain, or going on `is_futile`."""
        self.value, stalls = likelihood(self.parameters), 0
        self.steps, self.converged, self.was_futile = 0, not len(self.u), False
        if self.value == -math.inf:
            return self
        while not self.converged and self.steps < MOST_ITERATIONS and stalls <= MOST_STALLS:
            self.was_futile = bool(is_futile and is_futile(self))
            if self.was_futile or not (model := self._model(likelihood)):
                break
            is_level = model.is_accurate and model.predicted_gain < tolerance
            self.converged = is_level and model.is_concave
            tries = 1 if self.converged else MOST_HALVINGS
            gain = self._backtrack(likelihood, model.step(self._trust_region), tries)
            self.steps += 1
            if model.is_accurate and not gain:
                break
            stalls += gain < tolerance and not model.is_accurate
        return self
