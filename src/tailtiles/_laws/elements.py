"""Arrays of parameters and bounds: one law, and one draw, for each element."""

from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import numpy as np
from numpy.random import BitGenerator
from numpy.typing import NDArray

from .._base.arguments import Array, Seed, Size, output_shape
from .._base.caller import quiet
from .._base.drawing import filled
from .._base.regions import Region
from .._native import core

CHUNK = 4096  # elements; it bounds the memory, and the wait for Ctrl-C
HARMLESS = 1.0, 0.0, 0.0, 1.0, -np.inf, np.inf  # stand-ins for empty columns


def _chunks(
    arrays: list[NDArray[Any]], length: int, out: Array | None = None
) -> Iterator[list[Array]]:
    """The broadcast arrays in C order as contiguous doubles, then `out`, a chunk at a time."""
    operands = arrays if out is None else [*arrays, out]
    flags: Any = [["readonly", "aligned"]] * len(arrays) + [["writeonly"]]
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
            contiguous = [np.ascontiguousarray(column) for column in chunk]
            yield contiguous
            if out is not None:
                chunk[-1][...] = contiguous[-1]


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


def _check(
    elements: core.Elements, columns: list[NDArray[Any]], make_law: Callable[..., object]
) -> None:
    """Raise for the first bad element. An empty column does not excuse the others."""
    columns = [
        column if column.size else np.array(harmless)
        for column, harmless in zip(columns, HARMLESS, strict=True)
    ]
    done = 0
    for chunk in _chunks(columns, CHUNK):
        bad = elements.first_bad(chunk)
        if bad is not None:
            index = np.unravel_index(done + bad, np.broadcast(*columns).shape)
            _blame(tuple(map(int, index)), [float(column[bad]) for column in chunk], make_law)
        done += len(chunk[0])


@quiet
def draw_elements(
    family: str,
    arrays: dict[str, NDArray[Any]],
    region: Region | None,
    make_law: Callable[..., object],
    size: Size | None,
    rng: Seed,
    out: Array | None,
) -> Array:
    """Check every element, then draw. `arrays` holds alpha, beta, loc, scale, low and high."""
    shape = _broadcast_shape(arrays, output_shape(size, out))
    columns = [
        array.copy() if out is not None and np.may_share_memory(array, out) else array
        for array in arrays.values()
    ]
    elements = core.Elements(family, None if region is None else np.array(region))
    _check(elements, columns, make_law)
    length = max(CHUNK // len(region or [None]), 1)

    def fill(bit_generator: BitGenerator, array: Array) -> int:
        return elements.fill(bit_generator, _chunks(columns, length, array))

    return filled(fill, 2, shape, rng, out)
