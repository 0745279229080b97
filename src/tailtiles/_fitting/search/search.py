"""The highest peak of a likelihood. In a long sample, most steps are taken on a thinned one."""

import functools
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..._base.arguments import MITTAG_LEFFLER
from ..data.observations import Observations
from ..data.thinning import thinned
from ..likelihood.admissible import Ties
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from . import boundaries, peaks, spike
from .ascent import TOLERANCE, Ascent
from .scan import Quantiles, Start, beside_alpha_1, scanned
from .tails import crossovers, extreme_scales, far_tail

# The thinned samples' sizes. The scan takes the coarse one, and costs in proportion to it. Ascents
# take the medium one, whose peak is within one step of the true peak.
COARSE, MEDIUM = 40, 4000
# A summit is not climbed if it lacks so much of a known peak's log-likelihood, and so much more for
# each observation. The grid's coarseness cannot explain that, and such climbs are the longest.
POOR, POOR_EACH = 5.0, 0.15
# A small sample can have two peaks within one cell of the grid. So a start that is no summit is
# climbed too, if it lacks less than this of the scan's best.
NEAR_TOP = 4.0
# Starts of one kind are given up once so many have found nothing new. On a truncated sample's long,
# flat ridge, dozens lead to one peak.
MOST_FRUITLESS = 5
# In a quarter of all samples of ten, a spike on a lone value is the likeliest law at the least
# alpha. That says nothing of the data, so it is warned of only if it is likelier at this alpha too.
LONE_SPIKE_ALPHA = 0.2
MOST_SCANS = 12  # of the peaks in loc, with a climb after each
MOST_TOTAL = 1e8  # beyond it, the log-likelihood's rounding would swamp its differences


class Findings(NamedTuple):
    """The end of a search, and the other laws that bear on whether it is an estimate."""

    peak: Ascent
    extreme: Ascent | None  # the likeliest law whose scale does not show in the region
    is_under_ties: bool  # a law on the way up the pole of equal values is likelier than the peak


def _origin(family: str, quantiles: Quantiles) -> float:
    """Measured from within the data, a far loc keeps its digits."""
    is_far = family != MITTAG_LEFFLER and abs(quantiles.median) > quantiles.spread
    return quantiles.median if is_far else 0.0


