"""Checks of single arguments. Each error names the argument, its value and what is allowed."""

import decimal
import numbers
import operator
import reprlib
from collections.abc import Sequence
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.random import BitGenerator, Generator, RandomState, SeedSequence
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | np.floating[Any] | np.integer[Any]
Size: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
Seed: TypeAlias = Generator | BitGenerator | SeedSequence | RandomState | ArrayLike | None

REJECTION = 0.01  # of the tiling that a law samples from


def real_array(name: str, value: object) -> NDArray[Any]:
    """The value as an array of real numbers, of whatever type they have."""
    if type(value) is not np.ndarray and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked elements: fill or drop them")
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must be rectangular, got {reprlib.repr(value)}") from None
    if array.dtype.kind in "fiub":
        return array
    real_types = numbers.Real, decimal.Decimal
    if array.dtype.kind != "O" or not all(isinstance(item, real_types) for item in array.flat):
        raise TypeError(f"{name} must be real, got {reprlib.repr(value)}")
    try:
        return array.astype(float)
    except OverflowError:
        raise ValueError(f"{name} must fit in a double, got {reprlib.repr(value)}") from None


def real(name: str, value: object) -> float:
    """One real number, with no sign on a zero."""
    if isinstance(value, float):
        return float(value) + 0.0
    array = real_array(name, value)
    if array.ndim:
        raise TypeError(f"{name} must be a scalar here, got an array of shape {array.shape}")
    return float(array) + 0.0


def choice(name: str, value: object, allowed: tuple[str, ...]) -> str:
    """One of the allowed strings."""
    if isinstance(value, str) and value in allowed:
        return str(value)
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be {' or '.join(map(repr, allowed))}, got {value!r}")


def method_name(method: object) -> str:
    """A sampling method."""
    return choice("method", method, ("tiles", "ziggurat"))


def family_name(parameterization: object) -> str:
    """A stable law's parameterization, in capitals."""
    if isinstance(parameterization, str) and parameterization in ("s0", "s1"):
        return parameterization.upper()
    return choice("parameterization", parameterization, ("S1", "S0"))


def rejection_bound(rejection: object) -> float:
    """A bound on a tiling's rate of rejection."""
    bound = real("rejection", rejection)
    if not 1e-6 <= bound < 1:
        raise ValueError(f"rejection must be in [1e-6, 1), got {bound!r}")
    return bound


def generator(rng: Any) -> Generator:
    """What `numpy.random.default_rng` makes of the argument."""
    if isinstance(rng, Generator):
        return rng
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            "rng must be a Generator, a BitGenerator, a SeedSequence, non-negative integers "
            f"or None, got {reprlib.repr(rng)}"
        ) from error


def _shape(size: Any) -> tuple[int, ...]:
    several = np.iterable(size) and not isinstance(size, str | bytes)
    try:
        shape = tuple(map(operator.index, size if several else (size,)))
    except TypeError:
        raise TypeError(f"size must be an integer or a tuple of integers, got {size!r}") from None
    if any(length < 0 for length in shape):
        raise ValueError(f"size must not be negative, got {size!r}")
    return shape


def output_shape(size: Size | None, out: object) -> tuple[int, ...] | None:
    """The shape that `size` and `out` ask for, by the rules of `Generator`'s methods."""
    if out is None:
        return None if size is None else _shape(size)
    if not isinstance(out, np.ndarray) or out.dtype != np.float64:
        got = f"dtype {out.dtype}" if isinstance(out, np.ndarray) else type(out).__name__
        raise TypeError(f"out must be an array of native float64, got {got}")
    flags = out.flags
    for met, need in (
        (flags.forc, "contiguous"),
        (flags.writeable, "writable"),
        (flags.aligned, "aligned"),
    ):
        if not met:
            raise ValueError(f"out must be {need}, got an array that is not")
    if size is not None and _shape(size) != out.shape:
        raise ValueError(f"size must match out's shape {out.shape}, got {size!r}")
    return tuple(out.shape)
