"""Maps that fail near an edge, as ordinary formulas do: the right law, or a true refusal."""

import math

import numpy as np
import pytest
from scipy import special, stats

import cases
import tailtiles as tt
import zoo
from maps import bailey, kanter, kanters_law

INF = np.inf
norm, t = stats.norm, stats.t
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:scipy")
each_tiles = pytest.mark.parametrize("tiles", ["rectangles", "auto"])


def overflowing(u, v):
    return np.sqrt(u**-2.0 - 1) * np.cos(2 * np.pi * v)


# The map, its breaks in v, the bounds, and the exact survival function.
RIGHT = {
    "normal or t": (
        lambda u, v: np.where(v < 0.9, norm.isf(u), t.isf(u, 3)),
        0.9,
        (4, INF),
        lambda x: 0.9 * norm.sf(x) + 0.1 * t.sf(x, 3),
    ),
    "two t": (
        lambda u, v: np.where(v < 0.5, t.isf(u, 3), t.isf(u, 4)),
        0.5,
        (1e4, INF),
        lambda x: t.sf(x, 3) + t.sf(x, 4),
    ),
    "Kanter or exponential": (
        lambda u, v: np.where(v < 0.5, kanter(u, 2 * v), -np.log(u)),
        0.5,
        (5, 50),
        lambda x: kanters_law().sf(x) + np.exp(-x),
    ),
    "Kanter's bulk": (kanter, (), (1, 2), kanters_law().sf),
    "Kanter's tail": (kanter, (), (10, INF), kanters_law().sf),
    "t": (lambda u, v: t.isf(u, 3), (), (1e4, INF), t(3).sf),
    "rounded, but resolved": (lambda u, v: special.ndtri(1 - u), (), (5.5, INF), norm.sf),
    "rounded, and whole": (lambda u, v: -np.log(1 - u), (), (0, INF), stats.expon.sf),
    "short of an overflow": (overflowing, 0.5, (1e140, INF), stats.cauchy.sf),
    "short of an underflow": (lambda u, v: -np.log(u * v), (), (690, INF), stats.gamma(2).sf),
    "NaN at an edge": (lambda u, v: -np.log(u - 1e-15), (), (9, INF), stats.expon.sf),
    "infinite for a fifth": (
        lambda u, v: np.where(v < 0.2, INF, -np.log(u)),
        (),
        (0, 3),
        stats.expon.sf,
    ),
    "infinite from the bulk on": (
        lambda u, v: np.where(u < 0.2, INF, -np.log(u)),
        (),
        (0, 1),
        stats.expon.sf,
    ),
    "single precision": (
        lambda u, v: (-np.log(u * v)).astype("f"),
        (),
        (30, INF),
        stats.gamma(2).sf,
    ),
    "an infinity elsewhere": (
        lambda u, v: special.ndtri(1 - u) + 1 / v,
        (),
        (1e20, INF),
        lambda x: 1 / x,
    ),
}


@each_tiles
@pytest.mark.parametrize("name", RIGHT)
def test_the_right_law(name, tiles):
    f, breaks, (low, high), sf = RIGHT[name]
    law = tt.Transform(f, v_breaks=breaks, tiles=tiles).truncate(low, high)
    x = law.sample(50_000, rng=1)
    assert np.isfinite(x).all()
    assert cases.uniformity((sf(x) - sf(high)) / (sf(low) - sf(high))) > cases.SIGNIFICANCE


@each_tiles
@pytest.mark.parametrize(
    ("f", "low", "high"),
    [
        (lambda u, v: special.ndtri(1 - u), 8, 8.15),
        (lambda u, v: special.ndtri(1 - u), 7, 7.5),
        (lambda u, v: special.ndtri(u), 8, 8.15),
        (lambda u, v: special.ndtri(1 - u * u), 7, 7.5),
        (lambda u, v: special.ndtri(1 - np.sqrt(v)), 7, 7.5),
        (lambda u, v: special.ndtri(1 - u * v), 7.5, 8),
        (lambda u, v: special.ndtri(1 - u) + v, 8.2, 8.6),
        (lambda u, v: np.floor(10 * special.ndtri(1 - u)), 78, 80),
        (lambda u, v: stats.gamma(3).ppf(1 - u), 40, 42),
        (lambda u, v: np.tan(np.pi * (0.5 - u)), 1e14, 1e15),
        (lambda u, v: np.maximum(np.tan(np.pi * (0.5 - u)), v**-0.5), 1e17, INF),
        (lambda u, v: -np.log(1 - u), 1e-15, 2e-15),
        (lambda u, v: 1e-3 - np.log(1 - u), 1e-3 + 1e-14, 1e-3 + 2e-14),
        (overflowing, 1e160, INF),
        (lambda u, v: np.where(v < 0.5, 1, -0.8) * special.ndtri(u), 25, INF),
        (lambda u, v: np.where(u < 1e-3, INF, -np.log(u)), 1, INF),
        (lambda u, v: (u**-1e-6 - 1) / 1e-6, 1e-9, 2e-9),
        (lambda u, v: -np.log(u * v), 735, INF),
    ],
)
def test_a_maps_own_rounding_or_overflow_is_refused(f, low, high, tiles):
    law = tt.Transform(f, v_breaks=[0.5], tiles=tiles).truncate(low, high)
    with pytest.raises(ValueError, match=r"mirror the map.*write -ndtri\(u\)"):
        law.sample()


