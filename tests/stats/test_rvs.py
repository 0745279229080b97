"""rvs: our streams, from SciPy's arguments."""

import numpy as np
import pytest
import scipy.stats
from numpy.random import RandomState
from numpy.testing import assert_array_equal

import tailtiles as tt
from tailtiles.stats import levy_stable, mittag_leffler


@pytest.mark.parametrize("parameterization", ["S1", "S0"])
@pytest.mark.parametrize(
    "parameters",
    [(1.5, 0.3, 2, 5), (1, 0.6, 2, 5), (1, 0.6, [0, 1], [[2], [3], [4]]), ([0.5, 1], -1, 0, [7])],
    ids=str,
)
def test_the_streams_are_those_of_the_functions(parameters, parameterization, monkeypatch):
    monkeypatch.setattr(levy_stable, "parameterization", parameterization)
    alpha, beta, loc, scale = parameters
    own = {"loc": loc, "scale": scale, "parameterization": parameterization, "size": (3, 2)}
    for make in np.random.default_rng, RandomState:
        want = tt.stable(alpha, beta, **own, rng=make(1))
        assert_array_equal(levy_stable.rvs(*parameters, (3, 2), random_state=make(1)), want)
        assert_array_equal(levy_stable(*parameters).rvs((3, 2), make(1)), want)
    want = tt.mittag_leffler(0.7, scale=scale, size=(3, 2), rng=RandomState(1)) + loc
    assert_array_equal(mittag_leffler.rvs(0.7, loc, scale, size=(3, 2), random_state=1), want)


def test_the_ways_to_seed():
    want, frozen = tt.stable(1.5, size=5, rng=RandomState(7)), levy_stable(1.5, 0)
    for source in None, np.random:
        np.random.seed(7)  # noqa: NPY002
        x = [*levy_stable.rvs(1.5, 0, size=2, random_state=source), *frozen.rvs(3)]
        assert_array_equal(x, want)
    assert_array_equal(frozen.rvs(5, random_state=np.int32(7)), want)
    frozen.random_state = 7
    assert_array_equal([frozen.rvs() for _ in range(5)], want)
    with pytest.raises(ValueError, match="seed"):
        frozen.rvs(random_state="7")


@pytest.mark.parametrize("size", [None, (), 0, 1, 2, (1, 2), [3, 2], np.int64(2), 3])
@pytest.mark.parametrize("loc", [0, [0], [0, 1], [[0, 1]], [[0], [1], [2]]], ids=str)
def test_shapes_are_scipys(size, loc):
    def shape(family, *shapes):
        try:
            x = family.rvs(*shapes, loc=loc, size=size)
        except ValueError:
            return "refused"
        return np.isscalar(x), np.shape(x)

    want = shape(scipy.stats.t, 3)
    assert shape(levy_stable, 1.5, 0) == shape(mittag_leffler, 0.5) == want


def test_a_scale_of_zero_gives_loc():
    assert_array_equal(levy_stable.rvs(1, 0.5, 3, 0, size=2), [3, 3])
    assert (mittag_leffler.rvs(0.5, 3, [0, 1], random_state=1) == 3).tolist() == [True, False]


def test_a_refused_call_takes_no_word(rng):
    before = rng.bit_generator.state
    with pytest.raises(ValueError, match=r"at index 1: alpha must be in \(0, 2\]"):
        levy_stable.rvs([1, 3], 0, random_state=rng)
    assert rng.bit_generator.state == before
