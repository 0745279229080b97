"""Laws as SciPy random variables."""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from ._law import Law

NEEDED = "1.16.0"


def random_variable(law: "Law") -> Any:
    """The law, through `scipy.stats.make_distribution`."""
    advice = f"to_scipy needs SciPy {NEEDED} or later: install tailtiles with its [scipy] extra"
    try:
        import scipy.stats
    except ImportError as error:
        raise ImportError(advice) from error
    if np.lib.NumpyVersion(scipy.__version__) < NEEDED:
        raise ImportError(advice)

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
        "sample": law.sample,
    }
    return scipy.stats.make_distribution(type(type(law).__name__, (), members)())()
