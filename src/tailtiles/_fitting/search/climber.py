"""From a space of laws to the distinct peaks and poles in it, by climbing from many starts.

One quick start is climbed first, and is enough if its law fits the data well. Otherwise a scan of a
coarse sample gives many starts. Each that may hold a new peak is climbed on a medium sample, which
is all the data unless they are long. The place where a climb stops is its *end*.
"""

import functools
from collections.abc import Iterable

from ..data.observations import Observations
from ..data.thinning import Quantiles, thinned
from ..likelihood.admissible import POLE_REACH, Ties
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from . import peaks, spike
from .ascent import TOLERANCE, Ascent, IsFutile
from .scan import first_start, scanned
from .starts import beside_alpha_1, beside_edge, crossovers

# The thinned samples' sizes. The scan takes the coarse one, and costs in proportion to it. Ascents
# take the medium one, whose peak is within one step of the true peak.
COARSE, MEDIUM = 40, 4000
COARSE_STEPS = 2  # that the first ascent takes on the coarse sample, where a step costs half
# A law that is close to the data leaves no room for a likelier one of another kind, so the scan is
# spared. Close is a Kolmogorov distance under 1 / sqrt(n) - STRICTNESS / n, which 99% of fits to
# stable data meet, or under CLOSE_ANYWAY. Under LEAST_TO_JUDGE values, wrong laws meet it too.
STRICTNESS, CLOSE_ANYWAY, LEAST_TO_JUDGE = 1.5, 0.01, 50
# From AMPLE values on, a close law's edge is trusted too, unless only a few lie beyond that edge:
# about n (1 - |beta|) / 2 do. Each of a few can make a peak of its own.
AMPLE, MOST_BEYOND_EDGE = 200, 50
# A summit is not climbed if it lacks so much of a known peak's log-likelihood, and so much more for
# each observation. The grid's coarseness cannot explain that, and such climbs are the longest.
POOR, POOR_EACH = 5.0, 0.15
# A flat ridge can hold two peaks that the grid and the coarse sample do not tell apart. So a start
# that is no summit is climbed too, if it lacks less than this of the scan's best, or than this for
# each observation.
NEAR_TOP, NEAR_TOP_EACH = 4.0, 0.01
# Starts of one kind are given up once so many have found nothing new. On a truncated sample's long,
# flat ridge, dozens lead to one peak.
MOST_FRUITLESS = 5
MOST_HOPS = 12  # from one peak in loc to a higher one; each costs a climb, so they must end
MOST_TOTAL = 1e8  # beyond it, the log-likelihood's rounding would swamp its differences