class Search:
    """The likelihoods of some observations, from the most thinned sample's to that of them all.

    Everything here but `ties` is measured from `origin`.
    """

    def __init__(self, observations: Observations, space: Space) -> None:
        self.ties = Ties.of(observations, space)
        medium = thinned(observations, MEDIUM)
        self.quantiles = Quantiles(medium)
        self.origin = _origin(space.family, self.quantiles)
        if self.origin:
            observations, medium = observations.shifted(self.origin), medium.shifted(self.origin)
            self.quantiles = Quantiles(medium)
        if "loc" in space.held:
            space = space.holding(loc=space.held["loc"] - self.origin)
        self.observations, self.space = observations, space

        # Tolerances suit counts. A log-likelihood of other weights is brought to their size.
        total = observations.total
        self.weight_factor = min(max(total, observations.size), MOST_TOTAL) / total
        self.likelihood = self.medium = Likelihood(observations, self.weight_factor)
        if medium.size < observations.size:
            self.medium = Likelihood(medium, self.weight_factor)
        self._coarse = Likelihood(thinned(medium, COARSE), self.weight_factor)

    def findings(self) -> Findings:
        """The highest peak in the whole space, and what casts doubt on it."""
        ends = self._ends(self.space)
        peak = self._highest(self.space, ends)
        extreme = self._at_extreme_scale(peak)
        if extreme and extreme.value > peak.value:  # the peak has stopped short on its way there
            other = self.peak_near(self.space, [extreme.parameters])
            peak = max(peak, other, key=functools.partial(self._rank, self.space))
        has_pole = any(self.ties.has_drawn(self.space, end.parameters) for end in ends)
        return Findings(peak, extreme, has_pole and self._is_under_ties(peak))

    def _is_under_ties(self, peak: Ascent) -> bool:
        alpha = self.space.least_alpha
        if self.ties.repeats <= 1:
            alpha = max(alpha, min(LONE_SPIKE_ALPHA, peak.parameters.alpha / 2))
        return self.peak(self.space.holding(alpha=alpha)).value > peak.value

    def peak(self, space: Space) -> Ascent:
        """The highest that can be found. Its space holds the parameters on their boundaries."""
        return self._highest(space, self._ends(space))

    def peak_near(self, space: Space, guesses: list[Parameters]) -> Ascent:
        """The peak in a part of the space, from the best of some good guesses."""
        ends = []
        for piece in space.pieces:
            start = max(map(piece.admit, guesses), key=self.medium)
            if self.medium(start) > -math.inf:  # a held value may have moved the support's end
                ends.append(self._climb(piece, self._ascent(piece, start), self.medium))
        return self._highest(space, ends) if ends else self.peak(space)

    def _starts(self, space: Space) -> list[Start]:
        """The scan's, from the likeliest down; and then those that its grid is too coarse for."""
        arguments = self._coarse, space, self.quantiles
        starts, others = scanned(*arguments), crossovers(*arguments)
        if space.is_split_at_alpha_1:
            others += sorted(beside_alpha_1(*arguments), key=self._coarse, reverse=True)
        least = self.medium(starts[0].parameters) - peaks.CANDIDATE_MARGIN
        return starts + [Start(p, self._coarse(p), True) for p in others if self.medium(p) > least]

    def _ends(self, space: Space) -> list[Ascent]:
        """Where the starts lead on the medium sample: to distinct peaks, and up poles."""
        return [end for piece in space.pieces for end in self._ends_in(piece.without_meaningless())]

    def _ends_in(self, space: Space) -> list[Ascent]:
        likelihood, starts = self.medium, self._starts(space)
        found: list[Ascent] = []
        poles: list[Ascent] = []

        def is_futile(ascent: Ascent) -> bool:
            return any(peaks.leads_to(ascent, peak, likelihood) for peak in found)

        def climb_each(laws: Iterable[Parameters]) -> None:
            fruitless = 0
            for p in laws:
                # Data that look one-sided are fitted sooner as such, and can still move inside.
                within = space.holding(beta=p.beta) if p.is_one_sided else space
                end = self._climb(space, self._ascent(within, p), likelihood, is_futile)
                if not (end.was_futile or any(peaks.repeats(end, one) for one in found + poles)):
                    (poles if self._is_pole(space, end) else found).append(end)
                elif (fruitless := fruitless + 1) == MOST_FRUITLESS:
                    return

        def is_poor(p: Parameters) -> bool:
            margin = POOR + POOR_EACH * likelihood.total
            return any(likelihood(p) < peak.value - margin for peak in found)

        def is_known(p: Parameters) -> bool:
            return any(peaks.is_under(p, peak, likelihood) for peak in found)

        # Each filter is lazy, and so knows the peaks that the starts before it have led to.
        climb_each(p for p, _, is_summit in starts if is_summit and not is_poor(p))
        near_top = (start for start in starts if start.value > starts[0].value - NEAR_TOP)
        climb_each(p for p, _, is_summit in near_top if not (is_summit or is_known(p)))
        # Beside a pole, a shallow peak is no summit of the grid. The best start of each alpha, from
        # the greatest down, meets such a peak on its way.
        best_of_alpha = {start.parameters.alpha: start.parameters for start in reversed(starts)}
        climb_each(p for _, p in sorted(best_of_alpha.items(), reverse=True) if not found)
        return found + poles

    def _is_pole(self, space: Space, ascent: Ascent) -> bool:
        return self.has_collapsed(ascent) or self.ties.has_drawn(space, ascent.parameters)

    def _rank(self, space: Space, ascent: Ascent) -> tuple[bool, float]:
        """Any peak ranks above any pole, which is no estimate however high it is."""
        return ascent.value > -math.inf and not self._is_pole(space, ascent), ascent.value

    def has_collapsed(self, ascent: Ascent) -> bool:
        """Whether it has run up a pole of the likelihood, which is no estimate."""
        is_free = "scale" not in self.space.held
        return is_free and spike.has_collapsed(ascent.parameters, self.observations)

    def _at_extreme_scale(self, peak: Ascent) -> Ascent | None:
        """The likeliest law whose scale does not show in the region, if there is such a thing."""
        starts = extreme_scales(self.observations.region, self.space, self.quantiles)
        if "scale" in self.space.held or not starts:
            return None
        spaces = [self.space.holding(scale=p.scale) for p in starts]
        ascents = map(self._ascent, spaces, starts)
        ends = [self._climb(ascent.space, ascent, self.medium) for ascent in ascents]
        extreme = max(ends, key=functools.partial(self._rank, self.space))
        if not peaks.is_far_below(extreme, peak.parameters, self.medium):
            extreme = self._highest(spaces[ends.index(extreme)], [extreme])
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

    def _highest(self, space: Space, ends: list[Ascent]) -> Ascent:
        """The best of the medium sample's peaks, once they have climbed the whole sample's."""
        ends = [end for end in ends if self._rank(space, end)[0]] or ends
        if self.medium is not self.likelihood:
            ends = peaks.candidates(ends, self.likelihood)
            ends = [self._climb(space, end, self.likelihood) for end in ends]
        return max(ends, key=functools.partial(self._rank, space))

    def _has_peaks_in_loc(self, ascent: Ascent) -> bool:
        count = len(self.observations.values)
        return "loc" in ascent.space.free and spike.makes_peaks(ascent.parameters.alpha, count)

    def _climb(
        self,
        space: Space,
        ascent: Ascent,
        likelihood: Likelihood,
        is_futile: Callable[[Ascent], bool] | None = None,
    ) -> Ascent:
        """To a peak. Where a spike makes many in loc, the best is sought before and after."""
        if self._has_peaks_in_loc(ascent):
            start = spike.best_loc(likelihood, ascent.parameters)
            if start != ascent.parameters:
                ascent = self._ascent(ascent.space, start)
        ascent.climb(likelihood, TOLERANCE, is_futile)
        if ascent.was_futile:
            return ascent
        if likelihood is self.likelihood:
            ascent = self._among_rivals(ascent)

        def climb(within: Space, start: Parameters) -> Ascent:
            return self._ascent(within, start).climb(likelihood, TOLERANCE)

        return boundaries.settle(space, ascent, likelihood, climb)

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
