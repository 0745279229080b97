"""Bad input is named and changes nothing; odd but good input works like clean input."""

from fractions import Fraction

import numpy as np
import pytest

import cases
import tailtiles as tt

NAN, INF = np.nan, np.inf
BAD_VALUES = [
    ({"alpha": 0}, r"alpha must be in \(0, 2\], got 0"),
    ({"alpha": 2.5}, "alpha.*2.5"),
    ({"alpha": NAN}, "alpha.*nan"),
    ({"alpha": 1e-9}, "alpha.*double precision"),
    ({"beta": -1.5}, r"beta must be in \[-1, 1\], got -1.5"),
    ({"beta": NAN}, "beta"),
    ({"loc": INF}, "loc"),
    ({"loc": 1e308}, "loc.*largest double"),
    ({"loc": 10**400}, "loc.*fit in a double"),
    ({"scale": 0}, "scale"),
    ({"scale": INF}, "scale"),
    ({"parameterization": "S2"}, "parameterization.*S2"),
    ({"low": NAN}, "NaN.*low=nan"),
    ({"high": NAN}, "NaN.*high=nan"),
    ({"low": 1, "high": 1}, "low < high"),
    ({"low": 2, "high": 1}, "low=2.0 and high=1.0"),
    ({"low": INF}, "low < high"),
    ({"alpha": 0.5, "beta": 1, "high": 0}, r"probability zero.*support, \[0.0, inf\]"),
    ({"intervals": []}, "intervals"),
    ({"intervals": (1, 2)}, "intervals.*pairs"),
    ({"intervals": [(1, 2, 3)]}, "intervals.*pairs"),
    ({"intervals": [(1, 2), (3,)]}, "intervals"),
    ({"intervals": [(1, 2), (4, 3)]}, r"intervals\[1\]"),
    ({"intervals": [(1, NAN)]}, "NaN"),
    ({"intervals": [(1, 2)], "low": 0}, "not both"),
    ({"intervals": np.tile([1, 2], (10_001, 1))}, "at most 10,000"),
    ({"intervals": iter(lambda: (1, 2), None)}, "at most 10,000"),
    ({"method": "fast"}, "method.*'fast'"),
    ({"size": -1, "out": None}, "size"),
    ({"size": 10**30, "out": None}, "size"),
    ({"size": 3}, "size must match"),
    ({"out": np.zeros(8)[::2]}, "out must be contiguous"),
    ({"out": np.frombuffer(bytes(32))}, "out must be writable"),
    ({"low": np.ma.array([1, 2, 3, 4], mask=[0, 1, 0, 0])}, "low has masked"),
]
BAD_TYPES = [
    {"alpha": "1.5"},
    {"alpha": None},
    {"beta": 1j},
    {"loc": [1, "a"]},
    {"low": None},
    {"high": "3"},
    {"parameterization": 1},
    {"intervals": 3},
    {"intervals": [("a", "b")]},
    {"method": None},
    {"size": 2.0},
    {"size": "3"},
    {"size": ""},
    {"out": [0.0]},
    {"out": np.zeros(4, np.float32)},
    {"out": np.zeros(4, ">f8")},
    {"rng": "seed"},
]


def assert_refused(error, match, arguments, rng):
    state, out = rng.bit_generator.state, np.zeros(4)
    with pytest.raises(error, match=match):
        tt.stable(**{"alpha": 1.5, "rng": rng, "out": out} | arguments)
    assert rng.bit_generator.state == state
    assert not out.any()


@pytest.mark.parametrize("method", cases.METHODS)
@pytest.mark.parametrize(("arguments", "message"), BAD_VALUES)
def test_bad_values(arguments, message, method, rng):
    assert_refused(ValueError, message, {"method": method} | arguments, rng)


@pytest.mark.parametrize("arguments", BAD_TYPES)
def test_bad_types(arguments, rng):
    assert_refused(TypeError, next(iter(arguments)), arguments, rng)


def test_bad_values_elsewhere():
    law = tt.MittagLeffler(0.5).truncate(1, 2)
    with pytest.raises(ValueError, match=r"alpha must be in \(0, 1\]"):
        tt.mittag_leffler(1.5)
    with pytest.raises(ValueError, match=r"support, \[1.0, 2.0\]"):
        law.truncate(low=2)
    with pytest.raises(ValueError, match="rng"):
        law.sample(rng=-1)
    for rejection in 0, 1, NAN:
        with pytest.raises(ValueError, match="rejection"):
            law.tiling(rejection)
    with pytest.raises(TypeError, match="x must be real"):
        law.pdf("1")


