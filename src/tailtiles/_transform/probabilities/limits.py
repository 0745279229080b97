"""What f tends to in the margins, and the doubt that they cast on its probabilities.

The areas take each margin to lie wholly on the side of x that its line's last good value does. That
is wrong if f passes x inside the margin, so such a margin's area counts towards the error. Two
things show it: x lies between f's last good value and its limit, or f is seen beyond x at an
untrusted node.

Arrays have an entry for each margin, unless they say otherwise. Areas are multiplied by ZOOM**2.
"""

import numpy as np

from ..._base.arguments import Array
from ..probe.lines import EDGE_ROUNDING
from ..probe.margins import Margins
from ..user_map import beyond


def _limits(margins: Margins) -> Array:
    """Each margin's limit by its trend, capped by what f tends to where its patch is most extreme.

    That is in a corner, if the lines reach it. Without the cap, u / (u + v) would seem to pass 1:
    on a line at a tiny u, it is still rising steeply at the last v. A saddle has no such cap.
    """
    here, limits, patch = margins.trends.here, margins.trends.limits, margins.patch
    is_saddle = margins.probe.saddles()[patch]
    for sign in 1, -1:
        is_extreme = sign * here >= margins.greatest(sign * here)[patch]
        is_corner = is_extreme & margins.is_corner
        is_extreme &= is_corner | ~np.isin(patch, patch[is_corner])
        ceiling = margins.greatest(np.maximum(sign * limits, sign * here), is_extreme | is_saddle)
        limits = sign * np.minimum(sign * limits, ceiling[patch]) + 0.0
    return limits


def _deviations(margins: Margins) -> Array:
    """The untrusted nodes at which f differs from the value that stands for it.

    The rows are the lesser of the two values, the greater, and the node's area. A NaN may be any
    value. Such nodes show what no trend can, such as a jump to infinity for all v under 0.2.
    """
    probe, x = margins.probe, margins.probe.edge.x
    taken = np.where(margins.seen, x, np.nan)
    for _, mesh, lines in probe.lines(taken):  # carry each line's last good value out to its edges
        for outwards in lines[mesh.middle :: -1], lines[mesh.middle :]:
            rows = ~np.isnan(outwards) * np.arange(len(outwards))[:, None]
            outwards[:] = np.take_along_axis(outwards, np.maximum.accumulate(rows), axis=0)
    counts = ~margins.seen & (np.isfinite(x) | probe.interior())
    i, j = np.nonzero(counts & (beyond(x, taken, taken, 0, EDGE_ROUNDING) | np.isnan(x)))
    ends = np.where(np.isnan(x[i, j]), [[-np.inf], [np.inf]], np.sort([x[i, j], taken[i, j]], 0))
    return np.vstack([ends, margins.weights[0][i] * margins.weights[1][j]])


class Limits:
    """A map's limits and deviations in its margins."""

    def __init__(self, margins: Margins) -> None:
        self.margins, self._limits = margins, (limits := _limits(margins))
        self.deviations = _deviations(margins)
        self.in_corners = limits[margins.is_corner & np.isfinite(limits)]
        self.least = -margins.greatest(-limits)  # in each patch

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
