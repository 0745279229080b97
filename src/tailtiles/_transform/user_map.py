"""A user's map of the unit square, and the checks that it is what it must be."""

from collections.abc import Callable
from typing import NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arguments import Array, refuse_masked

Function: TypeAlias = Callable[[Array, Array], ArrayLike]

# The square is open: f is called no nearer than this to an edge or a break.
NUDGE = 2.0**-53
ROUNDING = 1e-9  # the relative error that f may have before it counts as turning back
NOISE = 1e-3 * ROUNDING  # and the absolute error, over its median size
HUGE = 1e300  # stands for an infinite value where a size is needed
PROBES, PROBES_TO_A_CELL = 257, 9


class UserMap:
    """f, monotone in each argument within each cell between the breaks."""

    def __init__(
        self, f: Function, u_breaks: tuple[float, ...], v_breaks: tuple[float, ...]
    ) -> None:
        self.f = f
        self.edges = np.array([0, *u_breaks, 1.0]), np.array([0, *v_breaks, 1.0])

    def unchecked(self, u: Array, v: Array) -> Array:
        """f at broadcast points, NaN or not. It sees fresh flat arrays."""
        if u.shape != v.shape:
            u, v = np.broadcast_arrays(u, v)
        result = self.f(u.flatten(), v.flatten())
        refuse_masked("the result of f", result)
        x = np.asarray(result)
        if x.shape != (u.size,) or x.dtype.kind not in "fiub":
            raise ValueError(
                f"f must return one real number for each point, so shape ({u.size},) here, got "
                f"shape {x.shape} and dtype {x.dtype}: write it with NumPy's elementwise functions"
            )
        return x.astype(float, copy=False).reshape(u.shape)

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

    def into_cell(self, axis: int, cell: ArrayLike, position: Array) -> Array:
        """The positions, brought inside their cells."""
        edges, index = self.edges[axis], np.asarray(cell)
        inside: Array = np.clip(position, edges[index] + NUDGE, edges[index + 1] - NUDGE)
        return inside

    def probe(self) -> float:
        """Check f on a grid over the whole square, and return the size of its rounding errors."""
        cells, lines = [], []
        for axis, edges in enumerate(self.edges):
            each = max(PROBES // (len(edges) - 1), PROBES_TO_A_CELL)
            cells.append(np.repeat(np.arange(len(edges) - 1), each))
            lines.append(
                self.into_cell(axis, cells[-1], np.linspace(edges[:-1], edges[1:], each).T.ravel())
            )
        x = self(lines[0][:, None], lines[1][None, :])
        noise = NOISE * float(np.median(np.minimum(abs(x), HUGE)))
        for axis, cell in enumerate(cells):
            rows = np.moveaxis(x, axis, -1).reshape(len(lines[1 - axis]), cell[-1] + 1, -1)
            above, below = np.maximum.accumulate(rows, -1), np.minimum.accumulate(rows, -1)
            falls, rises = beyond(rows, above, np.inf, noise), beyond(rows, -np.inf, below, noise)
            turned = np.logical_or.accumulate(falls, -1) & np.logical_or.accumulate(rises, -1)
            for across, along in np.argwhere(turned.reshape(len(rows), -1))[:1]:
                i, j = (across, along) if axis else (along, across)
                refuse(lines[0][i], lines[1][j], axis)
        return noise


def beyond(x: Array, low: Array | float, high: Array | float, noise: float) -> NDArray[np.bool_]:
    """Where x is outside [low, high] by more than rounding."""
    slack = noise + ROUNDING * np.minimum(abs(x), HUGE)
    return (x + slack < low) | (x - slack > high)


def refuse(u: float, v: float, axis: int | None = None) -> NoReturn:
    """Raise the error for a map that turns back."""
    name = "u or v" if axis is None else "uv"[axis]
    breaks = "u_breaks or v_breaks" if axis is None else f"{name}_breaks"
    raise ValueError(
        f"f is not monotone in {name} near u={u:.6g}, v={v:.6g}: list each point where it turns "
        f"or jumps in {breaks}"
    )
