"""The highest peak of a likelihood. In a long sample, most steps are taken on a thinned one."""

import functools
import itertools
import math
from collections.abc import Callable

from ..._base.arguments import MITTAG_LEFFLER
from ..data.observations import Observations
from ..data.thinning import thinned
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from . import boundaries, peaks, spike
from .ascent import TOLERANCE, Ascent
from .starts import Quantiles, first_start, other_starts
from .tails import crossovers, extreme_scales, far_tail

# The thinned samples' sizes. The medium one's peak is within a step of the true one. The coarse one
# is for several starts: the core takes so few points one by one, and builds no table for them.
COARSE, MEDIUM = 110, 4000
COARSE_TOLERANCE = 0.02  # enough to tell its peaks apart
# Several starts are tried with fewer observations, or a greater censored share, than these.
FEW, MUCH_CENSORED = 200, 0.05
MOST_OTHER_STARTS = 6
# A truncated sample under this size has long, flat ridges with several peaks on them. A start's own
# likelihood then says little about where it leads, so every start is climbed to its end.
FEW_IF_TRUNCATED = 1000
MOST_SCANS = 12  # of the peaks in loc, with a climb after each
MOST_TOTAL = 1e8  # beyond it, the log-likelihood's rounding would swamp its differences


def _needs_several_starts(observations: Observations, space: Space) -> bool:
    # With its location held in S1, a skewed law runs off to infinity as alpha nears 1. So no ascent
    # crosses that pole, and there may be a peak on either side of it.
    has_pole = space.family == "S1" and "loc" in space.held
    # Censoring hides the quantiles from which the first start is guessed.
    is_hidden = bool(observations.pair_counts.sum() > MUCH_CENSORED * observations.total)
    return observations.size < FEW or observations.is_truncated or has_pole or is_hidden


def _origin(family: str, quantiles: Quantiles) -> float:
    """Measured from within the data, a far loc keeps its digits."""
    is_far = family != MITTAG_LEFFLER and abs(quantiles.median) > quantiles.spread
    return quantiles.median if is_far else 0.0


