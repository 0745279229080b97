"""What a fit takes and refuses, and the Fit that it returns."""

import pickle

import numpy as np
import pandas as pd
import pytest

import cases
import tailtiles as tt

inf, nan = np.inf, np.nan
X = tt.Stable(1.5, loc=20).sample(60, rng=1)
WAITS = tt.MittagLeffler(0.7, scale=1000).sample(80, rng=1)


def with_value(x, index, value):
    return np.where(np.arange(len(x)) == index, value, x)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"data": with_value(X, 7, nan)}, r"data\[7\] is nan.*NaN"),
        ({"data": with_value(X, 9, -inf)}, r"data\[9\] is -inf.*finite"),
        ({"data": with_value(X, 3, -5), "low": 0}, r"data\[3\] is -5.0.*outside the region"),
        ({"data": with_value(X, 4, -1), "alpha": 0.5, "beta": 1, "loc": 0}, r"data\[4\].*support"),
        ({"data": []}, "too few distinct"),
        ({"data": [1, 2, 3] * 20}, "too few distinct.*3.*4"),
        ({"data": X.reshape(30, 2)}, r"one column.*\(30, 2\)"),
        ({"data": pd.DataFrame({"a": X, "b": X})}, "one column"),
        ({"data": np.ma.masked_less(X, 20)}, "masked"),
        ({"data": np.r_[X, [20] * 99], "alpha": 1.5}, "ties.*unbounded.*censored"),
        ({"weights": with_value(np.ones(60), 5, -1)}, r"weights\[5\].*negative"),
        ({"weights": with_value(np.ones(60), 6, nan)}, r"weights\[6\].*NaN"),
        ({"weights": [1, 2]}, "as long as data"),
        ({"weights": np.zeros(60)}, "too few distinct"),
        ({"censored": [(1, 2), (4, 3)]}, r"censored\[1\].*reversed"),
        ({"censored": [(1, nan)]}, r"censored\[0\].*NaN"),
        ({"censored": [(1, 1), (inf, inf)]}, r"censored\[1\].*must be finite"),
        ({"censored": [(1, 2), (-1, -1)], "low": 0}, r"censored\[1\].*outside the region"),
        ({"censored": [(1, 2), (-9, 0)], "low": 0}, r"censored\[1\].*outside the region"),
        ({"censored": [1, 2, 3]}, r"\(low, high\) pairs"),
        ({"alpha": 3}, "alpha must be in"),
        ({"scale": 0}, "scale must be positive"),
        ({"parameterization": "S2"}, "parameterization must be"),
        ({"low": 1, "intervals": [(1, 2)]}, "not both"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        tt.Stable.fit(**{"data": X} | arguments)


def test_bad_waits():
    with pytest.raises(ValueError, match=r"data\[2\] is 0.0.*unbounded.*censored"):
        tt.MittagLeffler.fit(with_value(WAITS, 2, 0))
    with pytest.raises(ValueError, match=r"data\[2\] is -1.0.*support"):
        tt.MittagLeffler.fit(with_value(WAITS, 2, -1))
    with pytest.raises(ValueError, match="probability zero"):
        tt.MittagLeffler.fit(WAITS, high=0)
    assert tt.MittagLeffler.fit([0, 1, 5], alpha=1).law.scale == pytest.approx(2, rel=1e-4)


def test_rounded_values_as_pairs():
    x = tt.Stable(1.5).sample(3000, rng=1).round()
    fit = tt.Stable.fit([], censored=np.c_[x - 0.5, x + 0.5])
    assert abs(fit.law.alpha - 1.5) < 4 * fit.standard_errors["alpha"] < 0.15


def test_narrow_pairs_are_like_exact_values():
    pairs = np.c_[X, X + 2.0**-40]
    exact, narrow = tt.Stable.fit(X), tt.Stable.fit([], censored=pairs)
    want = exact.log_likelihood + np.log(np.diff(pairs)).sum()
    assert narrow.log_likelihood == pytest.approx(want, abs=1e-3)


def test_containers_and_types():
    whole = np.ceil(WAITS)
    want = tt.MittagLeffler.fit(whole).law
    series = pd.Series(whole, index=np.arange(80)[::-1])
    for data in (
        list(whole),
        series,
        series.to_frame(),
        whole.astype(int),
        whole.astype("f4"),
        whole[::-1],
    ):
        assert tt.MittagLeffler.fit(data).law == want


def test_weights_count_repeats():
    counts = np.arange(80) % 4
    weighted, repeated = (
        tt.MittagLeffler.fit(WAITS, weights=counts),
        tt.MittagLeffler.fit(WAITS.repeat(counts)),
    )
    assert (weighted.law, weighted.standard_errors) == (repeated.law, repeated.standard_errors)
    for factor in 1e-6, 1e12:
        other = tt.MittagLeffler.fit(WAITS, weights=factor * counts)
        assert other.law.alpha == pytest.approx(weighted.law.alpha, abs=1e-3)
        errors = np.array([*other.standard_errors.values()]) * factor**0.5
        np.testing.assert_allclose(errors, [*weighted.standard_errors.values()], rtol=0.01)
    assert np.diff(other.interval("alpha")) / other.standard_errors["alpha"] == pytest.approx(
        3.92, 0.01
    )


@pytest.mark.parametrize("weight", [1e7, 1e11, 1e15])
@pytest.mark.parametrize("name", ["alpha", "scale"])
def test_intervals_with_huge_weights(weight, name):
    fit = tt.MittagLeffler.fit(WAITS, weights=[weight] * 80)
    ends = (np.array(fit.interval(name)) - getattr(fit.law, name)) / fit.standard_errors[name]
    np.testing.assert_allclose(ends, [-1.96, 1.96], rtol=0.01)


def test_a_fit_is_an_immutable_value():
    data = WAITS.copy()
    fit = tt.MittagLeffler.fit(data, low=1e-3, censored=[(5e3, inf)])
    interval, covariance = fit.interval("alpha"), fit.covariance.copy()
    data[:] = 1
    fit.standard_errors.clear()
    fit.covariance[:] = 0
    with pytest.raises(AttributeError, match="immutable"):
        fit.law = None
    with pytest.raises(TypeError, match="comes from"):
        tt.Fit()
    stored = pickle.loads((cases.DATA / "stored_fit.pickle").read_bytes())
    for other in fit, pickle.loads(pickle.dumps(fit)), stored:
        assert other.interval("alpha") == pytest.approx(interval, abs=1e-4)
        np.testing.assert_allclose(other.covariance, covariance, rtol=0.01)
        assert "81 observations (1 censored) in [0.001, inf]" in str(other)
    assert b"_fitting" not in pickle.dumps(fit)


def test_a_stored_fit_with_weights_pairs_and_a_union():
    """Release 0.2.0 wrote it, and gave these intervals."""
    written = (cases.DATA / "stored_stable_fit.pickle").read_bytes()
    fit = pickle.loads(written)
    assert "82 observations (3 censored) in [48.0, 51.0] U [52.0, inf]" in str(fit)
    assert fit.interval("alpha") == pytest.approx((0.535026, 0.986415), abs=1e-4)
    # It is written again in the format that the release reads, with the same members.
    state = fit.__getstate__()
    assert state["format"] == 1
    assert list(state["observations"]) == ["values", "counts", "pairs", "pair_counts", "region"]
    with pytest.raises(ValueError, match="format 3: upgrade"):
        object.__new__(tt.Fit).__setstate__(state | {"format": 3})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("scale",), "name must be 'alpha'"),
        (("alpha", 95), "between 0 and 1"),
        (("alpha", nan), "between"),
    ],
)
def test_bad_intervals(arguments, message):
    with pytest.raises(ValueError, match=message):
        tt.MittagLeffler.fit(WAITS, scale=1000).interval(*arguments)


