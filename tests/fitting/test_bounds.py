"""A truncation point for each observation."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import cases
import tailtiles as tt
from simulations import log_likelihood_with_bounds, observed_with_bounds
from tailtiles._fitting.data.thinning import thinned
from tailtiles._fitting.likelihood.likelihood import Likelihood

inf, nan = np.inf, np.nan
HOWS = "low", "high", "both", "some", "window", "capped"
WAITS = tt.MittagLeffler(0.7, scale=3)
ENTRIES = np.arange(40) / 8
EXITS = WAITS.isf(WAITS.sf(ENTRIES) * (np.arange(40) * 0.618 % 1 * 0.98 + 0.01))


def assert_beats_the_truth(law, arguments):
    fit = type(law).fit(**arguments)
    want = log_likelihood_with_bounds(fit.law, **arguments)
    assert fit.log_likelihood == pytest.approx(want, abs=1e-6)
    assert fit.log_likelihood >= log_likelihood_with_bounds(law, **arguments), law
    assert fit.truncated == fit.law.truncate(min(arguments["low"]), max(arguments["high"]))


@pytest.mark.parametrize(
    ("law", "how"),
    [
        *((tt.MittagLeffler(0.7, scale=1e5), how) for how in HOWS),
        (tt.Stable(1.5, 0.5, loc=1e6), "capped"),
        (tt.Stable(0.6, 1, scale=1e-4), "low"),
        (tt.Stable(1, -0.5, scale=3), "some"),
    ],
    ids=lambda value: value if isinstance(value, str) else cases.name(value),
)
def test_never_less_likely_than_the_truth(law, how, rng):
    assert_beats_the_truth(law, observed_with_bounds(law, 1000, rng, how))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_random_laws_and_bounds(rng, effort):
    for _ in range(60 * effort):
        scale = 10 ** rng.uniform(-8, 8)
        alpha = rng.choice([rng.uniform(0.3, 2), 1, 2], p=[0.8, 0.1, 0.1])
        loc = scale * rng.choice([0, 1e4])
        law = tt.Stable(alpha, rng.choice([-1, 0, 0.6, 1]), loc=loc, scale=scale)
        if rng.random() < 0.3:
            law = tt.MittagLeffler(rng.uniform(0.1, 1), scale=scale)
        n, how = rng.choice([100, 1500]), rng.choice(HOWS)
        assert_beats_the_truth(law, observed_with_bounds(law, n, rng, how))


@pytest.mark.parametrize("latest", [1, 1e4])
def test_the_exponential_scale_is_the_time_at_risk_per_event(latest, rng):
    entry, life, follow_up = rng.uniform(0, latest, 500), *rng.exponential([[3], [5]], (2, 500))
    died, weights = life < follow_up, rng.integers(0, 4, 500)
    order = np.argsort(~died, kind="stable")
    arguments = {
        "data": (entry + life)[died],
        "censored": [(t, inf) for t in (entry + follow_up)[~died]],
        "low": entry[order],
        "weights": weights[order],
        "alpha": 1,
    }
    events = weights[died].sum()
    want = weights @ np.minimum(life, follow_up) / events
    fit = tt.MittagLeffler.fit(**arguments)
    assert fit.law.scale == pytest.approx(want, rel=1e-11)
    assert fit.standard_errors["scale"] == pytest.approx(want / events**0.5, rel=0.01)
    # A bound that hides nothing takes away the closed form, and leaves the search to find it.
    assert tt.MittagLeffler.fit(**arguments, high=1e5).law.scale == pytest.approx(want, rel=1e-4)


def test_bounds_that_are_all_the_same_are_a_scalar():
    x = EXITS + 1
    want = tt.MittagLeffler.fit(x, low=1, high=1e4)
    for low, high in ([1] * 40, 1e4), (1, np.full(40, 1e4)), (np.ones(40, int), [1e4] * 40):
        assert pickle.dumps(tt.MittagLeffler.fit(x, low=low, high=high)) == pickle.dumps(want)


def test_containers_and_order():
    want = tt.MittagLeffler.fit(EXITS, low=ENTRIES).law
    series = pd.Series(ENTRIES, index=np.arange(40)[::-1])
    for low in list(ENTRIES), series, series.to_frame(), ENTRIES.astype("f4"), iter(ENTRIES):
        assert tt.MittagLeffler.fit(EXITS, low=low).law == want
    assert tt.MittagLeffler.fit(EXITS[::-1], low=ENTRIES[::-1], high=[inf] * 40).law == want


def test_weights_count_repeats_of_a_row():
    counts = np.arange(40) % 3 * 10
    pairs = np.c_[EXITS, EXITS + 1][30:]
    weighted = tt.MittagLeffler.fit(EXITS[:30], censored=pairs, low=ENTRIES, weights=counts)
    repeated = tt.MittagLeffler.fit(
        EXITS[:30].repeat(counts[:30]),
        censored=pairs.repeat(counts[30:], axis=0),
        low=ENTRIES.repeat(counts),
    )
    assert (weighted.law, weighted.standard_errors) == (repeated.law, repeated.standard_errors)


def test_a_pair_counts_only_within_its_own_bounds():
    low, high = np.r_[ENTRIES, 2, 3], np.r_[[inf] * 40, 9, 8]
    fits = [
        tt.MittagLeffler.fit(EXITS, censored=pairs, low=low, high=high)
        for pairs in ([(2, 4), (5, 8)], [(-inf, 4), (5, inf)], [(1, 4), (5, 99)])
    ]
    assert [fit.log_likelihood for fit in fits] == pytest.approx([fits[0].log_likelihood] * 3)


def test_bounds_far_out_in_both_light_tails():
    low = np.array([-200, -60, -1, 0, 1e-3, 60, 200])
    high = low + np.array([1e-9, 1, 2, 1e-9, inf, 1, 1e-9])
    arguments = {"data": low + 5e-10, "low": low, "high": high}
    fit = tt.Stable.fit(**arguments, alpha=2, beta=0, loc=0, scale=1)
    want = log_likelihood_with_bounds(fit.law, **arguments)
    assert fit.log_likelihood == pytest.approx(want, abs=1e-7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"low": [0, 0, 3.5, 0]}, r"data\[2\] is 3.0.*own bounds, \[3.5, inf\]"),
        ({"low": 0.5, "high": [9, 1, 9, 9]}, r"data\[1\] is 2.0.*own bounds, \[0.5, 1.0\]"),
        ({"censored": [(1, 2), (3, 4)], "low": [0] * 5 + [4]}, r"censored\[1\].*own.*index 5"),
        ({"low": [0, 0, nan, 0]}, r"low\[2\] is nan"),
        ({"low": [0, 2, 0, 0], "high": [9, 2, 9, 9]}, "at index 1.*low < high"),
        ({"low": [0, 0, 0, inf]}, "at index 3.*low < high"),
        ({"low": [0, 0, 0]}, "one value for each observation, 4, got 3"),
        ({"censored": [(1, 2)], "high": [9] * 4}, "high must.*4 in data, and then 1 in censored"),
        ({"low": np.zeros((2, 2))}, "low must be one column"),
        ({"low": [0] * 4, "intervals": [(0, 9)]}, "not both"),
        ({"data": [0, 1], "low": -1, "high": [0, 9], "alpha": 1}, r"data\[0\].*support"),
        ({"low": [0, 1, 2, 3], "weights": [0] * 4}, "too few distinct"),
        ({"data": [], "low": []}, "too few distinct"),
    ],
)
def test_bad_bounds(arguments, message):
    with pytest.raises(ValueError, match=message):
        tt.MittagLeffler.fit(**{"data": [1, 2, 3, 4]} | arguments)


def test_ties_are_counted_across_bounds(rng):
    x = np.r_[tt.Stable(1.5).truncate(low=-1).sample(60, rng=rng), np.zeros(40)]
    with pytest.raises(ValueError, match=r"40 of 100 values equal 0\.0"):
        tt.Stable.fit(x, low=rng.uniform(-2, -1, 100))


def test_an_intervals_ends_are_as_likely_as_stated():
    fit = tt.MittagLeffler.fit(EXITS, low=ENTRIES)
    for end in fit.interval("alpha"):
        held = tt.MittagLeffler.fit(EXITS, low=ENTRIES, alpha=end)
        assert fit.log_likelihood - held.log_likelihood == pytest.approx(1.9207, abs=0.005)


@pytest.mark.parametrize("seed", [34, *cases.slow([82, 85, 136, 142, 183, 207])])
def test_a_value_within_few_rows_bounds_is_no_peak(seed):
    """In these samples, the least or the greatest is within two rows' bounds at most."""
    rng, law = np.random.default_rng(seed), tt.Stable(1.2)
    low, high = law.ppf(rng.uniform(0, 0.6, 100)), law.ppf(rng.uniform(0.7, 1, 100))
    x = law.sample(low=low, high=high, rng=rng, method="staircase")
    fit = tt.Stable.fit(x, low=low, high=high)
    assert 0 < fit.log_likelihood - np.sum(law.logpdf(x) - law.logcdf(low, high)) < 10
    assert fit.law.scale > 0.1