class Search:
    """The likelihoods of some observations, from the most thinned sample's to that of them all.

    Everything here is measured from `origin`.
    """

    def __init__(self, observations: Observations, space: Space) -> None:
        medium = thinned(observations, MEDIUM)
        self.quantiles = Quantiles(medium)
        self.origin = _origin(space.family, self.quantiles)
        if self.origin:
            observations, medium = observations.shifted(self.origin), medium.shifted(self.origin)
            self.quantiles = Quantiles(medium)
        if "loc" in space.held:
            space = space.holding(loc=space.held["loc"] - self.origin)
        self.observations, self.space = observations, space
        self.multistart = _needs_several_starts(observations, space)
        self._climbs_all = observations.is_truncated and observations.size < FEW_IF_TRUNCATED

        # Tolerances suit counts. A log-likelihood of other weights is brought to their size.
        total = observations.total
        self.weight_factor = min(max(total, observations.size), MOST_TOTAL) / total
        coarse = thinned(observations, COARSE) if self.multistart else medium
        samples = {sample.size: sample for sample in (coarse, medium, observations)}
        by_size = {size: Likelihood(one, self.weight_factor) for size, one in samples.items()}
        self._likelihoods = list(by_size.values())
        self.medium, self.likelihood = by_size[medium.size], by_size[observations.size]

    def peak_and_extreme(self) -> tuple[Ascent, Ascent | None]:
        """The highest peak in the whole space, and the likeliest law of extreme scale, if any."""
        peak = self.peak(self.space)
        extreme = self._at_extreme_scale(peak)
        if extreme and extreme.value > peak.value:  # the peak has stopped short on its way there
            other = self.peak_near(self.space, [extreme.parameters])
            peak = max(peak, other, key=lambda one: (not self.has_collapsed(one), one.value))
        return peak, extreme

    def peak(self, space: Space) -> Ascent:
        """The highest that can be found. Its space holds the parameters on their boundaries."""
        starts, within = self._starts(space), space
        if len(starts) == 1 and starts[0].alpha < 1 and abs(starts[0].beta) == 1:
            # Data that look one-sided are fitted sooner as such, and can still find a way inside.
            within = space.holding(beta=starts[0].beta)
        ascents = [self._ascent(within, start) for start in starts]
        return self._settle(space, self._highest(ascents, self._likelihoods))

    def peak_near(self, space: Space, guesses: list[Parameters]) -> Ascent:
        """The peak in a part of the space, from the best of some good guesses."""
        start = max(map(space.admit, guesses), key=self.medium)
        if self.medium(start) == -math.inf:  # as where a held value has moved the support's end
            return self.peak(space)
        finer = self._likelihoods[self._likelihoods.index(self.medium) :]
        return self._settle(space, self._highest([self._ascent(space, start)], finer))

    def has_collapsed(self, ascent: Ascent) -> bool:
        """Whether it has run up a pole of the likelihood, which is no estimate."""
        is_free = "scale" not in self.space.held
        return is_free and spike.has_collapsed(ascent.parameters, self.observations)

    def _starts(self, space: Space) -> list[Parameters]:
        likelihood, quantiles = self._likelihoods[0], self.quantiles
        first = first_start(likelihood, space, quantiles)
        if not self.multistart and likelihood(first) > -math.inf:
            return [first]
        others = [p for p in other_starts(likelihood, space, quantiles) if p != first]
        others.sort(key=likelihood, reverse=True)
        starts = [first, *(others if self._climbs_all else others[:MOST_OTHER_STARTS])]
        least = max(map(likelihood, starts)) - peaks.CANDIDATE_MARGIN
        in_a_tail = crossovers(likelihood, space, quantiles)
        return starts + [p for p in in_a_tail if likelihood(p) > least]

    def _at_extreme_scale(self, peak: Ascent) -> Ascent | None:
        """The likeliest law whose scale does not show in the region, if there is such a thing."""
        starts = extreme_scales(self.observations.region, self.space, self.quantiles)
        if "scale" in self.space.held or not starts:
            return None
        ascents = [self._ascent(self.space.holding(scale=p.scale), p) for p in starts]
        extreme = self._highest(ascents, self._likelihoods, to_beat=peak.parameters)
        if self.has_collapsed(extreme):  # its likelihood is a pole's, and says nothing of the scale
            return None
        # One that was given up has the value of a thinned sample.
        extreme.value = self.likelihood(extreme.parameters)
        return extreme

    def _ascent(self, space: Space, start: Parameters) -> Ascent:
        # Beside a truncation the scale may vanish, and steps in loc must not vanish with it.
        spread = self.quantiles.spread if self.observations.is_truncated else 0.0
        tail = functools.partial(far_tail, self.observations.region, self.quantiles.median)
        return Ascent(space.without_meaningless(), start, spread, tail)

    def _highest(
        self,
        ascents: list[Ascent],
        likelihoods: list[Likelihood],
        to_beat: Parameters | None = None,
    ) -> Ascent:
        """Climb each likelihood in turn, but give up once all are far below the law `to_beat`."""
        ascents = self._climb_each(ascents, likelihoods[0])
        for last, finer in itertools.pairwise(likelihoods):
            if to_beat and all(peaks.is_far_below(ascent, to_beat, last) for ascent in ascents):
                break
            ascents = self._climb_each(peaks.candidates(ascents, finer), finer)
        return max(ascents, key=lambda ascent: ascent.value)

    def _climb_each(self, ascents: list[Ascent], likelihood: Likelihood) -> list[Ascent]:
        """The peaks that they reach, or the poles if there are none."""
        found: list[Ascent] = []
        poles: list[Ascent] = []

        def is_futile(ascent: Ascent) -> bool:
            return not self._climbs_all and any(
                peaks.is_poor(ascent, peak, likelihood) or peaks.leads_to(ascent, peak, likelihood)
                for peak in found
            )

        for ascent in ascents:
            end = self._climb(ascent, likelihood, is_futile)
            if not end.was_futile:
                (poles if self.has_collapsed(end) else found).append(end)
        return found or poles

    def _has_peaks_in_loc(self, ascent: Ascent) -> bool:
        count = len(self.observations.values)
        return "loc" in ascent.space.free and spike.makes_peaks(ascent.parameters.alpha, count)

    def _climb(
        self, ascent: Ascent, likelihood: Likelihood, is_futile: Callable[[Ascent], bool]
    ) -> Ascent:
        """To a peak. Where a spike makes many in loc, the best is sought before and after."""
        if self._has_peaks_in_loc(ascent):
            start = spike.best_loc(likelihood, ascent.parameters)
            if start != ascent.parameters:
                ascent = self._ascent(ascent.space, start)
        tolerance = TOLERANCE if likelihood in (self.medium, self.likelihood) else COARSE_TOLERANCE
        ascent.climb(likelihood, tolerance, is_futile)
        if ascent.was_futile or likelihood is not self.likelihood:
            return ascent
        return self._among_rivals(ascent)

    def _among_rivals(self, peak: Ascent) -> Ascent:
        """From one peak in loc to a higher one beside it, for as long as there is one."""
        for _ in range(MOST_SCANS if self._has_peaks_in_loc(peak) else 0):
            if not (higher := self._higher_rival(peak)):
                break
            peak = higher
        return peak

    def _higher_rival(self, peak: Ascent) -> Ascent | None:
        likelihood = self.likelihood
        returns = functools.partial(peaks.leads_to, peak=peak, likelihood=likelihood)
        for start in spike.rivals(likelihood, peak.parameters):
            end = self._ascent(peak.space, start).climb(likelihood, TOLERANCE, returns)
            if end.value > peak.value + TOLERANCE and not self.has_collapsed(end):
                return end
        return None

    def _settle(self, space: Space, peak: Ascent) -> Ascent:
        def climb(within: Space, start: Parameters) -> Ascent:
            return self._ascent(within, start).climb(self.likelihood, TOLERANCE)

        return boundaries.settle(space, peak, self.likelihood, climb)
