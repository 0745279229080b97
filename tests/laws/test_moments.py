"""Moments, entropy and mode against high precision, closed forms and one another."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from mpmath import mpf
from scipy import special

import cases
import oracle
import tailtiles as tt
from tailtiles._base.caller import quiet
from tailtiles._laws.integrals import rule

TARGET = 1e-10
inf, nan = np.inf, np.nan


def normal_integrals(a, b):
    """Of x^k exp(-x^2 / 4) for k up to 4, by parts."""

    def edge(x, k):
        return 0 if mpmath.isinf(x) else x**k * mpmath.exp(-(x**2) / 4)

    near, far = (a, b) if a > 0 else (-b, -a)
    sums = [mpmath.sqrt(mpmath.pi) * (mpmath.erfc(near / 2) - mpmath.erfc(far / 2))]
    for k in range(4):
        sums.append(2 * (edge(a, k) - edge(b, k) + (k * sums[k - 1] if k else 0)))
    return sums


def cauchy_integrals(a, b):
    sums = [mpmath.atan(b) - mpmath.atan(a), mpmath.log((1 + b**2) / (1 + a**2)) / 2]
    for k in range(3):
        sums.append((b ** (k + 1) - a ** (k + 1)) / (k + 1) - sums[k])
    return sums


def levy_integrals(a, b):
    def below(x, k):
        if k == 0:
            return mpmath.sqrt(mpmath.pi) * mpmath.erfc((2 * x) ** -0.5)
        return ((2 * x) ** (k - 0.5) * mpmath.exp(-1 / (2 * x)) - below(x, k - 1)) / (k - 0.5)

    return [(below(b, k) - (below(a, k) if a else 0)) / 2**k for k in range(5)]


def exponential_integrals(a, b):
    def beyond(x, k):
        return 0 if mpmath.isinf(x) else mpmath.gammainc(k + 1, x)

    return [beyond(a, k) - beyond(b, k) for k in range(5)]


def exact_summaries(law):
    """Mean, standard deviation, skewness and kurtosis."""
    integrals = {2: normal_integrals, 1: cauchy_integrals, 0.5: levy_integrals}[law.alpha]
    if isinstance(law, tt.MittagLeffler):
        integrals = exponential_integrals
    loc = getattr(law, "loc", 0)
    with mpmath.workdps(400):
        parts = [integrals(*((mpf(x) - loc) / law.scale for x in pair)) for pair in law.intervals]
        raw = [sum(part[k] for part in parts) / sum(part[0] for part in parts) for k in range(5)]
        central = [
            sum(math.comb(n, k) * raw[k] * (-raw[1]) ** (n - k) for k in range(n + 1))
            for n in range(5)
        ]
        std = mpmath.sqrt(central[2])
        values = loc + law.scale * raw[1], law.scale * std, central[3] / std**3, central[4] / std**4
        return [float(value) for value in values]


NORMAL, CAUCHY, LEVY = tt.Stable(2, scale=0.5**0.5), tt.Stable(1), tt.Stable(0.5, 1)
ELEMENTARY = [
    *(NORMAL.truncate(low=low) for low in (-3, 0, 5, 40, 1e3, 1e7, 1e15)),
    NORMAL.truncate(high=-1e7),
    NORMAL.truncate(1e7, 1e7 + 1e-7),
    NORMAL.truncate(3, np.nextafter(3, 4)),
    NORMAL.truncate(intervals=[(-inf, -1e7), (1e7, inf)]),
    NORMAL.truncate(intervals=[(-inf, -1e4 - 1e-3), (1e4, inf)]),
    NORMAL.truncate(intervals=[(0, 1e-40), (20, inf)]),
    tt.Stable(2, 0.7, loc=1e15, scale=0.01).truncate(low=1e15),
    tt.Stable(2, loc=-1e12).truncate(low=0),
    tt.Stable(2, scale=1e-200).truncate(-1e-200, 1),
    CAUCHY.truncate(-1e30, 1e30),
    CAUCHY.truncate(-1e30, 1.000001e30),
    CAUCHY.truncate(-1, 1e100),
    CAUCHY.truncate(1e30, 1e30 + 1e16),
    CAUCHY.truncate(intervals=[(-1e9, -1e3), (-1, 2), (50, 51), (1e20, 2e20)]),
    tt.Stable(1, loc=5).truncate(-1e30, 1e30),
    tt.Stable(1, loc=1e12, scale=1e-3).truncate(0, 3e12),
    tt.Stable(1, scale=1e300).truncate(-1.7e308, 1e308),
    LEVY.truncate(high=1e-6),
    LEVY.truncate(high=1e50),
    LEVY.truncate(intervals=[(0, 0.01), (1e40, 1e41)]),
    tt.Stable(0.5, 1, loc=1e10).truncate(high=1e10 + 0.1),
    tt.MittagLeffler(1, scale=3).truncate(low=1e12),
    tt.MittagLeffler(1).truncate(high=1e-50),
    tt.MittagLeffler(1).truncate(intervals=[(0, 1e-9), (30, 31), (100, inf)]),
]


@pytest.mark.parametrize("law", ELEMENTARY, ids=cases.name)
def test_against_high_precision(law):
    mean, std, skewness, kurtosis = exact_summaries(law)
    assert abs(law.mean() - mean) <= TARGET * std + np.spacing(abs(mean))
    assert law.std() == pytest.approx(std, rel=TARGET, abs=0)
    assert law.var() == pytest.approx(std * std, rel=TARGET, abs=0)
    assert law.moment(3, "standardized") == pytest.approx(skewness, rel=TARGET, abs=TARGET)
    assert law.moment(4, "standardized") == pytest.approx(kurtosis, rel=TARGET)
    assert law.moment(2) == pytest.approx(mean * mean + std * std, rel=TARGET, abs=0)


@pytest.mark.parametrize(
    ("parameters", "low", "high"),
    [((1.5, 0.5), -1, 2), ((1.4, 1), -15, -14), ((0.7, -0.3), 20, 50), ((1, 0.8), 0, 1)],
)
@pytest.mark.slow
def test_against_the_oracles_density(parameters, low, high):
    law, exact = tt.Stable(*parameters).truncate(low, high), oracle.Stable(*parameters)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    x = low + (high - low) * (nodes + 1) / 2
    log_f = np.array([oracle.ln(exact.pdf(float(one))) for one in x])
    log_f -= special.logsumexp(log_f, b=weights * (high - low) / 2)
    p = weights * (high - low) / 2 * np.exp(log_f)
    want = p @ x, p @ (x - p @ x) ** 2, -p @ log_f
    np.testing.assert_allclose([law.mean(), law.var(), law.entropy()], want, TARGET, 1e-14)


def by_halves(law, summary):
    """A whole law's moment from two truncated ones, which have no closed forms."""
    cut = law.ppf(0.7)
    return sum(part.mass * summary(part) for part in (law.truncate(high=cut), law.truncate(cut)))


