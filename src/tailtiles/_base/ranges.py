"""Many ranges of indices, laid end to end."""

import numpy as np
from numpy.typing import NDArray


def expand_ranges(
    first: NDArray[np.intp], counts: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each index in each range(first, first + count): which range it is in, and the index."""
    owner = np.repeat(np.arange(len(counts)), counts)
    starts = np.cumsum(counts) - counts
    return owner, np.arange(len(owner)) + (first - starts)[owner]
