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


FAMILIES = [(levy_stable, {"alpha": 1.5, "beta": 0.3}), (mittag_leffler, {"alpha": 0.7})]
each_family = pytest.mark.parametrize(("family", "shapes"), FAMILIES, ids=["stable", "waits"])


@each_family
@pytest.mark.parametrize("make", [np.random.default_rng, RandomState])
@pytest.mark.parametrize("size", [None, (), 3, (2, 2), 300])
def test_plain_numbers_and_arrays_give_one_stream(family, shapes, make, size, rng):
    """The first take a shortcut to the core."""
    places = [(0, 1), (-0.0, 2), (1e305, 1), (3, 0), *rng.lognormal(0, 9, (20, 2)).tolist()]
    calls = [
        lambda loc, scale, state: family.rvs(
            *shapes.values(), loc, scale, size, random_state=state
        ),
        lambda loc, scale, state: family(**shapes, loc=loc, scale=scale).rvs(size, state),
        lambda loc, scale, state: family.rvs(
            **shapes, loc=np.array(loc), scale=scale, size=size, random_state=state
        ),
    ]
    first, *others = (
        [call(*place, state) for place in places] for call in calls for state in [make(1)]
    )
    for draws in others:
        assert_array_equal(draws, first)
    assert {type(x) for draws in [first, *others] for x in draws} == {
        np.ndarray if size else np.float64
    }


@each_family
def test_the_global_state_is_followed_after_the_first_call(family, shapes):
    frozen, before = family(**shapes), np.random.get_bit_generator()

    def draws(state=None):
        return [family.rvs(**shapes, random_state=state), frozen.rvs(random_state=state)]

    try:
        for _ in range(2):
            np.random.seed(3)  # noqa: NPY002
            assert draws() == draws(RandomState(3))
            state = np.random.get_state(legacy=False)  # noqa: NPY002
            first = draws()
            np.random.set_state(state)  # noqa: NPY002
            assert draws() == first
        for kind in np.random.PCG64, np.random.SFC64:
            np.random.set_bit_generator(kind(5))
            assert draws() == draws(np.random.Generator(kind(5)))
    finally:
        np.random.set_bit_generator(before)


@each_family
def test_a_frozen_law_has_its_own_state(family, shapes, monkeypatch):
    seeded, other = family(**shapes), family(**shapes)
    seeded.random_state = 1
    assert other.random_state is family.random_state is scipy.stats.norm.random_state
    monkeypatch.setattr(family, "random_state", 2)
    assert family(**shapes).random_state is scipy.stats.norm.random_state
    assert seeded.rvs() == family.rvs(**shapes, random_state=1)
    assert family.rvs(**shapes) == other.rvs(random_state=2)


def test_a_parameter_that_changes_is_read_again():
    scale = np.array(1.0)
    frozen = levy_stable(1.5, 0, scale=scale)
    x = frozen.rvs(random_state=1)
    scale *= 2
    assert frozen.rvs(random_state=1) == 2 * x
    frozen.kwds["scale"] = 4
    assert frozen.rvs(random_state=1) == 4 * x


@each_family
@pytest.mark.parametrize("lost", [np.nan, np.inf, -np.inf, 1e308])
def test_one_diverged_walker_leaves_the_others_alone(family, shapes, lost):
    want = family.rvs(**shapes, loc=[0, 0, 1], size=(2, 3), random_state=1)
    want[:, 1] = lost
    assert_array_equal(family.rvs(**shapes, loc=[0, lost, 1], size=(2, 3), random_state=1), want)
    assert_array_equal(family(**shapes, loc=lost).rvs(), lost)
    with pytest.raises(ValueError, match="Domain error"):
        family.rvs(**shapes, loc=lost, scale=-1)


def test_a_laws_own_rvs_ignores_the_global_seed():
    draws = set()
    for _ in range(2):
        np.random.seed(1)  # noqa: NPY002
        draws.add(tt.Stable(1.5).rvs())
    assert len(draws) == 2
    assert "numpy.random.seed" in tt.Stable.rvs.__doc__
