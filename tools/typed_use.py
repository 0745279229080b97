"""What the wheel's types make of a user's calls. install_checks.sh has mypy read this."""

from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import tailtiles as tt

Array = NDArray[np.float64]
rng, out = np.random.Generator(tt.SHR3(1).jumped()), np.empty(3)
law = tt.Stable(1.5).truncate(intervals=[(1, 2)])

assert_type(law, tt.Stable)
assert_type(tt.stable(1.5, low=1, rng=rng), float)
assert_type(tt.stable(1.5, size=3), Array)
assert_type(tt.stable(1.5, out=out), Array)
assert_type(tt.stable(1.5, low=[1, 2]), Array)
assert_type(tt.mittag_leffler(0.5, rng=1), float)
assert_type(tt.mittag_leffler(out, size=(2, 3)), Array)
assert_type(law.sample(), float)
assert_type(law.sample(3), Array)
assert_type(law.tiling().sample(out=out), Array)
assert_type(tt.Transform(np.add).sample(), float)
assert_type(tt.IsotropicStable(1.5, 3).truncate(high=10).sample(), Array)
assert_type(tt.IsotropicStable(1.5, 3).length.ppf(0.5), float)
assert_type(law.pdf(1), float)
assert_type(law.ppf(out), Array)
assert_type(law.moment(0.5, "absolute"), float)
assert_type(law.rvs(3, random_state=np.random.RandomState(1)), Array)
assert_type(law.sampler().draw(rng), float)
assert_type(tt.Stable.fit(out, censored=[(1, 2)]).truncated, tt.Stable)
assert_type(tt.MittagLeffler.fit(out).interval("alpha"), tuple[float, float])
