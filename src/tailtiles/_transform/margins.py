"""The margins of the cells, where doubles run out: how near to go, and what is then left out.

Doubles come within 5e-324 of 0, but only within 1e-16 of 1 or of a break.
"""

import numpy as np

from .._base.arguments import Array
from .._base.regions import Region, contains
from .cover import BLOCK
from .user_map import HUGE, NUDGE, ROUNDING, UserMap

REACHES = 2.0 ** np.array([-1074, -1022, -500, -250, -125])  # towards 0, as far as f is defined
# A map that rounds its argument, as in v - 0.5, moves at the first of these, and not at the second.
BEFORE_ROUNDING, AFTER_ROUNDING = 2.0**-50, 2.0**-60
STALLED = 1e-6  # the relative move that shows it
STEP = 16.0  # the ratio of the distances from an edge at which f's trend is read
CAUTION = 2.0  # f is taken to move this much faster in a margin than its trend says
EVEN_NODES = 33


def _along(f: UserMap, axis: int, position: Array, other: Array) -> Array:
    return f.unchecked(other, position) if axis else f.unchecked(position, other)


def _stalls(f: UserMap, axis: int, reach: float) -> bool:
    """Whether f still moves where its own rounding stops it."""
    other = (np.arange(EVEN_NODES) + 0.3) / EVEN_NODES
    before, after, last = _along(
        f, axis, np.array([[BEFORE_ROUNDING], [AFTER_ROUNDING], [reach]]), other
    )
    return bool(np.any((after == last) & (abs(after - before) > STALLED * abs(before))))


def _cell_ranges(edges: Array, reach: float) -> Array:
    """The first and the last position in each cell. They are out of order if it has none."""
    ranges = np.stack([edges[:-1] + NUDGE, edges[1:] - NUDGE], axis=-1)
    ranges[0, 0] = reach
    return ranges


def cells(f: UserMap) -> list[Array]:
    """On each axis, the range of every cell that the tiles may cover."""
    reach = NUDGE
    for trial in REACHES:
        u, v = (np.append(_cell_ranges(edges, trial), 0.3).clip(trial) for edges in f.edges)
        if not np.isnan(np.r_[f.unchecked(u, v[:1]), f.unchecked(u[:1], v)]).any():
            reach = trial
            break
    return [
        _cell_ranges(edges, NUDGE if _stalls(f, axis, reach) else reach)
        for axis, edges in enumerate(f.edges)
    ]


def _nodes(edges: Array, ranges: Array) -> tuple[Array, Array]:
    """A trapezoidal rule on an axis, with a node for each octave towards an edge."""
    nodes, weights = [], []
    for start, stop, (first, last) in zip(edges[:-1], edges[1:], ranges, strict=True):
        if first < last:
            octaves = np.ldexp(stop - start, np.arange(-1074, 0))
            x = np.r_[np.linspace(first, last, EVEN_NODES), start + octaves, stop - octaves]
            nodes.append(np.unique(x.clip(first, last)))
            weights.append(np.convolve(np.diff(nodes[-1]), [0.5, 0.5]))
    return np.concatenate(nodes), np.concatenate(weights)


def _share_in_region(x: Array, region: Region) -> Array:
    """How much of a margin may map into the region, given f at 1, STEP and STEP^2 margins' depth.

    Each further step towards the edge is taken to move f by the same ratio as the last did. That
    is right for a power, for a logarithm, and for a smooth approach to a limit.
    """
    lows, highs = np.array(region).T
    here, move = x[0], x[0].clip(-HUGE, HUGE) - x[1].clip(-HUGE, HUGE)
    ratio = np.nan_to_num(abs(move / (x[1] - x[2])), nan=1, posinf=HUGE)
    above = np.append(lows, np.inf)[np.searchsorted(highs, here)] - here
    below = here - np.append(-np.inf, highs)[np.searchsorted(lows, here, "right")]
    moves = np.where(move > 0, above, below) / (CAUTION * abs(move))
    # The steps m at which ratio + ratio^2 + ... + ratio^m makes up those moves; NaN for never.
    steps = np.where(ratio == 1, moves, np.log1p(moves * (1 - 1 / ratio)) / np.log(ratio))
    moving = abs(move) > ROUNDING * np.minimum(abs(here), HUGE)
    return np.where(contains(region, here), 1, np.where(moving, np.nan_to_num(STEP**-steps), 0))


def area_left_out(f: UserMap, ranges: list[Array], region: Region, unit: float) -> float:
    """An estimate of the region's area in the margins, with lengths multiplied by `unit`."""
    area = 0.0
    for axis, edges in enumerate(f.edges):
        nodes, weights = _nodes(f.edges[1 - axis], ranges[1 - axis])
        for start, stop, (first, last) in zip(edges[:-1], edges[1:], ranges[axis], strict=True):
            if not first < last:
                area += (stop - start) * unit**2
                continue
            for edge, nearest in (start, first), (stop, last):
                depths = (edge + (nearest - edge) * STEP ** np.arange(3)).clip(first, last)
                for k in range(0, len(nodes), BLOCK):
                    x = _along(f, axis, depths[:, None], nodes[k : k + BLOCK])
                    length = (unit * weights[k : k + BLOCK]) @ _share_in_region(x, region)
                    area += length * (unit * abs(nearest - edge))
    return area
