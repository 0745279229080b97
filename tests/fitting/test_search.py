"""A fit finds the highest peak, or says why it cannot."""

import warnings

import numpy as np
import pytest
from scipy import optimize

import cases
import tailtiles as tt
from simulations import log_likelihood, observed
from tailtiles._fitting.search import ascent

HOWS = "plain", "above", "capped", "binned", "gap", "above, capped"
LAWS = [
    tt.Stable(0.3, 0.5, scale=1e8),
    tt.Stable(0.4, -1, loc=5),
    tt.Stable(0.7, 1, scale=1e-8, parameterization="S0"),
    tt.Stable(1, 0, loc=1e9),
    tt.Stable(1, -1, scale=30),
    tt.Stable(1.3, 1, loc=-1e3, scale=1e-5, parameterization="S0"),
    tt.Stable(1.8, -0.5),
    tt.Stable(2, scale=1e8),
    tt.MittagLeffler(0.1, scale=1e-8),
    tt.MittagLeffler(0.7, scale=1e8),
    tt.MittagLeffler(1),
]


def assert_beats_the_truth(law, arguments):
    fit = type(law).fit(**arguments)
    assert fit.log_likelihood == pytest.approx(log_likelihood(fit.law, **arguments), abs=1e-7)
    assert fit.log_likelihood >= log_likelihood(law, **arguments), law
    assert fit.truncated == fit.law.truncate(intervals=arguments.get("intervals"))
    return fit


@pytest.mark.parametrize("law", LAWS, ids=cases.name)
@pytest.mark.parametrize("how", HOWS[:3])
def test_never_less_likely_than_the_truth(law, how, rng):
    with warnings.catch_warnings():
        if how == "above":  # it may hide all of a small alpha's scale
            warnings.filterwarnings("ignore", "the data cannot tell")
        assert_beats_the_truth(law, observed(law, 600, rng, how))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_random_laws_and_observations(rng, effort):
    for _ in range(8 * effort):
        scale = 10 ** rng.uniform(-8, 8)
        shape = (
            rng.choice([rng.uniform(0.3, 2), 1, 2], p=[0.8, 0.1, 0.1]),
            rng.choice([-1, 0, 0.6, 1]),
        )
        law = tt.Stable(*shape, loc=scale * rng.choice([0, 1e6]), scale=scale)
        if rng.random() < 0.2:
            law = tt.MittagLeffler(rng.uniform(0.1, 1), scale=scale)
        assert_beats_the_truth(law, observed(law, rng.choice([100, 1000]), rng, rng.choice(HOWS)))


@pytest.mark.parametrize("how", ["plain", "binned", "gap"])
def test_another_optimiser_finds_nothing_higher(how, rng):
    arguments = observed(tt.Stable(1.4, 0.3, parameterization="S0"), 400, rng, how)
    fit = tt.Stable.fit(**arguments)
    start = np.array([getattr(fit.law, name) for name in fit.standard_errors])

    def loss(steps):
        alpha, beta, loc, scale = start + 0.01 * steps
        law = tt.Stable(alpha, beta, loc=loc, scale=scale, parameterization="S0")
        return -log_likelihood(law, **arguments)

    best = optimize.minimize(loss, np.zeros(4), options={"eps": 1e-5, "maxiter": 5})
    assert -best.fun < fit.log_likelihood + 1e-4


def test_a_long_sample_is_thinned_first(rng):
    law = tt.Stable(1.6, 0.2)
    fit = assert_beats_the_truth(law, observed(law, 10**5, rng))
    assert abs(fit.law.alpha - 1.6) < 4 * fit.standard_errors["alpha"] < 0.025


@pytest.mark.parametrize(("shift", "factor"), [(1e9, 1), (0, 1e-200), (-3e12, -1e8)])
def test_the_fit_moves_with_the_data(shift, factor, rng):
    x = tt.Stable(1.3, 0.5).sample(500, rng=rng)
    fit, moved = (tt.Stable.fit(y, parameterization="S0") for y in (x, shift + factor * x))
    law, other = fit.law, moved.law
    got = other.alpha, other.beta * np.sign(factor), (other.loc - shift) / factor
    np.testing.assert_allclose(got, [law.alpha, law.beta, law.loc], atol=1e-4)
    assert other.scale == pytest.approx(abs(factor) * law.scale, rel=1e-4, abs=0)
    errors = np.array([*moved.standard_errors.values()]) / [1, 1, abs(factor), abs(factor)]
    np.testing.assert_allclose(errors, [*fit.standard_errors.values()], rtol=0.01)


@pytest.mark.parametrize(
    "held",
    [
        {"alpha": 1.2},
        {"alpha": 1, "scale": 3},
        {"alpha": 1, "loc": 2},
        {"beta": -1},
        {"loc": 2},
        {"alpha": 1.2, "beta": 0.5, "scale": 3},
        {"alpha": 1.2, "beta": 0.5, "loc": 2, "scale": 3},
    ],
    ids=str,
)
@pytest.mark.parametrize("parameterization", ["S0", "S1"])
def test_held_parameters(held, parameterization, rng):
    values = {"alpha": 1.2, "beta": 0.5, "loc": 2, "scale": 3} | held
    law = tt.Stable(**values, parameterization=parameterization)
    x = law.sample(300, rng=rng)
    fit = tt.Stable.fit(x, **held, parameterization=parameterization)
    assert {name: getattr(fit.law, name) for name in held} == held
    assert list(fit.standard_errors) == [name for name in values if name not in held]
    assert fit.covariance.shape == (4 - len(held),) * 2
    assert fit.log_likelihood >= law.logpdf(x).sum() - 1e-9


