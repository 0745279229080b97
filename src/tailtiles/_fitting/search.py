"""The highest peak of a likelihood. Most steps are taken on thinned samples."""

import math

from .._base.regions import LINE
from . import spike
from .ascent import Ascent
from .likelihood import Likelihood
from .observations import Observations
from .parameters import MITTAG_LEFFLER, Parameters, Space
from .starts import Quantiles, limits, starts

# The thinned samples' sizes. The first is too short to be worth an interpolant.
COARSE, COARSE_FOR_MULTISTART, MEDIUM = 40, 110, 4000
# Of the log-likelihood. On the first of those less will do, unless peaks are to be told apart.
TOLERANCE, ROUGH_TOLERANCE, MULTISTART_TOLERANCE = 2e-4, 1.0, 0.02
# Several starts are tried with fewer observations, or a greater censored share, than these.
FEW, MUCH_CENSORED = 200, 0.05
MOST_STARTS, MOST_PEAKS = 7, 3
CANDIDATE_MARGIN = (
    10.0  # a peak of a thinned sample that is this near the highest may be the highest in truth
)
SAME_PEAK = 0.02  # in alpha and beta
NEAR_BOUNDARY, BOUNDARY_LOSS = 0.01, 1e-5  # a peak this near one goes there, if it loses no more
FARTHEST_PROBE = 1e-3  # from a boundary, to look for a way inside
SCANS = 12  # of the peaks in loc, with a climb after each
# Under this alpha, the repeats in a thinned sample may pass for a spike and lead a climb astray.
ASTRAY_ALPHA = 0.25
MOST_TOTAL = 1e8  # beyond it, the log-likelihood's rounding would swamp its differences


class Search:
    """A likelihood on each thinned sample, and last on all the observations."""

    def __init__(self, observations: Observations, space: Space) -> None:
        medium = observations.thinned(MEDIUM)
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
        self.multistart = bool(
            observations.region != LINE
            or observations.size < FEW
            or observations.pair_counts.sum() > MUCH_CENSORED * total
            or (space.family == "S1" and "loc" in space.held)  # there is a wall at alpha = 1
        )
        # Tolerances suit counts. A log-likelihood of other weights is brought to their size.
        self.weight_factor = min(max(total, observations.size), MOST_TOTAL) / total
        stages = [
            observations.thinned(COARSE_FOR_MULTISTART if self.multistart else COARSE),
            medium,
            observations,
        ]
        by_size = {sample.size: sample for sample in stages}
        self.stages = [Likelihood(sample, self.weight_factor) for sample in by_size.values()]
        self.likelihood = self.stages[-1]

    def _ascent(self, space: Space, start: Parameters) -> Ascent:
        # Only beside a truncation is the data's spread a better guide to steps than the scale.
        is_whole = self.likelihood.observations.region == LINE
        return Ascent(
            space.without_meaningless(), start, 0.0 if is_whole else self.quantiles.spread
        )

    def _scan(self, ascent: Ascent, likelihood: Likelihood) -> Ascent | None:
        """A new ascent from the best of the peaks in loc, unless this one is on it."""
        p, count = ascent.parameters, len(self.likelihood.observations.values)
        if "loc" in ascent.space.held or not spike.makes_peaks(p, likelihood, count):
            return None
        best = spike.best_loc(likelihood, p, TOLERANCE)
        return None if best == p else self._ascent(ascent.space, best)

    def _climb(self, ascent: Ascent, likelihood: Likelihood, tolerance: float) -> Ascent:
        ascent = (self._scan(ascent, likelihood) or ascent).climb(likelihood, tolerance)
        for _ in range(SCANS if likelihood is self.likelihood else 0):
            other = self._scan(ascent, likelihood)
            if not other or other.climb(likelihood, tolerance).value <= ascent.value:
                break
            ascent = other
        return ascent

    def _candidates(self, ascents: list[Ascent], likelihood: Likelihood) -> list[Ascent]:
        """Those that are worth taking on to a finer likelihood."""
        if len(ascents) == 1:
            return ascents
        ranked = sorted(((likelihood(a.parameters), a) for a in ascents), key=lambda pair: -pair[0])
        candidates: list[Ascent] = []
        for value, ascent in ranked:
            p = ascent.parameters
            others = (candidate.parameters for candidate in candidates)
            is_new = all(abs(p.alpha - q.alpha) + abs(p.beta - q.beta) > SAME_PEAK for q in others)
            if is_new and value >= ranked[0][0] - CANDIDATE_MARGIN:
                candidates.append(ascent)
        return candidates[:MOST_PEAKS]

    def _highest(self, ascents: list[Ascent], *, from_afar: bool = True) -> Ascent:
        """Climb each thinned sample in turn, and then the whole."""
        rough = MULTISTART_TOLERANCE if self.multistart else ROUGH_TOLERANCE
        for level in range(0 if from_afar else min(1, len(self.stages) - 1), len(self.stages) - 1):
            before = [self._ascent(ascent.space, ascent.parameters) for ascent in ascents]
            ascents = [
                self._climb(a, self.stages[level], TOLERANCE if level else rough) for a in ascents
            ]
            pairs = zip(before, ascents, strict=True)
            ascents += [old for old, new in pairs if new.parameters.alpha < ASTRAY_ALPHA]
            ascents = self._candidates(ascents, self.stages[level + 1])
        peaks = (self._climb(ascent, self.likelihood, TOLERANCE) for ascent in ascents)
        return max(peaks, key=lambda peak: peak.value)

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
        medium = self.stages[:2][-1]
        start = max(map(space.admit, guesses), key=medium)
        if medium(start) == -math.inf:
            return self.peak(space)
        return self._settle(space, self._highest([self._ascent(space, start)], from_afar=False))

    def peak(self, space: Space) -> Ascent:
        """The highest that can be found. Its space holds the parameters on their boundaries."""
        coarse = self.stages[0]
        found = starts(coarse, space, self.quantiles, multistart=self.multistart)
        if coarse(found[0]) == -math.inf:
            found = starts(coarse, space, self.quantiles, multistart=True)
        found = found[:1] + sorted(found[1:], key=coarse, reverse=True)[: MOST_STARTS - 1]
        ascents = [self._ascent(space, p) for p in found]
        if len(found) == 1 and found[0].alpha < 1 and abs(found[0].beta) == 1:
            # Data that look one-sided are fitted sooner as such, and can still find a way inside.
            ascents = [self._ascent(space.holding(beta=found[0].beta), found[0])]
        return self._settle(space, self._highest(ascents))

    def limit(self) -> Ascent | None:
        """The likeliest law whose scale does not show in the region, if there is such a thing."""
        if "scale" in self.space.held:
            return None
        found = limits(self.stages[0], self.space, self.quantiles)
        ascents = [self._ascent(self.space.holding(scale=p.scale), p) for p in found]
        return self._highest(ascents) if ascents else None
