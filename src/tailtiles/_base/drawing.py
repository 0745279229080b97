"""From `size`, `rng` and `out` to draws: the conventions that every sampler shares."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.random import BitGenerator

from .._shr3 import PERIOD, SHR3
from .arguments import Array, Seed, Size, bit_generator_of, output_shape
from .caller import warn


class Tables(Protocol):
    """Tables to draw from."""

    @property
    def fewest_words(self) -> int:
        """The 64-bit words that a draw takes at least."""

    def one(self, bit_generator: BitGenerator) -> float:
        """A single draw."""

    def fill(self, bit_generator: BitGenerator, out: Array) -> int:
        """Fill a flat array, and return the number of words taken."""


def _warn_if_exhausted(bit_generator: BitGenerator, words: int) -> bool:
    """Warn if so many words, of two outputs each, exceed SHR3's period. Returns True if so."""
    if 2 * words <= PERIOD or not isinstance(bit_generator, SHR3):
        return False
    warn(
        f"this call needs at least {2 * words} outputs of SHR3, more than its period of {PERIOD}, "
        "so draws repeat: use PCG64",
        RuntimeWarning,
    )
    return True


def filled(
    fill: Callable[[BitGenerator, Array], int],
    fewest_words: int,
    shape: tuple[int, ...],
    rng: Seed,
    out: Array | None,
) -> Array:
    """`out`, or a new array of this shape, filled by `fill`, which returns the words it took."""
    bit_generator = bit_generator_of(rng)
    warned = _warn_if_exhausted(bit_generator, fewest_words * math.prod(shape))
    if out is None:
        try:
            out = np.empty(shape)
        except ValueError:
            raise ValueError(f"size must fit in one array, got {shape}") from None
    words = fill(bit_generator, np.asarray(out))
    if not warned:
        _warn_if_exhausted(bit_generator, words)
    return out


def draw(tables: Tables, size: Size | None, rng: Seed, out: Array | None) -> float | Array:
    """A float, or an array filled in the order of its memory."""
    shape = output_shape(size, out)
    if shape is None:
        return tables.one(bit_generator_of(rng))

    def fill(bit_generator: BitGenerator, array: Array) -> int:
        return tables.fill(bit_generator, array.ravel("K"))

    return filled(fill, tables.fewest_words, shape, rng, out)
