"""One stream, whichever way the draws are asked for; and what is refused."""

import itertools
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

import cases
import tailtiles as tt
from words import KINDS

INF, METHOD = np.inf, {"method": "staircase"}
LAWS = [
    tt.Stable(1.5, 0.3),
    tt.Stable(2, loc=3, scale=0.1),
    tt.Stable(1, 0.5, scale=7),
    tt.Stable(1.01, -0.9, loc=0.3, scale=3),
    tt.Stable(0.1, 1, loc=0.1, scale=0.3, parameterization="S0"),
    tt.Stable(0.02, 0.5),
    tt.Stable(0.001, -1, loc=1e300),
    tt.Stable(1.5, scale=1e-200),
    tt.MittagLeffler(0.6, scale=2),
    tt.MittagLeffler(1),
    tt.MittagLeffler(1e-3),
]


def function(law, **arguments):
    sampler = tt.stable if isinstance(law, tt.Stable) else tt.mittag_leffler
    return sampler(**(law._parameters | arguments | METHOD))


def mixed_bounds(law, count):
    """Pairs for every route, in runs and alone."""
    rng, ends = np.random.default_rng(2), law.support()
    points = np.r_[law.sample(60, rng=rng), 0, -INF, INF, 1e70, -1e70, 1e300, 70, 1e-30, *ends]
    low, high = np.sort(rng.choice(points, (2, 5 * count)), axis=0)
    narrow = (rng.random(len(low)) < 0.2) & np.isfinite(low)
    high[narrow] = low[narrow] + abs(low[narrow]) * 10 ** rng.uniform(-15, -2, narrow.sum())
    good = np.flatnonzero((low < high) & (high > ends[0]) & (low < ends[1]))
    good = np.repeat(good, rng.choice([1, 1, 1, 1, 9], len(good)))[:count]
    return low[good], high[good]


@numba.njit
def compiled(sampler, rng, low, high):
    return np.array([sampler.draw(rng, low[i], high[i]) for i in range(len(low))])


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_every_way_of_asking(law):
    low, high = mixed_bounds(law, 3000)
    pairs, sampler = list(zip(low.tolist(), high.tolist(), strict=True)), law.sampler("staircase")
    cuts = [0, 1, 3, 8, 135, 136, 1001, len(low)]
    ways = [
        lambda rng: law.sample(low=low, high=high, rng=rng, **METHOD),
        lambda rng: function(law, low=low, high=high, rng=rng),
        lambda rng: function(law, scale=np.full(len(low), law.scale), low=low, high=high, rng=rng),
        lambda rng: [function(law, low=a, high=b, rng=rng) for a, b in pairs],
        lambda rng: [law.sample(low=a, high=b, rng=rng, **METHOD) for a, b in pairs],
        lambda rng: [law.truncate(a, b).sample(rng=rng, **METHOD) for a, b in pairs],
        lambda rng: [sampler.draw(rng, a, b) for a, b in pairs],
        lambda rng: compiled(sampler, rng, low, high),
        lambda rng: np.concatenate(
            [
                law.sample(low=low[a:b], high=high[a:b], rng=rng, **METHOD)
                for a, b in itertools.pairwise(cuts)
            ]
        ),
    ]
    rngs = [np.random.default_rng(1) for _ in ways]
    first, *others = (way(rng) for way, rng in zip(ways, rngs, strict=True))
    assert np.all((low <= first) & (first <= high))
    for x, rng in zip(others, rngs[1:], strict=True):
        np.testing.assert_array_equal(x, first)
        assert rng.bit_generator.state == rngs[0].bit_generator.state


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_a_scalar_and_an_array_that_repeats_it(law):
    for low, high in zip(*mixed_bounds(law, 60), strict=True):
        x = function(law, low=low, high=high, size=300, rng=1)
        np.testing.assert_array_equal(function(law, low=[low] * 300, high=high, rng=1), x)
        wider = law.truncate(high=high).sample(low=[low] * 300, rng=1, **METHOD)
        np.testing.assert_array_equal(wider, x)
        sampler = law.truncate(low, high).sampler("staircase")
        np.testing.assert_array_equal(sampler.fill(1, np.empty(300)), x)


