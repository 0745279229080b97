"""Whole tables of observations: equal ends, SciPy's CensoredData, and histograms."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tailtiles as tt

inf = np.inf
WAITS = tt.MittagLeffler(0.7, scale=3).sample(200, rng=1)
LEFT = np.select([WAITS > 20, WAITS < 0.1, WAITS // 1 == 2], [20, -inf, 2], WAITS)
RIGHT = np.select([WAITS > 20, WAITS < 0.1, WAITS // 1 == 2], [inf, 0.1, 3], WAITS)
TABLE, IS_EXACT = np.c_[LEFT, RIGHT], LEFT == RIGHT


def assert_same(fit, other):
    assert pickle.dumps(fit) == pickle.dumps(other)


@pytest.mark.parametrize("names", [[], ["weights"], ["low"], ["weights", "low", "high"]], ids=str)
@pytest.mark.parametrize("in_data", [0, 3])
def test_equal_ends_are_exact_values(names, in_data):
    own = {"weights": np.arange(200) % 3, "low": WAITS.clip(max=1) / 99, "high": WAITS + 1e4}
    apart = np.argsort(~IS_EXACT, kind="stable")
    want = tt.MittagLeffler.fit(
        WAITS[IS_EXACT], censored=TABLE[~IS_EXACT], **{name: own[name][apart] for name in names}
    )
    order = np.r_[apart[:in_data], np.delete(np.arange(200), apart[:in_data])]
    got = tt.MittagLeffler.fit(
        WAITS[order[:in_data]],
        censored=pd.DataFrame(TABLE[order[in_data:]]),
        **{name: own[name][order] for name in names},
    )
    assert_same(got, want)


def test_equal_ends_are_checked_as_values_are():
    with pytest.raises(ValueError, match=r"censored\[200\] is \(0.0, 0.0\).*wait of 0"):
        tt.MittagLeffler.fit([], censored=[*TABLE, (0, 0)])
    with pytest.raises(ValueError, match=r"censored\[1\].*own bounds"):
        tt.MittagLeffler.fit([], censored=[(1, 1), (2, 2), (3, 4)], low=[1, 2.5, 0])
    on_the_bound = tt.MittagLeffler.fit([], censored=[(1, 1), (3, 3)], low=1, alpha=1)
    assert on_the_bound.law.scale == 1


def test_censored_data():
    want = tt.MittagLeffler.fit([], censored=TABLE, high=1e6)
    data = stats.CensoredData.interval_censored(LEFT, RIGHT)
    assert_same(tt.MittagLeffler.fit(data, high=1e6), want)
    some = stats.CensoredData(interval=TABLE[:150])
    assert_same(tt.MittagLeffler.fit(some, censored=TABLE[150:], high=1e6), want)
    assert_same(
        tt.MittagLeffler.fit(stats.CensoredData(WAITS), low=WAITS / 9),
        tt.MittagLeffler.fit(WAITS, low=WAITS / 9),
    )
    with pytest.raises(ValueError, match=r"an observation is \(3.0, inf\).*outside the region"):
        tt.MittagLeffler.fit(stats.CensoredData([1, 2], right=[3]), high=2.5)


@pytest.mark.parametrize("name", ["weights", "low", "high"])
def test_censored_data_has_lost_the_order_of_its_rows(name):
    with pytest.raises(ValueError, match=f"{name} cannot be an array beside CensoredData"):
        tt.MittagLeffler.fit(stats.CensoredData(interval=TABLE), **{name: WAITS})


def test_a_histogram_with_a_finite_range():
    x = stats.landau.rvs(50, 4, 20_000, random_state=1)
    counts, edges = np.histogram(x, np.arange(30, 150, 2))
    bins = np.c_[edges[:-1], edges[1:]]
    arguments = {"data": [], "censored": bins, "weights": counts, "parameterization": "S0"}
    with pytest.warns(RuntimeWarning, match="above 148.*give low=30.0, high=148.0") as caught:
        biased = tt.Stable.fit(**arguments)
    assert caught[0].filename == __file__
    assert f"about {counts.sum() * biased.law.sf(148):,.0f} above" in str(biased)
    fit = tt.Stable.fit(**arguments, low=30, high=148)
    assert abs(fit.law.alpha - 1) < 3 * fit.standard_errors["alpha"] < biased.law.alpha - 1
    # An empty bin says that nothing was left out.
    arguments |= {"censored": [*bins, (148, inf)], "weights": [*counts, 0]}
    assert tt.Stable.fit(**arguments).law == biased.law


@pytest.mark.parametrize("low", [0.5, [0.5, 0.7, 0.9]], ids=str)
def test_a_histogram_is_judged_within_its_truncation(low):
    bins, law = [(0.5, 2), (2, 5), (5, 20)], {"alpha": 0.7, "scale": 3}
    with pytest.warns(RuntimeWarning, match=r"expects about \d+ above 20\."):
        tt.MittagLeffler.fit([], censored=bins, weights=[90] * 3, low=low, **law)
    fit = tt.MittagLeffler.fit([], censored=bins, weights=[90] * 3, low=low, high=20, **law)
    assert "Warning" not in str(fit)


def test_the_bins_of_xarray():
    xarray = pytest.importorskip("xarray", exc_type=ImportError)
    waits, edges = xarray.DataArray(WAITS, dims="row", name="wait"), [0, 1, 2, 5, 20, inf]
    counts = waits.groupby_bins(waits, edges).count()
    want = tt.MittagLeffler.fit([], censored=pd.cut(WAITS, edges))
    for bins in counts["wait_bins"], counts["wait_bins"].values, counts.indexes["wait_bins"]:
        assert_same(tt.MittagLeffler.fit([], censored=bins, weights=counts), want)
