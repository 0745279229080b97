"""The margins of the patches, where doubles run out or f is not trusted, and what they may hold.

Doubles come within 5e-324 of 0, but only within 1e-16 of 1 or of a break, and f may fail sooner. A
rare region may lie wholly beyond that, so its loss must be noticed. A margin is the strip from the
last good node of one of the probe's lines to the edge, or the rectangle left in a patch's corner.
f's trend at that node says how much of the margin lies in a region.

Arrays have a last axis for the margins. Areas are multiplied by ZOOM**2.
"""

from collections.abc import Iterator

import numpy as np

from ..._base.arguments import Array
from ..._base.regions import Region, contains
from ..user_map import ZOOM, Index, Mask
from .lines import Fault, Mesh
from .probe import INTERIOR, Probe, unbroken
from .trend import DEPTHS, Trends

# A trend is no bound. Draws are warned of if f would lose them by moving this much faster.
CAUTION = 2.0
# An interior jump to infinity from under this value is meant, and is drawn. From above, it is taken
# for an overflow on the way.
MODEST = 1e100
CAUSES = {
    Fault.STALL: "its own rounding stops f from moving in {}",
    Fault.JUMP: "f jumps to infinity along {}, as by an overflow on the way (or else list a break)",
    Fault.TURN: "f, as it is computed, is not monotone in {}",
    Fault.NAN: "f returns NaN along {}",
}


def _weights(mesh: Mesh) -> Array:
    """The length that each node stands for, times ZOOM."""
    cuts: Array = np.r_[mesh.start, mesh.nodes[:-1] + np.diff(mesh.nodes) / 2, mesh.stop]
    return np.diff(ZOOM * cuts)


def trends_towards_edge(probe: Probe, points: Array, depths: Array) -> Trends:
    """f's trends at points whose signed distances from their edges are depths[axis, point].

    An axis whose depth is 0 is held still. Steps inwards stop after half the patch's side.
    """
    room = np.diff(probe.f.patch_around(points), axis=0)
    inwards = np.minimum(abs(depths) * (DEPTHS - 1)[:, None, None], room / 2)
    x = probe.f.unchecked(*(points + np.sign(depths) * inwards).swapaxes(0, 1))
    return Trends(x, abs(depths).max(axis=0), probe.noise)