@pytest.mark.parametrize(
    ("call", "name", "way"),
    [
        (tt.Stable, "alpha", r"stats\.levy_stable .*tailtiles\.stable\("),
        (lambda x: tt.Stable(1.5, loc=x), "loc", r"stats\.levy_stable .*tailtiles\.stable\("),
        (lambda x: tt.MittagLeffler(0.5, scale=x), "scale", r"stats\.mittag.*tailtiles\.mittag"),
        (lambda x: tt.Stable(1.5).truncate(high=x), "high", r"sample\(low="),
        (lambda x: tt.Stable(1.5).sampler("staircase").draw(1, x), "low", r"sample\(low="),
        (lambda x: tt.Stable.fit([1, 2], loc=x), "loc", r"stats\.levy_stable\.logpdf"),
        (lambda x: tt.MittagLeffler.fit([1, 2], scale=x), "scale", r"stats\.mittag_leffler\.log"),
    ],
)
def test_an_array_for_a_scalar_is_shown_the_way(call, name, way):
    with pytest.raises(TypeError, match=rf"^{name} must be a scalar.*\(2,\): .*{way}"):
        call([1, 2])


@pytest.mark.parametrize("kind", [int, np.int8, np.float32, np.longdouble, np.array, Fraction])
def test_numbers_of_any_type(kind):
    clean = tt.stable(1.0, -1.0, loc=2.0, scale=3.0, low=-4.0, high=5.0, rng=1)
    odd = tt.stable(
        kind(1), kind(-1), loc=kind(2), scale=kind(3), low=kind(-4), high=kind(5), rng=1
    )
    assert type(odd) is float
    assert odd == clean


@pytest.mark.parametrize(
    "intervals",
    [
        [[1, 2], [3, 5]],
        np.array([[3, 5], [1, 2]]),
        [(1, 2), (3, 4), (4, 5)],
        {(3, 4.5), (1, 2), (3.5, 5)},
        [(-9, -8), (1, 2), (3, 5)],
        np.array([[1, 3], [2, 5]], np.float32).T,
    ],
)
def test_intervals_in_any_form(intervals):
    clean = tt.mittag_leffler(0.5, intervals=((1.0, 2.0), (3.0, 5.0)), size=99, rng=1)
    np.testing.assert_array_equal(
        tt.mittag_leffler(0.5, intervals=intervals, size=99, rng=1), clean
    )


def test_either_letter_case():
    assert tt.Stable(1.5, 1, parameterization="s0") == tt.Stable(1.5, 1, parameterization="S0")


@pytest.mark.parametrize("size", [(), 0, 5, np.int32(5), (2, 3), [2, 0], np.array([2, 3])])
def test_size_is_as_in_numpy(size, rng):
    assert tt.stable(1.5, size=size, rng=rng).shape == rng.random(size).shape


@pytest.mark.parametrize("order", "CF")
def test_out_is_filled_as_in_numpy(order):
    out = np.empty((2, 3), order=order)
    assert tt.stable(1.5, size=(2, 3), out=out, rng=1) is out
    np.testing.assert_array_equal(out.ravel("K"), tt.stable(1.5, size=6, rng=1))


def test_every_kind_of_rng():
    seeds = (
        1,
        np.int64(1),
        [1],
        np.random.SeedSequence(1),
        np.random.PCG64(1),
        np.random.default_rng(1),
    )
    assert len({tt.stable(1.5, rng=seed) for seed in seeds}) == 1
    assert tt.stable(1.5) != tt.stable(1.5)


def test_a_random_state_lends_its_bit_generator():
    legacy, same = np.random.RandomState(np.random.MT19937(1)), np.random.MT19937(1)
    assert [tt.stable(1.5, rng=legacy) for _ in range(2)] == [*tt.stable(1.5, size=2, rng=same)]


class Hollow(np.random.BitGenerator):
    pass


class Unmade(np.random.PCG64):
    def __init__(self, seed):
        pass


@pytest.mark.parametrize(
    "make", [lambda: Hollow(1), lambda: np.random.Generator(Hollow(1)), lambda: Unmade(1)]
)
@pytest.mark.parametrize("size", [None, 0, 5, 10**5])
def test_a_bit_generator_without_functions(make, size):
    for call in (
        tt.Stable(1.5).sample,
        tt.Transform(np.add).sample,
        lambda size, rng: tt.stable([1.5], size=size, rng=rng),
    ):
        call(size, rng=1)
        with pytest.raises(TypeError, match="compiled functions"):
            call(size, rng=make())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"alpha": np.array([]), "beta": 7}, "^beta must"),
        ({"alpha": 3, "low": []}, "^alpha must"),
        ({"alpha": [], "low": 2, "high": 1}, "low < high"),
        ({"alpha": np.ones((0, 1)), "scale": [1, -1]}, "index 1: scale"),
        ({"alpha": [3], "size": 0}, "alpha must"),
    ],
)
def test_an_empty_array_excuses_nothing(arguments, message):
    with pytest.raises(ValueError, match=message):
        tt.stable(**arguments)


@pytest.mark.parametrize(("name", "hint"), [("low", "give -inf"), ("high", "give inf")])
def test_none_is_not_a_bound(name, hint):
    for call in lambda **bound: tt.stable(1.5, **bound), tt.Stable(1.5).truncate:
        with pytest.raises(TypeError, match=hint):
            call(**{name: None})
