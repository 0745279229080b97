"""SHR3, wherever PCG64 goes."""

import copy
import pickle
import threading

import dask.array
import numba
import numpy as np
import pytest
from scipy import stats

import cases
import tailtiles as tt
from tailtiles._base import drawing

PERIOD = 2**32 - 1


def at(jsr):
    bits = tt.SHR3()
    bits.state = {"bit_generator": "SHR3", "state": {"jsr": jsr}}
    return bits


def step(jsr):
    jsr ^= jsr << 13 & PERIOD
    jsr ^= jsr >> 17
    return jsr ^ jsr << 5 & PERIOD


def test_known_words():
    assert at(123456789).random_raw(4).tolist() == [2838424670, 658813981, 3488890837, 775210481]
    jsr = PERIOD
    for word in at(jsr).random_raw(1000).tolist():
        old, jsr = jsr, step(jsr)
        assert word == (old + jsr) % 2**32


@pytest.mark.parametrize("kind", [tt.SHR3, np.random.MT19937])
def test_wide_outputs_are_made_as_mt19937s(kind):
    a, b, c, d = kind(5).random_raw(4).tolist()
    rng = np.random.Generator(kind(5))
    assert rng.integers(2**64, dtype=np.uint64) == a << 32 | b
    assert rng.random() == ((c >> 5) * 2**26 + (d >> 6)) / 2**53


def test_seeding():
    assert tt.SHR3(7).state == tt.SHR3(np.random.SeedSequence(7)).state != tt.SHR3(8).state
    assert tt.SHR3().state != tt.SHR3().state

    class Zeros(np.random.bit_generator.ISeedSequence):
        def generate_state(self, n_words, dtype=np.uint32):
            return np.zeros(n_words, dtype)

    assert tt.SHR3(Zeros()).state["state"]["jsr"] != 0


@pytest.mark.parametrize(
    ("state", "error"),
    [
        *(({"bit_generator": "SHR3", "state": {"jsr": jsr}}, ValueError) for jsr in (0, -1, 2**32)),
        ({"bit_generator": "SHR3", "state": {"jsr": 1.5}}, TypeError),
        ({"bit_generator": "SHR3", "state": {}}, ValueError),
        (np.random.PCG64(1).state, ValueError),
        (5, TypeError),
    ],
)
def test_bad_states_change_nothing(state, error):
    bits = at(99)
    with pytest.raises(error, match=r"state|jsr"):
        bits.state = state
    bits.state["state"]["jsr"] = 5
    assert bits.state == at(99).state


def test_advance():
    words = tt.SHR3(1).random_raw(1000)
    for delta in 0, 1, 999, np.int16(77), 5 + 10**30 * PERIOD, 5 - PERIOD:
        assert tt.SHR3(1).advance(delta).random_raw() == words[int(delta) % PERIOD]
    assert tt.SHR3(1).advance(2**31 + 9).advance(-(2**31)).random_raw() == words[9]
    with pytest.raises(TypeError, match="delta"):
        tt.SHR3(1).advance(1.0)


