"""The distribution functions against the oracle, closed forms and other people's work."""

from pathlib import Path

import numpy as np
import pytest
import scipy
from flint import arb
from scipy import special, stats

import cases
import oracle
import tailtiles as tt

LOGS = "logpdf", "logcdf", "logsf"
TARGET = 1e-12


def both_ways(function, x):
    """By quadrature, and from the interpolant that serves long arrays."""
    return function(x), function(np.full(1024, x))[0]


@pytest.mark.parametrize("name", ["points", "random_points"])
def test_tabled_points(name):
    worst = np.zeros(2)
    for row in cases.table(name):
        law = cases.whole_law(row)
        for key in LOGS:
            errors = [
                cases.error(value, row[key]) for value in both_ways(getattr(law, key), row["x"])
            ]
            assert max(errors) < TARGET, (row, key)
            worst = np.maximum(worst, errors)
            if abs(row[key]) < 500:
                assert getattr(law, key[3:])(row["x"]) == pytest.approx(
                    np.exp(row[key]), rel=TARGET * max(1, abs(row[key])), abs=0
                )
    print(f"{name}: {worst[0]:.1e} by quadrature, {worst[1]:.1e} by the interpolant")


def test_tabled_masses():
    rows = cases.REGIONS + cases.table("random_regions")
    worst = max(cases.error(cases.law(row).log_mass, row["log_mass"]) for row in rows)
    print(f"log_mass: {worst:.1e}")
    assert worst < TARGET


def test_fresh_points_against_the_oracle(effort):
    rng = np.random.default_rng(2)
    for _ in range(10 * effort):
        row = cases.random_law(rng)
        row["x"], law = cases.random_x(rng, row), cases.whole_law(row)
        if law.logpdf(row["x"]) > -1e20:
            for key, want in oracle.point_values(row).items():
                assert cases.error(getattr(law, key)(row["x"]), want) < TARGET, row


def test_quadrature_and_interpolant_agree_everywhere(rng, effort):
    """An interpolant is smooth, so this finds any isolated x at which a quadrature goes wrong."""
    laws = [tt.Stable(1.000000054959131, -0.9999782350678053, parameterization="S0")]
    for law in laws + [cases.whole_law(cases.random_law(rng)) for _ in range(60 * effort)]:
        x = law.sample((30, 100), rng=rng)
        for function in law.logpdf, law.logcdf:
            assert cases.error(function(x), [function(part) for part in x]) < TARGET / 2, law


@pytest.mark.parametrize("row", cases.REGIONS + cases.table("random_regions"), ids=cases.label)
def test_truncated_functions_are_relatively_accurate(row):
    law, p = cases.law(row), np.array(row["probabilities"])
    for edges in row["edges"], np.tile(row["edges"], 1000):
        count = len(row["edges"])
        # In a union, the weights of the parts are as good as their logarithms.
        rtol = TARGET * (max(1, -row["log_mass"] / 100) if len(row["intervals"]) > 1 else 1)
        np.testing.assert_allclose(law.cdf(edges)[:count], np.cumsum(p)[:-1], rtol=rtol)
        np.testing.assert_allclose(law.sf(edges)[:count], np.cumsum(p[::-1])[-2::-1], rtol=rtol)


def assert_quantiles_invert(law, repeats=1):
    q = np.array([1e-300, 1e-100, 1e-17, 1e-6, 0.01, 0.3, 0.5, 0.9, 1 - 1e-9])
    for inverse, function, sign in (law.ppf, law.logcdf, 1), (law.isf, law.logsf, -1):
        x = inverse(np.tile(q, repeats))[: len(q)]
        assert cases.in_region(x, law.intervals)
        finite = np.clip(x, -1e308, 1e308)
        step = 4 * sign * np.spacing(abs(finite) + abs(law._parameters.get("loc", 0)))
        below = function(np.where(x == -sign * np.inf, x, finite - step))
        above = function(np.where(x == sign * np.inf, x, finite + step))
        slack = TARGET * np.maximum(1, -np.log(q))
        assert np.all((below <= np.log(q) + slack) & (np.log(q) - slack <= above)), law
    assert (law.ppf(0), law.ppf(1)) == law.support() == (law.isf(1), law.isf(0))


