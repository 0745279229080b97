"""Where f is heading beyond the last good point of a line, from three values that lead up to it.

Their distances from the edge shrink by STEP each. Let `move` be f's last move, and `ratio` its size
over the move before. As a power of the distance, f would go on by that ratio at each such step. So
after m more steps, with STEP**-m of the way left, it would have gone

    move * (ratio + ratio**2 + ... + ratio**m),

which has a limit if the ratio is under 1. But a normal quantile's ratio is a little under 1, and it
has no limit. With such a ratio, f is called slow, and is taken to be a power p of the number n of
steps so far, which is a logarithm of the distance. Then p = 1 - (1 - ratio) n, and after m more
steps f would have gone

    move * n / p * ((1 + m / n)**p - 1).

Arrays have an entry for each line.
"""

from functools import cached_property

import numpy as np

from ..._base.arguments import Array
from ..user_map import HUGE, ROUNDING, Index

STEP = 16.0  # over much shorter steps, f's rounding would swamp the ratio
LONG_STEPS = 3  # that are taken at once where f is flat over one, as a discrete map may be
DEPTHS = STEP ** np.array([0, 1, 2, LONG_STEPS, 2 * LONG_STEPS])  # over the last point's distance
# A ratio above this, and under 1, is taken for that of a power of the logarithm. Summed as a
# geometric series, such moves would give a normal quantile a limit.
SLOW = 0.5
# A slow f whose power is above minus this is taken to diverge. The power of -log(-log(u)) is 0, and
# may seem to be a little under, which would give that map a false limit.
LEAST_POWER = 0.2
# An extrapolated limit's error, over the way that is left to it. The limit is rounded to that, lest
# its false last digits move an end of the support.
LIMIT_DOUBT = 1e-3


class Trends:
    """The trends of many lines.

    `here` is f at each line's last point, and `move` its last step towards the edge. `moving` says
    whether that step is more than rounding.
    """

    def __init__(self, x: Array, distance: Array, noise: float) -> None:
        """x has a row for each of DEPTHS times that distance from the edge."""
        self.here, x = x[0], x.clip(-HUGE, HUGE)
        (move, before), (long_move, long_before) = -np.diff([x[:3], x[[0, 3, 4]]], axis=1)
        by_short_steps = (move != 0) & (before != 0)
        by_long_steps = ~by_short_steps & (np.sign(long_move) * np.sign(long_before) > 0)
        self.move = np.select([by_short_steps, by_long_steps], [move, long_move / LONG_STEPS])
        self.ratio = np.where(by_short_steps, np.minimum(abs(move / before), HUGE), 1)
        self.moving = abs(self.move) > ROUNDING * np.minimum(abs(self.here), HUGE)
        self._is_fading = (abs(self.here) < noise) & (np.sign(self.here) == -np.sign(self.move))
        self._is_slow = self.moving & (self.ratio > SLOW) & (self.ratio < 1)
        self._steps_so_far = np.maximum(-np.log(distance) / np.log(STEP), 1)
        power = 1 - (1 - self.ratio) * self._steps_so_far
        self._power = np.where(abs(power) < LEAST_POWER, LEAST_POWER, power)

    def share_beyond(self, moves: Array, which: Index | slice = slice(None)) -> Array:
        """The share of the way to the edge that is left once f has gone `moves` last moves."""
        ratio, power, so_far = self.ratio[which], self._power[which], self._steps_so_far[which]
        # The steps m at which ratio + ratio^2 + ... + ratio^m makes up those moves; NaN for never.
        steps = np.where(ratio == 1, moves, np.log1p(moves * (1 - 1 / ratio)) / np.log(ratio))
        slow_steps = so_far * np.expm1(np.log1p(power * moves / so_far) / power)
        steps = np.where(self._is_slow[which], slow_steps, steps)
        return np.where(self.moving[which], np.nan_to_num(STEP**-steps), 0)

    def share_past(self, x: Array, which: Index) -> Array:
        """The share of the way to the edge that is left once f passes x, even near its limit."""
        here, ratio, limit = self.here[which], self.ratio[which], self.limits[which]
        exponent = np.log(STEP) / -np.log(np.minimum(ratio, SLOW))
        as_power = ((x - limit) / (here - limit)) ** exponent
        by_moves = self.share_beyond((x - here) / self.move[which], which)
        return np.where(np.isfinite(limit) & ~self._is_slow[which], as_power, by_moves)

    def share_as_power(self, x: Array, limit: Array | float) -> Array:
        """The share that is left once f passes x, if f tends to `limit` as a power of the distance.

        It is 0 where f is not heading for that limit, or x is not on the way.
        """
        way_left = self.here - limit
        exponent = np.log(STEP) / np.log1p(-self.move / way_left)
        share_left = (x - limit) / way_left
        is_on_the_way = self.moving & (exponent > 0) & (share_left > 0) & (share_left <= 1)
        return np.where(is_on_the_way, share_left**exponent, 0)

    @cached_property
    def limits(self) -> Array:
        """What f tends to. A limit that is near a round number is taken to be that.

        f cannot be tried on a break, so only this puts the end of 2 + abs(v - 0.3)**0.5 at 2.
        """
        moves = np.select(
            [self._is_slow & (self._power < 0), ~self._is_slow & (self.ratio < 1), self.moving],
            [self._steps_so_far / -self._power, self.ratio / (1 - self.ratio), np.inf],
        )
        limits = self.here + moves * self.move
        # A value that is next to nothing, and still shrinks, tends to 0 however noisy it is.
        # The trend of exp(ndtri(u)) would overshoot.
        limits[self._is_fading & (np.sign(limits) != np.sign(self.here))] = 0
        doubt = np.maximum(LIMIT_DOUBT * abs(limits - self.here), 4 * np.spacing(abs(limits)))
        digits = np.where(np.isfinite(limits), np.floor(-np.log10(2 * doubt)), 0).astype(int)
        rounded = [round(x, k) for x, k in zip(limits.tolist(), digits.tolist(), strict=True)]
        return np.where(limits == self.here, limits, rounded) + 0.0
