"""The margins of the patches, where doubles run out or f is not trusted, and what they may hold.

Doubles come within 5e-324 of 0, but only within 1e-16 of 1 or of a break. What lies beyond the last
good node of a line is judged by f's trend there.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._base.arguments import Array
from ..._base.regions import Region, contains
from ..user_map import UNIT, Index, Mask, beyond
from .ladder import EDGE_ROUNDING, Fault
from .probe import INLAND, Probe, unbroken
from .trend import DEPTHS, Trends

CAUTION = 2.0  # f is taken to move this much faster in a margin than its trend says
MODEST = 1e100  # an inland jump to infinity from under this is no overflow
MAX_UNRESOLVED = 1e-6  # of a probability
MIRROR = (
    "Doubles resolve a tail to 5e-324 at u = 0 or v = 0, but only to 1e-16 at 1, at a break, or "
    "where f rounds its argument: mirror the map so that the tail lies at 0, with a formula that "
    "never forms 1 - u. So write -ndtri(u) or law.isf(u), and not ndtri(1 - u) or law.ppf(1 - u). "
    "Or widen the region"
)
CAUSES = {
    Fault.STALL: "its own rounding stops f from moving in {}",
    Fault.JUMP: "f overflows on the way, and jumps to infinity along {} (if it is meant to, list a break)",
    Fault.TURN: "f, as it is computed, is not monotone in {}",
    Fault.NAN: "f returns NaN along {}",
}


def _weights(probe: Probe, axis: int) -> Array:
    """The length that each node stands for, times UNIT."""
    cuts = [
        UNIT * np.r_[ladder.start, ladder.nodes[:-1] + np.diff(ladder.nodes) / 2, ladder.stop]
        for ladder in probe.ladders[axis]
    ]
    return np.concatenate([np.diff(each) for each in cuts])


class Margins:
    """One for each end of each line of the probe, and one for each corner of each patch.

    Areas are multiplied by UNIT**2. Nothing nearer to 0 than the reaches counts as seen.
    """

    def __init__(self, probe: Probe, reaches: tuple[float, float] = (0, 0)) -> None:
        self.probe, (u, v, _, trusted) = probe, probe.edge
        self._seen = trusted & (u >= reaches[0])[:, None] & (v >= reaches[1])
        self._weights = [_weights(probe, axis) for axis in (0, 1)]
        node, depth = (np.concatenate(parts, axis=1) for parts in zip(*self._ends(), strict=True))
        self._node, self._depth = node, depth
        self._points = points = np.array([u[node[0]], v[node[1]]])
        lengths = [
            np.where(depth[k], UNIT * abs(depth[k]), self._weights[k][node[k]]) for k in (0, 1)
        ]
        self.areas = lengths[0] * lengths[1]

        # Steps inwards stop at the patch's middle.
        patches = probe.f.patches_of(points)
        room = np.array([np.diff(e)[k] for e, k in zip(probe.f.edges, patches, strict=True)])
        inwards = np.minimum(abs(depth) * (DEPTHS - 1)[:, None, None], room / 2)
        x = probe.f.unchecked(*(points + np.sign(depth) * inwards).swapaxes(0, 1))
        self.trends = Trends(x, abs(depth).max(axis=0), probe.noise)
        self.unseen = self._unseen_area()

    def _unseen_area(self) -> float:
        """That of the patches that have a fault at their middle, or are too narrow for a point."""
        probe, middles, sides, narrow = self.probe, [], [], 0.0
        for edges, ladders, parts in zip(probe.f.edges, probe.ladders, probe.slices, strict=True):
            middles.append([p.start + each.middle for each, p in zip(ladders, parts, strict=True)])
            sides.append(UNIT * np.array([each.stop - each.start for each in ladders]))
            starts = {each.start for each in ladders}
            narrow += sum(stop - start for start, stop in pairwise(edges) if start not in starts)
        return float(sides[0] @ ~self._seen[np.ix_(*middles)] @ sides[1] + narrow * UNIT**2)

    def _ends(self) -> list[tuple[Index, Array]]:
        """The last good node of each line, and its signed distance from the edge on each axis."""
        ends = []
        for axis in 0, 1:
            seen = np.moveaxis(self._seen, axis, 0)
            for ladder, part in zip(self.probe.ladders[axis], self.probe.slices[axis], strict=True):
                run = unbroken(seen[part], ladder.middle)
                line = np.flatnonzero(run[ladder.middle])
                first = run[:, line].argmax(axis=0)
                for node, edge in (
                    (first, ladder.start),
                    (first + run.sum(axis=0)[line] - 1, ladder.stop),
                ):
                    nodes = np.array([part.start + node, line])
                    depths = np.array([ladder.nodes[node] - edge, np.zeros(len(line))])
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

    def _shares_in(self, region: Region) -> Array:
        lows, highs = np.array(region).T
        here, move = self.trends.here, self.trends.move
        above = np.append(lows, np.inf)[np.searchsorted(highs, here)] - here
        below = here - np.append(-np.inf, highs)[np.searchsorted(lows, here, "right")]
        moves = np.where(move > 0, above, below) / (CAUTION * abs(move))
        return np.where(contains(region, here), 1, self.trends.share_beyond(moves))

    def _faults(self) -> Index:
        """On each axis, that of the node after each line's end."""
        last = np.array(self._seen.shape)[:, None] - 1
        i, j = (self._node - np.sign(self._depth).astype(int)).clip(0, last)
        return self.probe.faults[:, i, j].astype(np.intp)

    def _ends_at_infinity(self) -> Mask:
        """The lines whose jump to infinity is surely meant: nothing has overflowed or been rounded."""
        is_fine = (self.probe.grain(*self._points) <= np.spacing(self._points)).all(axis=0)
        is_plain = (abs(self._depth).max(axis=0) > INLAND) & (abs(self.trends.here) < MODEST)
        is_meant: Mask = is_fine & is_plain & (self._faults() == Fault.JUMP).any(axis=0)
        return is_meant

    def area_in(self, region: Region, is_tiled: bool) -> float:
        """An estimate of the region's area in the margins, which the tiles may or may not reach into.

        A turn may be real, so what f itself gives there counts as well as its trend.
        """
        i, j = np.nonzero(~self._seen)
        x, inland = self.probe.edge.x[i, j], self.probe.inland()[i, j]
        found = contains(region, x) & (is_tiled | inland | np.isfinite(x)) | inland & np.isnan(x)
        by_values = self._weights[0][i[found]] @ self._weights[1][j[found]]
        shares = self._shares_in(region) * ~(is_tiled & self._ends_at_infinity())
        return self.unseen + float(max(self.areas @ shares, by_values))

    @cached_property
    def _limits(self) -> Array:
        """What f tends to in each margin.

        Unless a patch is a saddle, no line can pass what f tends to where it is most extreme. That
        is in a corner, if the lines reach it.
        """
        here, limits = self.trends.here, self.trends.limits
        patch, is_saddle = self.probe.f.patches_of(self._points), self.probe.saddles()

        def greatest(values: Array, among: Mask) -> Array:
            found = np.full(is_saddle.shape, -np.inf)
            np.maximum.at(found, patch, np.where(among, values, -np.inf))
            return found[patch]

        for sign in 1, -1:
            is_top = sign * here >= greatest(sign * here, np.ones(len(here), bool))
            is_corner = is_top & self._depth.all(axis=0)
            is_top &= is_corner | np.isinf(greatest(np.ones(len(here)), is_corner))
            ceiling = greatest(np.maximum(sign * limits, sign * here), is_top | is_saddle[patch])
            limits = sign * np.minimum(sign * limits, ceiling) + 0.0
        return limits

    @cached_property
    def _strays(self) -> tuple[Array, Array, Array]:
        """Where f is not trusted, and differs from the line's end that stands for it.

        These are the lesser and the greater of the two values, and the area.
        """
        x, probe = self.probe.edge.x, self.probe
        taken = np.where(self._seen, x, np.nan)
        for axis in 0, 1:
            lines = np.moveaxis(taken, axis, 0)
            for ladder, part in zip(probe.ladders[axis], probe.slices[axis], strict=True):
                for outwards in lines[part][ladder.middle :: -1], lines[part][ladder.middle :]:
                    last = np.maximum.accumulate(
                        ~np.isnan(outwards) * np.arange(len(outwards))[:, None]
                    )
                    outwards[:] = np.take_along_axis(outwards, last, axis=0)
        counts = ~self._seen & (np.isfinite(x) | probe.inland())
        i, j = np.nonzero(counts & (beyond(x, taken, taken, 0, EDGE_ROUNDING) | np.isnan(x)))
        least = np.where(np.isnan(x[i, j]), -np.inf, np.minimum(x[i, j], taken[i, j]))
        most = np.where(np.isnan(x[i, j]), np.inf, np.maximum(x[i, j], taken[i, j]))
        return least, most, self._weights[0][i] * self._weights[1][j]

    def least_limits(self) -> Array:
        """The least that f tends to in each patch, with a row for each range of u."""
        f = self.probe.f
        least = np.full([len(edges) - 1 for edges in f.edges], np.inf)
        np.minimum.at(least, f.patches_of(self._points), self._limits)
        return least

    def support(self) -> tuple[float, float]:
        """The least and the greatest that f tends to."""
        return float(self._limits.min()), float(self._limits.max())

    def corner_limits(self) -> Array:
        """Those that are finite, in the corners of the patches."""
        return self._limits[self._depth.all(axis=0) & np.isfinite(self._limits)]

    def area_across(self, x: Array) -> Array:
        """For each x, the area in the margins that may lie across it from their lines' ends."""
        trends, which, at = self.trends, np.flatnonzero(self.trends.moving), x[:, None]
        least, most = np.sort([trends.here[which], self._limits[which]], axis=0)
        k, margin = np.nonzero((least <= at) & (at <= most) & (at != self._limits[which]))
        margin = which[margin]
        areas = self.areas[margin] * trends.share_past(x[k], margin)
        by_trends = np.bincount(k, np.maximum(areas, np.finfo(float).tiny), len(x))
        least, most, areas = self._strays
        by_values = [
            areas[(least <= point) & (point < most)].sum()
            for point in x[: len(x) * bool(len(areas))]
        ]
        return np.add(self.unseen, np.maximum(by_trends, by_values or 0), dtype=np.float64)

    def cause(self, region: Region) -> str:
        """A sentence on any fault behind the margin that holds most of the region."""
        areas = self.areas * self._shares_in(region)
        if not areas.any():
            return ""
        faults = self._faults()[:, areas.argmax()]
        if not (fault := Fault(faults[axis := faults.argmax()])):
            return ""
        u, v = self._points[:, areas.argmax()]
        return f"Beyond u={u:.6g}, v={v:.6g}, {CAUSES[fault].format('uv'[axis])}. "
