"""Checks of single arguments. Each error names the argument, its value and what is allowed."""

import operator
import reprlib
from collections.abc import Iterator, Sequence
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.random import BitGenerator, Generator, RandomState, SeedSequence
from numpy.typing import ArrayLike, NDArray

from .._native import core
from .arrow import refuse_hidden
from .caller import quiet, warn
from .odd_types import refuse_unreal

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | np.floating[Any] | np.integer[Any]
Size: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
Seed: TypeAlias = Generator | BitGenerator | SeedSequence | RandomState | ArrayLike | None

MITTAG_LEFFLER = "Mittag-Leffler"  # the core's name for that family's one parameterization
REJECTION = 0.01  # the bound on rejections in the tiling that a law samples from
# The types that can hide no mask, unit or null, and so need no closer look.
PLAIN_NUMBERS = frozenset({float, int, bool, np.float64, np.int64})
FLAT_SEQUENCES = str, bytes, bytearray, memoryview, range
MOST_DIMENSIONS = 64  # NumPy's limit; it ends the descent into a list that holds itself
# For each argument that takes bounds, what a user should give in place of a missing one.
NO_BOUND = {"low": "-inf", "high": "inf", "intervals": "-inf or inf", "censored": "-inf or inf"}
FOR_ARRAYS_OF_BOUNDS = (
    "for draws that each have their own bounds, use sample(low=..., high=...) on a Stable or a "
    "MittagLeffler law; for the probability of each interval, use cdf(low, high)"
)


def _parts(value: object, depth: int = 0) -> Iterator[object]:
    """The value, and all that it holds at any depth, except plain numbers."""
    yield value
    items: Any = ()
    if isinstance(value, np.ndarray):
        items = np.asarray(value).ravel() if value.dtype.kind == "O" else ()
    elif isinstance(value, Sequence) and not isinstance(value, FLAT_SEQUENCES):
        items = value
    if depth < MOST_DIMENSIONS and not set(map(type, items)) <= PLAIN_NUMBERS:
        for item in items:
            yield from _parts(item, depth + 1)


def _unit(value: object) -> str:
    """The unit of an array of pint's, astropy's or their like, or else nothing."""
    for name in "unit", "units":
        # Not getattr alone: a pandas object answers for its labels.
        if hasattr(type(value), name) or name in getattr(value, "__dict__", ()):
            unit = getattr(value, name, None)
            return "" if unit is None or str(unit) == "dimensionless" else str(unit)
    return ""


def refuse_masked(name: str, value: object) -> None:
    """Raise if the value has masked elements, which `numpy.asarray` would bring to light."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked elements: fill or drop them")


def _plain_array(name: str, value: object) -> tuple[NDArray[Any], list[str]]:
    """The value without its class, and the units that it had. A mask is refused."""
    parts = list(_parts(value))
    for part in parts:
        refuse_hidden(name, part)
        # Another library's object may turn into a masked array.
        is_foreign = hasattr(part, "__array__") and part is not value
        refuse_masked(name, np.asanyarray(part) if is_foreign else part)
    try:
        array = np.asanyarray(value)
    except ValueError:
        raise ValueError(f"{name} must be rectangular, got {reprlib.repr(value)}") from None
    refuse_masked(name, array)
    return np.asarray(array), sorted(set(map(_unit, parts)) - {""})


def real_array(name: str, value: object) -> NDArray[Any]:
    """The value as an array of real numbers, of whatever type they have."""
    units: list[str] = []
    if type(value) in PLAIN_NUMBERS or (type(value) is np.ndarray and value.dtype.kind != "O"):
        array = np.asarray(value)
    else:
        array, units = _plain_array(name, value)
    if array.dtype == np.longdouble:
        array = quiet(array.astype)(float)
    if array.dtype.kind not in "fiub":
        refuse_unreal(name, value, array, NO_BOUND.get(name))
        try:
            array = array.astype(float)
        except OverflowError:
            raise ValueError(f"{name} must fit in a double, got {reprlib.repr(value)}") from None
    if units:  # only now, so that what is refused is not warned of too
        warn(
            f"{name} has units ({', '.join(units)}), which are dropped: bring every argument to "
            "one unit, and pass plain numbers",
            UserWarning,
        )
    return array


def real(name: str, value: object, for_arrays: str = "") -> float:
    """One real number, with no sign on a zero. `for_arrays` says what takes an array of them."""
    if isinstance(value, float):
        return float(value) + 0.0
    array = real_array(name, value)
    if array.ndim:
        remedy = FOR_ARRAYS_OF_BOUNDS if name in ("low", "high") else for_arrays
        raise TypeError(
            f"{name} must be a scalar here, got an array of shape {array.shape}"
            + (f": {remedy}" if remedy else "")
        )
    return float(array) + 0.0


def choice(name: str, value: object, allowed: tuple[str, ...]) -> str:
    """One of the allowed strings."""
    if isinstance(value, str) and value in allowed:
        return str(value)
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be {' or '.join(map(repr, allowed))}, got {value!r}")


def s0_or_s1(parameterization: object) -> str:
    """A stable law's parameterization, in capitals."""
    if isinstance(parameterization, str) and parameterization in ("s0", "s1"):
        return parameterization.upper()
    return choice("parameterization", parameterization, ("S1", "S0"))


def rejection_bound(rejection: object) -> float:
    """A user's bound on a tiling's rate of rejection, checked."""
    bound = real("rejection", rejection)
    if not 1e-6 <= bound < 1:
        raise ValueError(f"rejection must be in [1e-6, 1), got {bound!r}")
    return bound


def bit_generator_of(rng: Any) -> BitGenerator:
    """The bit generator of the Generator that `numpy.random.default_rng` makes of `rng`."""
    if isinstance(rng, RandomState):  # which default_rng takes only from NumPy 2.2
        rng = rng._bit_generator
    try:
        bit_generator = np.random.default_rng(rng).bit_generator
    except (TypeError, ValueError) as error:
        if isinstance(rng, BitGenerator):
            core.check_bit_generator(rng)
        raise type(error)(
            "rng must be a Generator, a BitGenerator, a RandomState, a SeedSequence, non-negative "
            f"integers or None, got {reprlib.repr(rng)}"
        ) from error
    core.check_bit_generator(bit_generator)
    return bit_generator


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
    for flag, need in ("forc", "contiguous"), ("writeable", "writable"), ("aligned", "aligned"):
        if not getattr(out.flags, flag):
            raise ValueError(f"out must be {need}, got an array that is not")
    if size is not None and _shape(size) != out.shape:
        raise ValueError(f"size must match out's shape {out.shape}, got {size!r}")
    return tuple(out.shape)
