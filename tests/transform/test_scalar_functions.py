"""Maps as they come from scalar code and from SciPy: the right law, or a word on what is wrong."""

import functools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import cases
import tailtiles as tt


def excess(u, v):
    return max(-math.log(1 - u) - 1, 0)


def zero_or_exponential(u, v):
    return 0 if v < 0.3 else -math.log(u)


VECTORIZED = np.vectorize(excess)


@pytest.mark.parametrize(
    "f",
    [
        VECTORIZED,
        lambda u, v: 0.5 * VECTORIZED(u, v) * 2,
        lambda u, v: np.vectorize(lambda w: max(w - 1, 0))(-np.log(u)),
        np.frompyfunc(excess, 2, 1),
    ],
    ids=["itself", "in a formula", "of a formula", "frompyfunc"],
)
def test_an_integer_first_result_does_not_round_the_others(f):
    law = tt.Transform(f, tiles="rectangles")
    x = law.sample(20_000, rng=1)
    assert stats.binomtest(np.sum(x == 0), len(x), 1 - 1 / math.e).pvalue > cases.SIGNIFICANCE
    assert cases.uniformity(np.exp(-x[x > 0])) > cases.SIGNIFICANCE
    assert law.sf(0.5) == pytest.approx(math.exp(-1.5), rel=1e-10)
    assert VECTORIZED.otypes is None


def test_an_integer_in_one_patch():
    f = functools.partial(np.vectorize(zero_or_exponential))
    assert tt.Transform(f, v_breaks=0.3).median() == pytest.approx(math.log(1.4), rel=1e-10)


def test_a_vectorized_function_that_an_empty_call_skips():
    def f(u, v):
        x, is_claim = np.zeros(len(u)), v >= 0.3
        if is_claim.any():
            x[is_claim] = VECTORIZED(u[is_claim], v[is_claim])
        return x

    assert tt.Transform(f, v_breaks=0.3).sf(0.5) == pytest.approx(0.7 * math.exp(-1.5), rel=1e-10)


def test_a_map_of_whole_numbers():
    die = np.vectorize(lambda u: math.ceil(6 * u))
    assert_allclose(tt.Transform(lambda u, v: die(u)).cdf([1, 2.5, 6]), [1 / 6, 1 / 3, 1])


def test_two_vectorized_functions_that_are_never_both_floats():
    above, below = np.vectorize(lambda u: max(u - 0.7, 0)), np.vectorize(lambda u: min(u - 0.3, 0))
    with pytest.raises(ValueError, match=r"otypes=\[float\]"):
        tt.Transform(lambda u, v: above(u) + below(u)).sample()


@pytest.mark.parametrize(
    ("f", "law", "x"),
    [
        (lambda u, v: -math.log(u * v), stats.gamma(2), 30),
        (lambda u, v: u**-2, stats.pareto(0.5), 1e100),
        (lambda u, v: 1 / (1 - (1 - u)), stats.pareto(1), 1e3),
    ],
    ids=["domain", "overflow", "division"],
)
def test_an_exception_near_an_edge_counts_as_nan(f, law, x):
    ours = tt.Transform(np.vectorize(f), tiles="rectangles")
    draws = ours.truncate(low=x).sample(5000, rng=1)
    assert cases.uniformity(law.sf(draws) / law.sf(x)) > cases.SIGNIFICANCE
    assert ours.sf(x) == pytest.approx(law.sf(x), rel=1e-8)
    assert_allclose(ours.ppf([0, 1]), law.support())


@pytest.mark.parametrize(
    ("f", "error"),
    [(lambda u, v: math.log(u - 0.1), "domain|positive"), (lambda u, v: math.exp(1 / u), "range")],
)
def test_an_exception_in_the_bulk_reaches_the_user(f, error):
    with pytest.raises((ValueError, OverflowError), match=error):
        tt.Transform(np.vectorize(f)).sample()


def test_a_nan_that_only_the_quadrature_meets():
    """It lies between the probe's nodes, as that of SciPy's Poisson quantile at u = 6e-311 does."""
    met = []

    def f(u, v):
        is_hole = (u > 1e-315) & (u < 2e-310) & (np.frexp(u)[0] != np.frexp(3**-0.5)[0])
        met.append(is_hole.any())
        return np.where(is_hole, np.nan, np.floor(np.log(u) / np.log(v)))

    assert tt.Transform(f).cdf(2) == pytest.approx(0.75, rel=1e-10)
    assert any(met)


@pytest.mark.slow
def test_a_poisson_mixture():
    law = tt.Transform(lambda u, v: stats.poisson.ppf(u, -3 * np.log(v)))
    assert law.median() == 2


@pytest.mark.parametrize(
    "f",
    [
        stats.norm.ppf,
        stats.poisson.isf,
        stats.gamma(2).ppf,
        stats.Normal().icdf,
        functools.partial(stats.norm.ppf, scale=2),
        np.vectorize(stats.t.ppf),
    ],
)
def test_a_scipy_laws_method_is_refused(f):
    with pytest.raises(TypeError, match=r"SciPy law.*lambda u, v: law\.(ppf|icdf)\(u\)"):
        tt.Transform(f)


def test_a_stored_law_of_such_a_method_opens_and_is_refused_in_use():
    state = {"parameters": {"f": stats.norm.ppf, "u_breaks": (), "v_breaks": ()}}
    law = object.__new__(tt.Transform)
    law.__setstate__(state | {"format": 1, "intervals": ((0.0, 1.0),)})
    assert law.intervals == ((0, 1),)
    with pytest.raises(TypeError, match="SciPy law"):
        law.median()


def pareto(u, alpha=2, scale=1):
    return scale * u ** (-1 / alpha)


@pytest.mark.parametrize("f", [pareto, np.vectorize(pareto), functools.partial(pareto, scale=3)])
def test_v_in_an_optional_parameter_is_warned_of(f):
    with pytest.warns(RuntimeWarning, match="optional parameter 'alpha'") as caught:
        tt.Transform(f).truncate(low=2)
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize("f", [lambda u, v=None: u, lambda u, w, a=2: u, lambda *uv: uv[0], np.abs])
def test_v_where_it_is_meant_or_harmless(f):
    assert tt.Transform(f).cdf(0.25) == pytest.approx(0.25)


def test_a_ufunc_of_two_arguments():
    assert tt.Transform(special.boxcox).sf(0) == 0
