"""`expect` of functions that are not smooth, against the laws' own probabilities and means."""

import math
import warnings

import numpy as np
import pytest
from scipy.integrate import IntegrationWarning

import tailtiles as tt
from tailtiles.stats import levy_stable, mittag_leffler

PARAMETERS = [(1.7, 0, 0, 1), (1.1, -0.8, 100, 0.01), (2, 0, 1, 3), (1, 1, 0, 5), (0.4, 1, 0, 1)]
LAWS = [(levy_stable(a, b, m, s), tt.Stable(a, b, loc=m, scale=s)) for a, b, m, s in PARAMETERS]
LAWS.append((mittag_leffler(0.6, scale=2), tt.MittagLeffler(0.6, scale=2)))
each_law = pytest.mark.parametrize(("frozen", "law"), LAWS, ids=[repr(law) for _, law in LAWS])


def indicator(low, high):
    return lambda x: float(low < x < high)


def close_to(value):
    return pytest.approx(value, rel=1e-6, abs=0)


def test_a_window_in_the_tail():
    assert levy_stable.expect(indicator(6, 7), args=(1.7, 0)) == close_to(0.0019045009)


@each_law
def test_a_window_of_a_thousandth_is_seen_anywhere(frozen, law, rng, effort):
    for p in [0, 0.4995, 0.999, *rng.uniform(0, 0.999, 6 * effort)]:
        assert frozen.expect(indicator(*law.ppf([p, p + 1e-3]))) == close_to(1e-3), p


@each_law
def test_a_tails_indicator(frozen, law, rng):
    for p in [0.5, 1e-12, 1e-40, *10 ** rng.uniform(-9, 0, 3)]:
        assert frozen.expect(indicator(law.isf(p), np.inf)) == close_to(p), p


@each_law
def test_a_put_with_a_floor(frozen, law, rng):
    for floor, strike in law.ppf(np.sort(rng.random((3, 2)) ** 3)):
        part = law.truncate(floor, strike)
        want = part.mass * (strike - part.mean()) + (strike - floor) * law.cdf(floor)
        assert frozen.expect(lambda x, a=floor, b=strike: b - min(max(x, a), b)) == close_to(want)


@pytest.mark.parametrize("strike", [-1e4, -3, 0.7])
def test_a_put_in_a_heavy_tail(strike):
    part = tt.Stable(1.2).truncate(high=strike)
    found = levy_stable.expect(lambda x: max(strike - x, 0), (1.2, 0))
    assert found == close_to(part.mass * (strike - part.mean()))


def test_many_steps():
    want = tt.Stable(1.5).sf(np.arange(1, 21)).sum()
    assert levy_stable.expect(lambda x: math.floor(min(max(x, 0), 20)), (1.5, 0)) == close_to(want)


def test_bounds_show_a_window_that_is_too_narrow_to_find():
    found = levy_stable.expect(indicator(6, 6 + 1e-6), (1.7, 0), lb=6, ub=6 + 1e-5)
    assert found == close_to(tt.Stable(1.7).cdf(6, 6 + 1e-6))


def test_a_pole_at_the_median():
    found = levy_stable.expect(lambda x: math.log(abs(x)), (1.5, 0))
    assert found == close_to(np.euler_gamma * (1 / 1.5 - 1))


@pytest.mark.parametrize(("function", "alpha"), [(np.square, 1.5), (np.square, 1.95), (abs, 0.8)])
def test_a_mean_that_diverges_is_warned_of(function, alpha):
    with pytest.warns(IntegrationWarning):
        levy_stable.expect(function, (alpha, 0))


def test_a_function_that_cannot_be_resolved_is_warned_of():
    with pytest.warns(IntegrationWarning) as caught:
        levy_stable.expect(lambda x: math.cos(1e6 * x), (1.5, 0))
    assert "lb and ub" in str(caught[0].message)


@pytest.mark.parametrize(
    ("function", "arguments", "mean"),
    [
        (np.log1p, {"args": (1.7, 0), "scale": 0.1, "lb": -1, "ub": 1}, -0.0170983967),
        (lambda x: (x - 1) ** -0.5, {"args": (1.5, 0), "lb": 1, "ub": 2}, 0.3185858974),
        (lambda x: math.log(x - 1), {"args": (1.5, 0), "lb": 1, "ub": 2}, -0.1691024261),
        (lambda x: 1 / math.sqrt(1 - x * x), {"args": (1.5, 0), "lb": -1, "ub": 1}, 0.7612479652),
    ],
)
def test_a_pole_at_a_bound(function, arguments, mean):
    """The means are SciPy's, or `quad`'s over the density."""
    assert levy_stable.expect(function, **arguments) == close_to(mean)


def test_a_pole_at_the_end_of_the_support():
    mean = mittag_leffler.expect(lambda x: math.log(x - 3), args=(1,), loc=3)
    assert mean == close_to(-np.euler_gamma)


@pytest.mark.parametrize(("alpha", "scale"), [(1.99, 0.01), (1.9, 0.001), (1.7, 0.01)])
def test_a_function_that_overflows_where_it_counts_for_nothing(alpha, scale):
    law = levy_stable(alpha, 0, scale=scale)
    assert law.expect(lambda x: max(1 - math.exp(x), 0)) == close_to(-law.expect(math.expm1, ub=0))
    with pytest.raises(OverflowError), warnings.catch_warnings(action="ignore"):
        law.expect(math.exp)


def test_integer_parameters_do_not_wrap():
    assert mittag_leffler.mean(1, loc=np.int64(2**62), scale=np.int64(2**62)) == 2.0**63
