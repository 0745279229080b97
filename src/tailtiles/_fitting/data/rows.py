"""The observations as the user gave them, so that an error can name one by its index.

Sorting and merging lose a row's index, so every check of a single row is made here or in
`reading.py`, before them.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..._base.odd_types import is_censored_data
from .containers import censored_pairs, vector
from .observations import Index


class Rows(NamedTuple):
    """The rows of `data`, and then those of `censored`, where equal ends are an exact value."""

    data: Array  # of shape (n,)
    censored: Array  # (m, 2)
    # False if the rows come from SciPy's CensoredData, which regroups the rows that it is given.
    are_in_order: bool = True

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.data) + len(self.censored)

    @property
    def is_exact(self) -> NDArray[np.bool_]:
        """For each row, whether it is a value and not a pair."""
        return np.append(np.ones(len(self.data), bool), self.censored[:, 0] == self.censored[:, 1])

    @property
    def ends(self) -> tuple[Array, Array]:
        """The least and the greatest that each row may be."""
        if not len(self.censored):
            return self.data, self.data
        return np.append(self.data, self.censored[:, 0]), np.append(self.data, self.censored[:, 1])

    @property
    def range_of_pairs(self) -> tuple[float, float]:
        """The least and the greatest end in `censored`."""
        ends = self.censored
        return float(ends.min(initial=math.inf)), float(ends.max(initial=-math.inf))

    def values_and_pairs(self, wanted: NDArray[np.bool_]) -> tuple[Array, Array, Index]:
        """The wanted rows' values and pairs; and the indices of those rows, the values' first."""
        is_exact, count = self.is_exact, len(self.data)
        if wanted.all() and not is_exact[count:].any():  # nothing need be copied
            return self.data, self.censored, slice(None)
        of_values, of_pairs = np.flatnonzero(wanted & is_exact), np.flatnonzero(wanted & ~is_exact)
        values, pairs = self.ends[0][of_values], self.censored[of_pairs - count]
        return values, pairs, np.append(of_values, of_pairs)

    def refuse(self, bad: NDArray[np.bool_], cause: str) -> None:
        """Raise if any row is bad, and name the first."""
        if not bad.any():
            return
        name, rows, index = "data", self.data, int(bad.argmax())
        if index >= len(rows):
            name, rows, index = "censored", self.censored, index - len(rows)
        subject = f"{name}[{index}]" if self.are_in_order else "an observation"
        shown = tuple(rows[index].tolist()) if rows.ndim == 2 else float(rows[index])
        raise ValueError(f"{subject} is {shown!r}: {cause}")

    def refuse_unmatched(self, name: str) -> None:
        """Raise if an array with one value for each row could not be matched with the rows."""
        if not self.are_in_order:
            raise ValueError(
                f"{name} cannot be an array beside CensoredData, which does not keep the order of "
                "its rows: give [] for data and censored=np.c_[left, right], with equal ends for "
                "an exact value"
            )


def _unpacked(data: Any) -> tuple[object, Array]:
    """The values and the pairs in SciPy's CensoredData, which has no public way to read them."""
    below, above = vector("data", data._left), vector("data", data._right)
    pairs = (
        np.column_stack([np.full(len(below), -math.inf), below]),
        np.column_stack([above, np.full(len(above), math.inf)]),
        censored_pairs(data._interval),
    )
    return data._uncensored, np.concatenate(pairs)


def _refuse_impossible(rows: Rows) -> None:
    starts, ends = rows.ends
    rows.refuse(np.isnan(rows.data), "drop what is missing, as NaN has no likelihood")
    is_missing = np.isnan(starts) | np.isnan(ends)
    rows.refuse(is_missing, "drop what is missing; for no bound, give inf, not NaN")
    rows.refuse(starts > ends, "the pair is reversed, and must have low <= high")
    rows.refuse(
        np.isinf(starts) & (starts == ends),
        "an exact value must be finite; give one that is known only to exceed x as (x, inf) in "
        "censored",
    )


def read_rows(data: object, censored: object) -> Rows:
    """The rows of a fit's `data` and `censored`. Refuses a row that no law could have given."""
    values, own_pairs = _unpacked(data) if is_censored_data(data) else (data, np.empty((0, 2)))
    rows = Rows(
        vector("data", () if values is None else values),
        np.concatenate([own_pairs, censored_pairs(censored)]),
        are_in_order=not len(own_pairs),
    )
    _refuse_impossible(rows)
    return rows
