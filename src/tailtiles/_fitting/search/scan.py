"""Where a search starts: the summits of a coarse scan of the whole space.

A likelihood can have several peaks. Given two clusters, a wide normal law covers both, and a narrow
stable law of small alpha sits on either and leaves the other to its tail. No guess from quantiles
finds them all. So the scan takes a fixed grid of shapes, tries each on the left, the middle and the
right of the data, and moves each such law by a few rounds of compass search in loc and log scale.
A law is a *summit* unless a likelier one is near it in shape, mode and scale. A summit is worth a
climb by Newton's method.

The scan is cheap, since the grid's unit laws are kept from fit to fit, and every law of one round
is evaluated in one array.

An array of *places* has a column for each law, and five rows: the index of its shape, x, z, scale
and step. The law has its unit law's point z at the data's point x, and the compass search moves x
by the step. A change of scale keeps z where it is. z is the mode, or a quantile for a law that
truncation partly hides. If loc is held, then x is loc and z is 0.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..._base.parameterizations import scale_shift
from ..._native import core
from ..data.thinning import Quantiles
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from ..likelihood.probabilities import Stack, whole_law

QUARTILES = np.array([0.25, 0.75])
# The grid. alpha is a share of the family's greatest, and is denser where it is small, since the
# peaks lie closer there. Without the ends of beta, no start would have an edge to its support.
ALPHA_SHARES = np.array([0.1, 0.15, 0.225, 0.325, 0.45, 0.6, 0.775, 0.975])
BETAS = -1.0, -0.6, 0.0, 0.6, 1.0
SHAPES_KEPT = 128  # the grid in each parameterization; with fewer, each fit would build it anew
# The data's quantiles at which a mode is tried. Each row, a third of the data, keeps its own best
# place, or the largest cluster would draw every start.
MODE_LEVELS = np.linspace(0, 1, 15).reshape(3, -1)
# The scales that are tried there are the distances to the 7th, 15th and 25th nearest of 41 evenly
# spaced quantiles: from one small cluster to most of the data.
EVEN_LEVELS, REACHES = np.linspace(0, 1, 41), [6, 14, 24]
# The shares of a law that truncation may hide. Without them, every start has its mode in the data.
HIDDEN_SHARES = np.array([[0.5], [0.9], [0.99]])
# The compass search's rounds, its first step in log scale, and what is left of a step that fails.
# With fewer rounds, a shape's rank shows more of its first place than of its peak.
ROUNDS, FIRST_LOG_STEP, SHRINKAGE = 7, 0.6, 0.4
# The first start tries its modes at the quartiles and the median alone, and takes only so many
# rounds. More would save no step of Newton's method.
FIRST_LEVELS, FIRST_ROUNDS = np.array([0.25, 0.5, 0.75]), 2
# A place gets no more rounds once it lacks so much of the best log-likelihood, and so much more
# for each observation. Without that, the scan would cost more than the climbs.
HOPELESS, HOPELESS_EACH = 10.0, 0.25
# The moves in x and log scale. To stay is first, so that it wins a tie.
MOVES = np.array(list(itertools.product((0, -1, 1), repeat=2)))


class Start(NamedTuple):
    """A law to climb from."""

    parameters: Parameters
    value: float  # the log-likelihood of the thinned sample that was scanned
    is_summit: bool


@functools.lru_cache(SHAPES_KEPT)
def _unit_law_and_mode(unit: Parameters) -> tuple[core.Distribution, float]:
    return whole_law(*unit[:3]), unit.rough_mode


class Scan:
    """Places the laws of some shapes, (alpha, beta), where the data are likely."""

    def __init__(
        self,
        likelihood: Likelihood,
        space: Space,
        quantiles: Quantiles,
        shapes: Sequence[tuple[float, float]],
    ) -> None:
        self.likelihood, self.held, self.quantiles = likelihood, space.held, quantiles
        self.space = space
        units = (Parameters(space.for_starts, alpha, beta, 0.0, 1.0) for alpha, beta in shapes)
        laws, modes = zip(*map(_unit_law_and_mode, units), strict=True)
        self.unit_laws, self.modes, self.shapes = laws, np.array(modes), np.array(shapes)

    def _best(self, x: Any, z: Any, scale: Any, step: Any) -> Array:
        """Each shape's likeliest place, of some in arrays that broadcast to (shapes, places)."""
        x, z = (self.held["loc"], 0.0) if "loc" in self.held else (x, z)
        index, scale = np.arange(len(self.shapes)), self.held.get("scale", scale)
        places = np.array(np.broadcast_arrays(index[:, None], x, z, scale, step))
        best: Array = places[:, index, self._values(index, *places[1:4]).argmax(1)]
        return best

    def _values(self, index: Any, x: Array, z: Array, scale: Array) -> Array:
        """The log-likelihoods of places. Row k of each array is for the shape index[k]."""
        alpha, beta = self.shapes[index].T[..., None]
        loc = x - scale * (z - scale_shift(self.space.for_starts, alpha, beta, scale))
        return self.likelihood.of_stack(Stack([self.unit_laws[k] for k in index]), loc, scale)

    def around(self, levels: Array) -> Array:
        """A place for each shape, with its mode at one of the data's quantiles at these levels.

        If loc is held, the levels choose scales instead, among the data's distances from loc.
        """
        points, spread = self.quantiles(EVEN_LEVELS), self.quantiles.spread
        if "loc" in self.held:
            distances = np.interp(levels, EVEN_LEVELS, np.sort(abs(points - self.held["loc"])))
            return self._best(0, 0, np.where(distances > 0, distances, spread), 0)
        centres = self.quantiles(levels)[:, None]
        widths = np.sort(abs(points - centres))[:, REACHES]
        widths[widths == 0] = spread
        x, step = (column.repeat(len(REACHES)) for column in (centres, widths[:, 0]))
        return self._best(x, self.modes[:, None], widths.ravel(), step)

    def matched(self, function: str, levels: Array) -> Array:
        """A place for each shape, with the `ppf` or `isf` of a row of levels on the quartiles."""
        x, spread = self.quantiles(QUARTILES), self.quantiles.spread
        z = np.array([law.evaluate(function, levels) for law in self.unit_laws])
        scale = spread / (z[..., 1] - z[..., 0])
        if "loc" in self.held:
            scale = abs(x - self.held["loc"]).max() / abs(z).max(-1)
        return self._best(x[0], z[..., 0], scale, spread)

    def is_beside_likelier(self, places: Array, values: Array, are_alike: Any) -> Any:
        """For each place, whether a likelier one is near, among those of a shape that is alike.

        `are_alike` is a square array over the places. Two laws are near if their modes are within a
        scale, and their scales within a factor of e.
        """
        index, x, z, scale, _ = places
        mode = x + scale * (self.modes[index.astype(int)] - z)
        rank = np.argsort(-values, kind="stable").argsort()
        k, other = np.nonzero(are_alike & (rank < rank[:, None]))
        larger = np.maximum(scale[k], scale[other])
        is_near = abs(mode[k] - mode[other]) <= larger
        is_near &= larger <= math.e * np.minimum(scale[k], scale[other])
        return np.bincount(k[is_near], minlength=len(values)) > 0

    def everywhere(self) -> tuple[Array, Array]:
        """Distinct places, from each third of the data and beyond each truncation; their values."""
        groups = [self.around(levels) for levels in MODE_LEVELS]
        below, above = self.likelihood.observations.truncated_sides
        seen = (1 - HIDDEN_SHARES) * QUARTILES
        for is_hidden, share_below in (below, 1), (above, 0), (below and above, 0.5):
            if is_hidden:
                groups.append(self.matched("ppf", share_below * HIDDEN_SHARES + seen))
        return self.refined(np.hstack(groups))

    def refined(self, places: Array, rounds: int = ROUNDS) -> tuple[Array, Array]:
        """Move the places by compass search. Of those that meet, only the likeliest goes on."""
        moves = MOVES[~MOVES[:, ["loc" in self.held, "scale" in self.held]].any(1)]
        # The logarithm of a Mittag-Leffler draw spreads as 1 / alpha, and so does the scale's.
        stretch = 1 if self.space.is_stable else self.shapes[places[0].astype(int), 0]
        values = np.zeros(len(places[0]))
        log_steps = np.full_like(values, FIRST_LOG_STEP) / stretch
        for _ in range(rounds):
            hopeful = values >= values.max() - HOPELESS - HOPELESS_EACH * self.likelihood.total
            index, x, z, scale, step = places[:, hopeful]
            xs = x[:, None] + np.outer(step, moves[:, 0])
            scales = scale[:, None] * np.exp(np.outer(log_steps[hopeful], moves[:, 1]))
            tried = self._values(index.astype(int), xs, z[:, None], scales)
            best = np.arange(len(x)), tried.argmax(1)
            kept_of_step, kept_of_log_step = np.where(moves[best[1]], 1, SHRINKAGE).T
            places[:, hopeful] = index, xs[best], z, scales[best], step * kept_of_step
            values[hopeful] = tried[best]
            log_steps[hopeful] *= kept_of_log_step
            kept = ~self.is_beside_likelier(places, values, places[0] == places[0, :, None])
            places, values, log_steps = places[:, kept], values[kept], log_steps[kept]
        return places, values

    def laws(self, places: Array) -> list[Parameters]:
        """The law at each place."""
        index, x, z, scale, _ = places
        rows = np.column_stack([self.shapes[index.astype(int)], x - scale * z, scale])
        return [Parameters(self.space.for_starts, *row) for row in rows.tolist()]