@pytest.mark.parametrize("kind", KINDS)
def test_words_in_bulk_are_those_of_single_calls(kind):
    low = np.random.default_rng(2).normal(0, 3, 80_000)
    ours, theirs = np.random.Generator(kind(1)), np.random.Generator(kind(1))
    x = LAWS[0].sample(low=low, high=low + 1, rng=ours, **METHOD)
    np.testing.assert_array_equal(x, compiled(LAWS[0].sampler("staircase"), theirs, low, low + 1))
    np.testing.assert_equal(ours.bit_generator.state, theirs.bit_generator.state)


def test_arrays_as_users_write_them():
    low = np.arange(12).reshape(3, 4)
    want = tt.stable(1.5, low=low.ravel().astype(float), rng=1, **METHOD).reshape(3, 4)
    for form in low, low.tolist(), np.asfortranarray(low), low.astype("f"), low.astype(">f8"):
        np.testing.assert_array_equal(tt.stable(1.5, low=form, rng=1, **METHOD), want)
    out = low.astype(float, order="F")
    assert tt.stable(1.5, low=out, out=out, rng=1, **METHOD) is out
    np.testing.assert_array_equal(out, want)
    assert tt.stable(1.5, loc=[[0], [9]], low=[1, 2, 3], size=(5, 2, 3), **METHOD).shape == (
        5,
        2,
        3,
    )
    assert tt.stable(1.5, low=[], **METHOD).shape == (0,)
    assert tt.stable(1.5, loc=[1, 2], intervals=[(3, 5), (4, 6)], **METHOD).min() >= 3


@pytest.mark.parametrize("method", ["tiles", "ziggurat"])
def test_a_laws_further_bounds_with_the_other_methods(method):
    law = tt.Stable(1.5, 0.5).truncate(-3, 4)
    want = tt.stable(1.5, 0.5, low=1, high=4, size=9, rng=1, method=method)
    np.testing.assert_array_equal(law.sample(9, low=1, high=7, rng=1, method=method), want)
    with pytest.raises(ValueError, match=r"takes no bounds.*staircase"):
        law.sampler(method).draw(1, 1, 2)
    with pytest.raises(ValueError, match="staircase"):
        compiled(law.sampler(method), np.random.default_rng(1), np.ones(1), np.full(1, 2.0))
    assert law.sampler(method).draw(1, -INF, INF) == law.sample(rng=1, method=method)


def test_arrays_of_further_bounds_with_the_tiles(rng):
    law, low = tt.Stable(1.5, 0.5), np.array([-9, 1, -INF])
    for one, bounds in (law, {"low": low}), (law.truncate(-3, 4), {"low": [-3, 1, -3], "high": 4}):
        want = tt.stable(1.5, 0.5, **bounds, rng=1)
        np.testing.assert_array_equal(one.sample(low=low, rng=1), want)
    union = law.truncate(intervals=[(-9, -4), (-2, 1), (2, 3), (5, 9)])
    x = union.sample(low=np.full(20_000, -1), high=6, rng=rng)
    assert cases.uniformity(union.truncate(-1, 6).cdf(x)) > cases.SIGNIFICANCE
    with pytest.raises(ValueError, match=r"at index 1: .*probability zero"):
        union.sample(low=[0, 3.5], high=4.5)


