"""Numbers that doubles cannot hold: positions with every digit, and sizes of any range."""

import math
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._base.arguments import Array

# An x, as a whole number of 2^-POINT. Sums of positions are exact, and far faster than sums of
# fractions. POINT lies beyond the last bit of the smallest double, which is 2^-1074.
Position: TypeAlias = int
POINT = 1200
ONE = 1 << POINT
LOG_2 = math.log(2)
# Stands for a largest logarithm of -inf, which would give NaN when it is subtracted from itself.
LOWEST = float(np.finfo(float).min)


def position(x: float | Fraction) -> Position:
    """The position of x, which is exact for a double or a sum of doubles."""
    numerator, denominator = x.as_integer_ratio()
    return numerator << (POINT + 1 - denominator.bit_length())


def log_size(x: Position) -> float:
    """log abs(x)."""
    bits = x.bit_length()
    return math.log(abs(x) / (1 << bits)) + (bits - POINT) * LOG_2 if x else -math.inf


class Signed(NamedTuple):
    """sign * exp(log)."""

    sign: Array
    log: Array

    @classmethod
    def of(cls, values: list[Position]) -> "Signed":
        """An array of positions, as signs and logarithms."""
        signs = [(x > 0) - (x < 0) for x in values]
        return cls(np.array(signs, float), np.array([log_size(x) for x in values]))

    def plus(self, other: "Signed") -> "Signed":
        """The sum, element by element."""
        top = np.maximum(np.maximum(self.log, other.log), LOWEST)
        total = self.sign * np.exp(self.log - top) + other.sign * np.exp(other.log - top)
        return Signed(np.sign(total), top + np.log(abs(total)))

    def total(self) -> "Signed":
        """The sum of all the elements."""
        top = max(self.log.max(), LOWEST)
        total = (self.sign * np.exp(self.log - top)).sum()
        return Signed(np.sign(total), top + np.log(abs(total)))

    def position(self) -> Position:
        """A Signed of one element, as a position."""
        if not self.sign:
            return 0
        octaves = int(self.log / LOG_2)
        digits = position(float(self.sign) * math.exp(self.log - octaves * LOG_2))
        return digits << octaves if octaves > 0 else digits >> -octaves

    def rounded(self) -> float:
        """A Signed of one element, as a double."""
        return float(self.sign * np.exp(self.log))
