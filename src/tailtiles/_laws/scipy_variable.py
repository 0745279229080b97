"""Laws as SciPy random variables."""

from typing import Any

import numpy as np

from .moments import Moments

NEEDED = "1.16.0"


def random_variable(law: Any) -> Any:
    """The law, through `scipy.stats.make_distribution`."""
    advice = f"to_scipy needs SciPy {NEEDED} or later: install tailtiles with its [scipy] extra"
    try:
        import scipy.stats
    except ImportError as error:
        raise ImportError(advice) from error
    if np.lib.NumpyVersion(scipy.__version__) < NEEDED:
        raise ImportError(advice)

    # SciPy's own integrals would miss a law far from 0, the gaps of a union, and divergence.
    moments = Moments(law)
    members = {
        "__make_distribution_version__": NEEDED,
        "parameters": (),
        "support": {"endpoints": law.support(), "inclusive": (True, True)},
        "pdf": law.pdf,
        "logpdf": law.logpdf,
        "cdf": law.cdf,
        "logcdf": law.logcdf,
        "ccdf": law.sf,
        "logccdf": law.logsf,
        "icdf": law.ppf,
        "iccdf": law.isf,
        "sample": lambda _, shape, *, rng: np.asarray(law.sample(shape, rng=rng))[()],
        "moment": lambda _, order, kind: np.float64(moments.moment(order, kind)),
        "entropy": lambda _: np.float64(moments.entropy()),
        "mode": lambda _: np.float64(moments.mode()),
    }
    return scipy.stats.make_distribution(type(type(law).__name__, (), members)())()
