"""The highest peak of a likelihood. Most steps are taken on thinned samples."""

import functools
import math
from collections.abc import Callable

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER
from ..data.observations import Observations
from ..data.thinning import gauss_thinned, thinned
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from . import boundaries, peaks, spike
from .ascent import TOLERANCE, Ascent
from .starts import Quantiles, starts
from .tails import crossovers, far_tail, limits

# The thinned samples' sizes. The first are too short to be worth an interpolant.
COARSE, COARSE_FOR_MULTISTART, MEDIUM = 40, 64, 4000
# A smallish sample's likelihood is flatter, with more peaks, so it is thinned less, and no
# ascent on it stops for being near a known peak.
SMALLISH, COARSE_IF_SMALLISH = 1000, 110
GAUSS_GROUPS = 16  # of two points each
# The tolerance on the first of those, and a finer one for when peaks are to be told apart.
ROUGH_TOLERANCE, MULTISTART_TOLERANCE = 1.0, 0.02
# Several starts are tried with fewer observations, or a greater censored share, than these.
FEW, MUCH_CENSORED = 200, 0.05
MOST_STARTS = 7
CLEAR_LEAD = 2.0  # in log-likelihood, of one start over another
SCANS = 12  # of the peaks in loc, with a climb after each
# Under this alpha, the repeats in a thinned sample may pass for a spike and lead a climb astray.
ASTRAY_ALPHA = 0.25
MOST_TOTAL = 1e8  # beyond it, the log-likelihood's rounding would swamp its differences