def test_only_an_interval_needs_scipy(run_python):
    source = """
import sys, tailtiles as tt
sys.modules["scipy"] = None
fit = tt.Stable.fit(range(30), censored=[(9, 99)])
print(fit.law.alpha, tt.MittagLeffler.fit([1, 2, 6], alpha=1).law.scale)
try:
    fit.interval("alpha")
except ImportError as error:
    print(error)
"""
    fits, error = run_python(source).splitlines()
    assert fits == "2.0 3.0"
    assert "[scipy] extra" in error


def test_pairs_may_reach_beyond_the_support():
    others = [(1, 2)] * 4 + [(2, inf)] * 5
    fits = [tt.MittagLeffler.fit([], censored=[(low, 1)] * 10 + others) for low in (0, -1e9)]
    assert fits[0].law == fits[1].law


@pytest.mark.parametrize(
    ("alpha", "end"), [(0.1, 1e-12), (0.05, 1e-23), (1.5, 1e-12), (0.1, 1e-30)]
)
def test_a_pair_of_little_probability_may_be_wider_than_the_spike(alpha, end):
    fit = tt.Stable.fit([], censored=[(-end, end)], alpha=alpha, beta=0, loc=0, scale=1)
    assert fit.log_likelihood == pytest.approx(fit.law.logcdf(-end, end), abs=1e-8)
