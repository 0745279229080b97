"""Isotropic vectors follow their law: in length, in direction, and as a whole."""

from math import inf

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import lengths
import tailtiles as tt
from tailtiles import IsotropicStable as Isotropic

NEARLY_2 = 2 - 1e-15
LEAST_P = 1e-4


def slow(*laws):
    return [pytest.param(law, marks=pytest.mark.slow) for law in laws]


COMMON = [
    *(Isotropic(alpha, 2) for alpha in (2, NEARLY_2, 1.5, 1, 0.25, 0.2, 0.1, 0.01)),
    *(Isotropic(alpha, dim) for alpha, dim in ((1.5, 1), (0.1, 1), (1.9, 7), (0.5, 8), (1, 33))),
    Isotropic(1.5, 3, scale=0.1).truncate(high=1),
    Isotropic(1.5, 2).truncate(low=1.5),
    Isotropic(2, 5).truncate(2, 4),
    Isotropic(1, 3).truncate(intervals=[(-inf, 1), (2, 3), (10, inf)]),
    # The squares of these coordinates overflow or underflow.
    Isotropic(1.5, 3, scale=1e-300).truncate(high=3e-300),
    Isotropic(1.5, 3, scale=1e300).truncate(low=2e300),
    # So would the one-sided variable of index alpha / 2.
    Isotropic(0.002, 3).truncate(1e-290, 1e290),
    Isotropic(0.002, 2, scale=1e-200).truncate(1e-290, 1e290),
    Isotropic(0.1, 2, scale=1e306).truncate(high=1e306),
]
RARE = [
    Isotropic(1.5, 3).truncate(low=1e30),
    Isotropic(2, 2).truncate(high=1e-5),
    Isotropic(2, 1).truncate(low=50),
    Isotropic(1, 3).truncate(5, 5 + 1e-6),
    Isotropic(1, 2).truncate(intervals=[(0, 1e-10), (1e20, inf)]),
    *slow(
        Isotropic(NEARLY_2, 3).truncate(low=12.7),  # half normal, and half a power law
        Isotropic(0.1, 3).truncate(low=1e200),
        Isotropic(0.1, 2).truncate(high=1e-30),
        Isotropic(0.24, 7).truncate(high=1e-9),
        Isotropic(0.25, 2).truncate(low=1e270),
        Isotropic(0.001, 2).truncate(1e100, 1e250),
        Isotropic(1e-7, 3).truncate(1e-200, 1e200),
        Isotropic(0.1, 2, scale=1e-320).truncate(low=1),
        Isotropic(1, 2).truncate(intervals=[(k, k + 0.01) for k in range(1, 5)]),
        Isotropic(0.5, 3, scale=1e-300).truncate(low=1e100),
        Isotropic(0.1, 3, scale=1e-300).truncate(1e100, 1e200),
        Isotropic(1.5, 3, scale=1e-300).truncate(high=1e-301),
        Isotropic(1.5, 3, scale=1e290).truncate(1e299, 1e300),
        Isotropic(1.5, 2, scale=1e300).truncate(high=1e200),
        Isotropic(1.5, 3).truncate(low=1e180),
        Isotropic(1.5, 3).truncate(high=1e-90),
        Isotropic(1.5, 3).truncate(2.1, 2.3),  # across the cut between the two maps
        Isotropic(1.5, 3).truncate(1e30, 1.000001e30),
        Isotropic(1.5, 3).truncate(intervals=[(0, 1e-200), (1e9, inf)]),  # one part is nothing
        Isotropic(1.5, 3).truncate(intervals=[(0.1, 0.2), (1, 1.001), (30, 40), (100, inf)]),
        Isotropic(1.5, 1).truncate(intervals=[(0, 1e-30), (1e20, inf)]),
        Isotropic(0.5, 1).truncate(high=1e-250),
        Isotropic(NEARLY_2, 2).truncate(low=1e30),
        Isotropic(NEARLY_2, 5).truncate(high=1e-9),
        Isotropic(2, 3).truncate(low=45),
        Isotropic(2, 3).truncate(intervals=[(0, 1e-3), (100, inf)]),
        Isotropic(2, 50).truncate(high=1),
        Isotropic(1, 50).truncate(high=0.5),
    ),
]
# Too many coordinates to draw often. Their lengths are drawn alone.
WIDE = [
    Isotropic(2, 10**6).truncate(low=1420),
    *slow(
        Isotropic(2, 10**6).truncate(high=1412),
        Isotropic(1, 10**6).truncate(high=100),
        Isotropic(1, 10**6).truncate(low=1e30),
        Isotropic(0.1, 10**6).truncate(low=1e40),
        Isotropic(1, 3072).truncate(60, 60.001),
    ),
]


