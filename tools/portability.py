"""Show that the core gives the same bits everywhere: ``python tools/portability.py``.

It builds the core with warnings as errors under gcc, clang, the sanitizers, and for arm64 under
qemu. Each build must give the pinned hashes, and the same bits as the first on extreme parameters.
It needs an x86-64 Debian with the packages that .ci/run lists.
"""

import hashlib
import itertools
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
CORE = ROOT / "src" / "core"
SOURCES = sorted(set(CORE.rglob("*.c")) - set(CORE.glob("check/*")))
ON_EACH_PATH = sorted([*CORE.glob("kernels/*.c"), *CORE.glob("words/bulk/*.c")])
EXACT = ["-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
WARNINGS = ["-Wall", "-Wextra", "-Wshadow", "-Wpedantic", "-Werror"]
FLAGS = ["-std=c11", *EXACT, *WARNINGS, f"-I{CORE}", f"-isystem{np.get_include()}"]
AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-DTT_BUILD_AVX2", "-DTT_HAVE_AVX2"]
TUNING = ["-fno-thread-jumps", "-fno-tree-loop-distribute-patterns"]  # as in src/core/meson.build
SANITIZE = ["-g", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
# The compiler and its flags, whether it has AVX2 kernels, and what runs its program.
BUILDS = {
    "gcc": (["gcc", "-O3", *TUNING], True, []),
    "clang": (["clang", "-O3"], True, []),
    "clang with ASan and UBSan": (["clang", "-O1", *SANITIZE], False, []),
    "gcc for arm64": (["aarch64-linux-gnu-gcc", "-O3", "-static"], False, ["qemu-aarch64"]),
}
FAMILIES = {"S1": 0, "S0": 1, "Mittag-Leffler": 2}
Case = dict[str, Any]


def build(compiler: list[str], wide: bool, program: Path) -> None:
    """Compile the core and the driver."""
    define = ["-DTT_HAVE_AVX2"] if wide else []
    jobs = [(source, define) for source in [*SOURCES, ROOT / "tools" / "driver.c"]]
    jobs += [(source, AVX2) for source in ON_EACH_PATH if wide]
    objects = [program.with_suffix(f".{index}.o") for index in range(len(jobs))]
    commands = [
        [*compiler, *FLAGS, *more, "-c", source, "-o", to]
        for (source, more), to in zip(jobs, objects, strict=True)
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(subprocess.check_call, commands))
    wrap = "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc"
    subprocess.check_call([*compiler, *objects, wrap, "-lm", "-o", program])


def line(case: Case) -> str:
    """A case as the driver reads it."""
    law, intervals = [FAMILIES[case["family"]], *case["parameters"]], case["intervals"]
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
        ("ziggurat", 2000, 60),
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


def require(condition: bool, case: Case) -> None:
    """Stop at the first failure."""
    if not condition:
        raise SystemExit(f"FAILED: {case}")


def starve(program: Path) -> None:
    """Fail each allocation in turn. The driver checks that it is reported, and ASan for leaks."""
    law = {"family": "S1", "parameters": [1.5, 0.5, 0, 1], "intervals": [[-1, 2], [3, np.inf]]}
    sizes = {"tiles": 9, "ziggurat": 9, "elements": 2, "functions": 1100}
    cases = [law | {"method": method, "draws": draws} for method, draws in sizes.items()]
    run([program, "starve"], cases, "baseline")
    print("  every failed allocation is reported, and leaks nothing")


def check(command: list[Any], simd: str, expected: list[bytes] | None) -> list[bytes]:
    """Compare a build with the pinned hashes, and return its output on the extreme cases."""
    pinned = json.loads((ROOT / "tests" / "data" / "streams.json").read_text())
    for case, output in zip(pinned, run(command, pinned, simd), strict=True):
        require(hashlib.sha256(output[8:]).hexdigest()[:16] == case["SHR3"], case)
    corners = list(extremes())
    outputs = run(command, corners, simd)
    for case, output, first in zip(corners, outputs, expected or outputs, strict=True):
        require(output == first and not np.isnan(np.frombuffer(output)).any(), case)
    print(f"  {simd}: {len(pinned)} pinned streams and {len(corners)} extreme cases agree")
    return outputs


def main() -> None:
    """Build and check each."""
    expected = None
    with tempfile.TemporaryDirectory() as folder:
        for index, (name, (compiler, wide, emulator)) in enumerate(BUILDS.items()):
            print(name, flush=True)
            program = Path(folder) / f"driver{index}"
            build(compiler, wide, program)
            for simd in ["baseline", "avx2"][: 1 + wide]:
                expected = check([*emulator, program], simd, expected)
            if "ASan" in name:
                starve(program)


if __name__ == "__main__":
    main()