def test_period_is_exactly_full():
    """The order divides 2**32 - 1 and none of its largest divisors. No delta here is reduced."""
    assert at(1).advance(PERIOD - 1).advance(1).state == at(1).state
    primes = 3, 5, 17, 257, 65537
    assert np.prod(primes) == PERIOD
    assert all(at(1).advance(PERIOD // prime).state != at(1).state for prime in primes)


def test_jumped():
    bits = tt.SHR3(1)
    assert bits.jumped(3).state == bits.jumped().jumped(2).state != bits.state == tt.SHR3(1).state
    assert bits.jumped().seed_seq.entropy == 1


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies(duplicate):
    rng = np.random.Generator(tt.SHR3(1))
    rng.random(5), rng.spawn(2)
    other, bits = duplicate(rng), duplicate(rng.bit_generator)
    assert other.random() == np.random.Generator(bits).random() == rng.random()
    assert (
        other.spawn(1)[0].random()
        == np.random.Generator(bits.spawn(1)[0]).random()
        == rng.spawn(1)[0].random()
    )


def test_numpys_and_scipys_distributions():
    rng = np.random.Generator(tt.SHR3(1))
    draws = {
        stats.norm: rng.standard_normal(10**5),
        stats.uniform: rng.random(10**5, np.float32),
        stats.gamma(3): rng.gamma(3, size=10**5),
        stats.t(5): stats.t.rvs(5, size=10**5, random_state=rng),
        stats.expon: np.random.RandomState(tt.SHR3(2)).exponential(size=10**5),
    }
    assert all(cases.uniformity(law.cdf(x)) > cases.SIGNIFICANCE for law, x in draws.items())


def test_random_state_round_trip():
    legacy = np.random.RandomState(tt.SHR3(1))
    legacy.standard_normal()
    state, other = legacy.get_state(legacy=False), pickle.loads(pickle.dumps(legacy))
    first = legacy.standard_normal(3).tolist()
    legacy.set_state(state)
    assert legacy.standard_normal(3).tolist() == first == other.standard_normal(3).tolist()


@pytest.mark.parametrize("name", ["ctypes", "cffi"])
def test_foreign_interfaces(name):
    bits = at(123456789)
    interface = getattr(bits, name)
    assert interface.next_uint32(interface.state) == 2838424670
    assert interface.next_uint64(interface.state) == 658813981 << 32 | 3488890837
    assert bits.random_raw() == 775210481


def test_numba():
    compiled, plain = (np.random.Generator(tt.SHR3(1)) for _ in range(2))
    assert (
        numba.njit(lambda rng: rng.random() + rng.normal())(compiled)
        == plain.random() + plain.normal()
    )
    assert compiled.bit_generator.state == plain.bit_generator.state


@pytest.mark.parametrize("row", cases.REGIONS, ids=cases.label)
def test_reference_regions(row):
    law, bits = cases.law(row), tt.SHR3(cases.REGIONS.index(row))
    for method in cases.METHODS:
        assert cases.fits_row(law.sample(10**6, rng=bits, method=method), row)


def test_warning_comes_before_a_call_that_must_outrun_the_period():
    """Warnings are errors here, so nothing is allocated or drawn."""
    bits = tt.SHR3(1)
    for method, size in ("tiles", 2**30), ("ziggurat", 2**31):
        with pytest.raises(RuntimeWarning, match="period"):
            tt.stable(1.5, size=size, rng=bits, method=method)
    assert bits.state == tt.SHR3(1).state


def test_warning_counts_rejected_candidates(monkeypatch):
    monkeypatch.setattr(drawing, "PERIOD", 40_000)
    tt.stable(1.5, size=10_000, rng=tt.SHR3(1))
    tt.stable(1.5, low=3, size=20_000, rng=1)
    for low in 3, np.full(10_000, 3):
        with pytest.warns(RuntimeWarning, match="period") as caught:
            tt.stable(1.5, low=low, size=10_000, rng=tt.SHR3(1))
        assert [warning.filename for warning in caught] == [__file__]


def test_dask():
    def draw():
        rng = dask.array.random.default_rng(tt.SHR3(1))
        parts = rng.normal(size=4, chunks=2), rng.choice(9, 4, chunks=2)
        return np.concatenate(dask.compute(*parts, rng.permutation(dask.array.arange(4))))

    assert len(set(draw()[:4])) == 4
    np.testing.assert_array_equal(draw(), draw())


def test_state_takes_the_lock_where_that_is_reentrant():
    bits = tt.SHR3(1)
    others = [
        threading.Thread(target=lambda: bits.state),
        threading.Thread(target=setattr, args=(bits, "state", bits.state)),
    ]
    with bits.lock:
        bits.state = bits.state  # as RandomState does
        for other in others:
            other.start(), other.join(0.2 if hasattr(bits.lock, "_is_owned") else None)
            assert other.is_alive() == hasattr(bits.lock, "_is_owned")
    for other in others:
        other.join()