def check_region(law, r):
    lows, highs = np.array(law.intervals).T
    is_inside = (r[:, None] >= lows * (1 - 1e-15)) & (r[:, None] <= highs * (1 + 1e-15))
    assert is_inside.any(axis=1).all()


@pytest.mark.parametrize("law", COMMON + RARE, ids=repr)
def test_lengths_and_directions(law):
    for method in "tiles", "ziggurat":
        x = law.sample(40_000, rng=1, method=method)
        r = lengths.of(x)
        check_region(law, r)
        assert lengths.p_value(law, r) > LEAST_P
        # On any axis, a uniform direction's (cosine + 1) / 2 has a symmetric beta law.
        x, r = x[r < inf], r[r < inf]
        axis = np.arange(1, law.dim + 1) / np.linalg.norm(np.arange(1, law.dim + 1))
        for cosines in np.array_split(((x / r[:, None]) @ axis)[np.argsort(r)], 2):
            if law.dim == 1:
                assert stats.binomtest((cosines > 0).sum(), len(cosines)).pvalue > LEAST_P
            else:
                beta = stats.beta((law.dim - 1) / 2, (law.dim - 1) / 2, -1, 2)
                assert stats.kstest(cosines, beta.cdf).pvalue > LEAST_P


@pytest.mark.parametrize("law", RARE + WIDE, ids=repr)
def test_mass_and_the_law_of_the_length(law):
    edges = law.length.ppf([0.01, 0.3, 0.8]).tolist()
    chances = lengths.chances(law, edges)
    assert law.mass == law.length.mass == pytest.approx(chances.sum(), rel=1e-8, abs=0)
    assert law.log_mass == pytest.approx(np.log(chances.sum()), abs=1e-8)
    np.testing.assert_allclose(chances / chances.sum(), [0.01, 0.29, 0.5, 0.2], atol=1e-7)
    np.testing.assert_allclose(law.length.sf(edges), [0.99, 0.7, 0.2], atol=1e-7)


@pytest.mark.parametrize("law", WIDE, ids=repr)
def test_many_dimensions(law):
    assert lengths.p_value(law, law.length.sample(20_000, rng=1)) > LEAST_P
    x = law.sample(2, rng=1)
    r = np.linalg.norm(x, axis=1)
    assert law.intervals[0][0] <= r.min() <= r.max() <= law.intervals[0][1]
    assert stats.kstest(x[0, :3000] * law.dim**0.5 / r[0], "norm").pvalue > LEAST_P


@pytest.mark.slow
@pytest.mark.parametrize("alpha", [1.9, 1.5, 0.5, 0.1])
@pytest.mark.parametrize("dim", [3072, 10**6])
def test_both_tails_in_many_dimensions_by_a_sum_over_the_normal_length(alpha, dim):
    a = tt.Stable(alpha / 2, 1, scale=2 * np.cos(np.pi * alpha / 4) ** (2 / alpha))
    normal = dim**0.5 + np.linspace(-15, 15, 601)
    weights = stats.chi.pdf(normal, dim)
    whole = Isotropic(alpha, dim)
    low, high = np.sqrt(dim * np.array([a.ppf(1e-9), a.isf(1e-9)]))
    for law, tail, end in (whole.truncate(0, low), a.cdf, low), (whole.truncate(high), a.sf, high):
        r = law.length.sample(5000, rng=1)
        beyond = np.average(tail((np.r_[end, r][:, None] / normal) ** 2), 1, weights)
        assert law.mass == pytest.approx(beyond[0], rel=1e-7, abs=0)
        assert stats.kstest(beyond[1:] / beyond[0], "uniform").pvalue > LEAST_P


