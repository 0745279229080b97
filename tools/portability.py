"""Show that the core gives the same bits everywhere: ``python tools/portability.py [build ...]``.

It builds the core with warnings as errors: under gcc, clang and the sanitizers, for arm64 under
qemu, for Windows under wine, and for macOS, which is only linked. Each build that runs must give
the pinned hashes, NumPy's own words in bulk, and the same bits as the first on extreme parameters.
It needs an x86-64 Debian with the packages that .ci/run lists.
"""

import contextlib
import hashlib
import itertools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import wine
from builds import BUILDS, ROOT, make

FAMILIES = {"S1": 0, "S0": 1, "Mittag-Leffler": 2}
Case = dict[str, Any]


def line(case: Case) -> str:
    """A case as the driver reads it."""
    law, intervals = (
        [FAMILIES.get(case["family"], case["family"]), *case["parameters"]],
        case["intervals"],
    )
    words = [*law, case["method"], case["draws"], len(intervals), *np.ravel(intervals)]
    return " ".join(map(str, words)) + "\n"


def run(command: list[Any], cases: list[Case], simd: str) -> list[bytes]:
    """Each case's status and draws."""
    text = "".join(map(line, cases))
    output = subprocess.check_output(
        command, input=text.encode(), env=os.environ | {"TAILTILES_SIMD": simd}
    )
    ends = [0, *itertools.accumulate(8 * (1 + case["draws"]) for case in cases)]
    return [output[start:end] for start, end in itertools.pairwise(ends)]


def extremes() -> Iterator[Case]:
    """A seeded sample of the corners of the parameters' ranges."""
    rng, inf, largest = np.random.default_rng(1), np.inf, np.finfo(float).max
    alphas = 1e-7, 1e-3, 0.3, 1 - 2**-53, 1, 1 + 1e-12, 1.5, 2 - 2**-52, 2
    intervals = (
        *((-inf, inf), (-inf, -1e300), (1e300, inf), (1e9, inf), (-largest, largest), (0, 5e-324)),
        *((-1e-300, 1e-300), (1, 1 + 2**-52), (-1, 1e30), (-inf, -20), (3, 3.001), (1e-30, 0.2)),
    )
    for method, draws, count in (
        ("tiles", 300, 400),
        ("elements", 9, 400),
        ("functions", 4, 200),
        ("functions", 130, 12),
        ("ziggurat", 2000, 60),
        ("tiles", 2**14, 200),
        ("staircase", 300, 200),
        ("own-bounds", 300, 100),
    ):
        for _ in range(count):
            family = str(rng.choice(list(FAMILIES)))
            stable = family != "Mittag-Leffler"
            alpha = rng.choice(alphas[: None if stable else 5])
            beta = rng.choice([0, 1, -1, 5e-324, 0.5, 2**-53 - 1])
            loc = rng.choice([0, 0, 1, -1e300])
            parameters = [alpha, beta * stable, loc * stable, rng.choice([1, 1, 1, 5e-324, 1e300])]
            region = [intervals[rng.integers(len(intervals))]]
            yield {
                "family": family,
                "parameters": parameters,
                "method": method,
                "draws": draws,
                "intervals": region,
            }


def numpys_words() -> Iterator[tuple[Case, bytes]]:
    """Of each of its generators, from the state that the driver starts in."""
    a, b, count = 0x9E3779B97F4A7C15, 2**64 - 1, 20_000
    pcg = {"state": {"state": a << 64 | b, "inc": b << 64 | a}}
    philox = {"counter": np.uint64([b - 9, b, 0, 0]), "key": np.uint64([a, b])}
    states = {
        np.random.PCG64: pcg,
        np.random.PCG64DXSM: pcg,
        np.random.SFC64: {"state": {"state": np.uint64([a, a, a, b - 9])}},
        np.random.Philox: {"state": philox, "buffer": np.uint64([1, 2, 3, 4]), "buffer_pos": 1},
        np.random.MT19937: {
            "state": {"key": np.uint32([i * a % 2**32 for i in range(624)]), "pos": 3}
        },
    }
    for kind, (generator_class, state) in enumerate(states.items()):
        bits = generator_class(0)
        bits.state = bits.state | state
        words = np.random.Generator(bits).integers(2**64, size=count, dtype=np.uint64)
        case = {"family": kind, "parameters": [0] * 4, "method": "words", "draws": count}
        yield case | {"intervals": []}, words.tobytes()


def require(condition: bool, case: Case) -> None:
    """Stop at the first failure."""
    if not condition:
        raise SystemExit(f"FAILED: {case}")


def starve(program: Path) -> None:
    """Fail each allocation in turn. The driver checks that it is reported, and ASan for leaks."""
    law = {"family": "S1", "parameters": [1.5, 0.5, 0, 1], "intervals": [[-1, 2], [3, np.inf]]}
    sizes = {"tiles": 9, "ziggurat": 9, "elements": 2, "functions": 1100}
    cases = [law | {"method": method, "draws": draws} for method, draws in sizes.items()]
    cases.append(law | {"method": "own-bounds", "draws": 99, "intervals": [[-1, 1e60]]})
    run([program, "starve"], cases, "baseline")
    print("  every failed allocation is reported, and leaks nothing")


def check(command: list[Any], simd: str, expected: list[bytes] | None) -> list[bytes]:
    """Compare a build with the pinned hashes, and return its output on the extreme cases."""
    pinned = json.loads((ROOT / "tests" / "data" / "streams.json").read_text(encoding="utf-8"))
    for case, output in zip(pinned, run(command, pinned, simd), strict=True):
        require(hashlib.sha256(output[8:]).hexdigest()[:16] == case["SHR3"], case)
    in_bulk = list(numpys_words())
    for (case, words), output in zip(
        in_bulk, run(command, [c for c, _ in in_bulk], simd), strict=True
    ):
        require(output[8:] == words, case)
    corners = list(extremes())
    outputs = run(command, corners, simd)
    for case, output, first in zip(corners, outputs, expected or outputs, strict=True):
        require(output == first and not np.isnan(np.frombuffer(output)).any(), case)
    print(
        f"  {simd}: {len(pinned)} pinned streams, the words and {len(corners)} extreme cases agree"
    )
    return outputs


def main(names: list[str]) -> None:
    """Build and check each."""
    if unknown := set(names) - set(BUILDS):
        raise SystemExit(f"no build {', '.join(unknown)}: choose from {', '.join(BUILDS)}")
    expected = None
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as servers:
        for name in names:
            print(name, flush=True)
            build, program = BUILDS[name], Path(folder) / f"{name}.exe"
            make(build, program)
            if build.runner is None:
                print("  compiles and links")
                continue
            if build.runner == ["wine"]:
                servers.enter_context(wine.server(Path(folder) / "wine"))
            for simd in build.instructions:
                if simd == "avx512" and "avx512vl" not in Path("/proc/cpuinfo").read_text(
                    encoding="utf-8"
                ):
                    print("  avx512: compiles, but this CPU cannot run it")
                    continue
                expected = check([*build.runner, program], simd, expected)
            if build.starves:
                starve(program)


if __name__ == "__main__":
    main(sys.argv[1:] or list(BUILDS))
