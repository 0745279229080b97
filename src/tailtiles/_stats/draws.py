"""SciPy's `rvs`: the draws of `tailtiles.stable` and `tailtiles.mittag_leffler`, by SciPy's rules.

A simulation makes one small call for each step, often with a new loc or scale, and the draw itself
takes a tenth of a microsecond. So a small call with plain numbers goes straight to the core's
tiles, whose constructor checks the parameters. Any other call, and any that the core refuses, takes
the general route, which gives the same bits and words the errors.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator, RandomState
from scipy import stats

from .._base.arguments import MITTAG_LEFFLER, PLAIN_NUMBERS, REJECTION, output_shape
from .._base.caller import quiet
from .._base.regions import LINE
from .._laws.functions import CACHED_LAWS, mittag_leffler, stable
from .._native import core
from .broadcast import branches_of, plain

WHOLE_LINE = np.array(LINE)
MOST_LOC = 1e304  # the core places no law further out, so a larger loc is added to the draw

# The key is a bit generator, since `np.random.set_bit_generator` replaces that of a RandomState.
_generator_around = lru_cache(4)(Generator)


@lru_cache(CACHED_LAWS)
def _tiles_of(
    parameterization: str, alpha: float, beta: float, loc: float, scale: float
) -> core.Tiles | None:
    branches = branches_of(parameterization, alpha, beta, loc, scale)
    return branches and core.Tiles(branches, WHOLE_LINE, REJECTION)


def draw(
    parameterization: str, alpha: Any, beta: Any, loc: Any, scale: Any, size: Any, rng: Any
) -> Any:
    """What `rvs` returns. `rng` is anything that SciPy takes as a `random_state`."""
    if type(rng) is RandomState:
        rng = _generator_around(rng._bit_generator)
    # Only plain numbers may be a cache's keys: a caller's other objects can change.
    if (
        type(alpha) in PLAIN_NUMBERS
        and type(beta) in PLAIN_NUMBERS
        and type(loc) in PLAIN_NUMBERS
        and type(scale) in PLAIN_NUMBERS
        and (tiles := _tiles_of(parameterization, alpha, beta, loc, scale)) is not None
        and (x := tiles.few(size, rng)) is not None
    ):
        return np.float64(x) if size is None else x
    # The public property applies SciPy's own rules to a seed.
    seeded = object.__new__(stats.rv_continuous)
    seeded.random_state = rng
    return _general(parameterization, plain((alpha, beta, loc, scale)), size, seeded.random_state)


@quiet
def _general(parameterization: str, parameters: Any, size: Any, rng: Any) -> Any:
    # SciPy ignores the parameters' leading axes of length 1.
    full = own = np.broadcast(*parameters).shape
    while own[:1] == (1,):
        own = own[1:]
    shape = own if size is None else output_shape(size, None) or ()
    if own and (
        len(own) > len(shape)
        or any(n not in (1, m) for n, m in zip(own[::-1], shape[::-1], strict=False))
    ):
        raise ValueError(f"size does not match the parameters' broadcast shape {full}: {size!r}")
    options: dict[str, Any] = {"size": (1,) * (len(full) - len(shape)) + shape, "rng": rng}

    # Every element takes its words, so that a point or a lost loc leaves the others' draws alone.
    alpha, beta, loc, scale = parameters
    is_point = np.equal(scale, 0) | (not np.isfinite(loc).all() and ~np.isfinite(loc))
    is_added = parameterization == MITTAG_LEFFLER or np.logical_not(abs(loc) <= MOST_LOC)
    options["scale"] = scale + (scale == 0)
    try:
        if parameterization == MITTAG_LEFFLER:
            x = mittag_leffler(alpha, **options)
        else:
            near = np.where(is_added, 0.0, loc)
            x = stable(alpha, beta, loc=near, parameterization=parameterization, **options)
    except ValueError as error:
        raise ValueError(f"Domain error in arguments: {error}") from None
    if np.any(is_added):
        np.add(x, loc, out=x, where=is_added)
    return (np.where(is_point, loc, x) if is_point.any() else x).reshape(shape)[()]
