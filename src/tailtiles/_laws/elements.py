"""Arrays of parameters and bounds: one law, and one draw, for each element."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.random import BitGenerator
from numpy.typing import NDArray

from .._base.arguments import Array, Seed, Size, output_shape
from .._base.caller import quiet
from .._base.drawing import filled
from .._base.regions import LINE, Region
from .._native import core

# Elements in a chunk, for the tiles and a staircase. A chunk bounds the memory and Ctrl-C's wait.
CHUNK, STEPPED_CHUNK = 2**12, 2**15
NAMES = "alpha", "beta", "loc", "scale", "low", "high"
HARMLESS = 1.0, 0.0, 0.0, 1.0, -np.inf, np.inf  # stand-ins for empty arguments

staircase_of = lru_cache(16)(core.Staircase)  # a staircase takes under 2 MB


def one_interval(region: Region) -> tuple[float, float]:
    """The bounds of a region of one interval. A union is refused, as a staircase takes none."""
    if len(region) > 1:
        raise ValueError(
            f"method='staircase' takes one interval, got a union of {len(region):,}: for many "
            "draws from a union, use the Ziggurat, method='ziggurat'"
        )
    return region[0]


class _Method(NamedTuple):
    """The core's object that draws the elements, and the form in which it takes their arguments."""

    elements: core.Chunks
    length: int
    takes_scalars: bool

    def chunks(self, arrays: list[NDArray[Any]], out: Array | None = None) -> Iterator[list[Array]]:
        """The broadcast arrays in C order as contiguous doubles, then `out`, a chunk at a time."""
        varying = [k for k, array in enumerate(arrays) if array.ndim or not self.takes_scalars]
        arguments = [
            array.astype(float).reshape(1) if not array.ndim else array for array in arrays
        ]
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
            buffersize=self.length,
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


def _method(
    name: str,
    parameterization: str,
    arrays: dict[str, NDArray[Any]],
    region: Region | None,
    make_law: Callable[..., object],
) -> _Method:
    if name == "tiles":
        elements = core.Elements(parameterization, None if region is None else np.array(region))
        return _Method(elements, max(CHUNK // len(region or LINE), 1), False)
    if name == "ziggurat":
        raise ValueError(
            f"method must be 'tiles' or 'staircase' with array arguments, got {name!r}"
        )
    if arrays["alpha"].ndim or arrays["beta"].ndim:
        raise ValueError(
            "method='staircase' has a table for each alpha and beta, which must be scalars: for "
            "arrays of those, use method='tiles'"
        )
    least, most = one_interval(region or LINE)
    alpha, beta = float(arrays["alpha"]), float(arrays["beta"]) + 0.0
    try:
        staircase = staircase_of(parameterization, alpha, beta)
    except ValueError:
        _blame((), [alpha, beta, *HARMLESS[2:]], make_law)
    return _Method(core.SteppedElements(staircase, least, most), STEPPED_CHUNK, True)


def _broadcast_shape(
    arrays: dict[str, NDArray[Any]], asked: tuple[int, ...] | None
) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()), asked or ())
        if asked in (None, shape):
            return shape
    except ValueError:
        pass
    shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
    goal = "together" if asked is None else f"to the shape of size or out, {asked}"
    raise ValueError(f"the arguments must broadcast {goal}, got shapes {shapes}")


def _blame(
    index: tuple[int, ...], values: list[float], make_law: Callable[..., object]
) -> NoReturn:
    """Raise the error that the element would as a scalar call, with its index."""
    try:
        make_law(*values)
    except ValueError as error:
        where = f"at index {index[0] if len(index) == 1 else index}: " if index else ""
        raise ValueError(f"{where}{error}") from None
    raise AssertionError(f"the core refused the element {values}, which is valid")


def _check(method: _Method, arguments: list[NDArray[Any]], make_law: Callable[..., object]) -> None:
    """Raise for the first bad element. An empty argument does not excuse the others."""
    arguments = [
        argument if argument.size else np.array(harmless)
        for argument, harmless in zip(arguments, HARMLESS, strict=True)
    ]
    done = 0
    for chunk in method.chunks(arguments):
        bad = method.elements.first_bad(chunk)
        if bad is not None:
            index = np.unravel_index(done + bad, np.broadcast(*arguments).shape)
            values = [float(argument[bad % len(argument)]) for argument in chunk]
            _blame(tuple(map(int, index)), values, make_law)
        done += max(map(len, chunk))


@quiet
def draw_elements(
    parameterization: str,
    arrays: dict[str, NDArray[Any]],
    region: Region | None,
    make_law: Callable[..., object],
    size: Size | None,
    rng: Seed,
    method_name: str,
    out: Array | None,
) -> Array:
    """Check every element, then draw. `arrays` has one for each of NAMES, which `make_law` takes.

    Each element's bounds are intersected with the region, if there is one.
    """
    method = _method(method_name, parameterization, arrays, region, make_law)
    shape = _broadcast_shape(arrays, output_shape(size, out))
    arguments = [
        array.copy() if out is not None and np.may_share_memory(array, out) else array
        for array in arrays.values()
    ]
    _check(method, arguments, make_law)

    def fill(bit_generator: BitGenerator, array: Array) -> int:
        return method.elements.fill(bit_generator, method.chunks(arguments, array))

    return filled(fill, method.elements.fewest_words, shape, rng, out)
