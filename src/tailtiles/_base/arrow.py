"""What polars and pyarrow hide when they give their data to NumPy: units of time, and nulls.

Their objects are known by their modules' names, so that neither library need be imported.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .odd_types import FOR_DATES, FOR_DURATIONS


def _polars_types(dtype: Any) -> Iterator[Any]:
    """A polars dtype, and every dtype that it holds as a struct or a list."""
    yield dtype
    for field in getattr(dtype, "fields", ()):
        yield from _polars_types(field.dtype)
    if hasattr(dtype, "inner"):
        yield from _polars_types(dtype.inner)


def _naming(label: str | None) -> tuple[str, str]:
    """How a message names a column: as Python code, and as a place. A lone array has no label."""
    return ("x", "") if label is None else (f"x[{label!r}]", f" in the column {label!r}")


def _refuse_in_polars(name: str, series: Any, label: str | None) -> None:
    x, where = _naming(label)
    for dtype in _polars_types(series.dtype):
        if dtype.is_temporal():
            is_duration = type(dtype).__name__ == "Duration"
            remedy = f"{FOR_DURATIONS} {x}" if is_duration else f"{FOR_DATES} {x}.diff()[1:]"
            remedy += ".dt.total_microseconds() / 1e6"
            raise TypeError(f"{name} must be real, got dtype {dtype}{where}: {remedy}")


def _refuse_in_pyarrow(name: str, values: Any, label: str | None) -> None:
    x, where = _naming(label)
    dtype = str(getattr(values.type, "value_type", values.type))
    if dtype.startswith(("duration", "time", "date")):
        is_duration = dtype.startswith("duration")
        remedy = f"{FOR_DURATIONS} np.asarray({x})" if is_duration else f"{FOR_DATES} np.diff({x})"
        remedy += " / np.timedelta64(1, 's')"
        raise TypeError(f"{name} must be real, got dtype {dtype}{where}: {remedy}")
    # Most nulls arrive as NaN, but those of a chunked dictionary arrive as one of its values.
    if values.null_count and (array := np.asarray(values)).dtype.kind in "fiub":
        is_hidden = np.asarray(values.is_null()) & ~np.isnan(array)
        if is_hidden.any():
            raise ValueError(
                f"{name} has a null at index {is_hidden.argmax()}{where}: drop or fill what "
                "is missing, as with x.drop_null()"
            )


def refuse_hidden(name: str, value: Any) -> None:
    """Raise for a table or array of polars or pyarrow that NumPy would take for other numbers."""
    if not hasattr(type(value), "__array__"):
        return
    libraries = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    if "polars" in libraries:
        if hasattr(value, "get_columns"):
            for series in value.get_columns():
                _refuse_in_polars(name, series, series.name)
        elif hasattr(value, "dtype"):
            _refuse_in_polars(name, value, None)
    elif "pyarrow" in libraries:
        if hasattr(value, "column_names"):
            for label, values in zip(value.column_names, value.columns, strict=True):
                _refuse_in_pyarrow(name, values, label)
        elif hasattr(value, "null_count"):
            _refuse_in_pyarrow(name, value, None)