@pytest.mark.parametrize("row", cases.REGIONS + cases.table("random_regions"), ids=cases.label)
@pytest.mark.parametrize("repeats", [1, 100])
def test_quantiles_invert(row, repeats):
    assert_quantiles_invert(cases.law(row), repeats)


def test_quantiles_of_random_laws(rng, effort):
    for _ in range(300 * effort):
        assert_quantiles_invert(cases.whole_law(cases.random_law(rng)))


@pytest.mark.parametrize("beta", [-1, 1])
def test_quantiles_beyond_odds_that_are_nearly_none(beta):
    """As at an end of the support that is not a double, or after a far less likely interval."""
    for alpha in np.linspace(0.05, 0.99, 48):
        assert_quantiles_invert(tt.Stable(alpha, beta, parameterization="S0"))
    union = np.sort(beta * np.array([(1e-20, 2e-20), (3e-20, np.inf)]))
    assert_quantiles_invert(tt.Stable(0.6, beta).truncate(intervals=union))


def test_gaps_of_a_union():
    law = tt.Stable(1.5).truncate(intervals=[(-3, -1), (1, 3)])
    np.testing.assert_allclose(
        law.cdf([-4, -3, -1, 0, 1, 3, 4]), [0, 0, 0.5, 0.5, 0.5, 1, 1], rtol=1e-15
    )
    np.testing.assert_array_equal(law.pdf([-4, -1, 0, 3, 4]) > 0, [False, True, False, True, False])
    np.testing.assert_allclose(law.ppf([0.5 - 1e-12, 0.5 + 1e-12]), [-1, 1], rtol=1e-10)


def test_a_gaps_probability_leads_back_to_its_left_end(rng):
    for _ in range(200):
        edges = np.sort(rng.normal(0, 4, 6))
        law = tt.Stable(rng.uniform(0.5, 1.9), 0.3).truncate(intervals=edges.reshape(-1, 2))
        for x in law.ppf(law.cdf(edges[1:5])), law.isf(law.sf(edges[1:5])):
            np.testing.assert_allclose(x, edges[[1, 1, 3, 3]], rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ("law", "edges"),
    [
        (tt.Stable(2), np.linspace(-60, 60, 10_000)),
        (tt.Stable(2), np.linspace(-100, -80, 4000)),
        (tt.Stable(1.5, 1), np.linspace(-25, 25, 20_000)),
        (tt.Stable(1.5), np.geomspace(1, 1e300, 8000)),
        (tt.MittagLeffler(1), np.linspace(0, 1000, 4000)),
    ],
)
def test_unions_whose_masses_span_more_than_a_double(law, edges):
    pairs = edges.reshape(-1, 2)
    union, logs = law.truncate(intervals=pairs), [law.truncate(*pair).log_mass for pair in pairs]
    total = special.logsumexp(logs)
    assert cases.error(union.log_mass, total) < TARGET
    shares = np.array(logs) - total
    before, after = np.logaddexp.accumulate(shares), np.logaddexp.accumulate(shares[::-1])[::-1]
    assert cases.error(union.logcdf(pairs[:, 1]), before) < TARGET
    assert cases.error(union.logsf(pairs[:, 0]), after) < TARGET
    assert_quantiles_invert(union)


def test_closed_forms():
    x = np.r_[-(10.0 ** np.arange(-300, 301, 25)), 0, 10.0 ** np.arange(-300, 301, 25), -3.3, 7]
    assert cases.error(tt.Stable(1).logpdf(x), -np.log(np.pi) - 2 * np.log(np.hypot(1, x))) < TARGET
    np.testing.assert_allclose(tt.Stable(1).sf(x), np.arctan2(1, x) / np.pi, rtol=TARGET)
    y, t = x[abs(x) < 1e150], x[x > 0]
    assert cases.error(tt.Stable(2, 0.3).logcdf(y), special.log_ndtr(y / np.sqrt(2))) < TARGET
    assert (
        cases.error(
            tt.Stable(0.5, 1).logpdf(t), -0.5 * np.log(2 * np.pi) - 1.5 * np.log(t) - 0.5 / t
        )
        < TARGET
    )
    np.testing.assert_allclose(
        tt.Stable(0.5, -1).cdf(-t), special.erf(np.sqrt(0.5 / t)), rtol=TARGET
    )
    np.testing.assert_allclose(tt.MittagLeffler(0.5).sf(t), special.erfcx(np.sqrt(t)), rtol=TARGET)
    np.testing.assert_allclose(tt.MittagLeffler(1).cdf(t), -np.expm1(-t), rtol=TARGET)


