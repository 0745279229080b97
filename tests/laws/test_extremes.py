"""At the edge of double precision, the answer is right to rounding or a ValueError says why."""

import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import cases
import tailtiles as tt

LARGEST = sys.float_info.max
ALPHAS = st.sampled_from([1e-7, 0.001, 0.5, 1, 1 - 2**-53, 1 + 2**-52, 2 - 2**-52, 2]) | st.floats(
    0, 2
)
BETAS = st.sampled_from([0, 1, -1, 1 - 2**-53, 5e-324]) | st.floats(-1, 1)
BOUNDS = st.sampled_from(
    [0, 5e-324, -5e-324, 1e300, -1e300, 1e9, LARGEST, np.inf, -np.inf]
) | st.floats(allow_nan=False)
SCALES = st.just(1) | st.floats(5e-324, LARGEST)
CAUSES = "alpha must|low < high|probability zero|largest double"


def neighbour(x, direction):
    with np.errstate(over="ignore"):
        moved = np.nextafter(np.nextafter(np.clip(x, -LARGEST, LARGEST), direction), direction)
    return np.where(x == direction, x, moved)


def assert_right_to_rounding(law, x):
    """Kolmogorov's test, in which each draw may stand for any value within two ulps of it."""
    assert cases.in_region(x, law.intervals)
    try:
        below, above = (
            law.cdf(np.sort(neighbour(x, -np.inf))),
            law.cdf(np.sort(neighbour(x, np.inf))),
        )
    except ValueError as error:
        assert "overflows a double" in str(error)
        distance = abs(float(x[0]) - law._parameters.get("loc", 0))
        assert np.ptp(x) <= 1e-290 * max(distance, law.scale)  # the density falls that fast
        return
    ranks = (np.arange(len(x)) + 0.5) / len(x)
    assert max(np.max(below - ranks), np.max(ranks - above)) < 2.9 / np.sqrt(len(x))  # p = 1e-7


def assert_samplers_are_right(law):
    for method in cases.ALL_METHODS if len(law.intervals) == 1 else cases.METHODS:
        assert_right_to_rounding(law, law.sample(1000, rng=1, method=method))
    assert law.tiling().rejection < 0.01
    function = tt.stable if isinstance(law, tt.Stable) else tt.mittag_leffler
    parameters = law._parameters | {"scale": np.full(600, law.scale)}
    assert_right_to_rounding(law, function(**parameters, intervals=law.intervals, rng=1))


