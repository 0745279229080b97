"""Two grids of f's values: an even one that checks the map, and one that crowds at the edges."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..user_map import HUGE, NEAR_EDGE, NUDGE, ROUNDING, Index, Mask, UserMap, has_turned, refuse
from .lines import AFTER_ROUNDING, BEFORE_ROUNDING, REACHES, Faults, Lines, Mesh, has_stalled

NOISE = 1e-3 * ROUNDING  # the absolute error that f may have, over its median size
EVEN_NODES, LEAST_EVEN_NODES = 257, 9  # on an axis of the even grid, and in each patch
# A mesh's even nodes and its octaves between the others, by the most patches on its axis.
MESH_SIZES = {8: (15, 2), 32: (7, 5), np.inf: (3, 12)}
INTERIOR = 2.0**-40  # the distance from an edge beyond which doubles have not run out
STALL_LINES = 33  # on which f is tested for rounding its argument away


class Grid(NamedTuple):
    """f at every node in u and every node in v, and where it can be believed."""

    u: Array
    v: Array
    x: Array
    trusted: Mask


class Probe:
    """What is known of a map before any region is tiled. It raises if f is not what it must be."""

    def __init__(self, f: UserMap) -> None:
        self.f = f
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
        counts = [np.cumsum([0, *(len(each.nodes) for each in axis)]) for axis in self.meshes]
        self.slices = [[slice(*ends) for ends in pairwise(axis)] for axis in counts]
        x = f.unchecked(self.nodes[0][:, None], self.nodes[1][None, :])
        self.faults, self._resolution = self._read_lines(x)
        self.edge = Grid(self.nodes[0], self.nodes[1], x, self._trusted())

    def _read_lines(self, x: Array) -> tuple[Faults, Array]:
        """f's faults and its resolution along each axis, at every node."""
        faults, resolution = np.zeros((2, *x.shape), np.int8), np.zeros((2, *x.shape))
        for axis in 0, 1:
            # These are views, with the axis of the lines first.
            values, own_faults, own_resolution = (
                np.moveaxis(each, axis, 0) for each in (x, faults[axis], resolution[axis])
            )
            for mesh, part in zip(self.meshes[axis], self.slices[axis], strict=True):
                lines = Lines(self.f, axis, mesh, self.nodes[1 - axis], values[part].copy())
                own_faults[part], own_resolution[part] = lines.read()
        return faults, resolution

    def _trusted(self) -> Mask:
        """The nodes that have no fault, and are joined to their patch's middle in u by others."""
        trusted: Mask = self.faults.max(axis=0) == 0
        for mesh, part in zip(self.meshes[0], self.slices[0], strict=True):
            trusted[part] = unbroken(trusted[part], mesh.middle)
        return trusted

    def _around(self, axis: int, position: Array) -> tuple[Index, Index]:
        """The nodes on both sides."""
        nodes = self.nodes[axis]
        before, after = np.searchsorted(nodes, position, "right"), np.searchsorted(nodes, position)
        return np.maximum(before - 1, 0), np.minimum(after, len(nodes) - 1)

    def trusts(self, u: Array, v: Array) -> Mask:
        """Whether f is trusted at all four nodes round each point."""
        around = product(self._around(0, u), self._around(1, v))
        trusted: Mask = np.all([self.edge.trusted[i, j] for i, j in around], axis=0)
        return trusted

    def resolution(self, u: Array, v: Array) -> Array:
        """On each axis, the least move of a point that f can tell."""
        least = np.stack([u - np.nextafter(u, 0), v - np.nextafter(v, 0)])
        if not self._resolution.any():
            return least
        i, j = self._around(0, u), self._around(1, v)
        # Of the nodes across a line, take the finer: the other may be the first that is coarse.
        in_u, in_v = self._resolution
        along_u = np.max([np.minimum(in_u[k, j[0]], in_u[k, j[1]]) for k in i], axis=0)
        along_v = np.max([np.minimum(in_v[i[0], k], in_v[i[1], k]) for k in j], axis=0)
        return np.maximum(least, [along_u, along_v])

    def saddles(self) -> Mask:
        """The patches in which f's direction along one axis depends on the other."""
        shape = [len(edges) - 1 for edges in self.f.edges]
        by_patch = self.even.x.reshape(shape[0], -1, shape[1], len(self.even.v) // shape[1])
        corners = by_patch.swapaxes(1, 2)[..., [0, -1], :][..., [0, -1]]  # [patch, patch, u, v]
        along_u = np.sign(corners[..., 1, :] - corners[..., 0, :])
        along_v = np.sign(corners[..., 1] - corners[..., 0])
        is_saddle: Mask = (along_u.prod(axis=-1) < 0) | (along_v.prod(axis=-1) < 0)
        return is_saddle

    def interior(self) -> Mask:
        """The nodes that are too far from every edge for doubles to have run out."""
        u, v = (np.concatenate([mesh.distances for mesh in axis]) for axis in self.meshes)
        return np.logical_and.outer(u > INTERIOR, v > INTERIOR)

    def is_sound_at_nudge(self) -> bool:
        """Whether f is defined, and keeps its direction, at 1e-16 from every edge."""
        rows = [nodes >= NUDGE for nodes in self.nodes]
        for axis in 0, 1:
            values = np.moveaxis(self.edge.x, axis, 0)[:, rows[1 - axis]]
            for mesh, part in zip(self.meshes[axis], self.slices[axis], strict=True):
                x = values[part]
                x = np.r_[x[rows[axis][part]][:1], x[mesh.even], x[-1:]]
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
        """The ranges[axis, end, patch] of all the patches, from those distances from 0."""
        sides = (_sides(edges, reach) for edges, reach in zip(self.f.edges, reaches, strict=True))
        u, v = (ranges[ranges[:, 0] < ranges[:, 1]].T for ranges in sides)
        return np.stack([np.repeat(u, v.shape[1], axis=1), np.tile(v, u.shape[1])])

    def trusted_columns(self) -> Array:
        """The ranges[axis, end, column] of the fewest columns that make up what is trusted."""
        columns = []
        u, v = self.nodes
        in_one_patch = np.ones(len(v) - 1, bool)
        in_one_patch[[part.stop - 1 for part in self.slices[1][:-1]]] = False
        for part in self.slices[0]:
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
    """For the patches that are wide enough to hold a point."""
    sizes = next(sizes for most, sizes in MESH_SIZES.items() if len(edges) - 1 <= most)
    return [Mesh.of(a, b, *sizes) for a, b in pairwise(edges) if a + NUDGE < b - NUDGE]


def _even_grid(f: UserMap) -> Grid:
    nodes = []
    for axis, edges in enumerate(f.edges):
        each = max(EVEN_NODES // (len(edges) - 1), LEAST_EVEN_NODES)
        shares = np.linspace(0, 1, each).clip(NEAR_EDGE, 1 - NEAR_EDGE)
        nodes.append(f.at_shares(axis, shares).ravel())
    x = f(nodes[0][:, None], nodes[1][None, :])
    return Grid(nodes[0], nodes[1], x, np.broadcast_to(True, x.shape))


def _check_monotone(f: UserMap, grid: Grid, noise: float) -> None:
    for axis, edges in enumerate(f.edges):
        for patch, x in enumerate(np.split(np.moveaxis(grid.x, axis, 0), len(edges) - 1)):
            first = patch * len(x)
            if (turned := has_turned(np.ascontiguousarray(x), noise)).any():
                across, along = np.argwhere(turned.T)[0]
                i, j = (across, first + along) if axis else (first + along, across)
                refuse(grid.u[i], grid.v[j], axis)
