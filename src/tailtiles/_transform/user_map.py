"""Calling a user's map f, which may fail near an edge, and judging whether it is monotone.

The breaks cut the unit square into rectangles, called patches, in each of which f must be monotone
in both arguments. An edge is a side of a patch. Ordinary formulas overflow, give NaN or raise very
near one, so there an exception counts as a NaN, and the probe finds how far f is good.

Throughout this package, axis 0 is u and axis 1 is v, and x is a value of f. `points` has the shape
[axis, point].
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arguments import Array, real_array, refuse_masked
from .refusals import MapError, refuse_nan
from .vectorized import lead_point, with_float_results

Function: TypeAlias = Callable[[Array, Array], ArrayLike]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]

MOST_BREAKS = 200  # on an axis; the probe's grids grow with the product of the two counts
# The gap between 1 and the double below it. The patches are open, so f is called no nearer than
# this to a break or to 1.
NUDGE = 2.0**-53
# The relative error that f may have before it counts as turning back. With none, rounding alone
# would have most maps refused.
ROUNDING = 1e-9
HUGE = 1e300  # stands for an infinite value in a size or a difference, which would else be NaN
# Lengths in the square are multiplied by ZOOM, and so areas by ZOOM**2. Then an area of 1e-615 does
# not underflow, and the whole square does not overflow.
ZOOM = 2.0**510
BLOCK = 2**14  # points that f takes at once while tiles are built, which bounds f's temporaries
# Within this share of a patch's side from an edge, f may fail. Farther in, a failure is an error.
NEAR_EDGE = 2.0**-20
# The shares of a patch's side at which the lead point of `vectorized.py` is sought and tested.
LEAD_SHARES = np.r_[np.linspace(0.5, 0.99, 12), np.linspace(0.01, 0.47, 12), 0, 1e-4, 0.9999, 1]


def ordered_breaks(name: str, value: ArrayLike) -> tuple[float, ...]:
    """A user's breaks in order, without repeats, 0 or 1."""
    points = np.unique(real_array(name, value).astype(float))
    if not np.all((points >= 0) & (points <= 1)):
        raise ValueError(f"{name} must lie in [0, 1], got {value!r}")
    if len(points) > MOST_BREAKS:
        raise ValueError(f"{name} must hold at most {MOST_BREAKS} points, got {len(points)}")
    return tuple(points[(points > 0) & (points < 1)].tolist())


