"""Maps that are made from data, and so have many kinks or steps that are not listed as breaks."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import cases
import tailtiles as tt
from tailtiles._transform.probabilities import policy

ndtr, ndtri, WIDTH = special.ndtr, special.ndtri, 0.3
VALUES = np.sort(np.random.default_rng(1).standard_t(4, 1000))
GRID = np.linspace(0, 1, len(VALUES))


def kinked(u):
    return np.interp(u, GRID, VALUES)


def stepped(u):
    return VALUES[(len(VALUES) * u).astype(int)]


def kinked_and_blurred(x):
    z = (x[:, None] - VALUES) / WIDTH
    integrals = z * ndtr(z) + stats.norm.pdf(z)
    return np.mean(-np.diff(integrals) * WIDTH / np.diff(VALUES), axis=1)


def stepped_and_blurred(x):
    return ndtr((x[:, None] - VALUES) / WIDTH).mean(axis=1)


def aslant(x):
    v = (np.arange(10**5) + 0.5) / 10**5
    return np.minimum(np.interp(x[:, None] - WIDTH * v, VALUES, GRID) / v, 1).mean(axis=1)


MAPS = {
    "kinks in u": (lambda u, v: kinked(u) + WIDTH * ndtri(v), kinked_and_blurred),
    "kinks in v": (lambda u, v: kinked(1 - v) + WIDTH * ndtri(u), kinked_and_blurred),
    "steps in u": (lambda u, v: stepped(u) - WIDTH * ndtri(v), stepped_and_blurred),
    "steps in v": (lambda u, v: stepped(v) + WIDTH * ndtri(u), stepped_and_blurred),
    "a density with jumps": (
        lambda u, v: stepped(u) + WIDTH * v,
        lambda x: ((x[:, None] - VALUES) / WIDTH).clip(0, 1).mean(axis=1),
    ),
    "kinks along isolines": (
        lambda u, v: kinked(ndtr((ndtri(u) + ndtri(v)) / 2**0.5)),
        lambda x: np.interp(x, VALUES, GRID),
    ),
}


@pytest.mark.parametrize(("f", "cdf"), MAPS.values(), ids=MAPS)
def test_a_thousand_kinks(f, cdf):
    law, x, q = tt.Transform(f), np.array([VALUES[0] + 0.1, -1.1, 0.2]), np.array([0.01, 0.5])
    assert_allclose(law.cdf(x), cdf(x), rtol=1e-9)
    assert_allclose(cdf(law.ppf(q)), q, rtol=1e-9)
    assert_allclose(law.pdf(x[1:]), (cdf(x + 1e-6) - cdf(x - 1e-6))[1:] / 2e-6, rtol=1e-6)


def test_kinks_that_run_aslant():
    law, x = tt.Transform(lambda u, v: kinked(u * v) + WIDTH * v), np.array([-1.0, 0.5])
    assert_allclose(law.cdf(x), aslant(x), rtol=1e-6)


def test_a_union_and_its_draws():
    f, cdf = MAPS["steps in u"]
    law = tt.Transform(f, tiles="rectangles").truncate(intervals=[(-2, -1), (0, 3)])
    ends = cdf(np.array([-2, -1, 0, 3.0]))
    assert law.mass == pytest.approx(ends @ [-1, 1, -1, 1], rel=1e-9)
    assert cdf(np.array([law.median()])) == pytest.approx(ends[3] - law.mass / 2, rel=1e-9)
    p = cdf(law.sample(2000, rng=1))
    p = np.where(p < ends[2], p - ends[0], p - ends[2] + ends[1] - ends[0]) / law.mass
    assert cases.uniformity(p) > cases.SIGNIFICANCE


def test_steps_in_both_arguments_give_exact_atoms():
    law = tt.Transform(lambda u, v: np.floor(300 * u) + np.floor(200 * v) / 4)
    sums = np.sort(np.add.outer(np.arange(300), np.arange(200) / 4).ravel())
    assert law.cdf(70.3) == pytest.approx(np.mean(sums <= 70.3), rel=1e-12)
    assert law.ppf(0.3) == np.quantile(sums, 0.3, method="inverted_cdf")


def test_polynomials_that_would_take_too_long(monkeypatch):
    monkeypatch.setattr(policy, "MOST_EVALUATIONS", 10**5)
    f, cdf = MAPS["a density with jumps"]
    law, x = tt.Transform(f), np.linspace(2, 4, 1024)
    assert_allclose(law.cdf(x), cdf(x), rtol=1e-9)
    with pytest.raises(ValueError, match=r"about 999 kinks or steps.*fewer points") as error:
        law.pdf(np.linspace(-1, 1, 10**5))
    assert "mirror" not in str(error.value)


def test_too_many_steps_to_follow():
    values = np.sort(np.random.default_rng(1).normal(size=30_000))
    law = tt.Transform(lambda u, v: values[(len(values) * u).astype(int)] + WIDTH * ndtri(v))
    with pytest.raises(ValueError, match="over 16,384 kinks or steps") as error:
        law.cdf(-2)
    assert "mirror" not in str(error.value)
