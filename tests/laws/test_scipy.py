"""Laws in SciPy's hands."""

import pickle

import numpy as np
import pytest
from scipy import integrate, special, stats

import cases
import tailtiles as tt


def test_scipy_takes_a_law(rng):
    law = tt.Stable(1.5, 0.5).truncate(-3, 10)
    x = law.sample(2000, rng=rng)
    assert stats.kstest(x, law.cdf).pvalue > cases.SIGNIFICANCE
    assert stats.probplot(x, dist=law)[1][2] > 0.99
    variable = law.to_scipy()
    np.testing.assert_array_equal(variable.sample((2, 3), rng=1), law.sample((2, 3), rng=1))
    assert variable.sample(rng=1) == law.sample(1, rng=1)[0]
    assert variable.support() == (-3, 10)
    assert (variable.pdf(1), variable.ccdf(1), variable.icdf(0.3)) == (
        law.pdf(1),
        law.sf(1),
        law.ppf(0.3),
    )
    assert variable.mean() == pytest.approx(x.mean(), abs=0.2)
    assert isinstance(variable.sample(rng=1), float)


@pytest.mark.parametrize(
    ("law", "mean", "variance"),
    [
        (tt.Stable(2, loc=1000, scale=1e-3), 1000, 2e-6),
        (tt.Stable(1.5, loc=1000), 1000, np.inf),
        (tt.Stable(1.01, 0.5, loc=1), 1, np.inf),
        (tt.Stable(1.5, -1, parameterization="S0"), -1, np.inf),
        (tt.Stable(1.8).truncate(low=1e30), 1e30 * 1.8 / 0.8, np.inf),
        (tt.Stable(1.5).truncate(1e30, 1e300), 3e30, 3e195),
        (tt.Stable(1), np.nan, np.nan),
        (tt.Stable(1, -1), -np.inf, np.inf),
        (tt.Stable(0.5, 1), np.inf, np.inf),
        (tt.MittagLeffler(0.9), np.inf, np.inf),
        (tt.MittagLeffler(1, scale=3).truncate(low=1e4), 1e4 + 3, 9),
    ],
    ids=repr,
)
def test_known_moments(law, mean, variance):
    variable = law.to_scipy()
    np.testing.assert_allclose([variable.mean(), variable.variance()], [mean, variance], rtol=1e-10)


@pytest.mark.parametrize(
    "law",
    [
        tt.Stable(1.5).truncate(intervals=[(-101, -100), (1, 2), (50, 51)]),
        tt.Stable(1.5, 1).truncate(high=0),
        tt.Stable(1 + 1e-9, 0.5, parameterization="S0").truncate(-5, 30),
        tt.MittagLeffler(0.01).truncate(high=3),
    ],
    ids=repr,
)
def test_moments_against_the_cdf(law):
    high = law.support()[1]
    edges = np.maximum(np.ravel(law.intervals), -200)

    def integral(f):
        return integrate.quad(f, edges[0], high, points=edges[1:-1], epsrel=1e-11, limit=200)[0]

    variable = law.to_scipy()
    assert variable.mean() == pytest.approx(high - integral(law.cdf), rel=1e-8)
    want = high**2 - integral(lambda x: 2 * x * law.cdf(x))
    assert variable.moment(2) == pytest.approx(want, rel=1e-8)


def test_shape_entropy_and_mode():
    normal, waits = tt.Stable(2, loc=1000).to_scipy(), tt.MittagLeffler(1).to_scipy()
    assert [normal.skewness(), normal.kurtosis()] == pytest.approx([0, 3], abs=1e-10)
    assert [waits.skewness(), waits.moment(10)] == pytest.approx([2, special.factorial(10)])
    assert normal.entropy() == pytest.approx(np.log(4 * np.pi * np.e) / 2, rel=1e-12)
    assert tt.Stable(1).to_scipy().entropy() == pytest.approx(np.log(4 * np.pi), rel=1e-12)
    assert tt.Stable(0.5, 1, loc=5).to_scipy().mode() == pytest.approx(5 + 1 / 3, rel=1e-7)
    assert tt.Stable(1).truncate(intervals=[(-99, -2), (1, 1.1)]).to_scipy().mode() == 1


def test_a_variable_pickles_and_prints():
    variable = tt.Stable(1.5, 0.5).truncate(low=2).to_scipy()
    for other in pickle.loads(pickle.dumps(variable)), eval(repr(variable), vars(tt).copy()):
        assert (other.cdf(3), str(other)) == (variable.cdf(3), repr(variable))
    assert pickle.loads(pickle.dumps(2 * variable + 1)).cdf(7) == variable.cdf(3)


@pytest.mark.parametrize(
    "law", [tt.Stable(1.8).truncate(low=1e16), tt.Stable(2), tt.MittagLeffler(0.9)], ids=repr
)
def test_inverses_of_the_logarithms(law):
    variable, log_q = law.to_scipy(), np.log([1e-9, 0.5, 0.99])
    np.testing.assert_allclose(variable.ilogccdf(log_q), law.isf(np.exp(log_q)), 1e-12, 1e-15)
    np.testing.assert_allclose(variable.ilogcdf(log_q), law.ppf(np.exp(log_q)), 1e-12, 1e-15)
    assert law.logsf(variable.ilogccdf(-600)) == pytest.approx(-600, rel=1e-13)
    assert (variable.ilogcdf(-np.inf), variable.ilogcdf(0)) == law.support()


def test_a_probability_that_underflows():
    assert tt.Stable(2).logcdf(tt.Stable(2).to_scipy().ilogcdf(-1e6)) == pytest.approx(-1e6, 1e-13)
