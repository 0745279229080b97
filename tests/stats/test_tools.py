"""Where people pass a SciPy law."""

import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import cases
import tailtiles as tt
from tailtiles.stats import levy_stable, mittag_leffler

LAW = tt.Stable(1, 0.6, loc=2, scale=5)  # which the scale moves
PARAMETERS, X = (1, 0.6, 2, 5), LAW.sample(200, rng=1)


@pytest.mark.parametrize("method", ["mle", "mse"])
def test_stats_fit(method):
    def optimizer(function, bounds, x0):
        return optimize.minimize_scalar(lambda loc: function([1, 0.6, loc, 5]), bounds=bounds[2])

    def whole(function, **options):
        found = optimizer(function, **options)
        return optimize.OptimizeResult(found, x=[1, 0.6, found.x, 5])

    bounds = [(1, 1), (0.6, 0.6), (-9, 9), (5, 5)]
    found = stats.fit(levy_stable, X, bounds, guess=PARAMETERS, method=method, optimizer=whole)
    want = tt.Stable.fit(X, alpha=1, beta=0.6, scale=5).law
    assert found.params.loc == pytest.approx(want.loc, abs=1e-3 if method == "mle" else 0.1)
    assert found.nllf() == pytest.approx(-want.logpdf(X).sum(), abs=0.05)


def test_stats_fit_with_its_own_search():
    waits = tt.mittag_leffler(0.7, size=50, rng=1)
    search = partial(optimize.differential_evolution, rng=1, popsize=5)
    found = stats.fit(mittag_leffler, waits, {"alpha": (0.1, 1)}, optimizer=search)
    assert found.params.alpha == pytest.approx(tt.MittagLeffler.fit(waits, scale=1).law.alpha, 1e-4)


def test_goodness_of_fit(rng):
    test = partial(stats.goodness_of_fit, levy_stable, n_mc_samples=9, rng=rng)
    x = np.sort(tt.stable(1.5, size=200, rng=rng))
    found, law = test(x, known_params={"beta": 0}), tt.Stable.fit(x, beta=0).law
    distance = -200 - np.arange(1, 400, 2) @ (law.logcdf(x) + law.logsf(x[::-1])) / 200
    assert found.statistic == pytest.approx(distance, rel=1e-9)
    assert found.fit_result.params == (law.alpha, 0, law.loc, law.scale)
    assert 0 < found.null_distribution.min() < found.null_distribution.max() < 2
    two_humps = x + 9 * rng.integers(2, size=200)
    assert test(two_humps, known_params={"beta": 0}, statistic="ks").pvalue == 0.1


def test_kstest_and_probplot():
    assert stats.kstest(X, levy_stable.cdf, PARAMETERS) == stats.kstest(X, LAW.cdf)
    assert stats.kstest(X, levy_stable(*PARAMETERS).cdf).pvalue > cases.SIGNIFICANCE
    want = stats.probplot(X, dist=LAW, fit=False)
    assert_array_equal(stats.probplot(X, PARAMETERS, levy_stable, fit=False), want)


def test_make_distribution():
    variable = stats.make_distribution(levy_stable)(alpha=[0.5, 1.5], beta=1)
    laws = tt.Stable(0.5, 1), tt.Stable(1.5, 1)
    assert_array_equal(variable.logccdf(9), [law.logsf(9) for law in laws])
    assert_array_equal(variable.icdf(0.1), [law.ppf(0.1) for law in laws])
    assert_array_equal(variable.support(), np.transpose([law.support() for law in laws]))
    assert_array_equal(variable.entropy(), [law.entropy() for law in laws])
    assert_array_equal(variable.mean(), [np.inf, 0])
    assert_array_equal(variable.sample(3, rng=1), tt.stable([0.5, 1.5], 1, size=(3, 2), rng=1))
    waits = 2 * stats.make_distribution(mittag_leffler)(alpha=1)
    assert_allclose([waits.cdf(2), waits.variance(), waits.kurtosis()], [1 - np.exp(-1), 4, 9])
    assert waits.sample(rng=1) == 2 * tt.mittag_leffler(1, rng=1)


