"""fit: our maximum likelihood, from SciPy's arguments."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import tailtiles as tt
from tailtiles.stats import levy_stable, mittag_leffler

X = tt.stable(1.5, 0.4, loc=2, scale=3, size=200, rng=1)
WAITS = tt.mittag_leffler(0.7, scale=2, size=2000, rng=1)


def stable_fit(data=X, **options):
    law = tt.Stable.fit(data, **options).law
    return law.alpha, law.beta, law.loc, law.scale


@pytest.mark.parametrize(
    ("keywords", "held"),
    [
        ({"method": "MLE", "loc": 99, "scale": 99, "floc": None}, {}),
        ({"f0": 1.4, "f1": 0}, {"alpha": 1.4, "beta": 0}),
        ({"falpha": 1, "fix_beta": 0.5}, {"alpha": 1, "beta": 0.5}),
        ({"fix_alpha": 1.4, "fbeta": 0, "floc": 2}, {"alpha": 1.4, "beta": 0, "loc": 2}),
        ({"floc": 0, "fscale": 3}, {"loc": 0, "scale": 3}),
    ],
    ids=str,
)
@pytest.mark.parametrize("parameterization", ["S1", "S0"])
def test_the_keywords(keywords, held, parameterization, monkeypatch):
    monkeypatch.setattr(levy_stable, "parameterization", parameterization)
    found = levy_stable.fit(X.reshape(20, 10).tolist(), 1.1, -0.3, **keywords)
    assert found == stable_fit(**held, parameterization=parameterization)
    assert type(found) is tuple
    assert {type(value) for value in found} == {np.float64}


@pytest.mark.parametrize(
    ("error", "message", "arguments", "keywords"),
    [
        (TypeError, "Too many", (X, 1, 0, 0), {}),
        (TypeError, "Unknown arguments: alpha, f2", (X,), {"alpha": 1, "f2": 0}),
        (ValueError, "same fixed parameter", (X,), {"f0": 1, "falpha": 1}),
        (ValueError, "All parameters fixed", (X,), {"f0": 1, "f1": 0, "floc": 0, "fscale": 1}),
        (ValueError, "non-finite", ([*X, np.nan],), {}),
        (ValueError, "not available", (X,), {"method": "best"}),
        (ValueError, "alpha must be in", (X,), {"f0": 3}),
    ],
)
def test_refusals(error, message, arguments, keywords):
    with pytest.raises(error, match=message):
        levy_stable.fit(*arguments, **keywords)


def test_censored_data():
    data = stats.CensoredData.right_censored(np.minimum(X, 9), X > 9)
    want = stable_fit(X[X <= 9], censored=[(9, np.inf)] * (X > 9).sum(), beta=0)
    assert_allclose(levy_stable.fit(data, fbeta=0), want, 1e-9)
    assert len(levy_stable._fitstart(data)) == 4


def test_a_users_optimiser_finds_the_same_law_at_alpha_1():
    calls = []

    def optimizer(function, start, args, disp):
        calls.append(start)
        return optimize.fmin(function, start, args, disp=disp)

    found = levy_stable.fit(X[:50], f0=1, f1=0.5, loc=1, scale=2, optimizer=optimizer)
    assert calls == [[1, 2]]
    assert_allclose(found, stable_fit(X[:50], alpha=1, beta=0.5), atol=1e-3)


def test_the_method_of_moments():
    found = levy_stable.fit(X, falpha=2, fbeta=0, method="MM")
    assert_allclose(found, (2, 0, X.mean(), X.std() / np.sqrt(2)), 1e-3)
    assert_allclose(mittag_leffler.fit(X + 9, f0=1, floc=0, method="MM")[2], X.mean() + 9, 1e-3)


def test_mittag_leffler_with_loc_held():
    law = tt.MittagLeffler.fit(WAITS).law
    assert mittag_leffler.fit(WAITS, floc=0) == (law.alpha, 0, law.scale)
    assert_allclose(mittag_leffler.fit(WAITS - 4, floc=-4), (law.alpha, -4, law.scale), 1e-6)
    assert_allclose(mittag_leffler._fitstart(WAITS), (0.7, 0, 2), 0.1, 1e-3)
    with pytest.raises(ValueError, match=r"loc=1 subtracted from the data.*outside the support"):
        mittag_leffler.fit(WAITS, floc=1)


@pytest.mark.parametrize("alpha", [0.3, 0.7, 1])
@pytest.mark.parametrize("loc", [0, -5])
def test_mittag_leffler_with_loc_free(alpha, loc):
    x = mittag_leffler.rvs(alpha, loc, 2, size=2000, random_state=1)
    found, known = mittag_leffler.fit(x), mittag_leffler.fit(x, floc=loc)
    assert abs(found[1] - loc) < 2 * (10 / len(x)) ** (1 / alpha)
    assert_allclose(found[::2], known[::2], 0.01)
    assert np.isfinite(mittag_leffler.nnlf(found, x))
    assert mittag_leffler.fit(x, f0=alpha, fscale=2) == (alpha, found[1], 2)


def test_mittag_leffler_censored():
    data = stats.CensoredData.right_censored(np.minimum(WAITS, 50) + 1, WAITS > 50)
    assert_allclose(mittag_leffler.fit(data), (0.7, 1, 2), 0.1)
    data = stats.CensoredData.left_censored(np.maximum(WAITS, 0.1), WAITS < 0.1)
    assert_allclose(mittag_leffler.fit(data, floc=0), (0.7, 0, 2), 0.1)
    for unclear in data, [1.0, 1.0]:
        with pytest.raises(ValueError, match="give floc"):
            mittag_leffler.fit(unclear)