def _grid(likelihood: Likelihood, space: Space, quantiles: Quantiles) -> Scan:
    alphas = np.unique((ALPHA_SHARES * space.most_alpha).clip(min=space.least_alpha)).tolist()
    alphas = [space.held["alpha"]] if "alpha" in space.held else alphas
    betas = [space.held["beta"]] if "beta" in space.held else BETAS
    return Scan(likelihood, space, quantiles, list(itertools.product(alphas, betas)))


def first_start(likelihood: Likelihood, space: Space, quantiles: Quantiles) -> Parameters:
    """The likeliest of the grid's laws in the middle of the data, after a short search."""
    scan = _grid(likelihood, space, quantiles)
    places, values = scan.refined(scan.around(FIRST_LEVELS), FIRST_ROUNDS)
    return scan.laws(places)[values.argmax()]


def scanned(likelihood: Likelihood, space: Space, quantiles: Quantiles) -> list[Start]:
    """The laws that the scan ends with, from the likeliest down."""
    scan = _grid(likelihood, space, quantiles)
    places, values = scan.everywhere()
    row, column = np.divmod(places[0], 1 if "beta" in space.held else len(BETAS))
    are_neighbours = (abs(row - row[:, None]) <= 1) & (abs(column - column[:, None]) <= 1)
    are_summits = ~scan.is_beside_likelier(places, values, are_neighbours)
    starts = map(Start, scan.laws(places), values.tolist(), are_summits.tolist())
    return sorted(starts, key=lambda start: -start.value)
