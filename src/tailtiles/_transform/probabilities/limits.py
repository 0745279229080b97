"""What f tends to in the margins, and the doubt that they cast on its probabilities.

The areas take each margin to lie wholly on the side of x that its line's last good value does.
"""

import numpy as np

from ..._base.arguments import Array
from ..probe.lines import EDGE_ROUNDING
from ..probe.margins import Margins
from ..user_map import Index, Mask, beyond


def _limits(margins: Margins, patch: tuple[Index, Index]) -> Array:
    """Unless a patch is a saddle, no line can pass what f tends to where it is most extreme.

    That is in a corner, if the lines reach it. Without this cap, u / (u + v) would seem to pass 1:
    on a line at a tiny u, it is still rising steeply at the last v.
    """
    here, limits, is_saddle = margins.trends.here, margins.trends.limits, margins.probe.saddles()

    def greatest(values: Array | float, among: Mask | bool) -> Array:
        found = np.full(is_saddle.shape, -np.inf)
        np.maximum.at(found, patch, np.where(among, values, -np.inf))
        return found[patch]

    for sign in 1, -1:
        is_extreme = sign * here >= greatest(sign * here, True)
        is_corner = is_extreme & margins.is_corner
        is_extreme &= is_corner | np.isinf(greatest(0, is_corner))
        ceiling = greatest(np.maximum(sign * limits, sign * here), is_extreme | is_saddle[patch])
        limits = sign * np.minimum(sign * limits, ceiling) + 0.0
    return limits


def _deviations(margins: Margins) -> Array:
    """The untrusted nodes at which f differs from the value that stands for it.

    Each has the lesser of the two, the greater, and its area. They show what no trend can, such as
    a jump to infinity for all v under 0.2.
    """
    probe, x = margins.probe, margins.probe.edge.x
    taken = np.where(margins.seen, x, np.nan)
    for axis in 0, 1:
        lines = np.moveaxis(taken, axis, 0)
        for mesh, part in zip(probe.meshes[axis], probe.slices[axis], strict=True):
            for outwards in lines[part][mesh.middle :: -1], lines[part][mesh.middle :]:
                rows = ~np.isnan(outwards) * np.arange(len(outwards))[:, None]
                outwards[:] = np.take_along_axis(outwards, np.maximum.accumulate(rows), axis=0)
    counts = ~margins.seen & (np.isfinite(x) | probe.interior())
    i, j = np.nonzero(counts & (beyond(x, taken, taken, 0, EDGE_ROUNDING) | np.isnan(x)))
    ends = np.where(np.isnan(x[i, j]), [[-np.inf], [np.inf]], np.sort([x[i, j], taken[i, j]], 0))
    return np.vstack([ends, margins.weights[0][i] * margins.weights[1][j]])


class Limits:
    """Of a map."""

    def __init__(self, margins: Margins) -> None:
        self.margins, f = margins, margins.probe.f
        patch = f.patches_of(margins.points)
        self._limits = limits = _limits(margins, patch)
        self.deviations = _deviations(margins)
        self.in_corners = limits[margins.is_corner & np.isfinite(limits)]
        self.least = np.full([len(edges) - 1 for edges in f.edges], np.inf)  # in each patch
        np.minimum.at(self.least, patch, limits)

    def area_across(self, x: Array) -> Array:
        """For each x, the area in the margins that may lie on its other side."""
        trends, at = self.margins.trends, x[:, None]
        which = np.flatnonzero(trends.moving)
        least, most = np.sort([trends.here[which], self._limits[which]], axis=0)
        k, margin = np.nonzero((least <= at) & (at <= most) & (at != self._limits[which]))
        areas = self.margins.areas[which[margin]] * trends.share_past(x[k], which[margin])
        by_trends = np.bincount(k, np.maximum(areas, np.finfo(float).tiny), len(x))
        least, most, areas = self.deviations
        k, node = np.nonzero((least <= at) & (at < most))
        by_values = np.bincount(k, areas[node], len(x))
        return np.add(self.margins.unseen, np.maximum(by_trends, by_values), dtype=np.float64)
