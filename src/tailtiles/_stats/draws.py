"""SciPy's `rvs`: the draws of `tailtiles.stable` and `tailtiles.mittag_leffler`, by SciPy's rules.

A simulation makes one small call for each step, often with a new loc or scale, and the draw itself
takes a fraction of a microsecond. So a call with plain numbers goes straight to the core, which
checks the parameters. Any other call, and any that the core refuses, takes the general route. That
route gives the same bits, and words the errors.
"""

from functools import lru_cache
from itertools import dropwhile
from typing import Any

import numpy as np
from numpy.random import Generator, RandomState
from scipy import stats

from .._base import drawing
from .._base.arguments import MITTAG_LEFFLER, PLAIN_NUMBERS, REJECTION, output_shape
from .._base.caller import quiet
from .._laws.functions import CACHED_LAWS, mittag_leffler, stable
from .._native import core
from .broadcast import NAMES, bare_doubles, branches_of

WHOLE_LINE = np.array([[-np.inf, np.inf]])
MOST_LOC = 1e304  # the core places no law further out, so a larger loc is added to the draw

# The core's quickest draws need a Generator, so one is kept around a RandomState's bit generator.
# The key is the bit generator, since `np.random.set_bit_generator` replaces the global one.
_generator_around = lru_cache(4)(Generator)


@lru_cache(CACHED_LAWS)
def _tiles_of(*law: Any) -> core.Tiles | None:
    """The tiles of the whole law that `branches_of` makes of these arguments."""
    branches = branches_of(*law)
    return core.Tiles(branches, WHOLE_LINE, REJECTION) if branches else None


def draw(
    parameterization: str, alpha: Any, beta: Any, loc: Any, scale: Any, size: Any, rng: Any
) -> Any:
    """What `rvs` returns. `rng` is anything that SciPy takes as a `random_state`."""
    if type(rng) is RandomState:
        rng = _generator_around(rng._bit_generator)
    elif type(rng) is not Generator:  # the public property applies SciPy's own rules to a seed
        seeded = object.__new__(stats.rv_continuous)
        seeded.random_state = rng
        rng = seeded.random_state
    # Only plain numbers may be a cache's keys: a caller's other objects can change.
    is_plain = type(alpha) in PLAIN_NUMBERS and type(beta) in PLAIN_NUMBERS
    is_plain = is_plain and type(loc) in PLAIN_NUMBERS and type(scale) in PLAIN_NUMBERS
    if not is_plain or (tiles := _tiles_of(parameterization, alpha, beta, loc, scale)) is None:
        return _general(parameterization, (alpha, beta, loc, scale), size, rng)
    if (x := tiles.few(size, rng)) is None:
        return np.asarray(drawing.draw(tiles, size, rng, None))[()]
    return np.float64(x) if size is None else x


@quiet
def _general(parameterization: str, parameters: Any, size: Any, rng: Any) -> Any:
    """Draws for any parameters: arrays, a scale of 0, a loc that is not finite, or bad ones."""
    alpha, beta, loc, scale = parameters = [*map(bare_doubles, NAMES, parameters)]
    # SciPy ignores the parameters' leading axes of length 1.
    own = np.broadcast(*parameters).shape
    shape = output_shape([*dropwhile(lambda n: n == 1, own)] if size is None else size, None) or ()
    wide = (1,) * (len(own) - len(shape)) + shape
    if any(n not in (1, m) for n, m in zip(own[::-1], wide[::-1], strict=False)):
        raise ValueError(f"size does not match the parameters' broadcast shape {own}: {size!r}")

    # An element that equals its loc still takes its words, so the others' draws stay the same.
    is_loc = (scale == 0) | ~np.isfinite(loc)
    is_added = parameterization == MITTAG_LEFFLER or np.logical_not(abs(loc) <= MOST_LOC)
    options: dict[str, Any] = {"scale": scale + (scale == 0), "size": wide, "rng": rng}
    try:
        if parameterization == MITTAG_LEFFLER:
            x = mittag_leffler(alpha, **options)
        else:
            near = np.where(is_added, 0.0, loc)
            x = stable(alpha, beta, loc=near, parameterization=parameterization, **options)
    except ValueError as error:
        raise ValueError(f"Domain error in arguments: {error}") from None
    np.add(x, loc, out=x, where=is_added)
    np.copyto(x, loc, where=is_loc)
    return x.reshape(shape)[()]
