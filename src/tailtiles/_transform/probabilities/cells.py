"""The whole law as polynomials, made where they are asked for. They give what no difference of
areas can: the density, and the probability of a thin interval.

On a cell, S is a sum of small tails that rises or falls with the cdf. Its logarithm is a polynomial
in t, which runs from -1 to 1 with the logarithm of the distance from a pole. A cell is open at both
ends, so an atom may sit on a seam. Which cells there can be depends on the map alone.
"""

from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..._native import core
from ..probe.margins import MAX_UNRESOLVED
from ..user_map import Index, Mask
from .areas import Amount, Areas, just_below

TOLERANCE, KINKED_TOLERANCE = 3e-11, 3e-8  # of the density; the second where areas are costly
SLOPE_OVER_VALUE = 100  # by which a polynomial's slope magnifies the errors in its values
NOISY = 1e-3  # a cell that is better than this is kept, unless one of its parts is better still
PROGRESS = 0.7  # the factor on its error that counts as better
FAR_OFF = 1e-5  # a cell that is worse is cut in four, and not in two
MOST_OCTAVES, WIDE_PARTS = 8, 8  # a wider cell is cut in so many parts, and not fitted
OFFSET = 4  # times its range, which is added to S or to x where that reaches 0
MOST_ATOMS = 256  # in a cell that is cut at each of them
OCTAVE = 2**52  # doubles
MOST_EVALUATIONS = 25 * 10**6  # of a map with many kinks, for one call's cells: some seconds

