"""No public call shows its overflows and NaNs to the caller."""

import numba
import numpy as np
import pytest

import tailtiles as tt
from tailtiles import plot

LAWS = [
    tt.Stable(1.5),
    tt.Stable(1.5).truncate(low=100),
    tt.Stable(2).truncate(high=-1000),
    tt.Stable(0.001, 1),
    tt.Stable(1, 0.5, scale=1e-300).truncate(intervals=[(-1, 0), (1e300, np.inf)]),
    tt.MittagLeffler(0.7).truncate(high=1e-300),
]
POINTS = np.array([-np.inf, -1e300, 0, 1e-310, 0.5, 1, 1e300, np.nan])
TINY = np.finfo(np.longdouble).tiny
FUNCTIONS = "pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf"


def run_strictly(call):
    """Inside a ufunc, which reads the CPU's flags afterwards."""
    results = []
    with np.errstate(all="raise"):
        np.frompyfunc(lambda _: results.append(call()), 1, 1)([0])
        assert set(np.geterr().values()) == {"raise"}
    return results[0]


def calls(law):
    yield from (
        lambda m=m: law.truncate().sample(99, rng=1, method=m) for m in ("tiles", "ziggurat")
    )
    yield lambda: law.sample(rng=1)
    yield lambda: type(law)(**law._parameters).truncate(intervals=law.intervals).mass
    for x in POINTS, np.tile(POINTS, 200):
        yield from (lambda f=f, x=x: getattr(law, f)(x) for f in FUNCTIONS)
    for name in "u", "w", "v", "v_complement", "inner", "probability":
        yield lambda name=name: getattr(law.tiling(), name)


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_laws(law):
    for call in calls(law):
        np.testing.assert_array_equal(run_strictly(call), call())


@pytest.mark.parametrize(
    "call",
    [
        lambda: tt.stable([0.001, 1.5], low=[-np.inf, 1e300], rng=1),
        lambda: tt.stable(1.5, low=TINY, rng=1),
        lambda: tt.stable(0.3, low=POINTS[:-1], scale=1e-99, rng=1, method="staircase"),
        lambda: tt.stable(0.3, 1, low=1e300, rng=np.random.default_rng(1), method="staircase"),
        lambda: LAWS[2].cdf(np.tile(POINTS, 200), POINTS[:, None]),
        lambda: tt.Transform(lambda u, v: u**-200.0 + v).truncate(low=2).sample(99, rng=1),
        lambda: tt.Transform(lambda u, v: u**200 * v).truncate(high=0.5).tiling().w,
        lambda: plot.tiling(LAWS[2]).get_xlim(),
        lambda: plot.transform_map(LAWS[3]).get_xlim(),
        lambda: plot.histogram(LAWS[3], LAWS[3].sample(999, rng=1)).get_xlim(),
    ],
)
def test_other_calls(call):
    np.testing.assert_array_equal(run_strictly(call), call())


@numba.njit
def between(sampler, rng, points):
    pairs = [(a, b) for i, a in enumerate(points) for b in points[i + 1 :]]
    return [sampler.draw(rng, a, b) for a, b in pairs for _ in range(99)]


@pytest.mark.parametrize("scale", [1e-119, 0.3, 1e119, 1e300])
@pytest.mark.parametrize("alpha", [0.02, 1.5, 2])
def test_compiled_draws_with_bounds(alpha, scale, rng):
    sampler = tt.Stable(alpha, 0.5, scale=scale).sampler("staircase")
    points = np.unique(np.r_[POINTS[:-1], -1.7e308, 5e-324, 55 * scale, np.inf])
    between(sampler, rng, points[:2])
    assert not np.isnan(run_strictly(lambda: between(sampler, rng, points))).any()