def stable_absolute(alpha, beta, p):
    tau = 0 if alpha == 1 else beta * mpmath.tan(mpmath.pi * alpha / 2)
    factor = mpmath.gamma(1 - mpf(p) / alpha) / mpmath.gamma(1 - mpf(p)) / mpmath.cospi(mpf(p) / 2)
    angle = p * mpmath.atan(tau) / alpha
    return float(factor * (1 + tau**2) ** (mpf(p) / (2 * alpha)) * mpmath.cos(angle))


@pytest.mark.parametrize(
    ("alpha", "beta"),
    [*itertools.product([0.05, 0.5, 0.99, 1.01, 1.5, 1.999], [0, 0.6, -1]), (1, 0), (2, 0)],
)
def test_fractional_absolute_moments(alpha, beta):
    law = tt.Stable(alpha, beta, scale=3)
    for p in -0.999, -0.3, 0.01 * alpha, 0.45 * alpha, 0.999999 * alpha:
        with mpmath.workdps(40):
            want = pytest.approx(3**p * stable_absolute(alpha, beta, p), rel=TARGET, abs=0)
        assert law.moment(p, "absolute") == want
        assert by_halves(law, lambda part, p=p: part.moment(p, "absolute")) == want


@pytest.mark.parametrize("alpha", [0.005, 0.3, 0.9, 1 - 1e-9, 1])
def test_fractional_moments_of_waits(alpha):
    law = tt.MittagLeffler(alpha, scale=0.1)
    for p in np.array([-0.999, -0.5, 0.3, 0.999]) * alpha:
        unit = special.gamma(1 + p / alpha) * special.gamma(1 - p / alpha) / special.gamma(1 - p)
        want = pytest.approx(0.1**p * unit, rel=TARGET, abs=0)
        assert law.moment(p, "absolute") == want
        assert by_halves(law, lambda part, p=p: part.moment(p, "absolute")) == want


