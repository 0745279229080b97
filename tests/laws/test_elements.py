"""Arrays of parameters and bounds, tested by the probability integral transform."""

import numpy as np
import pandas as pd
import pytest

import cases
import tailtiles as tt


@pytest.mark.parametrize("row", cases.REGIONS, ids=cases.label)
def test_reference_regions(row, rng):
    params = row["params"] | {"alpha": np.full(50_000, row["params"]["alpha"])}
    (low, high), *others = row["intervals"]
    region = {"intervals": row["intervals"]} if others else {"low": low, "high": high}
    x = cases.function(row)(**params, **region, rng=rng)
    merged = np.add.reduceat(row["probabilities"], [0, *range(2, len(row["edges"]))])
    assert cases.fits_row(x, row | {"edges": row["edges"][1:-1], "probabilities": merged})


@pytest.mark.parametrize("family", ["S1", *cases.slow(["S0", None])])
@pytest.mark.parametrize("truncated", [False, True])
def test_every_element_has_its_own_law(family, truncated, rng):
    """300 laws, each at 200 places in the array."""
    rows = []
    while len(rows) < 300:
        row = cases.random_region(rng)
        if row["params"].get("parameterization") == family and len(row["intervals"]) == 1:
            rows.append(
                row if truncated and len(rows) % 5 else row | {"intervals": [[-np.inf, np.inf]]}
            )
    laws = [cases.law(row) for row in rows]
    names = ("alpha", "beta", "loc", "scale") if family else ("alpha", "scale")
    arguments = {name: [getattr(law, name) for law in laws] for name in names}
    arguments |= {"parameterization": family} if family else {}
    low, high = np.array([row["intervals"][0] for row in rows]).T
    x = cases.function(rows[0])(**arguments, low=low, high=high, size=(200, 300), rng=rng)
    assert np.all((low <= x) & (x <= high))
    # A draw stands for the values that round to it.
    below, above = (
        np.array([law.cdf(np.nextafter(y, side)) for law, y in zip(laws, x.T, strict=True)])
        for side in (-np.inf, np.inf)
    )
    p = below + rng.random(below.shape) * (above - below)
    assert cases.uniformity(p.ravel()) > cases.SIGNIFICANCE
    assert abs(p.mean(axis=1) - 0.5).max() < 5.5 / np.sqrt(12 * 200)


@pytest.mark.parametrize("parameterization", ["S0", "S1"])
@pytest.mark.parametrize(
    ("alpha", "beta"),
    [(0.2, 1), (0.6, -1), (0.97, 0.9), (1 - 1e-9, -1), (1, 0.4), (1 + 1e-9, 0.3), (1.5, 1)],
)
def test_whole_laws(alpha, beta, parameterization, rng):
    arguments = {"loc": 1, "scale": 3, "parameterization": parameterization}
    law = tt.Stable(alpha, beta, **arguments)
    x = tt.stable(np.full(300_000, alpha), beta, **arguments, rng=rng)
    assert cases.fits_row(
        x,
        {
            "intervals": law.intervals,
            "edges": law.ppf(cases.LEVELS),
            "probabilities": np.diff([0, *cases.LEVELS, 1]),
        },
    )


def test_censored_data(rng):
    count = 30_000
    loc, low = rng.normal(size=count), 10 ** rng.uniform(-1, 30, count)
    high = np.where(rng.random(count) < 0.5, np.inf, low * rng.uniform(1.001, 5, count))
    x = tt.stable(1.6, 0.3, loc=loc, low=low, high=high, rng=rng)
    first, drawn, last = (tt.Stable(1.6, 0.3).sf(y - loc) for y in (low, x, high))
    assert cases.uniformity((first - drawn) / (first - last)) > cases.SIGNIFICANCE


def test_any_kind_of_array():
    values = np.array([0.5, 1, 1.5, 2])
    clean = tt.stable(values, low=values, rng=1)
    strided = np.repeat(values, 2)[::2]
    for odd in (
        values.tolist(),
        tuple(values),
        values.astype(np.float32),
        values.astype(">f8"),
        strided,
        pd.Series(values, index=[3, 2, 1, 0]),
    ):
        np.testing.assert_array_equal(tt.stable(odd, low=odd, rng=1), clean)


