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
        "ilogcdf": lambda _, log_q: law._evaluate("ilogcdf", "logp", log_q),
        "ilogccdf": lambda _, log_q: law._evaluate("ilogsf", "logp", log_q),
        "sample": lambda _, shape, *, rng: np.asarray(law.sample(shape, rng=rng))[()],
        "moment": lambda _, order, kind: np.float64(moments.moment(order, kind)),
        "entropy": lambda _: np.float64(moments.entropy()),
        "mode": lambda _: np.float64(moments.mode()),
    }
    kind = scipy.stats.make_distribution(type(type(law).__name__, (), members)())
    # The class is made for this law alone, so a pickle could not name it.
    kind.__reduce__ = lambda _: (law.to_scipy, ())
    kind.__repr__ = kind.__str__ = lambda _: f"{law!r}.to_scipy()"
    return kind()
