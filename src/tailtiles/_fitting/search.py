"""The highest peak of a likelihood. Most steps are taken on summaries of the observations."""

import math

import numpy as np

from .._base.regions import LINE
from .ascent import Ascent
from .likelihood import Likelihood
from .observations import Observations
from .parameters import MITTAG_LEFFLER, Parameters, Space
from .starts import Quantiles, limits, starts

# The summaries' sizes. The first is too short to be worth an interpolant.
COARSE, COARSE_FOR_SEVERAL, MEDIUM = 40, 110, 4000
# Of the log-likelihood. On the first summary less will do, unless peaks are to be told apart.
TOLERANCE, ROUGH_TOLERANCE, RIVALS_TOLERANCE = 2e-4, 1.0, 0.02
# Several starts are tried with fewer observations, or a greater censored share, than these.
FEW, MUCH_CENSORED = 200, 0.05
MOST_STARTS, MOST_PEAKS = 7, 3
RIVAL = 10.0  # a peak of a summary that is this near the highest may be the highest in truth
SAME_PEAK = 0.02  # in alpha and beta
NEAR_BOUNDARY, BOUNDARY_LOSS = 0.01, 1e-5  # a peak this near one goes there, if it loses no more
FARTHEST_PROBE = 1e-3  # from a boundary, to look for a way inside
# With fewer values than this in the density's spike, each makes a peak of its own in loc.
SPIKE_COUNT, SCANS = 30, 12
MOST_TOTAL = 1e8  # beyond it, the log-likelihood's rounding would swamp its differences


