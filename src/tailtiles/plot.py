"""Pictures of maps, tilings, draws and data. This module needs matplotlib."""

try:
    import matplotlib.pyplot  # noqa: F401
except ImportError as error:
    raise ImportError(
        "tailtiles.plot needs matplotlib: install it, or tailtiles with its [plot] extra"
    ) from error

from ._pictures.square import tiling, transform_map
from ._pictures.values import histogram, tails

__all__ = ["histogram", "tails", "tiling", "transform_map"]

for _public in histogram, tails, tiling, transform_map:
    _public.__module__ = __name__
del _public
