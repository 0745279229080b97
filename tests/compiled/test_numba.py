"""A Sampler in Numba's nopython mode."""

import gc
import re
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from numba.core.errors import TypingError

import cases
import tailtiles as tt
from words import KINDS

LAW = tt.Stable(1.7).truncate(-50, 50)
LAWS = [
    *map(cases.law, cases.REGIONS),
    tt.Stable(0.001),  # the Ziggurat is all tiles
    tt.Stable(1.01, 0.9),  # its two branches have different forms
    tt.Stable(2).truncate(low=1e9),
    tt.Stable(1.8).truncate(intervals=[(-np.inf, -1e97), (1e96, 1.1e96), (1e99, np.inf)]),
    tt.Stable(1.8).truncate(intervals=np.linspace(-10, 10, 200).reshape(-1, 2)),
]


@numba.njit(nogil=True)
def draws(sampler, rng, count):
    x = np.empty(count)
    for i in range(count):
        x[i] = sampler.draw(rng)
    return x


@numba.njit
def fill(sampler, rng, out):
    return sampler.fill(rng, out)


@pytest.mark.parametrize("law", LAWS, ids=cases.name)
@pytest.mark.parametrize("method", cases.METHODS)
def test_the_bits_and_the_state_are_those_of_sample(law, method):
    sampler = law.sampler(method)
    for kind in KINDS:
        ours, theirs = np.random.Generator(kind(1)), np.random.Generator(kind(1))
        x = np.r_[draws(sampler, ours, 20_000), fill(sampler, ours, np.empty(999))]
        np.testing.assert_array_equal(x, law.sample(len(x), rng=theirs, method=method))
        np.testing.assert_equal(ours.bit_generator.state, theirs.bit_generator.state)
    assert len(draws.signatures) == 1


@pytest.mark.parametrize("order", "CF")
def test_fill_goes_in_the_order_of_memory(order, rng):
    out = fill(LAW.sampler(), rng, np.empty((3, 5), order=order))
    np.testing.assert_array_equal(out.ravel("K"), LAW.sample(15, rng=1))


def test_threads_and_prange():
    @numba.njit(parallel=True)
    def in_parallel(sampler, rngs, out):
        for task in numba.prange(len(rngs)):
            rng = rngs[np.int64(task)]
            out[task, 0] = sampler.draw(rng)
            sampler.fill(rng, out[task, 1:])

    def rngs():
        return np.random.default_rng(1).spawn(8)

    sampler, out = LAW.sampler("ziggurat"), np.empty((8, 50_000))
    want = [LAW.sample(50_000, rng=rng, method="ziggurat") for rng in rngs()]
    in_parallel(sampler, numba.typed.List(rngs()), out)
    np.testing.assert_array_equal(out, want)
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(
            [*pool.map(lambda r: draws(sampler, r, 50_000), rngs())], want
        )


def test_the_tables_live_as_long_as_compiled_code_can_reach_them(rng):
    sampler = LAW.truncate().sampler()
    references = sys.getrefcount(sampler)
    assert numba.njit(lambda s: s)(sampler) is sampler
    draws(sampler, rng, 0), fill(sampler, rng, np.empty(0))
    assert sys.getrefcount(sampler) == references

    held, alive = numba.typed.List([sampler]), weakref.ref(sampler)
    del sampler
    gc.collect()
    assert numba.njit(lambda held, rng: held[0].draw(rng))(held, rng) == LAW.sample(rng=1)
    del held
    gc.collect()
    assert alive() is None


def test_a_cache_serves_a_second_process(tmp_path, run_python):
    module = """
import numba
@numba.njit(cache=True)
def two(sampler, rng, out):
    return sampler.draw(rng), sampler.fill(rng, out)[0]
"""
    (tmp_path / "cached.py").write_text(module, encoding="utf-8")
    source = """
import sys; sys.path.append({folder!r})
import numpy as np, tailtiles as tt
from cached import two
law, method = tt.{law}, {method!r}
x = two(law.sampler(method), np.random.default_rng(1), np.empty(1))
print(x == tuple(law.sample(2, rng=1, method=method)), sum(two.stats.cache_hits.values()))
"""
    for hits, (law, method) in enumerate(
        [("Stable(1.5)", "tiles"), ("MittagLeffler(0.5)", "ziggurat")]
    ):
        text = source.format(folder=str(tmp_path), law=law, method=method)
        assert run_python(text) == f"True {hits}"


def read_only():
    return np.frombuffer(bytes(16))


@pytest.mark.parametrize("out", [np.empty(3, "f"), np.empty(6)[::2], read_only(), 1.0])
def test_a_wrong_array(out, rng):
    with pytest.raises(TypingError, match="out must be a writable, contiguous array of float64"):
        fill(LAW.sampler(), rng, out)


def test_other_wrong_arguments(rng):
    sampler = LAW.sampler()
    with pytest.raises(TypingError, match=r"rng must be a numpy\.random\.Generator, got int"):
        draws(sampler, 1, 1)
    with pytest.raises(TypingError, match="pass it as an argument"):
        numba.njit(lambda rng: sampler.draw(rng))(rng)
    with pytest.raises(TypingError, match=r"law\.sampler\(\)"):
        draws(LAW, rng, 1)


def test_fastmath_does_not_reach_a_draw(rng):
    x = numba.njit(fastmath=True)(draws.py_func)(LAW.sampler("ziggurat"), rng, 9999)
    np.testing.assert_array_equal(x, LAW.sample(9999, rng=1, method="ziggurat"))


