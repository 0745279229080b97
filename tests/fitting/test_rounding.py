"""Rounded and binned data: counts for pairs, the advice, and the warning of a coarse grid."""

import collections
import itertools
import re

import numpy as np
import pandas as pd
import pytest

import tailtiles as tt
from tailtiles._fitting.data import containers

inf = np.inf
WAITS = tt.MittagLeffler(0.8, scale=3).sample(20_000, rng=1)
EDGES = np.array([0, 0.5, 1, 2, 4, 8, 30, 1e7, inf])
COUNTS, BINS = np.histogram(WAITS[:500], EDGES)[0], np.c_[EDGES[:-1], EDGES[1:]]


def summary(fit):
    return fit.law, fit.log_likelihood, fit.standard_errors, str(fit)


def test_a_histogram_equals_its_repeats_in_any_container():
    assert 0 in COUNTS
    want = summary(tt.MittagLeffler.fit([], censored=BINS.repeat(COUNTS, axis=0)))
    index = pd.IntervalIndex.from_breaks(EDGES)
    for bins in (
        BINS,
        zip(*BINS.T, strict=True),
        (pair for pair in itertools.pairwise(EDGES)),
        pd.DataFrame(BINS, columns=["left", "right"]),
        index,
        index.array,
        pd.Series(index),
        list(index),
    ):
        assert summary(tt.MittagLeffler.fit([], censored=bins, weights=COUNTS)) == want
    cut = pd.cut(pd.Series(WAITS[:500]), EDGES)
    table, counter = cut.value_counts(), collections.Counter(cut)
    for bins, counts in (cut, None), (table.index, table), (counter.keys(), counter.values()):
        assert summary(tt.MittagLeffler.fit([], censored=bins, weights=counts)) == want


def test_weights_as_long_as_data_count_each_pair_once():
    x, pairs, counts = WAITS[:30], [(1, 2), (5, inf)], 1 + np.arange(30) % 3
    fits = [
        tt.MittagLeffler.fit(x, censored=pairs, weights=weights)
        for weights in (counts, [*counts, 1, 1])
    ]
    assert summary(fits[0]) == summary(fits[1])
    with pytest.raises(ValueError, match=r"as long as data, 30, or.* 32 .*got 2"):
        tt.MittagLeffler.fit(x, censored=pairs, weights=[1, 1])
    with pytest.raises(ValueError, match=r"weights\[31\].*negative"):
        tt.MittagLeffler.fit(x, censored=pairs, weights=[*counts, 1, -1])


def test_an_empty_bin_may_lie_outside_the_region():
    counts = np.r_[0, COUNTS[1:]]
    with_empty = tt.MittagLeffler.fit([], censored=BINS, weights=counts, low=0.5)
    without = tt.MittagLeffler.fit([], censored=BINS[1:], weights=counts[1:], low=0.5)
    assert summary(with_empty) == summary(without)


def test_a_value_that_missed_every_bin():
    with pytest.raises(ValueError, match=r"censored\[1\].*missing"):
        tt.MittagLeffler.fit([], censored=pd.cut([1, 99, 3], [0, 2, 4]))


def test_an_iterator_that_never_ends(monkeypatch):
    monkeypatch.setattr(containers, "MOST_ITEMS", 100)
    with pytest.raises(ValueError, match="censored is an iterator of more than 100"):
        tt.MittagLeffler.fit([], censored=itertools.repeat((1, 2)))


@pytest.mark.parametrize(("rounded", "way"), [(np.floor, "down"), (np.round, "nearest")])
@pytest.mark.parametrize("step", [1, 0.25])
def test_the_advice_on_zeros_gives_the_truth(rounded, way, step):
    x = rounded(WAITS / step) * step
    with pytest.raises(ValueError, match=r"every wait was rounded.*censor all") as caught:
        tt.MittagLeffler.fit(x)
    code = re.search(rf"censored=(np\.c_\[[^]]*\]) if [a-z ]*{way}", str(caught.value))[1]
    fit = tt.MittagLeffler.fit([], censored=eval(code, {"np": np, "x": x}))
    for name, truth in ("alpha", 0.8), ("scale", 3):
        assert abs(getattr(fit.law, name) - truth) < 3 * fit.standard_errors[name]


def test_censoring_the_zeros_alone_is_warned_of():
    x = np.floor(WAITS)
    with pytest.warns(RuntimeWarning, match=r"grid of step 1,.*np.c_\[x, x \+ 1\]") as caught:
        fit = tt.MittagLeffler.fit(x[x > 0], censored=[(0, 1)] * np.sum(x == 0))
    assert caught[0].filename == __file__
    assert "Warning: the data lie on a grid" in str(fit)


def test_coarse_grids_of_waits_are_warned_of():
    x = np.ceil(WAITS * 10) / 10
    values, counts = np.unique(x, return_counts=True)
    for arguments in (
        {"data": x.astype("f4")},
        {"data": values, "weights": counts},
        {"data": np.r_[x, WAITS[:50]]},
        {"data": x[x > 0.2], "low": np.linspace(0.19, 0.2, np.sum(x > 0.2))},
        {"data": np.floor(tt.MittagLeffler(1).sample(5000, rng=1) * 10) / 10, "alpha": 1},
    ):
        with pytest.warns(RuntimeWarning, match=r"grid of step 0\.1,"):
            tt.MittagLeffler.fit(**arguments)


def test_the_warning_gives_the_size_of_the_bias():
    x = 1000.5 + np.round(tt.Stable(1.7, scale=1.6).sample(20_000, rng=1))
    with pytest.warns(RuntimeWarning, match="grid of step 1,") as caught:
        exact = tt.Stable.fit(x, beta=0)
    binned = tt.Stable.fit([], censored=np.c_[x - 0.5, x + 0.5], beta=0)
    bias = (exact.law.scale - binned.law.scale) / exact.standard_errors["scale"]
    said = re.search(r"([\d.]+) if they were rounded to the nearest", str(caught[0].message))[1]
    assert float(said) == pytest.approx(bias, rel=0.15)


def test_fine_grids_and_repeats_off_any_grid_are_not_warned_of():
    x = tt.Stable(1.5).sample(5000, rng=1)
    fits = [
        tt.Stable.fit(x.round(1)),
        tt.Stable.fit(x[:300], weights=[50] * 300),
        tt.MittagLeffler.fit(np.ceil(WAITS * 1e4)),
    ]
    assert not any("Warning" in str(fit) for fit in fits)


def test_ties_from_rows_that_were_filled_forward():
    days = pd.bdate_range("2020", periods=500)
    prices = pd.Series(np.cumsum(tt.Stable(1.65).sample(500, rng=1)), days)
    with pytest.raises(ValueError, match=r"ties.*equal 0\.0.*filled.*drop those rows"):
        tt.Stable.fit(prices.asfreq("D").ffill().diff().dropna())