NODES, CHECKS = core.CHEBYSHEV_NODES, np.array([-1, -0.55, 0, 0.55, 1])
POINTS = np.r_[NODES, CHECKS]
FIRST, LAST = len(NODES), len(POINTS) - 1
TO_TERMS = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))
_TO_CHECKS = chebyshev.chebvander(CHECKS, len(NODES) - 1) @ TO_TERMS
_TO_SLOPES = chebyshev.chebvander(POINTS, len(NODES) - 2) @ chebyshev.chebder(TO_TERMS)
_GAUSS = legendre.leggauss(len(NODES) // 2)


class TooManyKinksError(ValueError):
    """The polynomials that a call needs would take too long."""


class State(IntEnum):
    """What is known of a cell. From FLAT on, it is final."""

    UNSEEN = 0
    ROUGH = 1  # it was fitted, and is to be cut
    FLAT = 2  # it has no probability
    SMOOTH = 3
    DIRECT = 4  # no polynomial will do, so each value needs its own areas


CELL = np.dtype(
    [
        ("low", float),
        ("high", float),
        ("state", np.int8),
        ("pole", float),
        ("level", float),  # S at the low end
        ("slopes", float, len(NODES)),  # of log S in t, at the nodes
        ("error", float),  # of the polynomial
        ("noise", float),  # the greatest error in the areas that made it
        ("misfit", float),  # of the density, over the density: the part that cutting may cure
        ("slope_error", float),  # and all of it
    ]
)
Table: TypeAlias = NDArray[Any]


def _times(values: Array, matrix: NDArray[Any]) -> Array:
    """values @ matrix.T, in an order that does not depend on the number of rows."""
    product: Array = (values[..., None, :] * matrix).sum(axis=-1)
    return product


def ordinals(x: Array) -> NDArray[np.int64]:
    """Doubles counted from 0."""
    return np.where(x < 0, -1, 1) * abs(x).view(np.int64)


def doubles(counts: NDArray[np.int64]) -> Array:
    """And back."""
    return np.copysign(abs(counts).view(np.float64), counts, dtype=np.float64)


def log_distance(a: Array, b: Array, pole: Array) -> Array:
    """The size of log((b - pole) / (a - pole)), to full precision."""
    return np.log1p(abs(b - a) / np.minimum(abs(a - pole), abs(b - pole)))


def moved(a: Array, pole: Array, distance: Array) -> Array:
    """The point at a signed logarithmic distance from a."""
    arm = a - pole
    return a + arm * np.expm1(np.sign(arm) * distance)


def error_within(table: Table, index: Index, level: Array, probability: Array) -> Array:
    """That of a probability in a cell, from where S is at that level: by slope, or by ends."""
    by_ends = table["error"][index] * (2 * level + probability) + 2 * table["noise"][index]
    error: Array = np.minimum(table["slope_error"][index] * probability, by_ends)
    return error


def _unseen(seams: Array) -> Table:
    cells = np.zeros(len(seams) - 1, CELL)
    cells["low"], cells["high"], cells["misfit"] = seams[:-1], seams[1:], np.inf
    return cells


class Slopes(NamedTuple):
    """Of some smooth cells, to be read at points within them."""

    cells: Table
    polynomials: core.Polynomials

    @classmethod
    def of(cls, cells: Table) -> "Slopes":
        """From their rows."""
        return cls(cells, core.Polynomials(np.ascontiguousarray(cells["slopes"])))

    def mean(self, index: Index, t: Array, length: Array) -> Array:
        """Over t to t + length, by a rule that is exact. The arguments broadcast."""
        index, t, length = np.broadcast_arrays(index, t, length)
        flat = index.ravel()
        parts = (
            weight / 2 * self.polynomials(flat, (t + length * (1 + node) / 2).ravel())
            for node, weight in zip(*_GAUSS, strict=True)
        )
        return np.reshape(sum(parts), t.shape)

    def locate(self, index: Index, a: Array, b: Array) -> tuple[Array, Array, Array]:
        """t and S at a, and the length in t from there to b."""
        low, high, pole, level = (self.cells[k][index] for k in ("low", "high", "pole", "level"))
        unit = 2 / log_distance(low, high, pole)
        before = unit * log_distance(low, a, pole)
        level = level * np.exp(before * self.mean(index, np.array(-1.0), before))
        return before - 1, level, unit * log_distance(a, b, pole)


class Cells:
    """The table is replaced whole, and never changed, so threads may share it."""

    def __init__(self, areas: Areas) -> None:
        self.areas, probe = areas, areas.probe
        self.size = 2.0 ** np.clip(np.frexp(probe.size or 1)[1], -1000, 1000)
        seams = np.r_[self.size * 4.0 ** np.arange(3), np.inf]
        self.table = _unseen(np.r_[-seams[::-1], 0, seams])
        # Kinks and atoms are likeliest at f's values in the corners, and at those that it repeats.
        values, counts = np.unique(probe.even.x, return_counts=True)
        repeated = values[counts > 2 * max(probe.even.x.shape)]
        self.landmarks = np.union1d(areas.limits.in_corners, repeated)

    def _fit(self, cells: Table) -> None:
        """Give cells their polynomials and their states."""
        low, high = cells["low"][:, None], cells["high"][:, None]
        pole = np.where((low == 0) | (high == 0), low - OFFSET * (high - low), 0)
        x = moved(low, pole, log_distance(low, high, pole) * (1 + POINTS) / 2)
        x[:, LAST] = np.inf
        s = self.areas.split(np.minimum(x, just_below(high)))
        is_low = (s.below[:, LAST] <= s.above[:, FIRST])[:, None]
        rising, falling = (s.below * is_low).sum(axis=-1), (s.above * ~is_low).sum(axis=-1)
        most_rising, most_falling = rising[:, LAST:], falling[:, FIRST, None]
        sign = np.where(most_falling <= most_rising, 1, -1)
        level = np.where(
            sign > 0, rising + (2 * most_falling - falling), falling + (2 * most_rising - rising)
        )
        mass, noise = abs(level[:, LAST] - level[:, FIRST]), s.error + s.in_margins
        levels = np.array([level, level + OFFSET * mass[:, None]])

        y = np.log(levels / levels[..., len(NODES) // 2, None])
        terms, at_checks, slopes = (
            _times(y[..., :FIRST], m) for m in (TO_TERMS, _TO_CHECKS, _TO_SLOPES)
        )
        residual = np.maximum(abs(terms[..., -3:]).max(-1), abs(at_checks - y[..., FIRST:]).max(-1))
        least_slope = np.maximum((sign * slopes).min(axis=-1), 0)
        rounding = (noise / levels).max(axis=-1)
        misfit = np.nan_to_num(SLOPE_OVER_VALUE * residual / least_slope, nan=np.inf, posinf=np.inf)
        best = misfit.argmin(axis=0), np.arange(len(cells))
        cells["pole"], cells["level"] = pole[:, 0], levels[best][:, FIRST]
        cells["slopes"], cells["error"] = slopes[best][:, :FIRST], residual[best]
        cells["noise"] = noise.max(axis=1)
        cells["misfit"], cells["slope_error"] = (
            misfit[best],
            (misfit + rounding / least_slope)[best],
        )

        gaps = s.next_value - x
        is_discrete = (gaps[:, :LAST] > 0).all(axis=1)
        is_crowded = is_discrete & (
            MOST_ATOMS * gaps[:, :LAST].max(axis=1) < cells["high"] - cells["low"]
        )
        is_empty = s.next_value[:, FIRST] >= cells["high"]
        cells["misfit"][is_discrete] = np.inf
        cells["state"] = np.select(
            [
                is_empty & ~s.in_margins.any(axis=1),
                cells["misfit"] <= (KINKED_TOLERANCE if self.areas.kinks.are_many else TOLERANCE),
                is_crowded | (noise.min(axis=1) >= NOISY * mass) & (noise.min(axis=1) > 0),
            ],
            [State.FLAT, State.SMOOTH, State.DIRECT],
            State.ROUGH,
        )

    def _seams(self, cell: Table) -> Array:
        """Where to cut a cell."""
        low, high = ends = np.array([cell["low"], cell["high"]])
        first, last = ordinals(ends).tolist()
        if (
            not low or not high
        ):  # by ever more octaves towards 0, so the least double is soon reached
            far = low + high
            inner = np.array([far * min(abs(far) / self.size, 1 / 4) or np.sign(far) * 5e-324])
        else:
            is_wide = last - first > MOST_OCTAVES * OCTAVE
            parts = WIDE_PARTS if is_wide else 4 if cell["misfit"] > FAR_OFF else 2
            step = 1 << ((last - first - 1) // parts).bit_length()  # round numbers come first
            step = max(step, MOST_OCTAVES * OCTAVE * is_wide)
            inner = doubles(np.arange((first // step + 1) * step, last, step))
        if cell["state"] == State.ROUGH:
            start = np.searchsorted(self.landmarks, low, "right")
            landmarks = self.landmarks[start : np.searchsorted(self.landmarks, high)]
            x = np.array([low, low + (high - low) / 3, high - (high - low) / 3])
            atoms = self.areas.split(x).next_value if np.isinf(cell["misfit"]) else x
            found = np.r_[landmarks[len(landmarks) // 2 :][:1], atoms[(x < atoms) & (atoms < high)]]
            inner = found if len(found) else inner
        return np.unique(np.r_[ends, inner])

    def _examine(self, cells: Table, budget: float) -> None:
        """Fit those that are neither too wide, nor one double wide."""
        low, high = cells["low"], cells["high"]
        count = ordinals(high) - ordinals(low)
        cells["state"][count <= 1] = State.DIRECT
        fits = (count <= MOST_OCTAVES * OCTAVE) | (low == 0) | (high == 0)
        chosen = np.flatnonzero(fits & (count > 1) & (cells["state"] == State.UNSEEN))
        cells["state"][chosen[np.isinf(high - low)[chosen]]] = State.DIRECT
        chosen = chosen[np.isfinite(high - low)[chosen]]
        if self.areas.probe.is_discrete:  # where the value at one end may settle a cell
            s = self.areas.split(low[chosen])
            gap, width = s.next_value - low[chosen], (high - low)[chosen]
            is_settled = (MOST_ATOMS * gap > width) & (s.in_margins == 0)
            cells["state"][chosen[is_settled]] = np.where(gap < width, State.ROUGH, State.FLAT)[
                is_settled
            ]
            chosen = chosen[~is_settled]
        for part in chunks(len(chosen), max(self.areas.at_once // len(POINTS), 1)):
            if self.areas.solver.evaluations > budget:
                raise TooManyKinksError(
                    f"more than {MAX_UNRESOLVED:g} of what was asked for is unresolved, as f has "
                    f"{self.areas.kinks} along a line, and following them would take too long. "
                    "Ask for fewer points, or take differences of the cdf in place of the density, "
                    "or smooth the map. Draws are not affected"
                )
            some = cells[chosen[part]]
            self._fit(some)
            cells[chosen[part]] = some

    def new_budget(self) -> float:
        """The count of evaluations at which a task that starts now is given up."""
        if not self.areas.kinks.are_many:
            return np.inf
        return self.areas.solver.evaluations + MOST_EVALUATIONS

    def advance(self, table: Table, wanted: Index, budget: float) -> Table:
        """The table after one more step on some cells that are not final."""
        cells = table[wanted]
        self._examine(cells, budget)
        is_open = cells["state"] < State.FLAT
        parents = cells[is_open]
        families = [_unseen(self._seams(cell)) for cell in parents]
        # Where the misfit may be f's noise, the parts are fitted at once, to see if they gain.
        noisy = np.flatnonzero(parents["misfit"] < NOISY)
        if len(noisy):
            parts = np.concatenate([families[k] for k in noisy])
            self._examine(parts, budget)
            ends = np.cumsum([len(families[k]) for k in noisy])
            for k, family in zip(noisy, np.split(parts, ends[:-1]), strict=True):
                if not (family["misfit"] < PROGRESS * parents["misfit"][k]).any():
                    family = parents[k : k + 1]
                    family["state"] = State.SMOOTH
                families[k] = family
        table = np.concatenate([np.delete(table, wanted), cells[~is_open], *families])
        self.table = table = table[np.argsort(table["low"])]
        return table

    def holding(self, x: Array) -> Table:
        """A table in which the cell of each finite x is final."""
        table, budget = self.table, self.new_budget()
        while True:
            index = core.last_not_above(table["low"].copy(), x)
            is_open = (table["state"] < State.FLAT)[index]
            if not is_open.any():
                return table
            x = x[is_open]
            table = self.advance(table, np.flatnonzero(np.bincount(index[is_open])), budget)

    def may_hold_atom(self, x: Array) -> Mask:
        """Whether each x is a seam, or in a cell that has no polynomial."""
        table = self.holding(x[np.isfinite(x)])
        cells = table[["low", "state"]][core.last_not_above(table["low"].copy(), x)]
        found: Mask = (cells["low"] == x) | (cells["state"] == State.DIRECT) | np.isinf(x)
        return found

    def between(self, a: Array, b: Array, with_a: Mask, with_b: Mask) -> Amount:
        """The probability from a to b > a, with each end or without."""
        ends = np.array([a, just_below(b)])
        table = self.holding(ends[np.isfinite(ends)])
        first, last = index = core.last_not_above(table["low"].copy(), ends.ravel()).reshape(2, -1)
        is_fitted = np.isin(table["state"][index], (State.FLAT, State.SMOOTH)) & np.isfinite(ends)
        slopes, sums = Slopes.of(table), np.zeros((2, len(a)))

        def add_within(which: Mask, index: Index, start: Array, stop: Array) -> None:
            which = which & (table["state"][index] == State.SMOOTH)
            t, level, length = slopes.locate(own := index[which], start[which], stop[which])
            value = level * abs(np.expm1(length * slopes.mean(own, t, length)))
            sums[:, which] += value, error_within(table, own, level, value)

        start, stop = table["high"][first], table["low"][last]
        is_apart = first < last
        add_within(is_fitted[0], first, a, np.minimum(b, start))
        add_within(is_fitted[1] & is_apart, last, stop, b)

        # The areas give the rest: whole cells, the seams, and the parts of cells that are direct.
        is_seam = is_apart & is_fitted.all(axis=0) & (start == stop)
        for which, x in (
            (is_seam, start),
            (with_a & is_fitted[0] & (a == table["low"][first]), a),
            (with_b & is_fitted[1] & (b == table["high"][last]), b),
        ):
            sums[:, which] += self.areas.atoms(x[which])
        rest = ~is_seam & (is_apart | ~is_fitted.all(axis=0))
        start = np.where(is_fitted[0], just_below(start), np.where(with_a, just_below(a), a))
        stop = np.where(is_fitted[1], stop, np.where(with_b, b, just_below(b)))
        sums[:, rest] += self.areas.between(start[rest], stop[rest])[0]
        return Amount(*sums)