class Search:
    """A likelihood on each thinned sample, and last on all the observations."""

    def __init__(self, observations: Observations, space: Space) -> None:
        medium = thinned(observations, MEDIUM)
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
            observations.is_truncated
            or observations.size < FEW
            or observations.pair_counts.sum() > MUCH_CENSORED * total
            # With its location held in S1, a skewed law runs off to infinity as alpha nears 1. So
            # no ascent crosses that pole, and there may be a peak on either side of it.
            or (space.family == "S1" and "loc" in space.held)
        )
        # Tolerances suit counts. A log-likelihood of other weights is brought to their size.
        self.weight_factor = min(max(total, observations.size), MOST_TOTAL) / total
        stages = [self._coarse(observations), medium, observations]
        by_size = {sample.size: sample for sample in stages}
        self.stages = [Likelihood(sample, self.weight_factor) for sample in by_size.values()]
        self.medium, self.likelihood = self.stages[:2][-1], self.stages[-1]

    def _coarse(self, observations: Observations) -> Observations:
        """The shortest thinned sample, on which every start is climbed."""
        if not self.multistart:
            return thinned(observations, COARSE)
        if observations.size < SMALLISH:
            return thinned(observations, COARSE_IF_SMALLISH)
        coarse = thinned(observations, COARSE_FOR_MULTISTART)
        is_one_interval = observations.bounds is None and len(observations.region) == 1
        if is_one_interval and SMALLISH <= len(observations.values) <= MEDIUM:
            # No thinned sample follows this one, so a rough peak would cost steps on the whole.
            rule = gauss_thinned(observations, GAUSS_GROUPS, self.quantiles.spread)
            if np.isfinite(rule.values).all():
                return coarse._replace(values=rule.values, counts=rule.counts)
        return coarse

    def _ascent(self, space: Space, start: Parameters) -> Ascent:
        observations, quantiles = self.likelihood.observations, self.quantiles
        # Only beside a truncation is the data's spread a better guide to steps than the scale.
        spread = quantiles.spread if observations.is_truncated else 0.0
        tail = functools.partial(far_tail, observations.region, quantiles.median)
        return Ascent(space.without_meaningless(), start, spread, tail)

    def has_collapsed(self, ascent: Ascent) -> bool:
        """Whether it has run up a pole of the likelihood, which is no estimate."""
        is_free = "scale" not in self.space.held
        return is_free and spike.has_collapsed(ascent.parameters, self.likelihood.observations)

    def _scan(self, ascent: Ascent, likelihood: Likelihood) -> Ascent | None:
        """A new ascent from the best of the peaks in loc, unless this one is on it."""
        p, count = ascent.parameters, len(self.likelihood.observations.values)
        if "loc" in ascent.space.held or not spike.makes_peaks(p, likelihood, count):
            return None
        best = spike.best_loc(likelihood, p, TOLERANCE)
        return None if best == p else self._ascent(ascent.space, best)

    def _climb(
        self,
        ascent: Ascent,
        likelihood: Likelihood,
        tolerance: float,
        is_futile: Callable[[Ascent], bool] | None = None,
    ) -> Ascent:
        ascent = (self._scan(ascent, likelihood) or ascent).climb(likelihood, tolerance, is_futile)
        for _ in range(SCANS if likelihood is self.likelihood else 0):
            other = self._scan(ascent, likelihood)
            if not other or other.climb(likelihood, tolerance).value <= ascent.value:
                break
            ascent = other
        return ascent

    def _climb_each(
        self, ascents: list[Ascent], likelihood: Likelihood, tolerance: float, best: float
    ) -> list[Ascent]:
        """Where they end, but for those that lead to a peak which an earlier one has found.

        `best` is a value that is known to be reached. An ascent stops if it has no hope of that.
        """
        found: list[Ascent] = []
        poles: list[Ascent] = []

        def is_repeat(ascent: Ascent) -> bool:
            may_merge = self.likelihood.observations.size >= SMALLISH
            return may_merge and any(peaks.leads_to(ascent, peak, likelihood) for peak in found)

        def is_futile(ascent: Ascent) -> bool:
            return peaks.is_hopeless(ascent, best, likelihood) or is_repeat(ascent)

        for ascent in ascents:
            start = self._ascent(ascent.space, ascent.parameters)
            end = self._climb(ascent, likelihood, tolerance, is_futile)
            if self.has_collapsed(end):
                poles.append(end)
            elif end.parameters.alpha < ASTRAY_ALPHA and likelihood is not self.likelihood:
                found += [end, start]
            elif not is_repeat(end):
                found.append(end)
                best = max(best, end.value)
        return found or poles

    def _highest(
        self, ascents: list[Ascent], first_stage: int = 0, to_beat: Parameters | None = None
    ) -> Ascent:
        """Climb each thinned sample in turn, and then all the observations.

        It gives up at a stage where all end far below the law `to_beat`.
        """
        rough = MULTISTART_TOLERANCE if self.multistart else ROUGH_TOLERANCE
        for stage in range(first_stage, len(self.stages)):
            likelihood = self.stages[stage]
            if stage > first_stage:
                ascents = peaks.candidates(ascents, likelihood)
            tolerance = TOLERANCE if stage or likelihood is self.likelihood else rough
            best = likelihood(to_beat) if to_beat else -math.inf
            ascents = self._climb_each(ascents, likelihood, tolerance, best)
            if all(peaks.is_far_below(ascent, best, likelihood) for ascent in ascents):
                break
        return max(ascents, key=lambda ascent: ascent.value)

    def _settle(self, space: Space, peak: Ascent) -> Ascent:
        def climb(within: Space, start: Parameters) -> Ascent:
            return self._ascent(within, start).climb(self.likelihood, TOLERANCE)

        return boundaries.settle(space, peak, self.likelihood, climb)

    def peak_near(self, space: Space, guesses: list[Parameters]) -> Ascent:
        """The peak in a part of the space, from the best of some good guesses."""
        start = max(map(space.admit, guesses), key=self.medium)
        if self.medium(start) == -math.inf:
            return self.peak(space)
        ascents = [self._ascent(space, start)]
        return self._settle(space, self._highest(ascents, self.stages.index(self.medium)))

    def _crossovers(self, space: Space, others: list[Parameters]) -> list[Parameters]:
        """All of them if one clearly beats the other starts, or the likeliest if it comes near."""
        coarse = self.stages[0]
        found = sorted(crossovers(coarse, space, self.quantiles), key=coarse, reverse=True)
        lead = coarse(found[0]) - max(map(coarse, others)) if found else -math.inf
        if lead > CLEAR_LEAD:
            return found
        return found[:1] if lead > -peaks.CANDIDATE_MARGIN else []

    def peak(self, space: Space) -> Ascent:
        """The highest that can be found. Its space holds the parameters on their boundaries."""
        coarse = self.stages[0]
        found = starts(coarse, space, self.quantiles, multistart=self.multistart)
        if coarse(found[0]) == -math.inf:
            found = starts(coarse, space, self.quantiles, multistart=True)
        found = found[:1] + sorted(found[1:], key=coarse, reverse=True)[: MOST_STARTS - 1]
        if self.likelihood.observations.is_truncated:
            found += self._crossovers(space, found)
        ascents = [self._ascent(space, p) for p in found]
        if len(found) == 1 and found[0].alpha < 1 and abs(found[0].beta) == 1:
            # Data that look one-sided are fitted sooner as such, and can still find a way inside.
            ascents = [self._ascent(space.holding(beta=found[0].beta), found[0])]
        return self._settle(space, self._highest(ascents))

    def limit(self, peak: Ascent) -> Ascent | None:
        """The likeliest law whose scale does not show in the region, if there is such a thing."""
        if "scale" in self.space.held:
            return None
        found = limits(self.stages[0], self.space, self.quantiles)
        if not found:
            return None
        ascents = [self._ascent(self.space.holding(scale=p.scale), p) for p in found]
        limit = self._highest(ascents, to_beat=peak.parameters)
        if self.has_collapsed(limit):
            return None
        # One that was given up has the value of a thinned sample.
        limit.value = self.likelihood(limit.parameters)
        return limit
