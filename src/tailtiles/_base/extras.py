"""Packages that only some members need."""

import numpy as np

SCIPY_NEEDED = "1.16.0"


def require_scipy(member: str) -> None:
    """Raise an ImportError that says what to install, unless SciPy will serve."""
    advice = (
        f"{member} needs SciPy {SCIPY_NEEDED} or later: install tailtiles with its [scipy] extra"
    )
    try:
        import scipy
    except ImportError as error:
        raise ImportError(advice) from error
    if np.lib.NumpyVersion(scipy.__version__) < SCIPY_NEEDED:
        raise ImportError(advice)
