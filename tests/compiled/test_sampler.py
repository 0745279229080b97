"""A Sampler in Python, and its capsule in real C and Cython extensions."""

import gc
import pickle
from pathlib import Path

import numpy as np
import pytest

import cases
import extension
import tailtiles as tt
from words import KINDS

HERE, LAW = Path(__file__).parent, tt.Stable(1.7).truncate(-50, 50)
each_method = pytest.mark.parametrize("method", cases.ALL_METHODS)


@each_method
def test_in_python(method, rng):
    sampler, out = LAW.sampler(method), np.empty((50, 200), order="F")
    first = sampler.draw(rng)
    assert sampler.fill(rng, out) is out
    assert type(first) is float
    assert [first, *out.ravel("K")] == LAW.sample(10_001, rng=1, method=method).tolist()
    assert sampler.draw(1) == first


@each_method
def test_a_sampler_is_a_value(method):
    sampler = LAW.sampler(method)
    for other in pickle.loads(pickle.dumps(sampler)), eval(repr(sampler), vars(tt).copy()):
        assert (other, hash(other), other.draw(1)) == (sampler, hash(sampler), sampler.draw(1))
    assert len(pickle.dumps(sampler)) < 400
    assert sampler != tt.Stable(1.7).sampler(method)
    with pytest.raises(AttributeError, match="immutable"):
        sampler.capsule = None


def test_a_stored_sampler_opens():
    assert pickle.loads((cases.DATA / "stored_sampler.pickle").read_bytes()) == LAW.sampler(
        "ziggurat"
    )


def test_bad_arguments(rng):
    with pytest.raises(ValueError, match="method"):
        LAW.sampler("fast")
    with pytest.raises(TypeError, match=r"law\.sampler"):
        tt.Sampler()
    for out, error in (
        (None, TypeError),
        (np.empty(4, "f"), TypeError),
        (np.empty(4)[::2], ValueError),
    ):
        with pytest.raises(error, match="out must"):
            LAW.sampler().fill(rng, out)
    assert rng.bit_generator.state == np.random.PCG64(1).state


@pytest.mark.compiler
def test_a_c_extension(tmp_path):
    module = extension.build(HERE / "c_fill.c", tmp_path)
    for method in cases.ALL_METHODS:
        capsule, bits, out = LAW.truncate().sampler(method).capsule, tt.SHR3(1), np.empty(9999)
        gc.collect()  # the capsule alone keeps the tables
        tt.Stable(0.5).sample(method=method)
        assert module.fill(capsule, bits.capsule, out)
        np.testing.assert_array_equal(out, LAW.sample(9999, rng=tt.SHR3(1), method=method))
    with pytest.raises(ValueError, match="name"):
        module.fill(bits.capsule, bits.capsule, out)


@pytest.mark.compiler
def test_bounds_in_c(tmp_path, rng):
    module, bits = extension.build(HERE / "c_between.c", tmp_path), rng.bit_generator
    capsule = LAW.sampler("staircase").capsule
    assert module.takes_bounds(capsule)
    assert not module.takes_bounds(module.released_struct())
    for low, high in (3, 2), (np.nan, 1), (60, 70):
        assert np.isnan(module.draw(capsule, bits.capsule, low, high))
    for method in cases.METHODS:
        assert not module.takes_bounds(LAW.sampler(method).capsule)
        assert np.isnan(module.draw(LAW.sampler(method).capsule, bits.capsule, 1, 2))
    want = LAW.sample(low=2, high=70, rng=1, method="staircase")
    assert module.draw(capsule, bits.capsule, 2, 70) == want


@pytest.mark.compiler
def test_a_cython_extension(tmp_path):
    module = extension.build(HERE.parents[1] / "examples" / "cython_walk.pyx", tmp_path)
    for kind in KINDS:
        for method in cases.ALL_METHODS:
            ours, theirs = np.random.Generator(kind(1)), np.random.Generator(kind(1))
            want = LAW.sample(20_000, rng=theirs, method=method).cumsum()[-1]
            assert module.position(LAW.sampler(method), ours, 20_000) == want
            np.testing.assert_equal(ours.bit_generator.state, theirs.bit_generator.state)
    jumps, rng, x = LAW.sampler("staircase"), np.random.default_rng(1), 0.0
    for _ in range(999):
        x += jumps.draw(rng, -1 - x, 1 - x)
    assert module.confined(jumps, np.random.default_rng(1), 999) == x
    low = np.linspace(-9, 9, 99)
    want = LAW.sample(low=low, high=low + 2, rng=1, method="staircase").cumsum()[-1]
    assert module.within(jumps, np.random.default_rng(1), low, 2) == want