@pytest.mark.parametrize("held", [{}, {"beta": 1}, {"alpha": 0.5, "beta": 1}], ids=str)
def test_an_end_of_the_support_that_moves(held, rng):
    law = tt.Stable(0.5, 1, loc=10)
    x = law.sample(500, rng=rng)
    fit = tt.Stable.fit(x, **held)
    assert fit.law.beta == 1
    assert fit.law.support()[0] < x.min()
    assert fit.log_likelihood >= law.logpdf(x).sum()


def test_the_normal_boundary(rng):
    x = rng.uniform(-1, 1, 500) + rng.uniform(0, 5, 500)
    for fit in tt.Stable.fit(x), tt.Stable.fit(x, alpha=2):
        assert (fit.law.alpha, fit.law.beta) == (2, 0)
        want = x.mean(), x.std() / 2**0.5
        np.testing.assert_allclose([fit.law.loc, fit.law.scale], want, rtol=1e-4)
        errors = fit.standard_errors
        assert np.isnan([errors.get("alpha", np.nan), errors["beta"]]).all()
        want = x.std() / 500**0.5, x.std() / 2000**0.5
        np.testing.assert_allclose([errors["loc"], errors["scale"]], want, rtol=0.01)
        assert "means nothing at alpha = 2" in str(fit)
    assert "on its boundary" in str(tt.Stable.fit(x))


def test_one_outlier_leads_down_from_the_normal(rng):
    fit = tt.Stable.fit(np.append(rng.uniform(-1, 1, 3000), -4))
    assert (1.99 < fit.law.alpha < 2, fit.law.beta) == (True, -1)


def test_the_exponential_boundary(rng):
    x = rng.uniform(0, 2, 300)
    fit = tt.MittagLeffler.fit(x)
    assert (fit.law.alpha, fit.law.scale) == (1, pytest.approx(x.mean(), rel=1e-4))
    assert np.isnan(fit.standard_errors["alpha"])
    assert "on its boundary" in str(fit)


@pytest.mark.parametrize(
    "law",
    [
        tt.Stable(1.5, 0.5).truncate(low=1e4),
        tt.Stable(0.8).truncate(intervals=[(-np.inf, -1e6), (1e6, np.inf)]),
        tt.MittagLeffler(0.6).truncate(low=1e8),
        tt.MittagLeffler(0.6).truncate(high=1e-8),
    ],
    ids=cases.name,
)
def test_a_far_tail_alone(law, rng):
    x = law.sample(1000, rng=rng)
    with pytest.warns(RuntimeWarning, match="cannot tell.*hold scale") as caught:
        fit = type(law).fit(x, intervals=law.intervals)
    assert caught[0].filename == __file__
    assert "Warning: the data cannot tell" in str(fit)
    assert fit.log_likelihood >= law.logpdf(x).sum() - 1e-3
    held = {name: value for name, value in law._parameters.items() if name != "alpha"}
    fit = type(law).fit(x, intervals=law.intervals, **held)
    assert abs(fit.law.alpha - law.alpha) < 4 * fit.standard_errors["alpha"]


def test_pairs_that_all_allow_the_same_value():
    with pytest.warns(RuntimeWarning, match="hold"):
        tt.MittagLeffler.fit([], censored=[(t, np.inf) for t in range(1, 9)])


def test_the_least_alpha_is_not_passed_off(rng):
    with pytest.warns(RuntimeWarning, match="least that is searched.*hold alpha"):
        fit = tt.MittagLeffler.fit(np.exp(rng.choice([-250, 250], 300) + rng.normal(size=300)))
    assert np.isnan(fit.standard_errors["alpha"])


def test_a_search_that_is_cut_short_says_so(rng, monkeypatch):
    monkeypatch.setattr(ascent, "MOST_ITERATIONS", 0)
    with pytest.warns(RuntimeWarning, match="did not converge.*hold"):
        fit = tt.Stable.fit(tt.Stable(1.5).sample(300, rng=rng))
    assert np.isnan(fit.covariance).all()


def test_ctrl_c(run_python):
    source = """
import time, interrupts, tailtiles as tt
x = tt.Stable(0.5).truncate(low=1).sample(10**6, rng=1)
soon = time.monotonic() + 0.2
interrupts.press(when=lambda: time.monotonic() > soon)
try:
    tt.Stable.fit(x, low=1)
except KeyboardInterrupt:
    print("stopped")
"""
    assert run_python(source) == "stopped"


@pytest.mark.parametrize(("alpha", "beta", "n"), [(0.2, 0.3, 3000), (0.15, -0.6, 500)])
def test_a_spike_does_not_lead_the_search_astray(alpha, beta, n, rng):
    law = tt.Stable(alpha, beta)
    fit = assert_beats_the_truth(law, observed(law, n, rng))
    assert 0.01 < fit.standard_errors["alpha"] / alpha < 0.1


def test_a_region_too_far_in_a_light_tail(rng):
    x = tt.MittagLeffler(1).truncate(low=1e10).sample(400, rng=rng)
    with pytest.warns(RuntimeWarning, match="too far in a light tail"):
        tt.MittagLeffler.fit(x, low=1e10, alpha=1)
