"""On data that the laws fit badly, a fit still ends on the highest peak."""

import numpy as np
import pytest

import awkward
import tailtiles as tt
from tailtiles._fitting.search import scan

MOST_SHORTFALL = 0.01


def two_clusters(seed, left, right, gap):
    rng = np.random.default_rng(seed)
    return np.r_[rng.normal(0, 1, left), rng.normal(gap, 1, right)]


@pytest.mark.parametrize(
    ("x", "arguments", "holdings"),
    [
        pytest.param(two_clusters(1, 650, 350, 20), {}, [{"alpha": 0.8}], id="two clusters"),
        pytest.param(
            np.random.default_rng(29).random(200),
            {"alpha": 1, "parameterization": "S0"},
            [{"beta": -1}, {"beta": 1}],
            id="a peak at either end of beta",
        ),
        pytest.param(tt.Stable(0.7, 1).sample(30, rng=291), {}, [{"beta": 1}], id="one-sided"),
        pytest.param(
            two_clusters(40, 16, 9, 15), {}, [{"alpha": 0.55}, {"alpha": 0.9}], id="small clusters"
        ),
    ],
)
def test_holding_more_gives_no_likelier_law(x, arguments, holdings):
    top = tt.Stable.fit(x, **arguments).log_likelihood
    for held in holdings:
        assert tt.Stable.fit(x, **arguments, **held).log_likelihood < top + 1e-3


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(62, id="loc is held in S1, and the peak is at or beside alpha = 1"),
        pytest.param(138, id="a higher peak lies just inside a one-sided law's"),
        pytest.param(217, id="a held scale does not lead onto a lone value"),
        pytest.param(461, id="loc is held, and a higher peak has less skew"),
        pytest.param(537, id="a higher peak leaves some values beyond the law's edge"),
        pytest.param(3880, id="the normal law is a peak apart from alpha = 1.7's"),
        pytest.param(4869, id="a long sample's flat ridge has two peaks"),
    ],
)
def test_an_awkward_sample(seed):
    assert awkward.shortfall(seed) < MOST_SHORTFALL


@pytest.mark.parametrize(
    ("seed", "shape"), [(350, (0.2295, 0.9996)), (1819, (0.2847, -0.9725)), (2482, (0.641, -0.958))]
)
def test_one_of_several_peaks_beside_an_edge(seed, shape):
    _, law_class, arguments, _ = awkward.sample(seed)
    held, _ = awkward.fitted(law_class, arguments | {"alpha": shape[0], "beta": shape[1]})
    assert law_class.fit(**arguments).log_likelihood > held.log_likelihood - 1e-3


def test_a_crossover_is_climbed_however_many_starts_share_a_ridge():
    _, law_class, arguments, _ = awkward.sample(661)
    crossover = tt.MittagLeffler(1 - 7.4e-15, scale=0.5185).truncate(19.594271, 37.65932)
    least = crossover.logpdf(arguments["data"]).sum() - 0.01
    assert awkward.fitted(law_class, arguments)[0].log_likelihood > least


def test_a_scale_that_grows_without_end_leaves_a_law_in_s0():
    """Its location in S0 grows with it, until rounding would move the law off the data."""
    _, law_class, arguments, _ = awkward.sample(473)
    with pytest.warns(RuntimeWarning):
        fit = law_class.fit(**arguments)
    assert fit.log_likelihood == pytest.approx(fit.truncated.logpdf(arguments["data"]).sum())
    assert fit.log_likelihood > law_class.fit(**arguments, alpha=2).log_likelihood


@pytest.mark.slow
def test_many_awkward_samples():
    """At most one in 500 may miss its peak in silence, and none by more than 1."""
    shortfalls = {seed: awkward.shortfall(seed) for seed in range(2000)}
    silent = {seed: lack for seed, lack in shortfalls.items() if lack is not None}
    misses = {seed: lack for seed, lack in silent.items() if lack > MOST_SHORTFALL}
    print(f"\n{2000 - len(silent)} of 2,000 warned; misses: {misses}")
    assert len(misses) <= 4
    assert max(silent.values()) < 1
    assert len(silent) > 1700  # a fit must not pass by warning


def test_an_interval_warns_if_it_passes_the_peak(monkeypatch):
    x = two_clusters(1, 130, 70, 20)
    with monkeypatch.context() as patch:  # a search that sees only the wide normal law
        patch.setattr(scan, "ALPHA_SHARES", np.array([1.0]))
        lower = tt.Stable.fit(x)
    assert lower.law.alpha == 2
    with pytest.warns(RuntimeWarning, match="alpha held at another value.*likelier") as caught:
        lower.interval("alpha")
    assert caught[0].filename == __file__
    low, high = tt.Stable.fit(x).interval("alpha")
    assert 0.4 < low < high < 1


@pytest.mark.parametrize(("seed", "alpha"), [(7, 0.7), (29, 0.9)])
def test_data_that_span_decades_above_a_threshold(seed, alpha):
    x = 10 ** np.random.default_rng(seed).uniform(0, 4, 150)
    held = tt.Stable.fit(x, low=1, alpha=alpha)
    assert tt.Stable.fit(x, low=1).log_likelihood > held.log_likelihood - 1e-3


@pytest.mark.parametrize(("seed", "highest"), [(28, None), (36, -387.22)])
def test_beta_moves_the_spike_if_loc_is_held_in_s0(seed, highest):
    x = tt.Stable(0.4, 0.5, parameterization="S0").sample(100, rng=seed)
    arguments = {"loc": 0, "parameterization": "S0"}
    highest = highest or tt.Stable.fit(x, **arguments, beta=0.5).log_likelihood
    assert tt.Stable.fit(x, **arguments).log_likelihood > highest - MOST_SHORTFALL


@pytest.mark.parametrize("seed", range(5))
def test_a_stalled_ascent_does_not_outrank_the_least_alpha(seed):
    x = tt.Stable(0.5, -1).sample(20, rng=seed)
    arguments = {"data": x, "beta": 1, "scale": 1, "parameterization": "S0"}
    fit, _ = awkward.fitted(tt.Stable, arguments)
    assert fit.log_likelihood > tt.Stable.fit(**arguments, alpha=1.5).log_likelihood