@pytest.mark.parametrize("dim", [2, 3, 9, 1000, 2**17 + 1])
def test_a_cap_holds_in_any_dimension(dim):
    law = Isotropic(2, dim).truncate(high=(2 * dim) ** 0.5)
    r = np.linalg.norm(law.sample(20 + 10**6 // dim, rng=1), axis=1)
    assert r.max() <= law.intervals[0][1] * (1 + 1e-14)
    chi = stats.chi(dim, scale=2**0.5)
    assert stats.kstest(chi.cdf(r) / chi.cdf(law.intervals[0][1]), "uniform").pvalue > LEAST_P


@pytest.mark.parametrize("alpha", [2, NEARLY_2, 1.5, 1, 0.5, *slow(0.1)])
def test_the_characteristic_function_tells_a_scale_that_is_wrong_by_2_percent(alpha):
    count = 2**19 if alpha > 0.1 else 2**22  # the law moves by alpha times that
    x = Isotropic(alpha, 3, scale=0.5).sample(count, rng=1)
    for k in np.array([[2, 0, 0], [0.6, -0.8, 1.8]]):
        cosines = np.cos(x @ k)
        scores = [
            abs(cosines.mean() - np.exp(-((scale * np.linalg.norm(k)) ** alpha)))
            / stats.sem(cosines)
            for scale in (0.5, 0.51)
        ]
        assert scores[0] < 4
        assert scores[1] > 4 or alpha == 0.1


@pytest.mark.parametrize("alpha", [2, 1.5, 1])
def test_the_test_of_lengths_tells_that_too(alpha):
    r = lengths.of(Isotropic(alpha, 3, scale=1.02).sample(200_000, rng=1))
    assert lengths.p_value(Isotropic(alpha, 3), r) < 1e-6
    assert lengths.p_value(Isotropic(alpha, 3, scale=1.02), r) > LEAST_P


@pytest.mark.parametrize(("alpha", "dim"), [(1.7, 300), (0.05, 2), (1.999, 1)])
def test_a_coordinate_is_stable(alpha, dim):
    x = Isotropic(alpha, dim, scale=3).sample(20_000, rng=1)[:, -1]
    assert stats.kstest(x, tt.Stable(alpha, scale=3).cdf).pvalue > LEAST_P


@pytest.mark.parametrize(
    "law",
    [Isotropic(2, 2), Isotropic(1.5, 3, scale=2).truncate(high=6), Isotropic(0.1, 2)],
    ids=repr,
)
def test_one_vector_a_call(law, rng):
    x = np.array([law.sample(rng=rng) for _ in range(4000)])
    assert lengths.p_value(law, lengths.of(x)) > LEAST_P
    rng = np.random.default_rng(1)
    np.testing.assert_array_equal([law.sample(1, rng=rng)[0] for _ in range(99)], x[:99])


def test_the_whole_length_keeps_both_tails():
    length, r = Isotropic(1, 3).length, np.array([1e-40, 1e-5, 0.5, 2, 3, 1e5, 1e100])
    fisher, pairs = stats.f(3, 1), (r[:-1], r[1:])
    above = fisher.sf(r**2 / 3)
    below = np.where(r < 1, fisher.cdf(r**2 / 3), 1 - above)  # SciPy 1.16's cdf errs near 1
    density = 4 / np.pi * (r / (1 + r**2)) ** 2
    between = np.where(r[1:] < 1, np.diff(below), -np.diff(above))
    for name, points, expected in [
        *(("cdf", (r,), below), ("sf", (r,), above)),
        *(("pdf", (r,), density), ("cdf", pairs, between)),
    ]:
        np.testing.assert_allclose(getattr(length, name)(*points), expected, rtol=1e-9)
        logarithm = getattr(length, f"log{name}")(*points)
        np.testing.assert_allclose(logarithm, np.log(expected), rtol=0, atol=1e-9)
    assert length.logcdf(1e100) == pytest.approx(-above[-1], rel=1e-9, abs=0)
    np.testing.assert_allclose(length.ppf(below[:-1]), r[:-1], rtol=1e-9)
    np.testing.assert_allclose(length.isf(above[2:]), r[2:], rtol=1e-9)
    np.testing.assert_array_equal(length.cdf([-1, 0, inf, np.nan]), [0, 0, 1, np.nan])
    np.testing.assert_array_equal(length.logsf([0, inf]), [0, -inf])
    np.testing.assert_array_equal(length.ppf([0, 1, -1, 2, np.nan]), [0, inf, *[np.nan] * 3])
    np.testing.assert_array_equal(length.isf([1, 0, -1, 2, np.nan]), [0, inf, *[np.nan] * 3])
    assert all(isinstance(x, float) for x in (length.pdf(1), length.cdf(1, 2), length.ppf(0.5)))
    assert isinstance(length.sample(rng=1), float)
    assert lengths.p_value(Isotropic(1, 3), length.rvs(20_000, 1)) > LEAST_P


def test_the_least_length_in_many_dimensions():
    length = Isotropic(1, 50).truncate(high=3).length
    assert (length.ppf(0), length.isf(1), length.ppf(1)) == (0, 0, 3)


def test_the_references_agree_in_three_dimensions_and_with_the_hankel_integral():
    for alpha, r in (1.5, 2), (1.5, 30), (0.5, 0.3), (0.5, 1e-4), (1, 2), (2, 2):
        one = tt.Stable(alpha)
        above = lengths.chances(Isotropic(alpha, 3), [r])[1]
        assert above == pytest.approx(2 * one.sf(r) + 2 * r * one.pdf(r), rel=1e-11)
    in_a_plane = mp.quad(lambda k: 2 * mp.besselj(1, 2 * k) * mp.exp(-(k**1.5)), [0, 1, 4, 12])
    assert lengths.chances(Isotropic(1.5, 2), [2])[0] == pytest.approx(float(in_a_plane), rel=1e-11)


@pytest.mark.parametrize("width", [1e-10, 1e-13])
def test_a_shell_too_thin_for_a_map(width):
    r = Isotropic(1.5, 2).truncate(1, 1 + width).sample(500, rng=1)
    assert stats.kstest((lengths.of(r) - 1) / width, "uniform").pvalue > LEAST_P


@pytest.mark.parametrize("outer", [(5, 5 + 1e-11), (1e12, inf)])
def test_a_thin_shell_has_its_share_of_a_union(outer):
    law = Isotropic(1, 2).truncate(intervals=[(1, 1 + 1e-12), outer])
    r = lengths.of(law.sample(20_000, rng=1))
    check_region(law, r)
    chances = lengths.chances(law, [3])
    assert stats.binomtest((r < 3).sum(), len(r), chances[0] / chances.sum()).pvalue > LEAST_P
    assert lengths.p_value(law.truncate(low=3), r[r > 3]) > LEAST_P


@pytest.mark.parametrize("law", slow(Isotropic(0.01, 2).truncate(low=1e200)), ids=repr)
def test_a_rare_region_overflows_as_often_as_it_should(law):
    x = law.sample(20_000, rng=1)
    assert not np.isnan(x).any()
    finite, beyond = lengths.chances(law, [np.finfo(float).max])
    count = np.isinf(x).any(axis=1).sum()
    assert stats.binomtest(count, len(x), beyond / (finite + beyond)).pvalue > LEAST_P


@pytest.mark.parametrize("alpha", [1e-7, 1e-3])
@pytest.mark.parametrize("scale", [5e-324, 1, np.finfo(float).max])
def test_a_tiny_alpha_overflows_as_often_as_a_stable_law_and_gives_no_nan(alpha, scale):
    x = Isotropic(alpha, 2, scale=scale).sample(20_000, rng=1)
    assert not np.isnan(x).any()
    beyond = 2 * tt.Stable(alpha, scale=scale).sf(np.finfo(float).max)
    assert stats.binomtest(np.isinf(x[:, 0]).sum(), len(x), beyond).pvalue > LEAST_P


def test_a_logarithm_that_rests_on_too_rare_a_part_is_refused():
    """Rayleigh's law has a tail of exp(-2500) beyond 100, which is no reason for a log of -inf."""
    length = tt.IsotropicStable(2, 2).truncate(intervals=[(0, 0.1), (100, np.inf)]).length
    for call in (
        lambda: length.logsf(1),
        lambda: length.logpdf(101),
        lambda: length.logcdf(50, 200),
        lambda: tt.IsotropicStable(2, 2).length.logsf(55),
    ):
        with pytest.raises(ValueError, match=r"unresolved[^.]*.*1e-280$"):
            call()
    assert length.logpdf(50) == length.logcdf(0) == length.logcdf(1, 2) == -np.inf
    assert length.logcdf(101) == length.sf(1) == 0
