"""A log-likelihood's gradient and Hessian at one point, by finite differences.

The differences are taken along a basis that the last Hessian found to be uncorrelated and one
standard error long, which keeps them accurate on a narrow ridge. The basis vectors stand side by
side in an upper triangle whose last rows are beta and alpha. So only five differences change the
shape, and the others share its tables.

With d coordinates, a step and a trust region have shape (d,), and a basis (d, d).
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._base.arguments import Array

# What the log-likelihood gains over a step in the coordinates.
Gain: TypeAlias = Callable[[Array], float]

# A difference's length, as a share of a basis vector. A shorter one would show the interpolants'
# noise, and a longer one the third derivatives.
DIFFERENCE = 0.02
# A basis of the right length has curvatures of 1. One under the least is no more than noise. One
# over the most shows that the basis was too long, and one under its inverse that it was too short.
LEAST_CURVATURE, MOST_CURVATURE = 1e-3, 30.0
# Where the likelihood is 0 within a difference, a basis vector is divided by so much, so often.
SHRINK, MOST_SHRINKINGS = 16, 16
# Levenberg and Marquardt's dampings. The least that keeps a step in the trust region is taken.
DAMPINGS = np.geomspace(1e-4, 1e12, 54)


def triangular(factor: Array) -> Array:
    """The upper triangle with the same R R^T as a factor R."""
    return np.asarray(np.linalg.qr(factor[::-1].T, mode="r")).T[::-1, ::-1]


class Quadratic(NamedTuple):
    """The quadratic model of a log-likelihood, along the eigenvectors of its Hessian."""

    gradient: Array
    curvatures: Array  # the eigenvalues of minus the Hessian, from the least
    positive_curvatures: Array  # their sizes, with which Newton's step leads uphill anywhere
    eigenvectors: Array  # side by side, in the coordinates
    next_basis: Array  # for the next model's differences
    is_accurate: bool  # no basis vector was far too short

    @property
    def covariance_factor(self) -> Array:
        """R in the coordinates' covariance R R^T, at a peak."""
        return self.eigenvectors / np.sqrt(self.positive_curvatures)

    @property
    def predicted_gain(self) -> float:
        """What the log-likelihood would gain over a full Newton step."""
        return float(self.gradient @ (self.gradient / self.positive_curvatures)) / 2

    @property
    def is_concave(self) -> bool:
        """Whether no direction curves upwards, by more than noise."""
        return bool(self.curvatures[0] > -LEAST_CURVATURE)

    def _gradient_off_saddle(self) -> Array:
        """The gradient, with a least size along each negative curvature: at a saddle it is 0."""
        least = np.sqrt(self.positive_curvatures) * (self.curvatures < -LEAST_CURVATURE)
        gradient: Array = np.copysign(np.maximum(abs(self.gradient), least), self.gradient)
        return gradient

    def step(self, trust_region: Array) -> Array:
        """Newton's step, damped until no coordinate moves farther than the trust region allows."""
        gradient = self.gradient if self.is_concave else self._gradient_off_saddle()
        step: Array = self.eigenvectors @ (gradient / self.positive_curvatures)
        if (abs(step) <= trust_region).all():
            return step
        return self._damped_step(gradient, trust_region)

    def _damped_step(self, gradient: Array, trust_region: Array) -> Array:
        # Where the Hessian is scaled to the identity, one decomposition solves for every damping.
        factor = self.covariance_factor
        left, sizes, right = np.linalg.svd(factor / trust_region[:, None])
        undamped = right @ (gradient / np.sqrt(self.positive_curvatures))
        damped = undamped / (1 + DAMPINGS[:, None] * sizes**2)
        is_short = abs(damped * sizes @ left.T).max(1) <= 1
        step: Array = factor @ (damped[is_short.argmax() if is_short.any() else -1] @ right)
        return step


def _central_difference(gain: Gain, step: Array) -> tuple[Array, float, float]:
    """The step, made short enough, and the gains that far ahead and behind."""
    for tries_left in reversed(range(MOST_SHRINKINGS)):
        ahead, behind = gain(step), gain(-step)
        curvature = abs(ahead + behind) / DIFFERENCE**2
        if curvature < MOST_CURVATURE or not tries_left:
            break
        step = step / (math.sqrt(curvature) if math.isfinite(curvature) else SHRINK)
    return step, ahead, behind


def _derivatives(gain: Gain, basis: Array) -> tuple[Array, Array, Array]:
    """The basis, made short enough; and along it, the gradient and minus the Hessian."""
    differences = [_central_difference(gain, step) for step in DIFFERENCE * basis.T]
    steps, ahead, behind = zip(*differences, strict=True)
    falls = np.diag(-np.add(ahead, behind))
    for i, j in itertools.combinations(range(len(steps)), 2):
        falls[i, j] = falls[j, i] = ahead[i] + ahead[j] - gain(steps[i] + steps[j])
    gradient = np.subtract(ahead, behind) / (2 * DIFFERENCE)
    return np.array(steps).T / DIFFERENCE, gradient, falls / DIFFERENCE**2


def quadratic_model(gain: Gain, basis: Array, trust_region: Array) -> Quadratic | None:
    """The model where `gain` is measured from; None if the likelihood is too rough there."""
    for _ in range(MOST_SHRINKINGS):
        basis, gradient, minus_hessian = _derivatives(gain, basis)
        if not np.isfinite(minus_hessian).all():
            basis = basis / SHRINK
            continue
        curvatures, rotation = np.linalg.eigh(minus_hessian)
        positive = np.maximum(abs(curvatures), LEAST_CURVATURE)
        eigenvectors = basis @ rotation
        # The basis along which every curvature would be 1, cut down to the trust region.
        ideal = basis @ triangular(rotation / np.sqrt(positive))
        ideal /= np.maximum(abs(ideal / trust_region[:, None]).max(0), 1)
        if positive.max() < len(positive) * MOST_CURVATURE:
            is_accurate = ((ideal.diagonal() / basis.diagonal()) ** 2).max() < MOST_CURVATURE
            return Quadratic(
                gradient @ rotation, curvatures, positive, eigenvectors, ideal, bool(is_accurate)
            )
        basis = ideal
    return None