class Margins:
    """A margin for each end of each line of the probe, and for each corner of each patch.

    Each has its last good node in `points[axis]`, that node's signed distances from the edges in
    `depths[axis]`, and its `patch`. Only a corner has a depth on both axes. `seen` marks the good
    nodes of the edge grid, and `weights[axis]` has the length that each node stands for.
    """

    def __init__(self, probe: Probe, reaches: tuple[float, float] = (0, 0)) -> None:
        """A node that is nearer to 0 than `reaches[axis]` counts as unseen."""
        self.probe = probe
        u, v, _, trusted = probe.edge
        self.seen = trusted & (u >= reaches[0])[:, None] & (v >= reaches[1])
        self.weights = [np.concatenate([*map(_weights, meshes)]) for meshes in probe.meshes]
        node, depth = (np.concatenate(parts, axis=1) for parts in zip(*self._ends(), strict=True))
        self._node, self.depths, self.is_corner = node, depth, (depth[0] != 0) & (depth[1] != 0)
        self.points = points = np.array([u[node[0]], v[node[1]]])
        self.patch = probe.f.patch_at(points)
        weights = self.weights[0][node[0]], self.weights[1][node[1]]
        self.areas = np.where(depth, ZOOM * abs(depth), weights).prod(axis=0)
        self.trends = trends_towards_edge(probe, points, depth)
        self.unseen = self._unseen_area()

    def _unseen_area(self) -> float:
        """The area of the patches that have a fault at their middle, or no room for a point."""
        middles, lengths, too_narrow = [], [], 0.0
        for edges, meshes in zip(self.probe.f.edges, self.probe.meshes, strict=True):
            middles.append([mesh.part.start + mesh.middle for mesh in meshes])
            lengths.append(ZOOM * np.array([mesh.stop - mesh.start for mesh in meshes]))
            too_narrow += sum(np.diff(edges)[~np.isin(edges[:-1], [mesh.start for mesh in meshes])])
        is_faulty = ~self.seen[np.ix_(*middles)]
        return float(lengths[0] @ is_faulty @ lengths[1] + too_narrow * ZOOM**2)

    def greatest(self, values: Array, among: Mask | bool = True) -> Array:
        """For each patch, the greatest of the values of its margins among some, or else -inf."""
        found = np.full(self.probe.f.patch_count, -np.inf)
        np.maximum.at(found, self.patch, np.where(among, values, -np.inf))
        return found

    def _ends(self) -> Iterator[tuple[Index, Array]]:
        """Groups of margins, each as its nodes[axis, margin] and depths[axis, margin]."""
        for axis, mesh, seen in self.probe.lines(self.seen):
            run = unbroken(seen, mesh.middle)
            line = np.flatnonzero(run[mesh.middle])
            first = run[:, line].argmax(axis=0)
            last = first + run.sum(axis=0)[line] - 1
            for node, edge in (first, mesh.start), (last, mesh.stop):
                nodes = np.array([mesh.part.start + node, line])
                depths = np.array([mesh.nodes[node] - edge, np.zeros(len(line))])
                if axis:
                    yield nodes[::-1], depths[::-1]
                else:
                    yield from ((nodes, depths), self._corners(nodes, depths))

    def _corners(self, nodes: Index, depths: Array) -> tuple[Index, Array]:
        """The corners among the ends of lines along u: each patch's first and last in v."""
        edges, v = self.probe.f.edges[1], self.probe.nodes[1][nodes[1]]
        patch = np.searchsorted(edges, v) - 1
        first, last = (np.flatnonzero(np.diff(patch, **{end: -1})) for end in ("prepend", "append"))
        both = np.r_[first, last]
        across = v[both] - edges[np.r_[patch[first], patch[last] + 1]]
        return nodes[:, both], np.array([depths[0, both], across])

    def _shares_in(self, region: Region, caution: float = CAUTION) -> Array:
        """The share of each margin in the region, if f moves `caution` times its trend."""
        lows, highs = np.array(region).T
        trends, here = self.trends, self.trends.here
        above = np.append(lows, np.inf)[np.searchsorted(highs, here)]
        below = np.append(-np.inf, highs)[np.searchsorted(lows, here, "right")]
        ahead = np.where(trends.move > 0, above, below)
        shares = trends.share_beyond((ahead - here) / (caution * trends.move))
        # A bound of the region may be nearer to f's limit than a sum of moves can tell, as 1e-50 is
        # to 0. So f is also taken to approach 0, and its own limit, as a power.
        if caution == 1:
            for limit in 0, trends.limits:
                shares = np.maximum(shares, trends.share_as_power(ahead, limit))
        return np.where(contains(region, here), 1, shares)

    def _faults(self) -> Index:
        """The faults[axis, margin] of the first node inside each margin."""
        last = np.array(self.seen.shape)[:, None] - 1
        i, j = (self._node - np.sign(self.depths).astype(int)).clip(0, last)
        return self.probe.faults[:, i, j].astype(np.intp)

    def _ends_at_infinity(self) -> Mask:
        """The lines whose jump to infinity is meant: nothing has overflowed or been rounded.

        The jump of where(v < 0.2, inf, ...) is one. Tiles that reach there draw what f gives.
        """
        is_fine = (self.probe.resolution(*self.points) <= np.spacing(self.points)).all(axis=0)
        is_plain = (abs(self.depths).max(axis=0) > INTERIOR) & (abs(self.trends.here) < MODEST)
        is_meant: Mask = is_fine & is_plain & (self._faults() == Fault.JUMP).any(axis=0)
        return is_meant

    def area_in(self, region: Region, is_tiled: bool) -> tuple[float, float]:
        """The region's area in the margins: as f's trends show it, and with CAUTION.

        A turn may be real, so what f itself gives there counts as well as its trend. `is_tiled`
        says that the tiles reach into the margins, and so draw what f gives there.
        """
        i, j = np.nonzero(~self.seen)
        x, interior = self.probe.edge.x[i, j], self.probe.interior()[i, j]
        found = contains(region, x) & (is_tiled | interior | np.isfinite(x))
        found |= interior & np.isnan(x)
        by_values = self.weights[0][i[found]] @ self.weights[1][j[found]]
        counts = ~(is_tiled & self._ends_at_infinity())
        plain, cautious = (
            self.unseen + float(max(self.areas @ (self._shares_in(region, c) * counts), by_values))
            for c in (1, CAUTION)
        )
        return min(plain, cautious), cautious

    def cause(self, region: Region) -> str:
        """A sentence on any fault behind the margin that holds most of the region."""
        areas = self.areas * self._shares_in(region)
        if not areas.any():
            return ""
        faults = self._faults()[:, areas.argmax()]
        if not (fault := Fault(faults[axis := faults.argmax()])):
            return ""
        u, v = self.points[:, areas.argmax()]
        return f"Beyond u={u:.6g}, v={v:.6g}, {CAUSES[fault].format('uv'[axis])}. "