@pytest.mark.parametrize("low", [30, 1e3, 1e6, 1e12])
def test_deep_in_a_light_tail(low):
    law = tt.Stable(2, loc=-low).truncate(low=0)
    x = np.array([1e-6, 0.1, 3, 200]) / low
    ratios = [((arb(low) + y) / 2).erfc() / (arb(low) / 2).erfc() for y in x]
    np.testing.assert_allclose(law.sf(x), [float(r) for r in ratios], rtol=TARGET)
    np.testing.assert_allclose(law.cdf(x), [float(1 - r) for r in ratios], rtol=TARGET)


def test_widths_that_underflow_in_other_units():
    q = np.array([1e-3, 0.25, 0.9])
    cauchy = tt.Stable(1, scale=3e302).truncate(0, 2.0**-50)
    np.testing.assert_allclose(cauchy.cdf(q * 2.0**-50), q, rtol=TARGET)
    normal = tt.Stable(2, loc=-2e145).truncate(0, 1e-146)  # its density is exp(-1e145 x)
    want = np.expm1(-0.1 * q) / np.expm1(-0.1)
    np.testing.assert_allclose(normal.cdf(q * 1e-146), want, rtol=TARGET)


@pytest.mark.parametrize("kind", ["pdf", "cdf"])
def test_nolans_tables(kind):
    """They hold as few as nine digits, and have their own faults: the oracle settles disputes."""
    folder = Path(scipy.__file__).parent / "stats" / "tests" / "data" / "levy_stable"
    rows = np.load(folder / f"stable-Z1-{kind}-sample-data.npy")
    errors = np.array(
        [abs(getattr(tt.Stable(a, b), kind)(x) / want - 1) for x, want, a, b, _ in rows]
    )
    print(f"Nolan's {kind}: median {np.median(errors):.1e}, worst {errors.max():.1e}")
    assert np.median(errors) < 1e-13
    assert np.quantile(errors, 0.95) < 1e-10
    for x, _, alpha, beta, _ in rows[np.argsort(errors)[-5:]]:
        exact = oracle.Stable(alpha, beta)
        want = exact.pdf(float(x)) if kind == "pdf" else exact.mass(-np.inf, float(x))
        assert (
            cases.error(getattr(tt.Stable(alpha, beta), f"log{kind}")(x), oracle.ln(want)) < TARGET
        )


@pytest.mark.not_under_wine("pymittagleffler needs bcryptprimitives.dll, which wine 8 lacks")
@pytest.mark.parametrize("alpha", [0.1, 0.35, 0.6, 0.9, 0.99])
def test_pymittagleffler(alpha):
    import pymittagleffler

    t, law = np.geomspace(1e-3, 1e3, 40), tt.MittagLeffler(alpha)
    np.testing.assert_allclose(
        law.sf(t),
        pymittagleffler.mittag_leffler(-(t**alpha), alpha, 1).real,
        rtol=1e-12,
        atol=1e-14,
    )
    density = t ** (alpha - 1) * pymittagleffler.mittag_leffler(-(t**alpha), alpha, alpha).real
    np.testing.assert_allclose(law.pdf(t), density, rtol=1e-12, atol=1e-14)


@pytest.mark.parametrize("alpha", [0.3, 0.93, 1, 1.07, 1.8])
@pytest.mark.parametrize("beta", [1, 0, -0.9])
def test_sf_follows_its_power_law(alpha, beta):
    law, x = tt.Stable(alpha, beta, parameterization="S0"), 10.0 ** np.arange(5, 309)
    want = np.log(
        (1 + beta) * special.gamma(alpha) * np.sin(np.pi * alpha / 2) / np.pi
    ) - alpha * np.log(x)
    next_term = 100 * np.log(x) * x ** -min(alpha, 1)
    assert np.all(abs(law.logsf(x) - want) < next_term + TARGET * abs(want))


