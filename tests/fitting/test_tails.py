"""A far tail that is nearly light, and a Mittag-Leffler alpha that is nearly 0."""

import numpy as np
import pytest

import cases
import tailtiles as tt

# A far tail seldom rules out a pure power law, which is warned of.
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def quantiles(law, n):
    return law.ppf((np.arange(n) + 0.5) / n)


@pytest.mark.parametrize(
    ("law", "held"),
    [
        (tt.Stable(1.99999, -0.995).truncate(low=8.5), ["alpha"]),
        (tt.Stable(1.99999, 0.995, loc=1e4, scale=30).truncate(high=1e4 - 255), ["alpha"]),
        pytest.param(tt.Stable(2 - 1e-9, 0.5).truncate(low=9.5), ["alpha"], marks=pytest.mark.slow),
        (tt.Stable(1.8, -1 + 1e-6).truncate(low=6.5), ["beta"]),
        (tt.Stable(2 - 1e-7).truncate(low=8.5), ["beta", "loc"]),
        pytest.param(tt.Stable(2 - 1e-7).truncate(low=8.5), [], marks=pytest.mark.slow),
        (tt.MittagLeffler(1 - 1e-6).truncate(low=16), ["alpha"]),
        (tt.MittagLeffler(1 - 1e-6).truncate(low=16), []),
    ],
    ids=lambda value: str(value) if isinstance(value, list) else cases.name(value),
)
def test_a_light_tail_that_gives_way_to_a_power_law(law, held):
    x, (low, high) = quantiles(law, 100), law.support()
    fit = type(law).fit(x, low=low, high=high, **{name: getattr(law, name) for name in held})
    assert fit.log_likelihood >= law.logpdf(x).sum() - 1e-3


@pytest.mark.parametrize(
    "held", [{"loc": 0, "scale": 1}, pytest.param({}, marks=pytest.mark.slow)], ids=str
)
def test_intervals_follow_the_ridge_to_the_boundaries(held):
    law = tt.Stable(1.99999, -0.995).truncate(low=8.5)
    fit = tt.Stable.fit(quantiles(law, 60), low=8.5, **held)
    assert fit.interval("beta")[0] < -1 + 1e-6
    assert fit.interval("alpha")[1] > 2 - 1e-7


def test_standard_errors_on_a_ridge_that_bends():
    x = tt.Stable(1.5, 0.5).truncate(low=-1.5).sample(2000, rng=1)
    fit = tt.Stable.fit(x, low=-1.5, parameterization="S0")
    centre = np.array([getattr(fit.law, name) for name in fit.standard_errors])

    def fall(step):
        values = dict(zip(fit.standard_errors, centre + step, strict=True))
        law = tt.Stable(**values, parameterization="S0").truncate(low=-1.5)
        return fit.log_likelihood - law.logpdf(x).sum()

    variances, axes = np.linalg.eigh(fit.covariance)
    for step in 0.002 * (axes * variances**0.5).T:
        assert (fall(step) + fall(-step)) / 0.002**2 == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("alpha", [5e-4, 1e-3, 1.5e-3, 1.56e-3, 2e-3])
@pytest.mark.parametrize("scale", [1e-6, 1e5])
def test_a_tiny_alpha_that_is_held(alpha, scale):
    """The law's quartiles are near the ends of the doubles. The fit is the geometric mean."""
    x = quantiles(tt.MittagLeffler(0.7, scale=scale), 60)
    fit = tt.MittagLeffler.fit(x, alpha=alpha)
    law = tt.MittagLeffler(alpha, scale=np.exp(np.log(x).mean()))
    assert fit.log_likelihood == pytest.approx(law.logpdf(x).sum(), abs=2e-4)


@pytest.mark.parametrize("region", [{}, {"low": 1e-300}, {"high": 1e300}], ids=str)
def test_waits_that_span_the_doubles(region):
    truth = tt.MittagLeffler(1e-3).truncate(**region)
    x = quantiles(truth.truncate(1e-300, 1e300), 100)
    fit = tt.MittagLeffler.fit(x, alpha=1e-3, **region)
    assert fit.log_likelihood == pytest.approx(fit.truncated.logpdf(x).sum())
    assert fit.log_likelihood >= truth.logpdf(x).sum() - 2e-4
    low, high = fit.interval("scale")
    assert low <= fit.law.scale <= high
