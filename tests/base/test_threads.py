"""Threads, signals and memory."""

import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import cases
import tailtiles as tt

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc and glibc's counters")


def at_once(task, count=6):
    barrier = threading.Barrier(count)

    def start(index):
        barrier.wait()
        return task(index)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(start, range(count)))


@pytest.mark.parametrize("method", cases.METHODS)
def test_sharing_a_law_while_its_tables_are_built(method):
    for low in range(1, 8):
        shared, own = (tt.Stable(1.5, 0.5).truncate(low=low) for _ in range(2))

        def task(seed, law=shared):
            return law.cdf(law.sample(20_000, rng=seed, method=method))

        np.testing.assert_array_equal(at_once(task), [task(seed, own) for seed in range(6)])


@pytest.mark.parametrize("arguments", [{}, {"method": "ziggurat"}, {"scale": [1]}])
@pytest.mark.parametrize("kind", [np.random.PCG64, tt.SHR3])
def test_sharing_a_generator_loses_and_repeats_nothing(kind, arguments):
    shared, serial = np.random.Generator(kind(1)), np.random.Generator(kind(1))

    def task(_):
        return np.hstack(
            [tt.stable(1.5, low=2, size=size, rng=shared, **arguments) for size in [None, 500] * 30]
        )

    x = np.concatenate(at_once(task))
    np.testing.assert_array_equal(
        np.sort(x), np.sort(tt.stable(1.5, low=2, size=len(x), rng=serial, **arguments))
    )
    assert shared.bit_generator.state == serial.bit_generator.state


def test_a_fill_holds_the_lock_but_not_the_gil(rng):
    """This thread sees the array part filled, at points that are not the ends of chunks."""
    out = np.full(2 * 10**7, np.nan)
    worker = threading.Thread(target=tt.stable, args=(1.5,), kwargs={"out": out, "rng": rng})
    worker.start()
    seen, lock = set(), rng.bit_generator.lock
    while worker.is_alive():
        filled = int(np.searchsorted(out, np.nan))
        seen.add(filled)
        if filled and lock.acquire(blocking=False):
            assert not np.isnan(out[-1])
            lock.release()
    assert any(filled % 2**20 for filled in seen - {len(out)})


@pytest.mark.skipif(
    not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs a free-threaded Python"
)
def test_import_leaves_the_gil_off(run_python):
    assert run_python("import sys, tailtiles; print(sys._is_gil_enabled())") == "False"


@pytest.mark.parametrize(
    "call",
    [
        "tt.stable(1.5, out=out, rng=rng)",
        "tt.stable(1.5, out=out, rng=rng, method='ziggurat')",
        "tt.stable([1.5], low=3, out=out, rng=rng)",
    ],
)
def test_ctrl_c_stops_a_fill(call, run_python):
    source = f"""
import threading, interrupts, numpy as np, tailtiles as tt
out, rng = np.zeros(5 * 10**8), np.random.default_rng(1)
interrupts.press(when=lambda: out[0])
try:
    {call}
except KeyboardInterrupt:
    free = []
    other = threading.Thread(target=lambda: free.append(rng.bit_generator.lock.acquire(False)))
    other.start(), other.join()
    print(out[len(out) // 2], free)
"""
    assert run_python(source) == "0.0 [True]"


@linux
@pytest.mark.parametrize(
    "call", ["law.sample(rng=1)", "law.sample(10**9, rng=1, method='ziggurat')"]
)
def test_a_failed_allocation_is_a_memory_error(call, run_python):
    source = f"""
import resource, numpy as np, tailtiles as tt
law = tt.Stable(1.5).truncate(intervals=np.linspace(1, 9, 20_000).reshape(-1, 2))
used = int(open('/proc/self/statm', 'rb').read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**25, -1))
try:
    {call}
except MemoryError:
    print(tt.stable(1.5, low=1, rng=1) > 1)
"""
    assert run_python(source) == "True"


@linux
@pytest.mark.slow
def test_a_million_different_calls_leak_nothing(run_python, effort):
    """One block of 16 bytes in each call would be 16 MB."""
    source = f"""
import numpy as np, tailtiles as tt
rng = np.random.default_rng(1)
def resident_after(first, count):
    for i in range(first, first + count):
        tt.stable(1.5, loc=i / 7, low=-1e7 if i % 20 == 0 else -np.inf, rng=rng)
        if i % 2000 == 0:
            law = tt.MittagLeffler(0.5, scale=1 + i).truncate(low=1)
            law.sample(rng=rng, method='ziggurat'), law.ppf(np.linspace(0, 1, 200)), law.tiling().u
            tt.stable([1.5] * 100, low=i, rng=rng)
    return int(open('/proc/self/statm', 'rb').read().split()[1]) * 4096
print(-resident_after(0, 20_000) + resident_after(20_000, {effort} * 10**6))
"""
    assert int(run_python(source)) < 2**21


def test_import_is_light(run_python):
    source = "import sys, tailtiles; print({'scipy', 'matplotlib', 'numba'} & set(sys.modules))"
    assert run_python(source) == "set()"
