"""The ends of a map's support, the density there, and grids that reach them or a far tail."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import maps
import tailtiles as tt
from figures import papers_map

INF, ndtri = np.inf, special.ndtri
ENDS = {
    "gamma 20": (lambda u, v: special.gammainccinv(20, u), 0, INF),
    "gamma 200, shifted": (lambda u, v: 3 + special.gammainccinv(200, v), 3, INF),
    "Frechet": (lambda u, v: 1 / -np.log(u), 0, INF),
    "Weibull 20": (lambda u, v: (-np.log(u)) ** 0.05, 0, INF),
    "lognormal": (lambda u, v: np.exp(0.1 * ndtri(1 - u)), 0, INF),
    "beta": (lambda u, v: special.betaincinv(30, 40, u), 0, 1),
    "logit-normal": (lambda u, v: special.expit(ndtri(u) + ndtri(v)), 0, 1),
    "capped beyond the doubles": (lambda u, v: np.clip(ndtri(u), -50, 8.5), -50, 8.5),
    "a rounded pi": (lambda u, v: np.tan(np.pi * (u - 0.5)), -INF, INF),
    "a rounded pi, in a logarithm": (lambda u, v: np.log(np.tan(np.pi * u / 2)), -INF, INF),
    "no round number": (lambda u, v: np.pi + np.sqrt(1 - u), np.pi, np.pi + 1),
    "far from 0": (lambda u, v: 1e12 + ndtri(u), -INF, INF),
    "an index": (lambda u, v: np.array([1, 2, 4])[(3 * u).astype(int)] + (1 - v) ** 0.05, 1, 5),
    "one step too many": (lambda u, v: np.floor(6 * (1 - u)) + v, 0, 6),
    "geometric": (lambda u, v: np.floor(np.log2(1 / u)), 0, INF),
    "Kanter": (maps.kanter, 0, INF),
    "the paper's stable": (papers_map, -INF, INF),
    "the paper's waits": (maps.papers_mittag_leffler, 0, INF),
}


@pytest.mark.parametrize(("f", "low", "high"), ENDS.values(), ids=ENDS)
def test_the_ends(f, low, high):
    law = tt.Transform(f)
    assert_array_equal([law.ppf([0, 1]), law.isf([1, 0])], [[low, high]] * 2)


@pytest.mark.parametrize(
    ("f", "q"),
    [
        (lambda u, v: stats.binom.ppf(u, 100, 0.5), 1),
        (lambda u, v: np.cos(np.pi * u / 2) ** 0.05, 0),
        (lambda u, v: np.clip(-np.log(u) - 38, 0, 4), 1),
        (lambda u, v: np.where(v < 1e-7, 100, v) + u, 1),
        (np.vectorize(lambda u, v: 1 / -math.log(u)), 0),
    ],
)
def test_an_end_that_cannot_be_told_is_refused(f, q):
    with pytest.raises(ValueError, match="end of the law is unresolved"):
        tt.Transform(f).ppf(q)


@pytest.mark.parametrize(
    ("bounds", "ends"), [((-1, 9), (0, 9)), ((0.5, 400), (0.5, 400)), ((15, 1e4), (15, 1e4))]
)
def test_the_ends_of_a_truncated_law(bounds, ends):
    law = tt.Transform(ENDS["gamma 20"][0]).truncate(*bounds)
    assert_allclose(law.ppf([0, 1]), ends, rtol=1e-12)


BOUNDED = {
    "uniform": (lambda u, v: 2 + 3 * u, stats.uniform(2, 3)),
    "uniform, in tenths": (lambda u, v: 0.1 + 0.2 * v, stats.uniform(0.1, 0.2)),
    "Pareto": (lambda u, v: u**-0.5, stats.pareto(2)),
    "triangle": (lambda u, v: 1 + u + v, stats.triang(0.5, 1, 2)),
    "shifted gamma": (lambda u, v: 5 - np.log(u * v), stats.gamma(2, 5)),
    "arcsine": (lambda u, v: np.cos(np.pi * u), stats.arcsine(-1, 2)),
    "an ulp too far": (lambda u, v: np.exp(np.log(2) + u * np.log(3.5)), stats.loguniform(2, 7)),
    "Rayleigh": (lambda u, v: np.sqrt(-2 * np.log(u)), stats.rayleigh()),
}


@pytest.mark.parametrize("count", [5, 200])
@pytest.mark.parametrize(("f", "want"), BOUNDED.values(), ids=BOUNDED)
def test_a_grid_from_end_to_end_needs_no_warning(f, want, count):
    law, (low, high) = tt.Transform(f), want.support()
    x = np.r_[low - 1, np.linspace(low, min(high, 10), count), min(high + 1, 11)]
    for name in "cdf", "sf", "logcdf", "logsf":
        assert_allclose(getattr(law, name)(x), getattr(want, name)(x), rtol=1e-9)
    assert_allclose(law.pdf(x), want.pdf(x), rtol=1e-7)
    assert (law.cdf(low), law.sf(low), law.cdf(high), law.sf(high)) == (0, 1, 1, 0)
    assert (law.cdf(low - 1, low), law.cdf(low, high)) == (0, 1)
    assert law.truncate(high=want.median()).cdf(low) == 0


@pytest.mark.parametrize("is_density", [True, False])
@pytest.mark.parametrize(
    ("f", "want", "low", "high", "tail"),
    [
        (lambda u, v: ndtri(u), stats.norm, -7, 7, "sf"),
        (lambda u, v: ndtri(u), stats.norm, -40, 40, "sf"),
        (lambda u, v: -np.log1p(-u), stats.expon, 0, 60, "sf"),
        (lambda u, v: special.gammainccinv(20, v), stats.gamma(20), 0, 60, "cdf"),
    ],
)
def test_a_grid_into_a_tail_at_1_is_estimated_with_one_warning(
    f, want, low, high, tail, is_density
):
    x, name = np.linspace(low, high, 200), "pdf" if is_density else tail
    with pytest.warns(RuntimeWarning, match=f"{name} is only an estimate") as caught:
        y = getattr(tt.Transform(f), name)(x)
    assert [each.filename for each in caught] == [__file__]
    assert_allclose(y, getattr(want, name)(x), rtol=1e-6, atol=1e-12)
    with pytest.raises(ValueError, match="unresolved"):
        getattr(tt.Transform(f), "log" + name)(x)


def exponential_times_gamma(shape):
    return lambda u, v: -np.log(u) * special.gammaincinv(shape, v)


@pytest.mark.parametrize(
    ("f", "x", "density"),
    [
        (exponential_times_gamma(1.5), 0, 2),
        (exponential_times_gamma(1.2), 0, 5),
        (exponential_times_gamma(2), 0, 1),
        (lambda u, v: np.log(u) * v**0.7, 0, 1 / 0.3),
        (lambda u, v: 1 + u * v**0.6, 1, 1 / 0.4),
        (lambda u, v: (-np.log(u)) ** (1 / 1.05), 0, 0),
        (lambda u, v: (-np.log(u)) ** (1 / 0.95), 0, INF),
        (lambda u, v: np.log(u) * np.log(v), 0, INF),
        (lambda u, v: u**40, 0, INF),
        (lambda u, v: 1 + u**5, 1, INF),
        (lambda u, v: 1e6 + u**2, 1e6, INF),
        (lambda u, v: np.maximum(u * u, 2e-308), 0, INF),
    ],
)
def test_the_density_at_a_cusp(f, x, density):
    assert tt.Transform(f).pdf(x) == pytest.approx(density, rel=1e-6, abs=0)


@pytest.mark.parametrize("shift", [1e5, 1e8, 1e9, -1e10, 1e12])
@pytest.mark.parametrize(
    ("f", "want"),
    [
        (lambda u, v: ndtri(u), stats.norm),
        (lambda u, v: u, stats.uniform),
        (lambda u, v: -np.log(u), stats.expon),
        (lambda u, v: 1 / u - 1, stats.lomax(1)),
    ],
)
def test_the_density_of_a_narrow_law_far_from_0_is_right_or_refused(f, want, shift):
    """Windows around a point may hold no double there, or else the whole law."""
    law = tt.Transform(lambda u, v: shift + f(u, v))
    for x in 0, 0.5, 1:
        try:
            density = law.pdf(shift + x)
        except ValueError as error:
            assert "unresolved" in str(error) and abs(shift) > 1e5
        else:
            assert density == pytest.approx(want.pdf(x), rel=1e-6)


def test_a_quantile_whose_tail_underflows_is_refused():
    law = tt.Transform(lambda u, v: np.log(np.maximum(u, v))).truncate(high=-690)
    assert law.ppf(1e-10) == pytest.approx(-690 + np.log(1e-10) / 2, rel=1e-9)
    with pytest.raises(ValueError, match="q=1e-20 is unresolved"):
        law.ppf([0.5, 1e-20])


def test_a_tiny_law_keeps_its_end():
    assert tt.Transform(lambda u, v: 1e-305 * u).ppf(1) == pytest.approx(1e-305, rel=1e-9, abs=0)
