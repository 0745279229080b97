"""The promise of reproducibility.

``PYTHONPATH=tests/helpers python tests/test_streams.py`` pins the streams anew.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

import cases
import tailtiles as tt
from cases import digest

PATH = cases.DATA / "streams.json"
STREAMS = json.loads(PATH.read_text(encoding="utf-8"))
VECTORS_PATH = cases.DATA / "isotropic_streams.json"
VECTORS = json.loads(VECTORS_PATH.read_text(encoding="utf-8"))


def hashes(case, through_scipy=False):
    alpha, beta, loc, scale = case["parameters"]
    arguments = {"scale": scale, "size": case["draws"], "method": case["method"]}
    if case["method"] == "elements":
        arguments |= {"scale": [scale], "method": "tiles"}
    (low, high), *others = case["intervals"]
    arguments |= {"intervals": case["intervals"]} if others else {"low": low, "high": high}
    if case["method"] == "own-bounds":
        index = np.arange(case["draws"])
        lows = low + (high - low) * (index % 61) / 64
        highs = lows + np.ldexp(high - low, -(index % 23))
        arguments |= {"low": lows, "high": highs, "method": "staircase"}
    function = tt.mittag_leffler
    if case["family"] != "Mittag-Leffler":
        function = tt.stable
        arguments |= {"beta": beta, "loc": loc, "parameterization": case["family"]}
    if through_scipy:
        function = _rvs
    shr3 = tt.SHR3()
    shr3.state = {"bit_generator": "SHR3", "state": {"jsr": 123456789}}
    return {
        type(bits).__name__: digest(function(alpha, rng=bits, **arguments))
        for bits in (shr3, np.random.PCG64(1))
    }


def _rvs(alpha, rng, scale, size, beta=None, loc=0, parameterization=None, **whole_line):
    frozen = (
        tt.stats.mittag_leffler(alpha, loc, scale)
        if beta is None
        else tt.stats.levy_stable(alpha, beta, loc, scale)
    )
    frozen.parameterization = parameterization
    return frozen.rvs(size, np.random.Generator(rng))


def vector_hashes(case):
    """Of one call, and then of a few single vectors."""
    law = tt.IsotropicStable(case["alpha"], case["dim"], scale=case["scale"])
    law, found = law.truncate(intervals=case["intervals"]), {}
    for bits in tt.SHR3(1), np.random.PCG64(1):
        rng, sizes = np.random.Generator(bits), [case["draws"], None, None, None]
        draws = [law.sample(size, rng=rng, method=case["method"]) for size in sizes]
        found[type(bits).__name__] = digest(np.vstack(draws))
    return found


def everything():
    """One hash over the reference regions: every method, and the distribution functions."""
    parts = []
    for row in cases.REGIONS:
        law = cases.law(row)
        draws = [law.sample(5000, rng=1, method=method) for method in cases.METHODS]
        parts += [*draws, law.logpdf(draws[0]), law.cdf(row["edges"]), law.ppf([0.3])]
        low, high = np.sort(draws, axis=0)
        low, high = low[low < high][:1000], high[low < high][:1000]
        parts += [cases.whole_law(row).sample(low=low, high=high, rng=1, method="staircase")]
        parts += [law.cdf(low[:200], high[:200])]
    return digest(np.concatenate(parts))


@pytest.mark.parametrize("case", STREAMS, ids=lambda case: f"{case['method']}{case['parameters']}")
def test_pinned(case):
    assert hashes(case).items() <= case.items()


@pytest.mark.parametrize("case", VECTORS, ids=lambda case: f"{case['alpha']}-{case['dim']}")
def test_pinned_vectors(case):
    assert vector_hashes(case).items() <= case.items()


def test_the_pinned_vectors_need_neither_scipy_nor_simd(run_python):
    """NumPy's own loops are held to its baseline too."""
    source = """
from test_streams import *
sys.modules["scipy"] = None
print(all(vector_hashes(c).items() <= c.items() for c in VECTORS))
"""
    found = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    off = {"TAILTILES_SIMD": "baseline", "NPY_DISABLE_CPU_FEATURES": " ".join(found)}
    assert run_python(source, **off) == "True"


def test_scipys_interface_draws_the_pinned_streams():
    whole = [case for case in STREAMS if case["intervals"] == [[-np.inf, np.inf]]]
    whole = [case for case in whole if case["method"] in ("tiles", "elements")]
    assert {case["family"] for case in whole} >= {"S1", "Mittag-Leffler"}
    for case in whole:
        assert hashes(case, through_scipy=True).items() <= case.items()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_widest_path_is_chosen(run_python):
    wide = {"avx2", "bmi1", "bmi2"} <= set(
        Path("/proc/cpuinfo").read_text(encoding="utf-8").split()
    )
    path = run_python("import tailtiles; print(tailtiles.simd_path())", TAILTILES_SIMD="")
    assert path == ("avx2" if wide else "baseline")


def test_both_simd_paths_give_the_same_bits(run_python):
    source = """
from test_streams import *
print(tt.simd_path(), everything(), all(hashes(c).items() <= c.items() for c in STREAMS))
"""
    assert run_python(source, TAILTILES_SIMD="baseline") == f"baseline {everything()} True"


def test_avx2_alone_gives_the_pinned_bits(run_python):
    source = (
        "from test_streams import *; print(all(hashes(c).items() <= c.items() for c in STREAMS))"
    )
    assert run_python(source, TAILTILES_SIMD="avx2") == "True"


def test_a_call_that_is_long_enough_for_avx512_gives_the_bits_of_short_ones():
    for row in cases.REGIONS:
        law, rng = cases.law(row), np.random.default_rng(1)
        short = np.concatenate([law.sample(size, rng=rng) for size in (2**14 - 1, 4)])
        assert law.sample(len(short), rng=1).tobytes() == short.tobytes(), law


@pytest.mark.parametrize("method", cases.METHODS)
@pytest.mark.parametrize(
    "kind", [np.random.PCG64, np.random.MT19937, np.random.Philox, np.random.SFC64, tt.SHR3]
)
@pytest.mark.parametrize("index", [1, 3, 16, 39, 44, 50, 66])
def test_splitting_into_calls_changes_nothing(index, kind, method):
    row = cases.REGIONS[index]
    whole, split = (np.random.Generator(kind(1)) for _ in range(2))
    law = cases.law(row)
    law.pdf(np.linspace(-9, 9, 999))  # nor do earlier calls
    sizes = [None] * 300 + [0, 1, 2, 3, 5, 127, 128, 129, 1000, 2**14 + 1, 2**20 + 3]
    x = np.hstack([law.sample(size, rng=split, method=method) for size in sizes])
    y = cases.function(row)(
        **row["params"], intervals=row["intervals"], size=len(x), rng=whole, method=method
    )
    np.testing.assert_array_equal(x, y)
    np.testing.assert_equal(whole.bit_generator.state, split.bit_generator.state)


def test_the_cache_is_bounded_and_changes_nothing():
    from tailtiles._laws.functions import _recent_law

    first = tt.stable(1.5, low=0, rng=1)
    for low in range(100):
        tt.stable(1.5, low=low, rng=1)
    assert _recent_law.cache_info().currsize <= 16
    assert tt.stable(1.5, low=0, rng=1) == first


if __name__ == "__main__":
    for path, pinned, find in (PATH, STREAMS, hashes), (VECTORS_PATH, VECTORS, vector_hashes):
        lines = [json.dumps(case | find(case)) for case in pinned]
        path.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8", newline="\n")
