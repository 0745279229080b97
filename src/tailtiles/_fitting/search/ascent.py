"""Newton's method, up to the nearest peak of a likelihood.

Each iteration takes a quadratic model by differences, in coordinates without bounds, and steps to
the model's peak within a trust region. What costs is each new shape. An optimiser that knows
nothing of that, as SciPy's, tries ten times as many shapes.

With d free parameters, the coordinates u have shape (d,). A covariance is kept as a *factor* R with
d rows, so that it is R R^T, and cannot overflow where a scale is extreme.
"""

import functools
import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..._base.arguments import Array
from ..data.thinning import Quantiles
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from .coordinates import Coordinates, near_light_boundaries
from .quadratic import Quadratic, quadratic_model, triangular

IsFutile: TypeAlias = Callable[["Ascent"], bool]  # whether an ascent is bound for a known peak

TOLERANCE = 2e-4  # the log-likelihood that may be left to gain at a peak
# A standard error of so many trust regions shows a direction without curvature, and so no estimate.
FLAT_ERROR = 10.0
# A fall in log-likelihood at a nearby boundary, which shows that the data need a faint power law.
CLIFF = 1.0
# A start keeps this angle from a boundary, where the gradient is 0 whether or not it is a peak.
START_MARGIN = 0.03
# The last Hessian's differences are so much shorter than the search's. It is taken for rounding
# noise if it differs from the search's by more than this ratio.
FINE_DIFFERENCE, MOST_CORRECTION = 0.2, 5.0
# Along a ridge that bends, the Hessian changes even within TOLERANCE. So it is taken up to twice,
# with a step between, unless less than this is left to gain.
FINE_HESSIANS, FINE_TOLERANCE = 2, 1e-5
# A climb up a pole never ends by itself, and a step that is halved so often is lost in rounding.
MOST_ITERATIONS, MOST_HALVINGS = 80, 14
# A climb ends after so many iterations that gain nothing while their basis is still growing. On the
# cusp of a spike, it would else use up all its iterations.
MOST_STALLS = 6
# Beside a truncation, a skewed law's scale can grow without end, and its location in S0 with it.
# Beyond so many of the data's spreads, that location's rounding would move the law off the data.
MOST_S0_OFFSET = 1e9


class Ascent:
    """A point on its way up.

    It can climb a thinned sample's likelihood and then a fuller one's. It keeps the basis of its
    differences between them, which spares the first iteration on the second.
    """

    def __init__(self, space: Space, start: Parameters, quantiles: Quantiles) -> None:
        self.quantiles = quantiles
        self.value = -math.inf
        self.steps, self.converged, self.was_futile = 0, False, False  # in the last climb
        # R in the coordinates' covariance R R^T, from the last Hessian.
        self.coordinate_covariance_factor: Array = np.empty((0, 0))
        self._recentre(space.without_meaningless(), start, START_MARGIN)

    def _recentre(self, space: Space, p: Parameters, margin: float = 0.0) -> None:
        self.coordinates = Coordinates(space, p, self.quantiles)
        self._move_to(self.coordinates.inside(margin))
        self._basis: Array | None = None

    def _move_to(self, u: Array) -> None:
        self.u, self.parameters = u, self.coordinates.at(u)

    @property
    def space(self) -> Space:
        """The laws that the ascent may reach."""
        return self.coordinates.space

    @property
    def _trust_region(self) -> Array:
        # Beside a truncation the scale may vanish, and steps in loc must not vanish with it.
        least = self.quantiles.spread if self.quantiles.observations.is_truncated else 0.0
        return self.coordinates.trust_region(max(self.parameters.scale, least))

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

    @property
    def _has_outgrown_s0(self) -> bool:
        """Whether a law that was asked for in S0 has a location there too large to place it."""
        is_converted = self.space.parameterization == "S0" != self.parameters.parameterization
        return is_converted and abs(self.parameters.offset) > MOST_S0_OFFSET * self.quantiles.spread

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
        """The likelihood's quadratic model here, along the basis that the last model has left."""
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
            for name, boundary in near_light_boundaries(self.space, p, self.quantiles).items()
        )

    def climb(self, likelihood: Likelihood, is_futile: IsFutile | None = None) -> "Ascent":
        """Go up until less than TOLERANCE is left to gain, or until `is_futile` says to stop."""
        self.value, stalls = likelihood(self.parameters), 0
        self.steps, self.converged, self.was_futile = 0, not len(self.u), False
        if self.value == -math.inf:
            return self
        while not self.converged and self.steps < MOST_ITERATIONS and stalls <= MOST_STALLS:
            self.was_futile = bool(is_futile and is_futile(self))
            if self.was_futile or not (model := self._model(likelihood)):
                break
            is_level = model.is_accurate and model.predicted_gain < TOLERANCE
            self.converged = is_level and model.is_concave
            tries = 1 if self.converged else MOST_HALVINGS
            gain = self._backtrack(likelihood, model.step(self._trust_region), tries)
            self.steps += 1
            if (model.is_accurate and not gain) or self._has_outgrown_s0:
                break
            stalls += gain < TOLERANCE and not model.is_accurate
        return self
