"""A law that the C core knows, by its branches."""

import numpy as np

from .._base.distribution import WithDistribution
from .._native import core


class Branched(WithDistribution):
    """What the members that draw and those that sum a law up both rest on."""

    __slots__ = ()

    @property
    def _branches(self) -> core.Branches:
        branches: core.Branches = self._map
        return branches

    @property
    def _distribution(self) -> core.Distribution:
        return self._keep(
            "distribution", lambda: core.Distribution(self._branches, np.array(self._region))
        )

    def _whole_support(self) -> tuple[float, float]:
        return self._branches.support

    def _open_ends(self, low: float, high: float) -> tuple[float, float]:
        return self._branches.open_ends(low, high)

    @property
    def alpha(self) -> float:
        """The index."""
        return float(self._parameters["alpha"])

    @property
    def scale(self) -> float:
        """The scale."""
        return float(self._parameters["scale"])

    def support(self) -> tuple[float, float]:
        """The lowest and the highest value of the law.

        Examples
        --------
        >>> tt.Stable(0.5, 1).truncate(high=3).support()
        (0.0, 3.0)
        """
        intervals = self.intervals
        return intervals[0][0], intervals[-1][1]
