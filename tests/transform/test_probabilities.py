"""A map's distribution functions, against our own laws and against closed forms."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import cases
import maps
import tailtiles as tt
import zoo
from figures import papers_map
from known_maps import KNOWN

INF, TARGET, DENSITY_TARGET = np.inf, 1e-10, 1e-8
each_map = pytest.mark.parametrize("known", KNOWN.values(), ids=KNOWN)
each_length = pytest.mark.parametrize("length", [1, 128])
NODES, WEIGHTS = np.polynomial.legendre.leggauss(6)


@each_map
def test_the_whole_law(known):
    law, x = known.transform(), np.array(known.points, float)
    for points in x, np.tile(x, 128):
        cdf, sf = known.law.cdf(points), known.law.sf(points)
        assert_allclose(law.cdf(points), cdf, rtol=TARGET)
        assert_allclose(law.sf(points), sf, rtol=TARGET)
        with np.errstate(divide="ignore"):
            logs = np.where(np.array([cdf, sf]) < 0.5, np.log([cdf, sf]), np.log1p([-sf, -cdf]))
        assert_allclose([law.logcdf(points), law.logsf(points)], logs, rtol=TARGET)
    assert_allclose(law.pdf(x), known.law.pdf(x), rtol=DENSITY_TARGET)
    cdf, sf = known.law.cdf(x), known.law.sf(x)
    low = cdf < 0.5
    assert_allclose(known.law.cdf(law.ppf(cdf[low])), cdf[low], rtol=TARGET)
    assert_allclose(known.law.sf(law.isf(sf[~low])), sf[~low], rtol=TARGET)
    assert law.mass == pytest.approx(1, abs=1e-14)


@each_map
def test_thin_intervals(known):
    law, a = known.transform(), np.array([x for x in known.points if x][1::2], float)
    for width in 1e-15, 1e-9, 1e-5:
        b = a + abs(a) * width
        want = WEIGHTS @ known.law.pdf(a + (b - a) * (1 + NODES[:, None]) / 2) * (b - a) / 2
        assert_allclose(law.cdf(a, b), want, rtol=TARGET)
    assert law.truncate(a[0], b[0]).mass == pytest.approx(want[0], rel=TARGET)


@each_length
@pytest.mark.parametrize(
    "intervals",
    [
        [(12, INF)],
        [(1, 1 + 1e-9)],
        [(-1e-12, 1e-12)],
        [(-5, -1), (0.5, 0.5 + 1e-6), (0.9, 1.3), (1e9, INF)],
        [(1e30, 2e30), (3e30, 1e31)],
        np.linspace(-4, 9, 200).reshape(-1, 2),
    ],
    ids=lambda intervals: str(list(intervals[0])),
)
def test_regions(intervals, length):
    ours = tt.Transform(maps.mirrored_stable).truncate(intervals=intervals)
    want = tt.Stable(1.8).truncate(intervals=intervals)
    assert ours.mass == pytest.approx(want.mass, rel=TARGET)
    assert ours.log_mass == pytest.approx(want.log_mass, rel=TARGET)
    q = np.tile([0, 1e-13, 1e-5, 0.1, 0.5, 0.77, 1 - 1e-9, 1, np.nan, -1, 2], length)
    for name in "ppf", "isf":
        assert_allclose(getattr(ours, name)(q), getattr(want, name)(q), rtol=TARGET, atol=1e-22)
    x = np.r_[want.ppf(q), np.ravel(intervals)[:8], -INF, INF, 0.7, -1e300]
    for name in "cdf", "sf", "logcdf", "logsf", "pdf", "logpdf":
        got = getattr(ours, name)(x)
        assert_allclose(got, getattr(want, name)(x), rtol=TARGET, atol=TARGET * (name == "logpdf"))
    assert_allclose(ours.cdf(x, np.roll(x, -2)), want.cdf(x, np.roll(x, -2)), rtol=TARGET)
    assert ours.median() == pytest.approx(want.median(), rel=TARGET, abs=1e-22)


def test_long_arrays_of_different_points(rng):
    law, x = KNOWN["Bailey"].transform(), stats.t(4).rvs(50_000, random_state=rng)
    assert_allclose(law.sf(x), stats.t.sf(x, 4), rtol=TARGET)
    assert_allclose(law.logpdf(x), stats.t.logpdf(x, 4), atol=TARGET)
    assert_allclose(law.cdf(x, x + 1e-3), KNOWN["Bailey"].between(x, x + 1e-3), rtol=TARGET)
    q = np.sort(10 ** rng.uniform(-40, 0, 50_000))
    assert_allclose(stats.t.cdf(law.ppf(q), 4), q, rtol=TARGET)
    assert np.all(np.diff(law.ppf(q)) > 0)


def test_a_valley_between_two_modes():
    law = tt.Transform(
        lambda u, v: np.where(v < 0.3, -special.ndtri(u), 50 + special.ndtri(u)), v_breaks=0.3
    )
    want = stats.norm.sf(24) - stats.norm.sf(26)
    assert law.truncate(24, 26).mass == pytest.approx(want, rel=TARGET)


@each_length
def test_a_gap_and_the_ends_of_the_support(length):
    law = KNOWN["gap"].transform()
    x = np.tile([-1, 0, 1, 2, 3.3], length)
    assert_allclose(law.pdf(x)[:5], [0, 0.3, 0.3, 0, 0.7], rtol=DENSITY_TARGET)
    assert_allclose(law.cdf(x)[:5], [0, 0, 0.3, 0.3, 0.3], rtol=TARGET)
    assert_allclose(law.ppf([0, 0.3, 0.3 + 1e-9, 1]), [0, 1, 3.3 + 1e-9 / 0.7, INF], rtol=TARGET)
    assert law.truncate(1.5, 3).mass == 0
    with pytest.raises(ValueError, match="probability is zero"):
        law.truncate(1.5, 3).cdf(2)
    assert_allclose(law.truncate(2, 4).ppf([0, 1]), [3.3, 4], rtol=TARGET)


@pytest.mark.parametrize(
    ("name", "x", "density"),
    [
        ("gamma", [0], [0]),
        ("of u alone", [-1e-300, 0, 1e-30], [0, 1, 1]),
        ("pole", [0], [INF]),
        ("sum", [0, 0.3, 1, 1.3], [0, 1, 1, 0]),
        ("ratio", [0, 1], [0.5, 0.5]),
    ],
)
def test_the_density_at_kinks_and_ends(name, x, density):
    assert_allclose(KNOWN[name].transform().pdf(x), density, rtol=DENSITY_TARGET)


@each_length
def test_a_capped_map(length):
    law, gamma = tt.Transform(lambda u, v: np.minimum(maps.gamma(u, v), 3.7)), stats.gamma(2)
    x, atom = np.tile([3, np.nextafter(3.7, 0), 3.7, 4], length), gamma.sf(3.7)
    assert_allclose(law.cdf(x)[:4], [gamma.cdf(3), 1 - atom, 1, 1], rtol=TARGET)
    assert_allclose(law.sf(x)[:4], [gamma.sf(3), atom, 0, 0], rtol=TARGET)
    assert_allclose(law.ppf([gamma.cdf(3.6), 1 - atom / 2, 1]), [3.6, 3.7, 3.7], rtol=TARGET)
    assert law.isf(atom / 2) == 3.7
    assert_allclose(law.pdf([3.699999, 3.8]), [gamma.pdf(3.699999), 0], rtol=DENSITY_TARGET)
    for part in law.truncate(low=3.7), law.truncate(3.7, 3.7 + 1e-12):
        assert part.mass == pytest.approx(atom, rel=TARGET)
        assert (part.cdf(3.7), part.sf(3.7), part.median()) == (1, 0, 3.7)
    with pytest.raises(ValueError, match=r"atom at x=3\.7"):
        law.pdf(x)


@each_length
@pytest.mark.parametrize(
    ("f", "sf"),
    [
        (lambda u, v: np.floor(np.log2(1 / u)), lambda k: 0.5 ** (k + 1)),
        (lambda u, v: np.floor(maps.gamma(u, v)), lambda k: stats.gamma(2).sf(k + 1)),
        (lambda u, v: np.floor(1 / v) - 1, lambda k: 1 / (k + 2)),
    ],
)
def test_a_discrete_map(f, sf, length):
    law, k = tt.Transform(f), np.tile([0, 1, 5, 40], length)
    for x in k, k + 0.5:
        assert_allclose(law.sf(x), sf(k), rtol=TARGET)
        assert_allclose(law.cdf(x), 1 - sf(k), rtol=TARGET)
    for q in law.sf(k), (sf(k) + sf(k - 1)) / 2:
        assert_array_equal(law.isf(q), k)
    assert_array_equal(law.ppf(law.cdf(k[:3])), k[:3])
    assert law.truncate(1, 5).mass == pytest.approx(sf(0) - sf(5), rel=TARGET)
    assert law.truncate(10.2, 10.8).mass == law.pdf(2.5) == law.cdf(-0.5) == 0
    with pytest.raises(ValueError, match="atom"):
        law.pdf(5)


def test_many_atoms():
    law = tt.Transform(lambda u, v: np.floor(1e6 * u))
    x = np.linspace(0, 999_999, 500)
    assert_allclose(law.cdf(x), (np.floor(x) + 1) / 1e6, rtol=TARGET)
    assert_array_equal(law.ppf([0.1234565, 0.5]), [123_456, 499_999])


@pytest.mark.parametrize(
    ("f", "call"),
    [
        (lambda u, v: special.ndtri(1 - u), lambda law: law.truncate(8, 8.15).mass),
        (lambda u, v: special.ndtri(1 - u), lambda law: law.truncate(7.01, 7.0100001).mass),
        (lambda u, v: special.ndtri(u), lambda law: law.truncate(low=9).mass),
        (lambda u, v: special.ndtri(u), lambda law: law.isf(1e-14)),
        (lambda u, v: special.ndtri(u), lambda law: law.isf(1e-30)),
        (lambda u, v: -special.ndtri(u), lambda law: law.logsf(1000)),
        (lambda u, v: -np.log(1 - u), lambda law: law.truncate(1e-15, 2e-15).mass),
        (lambda u, v: -np.log(u), lambda law: law.logsf(800)),
        (lambda u, v: -np.log(u * v), lambda law: law.truncate(low=735).log_mass),
        (lambda u, v: 1e12 + u, lambda law: law.cdf(1e12 + 0.5)),
        (lambda u, v: np.where(v < 0.2, INF, -np.log(u)), lambda law: law.sf(50)),
        (lambda u, v: maps.gamma(u, v).astype("f"), lambda law: law.pdf(1.1)),
        (papers_map, lambda law: law.truncate(low=1e7).mass),
    ],
)
def test_what_rounding_leaves_unresolved_is_refused(f, call):
    with pytest.raises(ValueError, match=r"more than 1e-06 of .* is unresolved"):
        call(tt.Transform(f))


@pytest.mark.parametrize(
    ("f", "call"),
    [
        (lambda u, v: special.ndtri(1 - u), lambda law: law.pdf(7.5)),
        (lambda u, v: special.ndtri(u), lambda law: law.sf(7.5)),
        (lambda u, v: special.ndtri(u), lambda law: law.sf([9] * 200)),
        (lambda u, v: special.ndtri(u), lambda law: law.pdf(9)),
        (lambda u, v: special.ndtri(u), lambda law: law.sf(30)),
        (lambda u, v: -np.log(u), lambda law: law.cdf(1e-20)),
        (maps.gamma, lambda law: law.cdf(1e-17)),
        (lambda u, v: (-np.log(1 - u)) ** (1 / 3), lambda law: law.sf(5)),
        (lambda u, v: np.where(v < 1e-7, 100, v) - np.log(u), lambda law: law.sf(50)),
        (lambda u, v: np.where(v < 1e-7, 100, v) + u, lambda law: law.sf(50)),
        (lambda u, v: np.where(v < 1e-18, -50, -1) * np.log(u), lambda law: law.sf(100)),
        (lambda u, v: np.clip(-np.log(u) - 38, 0, 4), lambda law: law.sf(2)),
        (lambda u, v: np.sqrt(np.minimum(u, 1 - v)), lambda law: law.cdf(1e-25)),
        (papers_map, lambda law: law.cdf(-1e12)),
    ],
)
def test_what_is_unresolved_but_negligible_is_estimated(f, call):
    with pytest.warns(RuntimeWarning, match="only an estimate"):
        assert np.all(call(tt.Transform(f)) < 1e-6)


def test_a_maps_own_rounding_costs_digits_before_it_is_refused():
    law, want = tt.Transform(papers_map), tt.Stable(1.8)
    assert law.truncate(low=3000).mass == pytest.approx(want.sf(3000), rel=1e-8)
    assert law.pdf(3000) == pytest.approx(want.pdf(3000), rel=1e-6)
    assert tt.Transform(lambda u, v: -np.log(u)).sf(800) == 0


def test_no_value_depends_on_the_tiles_on_earlier_calls_or_on_threads():
    x, q = np.linspace(-3, 9, 300), np.linspace(0.01, 0.99, 9)

    def values(law):
        return np.r_[law.mass, law.cdf(x), law.cdf(x[:3]), law.pdf(x), law.ppf(q)]

    first, used, shared = (
        KNOWN["Bailey"].transform(tiles).truncate(low=-2)
        for tiles in ("auto", "squares", "rectangles")
    )
    used.isf([1e-9, 0.4]), used.pdf([0.1, 77]), used.sf(x[::7])
    assert_array_equal(values(used), values(first))
    with ThreadPoolExecutor(3) as pool:
        for found in pool.map(values, [shared] * 3):
            assert_array_equal(found, values(first))


@pytest.mark.parametrize(
    ("f", "ends"),
    [
        (lambda u, v: special.ndtri(u), [-INF, INF]),
        (lambda u, v: -np.log(-np.log(u)), [-INF, INF]),
        (lambda u, v: 7 - 0.3 * np.log(u * v), [7, INF]),
        (lambda u, v: np.sqrt(-2 * np.log(u)), [0, INF]),
        (lambda u, v: special.betaincinv(2, 3, u), [0, 1]),
        (lambda u, v: np.ceil(6 * u), [1, 6]),
        (lambda u, v: np.minimum(-np.log(u), -np.log(v)), [0, INF]),
        (lambda u, v: u / (u + v), [0, 1]),
        (lambda u, v: np.log(u) / (np.log(u) + np.log(v)), [0, 1]),
        (lambda u, v: np.clip(special.ndtri(u) + special.ndtri(v), -5, 5), [-5, 5]),
        (lambda u, v: 1.0 * (u < v), [0, 1]),
    ],
)
def test_the_ends_of_the_support(f, ends):
    law = tt.Transform(f)
    assert_array_equal(law.ppf([0, 1]), ends)
    assert law.logcdf(ends[0] - 1) == law.logsf(ends[1]) == law.logpdf(ends[1] + 1) == -INF


def test_narrow_stairs_are_rounding_and_no_atoms():
    law, want = tt.Transform(lambda u, v: (u**-1e-6 - 1) / 1e-6), stats.genpareto(1e-6)
    assert_allclose(law.pdf([1.1, 7]), want.pdf([1.1, 7]), rtol=1e-6)
    assert law.cdf(1.1, 1.1 + 2**-30) == pytest.approx(want.pdf(1.1) * 2**-30, rel=1e-6)


def test_two_dice():
    law = tt.Transform(lambda u, v: np.ceil(20 * u) + np.ceil(20 * v))
    x = np.linspace(0, 41, 200)
    throws = np.add.outer(np.arange(1, 21), np.arange(1, 21)).ravel()
    assert_allclose(law.cdf(x), np.mean(throws <= x[:, None], axis=1), rtol=TARGET)


def test_conventions():
    law = tt.Transform(np.add)
    assert isinstance(law.cdf(1), float)
    assert isinstance(law.mass, float)
    for name in "pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf":
        assert getattr(law, name)(np.full((2, 3), 0.5, "f")).shape == (2, 3)
        assert getattr(law, name)([]).shape == (0,)
        assert np.isnan(getattr(law, name)(np.nan))
    assert_array_equal(law.ppf([0, 1]), [0, 2])
    assert_array_equal(law.rvs(3, random_state=1), law.sample(3, rng=1))
    with pytest.raises(ValueError, match="not monotone"):
        tt.Transform(maps.box_muller).cdf(1)


@pytest.mark.parametrize("case", [*zoo.zoo(45, seed=3), *cases.slow(zoo.zoo(600, seed=4))], ids=str)
def test_the_zoo(case):
    assert zoo.verdict_on_probabilities(case) in ("right", "refused", "beyond doubles")
