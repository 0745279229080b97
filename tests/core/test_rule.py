"""The trapezoid rule that all the points of a shape share, and its seams with the quadrature."""

import math

import numpy as np
import pytest

import cases
import tailtiles as tt

LOGS = "logpdf", "logcdf", "logsf"
LONG = 128
TARGET = 1e-13


def s0(alpha, beta, **others):
    return tt.Stable(alpha, beta, parameterization="S0", **others)


@pytest.mark.parametrize("length", [1, 2, 50, LONG - 1, LONG, 250, 2000])
def test_the_oracle_on_both_sides_of_each_seam(length):
    for row in cases.table("seam_points"):
        law, x = cases.whole_law(row), np.full(length, row["x"])
        for key in LOGS:
            assert cases.error(getattr(law, key)(x), row[key]) < TARGET, (row, key)


SHAPES = [
    *(s0(alpha, beta) for alpha in (0.99, 1, 1 + 1e-9, 1.0105, 1.1) for beta in (0, 0.03, 0.6, 1)),
    *(s0(alpha, beta) for alpha in (4 / 3, 1.7, 2 - 1e-9, 2) for beta in (0.3, 1 - 1e-9, 1)),
    *(tt.Stable(alpha, beta) for alpha in (0.02, 0.3, 0.75) for beta in (0, 1 - 1e-9, 1)),
    *(tt.MittagLeffler(alpha) for alpha in (0.005, 0.0105, 0.25, 0.8, 1 - 1e-9, 1)),
]


def across(law, rng, count):
    """Points from the bulk to beyond the rule's reach in both tails, and down to z = 0."""
    q = np.r_[rng.random(count), 10 ** rng.uniform(-6, 0, count), 10 ** rng.uniform(-40, 0, count)]
    near_zero = float(law._branches.zero) + rng.choice([-1, 1], len(q)) * q
    x, (first, last) = np.r_[law.ppf(q), law.isf(q), near_zero], law.support()
    return x[(first < x) & (x < last)]


def assert_agrees_with_quadrature(law, x):
    """A region's mass never comes from the rule."""
    x = x[law.logpdf(x) > -1e7]  # the rule ends at -1.6e5
    below = [law.truncate(high=one).log_mass for one in x.tolist()]
    above = [law.truncate(low=one).log_mass for one in x.tolist()]
    for function, want in (law.logcdf, below), (law.logsf, above):
        assert cases.error([function(one) for one in x.tolist()], want) < TARGET, law
        assert cases.error(function(np.tile(x, LONG))[: len(x)], want) < TARGET, law


@pytest.mark.parametrize("law", SHAPES, ids=cases.name)
def test_tails_agree_with_the_quadrature(law, rng, effort):
    assert_agrees_with_quadrature(law, across(law, rng, 15 * effort))


def test_random_laws_agree_with_the_quadrature(rng, effort):
    for _ in range(100 * effort):
        law = cases.whole_law(cases.random_law(rng))
        assert_agrees_with_quadrature(law, across(law, rng, 3))


@pytest.mark.parametrize("law", SHAPES, ids=cases.name)
def test_thin_intervals_agree_with_the_quadrature(law, rng):
    x = across(law, rng, 4)
    x = x[(law.logpdf(x) > -200) & (abs(x) > 1e-300) & (abs(x) < 1e300)]
    y = np.minimum(x + abs(x) * 10 ** rng.uniform(-14, -1, len(x)), law.support()[1])
    want = [law.truncate(low, high).log_mass for low, high in zip(x, y, strict=True)]
    assert cases.error(law.logcdf(x, y), want) < 1e-12


@pytest.mark.parametrize("law", SHAPES, ids=cases.name)
def test_a_value_depends_on_its_x_and_on_whether_the_array_is_long(law, rng):
    x = rng.permutation(across(law, rng, 30))
    for name in "logpdf", "logsf":
        alone = [getattr(law.truncate(), name)(one) for one in x[:20].tolist()]
        used = law.truncate()
        long = getattr(used, name)(np.tile(x, 2))
        np.testing.assert_array_equal(getattr(used, name)(x[: LONG - 1])[:20], alone)
        reversed_order = np.resize(x[19::-1], LONG)
        np.testing.assert_array_equal(
            getattr(law.truncate(), name)(reversed_order)[:20], long[19::-1]
        )


# Each path crosses a change of step, of form, or of method, as its parameter passes 0.
PATHS = {
    "alpha = 1": lambda d: s0(1 + d, 0.5),
    "alpha = 1, symmetric": lambda d: s0(1 + d, 0),
    "alpha = 1, beta = 0": lambda d: s0(1, d),
    "alpha = 1, Landau": lambda d: s0(1 + d, 1),
    "the steepest rule": lambda d: s0(96 / 95 + d, 0.01),
    "a second step": lambda d: s0(4 / 3 + d, 0.3),
    "the least step": lambda d: s0(0.5 + d, 0.3),
    "the centred form": lambda d: s0(1 + 2 / np.pi * math.atan(0.7 / 8) + d, 0.7),
    "the bulk's move": lambda d: s0(1 + 2 / np.pi * math.atan(0.7 / 2) + d, 0.7),
    "beta = 0": lambda d: s0(1.7, d),
    "loc": lambda d: s0(1.7, 0.3, loc=d),
    "scale": lambda d: s0(1.2, -0.9, scale=1 + d),
    "Mittag-Leffler, a second step": lambda d: tt.MittagLeffler(0.25 + d),
    "Mittag-Leffler, the steepest rule": lambda d: tt.MittagLeffler(1 / 96 + d / 10),
}
# These end on a boundary, where a branch turns light.
ENDS = {
    "alpha = 2": lambda d: s0(2 - d, 0.3),
    "beta = 1": lambda d: s0(1.5, 1 - d),
    "Mittag-Leffler, alpha = 1": lambda d: tt.MittagLeffler(1 - d),
}


@pytest.mark.parametrize("name", PATHS | ENDS)
@pytest.mark.parametrize("length", [LONG - 3, 5000])
def test_the_log_likelihood_is_smooth_across_the_seams(name, length):
    path = (PATHS | ENDS)[name]
    x = path(0).sample(5000, low=-1e300, high=1e300, rng=1)
    x = np.where(x == 0, 1e-300, x).reshape(-1, length)  # a tiny alpha's draws may underflow
    steps = np.linspace(-1e-6, 1e-6, 11) if name in PATHS else np.linspace(0, 1e-9, 11)
    steps = np.round(steps * 2.0**50) / 2.0**50  # so that the parameters are not rounded
    at_0 = [path(0).logpdf(row) for row in x]
    laws = [path(step) for step in steps]
    sums = [math.fsum(np.ravel([law.logpdf(row) for row in x]) - np.ravel(at_0)) for law in laws]
    roughness = abs(np.polynomial.Chebyshev.fit(steps, sums, 3)(steps) - sums).max()
    print(f"{name}: {roughness:.1e}")
    assert roughness < 1e-11
