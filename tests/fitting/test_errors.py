"""Standard errors, and the intervals' coverage."""

import warnings

import numpy as np
import pytest
from scipy import stats

import cases
import tailtiles as tt
from simulations import observed, observed_with_bounds
from tailtiles._base.caller import quiet
from tailtiles._fitting.result.profile import Profile
from tailtiles._fitting.search.search import Search


# Of the symmetric law at unit scale, by quadrature of the density's derivatives.
@pytest.mark.parametrize(
    ("alpha", "information"),
    [
        (1.8, [0.4552, 1.3898, 0.5937, -0.3138]),
        (1.5, [0.4281, 0.9556, 0.4737, -0.2174]),
        (1.0, [0.5, 0.5, 0.8590, -0.1352]),
    ],
)
def test_fisher_information(alpha, information):
    n = 50_000
    fit = tt.Stable.fit(tt.Stable(alpha).ppf((np.arange(n) + 0.5) / n), parameterization="S0")
    got = np.linalg.inv(fit.covariance) / n
    np.testing.assert_allclose([got[2, 2], got[3, 3], got[0, 0], got[0, 3]], information, 3e-3)
    np.testing.assert_allclose([*fit.standard_errors.values()], np.diag(fit.covariance) ** 0.5)


@pytest.mark.parametrize("alpha", [0.6, 1.4])
@pytest.mark.parametrize("parameterization", ["S0", "S1"])
def test_each_parameterization_has_its_own_curvature(alpha, parameterization, rng):
    x = tt.Stable(alpha, 0.5, scale=5).sample(3000, rng=rng)
    fit = tt.Stable.fit(x, parameterization=parameterization)
    np.testing.assert_allclose(fit.law.cdf(x), tt.Stable.fit(x).law.cdf(x), atol=1e-9)
    centre = np.array([getattr(fit.law, name) for name in fit.standard_errors])

    def fall(step):
        values = dict(zip(fit.standard_errors, centre + step, strict=True))
        law = tt.Stable(**values, parameterization=parameterization)
        return fit.log_likelihood - law.logpdf(x).sum()

    root = np.linalg.cholesky(fit.covariance)
    for step in 0.05 * np.r_[root.T, [root.sum(1) / 2]]:
        assert (fall(step) + fall(-step)) / 0.05**2 == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_small_samples_curvature_is_that_at_its_peak(seed):
    x = tt.Stable(1.2).sample(40, rng=seed)
    fit = tt.Stable.fit(x, parameterization="S0")
    names = [name for name, error in fit.standard_errors.items() if np.isfinite(error)]
    known = np.isin(list(fit.standard_errors), names)

    def fall(step):
        moved = {name: getattr(fit.law, name) + d for name, d in zip(names, step, strict=True)}
        return fit.log_likelihood - tt.Stable(**fit.law._parameters | moved).logpdf(x).sum()

    for step in 1e-3 * np.linalg.cholesky(fit.covariance[known][:, known]).T:
        assert (fall(step) + fall(-step)) / 1e-3**2 == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("name", ["alpha", "beta", "loc", "scale"])
def test_an_intervals_ends_are_as_likely_as_stated(name, rng):
    x = tt.Stable(1.5, 0.2, loc=100).sample(300, rng=rng)
    fit = tt.Stable.fit(x)
    ends = fit.interval(name, 0.9)
    assert ends[0] < getattr(fit.law, name) < ends[1]
    for end in ends:
        fall = fit.log_likelihood - tt.Stable.fit(x, **{name: end}).log_likelihood
        assert 2 * fall == pytest.approx(stats.chi2.ppf(0.9, 1), abs=0.01)


def test_intervals_at_the_boundaries(rng):
    normal = tt.Stable.fit(stats.norm.ppf((np.arange(100) + 0.5) / 100))
    low, high = normal.interval("alpha")
    assert (1.7 < low < 2, high, normal.interval("beta")) == (True, 2, (-1, 1))
    low, high = tt.Stable.fit(tt.Stable(0.6, 1).sample(100, rng=rng)).interval("beta")
    assert (0.8 < low < 1, high) == (True, 1)
    cauchy = tt.Stable.fit(tt.Stable(1, 0.5).ppf((np.arange(100) + 0.5) / 100))
    assert cauchy.interval("loc") == (-np.inf, np.inf)


def test_an_interval_looks_beyond_the_peak_that_it_follows():
    """With the location in S1 held, there are peaks on either side of alpha = 1."""
    x = tt.Stable(1.05).sample(200, rng=3)
    fit = tt.Stable.fit(x, loc=0)
    beside = tt.Stable.fit(x, loc=0, beta=fit.interval("beta")[1])
    assert fit.log_likelihood - beside.log_likelihood == pytest.approx(1.92, abs=0.03)


def test_a_scale_that_may_vanish(rng):
    with pytest.warns(RuntimeWarning, match="cannot tell"):
        fit = tt.MittagLeffler.fit(tt.mittag_leffler(0.6, low=1e8, size=300, rng=rng), low=1e8)
    low, high = fit.interval("scale", 0.999)
    assert (low, 0 < high < 1e9) == (0, True)


def covers(fit, name, law):
    """Whether the 95% interval holds the truth, from the profile there alone."""
    search = Search(fit._observations, fit._space)
    estimate = fit._estimate.moved(loc=fit._estimate.loc - search.origin)
    truth = getattr(law, name)
    t = np.log(truth) if name == "scale" else truth - search.origin * (name == "loc")
    return Profile(search, name, estimate).likelihood_root(float(t)) < stats.norm.ppf(0.975)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "how"),
    [
        (tt.Stable(1.5, 0.5), "plain"),
        (tt.Stable(0.6, -0.5), "plain"),
        (tt.Stable(1, 0, parameterization="S0"), "plain"),
        (tt.Stable(1.95, 0, parameterization="S0"), "plain"),
        (tt.Stable(1.3, 1, parameterization="S0"), "plain"),
        (tt.Stable(1.5, 0.5, parameterization="S0"), "binned"),
        (tt.MittagLeffler(0.7), "plain"),
        (tt.MittagLeffler(0.7), "above, capped"),
        (tt.MittagLeffler(1), "plain"),
        (tt.Stable(1.5, 0.5, parameterization="S0"), "own low"),
        (tt.MittagLeffler(0.7), "own capped"),
        (tt.MittagLeffler(0.7), "own both"),
    ],
    ids=lambda value: value if isinstance(value, str) else cases.name(value),
)
def test_coverage(law, how, rng, effort):
    runs, rows = 200 * effort, []
    for _ in range(runs):
        with warnings.catch_warnings(action="ignore"):
            simulate = observed_with_bounds if how.startswith("own") else observed
            fit = type(law).fit(**simulate(law, 500, rng, how.removeprefix("own ")))
        rows.append([quiet(covers)(fit, name, law) for name in fit.standard_errors])
    counts = np.sum(rows, 0)
    print(
        f"\n{law!r}, {how}:",
        dict(zip(fit.standard_errors, (counts / runs).round(3).tolist(), strict=True)),
    )
    assert np.all(stats.binom.cdf(counts, runs, 0.95) > cases.SIGNIFICANCE)
