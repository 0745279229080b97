"""The staircase's table against the density, without sampling; and its rare paths alone."""

import numpy as np
import pytest

import cases
import cover
import long_run
import tailtiles as tt
from tailtiles._native import core, probe
from words import ScriptedWords

SHAPES = [
    *[(alpha, 0) for alpha in (0.02, 0.1, 0.3, 1, 1.5, 1.999, 2 - 1e-15, 2)],
    *[(alpha, 1) for alpha in (0.05, 0.3, 0.5, 0.7, 0.71, 0.9, 1, 1 + 1e-9, 1.01, 1.3, 1.9)],
    *[(0.3, -0.999), (0.6, 1 - 1e-15), (0.8, 1 - 1e-9), (1, 1e-9), (1 - 1e-12, 0.5), (1.5, 0.3)],
    *[(alpha, None) for alpha in (0.02, 0.05, 0.5, 0.8, 0.999, 1 - 1e-15, 1)],
]


def check(alpha, beta):
    proof = cover.prove(alpha, beta)
    assert proof.clearance > 0, (alpha, beta)
    assert proof.area_error < 1e-13
    assert proof.cdf_error < 1e-11, (alpha, beta)


@pytest.mark.parametrize(("alpha", "beta"), SHAPES)
def test_the_envelope_is_above_the_density_and_the_table_adds_up(alpha, beta):
    check(alpha, beta)
    table = probe.staircase_table(
        core.Staircase("Mittag-Leffler" if beta is None else "S0", alpha, beta or 0)
    )
    assert table["bytes"] < 2e6
    assert not table["is_empty"]
    assert 1 <= table["area"][[0, table["left_rows"]]].sum() / table["unit"] < 1.002


def test_random_shapes(effort, rng):
    for _ in range(25 * effort):
        params = cases.random_law(rng)["params"]
        check(params["alpha"], params.get("beta"))


@pytest.mark.parametrize(
    "law",
    [
        tt.Stable(1.5, 0.5),
        tt.Stable(2).truncate(low=30),
        tt.Stable(2).truncate(50, 50 + 2e-6),
        tt.MittagLeffler(0.6).truncate(high=3),
    ],
    ids=repr,
)
def test_heights_over_the_squeeze_are_judged_by_the_density(law, rng):
    """Each height is the greatest, or else 0. Only those of 0 can be under the density."""
    words = rng.integers(2**64, size=(300, 3), dtype=np.uint64)
    words[:, 0] |= np.uint64(4095)
    words[:, 1] = 2**64 - 1
    words[:, 2] &= ~np.uint64(4095)
    x, y = (
        law.sample(300, rng=ScriptedWords(w.ravel().tolist()).generator, method="staircase")
        for w in (words, words[:, 2])
    )
    np.testing.assert_array_equal(x, y)


@pytest.mark.parametrize(
    ("law", "side"),
    [
        (tt.Stable(0.02, 0.5, scale=1e-100), 1),
        (tt.Stable(0.02).truncate(-1e200, 1e250), -1),
        (tt.MittagLeffler(0.02), 1),
        (tt.MittagLeffler(0.02).truncate(low=1e-200), -1),
    ],
    ids=repr,
)
def test_what_lies_beyond_the_steps(law, side, rng):
    """It holds about 1e-4 of these laws."""
    x = law.sample(4 * 10**6, rng=rng, method="staircase")
    levels = np.array([1e-5, 3e-5, 6e-5, 1e-4, 2e-4, 4e-4, 1e-3])
    edges = (law.isf(levels)[::-1] if side > 0 else law.ppf(levels)).clip(-1e308, 1e308)
    edges = np.unique(edges[edges != 0])
    assert cases.chi_square(x, edges, np.diff([0, *law.cdf(edges), 1])) > cases.SIGNIFICANCE


def test_long_run_in_brief():
    result = long_run.run(tt.Stable(1.5, 0.5), "staircase", 10**7, seed=1)
    assert result.p_value > cases.SIGNIFICANCE
