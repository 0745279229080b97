"""The manners of `IsotropicStable`: shapes, bad input, Ctrl-C, memory, and life without SciPy."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from math import inf, nan

import numpy as np
import pytest

import tailtiles as tt
from tailtiles import IsotropicStable as Isotropic
from tailtiles import plot
from tailtiles._base import drawing

WHOLE = Isotropic(1.5, 3)
CAPPED, RARE = WHOLE.truncate(high=3), WHOLE.truncate(low=1e6)
each_route = pytest.mark.parametrize("law", [WHOLE, CAPPED, RARE], ids=["whole", "cap", "rare"])


def test_members():
    law = Isotropic(np.float32(1.5), np.array(3), scale=2)
    assert (law.alpha, law.dim, law.scale) == (1.5, 3, 2)
    assert (type(law.alpha), type(law.dim), type(law.scale)) == (float, int, float)
    assert (law.intervals, law.mass, law.log_mass) == (((0, inf),), 1, 0)
    assert (WHOLE.length.mass, WHOLE.length.log_mass) == (1, 0)
    assert repr(law.truncate(0, 4)) == (
        "IsotropicStable(alpha=1.5, dim=3, scale=2.0).truncate(high=4.0)"
    )
    assert len({law, WHOLE, Isotropic(1.5, 1), WHOLE.length, tt.Stable(1.5)}) == 5
    for thing in law, law.length:
        with pytest.raises(AttributeError, match="immutable"):
            thing.dim = 2


def test_truncating_again_intersects():
    assert WHOLE.truncate(low=0) == WHOLE.truncate(low=-1) == WHOLE
    twice = WHOLE.truncate(intervals=[(-5, 1), (2, 9)]).truncate(high=4)
    assert twice == WHOLE.truncate(intervals=[(0, 1), (2, 4)])
    assert twice.intervals == twice.length.intervals == ((0, 1), (2, 4))
    assert twice.length == WHOLE.length.truncate(intervals=twice.intervals)
    assert twice.mass == pytest.approx(WHOLE.length.cdf([0, 2], [1, 4]).sum(), rel=1e-9)
    assert np.linalg.norm(CAPPED.truncate(low=2.99).sample(99, rng=1), axis=1).min() >= 2.99


@each_route
@pytest.mark.parametrize(
    ("size", "shape"),
    [(None, ()), ((), ()), (1, (1,)), (0, (0,)), (np.int8(4), (4,)), ([2, 5], (2, 5))],
)
def test_shapes(law, size, shape):
    x = law.sample(size, rng=1)
    assert (x.shape, x.dtype) == ((*shape, 3), float)
    for given in size, None:
        out = np.full(x.shape, nan)
        assert law.sample(given, rng=1, out=out) is out
        np.testing.assert_array_equal(out, x)


@each_route
def test_out_in_fortrans_order_holds_the_same_vectors(law):
    x = law.sample(50_000, rng=1)
    np.testing.assert_array_equal(law.sample(rng=1, out=np.empty(x.shape, order="F")), x)
    out = law.sample(rng=1, out=np.empty((500, 100, 3), order="F"))
    np.testing.assert_array_equal(out.transpose(1, 0, 2).reshape(-1, 3), x)


@each_route
@pytest.mark.parametrize("size", [None, 5])
def test_every_kind_of_rng(law, size):
    x = law.sample(size, rng=1)
    for rng in np.random.default_rng(1), np.random.PCG64(1), np.random.SeedSequence(1):
        np.testing.assert_array_equal(law.sample(size, rng=rng), x)
    for rng in None, tt.SHR3(1), np.random.RandomState(1):
        assert not np.any(law.sample(size, rng=rng) == x)


@pytest.mark.parametrize(
    ("call", "error", "match"),
    [
        *((lambda a=a: Isotropic(a, 2), ValueError, "alpha") for a in (0, 2.1, nan, 1e-300)),
        *((lambda a=a: Isotropic(a, 2), TypeError, "alpha") for a in ("1.5", [1, 2], None)),
        *((lambda d=d: Isotropic(1.5, d), ValueError, "dim") for d in (0, -1)),
        *((lambda d=d: Isotropic(1.5, d), TypeError, "dim") for d in (2.5, "2", (2, 2), None)),
        *((lambda s=s: Isotropic(1.5, 2, scale=s), ValueError, "scale") for s in (0, inf, nan)),
        (lambda: Isotropic(1.5, 2, scale=[1, 2]), TypeError, "scale must be a scalar"),
        (lambda: WHOLE.truncate(high=0), ValueError, "probability zero"),
        (lambda: CAPPED.truncate(low=3), ValueError, "probability zero"),
        (lambda: WHOLE.truncate(2, 1), ValueError, "low < high"),
        (lambda: WHOLE.truncate(high=nan), ValueError, "NaN"),
        (lambda: WHOLE.truncate(1, intervals=[(1, 2)]), ValueError, "not both"),
        (lambda: Isotropic(1.5, 10**400).sample(), ValueError, "fit in one array"),
        # SciPy's gamma quantile would give 0.65% too little.
        (lambda: Isotropic(2, 10**7).truncate(high=4467).mass, ValueError, "dim to be at most"),
    ],
)
def test_bad_laws(call, error, match):
    with pytest.raises(error, match=match):
        call()


def check_refusal(law, error, match, **arguments):
    rng, out = np.random.default_rng(1), np.zeros((4, 3))
    state, arguments = rng.bit_generator.state, {"rng": rng, "out": out} | arguments
    with pytest.raises(error, match=match):
        law.sample(**arguments)
    assert rng.bit_generator.state == state
    assert not np.any(arguments["out"])


@each_route
@pytest.mark.parametrize(
    ("arguments", "error", "match"),
    [
        ({"method": "staircase"}, ValueError, "'tiles' or 'ziggurat'"),
        ({"method": "staircase", "out": None}, ValueError, "'tiles' or 'ziggurat'"),
        ({"method": None}, TypeError, "method"),
        ({"size": -1, "out": None}, ValueError, "size"),
        ({"size": 2.0, "out": None}, TypeError, "size"),
        ({"size": 5}, ValueError, r"out must have the shape \(5, 3\)"),
        ({"size": (4, 3)}, ValueError, r"out must have the shape \(4, 3, 3\)"),
        ({"out": np.zeros((3, 4))}, ValueError, "out must have the shape"),
        ({"out": np.zeros(())}, ValueError, "out must have the shape"),
        ({"out": np.zeros((4, 6))[:, ::2]}, ValueError, "contiguous"),
        ({"out": np.zeros((4, 3), np.float32)}, TypeError, "float64"),
        ({"out": [0.0] * 3}, TypeError, "float64"),
        ({"rng": "seed"}, TypeError, "rng"),
    ],
)
def test_bad_calls_change_nothing(law, arguments, error, match):
    check_refusal(law, error, match, **arguments)


@pytest.mark.parametrize(
    "region",
    [[(60, inf)], [(1e6, 1e6 + 1e-4)], [(0, 1e-120), (1e30, inf)]],
    ids=["tail", "thin and steep", "both ends"],
)
def test_a_region_beyond_the_maps_is_refused(region):
    check_refusal(Isotropic(2, 3).truncate(intervals=region), ValueError, "1e-280 or more")


@pytest.mark.parametrize(
    "law",
    [WHOLE, Isotropic(0.1, 1).truncate(high=1), Isotropic(1.5, 3072).truncate(high=100)],
    ids=repr,
)
def test_extra_memory_is_a_few_megabytes(law):
    out = np.empty((2**22 // law.dim, law.dim))
    tracemalloc.start()
    law.sample(rng=1, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


@pytest.mark.parametrize("region", ["", "high=3"])
def test_ctrl_c_stops_a_long_call(region, run_python):
    source = f"""
