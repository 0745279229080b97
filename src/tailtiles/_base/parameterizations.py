"""The one exception to "a law is loc + scale X, where X has the unit law of its shape".

In S1 at alpha = 1, the scale also moves the law, by (2 / pi) beta scale log(scale). The core knows
that of a single law. This module serves the code that reaches many laws through one unit law.
"""

from typing import Any

import numpy as np


def scale_shift(parameterization: str, alpha: Any, beta: Any, scale: Any) -> Any:
    """How many scales the law lies to the right of loc + scale X. The numbers may be arrays."""
    if parameterization != "S1" or (isinstance(alpha, float) and alpha != 1):
        return 0.0
    return 2 / np.pi * beta * np.log(scale) * (alpha == 1)