def test_statsmodels_qqplot():
    from statsmodels.graphics.gofplots import ProbPlot, qqplot

    levels = np.arange(1, 201) / 201
    for figure in (
        qqplot(X, levy_stable(*PARAMETERS)),
        qqplot(X, levy_stable, distargs=(1, 0.6), loc=2, scale=5),
    ):
        assert_allclose(figure.axes[0].lines[0].get_xdata(), LAW.ppf(levels), 1e-12)
    assert tuple(ProbPlot(X, levy_stable, fit=True).fit_params) == levy_stable.fit(X)


def test_a_process_pool_keeps_the_parameterization(monkeypatch):
    monkeypatch.setattr(levy_stable, "parameterization", "S0")
    calls = [levy_stable(1.5, 1).median, partial(levy_stable.ppf, 0.5, 1.5, 1)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        found = [pool.submit(call).result() for call in calls]
    assert found == 2 * [tt.Stable(1.5, 1, parameterization="S0").median()]


def test_a_truncated_random_variable():
    variable = stats.make_distribution(levy_stable)(alpha=1.5, beta=0.3)
    assert stats.truncate(variable, 1, 5).cdf(2.0) == pytest.approx(0.5840282843958, rel=1e-12)


@pytest.mark.parametrize(
    ("family", "shapes", "kind"),
    [
        (levy_stable, {"alpha": 1.5, "beta": 0.3}, tt.Stable),
        (mittag_leffler, {"alpha": 0.7}, tt.MittagLeffler),
    ],
)
def test_transformed_random_variables(family, shapes, kind):
    """Each hands its own parameters to the hooks, beside the shapes."""
    variable, law = stats.make_distribution(family)(**shapes), kind(**shapes)
    part, moved = law.truncate(1, 5), 2 * variable + 1
    found_and_wanted = [
        (stats.truncate(variable, 1, 5).mean(), part.mean()),
        (stats.truncate(moved, 3, 11).icdf(0.3), 2 * part.ppf(0.3) + 1),
        ((-stats.truncate(variable, 1, 5)).pdf(-2), part.pdf(2)),
        (moved.entropy(), law.entropy() + np.log(2)),
        (moved.mean(), 2 * law.mean() + 1),
        (abs(variable).cdf(2), law.cdf(-2, 2)),
        (stats.exp(variable).ccdf(2), law.sf(np.log(2))),
        (stats.order_statistic(variable, r=3, n=3).cdf(2), law.cdf(2) ** 3),
    ]
    assert_allclose(*zip(*found_and_wanted, strict=True), rtol=1e-9)


def test_the_manuals_line_serves_those_who_look_the_law_up_by_name(run_python):
    page = (Path(__file__).parents[2] / "docs" / "from_scipy.md").read_text("utf-8")
    [lines] = re.findall(r"```py\n(.*?)```", page, re.S)
    source = f"""
from scipy import stats
from tailtiles.stats import levy_stable as ours
ours.parameterization = "S0"
x = ours.rvs(1.2, 0.8, size=200, random_state=1)
want = stats.kstest(x, ours.cdf, (1.2, 0.8))
print(want.pvalue > 0.01, stats.kstest(x, "levy_stable", (1.2, 0.8)).pvalue < 1e-30)
{lines}
from scipy.stats import levy_stable as imported
print(stats.kstest(x, "levy_stable", (1.2, 0.8)) == want)
print(getattr(stats, "levy_stable") is imported is ours, ours(0.5, 1).support()[0])
print(stats.probplot([0], (1.2, 0.8), "levy_stable", fit=False)[0][0] == ours.median(1.2, 0.8))
"""
    assert run_python(source).split() == ["True"] * 4 + ["-1.0", "True"]
