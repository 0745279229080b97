"""Numbers that may lie beyond the range of doubles, as their signs and logarithms."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array

MOST_OCTAVES = 4000  # of a number that is made exact: far more than a double has


def log_size(x: Fraction) -> float:
    """log |x|, whether or not x is within the range of doubles."""
    if not x:
        return -math.inf
    octaves = x.numerator.bit_length() - x.denominator.bit_length()
    return math.log(abs(x) / Fraction(2) ** octaves) + octaves * math.log(2)


class Signed(NamedTuple):
    """sign * exp(log)."""

    sign: Array
    log: Array

    @classmethod
    def of(cls, values: list[Fraction]) -> "Signed":
        """From exact numbers."""
        signs = [(x > 0) - (x < 0) for x in values]
        return cls(np.array(signs, float), np.array([log_size(x) for x in values]))

    def plus(self, other: "Signed") -> "Signed":
        """The sum, element by element."""
        top = np.maximum(np.maximum(self.log, other.log), np.finfo(float).min)
        total = self.sign * np.exp(self.log - top) + other.sign * np.exp(other.log - top)
        return Signed(np.sign(total), top + np.log(abs(total)))

    def total(self) -> "Signed":
        """The sum of all the elements."""
        top = max(self.log.max(), np.finfo(float).min)
        total = np.sum(self.sign * np.exp(self.log - top))
        return Signed(np.sign(total), top + np.log(abs(total)))

    def exact(self) -> Fraction:
        """One finite number, as a fraction."""
        if not self.sign:
            return Fraction(0)
        octaves = int(np.clip(self.log / math.log(2), -MOST_OCTAVES, MOST_OCTAVES))
        rest = np.exp(min(float(self.log) - octaves * math.log(2), 1.0))
        return Fraction(float(self.sign * rest)) * Fraction(2) ** octaves

    def rounded(self) -> float:
        """One number, as a double."""
        return float(self.sign * np.exp(self.log))
