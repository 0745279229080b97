"""The highest peak of a likelihood, in a space of laws, and the laws that cast doubt on it.

The best few of the climber's ends go on to the whole sample. An end that has run up a pole ranks
under every peak, however high it is. The winner is then compared with the laws on that pole, and
with laws whose scale does not show in the region.
"""

import functools
import math
from typing import NamedTuple

from ..likelihood.parameters import Parameters, Space
from . import peaks
from .ascent import Ascent
from .climber import Climber
from .starts import extreme_scales

# In a quarter of all samples of ten, a spike on a lone value is the likeliest law at the least
# alpha. That says nothing of the data, so it is warned of only if it is likelier at this alpha too,
# or at a third of the peak's if that is less.
LONE_SPIKE_ALPHA = 0.2
# A law of extreme scale is not climbed on the whole sample if it lacks so much of the peak, and so
# much more for each observation. Thinning cannot explain that.
FAR_BELOW, FAR_BELOW_EACH = 20.0, 0.005


class Findings(NamedTuple):
    """The end of a search, and the other laws that bear on whether it is an estimate."""

    peak: Ascent
    extreme: Ascent | None  # the likeliest law whose scale does not show in the region
    is_under_ties: bool  # a law on the way up the pole of equal values is likelier than the peak


class Search(Climber):
    """Finds the highest peak in the fit's space, or in any part of it."""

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
        """Whether the pole of equal values lifts a law of small alpha over the peak."""
        alpha = self.space.least_alpha
        if self.ties.repeats <= 1:
            alpha = max(alpha, min(LONE_SPIKE_ALPHA, peak.parameters.alpha / 3))
        return self.peak(self.space.holding(alpha=alpha)).value > peak.value

    def peak(self, space: Space) -> Ascent:
        """The highest peak in a space. The peak's own space also holds what is on a boundary."""
        return self._highest(space, self._ends(space))

    def peak_near(self, space: Space, guesses: list[Parameters]) -> Ascent:
        """The peak in a part of the space, from the best of some good guesses."""
        ends = []
        for part in space.parts:
            start = max(map(part.admit, guesses), key=self.medium)
            if self.medium(start) > -math.inf:  # a held value may have moved the support's end
                ends.append(self._climb(part, Ascent(part, start, self.quantiles), self.medium))
        return self._highest(space, ends) if ends else self.peak(space)

    def _rank(self, space: Space, ascent: Ascent) -> tuple[bool, float]:
        """A peak ranks above any pole, which is no estimate however high it is."""
        return ascent.value > -math.inf and not self._is_pole(space, ascent), ascent.value

    def _at_extreme_scale(self, peak: Ascent) -> Ascent | None:
        """The likeliest law whose scale does not show in the region, if there is such a thing."""
        starts = extreme_scales(self.space, self.quantiles)
        if "scale" in self.space.held or not starts:
            return None
        spaces = [self.space.holding(scale=p.scale) for p in starts]
        ascents = (Ascent(s, p, self.quantiles) for s, p in zip(spaces, starts, strict=True))
        ends = [self._climb(ascent.space, ascent, self.medium) for ascent in ascents]
        extreme = max(ends, key=functools.partial(self._rank, self.space))
        lack = self.medium(peak.parameters) - extreme.value
        if not lack > FAR_BELOW + FAR_BELOW_EACH * self.medium.total:
            extreme = self._highest(spaces[ends.index(extreme)], [extreme])
        if self.has_collapsed(extreme):  # its likelihood is a pole's, and says nothing of the scale
            return None
        # An end that did not climb the whole sample still has the medium sample's value.
        extreme.value = self.likelihood(extreme.parameters)
        return extreme

    def _highest(self, space: Space, ends: list[Ascent]) -> Ascent:
        """The best of the medium sample's peaks, once they have climbed the whole sample's."""
        # An ascent that has merely stalled is no reason to set a pole aside.
        tops = [end for end in ends if self._rank(space, end)[0]]
        poles = [end for end in ends if self._is_pole(space, end)]
        ends = tops if any(end.converged for end in tops) else poles or ends
        if self.medium is not self.likelihood:
            ends = peaks.candidates(ends, self.likelihood)
            ends = [self._climb(space, end, self.likelihood) for end in ends]
        return max(ends, key=functools.partial(self._rank, space))