class Search:
    """A likelihood on each summary of the observations, and last on all of them."""

    def __init__(self, observations: Observations, space: Space) -> None:
        medium = observations.summary(MEDIUM)
        # Measured from within the data, a far loc keeps its digits.
        quantiles = Quantiles(medium)
        is_far = space.family != MITTAG_LEFFLER and abs(quantiles.median) > quantiles.spread
        self.origin = quantiles.median if is_far else 0.0
        observations, medium = observations.shifted(self.origin), medium.shifted(self.origin)
        self.quantiles = Quantiles(medium)
        self.space = (
            space.holding(loc=space.held["loc"] - self.origin) if "loc" in space.held else space
        )
        total = observations.total
        self.several = (
            observations.region != LINE
            or observations.size < FEW
            or observations.pair_counts.sum() > MUCH_CENSORED * total
            or (space.family == "S1" and "loc" in space.held)  # there is a wall at alpha = 1
        )
        # Tolerances suit counts. Other weights are brought to their size.
        self.weight = min(max(total, observations.size), MOST_TOTAL) / total
        ladder = [
            observations.summary(COARSE_FOR_SEVERAL if self.several else COARSE),
            medium,
            observations,
        ]
        by_size = {summary.size: summary for summary in ladder}
        self.ladder = [Likelihood(summary, self.weight) for summary in by_size.values()]
        self.likelihood = self.ladder[-1]

    def _ascent(self, space: Space, start: Parameters) -> Ascent:
        # Only beside a truncation is the data's spread a better guide to steps than the scale.
        is_whole = self.likelihood.observations.region == LINE
        return Ascent(
            space.without_meaningless(), start, 0.0 if is_whole else self.quantiles.spread
        )

    def _better_loc(self, likelihood: Likelihood, p: Parameters) -> Parameters | None:
        """A likelier law that has its spike on another value."""
        values = likelihood.observations.values
        if p.alpha >= 1 or not len(values):
            return None
        # The spike's probability: the symmetric density at 0, times the width of its parabola.
        log_gammas = [math.lgamma(k / p.alpha) for k in (1, 3)]
        share = math.exp(1.5 * log_gammas[0] - 0.5 * log_gammas[1]) / (math.pi * p.alpha)
        if (
            share * len(self.likelihood.observations.values) > SPIKE_COUNT
            and share * len(values) > 1
        ):
            return None
        mode = p.scale * float(likelihood.unit_law(p.family, p.alpha, p.beta)[0].rough_mode())
        steps = np.unique(
            np.geomspace(1, len(values) + 1, 2 * len(values).bit_length()).astype(int)
        )
        ranks = np.searchsorted(values, p.loc + mode) + np.r_[steps - 1, -steps]
        laws = [
            p.moved(loc=x - mode)
            for x in values[np.unique(np.clip(ranks, 0, len(values) - 1))].tolist()
        ]
        best = max(laws, key=likelihood)
        return best if likelihood(best) > likelihood(p) + TOLERANCE else None

    def _scan(self, ascent: Ascent, likelihood: Likelihood) -> Ascent | None:
        """A new ascent from the best of the peaks in loc, unless this one is on it."""
        p = start = ascent.parameters
        for _ in range(SCANS if "loc" in ascent.space.free else 0):
            if not (better := self._better_loc(likelihood, p)):
                break
            p = better
        return None if p is start else self._ascent(ascent.space, p)

    def _climb(self, ascent: Ascent, likelihood: Likelihood, tolerance: float) -> Ascent:
        ascent = (self._scan(ascent, likelihood) or ascent).climb(likelihood, tolerance)
        for _ in range(SCANS if likelihood is self.likelihood else 0):
            other = self._scan(ascent, likelihood)
            if not other or other.climb(likelihood, tolerance).value <= ascent.value:
                break
            ascent = other
        return ascent

    def _rivals(self, ascents: list[Ascent], likelihood: Likelihood) -> list[Ascent]:
        """Those that are worth taking on to a finer likelihood."""
        if len(ascents) == 1:
            return ascents
        ranked = sorted(((likelihood(a.parameters), a) for a in ascents), key=lambda pair: -pair[0])
        rivals: list[Ascent] = []
        for value, ascent in ranked:
            p = ascent.parameters
            others = (rival.parameters for rival in rivals)
            is_new = all(abs(p.alpha - q.alpha) + abs(p.beta - q.beta) > SAME_PEAK for q in others)
            if is_new and value >= ranked[0][0] - RIVAL:
                rivals.append(ascent)
        return rivals[:MOST_PEAKS]

    def _highest(self, ascents: list[Ascent], ladder: list[Likelihood]) -> Ascent:
        for likelihood in ladder:
            is_rough = likelihood is self.ladder[0] and likelihood is not self.likelihood
            if likelihood is not ladder[0]:
                ascents = self._rivals(ascents, likelihood)
            rough = RIVALS_TOLERANCE if self.several else ROUGH_TOLERANCE
            tolerance = rough if is_rough else TOLERANCE
            ascents = [self._climb(ascent, likelihood, tolerance) for ascent in ascents]
        return max(ascents, key=lambda ascent: ascent.value)

    def _onto_boundaries(self, peak: Ascent) -> Ascent:
        """The same peak, with each parameter that has reached a boundary held there."""
        space, p = peak.space, peak.parameters
        for name in sorted({"alpha", "beta"} & set(space.free)):
            bound = min(space.bounds(name), key=lambda x: abs(x - p.get(name)))
            if abs(bound - p.get(name)) >= NEAR_BOUNDARY:
                continue
            within = space.holding(**{name: float(bound)}).without_meaningless()
            there = within.admit(p)
            gain = self.likelihood(there) - peak.value
            if gain < -BOUNDARY_LOSS:
                continue
            if peak.converged and gain < TOLERANCE:
                peak.hold(within, there, peak.value + gain)
            else:
                peak = self._ascent(within, there).climb(self.likelihood, TOLERANCE)
            return self._onto_boundaries(peak)
        return peak

    def _way_inside(self, space: Space, peak: Ascent) -> Parameters | None:
        """A likelier law beside a boundary of beta, or of alpha where beta has no slope."""
        p, distance = peak.parameters, min(FARTHEST_PROBE, 1 / self.likelihood.total)
        if "beta" in space.held or "beta" in peak.space.free:
            return None
        if p.alpha < 2:
            probes = [p.moved(beta=p.beta * (1 - distance))]
        elif "alpha" in space.free:  # its slope is linear in beta
            probes = [p.moved(alpha=2 - distance, beta=beta) for beta in (-1.0, 1.0)]
        else:
            return None
        value, probe = max((self.likelihood(probe), probe) for probe in probes)
        return probe if value > peak.value else None

    def _settle(self, space: Space, peak: Ascent) -> Ascent:
        peak = self._onto_boundaries(peak)
        if probe := self._way_inside(space, peak):
            other = self._ascent(space, probe).climb(self.likelihood, TOLERANCE)
            return self._onto_boundaries(other) if other.value > peak.value else peak
        return peak

    def peak_near(self, space: Space, guesses: list[Parameters]) -> Ascent:
        """The peak in a part of the space, from the best of some good guesses."""
        ladder = self.ladder[1:] or self.ladder
        start = max(map(space.admit, guesses), key=ladder[0])
        if ladder[0](start) == -math.inf:
            return self.peak(space)
        return self._settle(space, self._highest([self._ascent(space, start)], ladder))

    def peak(self, space: Space) -> Ascent:
        """The highest that can be found. Its space holds the parameters on their boundaries."""
        coarse = self.ladder[0]
        found = starts(coarse, space, self.quantiles, several=self.several)
        if coarse(found[0]) == -math.inf:
            found = starts(coarse, space, self.quantiles, several=True)
        found = found[:1] + sorted(found[1:], key=coarse, reverse=True)[: MOST_STARTS - 1]
        ascents = [self._ascent(space, p) for p in found]
        if len(found) == 1 and found[0].alpha < 1 and abs(found[0].beta) == 1:
            # Data that look one-sided are fitted sooner as such, and can still find a way inside.
            ascents = [self._ascent(space.holding(beta=found[0].beta), found[0])]
        return self._settle(space, self._highest(ascents, self.ladder))

    def limit(self) -> Ascent | None:
        """The likeliest law whose scale does not show in the region, if there is such a thing."""
        if "scale" in self.space.held:
            return None
        found = limits(self.ladder[0], self.space, self.quantiles)
        ascents = [self._ascent(self.space.holding(scale=p.scale), p) for p in found]
        return self._highest(ascents, self.ladder) if ascents else None