class UserMap:
    """f, with `edges[axis]`: 0, the breaks in order, and 1."""

    def __init__(
        self, f: Function, u_breaks: tuple[float, ...], v_breaks: tuple[float, ...]
    ) -> None:
        self.f = with_float_results(f)
        self.edges = np.array([0, *u_breaks, 1.0]), np.array([0, *v_breaks, 1.0])
        self.patch_count = (len(u_breaks) + 1) * (len(v_breaks) + 1)

    def _call(self, u: Array, v: Array, lead: Array | None) -> Array:
        """f at flat arrays, after the lead point if there is one. f may write to its copies."""
        count = len(u)
        u, v = (u.copy(), v.copy()) if lead is None else (np.r_[lead[0], u], np.r_[lead[1], v])
        result = self.f(u, v)
        refuse_masked("the result of f", result)
        x = np.asarray(result)
        if x.dtype == object:  # as from numpy.frompyfunc
            with suppress(TypeError, ValueError):
                x = x.astype(float)
        if x.shape != u.shape or x.dtype.kind not in "fiub":
            raise MapError(
                f"f must return one real number for each point, so shape {u.shape} here, got "
                f"shape {x.shape} and dtype {x.dtype}: write it with NumPy's elementwise functions"
            )
        return x[len(x) - count :].astype(float, copy=False)

    def _values(self, u: Array, v: Array, lead: Array | None) -> Array:
        """f at flat arrays, with NaN where it raises near an edge, as `math.log(0)` does."""
        try:
            return self._call(u, v, lead)
        except (ArithmeticError, ValueError):
            is_near = (self.towards_middle(np.array([u, v])) != 0).any(axis=0)
            if not is_near.any():
                raise
            x = np.empty(len(u))
            if not is_near.all():
                x[~is_near] = self._call(u[~is_near], v[~is_near], lead)
            x[is_near] = self._values_or_nan(u[is_near], v[is_near], lead)
            if not np.isnan(x[is_near]).any():  # so the edge was not the cause
                raise
            return x

    def _values_or_nan(self, u: Array, v: Array, lead: Array | None) -> Array:
        """f at flat arrays, with NaN at each point at which it raises. Halving finds those."""
        with suppress(ArithmeticError, ValueError):
            return self._call(u, v, lead)
        if len(u) == 1:
            return np.array([np.nan])
        halves = slice(len(u) // 2), slice(len(u) // 2, None)
        return np.concatenate([self._values_or_nan(u[k], v[k], lead) for k in halves])

    def unchecked(self, u: Array, v: Array) -> Array:
        """f at broadcast points, NaN or not."""
        if u.shape != v.shape:
            u, v = np.broadcast_arrays(u, v)
        if not u.size:
            return np.empty(u.shape)
        return self._values(u.ravel(), v.ravel(), self._lead).reshape(u.shape)

    def on_edge(self, point: Array) -> float:
        """f at one point of the closed square, or NaN if it fails there in any way."""
        with suppress(Exception):
            return float(self._call(point[:1], point[1:], self._lead)[0])
        return np.nan

    def beside_nan(self, u: Array, v: Array) -> tuple[Array, Array]:
        """f at flat arrays of points, and how far each had to move to get a value.

        SciPy's Poisson quantile is NaN at u = 6e-311, but not at 1e-310 or 1e-311, so no probe can
        find all such points. One near an edge is moved inwards until f is defined.
        """
        x, moved = self.unchecked(u, v), np.zeros(len(u))
        while len(nan := np.flatnonzero(np.isnan(x))):
            points = np.array([u[nan], v[nan]])
            steps = self.towards_middle(points)
            sizes = np.where(steps != 0, abs(steps), np.inf)
            nearest = sizes.min(axis=0)
            # Each move is four times the last, and goes on any axis whose edge is as near as that.
            moved[nan] = np.maximum(4 * moved[nan], nearest)
            if (is_lost := moved[nan] > NEAR_EDGE).any():
                refuse_nan(*points[:, is_lost][:, 0])
            points += np.sign(steps) * moved[nan] * (sizes <= moved[nan])
            x = x.copy()
            x[nan] = self.unchecked(*points)
        return x, moved

    def towards_middle(self, points: Array) -> Array:
        """Each coordinate's signed distance from an edge that it is near, or 0 if there is none."""
        start, stop = self.patch_around(points)
        distance = points - np.where(points - start < stop - points, start, stop)
        return np.where(abs(distance) < NEAR_EDGE * (stop - start), distance, 0)

    def along(self, axis: int, position: Array, other: Array) -> Array:
        """As `unchecked`, at positions along one axis and at `other` on the other."""
        return self.unchecked(other, position) if axis else self.unchecked(position, other)

    def __call__(self, u: Array, v: Array) -> Array:
        """f at broadcast points. A NaN is refused."""
        values = self.unchecked(u, v)
        if (nan := np.isnan(values)).any():
            u, v = np.broadcast_arrays(u, v)
            refuse_nan(u[nan][0], v[nan][0])
        return values

    def check_takes_arrays(self) -> None:
        """Say what f must be, if it fails as a function of scalars or of one argument does."""
        u, v = (edges[0] + np.array([0.4, 0.6]) * np.diff(edges[:2]) for edges in self.edges)
        try:
            self.f(u, v)
        except (TypeError, ValueError) as error:
            if isinstance(error, ValueError) and "truth value" not in str(error):
                raise
            raise (TypeError if isinstance(error, TypeError) else MapError)(
                "f must take two arrays, u and v, and return an array of their shape, even if it "
                "ignores one of them. Write it with NumPy's elementwise functions, and not with "
                f"`math` or `if`, or wrap it in numpy.vectorize. Given arrays, it raised: {error}"
            ) from error

    @cached_property
    def _lead(self) -> Array | None:
        """The point at which every call starts, if f needs one. `vectorized.py` says why.

        It is sought on a grid through every patch, or with many patches, on a part of that grid.
        """
        u, v = (self.at_shares(axis, LEAD_SHARES).ravel() for axis in (0, 1))
        index = np.arange(max(len(u), len(v), len(LEAD_SHARES) ** 2))
        shifted = index + index // len(u)
        points = np.array([u.take(index, mode="wrap"), v.take(shifted, mode="wrap")])
        return lead_point(self.f, partial(self._values, lead=None), points)

    def patch_at(self, points: Array) -> Index:
        """The number of the patch that holds each point. Patches are counted along v first."""
        in_u, in_v = (np.searchsorted(self.edges[axis], points[axis]) - 1 for axis in (0, 1))
        return np.asarray(in_u * (len(self.edges[1]) - 1) + in_v)

    def edges_around(self, axis: int, position: Array) -> Array:
        """The edges[end, ...] before and after each position on one axis."""
        after = np.searchsorted(self.edges[axis], position)
        return self.edges[axis].take([after - 1, after])

    def patch_around(self, points: Array) -> Array:
        """The edges[end, axis, point] of the patch that holds each point."""
        return np.stack([self.edges_around(axis, points[axis]) for axis in (0, 1)], axis=1)

    def at_shares(self, axis: int, shares: Array) -> Array:
        """The positions[patch, share] at these shares of each patch's side, all inside it."""
        edges = self.edges[axis]
        positions = edges[:-1, None] + np.diff(edges)[:, None] * shares
        return self.into_patch(axis, np.arange(len(positions))[:, None], positions)

    def into_patch(self, axis: int, patch: ArrayLike, position: Array) -> Array:
        """The positions, brought inside their patches."""
        edges, index = self.edges[axis], np.asarray(patch)
        return position.clip(edges[index] + NUDGE, edges[index + 1] - NUDGE)


def beyond(
    x: Array, low: Array | float, high: Array | float, noise: float, relative: float = ROUNDING
) -> Mask:
    """Where x is outside [low, high] by more than f's absolute noise and relative rounding."""
    slack = noise + relative * np.minimum(abs(x), HUGE)
    return (x + slack < low) | (x - slack > high)


def has_turned(x: Array, noise: float, relative: float = ROUNDING) -> Mask:
    """Where x[node, line] has both risen and fallen, beyond rounding, since the first node."""
    falls = beyond(x, np.fmax.accumulate(x), np.inf, noise, relative)
    rises = beyond(x, -np.inf, np.fmin.accumulate(x), noise, relative)
    return np.logical_or.accumulate(falls) & np.logical_or.accumulate(rises)
