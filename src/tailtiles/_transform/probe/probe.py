"""What is learnt of a map once, before any region is tiled or weighed.

Tiles and areas both assume that f is monotone, and is computed well. Two grids of its values test
that. The even grid keeps clear of the edges, and a NaN or a turn on it is refused. The edge grid
crowds towards every edge, where good formulas fail too. A fault there only marks the nodes from it
to the edge as untrusted.

A grid's arrays have the shape [node in u, node in v]. A set of rectangles is ranges[axis, end, k].
"""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..refusals import refuse_turn
from ..signature import refuse_a_scipy_method
from ..user_map import HUGE, NEAR_EDGE, NUDGE, ROUNDING, Index, Mask, UserMap, has_turned
from .lines import AFTER_ROUNDING, BEFORE_ROUNDING, REACHES, Lines, Mesh, has_stalled

# The absolute error that f may have, over its median size. Where f passes 0, its terms cancel, and
# a relative allowance alone would take their rounding for a turn.
NOISE = 1e-3 * ROUNDING
# The even grid's nodes on an axis, and the fewest in a patch. A turn between two nodes is missed.
EVEN_NODES, LEAST_EVEN_NODES = 257, 9
# A mesh's even nodes and its octaves between the others, by the most patches on its axis. Without
# the coarser meshes, the edge grid of a map with 200 breaks on each axis would fill the memory.
MESH_SIZES = {8: (15, 2), 32: (7, 5), np.inf: (3, 12)}
# Farther than this from every edge, doubles have not run out, so an infinity or a NaN is f's own.
# Else the infinite values of where(v < 0.2, inf, ...) would pass for an overflow, and be lost.
INTERIOR = 2.0**-40
STALL_LINES = 33  # on which f is tested for rounding its argument, as it may do on some alone


class Grid(NamedTuple):
    """f at every node in u and every node in v, and where it can be believed."""

    u: Array
    v: Array
    x: Array
    trusted: Mask


