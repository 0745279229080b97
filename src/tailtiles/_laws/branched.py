"""A law that the C core knows, by its branches."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.distribution import WithDistribution, contiguous_doubles
from .._base.regions import LINE
from .._native import core

# An int under this size is a double exactly, so it can skip the checks that arrays get.
EXACT_INTEGERS = 2**53


class Branched(WithDistribution):
    """The base of both `WithSampling` and `WithSummaries`: branches, and their distribution."""

    __slots__ = ()

    @property
    def _branches(self) -> core.Branches:
        branches: core.Branches = self._map
        return branches

    @property
    def _distribution(self) -> core.Distribution:
        # This is `_keep` written out: a new law's first value is so quick that the call would show.
        kept: core.Distribution | None = self._kept.get("distribution")
        if kept is None:
            bounds = None if self._region is LINE else np.array(self._region)
            kept = self._kept.setdefault("distribution", core.Distribution(self._map, bounds))
        return kept

    def _evaluate(self, function: str, name: str, values: ArrayLike) -> Any:
        if isinstance(values, float) or (type(values) is int and abs(values) < EXACT_INTEGERS):
            return np.float64(self._distribution.at(function, values))
        return self._distribution.evaluate(function, contiguous_doubles(name, values))[()]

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