def test_fastmath_does_not_reach_a_draw_in_prange(rng):
    @numba.njit(parallel=True, fastmath=True)
    def in_parallel(sampler, rng, out):
        for task in numba.prange(1):
            for i in range(len(out)):
                out[i + np.int64(task)] = sampler.draw(rng)
        return out

    x = in_parallel(LAW.sampler("ziggurat"), rng, np.empty(9999))
    np.testing.assert_array_equal(x, LAW.sample(9999, rng=1, method="ziggurat"))


def test_writes_to_what_fill_returns_are_kept_in_parallel(rng):
    @numba.njit(parallel=True)
    def sizes(sampler, rng, out):
        filled = sampler.fill(rng, out)
        for i in numba.prange(len(filled)):
            filled[i] = abs(filled[i])

    sizes(LAW.sampler(), rng, out := np.empty(9))
    np.testing.assert_array_equal(out, abs(LAW.sample(9, rng=1)))


def test_object_mode_takes_a_law():
    assert numba.jit(forceobj=True)(lambda law: law.sample(rng=1))(LAW) == LAW.sample(rng=1)


def test_a_sampler_has_its_type_before_anything_is_compiled(run_python):
    source = "import numba, tailtiles as tt; print(numba.typeof(tt.Stable(1).sampler()))"
    assert run_python(source).startswith("tailtiles.Sampler")


def test_a_sampler_in_a_jitclass(rng):
    sampler = LAW.sampler("staircase")

    @numba.experimental.jitclass([("jumps", numba.typeof(sampler))])
    class Walker:
        def __init__(self, jumps):
            self.jumps = jumps

        def step(self, rng):
            return self.jumps.draw(rng, 1, 2)

    assert Walker(sampler).step(rng) == sampler.draw(1, 1, 2)


@numba.njit
def above(sampler, rng, low):
    return sampler.draw(rng, low)


def each_above(sampler, rngs, low, out):
    for i in numba.prange(len(low)):
        out[i] = sampler.draw(rngs[np.int64(i)], low[i])


def bounds_with_a_bad_one(index):
    low = np.arange(8.0)
    low[index] = 60
    rngs = numba.typed.List(map(np.random.default_rng, range(8)))
    want = [np.nan if i == index else LAW.sampler("staircase").draw(i, i) for i in range(8)]
    return (LAW.sampler("staircase"), rngs, low, np.zeros(8)), want


@pytest.mark.parametrize("fastmath", [False, True])
def test_bad_bounds_in_prange_give_nan_and_a_warning(fastmath):
    in_parallel = numba.njit(parallel=True, fastmath=fastmath)(each_above)
    for index in 0, 6:
        arguments, want = bounds_with_a_bad_one(index)
        with pytest.warns(RuntimeWarning, match="inside prange is NaN.*low < high"):
            in_parallel(*arguments)
        np.testing.assert_array_equal(arguments[-1], want)
        in_parallel(*(arguments := bounds_with_a_bad_one(index)[0]))  # the warning is an error
        np.testing.assert_array_equal(arguments[-1], want)


def test_bad_bounds_show_in_a_function_that_prange_calls():
    @numba.njit(parallel=True)
    def in_parallel(sampler, rngs, low, out):
        for i in numba.prange(len(low)):
            out[i] = above(sampler, rngs[np.int64(i)], low[i])

    for index in range(8):
        arguments, want = bounds_with_a_bad_one(index)
        try:
            in_parallel(*arguments)
        except SystemError as error:  # on the calling thread, Numba wraps the exception
            assert "low < high" in str(error.__cause__)
        else:
            np.testing.assert_array_equal(arguments[-1], want)


@pytest.mark.parametrize("nogil", [False, True])
def test_a_serial_loop_raises_for_bad_bounds(nogil):
    with ThreadPoolExecutor(1) as pool, pytest.raises(ValueError, match="low < high"):
        pool.submit(numba.njit(nogil=nogil)(each_above), *bounds_with_a_bad_one(3)[0]).result()


def test_compiled_code_can_catch_bad_bounds(rng):
    @numba.njit
    def or_zero(sampler, rng, low):
        try:
            return sampler.draw(rng, low)
        except Exception:
            return 0.0

    sampler = LAW.sampler("staircase")
    assert (or_zero(sampler, rng, 60), or_zero(sampler, rng, 3)) == (0, sampler.draw(1, 3))


def test_a_loop_over_bounds_counts_no_references(rng):
    @numba.njit
    def loop(sampler, rng, low, out):
        for i in range(len(low)):
            out[i] = sampler.draw(rng, low[i], low[i] + 2) + sampler.draw(rng)

    loop(LAW.sampler("staircase"), rng, np.zeros(3), np.empty(3))
    code = re.search(r"^define.*?^}", loop.inspect_llvm(loop.signatures[0]), re.M | re.S)[0]
    assert "PyGILState_GetThisThreadState" in code  # so this is the function with the loop
    assert not re.search("NRT_(in|de)cref", code)


def test_wrong_bounds(rng):
    with pytest.raises(TypingError, match="low and high must be real numbers, got complex"):
        above(LAW.sampler("staircase"), rng, 1j)
    with pytest.raises(TypingError, match="draw takes rng, low and high"):
        numba.njit(lambda sampler, rng: sampler.draw(rng, size=3))(LAW.sampler(), rng)
