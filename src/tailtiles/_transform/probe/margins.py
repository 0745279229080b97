"""The margins of the patches, where doubles run out or f is not trusted, and what they may hold.

Doubles come within 5e-324 of 0, but only within 1e-16 of 1 or of a break. What lies beyond the last
good node of a line is judged by f's trend there.
"""

from itertools import pairwise

import numpy as np

from ..._base.arguments import Array
from ..._base.regions import Region, contains
from ..user_map import UNIT, Index, Mask
from .lines import Fault
from .probe import INTERIOR, Probe, unbroken
from .trend import DEPTHS, Trends

CAUTION = 2.0  # f is taken to move this much faster in a margin than its trend says
MODEST = 1e100  # an interior jump to infinity from under this is no overflow
# The relative error from which a probability, density, quantile or draw is warned of or refused.
MAX_UNRESOLVED = 1e-6
MIRROR = (
    "Doubles resolve a tail to 5e-324 at u = 0 or v = 0, but only to 1e-16 at 1, at a break, or "
    "where f rounds its argument: mirror the map so that the tail lies at 0, with a formula that "
    "never forms 1 - u. So write -ndtri(u) or law.isf(u), and not ndtri(1 - u) or law.ppf(1 - u). "
    "Or widen the region"
)
CAUSES = {
    Fault.STALL: "its own rounding stops f from moving in {}",
    Fault.JUMP: "f jumps to infinity along {}, as by an overflow on the way (or else list a break)",
    Fault.TURN: "f, as it is computed, is not monotone in {}",
    Fault.NAN: "f returns NaN along {}",
}


def _weights(probe: Probe, axis: int) -> Array:
    """The length that each node stands for, times UNIT."""
    cuts = [
        UNIT * np.r_[mesh.start, mesh.nodes[:-1] + np.diff(mesh.nodes) / 2, mesh.stop]
        for mesh in probe.meshes[axis]
    ]
    return np.concatenate([np.diff(each) for each in cuts])


def trends_towards_edge(probe: Probe, points: Array, depths: Array) -> Trends:
    """At points[axis] that lie at these signed distances from their edges, or 0 to stay put."""
    # Steps inwards stop at the patch's middle.
    patches = probe.f.patches_of(points)
    room = np.array([np.diff(e)[k] for e, k in zip(probe.f.edges, patches, strict=True)])
    inwards = np.minimum(abs(depths) * (DEPTHS - 1)[:, None, None], room / 2)
    x = probe.f.unchecked(*(points + np.sign(depths) * inwards).swapaxes(0, 1))
    return Trends(x, abs(depths).max(axis=0), probe.noise)