def test_broadcasting(rng):
    assert tt.stable([1.5], rng=rng).shape == (1,)
    assert tt.stable([[1], [2]], [0, 0.5, 1], rng=rng).shape == (2, 3)
    assert tt.mittag_leffler([0.5, 1], size=(3, 2), rng=rng).shape == (3, 2)
    assert tt.stable([], rng=rng).shape == (0,)
    out, low = np.empty((2, 3), order="F"), np.arange(6).reshape(2, 3)
    assert tt.stable(1.5, low=low, high=low + 1, out=out, rng=1) is out
    np.testing.assert_array_equal(out, tt.stable(1.5, low=low, high=low + 1, rng=1))
    np.testing.assert_array_equal(np.floor(out), low)


def test_out_may_be_an_argument():
    low = np.arange(10_000.0)
    want = tt.stable(1.5, low=low[::-1], rng=1)
    np.testing.assert_array_equal(tt.stable(1.5, low=low[::-1], out=low, rng=1), want)


def test_splitting_the_arrays_changes_nothing(rng):
    alpha = rng.choice([0.6, 0.99, 1, 1.7], 9000)
    low = np.where(rng.random(9000) < 0.02, 5, -np.inf)
    whole, split = np.random.default_rng(2), np.random.default_rng(2)
    parts = [
        tt.stable(alpha[s], 0.5, low=low[s], rng=split)
        for s in np.split(np.arange(9000), [1, 3, 130, 5000])
    ]
    np.testing.assert_array_equal(np.concatenate(parts), tt.stable(alpha, 0.5, low=low, rng=whole))
    assert whole.bit_generator.state == split.bit_generator.state


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("alpha", 3, "alpha must be in"),
        ("alpha", 1e-9, "alpha must be at least"),
        ("beta", np.nan, "beta"),
        ("loc", 1e308, "loc"),
        ("scale", -1, "scale"),
        ("low", 9, "low < high"),
        ("low", np.nan, "NaN"),
        ("high", -1, "support"),
    ],
)
def test_one_bad_element(name, value, message, rng):
    arguments = {"alpha": 0.5, "beta": 1, "loc": 0, "scale": 1, "low": -2, "high": 5}
    arguments[name] = np.full((3, 5000), float(arguments[name]))
    arguments[name][2, 4321] = value
    state, out = rng.bit_generator.state, np.zeros((3, 5000))
    with pytest.raises(ValueError, match=rf"at index \(2, 4321\): .*{message}"):
        tt.stable(**arguments, rng=rng, out=out)
    assert rng.bit_generator.state == state
    assert not out.any()


def test_bad_calls():
    with pytest.raises(ValueError, match=r"alpha \(2,\), low \(3,\)"):
        tt.stable([1, 2], low=[1, 2, 3])
    with pytest.raises(ValueError, match="shape of size"):
        tt.stable([[1], [2]], size=3)
    with pytest.raises(ValueError, match="shape of size"):
        tt.stable([1, 2], size=())
    with pytest.raises(ValueError, match="method must be 'tiles'"):
        tt.stable([1, 2], method="ziggurat")
    with pytest.raises(ValueError, match=r"at index 1: .*support"):
        tt.stable(0.5, [0, 1], intervals=[(-3, -2)])


@pytest.mark.parametrize("laws", [2, 90, 300])
@pytest.mark.parametrize("region", [{"low": 3}, {"intervals": np.arange(120).reshape(-1, 2)}])
def test_reused_tilings_give_the_bits_of_new_ones(laws, region, rng):
    index = np.r_[np.tile(np.arange(laws), 3), rng.integers(laws, size=500)]
    columns = 1.1 + index % 3 / 4, index % 2 / 2, index // 6
    whole, split = np.random.default_rng(2), np.random.default_rng(2)
    x = tt.stable(*columns[:2], loc=columns[2], **region, rng=whole)
    for got, alpha, beta, loc in zip(x, *columns, strict=True):
        assert got == tt.stable([alpha], beta, loc=loc, **region, rng=split)[0]
