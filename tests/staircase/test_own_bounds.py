"""Draws with bounds all their own, each mapped through its own truncated cdf."""

import numpy as np
import pytest
from scipy import stats

import cases
import tailtiles as tt

INF, N = np.inf, 10**6
SINGLE = [row for row in cases.REGIONS if len(row["intervals"]) == 1]
RANDOM = [row for row in cases.table("random_regions") if len(row["intervals"]) == 1]


@pytest.mark.parametrize("row", SINGLE + RANDOM, ids=cases.label)
def test_against_the_oracle(row, rng):
    assert cases.fits_row(cases.law(row).sample(N // 4, rng=rng, method="staircase"), row)


def is_uniform(law, x, low, high):
    assert np.all((low <= x) & (x <= high))
    p = np.exp(law.logcdf(low, x) - law.logcdf(low, high))
    return min(cases.uniformity(p), stats.kstest(p, "uniform").pvalue) > cases.SIGNIFICANCE


def bulk(rng, n):
    low = rng.normal(0, 3, n)
    return low, low + rng.exponential(2, n)


def across(rng, n):
    return -(10 ** rng.uniform(-7, 3, n)), 10 ** rng.uniform(-7, 3, n)


def thin(rng, n):
    low = rng.normal(0, 3, n)
    return low, low + abs(low) * 10 ** rng.uniform(-9, -1, n)


def heavy(rng, n, most=30):
    low = 10 ** rng.uniform(0, most, n)
    return low, np.where(rng.random(n) < 0.5, INF, low * (1 + rng.exponential(1, n)))


def positive(rng, n):
    return np.sort(10 ** rng.uniform(-6, 3, (2, n)), axis=0)


BOUNDS = [
    *[(tt.Stable(1.5, 0.3), bounds) for bounds in (bulk, across, thin, heavy)],
    *[(tt.Stable(0.3, -0.6, loc=1, scale=2), bounds) for bounds in (bulk, thin)],
    (tt.Stable(0.3, 0.5), across),
    (tt.Stable(0.1), lambda rng, n: np.sort(tt.stable(0.1, size=(2, n), rng=rng), axis=0)),
    (tt.Stable(1, 0.7, scale=3), bulk),
    (tt.Stable(1.0001, -1, loc=-2, parameterization="S0"), lambda rng, n: (-heavy(rng, n)[0], INF)),
    (tt.Stable(0.99, 0.5, loc=-31), bulk),
    (tt.Stable(1.9, 0.5), lambda rng, n: heavy(rng, n // 10, 300)),
    (tt.Stable(2), lambda rng, n: (rng.uniform(0, 40 * 2**0.5, n), INF)),
    (tt.Stable(2), lambda rng, n: (-INF, -rng.uniform(50, 70, n // 10))),
    (tt.Stable(1.3, 1), lambda rng, n: (-INF, -rng.uniform(0, 14, n))),
    (tt.Stable(0.8, 1), lambda rng, n: (0, rng.uniform(0.4, 3, n))),
    (tt.Stable(0.5, 1), lambda rng, n: (-1, 10 ** rng.uniform(-2, 1, n // 4))),
    (tt.Stable(0.4, -1, parameterization="S0"), lambda rng, n: (rng.uniform(-3, 0.72, n), 9)),
    (tt.MittagLeffler(0.7, scale=3), positive),
    (tt.MittagLeffler(0.7), lambda rng, n: (0, 10 ** rng.uniform(-9, 3, n // 4))),
    (tt.MittagLeffler(1), lambda rng, n: (-1, 10 ** rng.uniform(-12, 1, n))),
    (tt.MittagLeffler(1), lambda rng, n: (rng.uniform(0, 800, n), INF)),
]


@pytest.mark.parametrize(("law", "bounds"), BOUNDS, ids=lambda x: cases.name(x)[:70])
def test_own_bounds(law, bounds, rng):
    low, high = np.broadcast_arrays(*bounds(rng, N))
    assert is_uniform(law, law.sample(low=low, high=high, rng=rng, method="staircase"), low, high)


@pytest.mark.parametrize("parameterization", ["S0", "S1"])
@pytest.mark.parametrize(("alpha", "beta"), [(1.5, 0.5), (1, -0.8), (1.1, 0.9), (0.6, 1)])
def test_own_loc_and_scale(alpha, beta, parameterization, rng):
    loc, scale = rng.normal(0, 5, N // 4), 10 ** rng.uniform(-3, 3, N // 4)
    shift = 2 / np.pi * beta * np.log(scale) * (alpha == 1 and parameterization == "S1")
    law, z = tt.Stable(alpha, beta, parameterization=parameterization), rng.normal(0, 3, N // 4)
    low = loc + scale * (z + shift)
    x = tt.stable(
        alpha,
        beta,
        loc=loc,
        scale=scale,
        parameterization=parameterization,
        low=low,
        rng=rng,
        method="staircase",
    )
    assert np.all(x >= low)
    assert is_uniform(law, np.maximum((x - loc) / scale - shift, z), z, INF)


def test_one_ulp_wide(rng):
    low = rng.normal(0, 3, N) * 10 ** rng.uniform(-20, 20, N)
    high = np.nextafter(low, INF)
    x = tt.stable(1.5, 0.5, loc=0.1, scale=3, low=low, high=high, rng=rng, method="staircase")
    assert np.all((x == low) | (x == high))
    assert stats.binomtest(np.sum(x == low), N).pvalue > cases.SIGNIFICANCE


def test_random_laws(effort, rng):
    for _ in range(40 * effort):
        row = cases.random_region(rng)
        law = cases.whole_law(row).truncate(*row["intervals"][0])
        low, high = np.sort(law.sample((2, 4000), rng=rng), axis=0)
        apart = (high - low > 1e4 * np.spacing(abs(low))) & np.isfinite(high - low)
        x = law.sample(low=low[apart], high=high[apart], rng=rng, method="staircase")
        assert not apart.any() or is_uniform(law, x, low[apart], high[apart]), law
