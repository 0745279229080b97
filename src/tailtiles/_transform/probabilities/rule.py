"""Clenshaw and Curtis's rule, for an integral and for a test of smoothness.

Values at the n + 1 nodes -cos(pi k / n) give a polynomial's Chebyshev terms c[0], ..., c[n]. Its
integral over [-1, 1] is the sum of 2 c[k] / (1 - k**2) over the even k. A smooth function's terms
die away quickly, so the last few measure the integral's error, and show a kink.
"""

import numpy as np
from numpy.polynomial import chebyshev


class Rule:
    """`nodes`, and `weights[row, node]`: a row for the integral, and one for each last term."""

    def __init__(self, degree: int, last_terms: int) -> None:
        self.nodes = -np.cos(np.pi * np.arange(degree + 1) / degree)
        to_terms = np.linalg.inv(chebyshev.chebvander(self.nodes, degree))
        even = np.arange(0, degree + 1, 2)
        self.weights = np.vstack([2 / (1 - even**2) @ to_terms[::2], to_terms[-last_terms:]])
