"""cdf(x, y), against the oracle's regions and against the masses of truncated laws."""

import mpmath
import numpy as np
import pytest

import cases
import tailtiles as tt

INF = np.inf
SINGLE = [r for r in cases.REGIONS + cases.table("random_regions") if len(r["intervals"]) == 1]


@pytest.mark.parametrize("length", [1, 128])
def test_the_oracles_masses(length):
    for row in SINGLE:
        x, y = np.full((length, 2), row["intervals"][0]).T
        assert cases.error(cases.whole_law(row).logcdf(x, y), row["log_mass"]) < 1e-12, row


def random_pairs(row, rng, count):
    x = np.array([cases.random_x(rng, row) for _ in range(count)])
    width = np.maximum(abs(x), rng.choice([0, 1], count)) * 10 ** rng.uniform(-15, 1, count)
    return x, x + width


def test_random_pairs_keep_their_digits(effort, rng):
    worst = 0
    for _ in range(25 * effort):
        row = cases.random_law(rng)
        law, (x, y) = cases.whole_law(row), random_pairs(row, rng, 200)
        for a, b, log_p, p in zip(x, y, law.logcdf(x, y), law.cdf(x, y), strict=True):
            try:
                part = law.truncate(a, b)
                want = part.log_mass
            except ValueError:  # outside the support, or beyond the logarithms
                assert p == 0
                continue
            worst = max(worst, cases.error(log_p, want), cases.error(law.logcdf(a, b), want))
            assert p == pytest.approx(part.mass, rel=1e-12, abs=1e-300), (law, a, b)
    print(f"pairs: {worst:.1e}")
    assert worst < 1e-12


@pytest.mark.parametrize("length", [1, 200])
def test_a_union(length):
    law = tt.Stable(0.8, 0.4).truncate(intervals=[(-INF, -3), (1, 2), (2 + 1e-9, 5)])
    for x, y in (-4, 1.5), (-3.0001, 1.0001), (2 - 1e-9, 2 + 3e-9), (4.99999, 9), (1, 1 + 1e-12):
        want = law.truncate(x, y).mass / law.mass
        np.testing.assert_allclose(law.cdf([x] * length, y), want, rtol=1e-12)
    for x, y in (-2, 0), (-3, 1), (5, INF), (6, 7):
        assert not law.cdf([x] * length, y).any()


@pytest.mark.parametrize("length", [1, 200])
def test_conventions(length):
    law = tt.Stable(1.5, 0.5)
    x, y = np.repeat([[1, 2, -INF, INF, np.nan, 0], [1, 1, INF, INF, 1, np.nan]], length, axis=1)
    np.testing.assert_array_equal(law.cdf(x, y)[::length], [0, 0, 1, 0, np.nan, np.nan])
    np.testing.assert_array_equal(law.logcdf(x, y)[::length], [-INF, -INF, 0, -INF, np.nan, np.nan])
    near_1 = law.logcdf([-1e12] * length, 1e12)
    np.testing.assert_allclose(near_1, -law.cdf(-1e12) - law.sf(1e12), rtol=1e-12)


@pytest.mark.parametrize("length", [1, 200])
def test_a_small_share_of_a_deep_light_tail(length, rng):
    x = rng.uniform(-52, -20, 200)
    y = x + rng.uniform(0.1, 0.6, 200) * 2 / abs(x)
    with mpmath.workdps(40):
        want = [
            float(mpmath.erfc(-b / 2) - mpmath.erfc(-a / 2)) / 2 for a, b in zip(x, y, strict=True)
        ]
    got = [
        tt.Stable(2).cdf(a, b) for a, b in np.stack([x, y]).reshape(2, -1, length).swapaxes(0, 1)
    ]
    np.testing.assert_allclose(np.ravel(got), want, rtol=1e-12)


def test_shapes():
    law = tt.MittagLeffler(0.7)
    assert law.cdf([[0], [1]], [2, 3, 4]).shape == (2, 3)
    assert isinstance(law.cdf(1, 2), float)
    assert law.cdf([], 1).shape == (0,)
    with pytest.raises(ValueError, match="x and y must broadcast"):
        law.cdf([0, 1], [2, 3, 4])


def test_scipy_uses_it():
    variable, x, y = tt.Stable(1.5).to_scipy(), 1e3, 1e3 + 1e-9
    want = tt.Stable(1.5).truncate(x, y).mass
    assert want == pytest.approx(9.4626e-18, rel=1e-5)
    for got in variable.cdf(x, y), np.exp(variable.logcdf(x, y)), (-variable).cdf(-y, -x):
        assert got == pytest.approx(want, rel=1e-12)


@pytest.mark.parametrize(
    ("alpha", "beta", "q"),
    [(2 - 7e-16, -0.99, 1e-11), (2 - 7e-16, 0, 1e-14), (1.5, 1e-15 - 1, 1e-14)],
)
@pytest.mark.parametrize("rows", [1, 6])
def test_nearly_thin_intervals_in_a_nearly_light_tail(alpha, beta, q, rows, rng):
    whole = tt.Stable(alpha, beta)
    law = whole.truncate(low=whole.isf(q))
    shares = rng.uniform(0.1, 0.9, 300)
    x, y = law.isf(shares), law.isf(shares * (1 - 10 ** rng.uniform(-2.5, -0.5, 300)))
    nodes, weights = np.polynomial.legendre.leggauss(12)
    want = (y - x) / 2 * (weights @ law.pdf(x + (y - x) * (1 + nodes[:, None]) / 2))
    got = [law.cdf(*ends) for ends in zip(np.split(x, rows), np.split(y, rows), strict=True)]
    np.testing.assert_allclose(np.ravel(got), want, rtol=1e-12)