class Margins:
    """One for each end of each line of the probe, and one for each corner of each patch.

    Areas are multiplied by UNIT**2. Nothing nearer to 0 than the reaches counts as seen.
    """

    def __init__(self, probe: Probe, reaches: tuple[float, float] = (0, 0)) -> None:
        self.probe = probe
        u, v, _, trusted = probe.edge
        self.seen = trusted & (u >= reaches[0])[:, None] & (v >= reaches[1])
        self.weights = [_weights(probe, axis) for axis in (0, 1)]
        node, depth = (np.concatenate(parts, axis=1) for parts in zip(*self._ends(), strict=True))
        self._node, self.depths = node, depth
        self.points = points = np.array([u[node[0]], v[node[1]]])
        lengths = [
            np.where(depth[k], UNIT * abs(depth[k]), self.weights[k][node[k]]) for k in (0, 1)
        ]
        self.areas = lengths[0] * lengths[1]

        self.trends = trends_towards_edge(probe, points, depth)
        self.is_corner = depth.all(axis=0)
        self.unseen = self._unseen_area()

    def _unseen_area(self) -> float:
        """That of the patches that have a fault at their middle, or are too narrow for a point."""
        probe, middles, lengths, too_narrow = self.probe, [], [], 0.0
        for edges, meshes, parts in zip(probe.f.edges, probe.meshes, probe.slices, strict=True):
            middles.append([p.start + mesh.middle for mesh, p in zip(meshes, parts, strict=True)])
            lengths.append(UNIT * np.array([mesh.stop - mesh.start for mesh in meshes]))
            starts = {mesh.start for mesh in meshes}
            too_narrow += sum(b - a for a, b in pairwise(edges) if a not in starts)
        is_faulty = ~self.seen[np.ix_(*middles)]
        return float(lengths[0] @ is_faulty @ lengths[1] + too_narrow * UNIT**2)

    def _ends(self) -> list[tuple[Index, Array]]:
        """The last good node of each line, and its signed distance from the edge on each axis."""
        ends = []
        for axis in 0, 1:
            seen = np.moveaxis(self.seen, axis, 0)
            for mesh, part in zip(self.probe.meshes[axis], self.probe.slices[axis], strict=True):
                run = unbroken(seen[part], mesh.middle)
                line = np.flatnonzero(run[mesh.middle])
                first = run[:, line].argmax(axis=0)
                last = first + run.sum(axis=0)[line] - 1
                for node, edge in (first, mesh.start), (last, mesh.stop):
                    nodes = np.array([part.start + node, line])
                    depths = np.array([mesh.nodes[node] - edge, np.zeros(len(line))])
                    ends.append((nodes[::-1], depths[::-1]) if axis else (nodes, depths))
                    if not axis:
                        ends.append(self._corners(nodes, depths))
        return ends

    def _corners(self, nodes: Index, depths: Array) -> tuple[Index, Array]:
        """From the ends along u: each patch's outermost ones, with their distances in v."""
        edges, v = self.probe.f.edges[1], self.probe.nodes[1][nodes[1]]
        patch = np.searchsorted(edges, v) - 1
        first, last = (np.flatnonzero(np.diff(patch, **{end: -1})) for end in ("prepend", "append"))
        both = np.r_[first, last]
        across = v[both] - edges[np.r_[patch[first], patch[last] + 1]]
        return nodes[:, both], np.array([depths[0, both], across])

    def _shares_in(self, region: Region, caution: float = CAUTION) -> Array:
        """How much of each margin lies in the region, if f moves so much faster than its trend."""
        lows, highs = np.array(region).T
        trends, here = self.trends, self.trends.here
        above = np.append(lows, np.inf)[np.searchsorted(highs, here)]
        below = np.append(-np.inf, highs)[np.searchsorted(lows, here, "right")]
        ahead = np.where(trends.move > 0, above, below)
        shares = trends.share_beyond((ahead - here) / (caution * trends.move))
        # A bound beside f's limit needs that limit to more digits than a trend has.
        if caution == 1:
            for limit in 0, trends.limits:
                shares = np.maximum(shares, trends.share_as_power(ahead, limit))
        return np.where(contains(region, here), 1, shares)

    def _faults(self) -> Index:
        """On each axis, that of the node after each line's end."""
        last = np.array(self.seen.shape)[:, None] - 1
        i, j = (self._node - np.sign(self.depths).astype(int)).clip(0, last)
        return self.probe.faults[:, i, j].astype(np.intp)

    def _ends_at_infinity(self) -> Mask:
        """The lines whose jump to infinity is meant: nothing has overflowed or been rounded.

        So it is in where(v < 0.2, inf, ...). Tiles that reach there draw what f gives.
        """
        is_fine = (self.probe.resolution(*self.points) <= np.spacing(self.points)).all(axis=0)
        is_plain = (abs(self.depths).max(axis=0) > INTERIOR) & (abs(self.trends.here) < MODEST)
        is_meant: Mask = is_fine & is_plain & (self._faults() == Fault.JUMP).any(axis=0)
        return is_meant

    def area_in(self, region: Region, is_tiled: bool) -> tuple[float, float]:
        """The region's area in the margins: as f's trends show it, and with CAUTION.

        A turn may be real, so what f itself gives there counts as well as its trend.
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