class Probe:
    """The grids `even` and `edge`, and their verdicts. A map that is not monotone is refused.

    f `is_discrete` if on both axes it mostly stays the same from one even node to the next.
    `size` is f's median magnitude, and `noise` the absolute error that f may have. `meshes[axis]`
    has a mesh for each patch, and `nodes[axis]` all their nodes. `faults[axis]` has the Fault of
    each node of the edge grid, on the line that runs through it along that axis.
    """

    def __init__(self, f: UserMap) -> None:
        self.f = f
        refuse_a_scipy_method(f.f)  # a stored law has not met this check
        f.check_takes_arrays()
        self.even = _even_grid(f)
        self.size = float(np.median(np.minimum(abs(self.even.x), HUGE)))
        self.noise = NOISE * self.size
        _check_monotone(f, self.even, self.noise)
        x = self.even.x
        self.is_discrete = min(np.mean(x[1:] == x[:-1]), np.mean(x[:, 1:] == x[:, :-1])) > 0.5
        self.is_float32 = bool(np.all(x == x.astype(np.float32)))

        self.meshes = [_meshes(edges) for edges in f.edges]
        self.nodes = [np.concatenate([each.nodes for each in axis]) for axis in self.meshes]
        x = f.unchecked(self.nodes[0][:, None], self.nodes[1][None, :])
        self.faults, self._resolution = np.zeros((2, *x.shape), np.int8), np.zeros((2, *x.shape))
        for axis, mesh, values in self.lines(x):
            faults, resolution = Lines(f, axis, mesh, self.nodes[1 - axis], values.copy()).read()
            self.faults[axis].swapaxes(0, axis)[mesh.part] = faults
            self._resolution[axis].swapaxes(0, axis)[mesh.part] = resolution
        # A node is trusted if it has no fault, and other such nodes join it to the middle in u.
        trusted = self.faults.max(axis=0) == 0
        for mesh in self.meshes[0]:
            trusted[mesh.part] = unbroken(trusted[mesh.part], mesh.middle)
        self.edge = Grid(self.nodes[0], self.nodes[1], x, trusted)

    def lines(self, values: Any) -> Iterator[tuple[int, Mesh, Any]]:
        """Each axis and mesh, with a view[node, line] of its part of an array on the edge grid."""
        for axis, meshes in enumerate(self.meshes):
            yield from ((axis, mesh, values.swapaxes(0, axis)[mesh.part]) for mesh in meshes)

    def _around(self, axis: int, position: Array) -> tuple[Index, Index]:
        """The edge grid's nodes before and after each position on one axis."""
        nodes = self.nodes[axis]
        before, after = np.searchsorted(nodes, position, "right"), np.searchsorted(nodes, position)
        return np.maximum(before - 1, 0), np.minimum(after, len(nodes) - 1)

    def trusts(self, u: Array, v: Array) -> Mask:
        """Whether f is trusted at all four nodes round each point."""
        around = product(self._around(0, u), self._around(1, v))
        trusted: Mask = np.all([self.edge.trusted[i, j] for i, j in around], axis=0)
        return trusted

    def resolution(self, u: Array, v: Array) -> Array:
        """The least moves[axis, ...] of each point that f can tell: an ulp, or a plateau."""
        least = np.stack([u - np.nextafter(u, 0), v - np.nextafter(v, 0)])
        if not self._resolution.any():
            return least
        i, j = self._around(0, u), self._around(1, v)
        # Of the two lines beside a point, take the finer: the other may be the first coarse one.
        in_u, in_v = self._resolution
        along_u = np.max([np.minimum(in_u[k, j[0]], in_u[k, j[1]]) for k in i], axis=0)
        along_v = np.max([np.minimum(in_v[i[0], k], in_v[i[1], k]) for k in j], axis=0)
        return np.maximum(least, [along_u, along_v])

    def saddles(self) -> Mask:
        """For each patch, whether f's direction along one axis depends on the other argument."""
        shape = [len(edges) - 1 for edges in self.f.edges]
        by_patch = self.even.x.reshape(shape[0], -1, shape[1], len(self.even.v) // shape[1])
        corners = by_patch.swapaxes(1, 2)[..., [0, -1], :][..., [0, -1]]  # [patch, patch, u, v]
        along_u = np.sign(corners[..., 1, :] - corners[..., 0, :])
        along_v = np.sign(corners[..., 1] - corners[..., 0])
        return np.ravel((along_u.prod(axis=-1) < 0) | (along_v.prod(axis=-1) < 0))

    def interior(self) -> Mask:
        """The nodes that are too far from every edge for doubles to have run out."""
        u, v = (np.concatenate([mesh.distances for mesh in axis]) for axis in self.meshes)
        return np.logical_and.outer(u > INTERIOR, v > INTERIOR)

    def is_sound_at_nudge(self) -> bool:
        """Whether f is defined, and keeps its direction, at 1e-16 from every edge."""
        for axis, mesh, values in self.lines(self.edge.x):
            x = values[:, self.nodes[1 - axis] >= NUDGE]
            x = np.r_[x[mesh.nodes >= NUDGE][:1], x[mesh.even], x[-1:]]
            if np.isnan(x).any() or has_turned(x, self.noise).any():
                return False
        return True

    def reaches(self) -> tuple[float, float]:
        """On each axis, how near to 0 the map is defined, and does not round its argument away."""
        f, reach = self.f, NUDGE
        for trial in REACHES:
            u, v = (np.append(_sides(edges, trial), 0.3).clip(trial) for edges in f.edges)
            if not np.isnan(np.r_[f.unchecked(u, v[:1]), f.unchecked(u[:1], v)]).any():
                reach = trial
                break
        other = (np.arange(STALL_LINES) + 0.3) / STALL_LINES
        depths = np.array([[BEFORE_ROUNDING], [AFTER_ROUNDING], [reach]])
        in_u, in_v = (has_stalled(*f.along(axis, depths, other)).any() for axis in (0, 1))
        return NUDGE if in_u else reach, NUDGE if in_v else reach

    def patches(self, reaches: tuple[float, float]) -> Array:
        """The ranges[axis, end, patch] of all the patches, starting at `reaches` from 0."""
        sides = (_sides(edges, reach) for edges, reach in zip(self.f.edges, reaches, strict=True))
        u, v = (ranges[ranges[:, 0] < ranges[:, 1]].T for ranges in sides)
        return np.stack([np.repeat(u, v.shape[1], axis=1), np.tile(v, u.shape[1])])

    def trusted_columns(self) -> Array:
        """The ranges[axis, end, column] of the fewest columns that make up what is trusted."""
        columns = []
        u, v = self.nodes
        in_one_patch = np.ones(len(v) - 1, bool)
        in_one_patch[[mesh.part.stop - 1 for mesh in self.meshes[1][:-1]]] = False
        for part in (mesh.part for mesh in self.meshes[0]):
            # Between each two neighbouring v, one run of nodes in u is trusted. Equal runs merge.
            both = self.edge.trusted[part, 1:] & self.edge.trusted[part, :-1] & in_one_patch
            first, count = both.argmax(axis=0), both.sum(axis=0)
            starts = np.flatnonzero(np.r_[1, np.diff(first) | np.diff(count)])
            stops = np.r_[starts[1:], len(first)]
            first, count = first[starts], count[starts]
            ranges = np.array([[u[part][first], u[part][first + count - 1]], [v[starts], v[stops]]])
            columns.append(ranges[..., count > 1])
        return np.concatenate(columns, axis=-1)


def unbroken(mask: Mask, middle: int) -> Mask:
    """The part of each line of mask[node, line] that is joined to its middle node."""
    upwards = np.logical_and.accumulate(mask[middle:])
    return np.concatenate([np.logical_and.accumulate(mask[middle::-1])[:0:-1], upwards])


def _sides(edges: Array, reach: float) -> Array:
    """The first and the last position in each patch. They are out of order if it has none."""
    ranges = np.stack([edges[:-1] + NUDGE, edges[1:] - NUDGE], axis=-1)
    ranges[0, 0] = reach
    return ranges


def _meshes(edges: Array) -> list[Mesh]:
    """A mesh for each patch on one axis that is wide enough to hold a point."""
    sizes = next(sizes for most, sizes in MESH_SIZES.items() if len(edges) - 1 <= most)
    meshes: list[Mesh] = []
    for start, stop in pairwise(edges):
        if start + NUDGE < stop - NUDGE:
            meshes.append(Mesh(start, stop, meshes[-1].part.stop if meshes else 0, *sizes))
    return meshes


def _even_grid(f: UserMap) -> Grid:
    """f on even nodes in every patch, which keep NEAR_EDGE from its edges."""
    nodes = []
    for axis, edges in enumerate(f.edges):
        each = max(EVEN_NODES // (len(edges) - 1), LEAST_EVEN_NODES)
        shares = np.linspace(0, 1, each).clip(NEAR_EDGE, 1 - NEAR_EDGE)
        nodes.append(f.at_shares(axis, shares).ravel())
    x = f(nodes[0][:, None], nodes[1][None, :])
    return Grid(nodes[0], nodes[1], x, np.broadcast_to(True, x.shape))


def _check_monotone(f: UserMap, grid: Grid, noise: float) -> None:
    """Raise at the first node of the even grid at which f has turned within a patch."""
    for axis, edges in enumerate(f.edges):
        for patch, x in enumerate(np.split(np.moveaxis(grid.x, axis, 0), len(edges) - 1)):
            first = patch * len(x)
            if (turned := has_turned(np.ascontiguousarray(x), noise)).any():
                across, along = np.argwhere(turned.T)[0]
                i, j = (across, first + along) if axis else (first + along, across)
                refuse_turn(grid.u[i], grid.v[j], axis)