import interrupts, numpy as np, tailtiles as tt
law, out = tt.IsotropicStable(1.5, 2).truncate({region}), np.zeros((10**8, 2))
rng = np.random.default_rng(1)
interrupts.press(lambda: out[0, 0] != 0)
try:
    law.sample(rng=rng, out=out)
except KeyboardInterrupt:
    print(out[-1].any(), law.sample(2, rng=rng).shape)
"""
    assert run_python(source) == "False (2, 2)"


def test_without_scipy(run_python):
    """A region that holds half of the law is drawn, whatever its alpha and dimension."""
    source = """
import sys
sys.modules["scipy"] = None
import numpy as np, tailtiles as tt
for alpha in 2, 2 - 1e-15, 1.5, 1, 0.1:
    for dim in 1, 2, 16, 17, 1000:
        law = tt.IsotropicStable(alpha, dim)
        median = np.median(np.hypot.reduce(abs(law.sample(999, rng=1)), axis=1))
        law.truncate(high=median).sample(9, rng=1), law.truncate(low=median).sample(9, rng=1)
tt.IsotropicStable(2, 10**6).truncate(high=1414.3).sample(rng=1)
rare, rng = law.truncate(low=1e99), np.random.default_rng(1)
for call in lambda: rare.sample(rng=rng), lambda: rare.mass, lambda: law.length.median():
    try:
        call()
    except ImportError as error:
        print("[scipy]" in str(error))
print(rng.random() == np.random.default_rng(1).random(), law.mass)
"""
    assert run_python(source).split() == ["True"] * 4 + ["1.0"]


@pytest.mark.parametrize(
    "law",
    [
        Isotropic(0.001, 2),
        Isotropic(1.5, 2, scale=1e308).truncate(low=1e308),
        Isotropic(1.5, 2, scale=1e-320).truncate(high=1e-319),
        Isotropic(0.5, 1).truncate(low=1e307),
    ],
    ids=repr,
)
def test_no_overflow_reaches_the_caller(law, rng):
    """An enclosing ufunc reads the CPU's flags."""
    with np.errstate(all="raise"):
        sizes = np.array([None] * 50 + [99])
        draws = np.frompyfunc(lambda size: law.sample(size, rng=rng), 1, 1)(sizes)
    assert not np.isnan(np.vstack(draws)).any()


def test_threads_share_a_law():
    law = Isotropic(1.2, 2).truncate(high=5)
    with ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(lambda seed: law.sample(10**5, rng=seed), range(4)))
    for seed, x in enumerate(parts):
        np.testing.assert_array_equal(x, law.sample(10**5, rng=seed))


def test_shr3_warns_when_the_rejected_vectors_use_up_its_period(monkeypatch):
    monkeypatch.setattr(drawing, "PERIOD", 11_000)
    WHOLE.sample(1000, rng=tt.SHR3(1))  # five words each, of two outputs
    with pytest.warns(RuntimeWarning, match="period"):
        CAPPED.sample(1000, rng=tt.SHR3(1))


def test_the_length_has_a_transforms_members_and_pictures():
    length = RARE.length
    assert length.tiling(0.3).rejection < 0.3
    assert length.tiling().sample(9, rng=1).min() >= 1e6
    assert plot.histogram(length, length.rvs(999, 1)).has_data()
