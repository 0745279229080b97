"""The refusal of what is not a real number, with the remedy that suits its type."""

import datetime
import decimal
import numbers
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The types of other libraries are known by name, so that those need not be imported.
MISSING_TYPES = "NoneType", "NAType", "NaTType"
FOR_DURATIONS = "divide durations by a unit of time, the same for every argument, as in"
FOR_DATES = "take the differences of dates, and divide them by a unit of time, as in"


def is_interval(value: object) -> bool:
    """Whether the value is one of pandas' intervals, or an index or array of them."""
    return all(hasattr(type(value), name) for name in ("left", "right", "closed"))


def is_censored_data(value: object) -> bool:
    """Whether the value is SciPy's `CensoredData`."""
    return any(kind.__name__ == "CensoredData" for kind in type(value).__mro__)


def _is_real(item: object) -> bool:
    # NumPy counts a timedelta64 as an integer, whose unit would be lost without a word.
    return isinstance(item, numbers.Real | decimal.Decimal) and not isinstance(item, np.timedelta64)


def _remedy(name: str, item: object, no_bound: str | None) -> str:
    """The advice for an argument that holds this item, or "" if none is known."""
    kind = type(item).__name__
    if kind in MISSING_TYPES:
        return f"for no bound, give {no_bound}" if no_bound else "drop or fill what is missing"
    if isinstance(item, datetime.timedelta | np.timedelta64):
        return f"{FOR_DURATIONS} x / np.timedelta64(1, 's')"
    if isinstance(item, datetime.date | np.datetime64) or kind == "Period":
        return f"{FOR_DATES} np.diff(x) / np.timedelta64(1, 's')"
    if is_censored_data(item):
        return "only a fit takes it, as data"
    if is_interval(item):
        if name == "data":
            return "a fit takes intervals in censored, with [] for data"
        return "give the intervals' left and right ends as numbers"
    if isinstance(item, str | bytes):
        return "convert text to numbers, as with float(x) or x.astype(float)"
    if isinstance(item, numbers.Complex):
        return "take the real part, or the absolute value"
    if isinstance(item, np.void):
        return "choose one field"
    if isinstance(item, Mapping):
        return "give a list of its keys, or of its values"
    if hasattr(item, "toarray"):
        return "make it dense, with x.toarray()"
    if isinstance(item, Iterable):
        return "give a list of numbers, or an array"
    return ""


def refuse_unreal(name: str, value: object, array: NDArray[Any], no_bound: str | None) -> None:
    """Raise unless the array, which NumPy made of the value, holds objects that are all real.

    If the argument is a bound, `no_bound` is what a user should give for an open end.
    """
    if array.dtype.kind != "O":
        item = np.zeros((), array.dtype)[()]
        got = f"dtype {array.dtype}" if array.ndim else f"{reprlib.repr(value)} ({array.dtype})"
    else:
        index = next((k for k, item in enumerate(array.flat) if not _is_real(item)), None)
        if index is None:
            return
        item = array.flat[index]
        is_short = item is None or isinstance(item, str | bytes)
        got = reprlib.repr(item) if is_short else f"an object of type {type(item).__name__}"
        if array.ndim:
            got += f" at index {', '.join(map(str, np.unravel_index(index, array.shape)))}"
        if str(dtype := getattr(value, "dtype", "object")) != "object":
            got += f", in dtype {dtype}"
    if remedy := _remedy(name, item, no_bound):
        got += f": {remedy}"
    raise TypeError(f"{name} must be real, got {got}")
