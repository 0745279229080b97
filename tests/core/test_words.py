"""Words in bulk: the draws and the whole state must be those of NumPy's function pointer."""

import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import cases
import tailtiles as tt
from tailtiles._native import core
from words import KINDS, through_the_pointer

TAIL, WHOLE = tt.Stable(1.8).truncate(high=-12), tt.Stable(0.8, 0.5)
CALLS = {
    "tiles": lambda size, rng: TAIL.sample(size, rng=rng),
    "whole tiles": lambda size, rng: WHOLE.sample(size, rng=rng),
    "ziggurat": lambda size, rng: WHOLE.sample(size, rng=rng, method="ziggurat"),
    "arrays": lambda size, rng: tt.stable(
        1.5, low=np.where(np.arange(size) % 500, -np.inf, 3), rng=rng
    ),
}
# Around the blocks, the buffer, the small call, each generator's threshold and an array's chunk.
SIZES = [edge + step for edge in 2 ** np.arange(7, 15) for step in (-1, 0, 1)]
each_kind = pytest.mark.parametrize("kind", KINDS)


def assert_same(bits, call, sizes):
    rng, plain = np.random.Generator(bits), through_the_pointer(bits)
    for size in sizes:
        np.testing.assert_array_equal(call(int(size), rng), call(int(size), plain.generator))
        np.testing.assert_equal(bits.state, plain.source.state)


@each_kind
@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("half_word", [False, True])
def test_sizes_around_every_threshold(kind, name, half_word):
    bits = kind(1)
    np.random.Generator(bits).integers(9, size=half_word + 2, dtype=np.uint32)
    assert core.steps_in_bulk(kind)
    assert_same(bits, CALLS[name], [1, 2, *SIZES, *range(20_000, 20_011), 2**20 + 5000])


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.PCG64DXSM])
def test_sizes_around_the_threshold_of_avx512(kind):
    """A whole law takes two words to a draw, and the calls end in different lanes."""
    assert_same(kind(1), CALLS["whole tiles"], range(2**16 - 1, 2**16 + 9))
    assert_same(kind(1), CALLS["ziggurat"], range(2**17 - 1, 2**17 + 18))


@pytest.mark.parametrize("position", range(5))
@pytest.mark.parametrize("full", range(1, 5))
def test_across_a_counters_carry(position, full):
    counter = np.array([2**64 - 999] + [2**64 - 1] * (full - 1) + [7] * (4 - full), np.uint64)
    bits = np.random.Philox(key=5, counter=counter)
    bits.random_raw(position)
    assert_same(bits, CALLS["whole tiles"], [5000, 5001])


@pytest.mark.parametrize("position", [0, 1, 2, 622, 623, 624])
def test_across_a_twist(position):
    """Two of the calls end on the key's last word, where the twist must wait."""
    bits = np.random.MT19937(1)
    bits.state = {"bit_generator": "MT19937", "state": bits.state["state"] | {"pos": position}}
    assert_same(bits, CALLS["whole tiles"], [156 * 60, 156 * 60 + 1, 156 * 60 - 1])


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.PCG64DXSM])
@pytest.mark.parametrize("value", [0, 1, 2**32 - 1, 2**64 - 1, 2**64, 2**128 - 1])
def test_states_that_carry_everywhere(kind, value):
    for size in 5000, 2**16:  # the second is long enough for AVX-512
        bits = kind(1)
        bits.state = bits.state | {"state": {"state": value, "inc": value}}
        assert_same(bits, CALLS["whole tiles"], [size])


