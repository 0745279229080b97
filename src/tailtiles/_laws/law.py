"""What the stable and Mittag-Leffler laws share, and their form as SciPy random variables."""

from typing import Any

import numpy as np

from .._base.extras import SCIPY_NEEDED, require_scipy
from .sampling import WithSampling
from .summaries import WithSummaries


class Law(WithSampling, WithSummaries):
    """A law with all its members. Each class that it descends from adds those of one job."""

    __slots__ = ()

    def to_scipy(self) -> Any:
        """This law as a SciPy random variable, which draws through `sample`.

        It needs SciPy 1.16 or later. A moment that diverges is infinite or NaN.

        Returns
        -------
        scipy.stats.ContinuousDistribution

        Examples
        --------
        >>> print(round(tt.Stable(1).to_scipy().icdf(0.75), 7))
        1.0
        """
        require_scipy("to_scipy")
        from scipy import stats

        # SciPy's own integrals would miss a law far from 0, the gaps of a union, and divergence.
        members = {
            "__make_distribution_version__": SCIPY_NEEDED,
            "parameters": (),
            "support": {"endpoints": self.support(), "inclusive": (True, True)},
            "pdf": self.pdf,
            "logpdf": self.logpdf,
            "cdf": self.cdf,
            "logcdf": self.logcdf,
            "ccdf": self.sf,
            "logccdf": self.logsf,
            "icdf": self.ppf,
            "iccdf": self.isf,
            "ilogcdf": lambda _, log_q: self._evaluate("ilogcdf", "logp", log_q),
            "ilogccdf": lambda _, log_q: self._evaluate("ilogsf", "logp", log_q),
            "sample": lambda _, shape, *, rng: np.asarray(self.sample(shape, rng=rng))[()],
            "moment": lambda _, order, kind: np.float64(self.moment(order, kind)),
            "entropy": lambda _: np.float64(self.entropy()),
            "mode": lambda _: np.float64(self.mode()),
        }
        kind = stats.make_distribution(type(type(self).__name__, (), members)())
        # make_distribution has no name for the cdf and logcdf of two arguments.
        kind._cdf2_formula = lambda _, x, y: self.cdf(x, y)
        kind._logcdf2_formula = lambda _, x, y: self.logcdf(x, y)
        # The class is made for this law alone, so a pickle could not name it.
        kind.__reduce__ = lambda _: (self.to_scipy, ())
        kind.__repr__ = kind.__str__ = lambda _: f"{self!r}.to_scipy()"
        return kind()