@settings(
    max_examples=400,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(
    ALPHAS,
    BETAS,
    st.just(0) | st.floats(-LARGEST, LARGEST),
    SCALES,
    st.sampled_from(["S0", "S1", None]),
    BOUNDS,
    st.none() | BOUNDS,
)
def test_anything(alpha, beta, loc, scale, family, low, high):
    with np.errstate(over="ignore"):
        bounds = sorted([low, np.nextafter(low, np.inf) if high is None else high])
    try:
        whole = (
            tt.Stable(alpha, beta, loc=loc, scale=scale, parameterization=family)
            if family
            else tt.MittagLeffler(alpha / 2, scale=scale)
        )
        law = whole.truncate(*bounds)
    except ValueError as error:
        assert any(cause in str(error) for cause in CAUSES.split("|"))
    else:
        assert_samplers_are_right(law)


@pytest.mark.parametrize(
    "law",
    [
        tt.Stable(0.001, 0.5),
        tt.Stable(0.001).truncate(1e-300, 1e300),
        tt.Stable(0.001, scale=1e-300).truncate(low=1e300),
        tt.Stable(1.8).truncate(low=1e300),
        tt.Stable(1.8).truncate(intervals=[(-np.inf, -1e90), (1e90, 1e97), (1e99, np.inf)]),
        tt.Stable(1.8).truncate(intervals=[(-np.inf, -2.3e96), (2.1e96, np.inf)]),
        tt.Stable(1, 0.5).truncate(intervals=[(-np.inf, -1e300), (1e300, 1e301)]),
        tt.Stable(1.5, 1).truncate(-1e-300, 3e-300),
        tt.Stable(1.5).truncate(0, 5e-324),
        tt.Stable(1.5, loc=1).truncate(-1e-300, 1e-300),
        tt.Stable(1).truncate(1, 1 + 1e-12),
        tt.Stable(1, -1, loc=1e300).truncate(-1e-310, 1e-22),
        tt.Stable(1 + 1e-12, 0.5, parameterization="S0").truncate(1e15, 1e15 + 1e4),
        tt.Stable(1 + 1e-12, -0.5).truncate(0, 1e-3),
        tt.Stable(1.5, loc=1e15).truncate(1e15, 1e15 + 1),
        tt.Stable(2).truncate(low=1e4),
        tt.Stable(2).truncate(low=1e5),
        tt.Stable(2, loc=-1e9).truncate(0, 3e-9),
        tt.Stable(2).truncate(low=1e300),
        tt.Stable(2, loc=-1e238, scale=1e224).truncate(1, 2),
        tt.Stable(0.5, -1, scale=1e291).truncate(-1e14 - 0.03, -1e14),
        tt.Stable(1.9, 1, loc=1e297).truncate(intervals=[(-1, 0), (1e16, 2e16)]),
        tt.Stable(0.001, -1, scale=3.7, parameterization="S0"),
        tt.Stable(0.001, 1, parameterization="S0").truncate(high=0.1),
        tt.Stable(0.9, 1).truncate(high=0.3),
        tt.Stable(1, 1, loc=20).truncate(high=0),
        tt.MittagLeffler(1e-7).truncate(1, 3),
        tt.MittagLeffler(0.3, scale=1e300).truncate(high=1e-300),
        tt.MittagLeffler(0.9).truncate(low=1e300),
        tt.MittagLeffler(1).truncate(low=1e10),
    ],
    ids=repr,
)
def test_each_kind_of_edge(law):
    assert_samplers_are_right(law)
    assert_right_to_rounding(law, law.sample(100_000, rng=2))


def test_power_laws_beyond_the_square(rng):
    far = tt.stable(1.8, 0.5, intervals=[(-np.inf, -1e200), (1e200, np.inf)], size=10**5, rng=rng)
    assert cases.uniformity((1e200 / abs(far)) ** 1.8) > cases.SIGNIFICANCE
    assert cases.chi_square(far, [0], [0.25, 0.75]) > cases.SIGNIFICANCE
    near = tt.stable(1.5, 1, low=-1e-300, high=3e-300, size=10**5, rng=rng)
    assert cases.uniformity((near + 1e-300) / 4e-300) > cases.SIGNIFICANCE


@pytest.mark.parametrize("method", cases.METHODS)
@pytest.mark.parametrize("distance", [1e5, 1e9, 1e30, 1e300])
def test_intervals_deep_in_a_light_tail_are_weighed_right(distance, method, rng):
    """There the normal density is exp(-distance x / 2), far finer than x - loc resolves."""
    law, unit = tt.Stable(2, loc=-distance), 2 / distance
    union = law.truncate(intervals=unit * np.array([(0, 0.3), (1, 1.5), (2, np.inf)]))
    weights = -np.diff(np.exp(-np.array([0, 0.3, 1, 1.5, 2, np.inf])))[::2]
    x = union.sample(10**5, rng=rng, method=method) / unit
    assert cases.chi_square(x, [0.5, 1.7], weights / weights.sum()) > cases.SIGNIFICANCE
    flat = tt.Stable(2, loc=-1e40 * 1e100, scale=1e100).truncate(intervals=[(0, 1), (2, 5)])
    x = flat.sample(10**5, rng=rng, method=method)
    assert cases.chi_square(x, [1, 3], [0.25, 0.25, 0.5]) > cases.SIGNIFICANCE


@pytest.mark.parametrize("method", cases.ALL_METHODS)
def test_one_ulp(method, rng):
    x = tt.stable(1.5, low=1, high=np.nextafter(1, 2), size=10**4, rng=rng, method=method)
    assert cases.chi_square(x, [1], [0.5, 0.5]) > cases.SIGNIFICANCE


@pytest.mark.parametrize("method", cases.ALL_METHODS)
def test_infinite_draws_only_where_unbounded(method, rng):
    law = tt.Stable(0.001).truncate(low=-LARGEST)
    x = law.sample(10**5, rng=rng, method=method)
    assert x.min() >= -LARGEST
    assert cases.chi_square(x, [LARGEST], [law.cdf(LARGEST), law.sf(LARGEST)]) > cases.SIGNIFICANCE