@each_kind
@pytest.mark.parametrize("method", cases.METHODS)
def test_two_threads_on_one_generator(kind, method):
    shared, barrier = np.random.Generator(kind(1)), threading.Barrier(2)

    def task(_):
        barrier.wait()
        return np.hstack([TAIL.sample(n, rng=shared, method=method) for n in [20_000, 9] * 40])

    shared.integers(9, dtype=np.uint32)
    plain = through_the_pointer(shared.bit_generator)
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(task, 0)
        x = np.r_[task(1), other.result()]
    want = TAIL.sample(len(x), rng=plain.generator, method=method)
    np.testing.assert_array_equal(np.sort(x), np.sort(want))
    np.testing.assert_equal(shared.bit_generator.state, plain.source.state)


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.PCG64DXSM])
@pytest.mark.parametrize("halves", [1, 2, 3])
def test_a_draw_between_reading_the_state_and_taking_the_lock(kind, halves):
    """With one half word, the state itself does not move."""
    bits, started = kind(1), threading.Event()
    np.random.Generator(bits).integers(9, dtype=np.uint32)
    with ThreadPoolExecutor(1) as pool:
        with bits.lock:
            draws = pool.submit(lambda: (started.set(), TAIL.sample(9999, rng=bits))[1])
            started.wait(), threading.Event().wait(0.05)
            for _ in range(halves):
                bits.ctypes.next_uint32(bits.ctypes.state)
            plain = through_the_pointer(bits)
        np.testing.assert_array_equal(draws.result(), TAIL.sample(9999, rng=plain.generator))
    assert bits.state == plain.source.state


@each_kind
def test_after_ctrl_c(kind, run_python):
    source = f"""
import interrupts, numpy as np, tailtiles as tt
from words import KINDS, through_the_pointer
law, bits = tt.Stable(1.5).truncate(low=1), KINDS[{KINDS.index(kind)}](1)
for method in "tiles", "ziggurat":
    law.sample(20_000, rng=bits, method=method)
    out, plain = np.zeros(2 * 10**8), through_the_pointer(bits)
    try:
        interrupts.press(when=lambda: out[0])
        law.sample(out=out, rng=bits, method=method)
    except KeyboardInterrupt:
        x = out[: np.count_nonzero(out)]
        np.testing.assert_array_equal(x, law.sample(len(x), rng=plain.generator, method=method))
        np.testing.assert_equal(bits.state, plain.source.state)
        print(len(x) < len(out))
"""
    assert run_python(source) == "True\nTrue"


def test_a_subclass_keeps_the_pointer():
    class Counted(np.random.PCG64):
        @property
        def state(self):
            raise AssertionError("the bulk path reads the state")

    np.testing.assert_array_equal(TAIL.sample(10**5, rng=Counted(1)), TAIL.sample(10**5, rng=1))


@pytest.mark.parametrize(
    "change",
    [
        "class Changed(np.random.PCG64DXSM): pass",
        "class Changed(np.random.SFC64): pass",
        "class Changed(np.random.PCG64): state = property(np.random.PCG64.state.__get__, id)",
        "class Changed(np.random.PCG64):\n"
        "    state = property(np.random.PCG64.state.__get__, lambda *_: None)",
    ],
    ids=["stream", "layout", "broken setter", "idle setter"],
)
def test_a_generator_that_numpy_has_changed(change, run_python):
    source = f"""
import numpy as np
{change}
np.random.PCG64 = Changed
import tailtiles as tt
bits, twin, law = Changed(1), Changed(1), tt.Stable(1.5)
same = np.array_equal(law.sample(20_000, rng=bits), [law.sample(rng=twin) for _ in range(20_000)])
print(same, bits.random_raw() == twin.random_raw(), tt._native.core.steps_in_bulk(Changed))
"""
    assert run_python(source) == "True True False"


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["baseline", "avx2"])
def test_narrower_instructions(run_python, limit):
    arguments = [str(Path(__file__)), "-q", "-p", "no:cacheprovider", "-k", "not narrower"]
    source = f"""
import pytest, tailtiles
print(int(pytest.main({arguments})), tailtiles.simd_path())
"""
    path = "baseline" if limit == "baseline" else tt.simd_path()
    assert run_python(source, TAILTILES_SIMD=limit).endswith(f"0 {path}")