def test_a_pickle_keeps_the_bounds():
    low = ENTRIES.copy()
    fit = tt.MittagLeffler.fit(EXITS[:39], censored=[(20, inf)], low=low, high=1e6)
    interval, low[:] = fit.interval("alpha"), 0
    stored = pickle.loads((cases.DATA / "stored_fit_format_2.pickle").read_bytes())
    for other in fit, pickle.loads(pickle.dumps(fit)), stored:
        assert other.interval("alpha") == pytest.approx(interval, abs=1e-4)
        assert "(1 censored) with their own bounds in [0.0, 1000000.0]" in str(other)
    assert b"_fitting" not in pickle.dumps(fit)
    assert fit.__getstate__()["format"] == 2


def test_many_distinct_bounds(rng):
    arguments = observed_with_bounds(WAITS, 10**5, rng)
    x, low = arguments["data"], arguments["low"]
    tt.MittagLeffler.fit(EXITS)  # imports what a fit needs
    tracemalloc.start()
    fit = tt.MittagLeffler.fit(x, low=low)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * (x.nbytes + low.nbytes)
    assert abs(fit.law.alpha - 0.7) < 4 * fit.standard_errors["alpha"] < 0.01
    # Thinning keeps the likelihood far more nearly than a random few would, which is to about 3e3.
    rough = Likelihood(thinned(fit._observations, 4000))(fit._estimate)
    assert rough == pytest.approx(fit.log_likelihood, abs=30)