@pytest.mark.parametrize("alpha", [0.3, 1 - 2**-53, 1, 1 + 1e-12, 1.01, 1.8, 2 - 2**-52])
@pytest.mark.parametrize("beta", [0, 1e-30, 0.5, 1 - 2**-53])
@pytest.mark.parametrize("side", [-1, 1])
def test_pdf_follows_its_power_law(alpha, beta, side):
    """At every size, as an intermediate value may underflow long before the density does."""
    law, x = tt.Stable(alpha, beta, parameterization="S0"), 10.0 ** np.arange(60, 309)
    c = (1 + side * beta) * special.gamma(1 + alpha) * np.sin(np.pi * min(alpha, 2 - alpha) / 2)
    want = np.log(c / np.pi) - (1 + alpha) * np.log(x)
    assert cases.error(law.logpdf(side * x), want) < TARGET
    for low, density in zip(x[:-1:8], want[::8], strict=False):
        narrow = law.truncate(*sorted([side * low, side * np.nextafter(low, np.inf)]))
        assert cases.error(narrow.log_mass, density + np.log(np.spacing(low))) < TARGET


def test_values_that_other_libraries_miss():
    want = [-258.1216497, -334.6139857, -426.0724094]
    np.testing.assert_allclose(tt.Stable(1.4, -1).logpdf([13, 14, 15]), want, atol=5e-8, rtol=0)
    np.testing.assert_allclose(tt.Stable(1.4, 1).logpdf([-13, -14, -15]), want, atol=5e-8, rtol=0)
    assert tt.MittagLeffler(0.5).sf(900) == pytest.approx(0.018795888861416751, rel=2e-15, abs=0)
    assert tt.Stable(1.8).sf(1000) == pytest.approx(3.647e-7, rel=1e-4)


@pytest.mark.parametrize("x", [-0.015, -20, 1])
@pytest.mark.parametrize("beta", [0, 0.5])
def test_pdf_is_smooth_through_alpha_1(x, beta):
    steps = np.r_[np.linspace(-0.03, 0.03, 25), 1e-4, -1e-6, 1e-9, -1e-12, 1e-15]
    values = [tt.Stable(1 + step, beta, parameterization="S0").logpdf(x) for step in steps]
    assert abs(np.polynomial.Chebyshev.fit(steps, values, 9)(steps) - values).max() < 1e-13


@pytest.mark.parametrize("parameterization", ["S0", "S1"])
@pytest.mark.parametrize(("beta", "scale"), [(0.5, 3), (-1, 0.01)])
def test_alpha_1_with_a_scale(beta, scale, parameterization, rng):
    law = tt.Stable(1, beta, scale=scale, parameterization=parameterization)
    x = law.ppf(cases.LEVELS)
    np.testing.assert_allclose(law.cdf(x) + law.sf(x), 1, rtol=4e-16)
    np.testing.assert_allclose(law.cdf(x), cases.LEVELS, rtol=TARGET)
    assert stats.kstest(law.sample(10**5, rng=rng), law.cdf).pvalue > cases.SIGNIFICANCE


@pytest.mark.parametrize("size", [1, 1000])
def test_special_arguments(size):
    law, x = tt.MittagLeffler(0.5), np.tile([np.nan, -np.inf, -1, 0, np.inf], (size, 1))
    np.testing.assert_array_equal(law.pdf(x)[0], [np.nan, 0, 0, np.inf, 0])
    np.testing.assert_array_equal(law.cdf(x)[0], [np.nan, 0, 0, 0, 1])
    np.testing.assert_array_equal(law.logsf(x)[0], [np.nan, 0, 0, 0, -np.inf])
    np.testing.assert_array_equal(law.ppf(x)[0], [np.nan, np.nan, np.nan, 0, np.nan])
    assert tt.MittagLeffler(1, scale=4).pdf(0) == pytest.approx(0.25, rel=1e-14)
    assert (law.mass, law.log_mass, tt.Stable(1.3).ppf(0.5)) == (1, 0, 0)
    assert isinstance(law.pdf(1), float)
    assert law.pdf(np.empty((0, 3))).shape == (0, 3)
    np.testing.assert_array_equal(
        law.sf(np.arange(6).reshape(2, 3).T), law.sf([[0, 3], [1, 4], [2, 5]])
    )