@pytest.mark.parametrize("alpha", [0.1, 0.5, 0.95])
def test_a_one_sided_law_has_every_negative_moment(alpha):
    law = tt.Stable(alpha, 1)
    for p in -1, -2.5, -8:
        want = special.gamma(1 - p / alpha) / special.gamma(1 - p)
        want = pytest.approx(want / np.cos(np.pi * alpha / 2) ** (p / alpha), rel=TARGET, abs=0)
        assert law.moment(p, "absolute") == want
        assert by_halves(law, lambda part, p=p: part.moment(p, "absolute")) == want


@pytest.mark.parametrize("alpha", [1 + 1e-12, 1.001, 1.3, 2 - 1e-9])
@pytest.mark.parametrize("beta", [0, 0.4, -1])
def test_the_mean_is_loc(alpha, beta):
    law = tt.Stable(alpha, beta, loc=0.1, scale=7)
    assert law.mean() == 0.1
    assert abs(by_halves(law, tt.Stable.mean) - 0.1) < TARGET * law.moment(1, "absolute")


def test_closed_forms_of_whole_laws():
    normal, waits = tt.Stable(2, loc=1, scale=2), tt.MittagLeffler(1, scale=2)
    assert [normal.moment(k) for k in range(5)] == [1, 1, 9, 25, 241]
    assert [normal.moment(k, "central") for k in range(5)] == [1, 0, 8, 0, 192]
    assert [waits.moment(k, "standardized") for k in range(5)] == [1, 0, 1, 2, 9]
    assert (waits.mean(), waits.std(), waits.moment(3), waits.moment(200)) == (2, 2, 48, inf)
    assert tt.Stable(2, scale=0.05).moment(402) == pytest.approx(
        float(mpmath.fac2(401) * mpf(0.05) ** 402 * 2**201), rel=TARGET, abs=0
    )
    for law in normal, waits, tt.Stable(1, scale=3), tt.Stable(0.5, -1, scale=0.2):
        parts = by_halves(law, lambda part: part.entropy() - part.log_mass)
        assert law.entropy() == pytest.approx(parts, rel=1e-12)


@pytest.mark.parametrize(
    ("law", "order", "kind", "want"),
    [
        (tt.Stable(1), 1, "raw", nan),
        (tt.Stable(1), 1, "absolute", inf),
        (tt.Stable(0.5, -1), 1, "raw", -inf),
        (tt.Stable(0.5, -1), 1, "central", nan),
        (tt.Stable(0.5), 0, "standardized", 1),
        (tt.Stable(1.5), 1, "central", 0),
        (tt.Stable(1.5), 2, "raw", inf),
        (tt.Stable(1.5), 3, "central", nan),
        (tt.Stable(1.5, -1), 3, "central", -inf),
        (tt.Stable(1.5).truncate(low=0), 3, "standardized", nan),
        (tt.Stable(1.5), 1.5, "absolute", inf),
        (tt.Stable(1.5, loc=9), -1, "absolute", inf),
        (tt.Stable(2).truncate(0, 1), -1, "absolute", inf),
        (tt.Stable(0.5, 1, loc=-1), -1, "absolute", inf),
        (tt.MittagLeffler(0.5), -0.5, "absolute", inf),
        (tt.Stable(2, scale=1e200), 2, "central", inf),
    ],
)
def test_moments_that_diverge(law, order, kind, want):
    np.testing.assert_equal(law.moment(order, kind), want)


def test_random_regions_against_a_finer_rule(rng, effort, monkeypatch):
    def summaries(law):
        p = min(law.alpha, 1) / 2
        shape = law.moment(3, "standardized") / np.sqrt(law.moment(4, "standardized"))
        logs = np.log([law.std(), law.moment(p, "absolute"), law.moment(-p, "absolute")])
        return law.mean(), np.r_[logs, shape, law.entropy()]

    for _ in range(60 * effort):
        law = cases.law(cases.random_region(rng))
        mean, others = quiet(summaries)(law)
        with monkeypatch.context() as patch:
            for name, value in {
                "FIRST_WIDTH": 0.7,
                "GROWTH": 1.5,
                "MOST_GAIN": 1,
                "SETTLED": 50,
            }.items():
                patch.setattr(rule, name, value)
            fine_mean, fine = quiet(summaries)(law)
        assert np.isfinite(others[[1, 2, 4]]).all(), law
        np.testing.assert_allclose(others, fine, TARGET / 10, TARGET / 10, err_msg=repr(law))
        if np.isfinite(mean):
            assert abs(mean - fine_mean) <= TARGET / 10 * law.moment(1, "absolute"), law