class Climber:
    """The likelihoods of some observations, from the most thinned to the whole, and their climbs.

    Everything here but `ties` is measured from `origin`.
    """

    def __init__(self, observations: Observations, space: Space) -> None:
        self.ties = Ties.of(observations, space)
        medium = thinned(observations, MEDIUM)
        self.quantiles = Quantiles(medium)
        # Measured from within the data, a loc that is far from 0 keeps its digits.
        is_far = space.is_stable and abs(self.quantiles.median) > self.quantiles.spread
        self.origin = self.quantiles.median if is_far else 0.0
        if is_far:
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

    def _off_the_grid(self, space: Space) -> list[Parameters]:
        """The starts that the scan's grid is too coarse for, likeliest first."""
        laws = crossovers(self._coarse, space, self.quantiles)
        if space.is_split_at_alpha_1:
            laws += beside_alpha_1(self._coarse, space, self.quantiles)
        return sorted(laws, key=self.medium, reverse=True)

    def _ends(self, space: Space) -> list[Ascent]:
        """Where the starts lead on the medium sample: to distinct peaks, and up poles."""
        return [end for part in space.parts for end in self._ends_in(part.without_meaningless())]

    def _ends_in(self, space: Space) -> list[Ascent]:
        """Climb one kind of start after another, and skip those that can add nothing."""
        likelihood = self.medium
        found: list[Ascent] = []
        poles: list[Ascent] = []

        def is_futile(ascent: Ascent) -> bool:
            return any(peaks.leads_to(ascent, peak, likelihood) for peak in found)

        def climb_each(laws: Iterable[Parameters], stop: IsFutile | None = is_futile) -> None:
            fruitless = 0
            for p in laws:
                end = self._climb(space, self._ascent(space, p), likelihood, stop)
                if not (end.was_futile or any(peaks.repeats(end, one) for one in found + poles)):
                    (poles if self._is_pole(space, end) else found).append(end)
                elif (fruitless := fruitless + 1) == MOST_FRUITLESS:
                    return

        def is_poor(p: Parameters) -> bool:
            margin = POOR + POOR_EACH * likelihood.total
            return any(likelihood(p) < peak.value - margin for peak in found)

        def is_known(p: Parameters) -> bool:
            return any(peaks.is_under(p, peak, likelihood) for peak in found)

        if self._may_spare_scan(space):
            first = self._ascent(space, first_start(self._coarse, space, self.quantiles))
            climb_each([first.climb(self._coarse, lambda a: a.steps == COARSE_STEPS).parameters])
            if found and self._is_close(found[0]):
                size, beta = self.observations.size, found[0].parameters.beta
                if size < AMPLE or 0 < size * (1 - abs(beta)) < MOST_BEYOND_EDGE:
                    climb_each(beside_edge(space, found, None), stop=None)
                return found
        starts = scanned(self._coarse, space, self.quantiles)
        # Each filter is lazy, and so knows the peaks that the starts before it have led to.
        climb_each(p for p, _, is_summit in starts if is_summit and not is_poor(p))
        climb_each(p for p in self._off_the_grid(space) if not is_poor(p))
        least = starts[0].value - max(NEAR_TOP, NEAR_TOP_EACH * likelihood.total)
        near_top = (start for start in starts if start.value > least)
        climb_each(p for p, _, is_summit in near_top if not (is_summit or is_known(p)))
        # Beside a pole, a shallow peak is no summit of the grid. The best start of each alpha, from
        # the greatest down, meets such a peak on its way.
        best_of_alpha = {start.parameters.alpha: start.parameters for start in reversed(starts)}
        climb_each(p for _, p in sorted(best_of_alpha.items(), reverse=True) if not found)
        # The light-tailed law can have a peak that the greatest alpha of the grid does not show.
        light = space.holding(alpha=space.most_alpha)
        start = light.admit(best_of_alpha[max(best_of_alpha)])
        if "alpha" in space.free and not is_poor(start):
            end = Ascent(light, start, self.quantiles).climb(likelihood)
            if all(end.value > peak.value and peak.space != end.space for peak in found):
                climb_each([end.parameters], stop=None)
        # The peaks beside an edge lie too close for the test of a futile climb to tell them apart.
        climb_each(beside_edge(space, found, self.quantiles) if found else (), stop=None)
        return found + poles

    def _ascent(self, space: Space, p: Parameters) -> Ascent:
        """Data that look one-sided are fitted sooner as such, and can still move inside."""
        return Ascent(space.holding(beta=p.beta) if p.is_one_sided else space, p, self.quantiles)

    def _may_spare_scan(self, space: Space) -> bool:
        """Whether there are enough plain values for `_is_close` to vouch for a peak."""
        is_plain = not (self.observations.is_truncated or len(self.observations.pairs))
        is_clear = "loc" in space.free and POLE_REACH * self.ties.ratio < space.least_alpha
        return is_plain and is_clear and self.observations.size >= LEAST_TO_JUDGE

    def _is_close(self, peak: Ascent) -> bool:
        """Whether the peak's law is as near the data, by Kolmogorov's distance, as a true one."""
        p, values = peak.parameters, self.medium.observations.values
        levels = self.medium.unit_law(*p[:3]).evaluate("cdf", (values - p.unit_loc) / p.scale)
        most = max(self.medium.total**-0.5 - STRICTNESS / self.medium.total, CLOSE_ANYWAY)
        return peak.converged and abs(levels - self.quantiles.levels).max() < most

    def _is_pole(self, space: Space, ascent: Ascent) -> bool:
        return self.has_collapsed(ascent) or self.ties.has_drawn(space, ascent.parameters)

    def has_collapsed(self, ascent: Ascent) -> bool:
        """Whether the ascent's law has shrunk onto a value that few rows' bounds hold."""
        is_free = "scale" not in self.space.held
        return is_free and spike.has_collapsed(ascent.parameters, self.observations)

    def _has_peaks_in_loc(self, ascent: Ascent) -> bool:
        count = len(self.observations.values)
        return spike.can_move(ascent.space) and spike.makes_peaks(ascent.parameters.alpha, count)

    def _climb(
        self, space: Space, ascent: Ascent, likelihood: Likelihood, stop: IsFutile | None = None
    ) -> Ascent:
        """Go up to a peak. If a spike makes many in loc, seek the best before and after."""
        if self._has_peaks_in_loc(ascent):
            start = spike.best_loc(likelihood, ascent.space, ascent.parameters)
            if start != ascent.parameters:
                ascent = Ascent(ascent.space, start, self.quantiles)
        if ascent.climb(likelihood, stop).was_futile:
            return ascent
        is_final = likelihood is self.likelihood and not self._is_pole(space, ascent)
        if is_final and self._has_peaks_in_loc(ascent):
            ascent = self._among_rivals(ascent, MOST_HOPS)
        return peaks.settle(space, ascent, likelihood)

    def _among_rivals(self, peak: Ascent, hops: int) -> Ascent:
        """From one peak in loc to a higher one beside it, up to so many times."""
        returns = functools.partial(peaks.leads_to, peak=peak, likelihood=self.likelihood)
        for start in spike.rivals(self.likelihood, peak.space, peak.parameters) if hops else ():
            end = Ascent(peak.space, start, self.quantiles).climb(self.likelihood, returns)
            if end.value > peak.value + TOLERANCE and not self.has_collapsed(end):
                return self._among_rivals(end, hops - 1)
        return peak