@pytest.mark.parametrize("index", [0, 130, 40_001])
@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("low", 9, "low < high"),
        ("low", np.nan, "NaN"),
        ("high", np.nan, "NaN"),
        ("high", -0.5, "probability zero"),
        ("high", 0, "probability zero"),
        ("loc", 20, "probability zero"),
        ("loc", INF, "loc must be finite"),
        ("loc", -1e308, "too near the largest double"),
        ("scale", 0, "scale must be positive"),
        ("scale", np.nan, "scale must be positive"),
    ],
)
def test_a_bad_element_is_named_and_changes_nothing(name, value, message, index, rng):
    arguments = {"loc": 0.0, "scale": 1.0, "low": -1.0, "high": 9.0}
    arguments[name] = np.full(40_002, arguments[name])
    arguments[name][index] = value
    out, state = np.zeros(40_002), rng.bit_generator.state
    with pytest.raises(ValueError, match=f"at index {index}: .*{message}"):
        tt.stable(0.7, 1, **arguments, out=out, rng=rng, **METHOD)
    with pytest.raises(ValueError, match=message):
        tt.stable(0.7, 1, **arguments | {name: value}, rng=rng, **METHOD)
    assert not out.any()
    assert rng.bit_generator.state == state


@pytest.mark.parametrize(("low", "high"), [(2, 1), (1, 1), (np.nan, 1), (-2, 0), (5, 6), (4, 9)])
def test_bad_bounds_for_one_draw(low, high, rng):
    law, state = tt.MittagLeffler(0.8).truncate(high=4), rng.bit_generator.state
    sampler = law.sampler("staircase")
    for draw in (
        lambda: sampler.draw(rng, low, high),
        lambda: law.sample(low=[low], high=high, rng=rng, **METHOD),
        lambda: compiled(sampler, rng, np.array([low], float), np.array([high], float)),
    ):
        with pytest.raises(ValueError, match=r"bounds|region"):
            draw()
    assert rng.bit_generator.state == state


def test_what_needs_another_method():
    union = {"intervals": [(0, 1), (2, 3)]}
    for call in (
        lambda: tt.stable(1.5, **union, **METHOD),
        lambda: tt.stable(1.5, loc=[0, 1], **union, **METHOD),
        lambda: tt.Stable(1.5).truncate(**union).sampler("staircase"),
    ):
        with pytest.raises(ValueError, match="Ziggurat"):
            call()
    with pytest.raises(ValueError, match=r"alpha and beta.*scalars"):
        tt.stable([1.5, 1.6], **METHOD)
    for low in 0, [0, 1]:
        with pytest.raises(ValueError, match=r"alpha must be in \(0, 2\]"):
            tt.stable(2.5, low=low, **METHOD)


def test_numba_takes_keywords_integers_and_fastmath(rng):
    @numba.njit(fastmath=True)
    def loop(sampler, rng, high):
        return sampler.draw(rng), sampler.draw(rng, 3), sampler.draw(rng, high=high)

    want = LAWS[0].sample(low=[-INF, 3, -INF], high=[INF, INF, -2], rng=1, **METHOD)
    assert loop(LAWS[0].sampler("staircase"), rng, -2.0) == tuple(want)
    with pytest.raises(ValueError, match="bounds"):
        loop(LAWS[0].sampler("staircase"), rng, np.nan)


def test_threads_share_the_table():
    low = np.random.default_rng(2).normal(0, 3, 200_000)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: tt.stable(1.234, low=low, rng=1, **METHOD), range(8)))
    assert all(np.array_equal(x, found[0]) for x in found)


def test_extra_memory_does_not_grow():
    low, out = np.zeros(2 * 10**6, "f"), np.empty(2 * 10**6)
    tracemalloc.start()
    tt.Stable(1.5).truncate(high=9).sample(low=low, out=out, rng=1, **METHOD)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e6


def test_a_sampler_pickles():
    sampler = LAWS[0].truncate(-50, 50).sampler("staircase")
    stored = pickle.loads((cases.DATA / "stored_staircase_sampler.pickle").read_bytes())
    assert stored == pickle.loads(pickle.dumps(sampler)) == sampler
    assert stored.draw(1, 2, 3) == sampler.draw(1, 2, 3)