@pytest.mark.parametrize(("index", "method"), [(142, "ziggurat"), (163, "tiles")])
def test_a_margin_that_cannot_be_bounded_but_shows_no_loss_is_warned_of(index, method):
    """One part of each mixture creeps towards 0 at u = 1, and the region lies just above 0."""
    case = list(zoo.zoo(index + 1))[index]
    with pytest.warns(RuntimeWarning, match="may lack a part of the region"):
        assert zoo.is_right(case, case.law().sample(zoo.DRAWS, rng=1, method=method))


def test_a_margin_whose_trend_does_reach_the_region_is_refused():
    def f(u, v):
        return np.where(v < 0.5, special.gammainccinv(20, u), special.gammaincinv(25, u))

    with pytest.raises(ValueError, match="unresolved"):
        tt.Transform(f, v_breaks=0.5).truncate(high=0.01).sample()


def test_the_mirror_that_is_advised_works():
    x = tt.Transform(lambda u, v: -special.ndtri(u)).truncate(8, 8.15).sample(50_000, rng=1)
    p = (norm.sf(x) - norm.sf(8.15)) / (norm.sf(8) - norm.sf(8.15))
    assert cases.uniformity(p) > cases.SIGNIFICANCE


def test_a_refusal_names_the_fault():
    with pytest.raises(ValueError, match=r"Beyond u=\S+e-15\d.*jumps to infinity along u"):
        tt.Transform(overflowing, v_breaks=[0.5]).truncate(low=1e160).sample()


def test_the_squares_count_what_lies_beyond_their_corners():
    """They see the corner, and not the strip along u = 0, which holds 6e-4 of the region."""
    law = tt.Transform(lambda u, v: np.maximum(1 / (u + v), u**-0.4), tiles="squares")
    with pytest.raises(ValueError, match="unresolved"):
        law.truncate(low=1e7).tiling(0.1)


@each_tiles
def test_a_map_that_truly_passes_the_largest_double(tiles):
    x = tt.Transform(lambda u, v: u**-200.0, tiles=tiles).truncate(low=2).sample(10**5, rng=1)
    share = (np.finfo(float).max / 2) ** (-1 / 200)
    assert stats.binomtest(np.isinf(x).sum(), len(x), share).pvalue > cases.SIGNIFICANCE


@pytest.mark.parametrize(
    ("f", "low", "value", "share"),
    [
        (lambda u, v: np.floor(np.log2(1 / u)), 100, 100, 0.5),
        (lambda u, v: np.floor(1e9 * u), 1e9 - 4, 1e9 - 4, 0.25),
        (lambda u, v: np.minimum(-np.log(u), 40), 39, 40, np.exp(-1)),
        (lambda u, v: np.minimum(special.ndtri(1 - u), 5.5), 5, 5.5, norm.sf(5.5) / norm.sf(5)),
        (lambda u, v: np.where(u < 1e-20, 99, -np.log(u)), np.log(1e19), 99, 0.1),
        (lambda u, v: np.where(u < 1e-9, np.ceil(-np.log(u)), -np.log(u)), 30.5, 31, -np.expm1(-1)),
    ],
)
def test_atoms_are_not_taken_for_rounding(f, low, value, share):
    x = tt.Transform(f, tiles="rectangles").truncate(low=low).sample(50_000, rng=1)
    assert stats.binomtest(np.sum(x == value), len(x), share).pvalue > cases.SIGNIFICANCE


def test_the_net_catches_what_the_corners_miss():
    """Each line is monotone, but the tiles would be laid from another map's corners."""
    law = tt.Transform(lambda u, v: np.where(len(u) == 4, 0, u + v), tiles="rectangles")
    with pytest.raises(ValueError, match="not monotone"):
        law.truncate(low=1).sample()


@pytest.mark.parametrize("tiles", ["rectangles", "squares"])
def test_a_region_between_the_values_of_a_discrete_map(tiles):
    law = tt.Transform(lambda u, v: np.floor(np.log2(1 / u)), tiles=tiles).truncate(10.2, 10.8)
    with pytest.raises(ValueError, match="probability is zero"):
        law.sample()


@pytest.mark.parametrize(
    ("f", "error"),
    [
        (lambda u: -np.log(u), TypeError),
        (lambda u, v, w: u, TypeError),
        (lambda u, v: -math.log(u), TypeError),
        (lambda u, v: u if v < 0.5 else -u, ValueError),
        (lambda u, v: max(u, v), ValueError),
    ],
)
def test_a_function_that_does_not_take_two_arrays(f, error):
    with pytest.raises(error, match=r"f must take two arrays.*numpy\.vectorize"):
        tt.Transform(f).sample()


def test_faults_far_from_the_region_leave_the_first_tiles_whole():
    """Seeded streams rest on those."""
    tiling = tt.Transform(bailey, v_breaks=[0.5], tiles="rectangles").truncate(low=9).tiling()
    assert tiling.u.min() == 5e-324
    assert tt.Transform(overflowing, v_breaks=[0.5], tiles="rectangles").tiling().u.min() == 5e-324


QUICK = [case for case in zoo.zoo(90) if case.tiles == "rectangles"]


@pytest.mark.parametrize("case", [*QUICK, *cases.slow(zoo.zoo(600, seed=2))], ids=str)
def test_the_zoo(case):
    assert zoo.verdict(case) in ("right", "refused", "beyond doubles")
