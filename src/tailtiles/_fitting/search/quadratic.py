"""A log-likelihood's gradient and Hessian at one point, by finite differences.

The differences are taken along a basis that the last Hessian found to be uncorrelated and one
standard error long, which keeps them accurate on a narrow ridge. The basis vectors are the columns
of an upper triangle whose last rows are beta and alpha. So only five differences change the shape,
and the others share an interpolant.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._base.arguments import Array

# What the log-likelihood gains over a step in the coordinates.
Gain: TypeAlias = Callable[[Array], float]

DIFFERENCE = 0.02  # its length, as a share of a basis vector
# A basis of the right length has curvatures of 1. One under the least is no more than noise. One
# over the most shows that the basis was too long, and one under its inverse that it was too short.
LEAST_CURVATURE, MOST_CURVATURE = 1e-3, 30.0
# Where the likelihood is 0 within a difference, a basis vector is divided by so much, so often.
SHRINK, MOST_SHRINKINGS = 16, 16
DAMPINGS = np.r_[0, np.geomspace(1e-4, 1e12, 54)]  # Levenberg and Marquardt's, tried in turn


def triangular(factor: Array) -> Array:
    """The upper triangle with the same R R^T: a basis along which the curvatures are 1."""
    triangle: Array = np.flip(np.linalg.qr(factor[::-1].T)[1].T)
    return triangle


class Quadratic(NamedTuple):
    """The quadratic model of a log-likelihood, along the eigenvectors of its Hessian."""

    gradient: Array
    curvatures: Array  # the eigenvalues of minus the Hessian
    eigenvectors: Array  # as columns, in the coordinates
    next_basis: Array
    is_accurate: bool  # no basis vector was far too short

    @property
    def positive_curvatures(self) -> Array:
        """Those of the modified Hessian, with which Newton's step leads uphill anywhere."""
        return np.maximum(abs(self.curvatures), LEAST_CURVATURE)

    @property
    def covariance_factor(self) -> Array:
        """R in the coordinates' covariance R R^T, at a peak."""
        return self.eigenvectors / np.sqrt(self.positive_curvatures)

    @property
    def predicted_gain(self) -> float:
        """That of a full Newton step."""
        return float(np.sum(self.gradient**2 / self.positive_curvatures) / 2)

    def step(self, trust_region: Array) -> Array:
        """Newton's step, damped until no coordinate moves farther than the trust region allows."""
        curvatures, relative = self.positive_curvatures, self.eigenvectors / trust_region[:, None]
        # At a saddle the gradient vanishes, so a step along negative curvature has a least length.
        off_saddle = np.copysign(np.maximum(abs(self.gradient), np.sqrt(curvatures)), self.gradient)
        gradient = np.where(self.curvatures < -LEAST_CURVATURE, off_saddle, self.gradient)
        for damping in DAMPINGS:
            damped = np.diag(curvatures) + damping * relative.T @ relative
            lengths = np.linalg.solve(damped, gradient)
            if abs(relative @ lengths).max() <= 1:
                break
        step: Array = self.eigenvectors @ lengths
        return step

    def chord_step(self, gain: Gain) -> tuple[Array, float]:
        """Newton's step from a nearby point, with its gradient but this Hessian; and its gain."""
        basis = triangular(self.covariance_factor)
        gains = np.array([gain(DIFFERENCE * vector) for vector in basis.T])
        gradient = gains / DIFFERENCE + DIFFERENCE / 2
        return basis @ gradient, float(gradient @ gradient / 2)


def _central_difference(gain: Gain, vector: Array) -> tuple[Array, float, float]:
    """The basis vector, made short enough, and the gains a difference ahead and behind."""
    for tries_left in reversed(range(MOST_SHRINKINGS)):
        ahead, behind = gain(DIFFERENCE * vector), gain(-DIFFERENCE * vector)
        curvature = abs(ahead + behind) / DIFFERENCE**2
        if curvature < MOST_CURVATURE or not tries_left:
            break
        vector = vector / (math.sqrt(curvature) if math.isfinite(curvature) else SHRINK)
    return vector, ahead, behind


def quadratic_model(gain: Gain, basis: Array, trust_region: Array) -> Quadratic | None:
    """None where the likelihood is too rough for differences."""
    for _ in range(MOST_SHRINKINGS):
        differences = zip(*(_central_difference(gain, vector) for vector in basis.T), strict=True)
        vectors, ahead, behind = map(np.array, differences)
        minus_hessian, basis = np.diag(-ahead - behind), vectors.T
        for i, j in itertools.combinations(range(len(vectors)), 2):
            both = gain(DIFFERENCE * (vectors[i] + vectors[j]))
            minus_hessian[i, j] = minus_hessian[j, i] = ahead[i] + ahead[j] - both
        if not np.isfinite(minus_hessian).all():
            basis = basis / SHRINK
            continue
        curvatures, eigenvectors = np.linalg.eigh(minus_hessian / DIFFERENCE**2)
        roots = np.sqrt(np.maximum(abs(curvatures), LEAST_CURVATURE))
        cholesky = np.linalg.qr(roots[:, None] * eigenvectors.T)[1]
        ideal = np.triu(basis @ np.linalg.inv(cholesky))
        ideal /= np.maximum(abs(ideal / trust_region[:, None]).max(0), 1)
        if abs(curvatures).max() < len(curvatures) * MOST_CURVATURE:
            gradient = eigenvectors.T @ (ahead - behind) / (2 * DIFFERENCE)
            is_accurate = np.all((np.diag(ideal) / np.diag(basis)) ** 2 < MOST_CURVATURE)
            return Quadratic(gradient, curvatures, basis @ eigenvectors, ideal, bool(is_accurate))
        basis = ideal
    return None
