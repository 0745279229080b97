"""Exact draws from stable and Mittag-Leffler laws on any tail, interval or union of intervals.

Examples
--------
>>> import numpy as np
>>> import tailtiles as tt
>>> x = tt.stable(1.8, high=-12, size=1000, rng=np.random.default_rng(1))
>>> bool(x.max() <= -12)
True
"""

from ._base.tiling import Tiling
from ._compiled.sampler import Sampler, get_include
from ._fitting.result.fit import Fit
from ._isotropic.vectors import IsotropicStable
from ._laws.families import MittagLeffler, Stable
from ._laws.functions import mittag_leffler, stable
from ._native.core import simd_path
from ._shr3 import SHR3
from ._transform.transform import Transform

__all__ = [
    "SHR3",
    "Fit",
    "IsotropicStable",
    "MittagLeffler",
    "Sampler",
    "Stable",
    "Tiling",
    "Transform",
    "get_include",
    "mittag_leffler",
    "simd_path",
    "stable",
]

# Pickles then name the public place, which is the one that stays.
for _public in (Fit, IsotropicStable, MittagLeffler, Sampler, Stable, Tiling, Transform):
    _public.__module__ = __name__
del _public


# dask takes a bit generator's package for NumPy itself, and looks in it for these.
_FOR_DASK = "random", "arange"


def __getattr__(name: str) -> object:
    """Load `plot`, `stats` and `__version__` when they are first used."""
    import importlib.metadata

    if name in ("plot", "stats"):
        return importlib.import_module(f"{__name__}.{name}")
    if name == "__version__":
        return importlib.metadata.version(__name__)
    if name in _FOR_DASK:
        return getattr(importlib.import_module("numpy"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
