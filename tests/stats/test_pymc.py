"""Differences of the likelihood serve a gradient sampler. `.ci/run --slow` installs PyMC."""

import pytest

import tailtiles as tt


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:::arviz", "ignore:::pymc", "ignore:::pytensor")
def test_nuts_agrees_with_maximum_likelihood():
    pymc = pytest.importorskip("pymc")
    import bayesian_fit

    data, trace = bayesian_fit.main()
    fit = tt.Stable.fit(data, parameterization="S0")
    assert not trace.sample_stats["diverging"].any()
    # A wrong gradient would leave the posterior right, and show only in these two.
    assert trace.sample_stats["n_steps"].mean() < 15
    for name, error in fit.standard_errors.items():
        draws = trace.posterior[name].values
        assert pymc.stats.ess(draws) > 300
        assert draws.mean() == pytest.approx(getattr(fit.law, name), abs=error / 2)
        assert draws.std() == pytest.approx(error, rel=0.2)
