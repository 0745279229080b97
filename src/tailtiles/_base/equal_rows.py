"""Finding the equal rows of a table, so that each distinct row is worked on once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .arguments import Array


def equal_runs(columns: Sequence[Array]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The order that sorts the rows, and where in that order each run of equal rows starts.

    The columns are flat, and of one length. The first decides the order, and the others break its
    ties. NaNs come last, and count as equal.
    """
    order = np.argsort(columns[0])
    is_start = np.arange(len(order)) == 0
    for index, column in enumerate(columns):
        if index == 1 and not is_start.all():  # only ties need the far slower sort by every column
            order = np.lexsort(columns[::-1])
        values = column[order]
        is_start[1:] |= (values[1:] != values[:-1]) & ~np.isnan(values[:-1])
    return order, np.flatnonzero(is_start)
