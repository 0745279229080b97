"""Draws against the oracle's probabilities."""

import numpy as np
import pytest

import cases
import oracle
import tailtiles as tt

ROWS = cases.REGIONS + cases.table("random_regions")
DRAWS = {"tiles": 10**6, "ziggurat": 10**7}


@pytest.mark.parametrize("method", cases.METHODS)
@pytest.mark.parametrize(
    "row", cases.REGIONS + cases.slow(ROWS[len(cases.REGIONS) :]), ids=cases.label
)
def test_tabled_regions(row, method):
    size = DRAWS[method] if row in cases.REGIONS else 10**6
    x = cases.function(row)(
        **row["params"], intervals=row["intervals"], size=size, rng=ROWS.index(row), method=method
    )
    assert cases.fits_row(x, row)


def test_fresh_regions_against_the_oracle(effort):
    rng = np.random.default_rng(2)
    for _ in range(2 * effort):
        row = cases.random_region(rng)
        row |= oracle.region_values(row)
        assert cases.error(cases.law(row).log_mass, row["log_mass"]) < 1e-12
        for method in cases.METHODS:
            assert cases.fits_row(cases.law(row).sample(10**6, rng=rng, method=method), row), row


def test_many_regions_against_their_cdf(effort):
    rng = np.random.default_rng(3)
    for _ in range(100 * effort):
        row = cases.random_region(rng)
        law = cases.law(row)
        row["probabilities"] = np.diff([0, *law.cdf(row["edges"]), 1])
        for method in cases.METHODS:
            assert cases.fits_row(law.sample(300_000, rng=rng, method=method), row), row


@pytest.mark.parametrize("method", cases.METHODS)
@pytest.mark.parametrize(
    ("index", "wrong"),
    [
        (1, {"alpha": 1.78}),
        (2, {"scale": 1.01}),
        (3, {"beta": 0.52}),
        (22, {"alpha": 1.21}),
        (53, {"alpha": 0.89}),
    ],
)
def test_a_slightly_wrong_law_fails(index, wrong, method, rng):
    row = cases.REGIONS[index]
    x = cases.law(row | {"params": row["params"] | wrong}).sample(10**6, rng=rng, method=method)
    assert not cases.fits_row(x, row)


@pytest.mark.parametrize("method", cases.METHODS)
@pytest.mark.parametrize("law", [tt.Stable(1.5, 0.3), tt.MittagLeffler(0.7)], ids=repr)
def test_ten_thousand_intervals(law, method, rng):
    starts = np.linspace(0.01, 20, 10_000) - (10 if isinstance(law, tt.Stable) else 0)
    intervals = np.stack([starts, starts + rng.uniform(1e-4, 1.5e-3, len(starts))], axis=1)
    x = law.truncate(intervals=rng.permutation(intervals)).sample(10**6, rng=rng, method=method)
    masses = law.cdf(intervals[:, 1]) - law.cdf(intervals[:, 0])
    row = {"intervals": intervals, "edges": intervals[99:-1:100, 1]}
    assert cases.fits_row(x, row | {"probabilities": masses.reshape(100, -1).sum(1) / masses.sum()})
    low, high = intervals[np.searchsorted(starts, x, "right") - 1].T
    assert cases.uniformity(((x - low) / (high - low))[abs(x) > 1][:100_000]) > cases.SIGNIFICANCE


@pytest.mark.parametrize("method", cases.METHODS)
def test_successive_draws_are_independent(method, rng):
    law = tt.Stable(1.5, 0.5).truncate(intervals=[(-np.inf, -3), (1, 1.01), (4, np.inf)])
    bins = np.searchsorted(
        law.ppf(np.arange(1, 10) / 10), law.sample(2 * 10**6, rng=rng, method=method)
    )
    pairs = 10 * bins[::2] + bins[1::2]
    assert cases.chi_square(pairs, np.arange(99) + 0.5, np.full(100, 0.01)) > cases.SIGNIFICANCE
