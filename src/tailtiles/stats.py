"""SciPy's interface to the stable and Mittag-Leffler laws. It needs the ``[scipy]`` extra.

Change one import, and code that was written for `scipy.stats.levy_stable` runs on our laws. Unlike
a law's own members, these take arrays of every parameter.

Examples
--------
>>> from tailtiles.stats import levy_stable  # was: from scipy.stats import levy_stable
>>> levy_stable.cdf(1, 1, 0, loc=[0, 1, 2]).round(2).tolist()
[0.75, 0.5, 0.25]
"""

from ._base.extras import require_scipy

require_scipy("tailtiles.stats")

from ._stats.families import LevyStable, MittagLefflerFamily  # noqa: E402
from ._stats.frozen import FrozenLevyStable, _Frozen  # noqa: E402

__all__ = ["levy_stable", "mittag_leffler"]

# Pickles then name the public place, which is the one that stays.
for _class in (_Frozen, FrozenLevyStable, LevyStable, MittagLefflerFamily):
    _class.__module__ = __name__
del _class

levy_stable = LevyStable()
mittag_leffler = MittagLefflerFamily()
