"""A user's map of the unit square, and the errors for one that is not what it must be."""

from collections.abc import Callable
from typing import NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arguments import Array, refuse_masked

Function: TypeAlias = Callable[[Array, Array], ArrayLike]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]

# The square is open: f is called no nearer than this to a break or to 1.
NUDGE = 2.0**-53
ROUNDING = 1e-9  # the relative error that f may have before it counts as turning back
HUGE = 1e300  # stands for an infinite value where a size is needed
UNIT = 2.0**510  # lengths are multiplied by this, so that areas down to 1e-615 do not underflow
BLOCK = 2**14  # points that f takes at once while tables are built


class UserMap:
    """f, monotone in each argument within each patch: a rectangle between the breaks."""

    def __init__(
        self, f: Function, u_breaks: tuple[float, ...], v_breaks: tuple[float, ...]
    ) -> None:
        self.f = f
        self.edges = np.array([0, *u_breaks, 1.0]), np.array([0, *v_breaks, 1.0])

    def unchecked(self, u: Array, v: Array) -> Array:
        """f at broadcast points, NaN or not. It sees fresh flat arrays."""
        if u.shape != v.shape:
            u, v = np.broadcast_arrays(u, v)
        if not u.size:
            return np.empty(u.shape)
        result = self.f(u.flatten(), v.flatten())
        refuse_masked("the result of f", result)
        x = np.asarray(result)
        if x.shape != (u.size,) or x.dtype.kind not in "fiub":
            raise ValueError(
                f"f must return one real number for each point, so shape ({u.size},) here, got "
                f"shape {x.shape} and dtype {x.dtype}: write it with NumPy's elementwise functions"
            )
        return x.astype(float, copy=False).reshape(u.shape)

    def along(self, axis: int, position: Array, other: Array) -> Array:
        """The same, at positions on one axis and on the other."""
        return self.unchecked(other, position) if axis else self.unchecked(position, other)

    def __call__(self, u: Array, v: Array) -> Array:
        """f at broadcast points."""
        values = self.unchecked(u, v)
        if (nan := np.isnan(values)).any():
            u, v = np.broadcast_arrays(u, v)
            raise ValueError(
                f"f returned NaN at u={float(u[nan][0])!r}, v={float(v[nan][0])!r}: define it on "
                "the whole open unit square, and list any point where it is undefined as a break"
            )
        return values

    def check_takes_arrays(self) -> None:
        """Say what f must be, if it fails as a function of scalars or of one argument does."""
        u, v = (edges[0] + np.array([0.4, 0.6]) * np.diff(edges[:2]) for edges in self.edges)
        try:
            self.f(u, v)
        except (TypeError, ValueError) as error:
            if isinstance(error, ValueError) and "truth value" not in str(error):
                raise
            raise (TypeError if isinstance(error, TypeError) else ValueError)(
                "f must take two arrays, u and v, and return an array of their shape, even if it "
                "ignores one of them. Write it with NumPy's elementwise functions, and not with "
                f"`math` or `if`, or wrap it in numpy.vectorize. Given arrays, it raised: {error}"
            ) from error

    def patches_of(self, points: Array) -> tuple[Index, Index]:
        """On each axis, the patch that holds each of points[axis]."""
        return (
            np.searchsorted(self.edges[0], points[0]) - 1,
            np.searchsorted(self.edges[1], points[1]) - 1,
        )

    def into_patch(self, axis: int, patch: ArrayLike, position: Array) -> Array:
        """The positions, brought inside their patches."""
        edges, index = self.edges[axis], np.asarray(patch)
        inside: Array = np.clip(position, edges[index] + NUDGE, edges[index + 1] - NUDGE)
        return inside


def beyond(
    x: Array, low: Array | float, high: Array | float, noise: float, relative: float = ROUNDING
) -> Mask:
    """Where x is outside [low, high] by more than rounding."""
    slack = noise + relative * np.minimum(abs(x), HUGE)
    return (x + slack < low) | (x - slack > high)


def has_turned(x: Array, noise: float, relative: float = ROUNDING) -> Mask:
    """Where the values along the first axis have both risen and fallen."""
    falls = beyond(x, np.fmax.accumulate(x), np.inf, noise, relative)
    rises = beyond(x, -np.inf, np.fmin.accumulate(x), noise, relative)
    return np.logical_or.accumulate(falls) & np.logical_or.accumulate(rises)


def refuse(u: float, v: float, axis: int | None = None) -> NoReturn:
    """Raise the error for a map that turns back."""
    name = "u or v" if axis is None else "uv"[axis]
    breaks = "u_breaks or v_breaks" if axis is None else f"{name}_breaks"
    raise ValueError(
        f"f is not monotone in {name} near u={u:.6g}, v={v:.6g}: list each point where it turns "
        f"or jumps in {breaks}"
    )
