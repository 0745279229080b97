"""Arrays of parameters and bounds: one law, and one draw, for each element.

The tiles serve any element, with a small tiling for each. The staircase keeps one table for a
shape, and serves any loc, scale and bounds from that table.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, Literal, NoReturn, TypeAlias

import numpy as np
from numpy.random import BitGenerator
from numpy.typing import NDArray

from .._base.arguments import Array, Seed, Size, choice, output_shape, real_array
from .._base.caller import quiet
from .._base.drawing import filled
from .._base.regions import LINE, Region
from .._native import core

Method: TypeAlias = Literal["tiles", "ziggurat", "staircase"]
METHODS = "tiles", "ziggurat", "staircase"
Arrays: TypeAlias = list[NDArray[Any]]  # one for each of NAMES, with numbers of any real type
# Makes the law of one element's values, in the order of NAMES, or raises what is wrong with them.
MakeLaw: TypeAlias = Callable[..., object]

# The elements in a chunk, for the tiles and a staircase. Chunks bound memory and Ctrl-C's wait.
CHUNK, STEPPED_CHUNK = 2**12, 2**15
NAMES = "alpha", "beta", "loc", "scale", "low", "high"
HARMLESS = 1.0, 0.0, 0.0, 1.0, -np.inf, np.inf  # stand-ins for empty arguments

staircase_of = lru_cache(16)(core.Staircase)  # a staircase takes under 2 MB


def method_name(method: object) -> str:
    """The name of a sampling method, checked."""
    return choice("method", method, METHODS)


def _one_interval(region: Region) -> tuple[float, float]:
    """The bounds of a region of one interval. A union is refused, as a staircase takes none."""
    if len(region) > 1:
        raise ValueError(
            f"method='staircase' takes one interval, got a union of {len(region):,}: for many "
            "draws from a union, use the Ziggurat, method='ziggurat'"
        )
    return region[0]


def stepped_law(region: Region, parameterization: str, *parameters: float) -> core.SteppedLaw:
    """One law's tables for the staircase method. The parameters are alpha, beta, loc and scale."""
    bounds, (alpha, beta, loc, scale) = _one_interval(region), parameters
    return core.SteppedLaw(staircase_of(parameterization, alpha, beta), loc, scale, *bounds)


def arrays_of(values: Sequence[object]) -> Arrays:
    """A user's values as arrays: one for each of NAMES, or the two bounds alone."""
    return list(map(real_array, NAMES[-len(values) :], values))


def _chunks(
    elements: core.Chunks, length: int, arrays: Arrays, out: Array | None = None
) -> Iterator[list[Array]]:
    """The broadcast arrays in C order as contiguous doubles, then `out`, a chunk at a time."""
    takes_scalars = isinstance(elements, core.SteppedElements)  # the tiles need each one broadcast
    varying = [k for k, array in enumerate(arrays) if array.ndim or not takes_scalars]
    arguments = [array if array.ndim else array.astype(float).reshape(1) for array in arrays]
    operands = [arrays[k] for k in varying] + ([] if out is None else [out])
    flags: Any = [["readonly", "aligned"]] * len(varying) + [["writeonly"]]
    if not operands:
        yield arguments
        return
    with np.nditer(
        operands,
        ["external_loop", "buffered", "zerosize_ok"],
        flags[: len(operands)],
        [np.float64] * len(operands),
        order="C",
        casting="same_kind",
        buffersize=length,
    ) as iterator:
        # The iterator's own "contig" flag gives stale memory for a scalar in NumPy 2.0.
        for chunk in iterator:
            parts: Any = chunk if len(operands) > 1 else (chunk,)
            contiguous = [np.ascontiguousarray(part) for part in parts]
            for k, part in zip(varying, contiguous, strict=False):
                arguments[k] = part
            yield arguments + contiguous[len(varying) :]
            if out is not None:
                parts[-1][...] = contiguous[-1]


def _elements(
    method: object, parameterization: str, arrays: Arrays, region: Region | None, make_law: MakeLaw
) -> tuple[core.Chunks, int]:
    """The core's object that draws the elements by this method, and the length of its chunks."""
    if (name := method_name(method)) == "tiles":
        elements = core.Elements(parameterization, None if region is None else np.array(region))
        return elements, max(CHUNK // len(region or LINE), 1)
    if name == "ziggurat":
        raise ValueError(
            f"method must be 'tiles' or 'staircase' with array arguments, got {name!r}"
        )
    if arrays[0].ndim or arrays[1].ndim:
        raise ValueError(
            "method='staircase' has a table for each alpha and beta, which must be scalars: for "
            "arrays of those, use method='tiles'"
        )
    least, most = _one_interval(region or LINE)
    alpha, beta = float(arrays[0]), float(arrays[1]) + 0.0
    try:
        staircase = staircase_of(parameterization, alpha, beta)
    except ValueError:
        _blame((), [alpha, beta, *HARMLESS[2:]], make_law)
    return core.SteppedElements(staircase, least, most), STEPPED_CHUNK


def _broadcast_shape(arrays: Arrays, asked: tuple[int, ...] | None) -> tuple[int, ...]:
    """The result's shape, which is the one that `size` or `out` asked for, if either did."""
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays), asked or ())
        if asked in (None, shape):
            return shape
    except ValueError:
        pass
    shapes = ", ".join(f"{name} {x.shape}" for name, x in zip(NAMES, arrays, strict=True) if x.ndim)
    goal = "together" if asked is None else f"to the shape of size or out, {asked}"
    raise ValueError(f"the arguments must broadcast {goal}, got shapes {shapes}")


def _blame(index: tuple[int, ...], values: list[float], make_law: MakeLaw) -> NoReturn:
    """Raise the error that the element would as a scalar call, with its index."""
    try:
        make_law(*values)
    except ValueError as error:
        where = f"at index {index[0] if len(index) == 1 else index}: " if index else ""
        raise ValueError(f"{where}{error}") from None
    raise AssertionError(f"the core refused the element {values}, which is valid")


def _check(elements: core.Chunks, length: int, arrays: Arrays, make_law: MakeLaw) -> None:
    """Raise for the first bad element. An empty argument does not excuse the others."""
    arguments = [x if x.size else np.array(HARMLESS[k]) for k, x in enumerate(arrays)]
    done = 0
    for chunk in _chunks(elements, length, arguments):
        if (bad := elements.first_bad(chunk)) is not None:
            index = np.unravel_index(done + bad, np.broadcast(*arguments).shape)
            values = [float(argument[bad % len(argument)]) for argument in chunk]
            _blame(tuple(map(int, index)), values, make_law)
        done += max(map(len, chunk))


@quiet
def draw_elements(
    parameterization: str,
    arrays: Arrays,
    region: Region | None,
    make_law: MakeLaw,
    size: Size | None,
    rng: Seed,
    method: Method,
    out: Array | None,
) -> Array:
    """Check every element, then draw. Each element's bounds are intersected with any region."""
    elements, length = _elements(method, parameterization, arrays, region, make_law)
    shape = _broadcast_shape(arrays, output_shape(size, out))
    if out is not None:  # a draw must not overwrite an argument that a later chunk reads
        arrays = [x.copy() if np.may_share_memory(x, out) else x for x in arrays]
    _check(elements, length, arrays, make_law)

    def fill(bit_generator: BitGenerator, array: Array) -> int:
        return elements.fill(bit_generator, _chunks(elements, length, arrays, array))

    return filled(fill, elements.fewest_words, shape, rng, out)
