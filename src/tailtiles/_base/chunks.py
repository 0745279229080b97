"""Long arrays, a part at a time."""

from collections.abc import Iterator


def chunks(length: int, size: int) -> Iterator[slice]:
    """Slices of `size` items, which cover `length` items in order."""
    return (slice(first, first + size) for first in range(0, length, size))
