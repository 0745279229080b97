"""A log-likelihood's slope and curvature at one point, by differences.

They are taken along directions that the last survey found to be uncorrelated and one standard error
long, which keeps them accurate on a narrow ridge. The directions are the columns of an upper
triangle, so that only five differences need a new shape.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.arguments import Array

Rise: TypeAlias = Callable[[Array], float]  # of the log-likelihood, over a step in the coordinates

DIFFERENCE = 0.02  # along a direction
FLAT = 1e-3  # a curvature along the directions that is no more than noise
STEEPEST = 30.0  # one above this shows that they were too long, and under its inverse too short
SHRINK, SHRINKINGS = 16, 16  # of a direction, where the likelihood is 0 within a difference
DAMPINGS = np.r_[0, np.geomspace(1e-4, 1e12, 54)]


class Survey(NamedTuple):
    """Along the axes of the curvature, which are columns in the coordinates."""

    slope: Array
    bends: Array  # minus the second derivatives
    axes: Array
    next_directions: Array
    is_trusted: bool  # no direction was far too short

    @property
    def stiffness(self) -> Array:
        """The bends, made positive."""
        return np.maximum(abs(self.bends), FLAT)

    @property
    def root(self) -> Array:
        """R in the coordinates' covariance R R^T, at a peak."""
        return self.axes / np.sqrt(self.stiffness)

    @property
    def gain(self) -> float:
        """What is left to gain, if the likelihood is a parabola."""
        return float(np.sum(self.slope**2 / self.stiffness) / 2)

    def step(self, longest: Array) -> Array:
        """Newton's, uphill along every axis, and damped until it is short enough."""
        stiffness, relative = self.stiffness, self.axes / longest[:, None]
        off_saddle = np.copysign(np.maximum(abs(self.slope), np.sqrt(stiffness)), self.slope)
        push = np.where(self.bends < -FLAT, off_saddle, self.slope)
        for damping in DAMPINGS:
            lengths = np.linalg.solve(np.diag(stiffness) + damping * relative.T @ relative, push)
            if abs(relative @ lengths).max() <= 1:
                break
        step: Array = self.axes @ lengths
        return step

    def next_step(self, rise: Rise) -> tuple[Array, float]:
        """Newton's step from a point so near that the curvature is the same, and its gain."""
        directions = np.flip(np.linalg.qr(self.root[::-1].T)[1].T)  # a triangle, with bends of 1
        rises = np.array([rise(DIFFERENCE * direction) for direction in directions.T])
        slope = rises / DIFFERENCE + DIFFERENCE / 2
        return directions @ slope, float(slope @ slope / 2)


def _along(rise: Rise, direction: Array) -> tuple[Array, float, float]:
    """The direction, made short enough, and the rises a difference ahead and behind."""
    for tries_left in reversed(range(SHRINKINGS)):
        ahead, behind = rise(DIFFERENCE * direction), rise(-DIFFERENCE * direction)
        bend = abs(ahead + behind) / DIFFERENCE**2
        if bend < STEEPEST or not tries_left:
            break
        direction = direction / (math.sqrt(bend) if math.isfinite(bend) else SHRINK)
    return direction, ahead, behind


def survey(rise: Rise, directions: Array, longest: Array) -> Survey | None:
    """None where the likelihood is too rough for differences."""
    for _ in range(SHRINKINGS):
        columns = zip(*(_along(rise, direction) for direction in directions.T), strict=True)
        rows, ahead, behind = map(np.array, columns)
        curvature, directions = np.diag(-ahead - behind), rows.T
        for i, j in itertools.combinations(range(len(rows)), 2):
            both = rise(DIFFERENCE * (rows[i] + rows[j]))
            curvature[i, j] = curvature[j, i] = ahead[i] + ahead[j] - both
        if not np.isfinite(curvature).all():
            directions = directions / SHRINK
            continue
        bends, axes = np.linalg.eigh(curvature / DIFFERENCE**2)
        triangle = np.linalg.qr(np.sqrt(np.maximum(abs(bends), FLAT))[:, None] * axes.T)[1]
        ideal = np.triu(directions @ np.linalg.inv(triangle))
        ideal /= np.maximum(abs(ideal / longest[:, None]).max(0), 1)
        if abs(bends).max() < len(bends) * STEEPEST:
            slope = axes.T @ (ahead - behind) / (2 * DIFFERENCE)
            is_trusted = np.all((np.diag(ideal) / np.diag(directions)) ** 2 < STEEPEST)
            return Survey(slope, bends, directions @ axes, ideal, bool(is_trusted))
        directions = ideal
    return None
