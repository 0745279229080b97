"""Equal values make the likelihood unbounded: what is fitted, warned of and refused."""

import re

import numpy as np
import pytest
import scipy
from scipy import optimize, stats

import awkward
import tailtiles as tt
from tailtiles.stats import levy_stable, mittag_leffler

X = tt.Stable(1.5, loc=20).sample(60, rng=1)
COUNTS = np.random.default_rng(1).poisson(4, 300)
CENTS = np.round(2 * np.exp(np.cumsum(0.01 * np.random.default_rng(1).standard_t(4, 500))), 2)
TIED = {
    "counts": COUNTS,
    "rounded draws": X.round(),
    "returns of a price in cents": np.diff(np.log(CENTS)),
    "a month with five holidays": np.r_[np.random.default_rng(3).normal(0, 0.01, 15), np.zeros(5)],
}
WITHOUT_A_PEAK = np.r_[X - 20, np.zeros(40)]


@pytest.mark.parametrize("x", TIED.values(), ids=TIED)
def test_a_peak_beside_the_pole_is_returned_with_a_warning(x):
    with pytest.warns(RuntimeWarning, match=r"ties: \d+ of.*highest peak.*drop those rows.*censor"):
        fit = tt.Stable.fit(x, parameterization="S0")
    law = fit.law
    repeats = np.unique(x, return_counts=True)[1].max()
    assert law.alpha > 2 * repeats / (len(x) - repeats)  # the pole ends at half of that
    assert "Warning: data has ties" in str(fit)

    def loss(p):
        other = tt.Stable(
            *p[:2], loc=p[2] * law.scale, scale=p[3] * law.scale, parameterization="S0"
        )
        return -other.logpdf(x).sum()

    start = law.alpha, law.beta, law.loc / law.scale, 1
    bounds = (0.7, 2), (-1, 1), (None, None), (0.5, 2)
    assert -optimize.minimize(loss, start, bounds=bounds).fun < fit.log_likelihood + 1e-3
    with pytest.warns(RuntimeWarning, match=r"ties.*CensoredData"):
        assert levy_stable.fit(x)[::3] == pytest.approx((law.alpha, law.scale), rel=1e-6)


def test_a_pole_without_a_peak():
    with pytest.raises(ValueError, match=r"40 of 100 values.*no peak"):
        tt.Stable.fit(WITHOUT_A_PEAK)
    with pytest.warns(RuntimeWarning, match=r"40 of 100 values.*no estimate"):
        found = levy_stable.fit(WITHOUT_A_PEAK)
    assert found[0] == pytest.approx(1.2 * 40 / 60)
    best = tt.Stable.fit(WITHOUT_A_PEAK, alpha=found[0]).log_likelihood
    assert -levy_stable.nnlf(found, WITHOUT_A_PEAK) == pytest.approx(best, abs=1e-3)
    with pytest.raises(ValueError, match=r"no peak.*censored="):  # the drop-in has left no trace
        tt.Stable.fit(WITHOUT_A_PEAK)


def test_what_is_not_warned_of():
    assert tt.Stable.fit(np.r_[X, [20] * 9]).law.alpha > 0.5
    assert tt.Stable.fit(X.round(), alpha=1.5).law.scale > 0.5
    x = np.repeat([0.0, 1, 2], [80, 15, 5])
    assert tt.Stable.fit(x, alpha=2).law.loc == pytest.approx(x.mean(), abs=1e-4)


def test_a_held_scale_does_not_hide_the_ties():
    """The law can still shrink onto them, as alpha falls."""
    with pytest.warns(RuntimeWarning, match="19 of 60"):
        fit = tt.Stable.fit(X.round(), scale=1)
    assert fit.law.alpha > 1
    assert tt.Stable(0.2, loc=21).logpdf(X.round()).sum() > fit.log_likelihood


def test_a_spike_on_a_lone_value_is_set_aside():
    """Ten values have a pole under alpha = 1 / 9, which often lifts the least alpha highest."""
    lifted = 0
    for seed in range(6):
        x = tt.Stable(1.5).sample(10, rng=seed)
        fit = tt.Stable.fit(x)
        assert fit.law.alpha > 0.4
        spike, _ = awkward.fitted(tt.Stable, {"data": x, "alpha": 1.2 / 9})
        lifted += spike.log_likelihood > fit.log_likelihood
    assert lifted


@pytest.mark.parametrize(
    ("fit", "data", "keywords"),
    [
        (levy_stable.fit, [1.0, 2.0], {}),
        (levy_stable.fit, [1, 2, 3, np.inf, 5], {}),
        (levy_stable.fit, np.r_[X, np.zeros(200)], {}),
        (levy_stable.fit, WITHOUT_A_PEAK, {"f0": 0.5}),
        (levy_stable.fit, X - 20, {"f0": 0.5, "f1": 1, "floc": 0}),
        (mittag_leffler.fit, [3, 3], {}),
        (mittag_leffler.fit, COUNTS, {"floc": 0}),
    ],
)
def test_what_the_drop_in_cannot_fit_is_both_errors(fit, data, keywords):
    with pytest.raises(stats.FitError) as caught:
        fit(data, **keywords)
    assert isinstance(caught.value, ValueError)
    assert "censored=" not in str(caught.value)


def followed(message, way, x):
    """The data that the advice gives, for that way of rounding."""
    code = re.search(rf"(scipy\.[\w.]+\([^)]*\)) if [a-z ]*{way}", str(message))[1]
    return eval(code, {"scipy": scipy, "x": x})


def test_the_drop_ins_advice_on_rounding_runs():
    exact = tt.Stable(1.5).sample(3000, rng=1)
    x = exact.round()
    with pytest.warns(RuntimeWarning, match="ties") as caught:
        levy_stable.fit(x)
    found = levy_stable.fit(followed(caught[0].message, "nearest", x))
    assert found == pytest.approx(levy_stable.fit(exact), abs=0.03)

    x = np.floor(tt.MittagLeffler(0.8, scale=3).sample(5000, rng=1))
    with pytest.raises(stats.FitError, match="wait of 0") as refused:
        mittag_leffler.fit(x, floc=0)
    with pytest.warns(RuntimeWarning, match="with floc") as caught:
        mittag_leffler.fit(x)
    for message in refused.value, caught[0].message:
        data = followed(message, "down", x)
        assert mittag_leffler.fit(data, floc=0) == pytest.approx((0.8, 0, 3), rel=0.05)


def test_the_drop_ins_other_advice_names_its_own_keywords():
    x = np.exp(np.random.default_rng(1).choice([-250, 250], 50) + X[:50] / 20)
    with pytest.warns(RuntimeWarning, match="giving falpha a value"):
        mittag_leffler.fit(x, floc=0)
    x = tt.Stable(1.2).truncate(-3, 3).sample(3000, rng=1).round(1)
    with pytest.warns(RuntimeWarning, match=r"low=.*tailtiles\.Stable\.fit"):
        levy_stable.fit(stats.CensoredData.interval_censored(x - 0.05, x + 0.05), f0=1.2)


def test_an_alpha_that_is_held_beside_the_pole():
    x = np.random.default_rng(1).standard_t(3, 700) * 0.01
    x[np.arange(700) % 7 > 4] = 0  # weekends
    with pytest.warns(RuntimeWarning, match=r"200 of 700.*scale is no estimate"):
        tt.Stable.fit(x, alpha=0.42)