def test_the_rule_finds_all_the_mass(rng, effort):
    laws = [tt.Stable(1e-7, 0.5), tt.MittagLeffler(1e-7), tt.Stable(1, 0.5, scale=1e300)]
    for law in laws + [cases.law(cases.random_region(rng)) for _ in range(150 * effort)]:
        assert abs(quiet(rule.Rule)(law, 0, "central")._log_mass) < TARGET / 10, law


@pytest.mark.parametrize(
    ("alpha", "beta"), [(0.3, 0.8), (0.6, -1), (1, 1), (1.001, -0.3), (1.5, 0.5), (1.95, 1)]
)
def test_the_density_is_level_at_the_mode(alpha, beta):
    mode, exact = tt.Stable(alpha, beta).mode(), oracle.Stable(alpha, beta)
    step = 2.0**-20 * min(abs(mode), 1)
    left, middle, right = (exact.pdf(mode + k * step) for k in (-1, 0, 1))
    newton_step = step * float((right - left) / (2 * (2 * middle - left - right)))
    assert abs(newton_step) < TARGET


def test_modes():
    assert tt.Stable(0.5, -1, loc=2, scale=6).mode() == pytest.approx(0, abs=TARGET)
    assert tt.Stable(0.3, loc=4).mode() == tt.Stable(2, 1, loc=4).mode() == 4
    assert (tt.MittagLeffler(0.5).mode(), tt.MittagLeffler(1).truncate(3, 9).mode()) == (0, 3)
    assert tt.Stable(1.5).truncate(high=-3).mode() == -3
    assert tt.Stable(1.5).truncate(intervals=[(-9, -1), (2, 3)]).mode() == -1


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((1.5,), ValueError, "whole number.*absolute"),
        ((-1, "central"), ValueError, "whole number"),
        ((nan, "absolute"), ValueError, "order must be at most"),
        ((1e9,), ValueError, "order must be at most"),
        ((1, "mean"), ValueError, "kind must be"),
        (("1",), TypeError, "order must be real"),
    ],
)
def test_bad_orders_and_kinds(arguments, error, message):
    with pytest.raises(error, match=message):
        tt.Stable(1.5).moment(*arguments)


def test_summaries_are_floats_and_need_no_scipy(run_python):
    source = """
import sys, tailtiles as tt
law = tt.Stable(1.5, 0.5).truncate(-3, 9)
names = "mean var std median mode entropy rvs".split()
print({type(getattr(law, name)()).__name__ for name in names}, "scipy" in sys.modules)
"""
    assert run_python(source) == "{'float'} False"


def test_rvs_is_sample():
    law = tt.MittagLeffler(0.7).truncate(1, 2)
    np.testing.assert_array_equal(law.rvs((2, 3), 5), law.sample((2, 3), rng=5))
    states = np.random.RandomState(1), np.random.RandomState(1)
    assert law.rvs(random_state=states[0]) == law.sample(rng=states[1]) != law.rvs(None, states[0])


@pytest.mark.parametrize(
    ("law", "sign"),
    [
        (tt.Stable(1, 1).truncate(high=-200), -1),
        (tt.Stable(1.01, 1).truncate(high=-300), -1),
        (tt.Stable(0.5, 1).truncate(high=1e-65), -1),
        (tt.Stable(2).truncate(low=1e140), 1),
        (tt.MittagLeffler(1).truncate(low=1e70), 1),
    ],
    ids=repr,
)
def test_the_farthest_light_tails_are_exponential(law, sign):
    bound = law.support()[sign < 0]
    got = law.mean(), np.log(law.std()), law.moment(3, "standardized"), law.entropy()
    log_f = law.logpdf(bound)
    np.testing.assert_allclose(got, [bound, -log_f, 2 * sign, 1 - log_f], rtol=TARGET, atol=1e-12)


def test_a_law_that_is_narrower_than_any_double():
    law = tt.Stable(2, scale=1e-250).truncate(low=1e-110)
    assert (law.mean(), law.var()) == (1e-110, 0)
    with pytest.raises(ValueError, match="narrower than the smallest double"):
        law.entropy()
